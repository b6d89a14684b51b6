"""Formulas that hold alike in many elements, such as the tubes of a coil. They are written for one of them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import casadi as ca
import numpy as np

from thermoflow.arithmetic import new_symbol, quick
from thermoflow.errors import InputError
from thermoflow.smooth import Expr


class Form(NamedTuple):
    """`formulas` are in the `stand_ins` and in `common` symbols. `columns` and `results` have a column an element."""

    stand_ins: Expr
    columns: Expr
    common: Expr
    formulas: Expr
    results: Expr


class Repeat:
    """`one` gives a scalar that stands for any row of a column, and `every` turns a formula in such scalars back."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._stand_ins: list[Expr] = []
        self._columns: list[Expr] = []
        self._formulas: list[Expr] = []
        self._results: list[Expr] = []

    def one(self, column: Expr) -> Expr:
        """The column must not be made of what `every` gave. A scalar stands for itself."""
        if not isinstance(column, ca.SX | ca.DM | np.ndarray):
            return column
        rows = quick(ca.densify(ca.SX(column)))
        if not rows.is_scalar() and rows.shape != (self._count, 1):
            raise InputError(f"`one` takes a column of {self._count} rows, one for each element, not {rows.dim()}.")
        if ca.is_equal(rows, ca.repmat(first := rows[0], rows.numel(), 1)):
            return quick(first)
        self._stand_ins.append(stand_in := new_symbol("one"))
        self._columns.append(rows)
        return stand_in

    def every(self, formula: Expr) -> Expr:
        """A column with its value in each element."""
        if not (formula := ca.densify(ca.SX(formula))).is_scalar():
            raise InputError(f"`every` takes the formula of one element, not {formula.dim()} of them.")
        if self._count == 1:
            return quick(formula)
        self._formulas.append(formula)
        self._results.append(results := new_symbol("every", self._count))
        return results

    @cached_property
    def _form(self) -> Form:
        """Once the component has written its equations."""
        stand_ins, formulas = (ca.vertcat(ca.SX(0, 1), *each) for each in (self._stand_ins, self._formulas))
        columns, results = (ca.horzcat(ca.SX(self._count, 0), *each).T for each in (self._columns, self._results))
        formulas, own = ca.cse(formulas), {symbol.element_hash() for symbol in self._stand_ins}
        common = [symbol for symbol in ca.symvar(formulas) if symbol.element_hash() not in own]
        return Form(stand_ins, columns, ca.vertcat(ca.SX(0, 1), *common), formulas, results)


def form_of(repeat: Repeat) -> Form:
    return repeat._form


def results_of(repeats: Sequence[Repeat]) -> list[Expr]:
    return [column for repeat in repeats for column in repeat._results]


def require_whole(repeats: Sequence[Repeat], expressions: Sequence[Expr]) -> None:
    """Only `every` can say which element a formula is of."""
    stand_ins = ca.vertcat(ca.SX(0, 1), *(symbol for repeat in repeats for symbol in repeat._stand_ins))
    if ca.depends_on(ca.vertcat(ca.SX(0, 1), *expressions), stand_ins):
        raise InputError("A formula in what `one` gave holds for one element. Pass it through `every` before its use.")


def in_every_element(repeats: Sequence[Repeat], pairs: list[tuple[Expr, Expr]]) -> Iterator[tuple[Expr, Expr]]:
    """Values, each with the condition on which they count. What is written for one element becomes that of all."""
    sides = [ca.densify(ca.SX(side)) for pair in pairs for side in pair]
    ends = np.cumsum([0, *(side.numel() for side in sides)])
    stacked = ca.vertcat(ca.SX(0, 1), *sides)
    for repeat in repeats:
        if not repeat._stand_ins or not sides:
            continue
        varies = ca.which_depends(stacked, ca.vertcat(*repeat._stand_ins), 1, True)
        for at in range(0, len(sides), 2):
            if any(varies[ends[at] : ends[at + 2]]):
                rows = max(sides[at].numel(), sides[at + 1].numel())
                for side in (at, at + 1):
                    if sides[side].numel() > 1 or varies[ends[side]]:
                        entries = ca.vertsplit(sides[side] * ca.DM.ones(rows))
                        sides[side] = ca.vertcat(*map(repeat.every, entries))
    return zip(sides[::2], sides[1::2], strict=True)
