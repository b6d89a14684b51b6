"""A blend's viscosity, conductivity and surface tension from those of its parts.

The logarithm of each is averaged by mass: Arrhenius's rule, with the parts in corresponding states as in Teja and Rice,
Ind. Eng. Chem. Fundamentals 20:77-81, 1981 (the article was not seen). Here those states have the blend's reduced
pressure and its ratio of temperature to saturation temperature, so each part is in the blend's phase. Weights by moles,
as in that article, put the conductivity of liquid R410A 10 to 19 % too high.
"""

import math
from contextlib import suppress
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np

from thermoflow.fluids.library import open_state

_HIGHEST_TRIPLE_POINT = 0.56
"""Over the critical temperature. A part that freezes sooner, such as CO2, has no liquid to match a cold blend's."""


class CorrespondingStates:
    """Where CoolProp lacks a part's property, the others stand in, scaled by molar mass and critical point."""

    def __init__(self, mass_fractions: dict[str, float], p_crit: float) -> None:
        parts = [(share, open_state([fluid])) for fluid, share in mass_fractions.items()]
        self._p_crit, self._scales = p_crit, np.prod([_scales(part) ** share for share, part in parts], axis=0)
        parts = [(share, part) for share, part in parts if part.Ttriple() < _HIGHEST_TRIPLE_POINT * part.T_critical()]
        self._parts, self._own = [part for _, part in parts], [_scales(part) for _, part in parts]
        probes = [[_reduced_state(part, 0.1, 1.0, vapour) for vapour in (False, True)] for part in self._parts]
        weights = np.array(
            [share * np.isfinite(np.sum(probe, axis=0)) for (share, _), probe in zip(parts, probes, strict=True)]
        )
        with np.errstate(all="ignore"):
            self._weights = weights / weights.sum(axis=0)

    def transport(self, p: float, warmth: float, vapour: bool) -> tuple[float, float]:
        """Viscosity and conductivity at `warmth` times the saturation temperature."""
        viscosity, conductivity, _ = self._mixed(p, warmth, vapour)
        return viscosity, conductivity

    def surface_tension(self, p: float) -> float:
        return self._mixed(p, 1.0, False)[2]

    def _mixed(self, p: float, warmth: float, vapour: bool) -> list[float]:
        if not self._parts:
            return [math.nan] * 3
        values = [_reduced_state(part, p / self._p_crit, warmth, vapour) for part in self._parts]
        logarithms = np.where(self._weights == 0, 0.0, np.log(np.divide(values, self._own)))
        return list(self._scales * np.exp((self._weights * logarithms).sum(axis=0)))


def _scales(part: Any) -> np.ndarray:
    molar_mass, T_crit, volume = part.molar_mass(), part.T_critical(), 1 / part.rhomolar_critical()
    return np.array([(molar_mass * T_crit) ** 0.5, (T_crit / molar_mass) ** 0.5, T_crit]) / volume ** (2 / 3)


def _reduced_state(part: Any, reduced_pressure: float, warmth: float, vapour: bool) -> np.ndarray:
    """Viscosity, conductivity and surface tension; NaN in CoolProp's holes."""
    found, p = np.full(3, math.nan), reduced_pressure * part.p_critical()
    with suppress(ValueError):
        part.unspecify_phase()
        part.update(coolprop.PQ_INPUTS, p, float(vapour))
        T = warmth * part.T()
        with suppress(ValueError):
            found[2] = part.surface_tension()
        part.specify_phase(coolprop.iphase_gas if vapour else coolprop.iphase_liquid)
        found[:2] = _transport(part, p, T)
        if vapour and np.isnan(found[:2]).any():
            found[:2] = np.where(np.isnan(found[:2]), _from_warmer_gas(part, p, T), found[:2])
    return np.where(found > 0, found, math.nan)


def _transport(part: Any, p: float, T: float) -> np.ndarray:
    found = np.full(2, math.nan)
    with suppress(ValueError):
        part.update(coolprop.PT_INPUTS, p, T)
        found[0] = part.viscosity()
        found[1] = part.conductivity()
    return found


def _from_warmer_gas(part: Any, p: float, T: float) -> np.ndarray:
    """CoolProp fails for some thin, cold vapours, such as R32's. Their properties follow a power of the temperature."""
    for steps in range(1, 20):
        near = _transport(part, p, T * 1.04**steps)
        if np.isfinite(near).all() and np.isfinite(far := _transport(part, p, T * 1.04 ** (steps + 2))).all():
            return near * (near / far) ** (steps / 2)
    return np.full(2, math.nan)
