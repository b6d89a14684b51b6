"""The outputs that a study watches, and the conditions on them."""

import ast
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.scopes import Names
from thermoflow.errors import InputError, abridged, located
from thermoflow.model.expressions import evaluate
from thermoflow.smooth import Expr
from thermoflow.studies.reading.arguments import texts
from thermoflow.system import Prepared
from thermoflow.units import parse_quantity, to_si
from thermoflow.units.parser import parse_unit

_ABSOLUTE = ("K", "Pa")
# A number, alone or before a unit. No expression starts like the latter.
_QUANTITY = re.compile(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+)?(?:\s*(?![eE][-+]?\d)(?:[^\W\d]|[°℃℉%]).*|\s+1/.+)?")  # noqa: RUF001
_RELATIONS = {"<=": "<=", "<": "<=", "≤": "<=", ">=": ">=", ">": ">=", "≥": ">=", "==": "=", "=": "="}
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


@dataclass(frozen=True)
class Term:
    """A variable or an expression. `unit` is None where the expression does not make it plain."""

    text: str
    symbol: Expr
    unit: str | None


@dataclass(frozen=True)
class Condition:
    """`term relation bound`, with the bound in SI."""

    text: str
    term: Term
    relation: str
    bound: float


def read_term(text: object, assembly: Assembly) -> Term:
    if not isinstance(text, str):
        raise InputError(f"Expected a variable's name or an expression, not {abridged(repr(text))}.")
    text = " ".join(text.split())
    symbol = evaluate(text, Names(assembly))
    return Term(text, symbol, _unit(ast.parse(text.replace("^", "**"), mode="eval").body, assembly))


def read_conditions(text: object, assembly: Assembly) -> list[Condition]:
    """One condition from 'a <= 5 K' or 'a <= b', and two from '2 K <= a <= 5 K'."""
    parts = [part.strip() for part in re.split(r"(<=|>=|==|[<>=≤≥])", text)] if isinstance(text, str) else []
    if len(parts) not in (3, 5) or not all(parts):
        raise InputError(
            f"Cannot read the constraint {abridged(repr(text))}. Write it like 'condenser.subcooling >= 2 K'."
        )
    with located(f"The constraint {abridged(str(text))!r}"):
        sides = zip(pairwise(parts[::2]), parts[1::2], strict=True)
        return [_condition(left, _RELATIONS[sign], right, assembly) for (left, right), sign in sides]


def _condition(left: str, relation: str, right: str, assembly: Assembly) -> Condition:
    if _as_quantity(left):
        left, relation, right = right, _MIRRORED[relation], left
    if _as_quantity(left):
        raise InputError("It compares two numbers. Name a variable on one side.")
    text, term = f"{left} {relation} {right}", read_term(left, assembly)
    if (quantity := _as_quantity(right)) is None:
        other = read_term(right, assembly)
        if term.unit and other.unit and _dimension(term.unit) != _dimension(other.unit):
            raise InputError(f"Its sides are in {term.unit} and in {other.unit}, which cannot be compared.")
        return Condition(text, read_term(f"{left} - ({right})", assembly), relation, 0.0)
    if term.unit is not None:
        return Condition(text, term, relation, to_si(quantity, term.unit))
    number, unit = parse_quantity(quantity)
    scale = parse_unit(unit.removeprefix("delta "))
    if scale.offset and not unit.startswith("delta "):
        raise InputError(f"{quantity} may be a level or a difference here. Give it in K or Pa.")
    return Condition(text, term, relation, to_si(number * scale.counting_turns, ""))


def _as_quantity(side: str) -> str | None:
    bare = side[1:-1].strip() if re.fullmatch(r"'[^']*'|\"[^\"]*\"", side) else side
    return bare if _QUANTITY.fullmatch(bare) else None


def _dimension(unit: str) -> object:
    return parse_unit(unit.removeprefix("delta ")).dimension


def _unit(node: ast.AST, assembly: Assembly) -> str | None:
    """Follows units through sums and plain factors, which is enough to tell a temperature from a difference."""
    match node:
        case ast.Name("pi") | ast.Constant(value=int() | float()):
            return ""
        case ast.Name() | ast.Attribute():
            return assembly.slots[assembly.index(ast.unparse(node))].variable.unit
        case ast.Call(ast.Name("total"), [name]):
            return assembly.slots[Names(assembly).totalled(ast.unparse(name))[0]].variable.unit
        case ast.Call(ast.Name("abs" | "min" | "max"), arguments):
            return next(filter(None, units := [_unit(argument, assembly) for argument in arguments]), units[0])
        case ast.UnaryOp(_, operand):
            return None if (unit := _unit(operand, assembly)) in _ABSOLUTE else unit
        case ast.BinOp(left, operator, right):
            return _combined(_unit(left, assembly), operator, _unit(right, assembly))
    return None


def _combined(left: str | None, operator: ast.operator, right: str | None) -> str | None:
    match operator:
        case ast.Sub() if left in _ABSOLUTE or right in _ABSOLUTE:
            return f"delta {left}" if left == right else left if right == f"delta {left}" else None
        case ast.Add() | ast.Sub():
            return right if right in _ABSOLUTE else left or right
        case ast.Mult() if "" in (left, right):
            return right if left == "" else left
        case ast.Div() if right == "":
            return left
        case ast.Div() if left and right and _dimension(left) == _dimension(right):
            return ""
    return None


def outputs_or_usual(prepared: Prepared, outputs: str | Iterable[str] | None, free: Iterable[str] = ()) -> list[Term]:
    """The outputs that are named or else the system's own variables, or failing those its duties and flows."""
    assembly, layout = prepared.assembly, prepared.layout

    def solved(names: Iterable[str]) -> list[str]:
        known = [name for name in dict.fromkeys(names) if name in layout.names]
        return [name for name in known if layout.names[name] not in prepared.case.problem.position]

    own = [name for name in layout.headline if not name.endswith("charge")]
    duties = [f"{name}.{key}" for name in layout.components if name not in layout.boundaries for key in ("Q", "power")]
    flows = [f"{circuit.connections[0][1]}.m" for circuit in layout.refrigerant_circuits]
    usual = solved([*texts(free, "the variables to free"), *own]) or solved(duties + flows) or solved(layout.names)[:5]
    with located("The outputs"):
        return [read_term(text, assembly) for text in texts(outputs, "the outputs") or usual]


def require_numbers(watched: Sequence[Term], values: Iterable[float]) -> None:
    for term, value in zip(watched, values, strict=True):
        if not math.isfinite(value):
            raise InputError(f"{term.text} is not a number at this solution. Check for a division by zero.")
