"""Finding a liquid in CoolProp by a user's name for it, and fitting its properties."""

import re
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np
from numpy.polynomial import polynomial

from thermoflow.errors import InputError, unknown_name

_WORDS = {
    "ethylene glycol": "MEG",
    "propylene glycol": "MPG",
    "ethanol": "MEA",
    "methanol": "MMA",
    "glycerol": "MGL",
    "calcium chloride": "MCA",
    "sodium chloride": "MNA",
    "magnesium chloride": "MMG",
    "potassium acetate": "MKA",
    "potassium carbonate": "MKC",
    "potassium formate": "MKF",
}
_SPELLING = re.compile(r"(?:incomp::)?(.+?)(?:[- ]+([\d.]+) ?%|\[([\d.]+)\])?")
_FREEZING, _HOTTEST = 273.15, 393.15
_TOLERANCES = {"cp": 1e-4, "cp/T": 1e-5, "v": 2e-5, "ln mu": 2e-4, "k": 1e-3}


def fit_liquid(name: str, p: float) -> dict[str, Any]:
    """Each property as a polynomial, from -1 at the lowest temperature to 1 at the highest."""
    title, state, low, high = _opened(name)
    u = np.cos(np.pi * (np.arange(40) + 0.5) / 40)
    T, rows = (low + high) / 2 + u * (high - low) / 2, []
    try:
        for each in T:
            state.update(coolprop.PT_INPUTS, p, each)
            rows.append([state.cpmass(), state.rhomass(), state.viscosity(), state.conductivity()])
    except ValueError:
        rows.append([0.0] * 4)
    if not np.all(np.array(rows) > 0) or not np.all(np.isfinite(rows)):
        raise InputError(f"CoolProp lacks some properties of the liquid {title}. Choose another, such as 'MPG-30%'.")
    cp, rho, mu, k = np.array(rows).T
    values = {"cp": cp, "cp/T": cp / T, "v": 1 / rho, "ln mu": np.log(mu), "k": k}
    series = {key: _shortest(u, values[key], tolerance) for key, tolerance in _TOLERANCES.items()}
    freezes = title == "water" or low > state.Tmin()
    return {"name": title, "T_min": low, "T_max": high, "freezes": freezes, "series": series}


def _shortest(u: np.ndarray, values: np.ndarray, tolerance: float) -> list[float]:
    for degree in range(1, 11):
        series = polynomial.polyfit(u, values, degree)
        if np.max(np.abs(polynomial.polyval(u, series) - values)) < tolerance * np.mean(np.abs(values)):
            break
    return list(series.tolist())


def _opened(name: str) -> tuple[str, Any, float, float]:
    """Its usual name, a CoolProp state, and its range of temperatures."""
    spelt = _SPELLING.fullmatch(name.lower())
    assert spelt is not None
    word, percent, fraction = spelt.groups()
    if word == "water" and not (percent or fraction):
        state = coolprop.AbstractState("HEOS", "Water")
        state.specify_phase(coolprop.iphase_liquid)
        return "water", state, _FREEZING, _HOTTEST
    listed = coolprop.get_global_param_string("incompressible_list_solution").split(",")
    # The ice slurries hold their ice, which the equations here know nothing of.
    codes = {code.lower(): code for code in listed if not code.startswith(("Ice", "Example"))} | _WORDS
    if word not in codes:
        remedy = "Use 'water', or a CoolProp solution with its share, such as 'MEG-30%' or 'propylene glycol 30%'."
        if word in ("glycol", "brine", "antifreeze"):
            raise InputError(f"The liquid {name!r} could be one of several. {remedy}")
        raise unknown_name("liquid", name, [*_WORDS, "water"] * (word != "water"), remedy)
    code, state = codes[word], coolprop.AbstractState("INCOMP", codes[word])
    least, most = (state.keyed_output(key) for key in (coolprop.ifraction_min, coolprop.ifraction_max))
    try:
        share = float(percent) / 100 if percent else float(fraction or "nan")
    except ValueError:
        share = np.nan
    if not least <= share <= most:
        raise InputError(
            f"The liquid {name!r} needs a share from {100 * least:g} to {100 * most:g} %, "
            f"as in '{code}-{50 * (least + most):.0f}%'."
        )
    (state.set_volu_fractions if state.using_volu_fractions() else state.set_mass_fractions)([share])
    try:
        freezing = state.keyed_output(coolprop.iT_freeze)
    except ValueError:
        freezing = 0.0
    low = freezing if state.Tmin() < freezing < state.Tmax() else state.Tmin()
    return f"{code}-{100 * share:g}%", state, low, min(state.Tmax(), _HOTTEST)
