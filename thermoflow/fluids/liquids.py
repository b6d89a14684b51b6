"""Water, glycols and brines, as polynomials in temperature fitted to CoolProp.

The volume does not depend on the pressure. Every method takes numbers or symbols, in SI.
"""

from functools import cache
from typing import Any

import casadi as ca
from numpy.polynomial import polynomial

from thermoflow.errors import InputError, abridged
from thermoflow.ground.cache import remembered
from thermoflow.smooth import Expr

USUAL_PRESSURE = 2e5
"""The polynomials are for this pressure."""
_FIT_VERSION = 1


def liquid(name: str) -> "Liquid":
    """'water', or a solution with its share, as 'MPG-30%'. It is fitted on first use and then read from the cache."""
    if not isinstance(name, str) or not name.strip().isprintable() or not 0 < len(name.strip()) < 60:
        raise InputError(f"A liquid has a name such as 'water' or 'MPG-30%', not {abridged(repr(name))}.")
    return _liquid(name.strip())


@cache
def _liquid(name: str) -> "Liquid":
    def fitted() -> dict[str, Any]:
        from thermoflow.fluids.fit_liquid import fit_liquid

        return fit_liquid(name, USUAL_PRESSURE)

    return Liquid(remembered("CoolProp", f"liquid {name} fit {_FIT_VERSION}", fitted, name))


class Liquid:
    """One liquid between `T_min` and `T_max`. Beyond them it keeps its properties, for the solver's iterations only."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.name: str = data["name"]
        self.T_min: float = data["T_min"]
        self.T_max: float = data["T_max"]
        self.freezes: bool = data["freezes"]
        """Whether `T_min` is its freezing point, and not just the end of its data."""
        self._middle, self._half = (self.T_max + self.T_min) / 2, (self.T_max - self.T_min) / 2
        self._series = series = dict(data["series"])
        for key, slope in (("h", "cp"), ("s", "cp/T")):
            series[key] = polynomial.polyint(series[slope], lbnd=-1, scl=self._half).tolist()
        series["dv/dT"] = polynomial.polyder(series["v"], scl=1 / self._half).tolist()

    def __repr__(self) -> str:
        return f"liquid({self.name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return liquid, (self.name,)

    def density(self, T: Expr) -> Expr:
        return 1 / self._at("v", T)

    def specific_heat(self, T: Expr) -> Expr:
        return self._at("cp", T)

    def viscosity(self, T: Expr) -> Expr:
        return ca.exp(self._at("ln mu", T))

    def conductivity(self, T: Expr) -> Expr:
        return self._at("k", T)

    def prandtl(self, T: Expr) -> Expr:
        return self.specific_heat(T) * self.viscosity(T) / self.conductivity(T)

    def enthalpy(self, T: Expr, p: Expr = USUAL_PRESSURE) -> Expr:
        """Zero at `T_min` and 2 bar, as the entropy is."""
        inside = self._inside(T)
        heat = self._at("h", T) + self._at("cp", T) * (T - inside)
        return heat + (self._at("v", T) - inside * self._at("dv/dT", T)) * (p - USUAL_PRESSURE)

    def entropy(self, T: Expr, p: Expr = USUAL_PRESSURE) -> Expr:
        beyond = self._at("cp/T", T) * (T - self._inside(T))
        return self._at("s", T) + beyond - self._at("dv/dT", T) * (p - USUAL_PRESSURE)

    def temperature(self, h: Expr, p: Expr = USUAL_PRESSURE) -> Expr:
        T = self.T_min + h / self._series["cp"][0]
        for _ in range(3):
            T = T + (h - self.enthalpy(T, p)) / self._at("cp", T)
        return T

    def _inside(self, T: Expr) -> Expr:
        return ca.fmin(ca.fmax(T, self.T_min), self.T_max)

    def _at(self, key: str, T: Expr) -> Expr:
        u, total = (self._inside(T) - self._middle) / self._half, 0.0
        for coefficient in reversed(self._series[key]):
            total = total * u + coefficient
        return total
