"""A blend's viscosity, conductivity and surface tension from those of its parts.

The logarithm of each is averaged by mass: Arrhenius's rule, with the parts in corresponding states as in Teja and Rice,
Ind. Eng. Chem. Fundamentals 20:77-81, 1981 (the article was not seen). Here those states have the blend's reduced
pressure and its ratio of temperature to saturation temperature, so each part is in the blend's phase. Weights by moles,
as in that article, put the conductivity of liquid R410A 10 to 19 % too high.

A vapour's conductivity is mixed as that of a thin gas, and Stiel and Thodos's excess is added for the blend's density.
"""

import math
from contextlib import suppress
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np

from thermoflow.fluids.library import open_state

_HIGHEST_TRIPLE_POINT = 0.56
"""Over the critical temperature. A part that freezes sooner, such as CO2, has no liquid to match a cold blend's."""
_GAS_CONSTANT = 8.314462618
_THIN = 1e3
"""Pa. A pressure at which the conductivity of a gas no longer depends on it."""


class CorrespondingStates:
    """Where CoolProp lacks a part's property, the others stand in, scaled by molar mass and critical point."""

    def __init__(self, mass_fractions: dict[str, float], p_crit: float) -> None:
        parts = [(share, open_state([fluid])) for fluid, share in mass_fractions.items()]
        self._p_crit, self._scales = p_crit, np.prod([_scales(part) ** share for share, part in parts], axis=0)
        moles = [share / part.molar_mass() for share, part in parts]
        self._pseudo_critical = np.average([_critical(part) for _, part in parts], axis=0, weights=moles)
        parts = [(share, part) for share, part in parts if part.Ttriple() < _HIGHEST_TRIPLE_POINT * part.T_critical()]
        self._parts, self._own = [part for _, part in parts], [_scales(part) for _, part in parts]
        probes = [[_reduced_state(part, 0.1, 1.0, vapour) for vapour in (False, True)] for part in self._parts]
        weights = np.array(
            [share * np.isfinite(np.sum(probe, axis=0)) for (share, _), probe in zip(parts, probes, strict=True)]
        )
        with np.errstate(all="ignore"):
            self._weights = weights / weights.sum(axis=0)

    def transport(self, p: float, warmth: float, vapour: bool, molar_density: float) -> tuple[float, float]:
        """Viscosity and conductivity at `warmth` times the saturation temperature."""
        viscosity, conductivity, _ = self._mixed(p, warmth, vapour)
        return viscosity, conductivity + (stiel_thodos(molar_density, *self._pseudo_critical) if vapour else 0.0)

    def surface_tension(self, p: float) -> float:
        return self._mixed(p, 1.0, False)[2]

    def _mixed(self, p: float, warmth: float, vapour: bool) -> list[float]:
        if not self._parts:
            return [math.nan] * 3
        values = [_reduced_state(part, p / self._p_crit, warmth, vapour) for part in self._parts]
        logarithms = np.where(self._weights == 0, 0.0, np.log(np.divide(values, self._own)))
        return list(self._scales * np.exp((self._weights * logarithms).sum(axis=0)))


def stiel_thodos(molar_density: float, molar_mass: float, T_crit: float, v_crit: float, Z_crit: float) -> float:
    """A dense gas's conductivity less a thin one's: 0.0122 (exp(0.535 rho/rho_c) - 1)/(G Z_c^5), in W/(m K).

    G = 210 (T_c M^3/p_c^4)^(1/6), in K, g/mol and bar. It is for up to half the critical density, and has no peak at
    the critical point. Stiel and Thodos, AIChE Journal 10:26-30, 1964; the article was not seen.
    """
    bar = Z_crit * _GAS_CONSTANT * T_crit / v_crit / 1e5
    resistance = 210 * (T_crit * (1e3 * molar_mass) ** 3 / bar**4) ** (1 / 6)
    return float(0.0122 * math.expm1(0.535 * molar_density * v_crit) / (resistance * Z_crit**5))


def _critical(part: Any) -> list[float]:
    T, volume = part.T_critical(), 1 / part.rhomolar_critical()
    return [part.molar_mass(), T, volume, part.p_critical() * volume / (_GAS_CONSTANT * T)]


def _scales(part: Any) -> np.ndarray:
    molar_mass, T_crit, volume = part.molar_mass(), part.T_critical(), 1 / part.rhomolar_critical()
    return np.array([(molar_mass * T_crit) ** 0.5, (T_crit / molar_mass) ** 0.5, T_crit]) / volume ** (2 / 3)


def _reduced_state(part: Any, reduced_pressure: float, warmth: float, vapour: bool) -> np.ndarray:
    """Viscosity, conductivity (a vapour's as a thin gas) and surface tension; NaN in CoolProp's holes."""
    found, p = np.full(3, math.nan), reduced_pressure * part.p_critical()
    with suppress(ValueError):
        part.unspecify_phase()
        part.update(coolprop.PQ_INPUTS, p, float(vapour))
        T = warmth * part.T()
        with suppress(ValueError):
            found[2] = part.surface_tension()
        part.specify_phase(coolprop.iphase_gas if vapour else coolprop.iphase_liquid)
        found[:2] = (_of_gas(part, p, T)[0], _of_gas(part, _THIN, T)[1]) if vapour else _transport(part, p, T)
    return np.where(found > 0, found, math.nan)


def _transport(part: Any, p: float, T: float) -> np.ndarray:
    found = np.full(2, math.nan)
    with suppress(ValueError):
        part.update(coolprop.PT_INPUTS, p, T)
        found[0] = part.viscosity()
        found[1] = part.conductivity()
    return found


def _of_gas(part: Any, p: float, T: float) -> np.ndarray:
    found = _transport(part, p, T)
    return np.where(np.isnan(found), _from_warmer_gas(part, p, T), found) if np.isnan(found).any() else found


def _from_warmer_gas(part: Any, p: float, T: float) -> np.ndarray:
    """CoolProp fails for some thin, cold vapours, such as R32's. Their properties follow a power of the temperature."""
    for steps in range(1, 20):
        near = _transport(part, p, T * 1.04**steps)
        if np.isfinite(near).all() and np.isfinite(far := _transport(part, p, T * 1.04 ** (steps + 2))).all():
            return near * (near / far) ** (steps / 2)
    return np.full(2, math.nan)
