"""The ranges in which correlations hold. They are declared on the function, and warn in any component that calls it."""

import functools
import inspect
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any, TypeVar, cast

import casadi as ca

from thermoflow.arithmetic import new_symbol, quick
from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.model.excursions import Excursion, reading
from thermoflow.model.ports import AirStream, HeatContact, LiquidStream, RefrigerantStream
from thermoflow.model.repeats import Repeat, in_every_element, results_of
from thermoflow.smooth import Expr
from thermoflow.units.parser import parse_unit

Function = TypeVar("Function", bound=Callable[..., Any])

_SLACK = 0.02
"""Ranges are printed to two or three figures, so a value this close to an end is inside."""
_NUMBERS = {
    "n-Propane": "R290",
    "n-Butane": "R600",
    "IsoButane": "R600a",
    "Propylene": "R1270",
    "Ethane": "R170",
    "Ammonia": "R717",
    "Water": "R718",
    "CarbonDioxide": "R744",
}
"""The refrigerants that CoolProp knows by a word."""


@dataclass(frozen=True)
class Range:
    """From `low` to `high`, both in `unit`; None leaves an end open.

    `of` computes the quantity from the arguments and variables that it names. `name` is what a warning calls it.
    `judged` marks a range that is an estimate, and not the source's own.
    """

    low: float | None
    high: float | None
    unit: str = ""
    _: KW_ONLY
    of: Callable[..., Expr] | None = None
    name: str = ""
    judged: bool = False

    def __post_init__(self) -> None:
        ends = [end for end in (self.low, self.high) if end is not None]
        if not ends or not all(isinstance(end, Real) and math.isfinite(end) for end in ends) or ends != sorted(ends):
            raise InputError("A range is two rising numbers and their unit, as in (3, 7, 'mm'). None is an open end.")

    def __str__(self) -> str:
        unit = f" {self.unit}".rstrip()
        if self.low is None or self.high is None:
            span = f"up to {self.high:g}{unit}" if self.low is None else f"from {self.low:g}{unit}"
        else:
            span = f"{self.low:g}{unit} only" if self.low == self.high else f"{self.low:g} to {self.high:g}{unit}"
        return span + ", estimated" * self.judged

    def _check(self, uses: list[tuple[Expr, Expr]]) -> Expr:
        """Zero, or the reading of a value outside. Each use is SI values, and the condition on which they count."""
        unit, check = parse_unit(self.unit), ca.SX(0)
        for end, side, extreme in ((self.low, -1, ca.mmin), (self.high, 1, ca.mmax)):
            if end is not None:
                inside = end * unit.factor + unit.offset
                counted = [
                    values if isinstance(counts, float) and counts else ca.if_else(counts, values, inside)
                    for values, counts in uses
                ]
                column = counted[0] if len(counted) == 1 else ca.vertcat(*counted)
                value = quick(column if column.is_scalar(True) else extreme(ca.densify(column)))
                check = _outside().call([(value - unit.offset) / unit.factor, check, side, end])[0]
        return check


@functools.cache
def _outside() -> ca.Function:
    """One call of CasADi costs less than these operations would one by one."""
    value, otherwise, side, end = given = [new_symbol("given") for _ in range(4)]
    return ca.Function(
        "outside", given, [ca.if_else(side * (value - end) > _SLACK * abs(end), reading(value), otherwise)]
    )


@dataclass(frozen=True)
class Validity:
    """What `valid` leaves on a function, as its attribute `validity`."""

    source: str
    fluids: tuple[str, ...]
    ranges: dict[str, Range]


@dataclass
class Calls:
    """The calls that one component makes of correlations with ranges: the arguments, and where each call counts."""

    made: list[tuple[Callable[..., Any], dict[str, Any], Expr]] = field(default_factory=list)
    condition: Expr = 1.0


listener: ContextVar[Calls | None] = ContextVar("listener", default=None)


def valid(
    source: str, /, *, fluids: Collection[str] = (), **ranges: Range | tuple[Any, ...]
) -> Callable[[Function], Function]:
    """Declare where a correlation holds: `@valid("Kim's correlation", Re=(300, 8000), D=(7, 10, "mm"))`.

    A key is an argument of the function, its `result`, or a variable of the component that calls it. `fluids` are the
    refrigerants that it holds for. Outside, the result gets one warning for each component and `source`.
    """
    if not isinstance(source, str):
        raise InputError("""`valid` takes the correlation's name first: @valid("Kim's correlation", Re=(30, 800)).""")
    declared = {}
    for key, span in ranges.items():
        with located(f"{source}, {key}"):
            if not isinstance(span, Range | tuple | list) or (not isinstance(span, Range) and len(span) not in (2, 3)):
                raise InputError("Give its range as (low, high) or (low, high, unit).")
            declared[key] = span if isinstance(span, Range) else Range(*span)
    validity = Validity(source, (fluids,) if isinstance(fluids, str) else tuple(fluids), declared)

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)

        @functools.wraps(function)
        def noted(*arguments: Any, **named: Any) -> Any:
            result = quick(function(*arguments, **named))
            if (calls := listener.get()) is not None:
                given = signature.bind(*arguments, **named)
                given.apply_defaults()
                calls.made.append((noted, {"result": result} | given.arguments, calls.condition))
            return result

        vars(noted).update(validity=validity, __signature__=signature)
        return cast(Function, noted)

    return decorate


@contextmanager
def only_where(condition: Expr) -> Iterator[None]:
    """Correlations called inside warn only where `condition` holds, such as where their zone has some area."""
    calls = listener.get() or Calls()
    outer, calls.condition = calls.condition, calls.condition * condition
    try:
        yield
    finally:
        calls.condition = outer


def range_checks(
    calls: Calls, symbols: Mapping[str, Any], unknowns: list[Expr], repeats: Sequence[Repeat] = ()
) -> list[tuple[Expr, str, bool]]:
    """A check for each quantity of each source, on the value that lies farthest out. `symbols` are the component's."""
    if not calls.made:
        return []
    variables = {name: item for name, item in symbols.items() if isinstance(item, ca.SX)}
    names = {symbol.element_hash(): name for name, symbol in variables.items()}
    streams = [one for item in symbols.values() for one in (item if isinstance(item, list) else [item])]
    uses: dict[Excursion, tuple[Range, list[tuple[Expr, Expr]]]] = {}
    checks: dict[str, Expr] = {}
    for function, arguments, condition in calls.made:
        if ca.SX(condition).is_zero():
            continue
        validity: Validity = vars(function)["validity"]
        for key, span in validity.ranges.items():
            if (quantity := _quantity(function, key, span, variables | arguments)) is None:
                continue
            name = names.get(quantity.element_hash()) if quantity.is_scalar() else None
            excursion = Excursion.of(name or span.name or key, span.unit, validity.source, str(span))
            uses.setdefault(excursion, (span, []))[1].append((quantity, condition))
        if validity.fluids and (fluid := _stranger(validity, streams)):
            text = Excursion.of("the refrigerant", "", validity.source, listed(validity.fluids), fluid)
            checks[text] = ca.fmax(checks.get(text, 0.0), ca.mmax(ca.SX(condition) != 0))
    if repeats:
        everywhere = in_every_element(repeats, [use for _, found in uses.values() for use in found])
        uses = {text: (span, [next(everywhere) for _ in found]) for text, (span, found) in uses.items()}
    for text, (span, found) in uses.items():
        with located(f"{text.source}, {text.quantity}"):
            checks[text] = span._check(found)
    answerable = _answerable(checks, [*variables.values(), *unknowns], streams, results_of(repeats))
    return [(checks[text], text, False) for text in answerable]


def _quantity(function: Callable[..., Any], key: str, span: Range, known: dict[str, Any]) -> Expr:
    """None where a bundled correlation speaks of a dimension that this component does not have."""
    needed = list(inspect.signature(span.of).parameters) if span.of else [key]
    if missing := [name for name in needed if name not in known]:
        if function.__module__.startswith("thermoflow."):
            return None
        remedy = "A range names an argument of the function, or a variable of the component."
        raise unknown_name(f"quantity in the ranges of {function.__name__}:", missing[0], known, remedy)
    return ca.densify(ca.SX(span.of(*(known[name] for name in needed)) if span.of else known[key]))


def _stranger(validity: Validity, streams: list[Any]) -> str | None:
    """The component's refrigerant, unless the correlation holds for it."""
    fluids = [stream.fluid for stream in streams if isinstance(stream, RefrigerantStream)]
    names = [
        name for fluid in fluids for name in (fluid.name, fluid.canonical_name, _NUMBERS.get(fluid.canonical_name))
    ]
    known = {name.lower() for name in validity.fluids} & {name.lower() for name in names if name}
    return None if known or not fluids else fluids[0].name


def _answerable(checks: dict[str, Expr], symbols: list[Expr], streams: list[Any], results: list[Expr]) -> list[str]:
    """The checks that a solution decides. A call inside a component's own CasADi function has other symbols."""
    ports = [
        stream for stream in streams if isinstance(stream, RefrigerantStream | AirStream | LiquidStream | HeatContact)
    ]
    symbols = symbols + [getattr(port, name) for port in ports for name in port.solved | getattr(port, "derived", {})]
    own = ca.vertcat(ca.SX(0, 1), *ca.symvar(ca.vertcat(ca.SX(0, 1), *symbols)), *results)

    def decided(*conditions: Expr) -> bool:
        return not ca.Function("checks", [own], [ca.vertcat(ca.SX(0, 1), *conditions)], {"allow_free": True}).has_free()

    live = [text for text, condition in checks.items() if not ca.SX(condition).is_zero()]
    return live if decided(*checks.values()) else [text for text in live if decided(checks[text])]
