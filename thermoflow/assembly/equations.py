"""The assembled model: every variable and equation of a system, before anything is fixed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import casadi as ca

from thermoflow.assembly.graph import Link, Network
from thermoflow.errors import InputError, located, unknown_name
from thermoflow.fluids import Refrigerant
from thermoflow.model.component import Component
from thermoflow.model.repeats import Repeat
from thermoflow.model.roles import Roles
from thermoflow.model.variables import Option, Variable
from thermoflow.smooth import Expr


@dataclass
class Slot:
    """One scalar variable. The two ports of a connection share their slots, so a slot may have several names."""

    name: str
    variable: Variable
    symbol: Expr
    link: Link | None = None
    private: bool = False
    shared: bool = False
    """Whether it is a mode's copy of a value that all modes share."""
    blurred: bool = False
    """Whether it is the mean of a state over several modes, which none of them has."""


@dataclass
class Row:
    """One scalar equation. `component` is empty for a connection's or the system's own."""

    name: str
    left: Expr
    right: Expr
    component: str = ""


@dataclass
class Check:
    """A condition that draws a warning or, if `fatal`, rules a solution out. `{name}` in the text shows a variable."""

    condition: Expr
    message: str
    fatal: bool
    component: str = ""


@dataclass
class Assembly:
    network: Network
    slots: list[Slot] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    profiles: dict[str, dict[str, tuple[str, Expr]]] = field(default_factory=dict)
    repeats: list[Repeat] = field(default_factory=list)
    """Rows, checks and profiles may hold their results, which are symbols but no slots."""
    streams: dict[Link, Any] = field(default_factory=dict)
    suggestions: dict[int, Expr] = field(default_factory=dict)
    """Components' own guesses, by slot."""
    suggested_by: dict[str, dict[int, Expr]] = field(default_factory=dict)
    """The same, for each component."""
    fixed: dict[int, float] = field(default_factory=dict)
    """What the model itself fixes."""
    stated: dict[int, str] = field(default_factory=dict)
    """The slots whose values the model states, as against defaults, with the names that it uses."""
    typical: dict[int, float] = field(default_factory=dict)
    """Values of freed inputs, which serve as their guesses."""
    equations: dict[str, str] = field(default_factory=dict)
    """The outermost system's equations, as text by name."""
    parts: dict[str, Component] = field(default_factory=dict)
    """The components as the model names them. The network has a copy of them for each mode."""
    modes: list[str] = field(default_factory=list)
    rates: dict[int, int] = field(default_factory=dict)
    """For each variable that has one, the slot of its time derivative."""
    supplied: set[str] = field(default_factory=set)
    """The variables whose equations were written from the roles."""
    roles: Roles = field(default_factory=Roles)
    _by_symbol: dict[int, int] = field(default_factory=dict)

    def add_slot(self, slot: Slot, *other_names: str) -> Expr:
        index = len(self.slots)
        for name in () if slot.private else (slot.name, *other_names):
            if self.names.setdefault(name, index) != index:
                raise InputError(f"Two variables are named {name}. Rename one.")
        self._by_symbol[slot.symbol.element_hash()] = index
        self.slots.append(slot)
        return slot.symbol

    def add_variable(self, owner: str, component: Component, key: str, symbol: Expr) -> None:
        """One that a component declares, with what the component says of its value."""
        index = len(self.slots)
        self.add_slot(Slot(f"{owner}.{key}", cast(Variable, component._declared[key]), symbol))
        if key in component._fixed:
            (self.typical if key in component._free else self.fixed)[index] = component._fixed[key]
        if key in component._given:
            self.stated[index] = f"{owner}.{key}"

    def add_rows(self, name: str, left: Expr, right: Expr, component: str = "") -> None:
        try:
            lefts, rights = _entries(left), _entries(right)
        except NotImplementedError:
            raise InputError(f"The sides of the equation {name!r} must be numbers or expressions.") from None
        if len(rights) == 1:
            rights *= len(lefts)
        if len(lefts) != len(rights):
            raise InputError(f"The equation {name!r} has {len(lefts)} rows on the left and {len(rights)} on the right.")
        for number, sides in enumerate(zip(lefts, rights, strict=True), start=1):
            self.rows.append(Row(f"{name}[{number}]" if len(lefts) > 1 else name, sides[0], sides[1], component))

    def index(self, name: str) -> int:
        """The slot of a user's name."""
        if name not in self.names:
            if str(name).rpartition(".")[2] in ("charge", "circuit_charge") and (opening := self.network.openings()):
                raise InputError(f"There is no {name}, which only a closed circuit has. {opening}")
            known = [*self.names, *self.parts, "refrigerant", *self.option_names()]
            raise unknown_name("variable", name, known, "`thermoflow solve MODEL --all` lists the variables.")
        return self.names[name]

    def symbol(self, name: str) -> Expr:
        return self.slots[self.index(name)].symbol

    def slot_of(self, expression: Expr) -> int | None:
        """The slot, if the expression is nothing but one variable."""
        return self._by_symbol.get(expression.element_hash())

    def symbols(self) -> Expr:
        return ca.vertcat(*(slot.symbol for slot in self.slots))

    def fluid(self, index: int) -> Refrigerant | None:
        link = self.slots[index].link
        return self.streams[link].fluid if link and link.medium == "refrigerant" else None

    def read(self, values: Mapping[str, Any]) -> dict[int, float]:
        """A user's values by slot, in SI and within bounds."""
        found: dict[int, float] = {}
        for name, value in values.items():
            index = self.index(name)
            if index in found:
                twin = next(other for other in values if self.names[other] == index)
                raise InputError(f"{twin} and {name} are one and the same variable. Give only one of them.")
            with located(name):
                found[index] = self.slots[index].variable.parse(value)
        return found

    def specify(self, values: Mapping[str, Any], free: Iterable[str]) -> None:
        """Fix and free variables in the model itself. A value given for a freed variable is its guess."""
        given = self.read(values)
        self.fixed |= given
        self.stated |= zip(given, values, strict=True)
        for index in map(self.index, free):
            if index in self.fixed:
                self.typical[index] = self.fixed.pop(index)

    def option_names(self) -> list[str]:
        return [f"{name}.{item}" for name, part in self.parts.items() for item in part._declarations(Option)]


def _entries(side: Expr) -> list[Expr]:
    """Most sides are scalars already, and splitting one is slow."""
    return [side] if isinstance(side, ca.SX) and side.is_scalar() else ca.vertsplit(ca.SX(side))
