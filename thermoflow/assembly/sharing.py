"""Putting repeats into expressions: as calls of one function for all their elements, or written out."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import chain

import casadi as ca
import numpy as np

from thermoflow.model.repeats import Form, Repeat, form_of
from thermoflow.native.loops import loop_over
from thermoflow.smooth import Expr

_WIDE_ROW = 32


class _Bound:
    """A repeat, with what its columns and its common symbols are in a problem."""

    def __init__(self, form: Form, arguments: Expr) -> None:
        self.form, self.count, self.arguments = form, form.results.size2(), arguments

    def results(self, rows: list[int]) -> Expr:
        return ca.vec(self.form.results[rows, :])

    def evaluated(self, formulas: Expr, shared: bool) -> Expr:
        """Their values, element after element. What all elements have in common is computed once."""
        form, split = self.form, self.form.columns.numel()
        formulas, symbols, common = ca.extract_parametric(formulas, form.common, {"extract_trivial": True})
        symbols, common = (ca.vertcat(ca.SX(0, 1), *each) for each in (symbols, common))
        columns, values = ca.vertsplit(self.arguments, [0, split, self.arguments.numel()])
        if not split:
            return ca.repmat(
                ca.substitute(ca.substitute(formulas, symbols, common), form.common, values), self.count, 1
            )
        element = ca.Function("element", [form.stand_ins, symbols], [formulas])
        given = [ca.reshape(columns, form.columns.shape), ca.substitute(common, form.common, values)]
        return ca.vec((loop_over(element, self.count) if shared else element).call(given)[0])

    def slopes(self, rows: list[int], of_arguments: Expr) -> Expr:
        """The derivatives of some results, from those of the arguments."""
        form, own = self.form, self.form.stand_ins.numel()
        moving = np.unique(np.array(of_arguments.sparsity().row(), dtype=int))
        split = own * self.count
        by = np.r_[np.unique(moving[moving < split] % own), own + moving[moving >= split] - split]
        # In forward mode, the slopes of what all elements have in common are common too.
        symbols = ca.vertcat(form.stand_ins, form.common)[by.tolist(), 0]
        local = ca.jacobian(form.formulas[rows], symbols, {"allow_reverse": False})
        if not local.nnz():
            return ca.SX(len(rows) * self.count, of_arguments.size2())
        row, column = (np.array(part, dtype=int) for part in local.sparsity().get_triplet())
        element, column = np.arange(self.count)[:, None], by[column]
        places = row + len(rows) * element, np.where(column < own, column + own * element, column - own + split)
        values = self.evaluated(_nonzeros(local), shared=True)
        shape = len(rows) * self.count, self.arguments.numel()
        return ca.mtimes(ca.SX.triplet(*(part.ravel().tolist() for part in places), values, *shape), of_arguments)


class Sharing:
    """A repeat's arguments may hold the results of those before it. `reduce` rewrites the assembly's variables."""

    def __init__(self, repeats: Sequence[Repeat], reduce: Callable[[Expr], Expr] = lambda same: same) -> None:
        forms = [form for form in map(form_of, repeats) if form.results.numel()]
        self._repeats = [_Bound(form, reduce(ca.vertcat(ca.vec(form.columns), form.common))) for form in forms]

    def rewritten(self, symbols: Expr, values: Expr) -> "Sharing":
        """For expressions in which those have been substituted."""
        other = Sharing([])
        other._repeats = [_Bound(each.form, ca.substitute(each.arguments, symbols, values)) for each in self._repeats]
        return other

    def function(self, name: str, inputs: Sequence[Expr], outputs: Sequence[Expr]) -> ca.Function:
        if self._repeats:
            ends = np.cumsum([0, *(output.nnz() for output in outputs)]).tolist()
            parts = ca.vertsplit(self.called(ca.vertcat(*map(_nonzeros, outputs))), ends)
            outputs = [ca.sparsity_cast(part, own.sparsity()) for part, own in zip(parts, outputs, strict=True)]
        return ca.Function(name, list(inputs), list(outputs))

    def called(self, expression: Expr) -> Expr:
        """With a call in place of each repeat's results. It is quick to build, but not to differentiate."""
        needed = self._needed(expression)
        return ca.substitute(expression, *self._values(needed, shared=True)) if needed else expression

    def expanded(self, expression: Expr) -> Expr:
        """With the formulas of every element in their place."""
        return ca.substitute(expression, *self._written_out) if self._needed(expression) else expression

    def jacobian(
        self, expression: Expr, x: Expr, owners: Sequence[Hashable], pattern: ca.Sparsity | None = None
    ) -> Expr:
        """By the chain rule. Rows with the same one of the `owners` are differentiated together."""
        needed, by, slopes = self._needed(expression), x, ca.SX.eye(x.numel())
        for repeat, rows in needed.items():
            own = repeat.slopes(rows, ca.mtimes(ca.jacobian(repeat.arguments, by), slopes))
            by, slopes = ca.vertcat(by, repeat.results(rows)), ca.vertcat(slopes, own)
        partial = _in_blocks(
            expression, by, owners, ca.jacobian_sparsity(expression, by) if pattern is None else pattern
        )
        return ca.mtimes(partial, slopes) if needed else partial

    def _needed(self, expression: Expr) -> dict[_Bound, list[int]]:
        """The formulas of each repeat whose results the expression holds, or the arguments of another that it needs."""
        if not self._repeats:
            return {}
        results = [ca.vec(repeat.form.results) for repeat in self._repeats]
        symbols, ends = ca.vertcat(*results), np.cumsum([each.numel() for each in results])
        held, needed = np.array(ca.which_depends(_nonzeros(expression), symbols, 1, False)), {}
        for at, repeat in reversed(list(enumerate(self._repeats))):
            if rows := np.flatnonzero(np.split(held, ends)[at].reshape(repeat.count, -1).any(axis=0)).tolist():
                needed[repeat] = rows
                held |= ca.which_depends(repeat.arguments, symbols, 1, False) if at else False
        return dict(reversed(needed.items()))

    @staticmethod
    def _values(needed: dict[_Bound, list[int]], shared: bool) -> tuple[Expr, Expr]:
        """Those results, and what they are."""
        results = values = ca.SX(0, 1)
        for repeat, rows in needed.items():
            known = _Bound(repeat.form, ca.substitute(repeat.arguments, results, values))
            own = known.evaluated(repeat.form.formulas[rows], shared)
            results, values = ca.vertcat(results, repeat.results(rows)), ca.vertcat(values, own)
        return results, values

    @cached_property
    def _written_out(self) -> tuple[Expr, Expr]:
        return self._values({each: list(range(each.form.formulas.numel())) for each in self._repeats}, shared=False)


def _in_blocks(expression: Expr, by: Expr, owners: Sequence[Hashable], pattern: ca.Sparsity) -> Expr:
    # Differentiation costs a sweep for each unknown that a row couples, so each component is swept by itself.
    # A sum over a whole coil goes apart from the rest: in reverse mode it needs only one sweep.
    wide = np.bincount(pattern.row(), minlength=len(owners)) > _WIDE_ROW
    groups = defaultdict(list)
    for row, key in enumerate(zip(owners, wide, strict=True)):
        groups[key].append(row)
    blocks = ca.vertcat(ca.SX(0, by.numel()), *(ca.jacobian(expression[group], by) for group in groups.values()))
    return blocks[np.argsort(list(chain(*groups.values()))).tolist(), :]


def _nonzeros(matrix: Expr) -> Expr:
    return ca.sparsity_cast(matrix, ca.Sparsity.dense(matrix.nnz()))
