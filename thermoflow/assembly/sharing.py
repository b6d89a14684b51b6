"""Putting repeats into expressions: as calls of one function for all their elements, or written out."""

from collections.abc import Callable, Sequence
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.model.repeats import Form, Repeat, form_of
from thermoflow.native.loops import loop_over
from thermoflow.smooth import Expr


class _Bound:
    """A repeat, with what its columns and its common symbols are in a problem."""

    def __init__(self, form: Form, reduce: Callable[[Expr], Expr]) -> None:
        self.form, self.count = form, form.results.size2()
        self.arguments = reduce(ca.vertcat(ca.vec(form.columns), form.common))

    def rows_in(self, expression: Expr) -> list[int]:
        """The formulas whose results it holds."""
        held = ca.which_depends(_nonzeros(expression), ca.vec(self.form.results), 1, False)
        return np.flatnonzero(np.reshape(held, (self.count, -1)).any(axis=0)).tolist()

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

    @cached_property
    def written_out(self) -> Expr:
        return self.evaluated(self.form.formulas, shared=False)


class Sharing:
    """A repeat's arguments may hold the results of those before it. `reduce` rewrites the assembly's variables."""

    def __init__(self, repeats: Sequence[Repeat], reduce: Callable[[Expr], Expr] = lambda same: same) -> None:
        self._repeats = [_Bound(form, reduce) for form in map(form_of, repeats) if form.results.numel()]

    def called(self, expression: Expr) -> Expr:
        """With a call in place of each repeat's results. It is quick to build, but not to differentiate."""
        for repeat in reversed(self._repeats):
            if rows := repeat.rows_in(expression):
                values = repeat.evaluated(repeat.form.formulas[rows], shared=True)
                expression = ca.substitute(expression, repeat.results(rows), values)
        return expression

    def expanded(self, expression: Expr) -> Expr:
        """With the formulas of every element in their place."""
        if any(repeat.rows_in(expression) for repeat in self._repeats):
            return ca.substitute(expression, *self._written_out)
        return expression

    def jacobian(self, expression: Expr, x: Expr, partial: Callable[[Expr], Expr]) -> Expr:
        """By the chain rule. `partial` differentiates the expression by symbols, with the results among them."""
        needed, rows = expression, {}
        for repeat in reversed(self._repeats):
            if found := repeat.rows_in(needed):
                needed, rows[repeat] = ca.vertcat(needed, repeat.arguments), found
        if not rows:
            return partial(x)
        by, slopes = x, ca.SX.eye(x.numel())
        for repeat in reversed(rows):
            own = repeat.slopes(rows[repeat], ca.mtimes(ca.jacobian(repeat.arguments, by), slopes))
            by, slopes = ca.vertcat(by, repeat.results(rows[repeat])), ca.vertcat(slopes, own)
        return ca.mtimes(partial(by), slopes)

    @cached_property
    def _written_out(self) -> tuple[Expr, Expr]:
        results = values = ca.SX(0, 1)
        for repeat in self._repeats:
            own = repeat.written_out
            if any(earlier.rows_in(repeat.arguments) for earlier in self._repeats):
                own = ca.substitute(own, results, values)
            results, values = ca.vertcat(results, ca.vec(repeat.form.results)), ca.vertcat(values, own)
        return results, values


def _nonzeros(matrix: Expr) -> Expr:
    return ca.sparsity_cast(matrix, ca.Sparsity.dense(matrix.nnz()))
