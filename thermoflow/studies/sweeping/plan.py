"""The cases of a sweep: a grid that is never written out, or a user's table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError, abridged, located
from thermoflow.studies.reading.arguments import read_ends, whole_number
from thermoflow.system import System, variants_of
from thermoflow.tables.cases import Cases
from thermoflow.tables.headers import is_unit_of
from thermoflow.units import parse_quantity, to_si

MOST_CASES = 10_000_000
SETTING = "simulate."
"""It starts the name of an axis that is a setting of the simulation."""
_SETTING_UNITS = ("s", "K", "W", "J", "Pa", "kg", "m", "1/s", "W/K", "J/K", "kg/s", "m^3/s")


@dataclass
class Plan:
    """Each column is in SI or, for `choices` and `labels`, text. In a grid they are its axes, the last the fastest."""

    numbers: dict[str, np.ndarray]
    choices: dict[str, list[Any]] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    is_grid: bool = False

    @property
    def columns(self) -> dict[str, Any]:
        return {**self.labels, **self.choices, **self.numbers}

    def __len__(self) -> int:
        sizes = [len(column) for column in self.columns.values()]
        return math.prod(sizes) if self.is_grid else sizes[0]

    def rounded(self, start: int, size: int) -> int:
        """At most `size` cases, and if that can be, as many as end on a whole line of a grid."""
        line = len([*self.columns.values()][-1]) if self.is_grid else 1
        return size - (start + size) % line if size >= line else size

    def part(self, start: int, stop: int) -> "Plan":
        """Some of the cases, as a table."""
        rows = np.arange(start, min(stop, len(self)))
        shape = [len(column) for column in self.columns.values()]
        at = dict(
            zip(self.columns, np.unravel_index(rows, shape) if self.is_grid else [rows] * len(shape), strict=True)
        )
        choices, labels = (
            {name: [texts[i] for i in at[name]] for name, texts in kind.items()} for kind in (self.choices, self.labels)
        )
        return Plan({name: column[at[name]] for name, column in self.numbers.items()}, choices, labels)


def table_plan(cases: Cases) -> Plan:
    return Plan(cases.numbers, cases.choices, cases.labels)


def grid_choices(system: System, vary: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The axes that are parts, options, fluids, or settings that are no numbers."""
    if not isinstance(vary, Mapping) or not vary:
        raise InputError("Name what to vary, as in {'ambient.T': ('10 degC', '43 degC', 12)}.")
    settings = [name for name in vary if str(name).startswith(SETTING)]
    names = [*variants_of(system).sort({name: "" for name in vary if name not in settings})[0]]
    names += [name for name in settings if _setting_unit(name, vary[name]) is None]
    return {name: _listed(name, vary[name]) for name in names}


def axis_unit(assembly: Assembly, name: str, given: Any = None) -> str:
    """The SI unit of a varied number."""
    if name.startswith(SETTING):
        return _setting_unit(name, given) or ""
    return assembly.slots[assembly.index(name)].variable.unit


def _setting_unit(name: str, given: Any) -> str | None:
    """A setting declares no unit, so its values must show one. None if they are no amounts."""
    given = tuple(given.split(":")) if isinstance(given, str) and ":" in given else given
    values = given[:2] if isinstance(given, tuple) else _listed(name, given)
    if any(isinstance(value, bool) or not isinstance(value, str | Real) for value in values):
        return None
    try:
        written = next(filter(None, [parse_quantity(value)[1] for value in values if isinstance(value, str)]), "")
    except InputError:
        return None
    unit = next((unit for unit in _SETTING_UNITS if is_unit_of(written, unit)), None) if written else ""
    return "delta K" if unit == "K" and name.endswith("band") else unit


def grid_plan(assembly: Assembly, vary: Mapping[str, Any], choices: dict[str, list[Any]]) -> Plan:
    axes, size = {}, math.prod(map(len, choices.values()))
    for name in (name for name in vary if name not in choices):
        unit, given = axis_unit(assembly, name, vary[name]), vary[name]
        given = tuple(given.split(":")) if isinstance(given, str) and ":" in given else given
        with located(name):
            if isinstance(given, tuple):
                if len(given) != 3:
                    raise InputError("A range is LOW, HIGH and COUNT. Give separate values as a list.")
                axis = (*read_ends(unit, *given[:2]), whole_number(given[2], "The count", 1, 10**29))
                size *= axis[2]
                axes[name] = np.linspace(*axis) if size <= MOST_CASES else np.empty(0)
            else:
                axes[name] = np.array([to_si(value, unit) for value in _listed(name, given)])
                size *= len(axes[name])
    if size > MOST_CASES:
        raise InputError(f"That is {size:,} cases, and the limit of a sweep is {MOST_CASES:,}. Take fewer steps.")
    return Plan(axes, choices, is_grid=True)


def _listed(name: str, given: Any) -> list[Any]:
    if isinstance(given, str):
        # A comma between two digits is more likely a decimal one, which the quantity's reader refuses by name.
        parts = given.split(", " if ", " in given else ",")
        doubtful = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairwise(parts))
        given = [given] if doubtful and ", " not in given else [part.strip() for part in parts]
    if not hasattr(given, "__len__") or not 0 < len(given) <= MOST_CASES:
        raise InputError(f"Give {name} a list of values or a range, not {abridged(repr(given))}.")
    return list(given)
