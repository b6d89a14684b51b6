"""The base of all components."""

import copy
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self, TypeAlias

import casadi as ca

from thermoflow.arithmetic import new_symbol
from thermoflow.errors import InputError, abridged, located, unknown_name
from thermoflow.model.ranges import Calls, listener, range_checks
from thermoflow.model.repeats import Repeat, require_whole
from thermoflow.model.variables import Declaration, Option, Variable
from thermoflow.smooth import Expr

Equation: TypeAlias = tuple[str, Expr, Expr]
"""A name, a left side and a right side. The sides may be columns of equal length."""

Equations: TypeAlias = Iterator[Equation]

defined_types: dict[str, type["Component"]] = {}
"""Every component class defined so far outside thermoflow itself, by name."""


@dataclass
class Remarks:
    """What a component says beside its equations."""

    unknowns: list[tuple[str, Variable, Expr]] = field(default_factory=list)
    guesses: list[tuple[Expr, Expr]] = field(default_factory=list)
    checks: list[tuple[Expr, str, bool]] = field(default_factory=list)
    profile: dict[str, tuple[str, Expr]] = field(default_factory=dict)
    repeats: list[Repeat] = field(default_factory=list)
    wrote_equations: bool = False


class Component:
    """A piece of a machine. A subclass declares ports, passages, variables and options, and yields its equations.

    Keyword arguments fix variables and choose options. `free` frees variables that are fixed by default.
    `refrigerant` names the fluid of the circuit that the component is in, where it is not the system's.
    """

    boundary: ClassVar[bool] = False
    """True where energy enters or leaves the model other than through ports and the variable `power`."""

    in_time: Any = None
    """While it writes its dynamic form, the `InTime` that this is written with."""

    _remarks: Remarks

    def __init_subclass__(cls) -> None:
        if not cls.__module__.startswith("thermoflow."):
            defined_types[cls.__name__] = cls

    def __init__(self, /, *, free: Iterable[str] = (), refrigerant: str | None = None, **given: Any) -> None:
        self._given = copy.deepcopy(flattened(given))
        self._free = (free,) if isinstance(free, str) else tuple(free)
        self._refrigerant = refrigerant
        self._description = ""
        inherited = (item for base in reversed(type(self).__mro__) for item in vars(base).items())
        self._declared = {name: item for name, item in dict(inherited).items() if isinstance(item, Declaration)}
        for name, option in self._declarations(Option).items():
            with located(name):
                setattr(self, name, option.parse(self._given.get(name, option.default)))
        self._declared |= self.declare()
        variables = self._declarations(Variable)
        self._fixed = {name: item.default for name, item in variables.items() if item.default is not None}
        for name, value in self._given.items():
            if name in variables:
                with located(name):
                    self._fixed[name] = variables[name].parse(value)
            elif not isinstance(self._declared.get(name), Option):
                raise unknown_name(f"{type(self).__name__} setting", name, [*variables, *self._declarations(Option)])
        for name in self._free:
            if name not in variables:
                raise unknown_name(f"{type(self).__name__} variable", name, variables)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._given.items())})"

    def declare(self) -> Mapping[str, Declaration]:
        """Further variables, ports and passages that depend on the options. Read them as `self[name]`."""
        return {}

    def equations(self) -> Equations:
        """Yield `name, left, right`. Where an equation gives a variable outright, put that variable on the left."""
        yield from ()

    def dynamics(self) -> Equations:
        """The same for a dynamic circuit, with `self.in_time`. What carries refrigerant or drives air needs this."""
        yield from self.equations()

    def reversible(self, turned: bool) -> "Component":
        """What stands for it behind a four-way valve. Its inlet is always where the flow enters, also if `turned`."""
        return self

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def unknown(self, name: str, unit: str, guess: Expr, low: float = -math.inf, high: float = math.inf) -> Expr:
        """A private unknown, or a column of them, that starts from the expression `guess`."""
        guess = ca.SX(guess)
        symbol = new_symbol(name, guess.numel())
        self._remarks.unknowns.append((name, Variable(unit, name, guess=0.0, low=low, high=high), symbol))
        self.start(symbol, guess)
        return symbol

    def repeated(self, count: int) -> Repeat:
        """For formulas that hold alike in `count` elements, such as tubes. They are written, and built, only once."""
        self._remarks.repeats.append(repeat := Repeat(count))
        return repeat

    def start(self, variable: Expr, guess: Expr) -> None:
        """Suggest where a variable of this component or its ports starts, in terms of the others."""
        self._remarks.guesses.append((variable, guess))

    def warn_if(self, condition: Expr, message: str) -> None:
        """Add a warning to any result that meets `condition`. `{name}` shows one of the component's variables."""
        self._remarks.checks.append((condition, message, False))

    def refuse_if(self, condition: Expr, message: str) -> None:
        """Reject any solution that meets `condition`, with this reason."""
        self._remarks.checks.append((condition, message, True))

    def profile(self, **columns: tuple[str, Expr]) -> None:
        """Put a table along the flow into the result; each column is a unit and a column of expressions."""
        self._remarks.profile.update(columns)

    def _declarations(self, kind: type[Declaration]) -> dict[str, Any]:
        return {name: item for name, item in self._declared.items() if isinstance(item, kind)}

    def _changed(self, settings: Mapping[str, Any], free: Iterable[str] = ()) -> Self:
        """A like component with some settings changed; a variable that is given a value becomes fixed."""
        still_free = [name for name in self._free if name not in settings]
        arguments: dict[str, Any] = {"free": [*still_free, *free], "refrigerant": self._refrigerant}
        changed = type(self)(**(arguments | self._given | dict(settings)))
        changed._description = self._description
        return changed

    def _bound(self, symbols: Mapping[str, Any]) -> Self:
        """A copy whose declared attributes are symbols and streams, ready to yield equations."""
        bound = copy.copy(self)
        vars(bound).update(symbols, _remarks=Remarks(), equations=lambda: bound._watched_equations(symbols))
        return bound

    def _watched_equations(self, symbols: Mapping[str, Any]) -> Equations:
        """The equations, while the correlations that they call add the checks of their ranges."""
        self._remarks.wrote_equations = True
        token = listener.set(calls := Calls())
        try:
            equations = list(type(self).equations(self))
        finally:
            listener.reset(token)
        remarks = self._remarks
        remarks.checks += range_checks(calls, symbols, [column for _, _, column in remarks.unknowns], remarks.repeats)
        if remarks.repeats:
            said = [*(side for equation in equations for side in equation[1:]), *(check[0] for check in remarks.checks)]
            require_whole(remarks.repeats, [*said, *(column for _, column in remarks.profile.values())])
        return iter(equations)


def flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted names."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= flattened(value, f"{prefix}{name}.") if isinstance(value, Mapping) else {f"{prefix}{name}": value}
    return flat


def by_name(values: object, what: str = "values") -> dict[str, Any]:
    """A user's values under dotted names. None stands for no values."""
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"Give {what} by name, as in {{'ambient.T': '32 degC'}}, not {abridged(repr(values))}.")
    return flattened(values or {})
