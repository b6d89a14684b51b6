"""Refrigerant properties as series fitted to CoolProp.

Every method takes numbers, arrays or CasADi symbols (a scalar or a column) and answers in kind, in SI.
Outside the fitted range the series are extended tamely, for the solver's iterations only.
"""

import re
from functools import cache, cached_property
from typing import Any

import casadi as ca

from thermoflow.errors import InputError, abridged
from thermoflow.fluids.coordinates import FIT_VERSION
from thermoflow.fluids.series import chebyshev, clip, column, plain
from thermoflow.fluids.states import Saturation, State
from thermoflow.ground.cache import remembered
from thermoflow.smooth import Expr

_PROPERTY_NAMES = {"cp": "specific heat", "mu": "viscosity", "k": "thermal conductivity", "sigma": "surface tension"}
_REACH = re.compile(r"(?i)(.*?)(?: +(sub|trans)critical)?$")


def refrigerant(name: str) -> "Refrigerant":
    """A fluid by its CoolProp name, or a blend by its number or its mass fractions: 'R32/R1234yf (21.5/78.5)'.

    CO2 reaches above its critical pressure, and so does another pure fluid whose name ends in ' transcritical'.
    A fluid is fitted on first use and then read from the cache.
    """
    if not isinstance(name, str) or not name.strip().isprintable() or not 0 < len(name.strip()) < 160:
        raise InputError(f"A refrigerant is named as in CoolProp, such as 'R134a', not {abridged(repr(name))}.")
    return _refrigerant(name.strip())


@cache
def _refrigerant(name: str) -> "Refrigerant":
    substance, reach = next(_REACH.finditer(name)).groups()

    def fitted() -> dict[str, Any]:
        from thermoflow.fluids.fit import fit

        return fit(substance)

    def extended() -> dict[str, Any]:
        from thermoflow.fluids.fit_above import fit_above

        return fit_above(Refrigerant(data))

    data = remembered("CoolProp", f"{substance} fit {FIT_VERSION}", fitted, substance)
    if reach.lower() == "trans" if reach else data["canonical_name"] == "CarbonDioxide":
        data["above"] = remembered("CoolProp", f"{substance} above the dome, fit {FIT_VERSION}", extended, substance)
    return Refrigerant(data | {"name": name})


class Refrigerant:
    """One fluid: its constants, and its states between `p_min` and `p_max` and between `h_min` and `h_max`.

    Its true dome is fitted up to `p_dome`. A `transcritical` fluid goes on from there, and any other ends there.
    A `blend` is a mixture of fixed composition; the pseudo-pure R404A, R407C, R410A and R507A count as pure.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data
        self.name: str = data["name"]
        self.canonical_name: str = data["canonical_name"]
        self.molar_mass: float = data["molar_mass"]
        self.p_crit: float = data["p_crit"]
        self.T_crit: float = data["T_crit"]
        self.p_min: float = data["p_min"]
        self.p_dome: float = data["p_max"]
        self.p_max: float = data.get("above", data)["p_max"]
        self.transcritical: bool = "above" in data
        self.blend: bool = "bends" in data
        self.curved = self.blend or self.transcritical
        """Whether `Saturation.bend` is anything but zero."""
        self.h_min: float = data["h_limit"]["liquid"]
        self.h_max: float = data["h_limit"]["vapour"]
        self._matrices: dict[tuple[str, str], ca.DM] = {}
        self._terms, self._upper_terms = _most_terms(data), _most_terms(data.get("above", {}))

    def __repr__(self) -> str:
        return f"refrigerant({self.name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return refrigerant, (self.name,)

    @cached_property
    def subcritical(self) -> "Refrigerant":
        """The same fluid with its true dome alone."""
        if not self.transcritical:
            return self
        return Refrigerant({key: value for key, value in self._data.items() if key != "above"})

    @cached_property
    def dew_range(self) -> tuple[float, float]:
        """The dew points at `p_min` and `p_max`."""
        return self.saturation(self.p_min).vapour.T, self.saturation(self.p_max).vapour.T

    def saturation(self, p: Expr) -> "Saturation":
        return Saturation(self, p)

    def state(self, p: Expr, h: Expr) -> "State":
        return State(Saturation(self, p), h)

    def bubble_pressure(self, T: Expr) -> Expr:
        return self._pressure("bubble", 1 / column(T))

    def dew_pressure(self, T: Expr) -> Expr:
        return self._pressure("dew", 1 / column(T))

    def flash_pressure(self, h: Expr) -> Expr:
        """The pressure at which liquid of this enthalpy starts to boil. Above `p_dome` it is only continued."""
        return self._pressure("flash", column(h))

    def _pressure(self, line: str, argument: Expr) -> Expr:
        inverse = self._data["inverses"][line]
        scaled = 2 * (argument - inverse["low"]) / (inverse["high"] - inverse["low"]) - 1
        inside = clip(scaled, -1, 1)
        series = inverse["series"]
        log_p = ca.mtimes(chebyshev(inside, len(series)), ca.DM(series))
        beyond = scaled - inside
        if upper := self._data.get("above", {}).get("inverses", {}).get(line):
            t = clip((inverse["low"] - argument) / upper["span"], 0, 1)
            log_p += t * ca.mtimes(chebyshev(2 * t - 1, len(upper["series"])), ca.DM(upper["series"]))
            beyond += t * 2 * upper["span"] / (inverse["high"] - inverse["low"])
        return plain(ca.exp(log_p + series[1] * clip(beyond, -1, 1)))

    def _coefficients(self, kind: str, key: str) -> ca.DM:
        """A series as a sparse matrix with one row for each term in u, and then for each in t."""
        if (kind, key) not in self._matrices:
            parts = [(self._data, self._terms), (self._data.get("above", {}), self._upper_terms)][
                : 1 + self.transcritical
            ]
            found = [(part[kind][key] if kind in part else [0.0], terms) for part, terms in parts]
            if any(series is None for series, _ in found):
                side, _, name = key.partition(".")
                missing = _PROPERTY_NAMES[name] if name == "sigma" else f"{side} {_PROPERTY_NAMES[name]}"
                raise InputError(
                    f"This needs the {missing} of {self.name}, which CoolProp lacks. Choose another refrigerant, "
                    "or a component or correlation that does without it."
                )
            blocks = [ca.sparsify(ca.DM(series)) for series, _ in found]
            width = max(block.size2() for block in blocks)
            for block, (_, terms) in zip(blocks, found, strict=True):
                block.resize(terms, width)
            self._matrices[kind, key] = ca.vertcat(*blocks)
        return self._matrices[kind, key]


def _most_terms(data: dict[str, Any]) -> int:
    every = [series for kind in ("lines", "surfaces", "bends") for series in data.get(kind, {}).values() if series]
    return max(map(len, every), default=0)
