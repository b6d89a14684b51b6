"""Fitting Chebyshev series to CoolProp. The result is plain data, so CoolProp is imported only for a new fluid."""

from contextlib import suppress
from itertools import product
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np
from numpy.polynomial import chebyshev

from thermoflow.errors import InputError
from thermoflow.fluids.approximation import fit_bends, fit_inverse, fit_line, fit_surface
from thermoflow.fluids.blends import composition
from thermoflow.fluids.coordinates import DIRECTION, LOGARITHMIC, STRETCH
from thermoflow.fluids.library import open_fluid
from thermoflow.fluids.mixture import Mixture

GETTERS = {
    "T": "T",
    "h": "hmass",
    "s": "smass",
    "rho": "rhomass",
    "cp": "cpmass",
    "mu": "viscosity",
    "k": "conductivity",
    "sigma": "surface_tension",
}
_ESSENTIAL = ("T", "h", "s", "rho")
# Each series gets the fewest terms that meet these errors: K for T, fractions for the logarithms.
# Enthalpy and entropy are held to the equivalent of the error in T.
TOLERANCE = {"T": 0.01, "rho": 4e-4, "cp": 3e-3, "mu": 3e-3, "k": 3e-3, "sigma": 3e-3}
_SATURATION_SHARE = 0.15
_PRESSURES, _ENTHALPIES = 64, 28
_QUALITIES = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2

Samples = dict[str, np.ndarray]


def fit(name: str) -> dict[str, Any]:
    """All series of one fluid, with its constants and the range in which they hold."""
    # A few fluids' equations of state are too rough near the critical point, and get a shorter range.
    parts = composition(name)
    # A few blends split into two liquids when cold, and start warmer.
    for highest, coldest in product((0.955, 0.85, 0.7), (0.0, 215.0, 230.0, 245.0) if parts else (0.0,)):
        fluid = Mixture(name, parts) if parts else open_fluid(name)
        with suppress(ValueError):
            if data := _fit_up_to(highest, coldest, fluid):
                return {"name": name} | data
    raise InputError(f"CoolProp's data for {name} cannot be fitted closely enough. Choose another fluid.")


def _fit_up_to(reduced_pressure: float, coldest: float, fluid: Any) -> dict[str, Any] | None:
    p_crit, T_crit = fluid.p_critical(), fluid.T_critical()
    T_min = max(fluid.Tmin() + 0.01, min(198.15, 0.55 * T_crit), coldest)
    fluid.update(coolprop.QT_INPUTS, 0, T_min)
    p_bubble = fluid.p()
    fluid.update(coolprop.QT_INPUTS, 1, T_min)
    # A blend's bubble point must stay valid too. Below 100 Pa no machine works, and a fit would spend its terms there.
    p_min = max(p_bubble if T_min < max(fluid.Tmin(), coldest) + 10 else fluid.p(), 100.0)
    p_max = reduced_pressure * p_crit

    u = np.cos(np.linspace(np.pi, 0, _PRESSURES))
    first, last = np.sqrt(np.log(p_crit / np.array([p_max, p_min])))
    p = p_crit * np.exp(-((first + (last - first) * (u + 1) / 2) ** 2))
    slack = np.where(p > 0.87 * p_crit, 2.0, 1.0)
    lines = {
        side: sample(fluid, coolprop.PQ_INPUTS, p, np.full_like(p, quality))
        for side, quality in (("liquid", 0.0), ("vapour", 1.0))
    }
    tolerance = dict(TOLERANCE)
    tolerance["h"] = tolerance["T"] * np.nanmin(np.exp(lines["vapour"]["cp"]))
    tolerance["s"] = tolerance["h"] / T_crit

    data: dict[str, Any] = {
        "canonical_name": fluid.fluid_names()[0],
        "molar_mass": fluid.molar_mass(),
        "p_crit": p_crit,
        "T_crit": T_crit,
        "p_min": p_min,
        "p_max": p_max,
        "lines": {},
        "surfaces": {},
        "h_limit": {},
    }
    for side, samples in lines.items():
        for key, values in samples.items():
            data["lines"][f"{side}.{key}"] = fit_line(u, values, _SATURATION_SHARE * tolerance[key] * slack)
    if lacks_essentials(data["lines"]):
        return None

    fitted = {key: chebyshev.chebval(u, series) for key, series in data["lines"].items() if series}
    latent = fitted["vapour.h"] - fitted["liquid.h"]
    # Hot enough for a poor compressor at a pressure ratio of 20. Small molecules heat up the most.
    fluid.specify_phase(coolprop.iphase_gas)
    fluid.update(coolprop.PT_INPUTS, p_min, 0.9 * T_crit)
    T_hottest = max(T_crit + 140.0, 0.8 * T_crit * 20.0 ** (1.4 * fluid.gas_constant() / fluid.cp0molar()))
    T_far = {"liquid": fitted["liquid.T"][-1] - 4.0, "vapour": T_hottest + 80.0}
    for side in lines:
        fluid.specify_phase(coolprop.iphase_liquid if side == "liquid" else coolprop.iphase_gas)
        if side == "liquid":
            h_limit = fitted["liquid.h"][-1] - 2.0 * np.exp(fitted["liquid.cp"][-1])
        else:
            fluid.update(coolprop.PT_INPUTS, p_min, T_hottest)
            h_limit = fluid.hmass()
        data["h_limit"][side] = float(h_limit)
        v, samples = _sample_region(fluid, side, p, fitted, latent, h_limit, T_far[side])
        for key in ("T", "s", "rho", "cp", "mu", "k"):
            line = fitted.get(f"{side}.{key}")
            data["surfaces"][f"{side}.{key}"] = (
                None
                if line is None
                else fit_surface(u, v, samples[key] - line[:, None], tolerance[key] * slack[:, None])
            )
    if lacks_essentials(data["surfaces"]):
        return None

    if isinstance(fluid, Mixture):
        grid = np.meshgrid(p[::3], _QUALITIES, indexing="ij")
        data["bends"] = fit_bends(u[::3], sample(fluid, coolprop.PQ_INPUTS, grid[0], grid[1], _ESSENTIAL), slack[::3])
        if not all(data["bends"].values()):
            return None

    data["inverses"] = {
        "bubble": fit_inverse(1 / fitted["liquid.T"], np.log(p), 2e-5),
        "dew": fit_inverse(1 / fitted["vapour.T"], np.log(p), 2e-5),
        "flash": fit_inverse(fitted["liquid.h"], np.log(p), 3e-6),
    }
    return None if "bends" in data and not all(each["series"] for each in data["inverses"].values()) else data


def sample(fluid: Any, inputs: int, first: np.ndarray, second: np.ndarray, keys: Any = GETTERS) -> Samples:
    """Properties at each pair of inputs, NaN in CoolProp's holes."""
    samples = {key: np.full(first.shape, np.nan) for key in keys}
    for at in np.ndindex(first.shape):
        with suppress(ValueError):
            fluid.update(inputs, first[at], second[at])
            for key in keys:
                with suppress(ValueError):
                    samples[key][at] = getattr(fluid, GETTERS[key])()
    with np.errstate(all="ignore"):
        return {key: np.log(values) if key in LOGARITHMIC else values for key, values in samples.items()}


def _sample_region(
    fluid: Any, side: str, p: np.ndarray, fitted: Samples, latent: np.ndarray, h_limit: float, T_far: float
) -> tuple[np.ndarray, Samples]:
    """Single-phase samples near the Chebyshev points of v, found through temperature, CoolProp's sturdier input."""
    T_sat, h_sat = fitted[f"{side}.T"][:, None], fitted[f"{side}.h"][:, None]
    unit = DIRECTION[side] * STRETCH[side] * latent[:, None]

    def coordinate(h: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.log1p((h - h_sat) / unit) / np.log1p((h_limit - h_sat) / unit)

    pressures = np.repeat(p[:, None], _ENTHALPIES, axis=1)
    T = T_sat + (T_far - T_sat) * np.linspace(0.01, 1, _ENTHALPIES) ** 2
    rough = coordinate(sample(fluid, coolprop.PT_INPUTS, pressures, T, ["h"])["h"])
    wanted = (1 - np.cos(np.linspace(0.1, np.pi, _ENTHALPIES))) / 2
    for row, found in enumerate(np.isfinite(rough)):
        T[row] = np.interp(wanted, np.r_[0, rough[row, found]], np.r_[T_sat[row], T[row, found]])
    samples = sample(fluid, coolprop.PT_INPUTS, pressures, T, [key for key in GETTERS if key != "sigma"])
    v = coordinate(samples["h"])
    return np.where((v > 0) & (v < 1.02), v, np.nan), samples


def lacks_essentials(series: dict[str, Any]) -> bool:
    return any(terms is None and key.partition(".")[2] in _ESSENTIAL for key, terms in series.items())
