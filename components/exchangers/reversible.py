"""Coils behind a four-way valve. Each has a twin for the other role, and gains the variables that only the twin has."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from thermoflow.kit import Component, Declaration, Equations, Option, Variable

_TWINS: dict[type[Component], type[Component]] = {}
_TURNED = {"counterflow": "parallel", "parallel": "counterflow"}
_IN_THE_OTHER_ROLE = {"subcooled_fraction": 0.0, "wet_fraction": 0.0, "sensible_heat_ratio": 1.0}


def pair(condenser: type[Component], evaporator: type[Component]) -> None:
    """Declare that two types are one piece of hardware."""
    _TWINS.update({condenser: evaporator, evaporator: condenser})


def in_either_role(coil: Component, turned: bool) -> Component:
    """Turned, it has the correlations that are its twin's defaults, and counterflow becomes parallel flow."""
    if (twin := _TWINS.get(type(coil))) is None:
        return coil
    given = dict(coil._given)
    if turned:
        own, other = coil._declarations(Option), twin()._declarations(Option)
        given = {key: value for key, value in given.items() if own.get(key) == other.get(key)}
        drawn = coil._given.get("arrangement", own["arrangement"].default)
        given["arrangement"] = _TURNED.get(drawn, drawn)
    kind: Any = twin if turned else type(coil)
    standing = _with_both_names(kind)(free=coil._free, refrigerant=coil._refrigerant, **given)
    standing._description = coil._description
    return standing


@cache
def _with_both_names(kind: Any) -> type[Component]:
    own = kind()._declared
    lacking = {key: item for key, item in _TWINS[kind]()._declarations(Variable).items() if key not in own}

    class Reversible(kind):
        def declare(self) -> Mapping[str, Declaration]:
            return {**super().declare(), **lacking}

        def equations(self) -> Equations:
            yield from super().equations()
            for key in (key for key, variable in lacking.items() if variable.default is None):
                value = _IN_THE_OTHER_ROLE[key] if key in _IN_THE_OTHER_ROLE else getattr(self.outlet.state, key)
                yield key, self[key], value

    Reversible.__name__ = kind.__name__
    return Reversible
