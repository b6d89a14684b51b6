"""The series that carry a pure fluid from the top of its fitted dome to far above its critical pressure.

The saturation lines go on with their slopes, and level off a little apart. So they pass round the critical point, on
states at which every property is smooth. Each series here is what adds to the dome's last value.
"""

from contextlib import suppress
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np
from numpy.polynomial import chebyshev

from thermoflow.errors import InputError
from thermoflow.fluids.approximation import fit_bends, fit_line, fit_surface
from thermoflow.fluids.coordinates import DIRECTION, LOGARITHMIC, STRETCH, height
from thermoflow.fluids.fit import GETTERS, TOLERANCE, Samples, lacks_essentials, sample
from thermoflow.fluids.library import open_state
from thermoflow.fluids.refrigerant import Refrigerant

_HIGHEST = 2.2
"""Times the critical pressure."""
_BAND = 0.35
"""The width at which the lines level off, over the last latent heat of the true dome."""
_SLACK = 2.0
_PRESSURES, _ENTHALPIES = 40, 28
_KEYS = ("T", "s", "rho", "cp", "mu", "k")


def fit_above(below: Refrigerant) -> dict[str, Any]:
    if below.blend or coolprop.get_fluid_param_string(below.canonical_name, "pure") != "true":
        raise InputError(f"{below.name} is a blend, and only pure fluids can be transcritical. Leave that word out.")
    data = _fit(below, open_state([below.canonical_name])) if below.p_dome > 0.95 * below.p_crit else None
    if data is None:
        raise InputError(f"CoolProp's data for {below.name} cannot be fitted above the critical point. Stay below it.")
    return data


def _fit(below: Refrigerant, fluid: Any) -> dict[str, Any] | None:
    p_max, last = _HIGHEST * below.p_crit, below.saturation(below.p_dome)
    u = np.cos(np.linspace(np.pi, 0, _PRESSURES + 1))[1:]
    t, fine = (u + 1) / 2, np.geomspace(below.p_dome, p_max, 4000)
    p = np.interp(t, height(fine, below.p_dome, p_max, np.log1p), fine)
    t = height(p, below.p_dome, p_max, np.log1p)
    u, slack = 2 * t - 1, np.full_like(t, _SLACK)
    tolerance = TOLERANCE | {"h": 10.0, "s": TOLERANCE["T"] * 1000 / below.T_crit}
    data: dict[str, Any] = {"p_max": p_max, "lines": {}, "surfaces": {}, "inverses": {}}

    def line(key: str, values: np.ndarray) -> np.ndarray:
        """Fits it, and gives the fitted values."""
        series, name = below._data["lines"][key], key.partition(".")[2]
        start = chebyshev.chebval(-1, series) if series else np.nan
        series = data["lines"][key] = fit_line(u, values - start, 0.3 * tolerance[name] * slack, t)
        return start + t * chebyshev.chebval(u, series) if series else np.nan * t

    edges = {side: line(f"{side}.h", h) for side, h in _edges(below, p).items()}
    width = edges["vapour"] - edges["liquid"]
    # Surface tension vanishes about as the fourth power of the latent heat. Here it only has to stay above zero.
    tension = below._data["lines"]["liquid.sigma"] or [np.nan]
    line("liquid.sigma", chebyshev.chebval(-1, tension) + 4 * np.log(width / last.latent_heat))
    v = np.tile((1 - np.cos(np.linspace(0, np.pi, _ENTHALPIES))) / 2, (len(p), 1))
    for side, edge in edges.items():
        unit, start = DIRECTION[side] * STRETCH[side] * width[:, None], getattr(last, side)
        h = edge[:, None] + unit * np.expm1(v * np.log1p((below._data["h_limit"][side] - edge[:, None]) / unit))
        samples = _follow(fluid, p, h, start.rho, start.T)
        for key in _KEYS:
            on_line, series = line(f"{side}.{key}", samples[key][:, 0]), below._data["surfaces"][f"{side}.{key}"]
            before = v * chebyshev.chebval2d(-np.ones_like(v), 2 * v - 1, series or [[np.nan]])
            excess = samples[key] - on_line[:, None] - before
            data["surfaces"][f"{side}.{key}"] = fit_surface(u, v, excess, tolerance[key] * slack[:, None], t[:, None])
            if key == "T":
                name = "bubble" if side == "liquid" else "dew"
                data["inverses"][name] = _inverse(below._data["inverses"][name], on_line, p)

    h = edges["liquid"][:, None] + width[:, None] * v[0]
    inside = sample(fluid, coolprop.HmassP_INPUTS, h, np.broadcast_to(p[:, None], h.shape), ("T", "h", "s", "rho"))
    data["bends"] = fit_bends(u, inside, 2 * slack, t[:, None])
    missing = lacks_essentials(data["lines"]) or lacks_essentials(data["surfaces"])
    return None if missing or not all(data["bends"].values()) else data


def _edges(below: Refrigerant, p: np.ndarray) -> Samples:
    """The enthalpies of the two lines. The true dome closes ever faster, so it stays between them."""
    last, before = below.saturation(below.p_dome), below.saturation(below.p_dome - 1.0)
    scale = (1 - _BAND) * last.latent_heat / (before.latent_heat - last.latent_heat)
    way = -scale * np.expm1((below.p_dome - p) / scale)
    return {side: (h := getattr(last, side).h) + (h - getattr(before, side).h) * way for side in DIRECTION}


def _follow(fluid: Any, p: np.ndarray, h: np.ndarray, density: float, T: float) -> Samples:
    """Single-phase samples, each found from the last by Newton's method in density and temperature."""
    samples = {key: np.full(h.shape, np.nan) for key in _KEYS}
    fluid.specify_phase(coolprop.iphase_gas)
    on_line = np.array([density, T])
    for row, pressure in enumerate(p):
        with suppress(ValueError):
            point = on_line = _flash(fluid, pressure, h[row, 0], on_line)
            for place, enthalpy in enumerate(h[row]):
                point = _flash(fluid, pressure, enthalpy, point)
                for key in _KEYS:
                    with suppress(ValueError):
                        samples[key][row, place] = getattr(fluid, GETTERS[key])()
    fluid.unspecify_phase()
    with np.errstate(all="ignore"):
        return {key: np.log(values) if key in LOGARITHMIC else values for key, values in samples.items()}


def _flash(fluid: Any, p: float, h: float, point: np.ndarray) -> np.ndarray:
    by = (coolprop.iDmass, coolprop.iT), (coolprop.iT, coolprop.iDmass)
    for _ in range(40):
        fluid.update(coolprop.DmassT_INPUTS, *point)
        slopes = [[fluid.first_partial_deriv(of, *pair) for pair in by] for of in (coolprop.iP, coolprop.iHmass)]
        step = np.linalg.solve(slopes, [p - fluid.p(), h - fluid.hmass()])
        size = np.abs(step / point).max()
        if size < 1e-10:
            return point
        point = point + step * min(1.0, 0.1 / size)
    raise ValueError("no state")


def _inverse(below: dict[str, Any], T: np.ndarray, p: np.ndarray) -> dict[str, Any]:
    span = below["low"] - 1 / T[-1]
    t, rise = (below["low"] - 1 / T) / span, np.log(p) - chebyshev.chebval(-1, below["series"])
    return {"span": span, "series": fit_line(2 * t - 1, rise, np.full_like(t, 2e-5), t)}
