"""One small model at thousands of operating points, all solved at once. Hold `solver.session.LOCK`."""

from collections.abc import Sequence
from typing import NamedTuple

import casadi as ca
import numpy as np

from thermoflow.errors import NoSolutionError, ThermoflowError
from thermoflow.native.evaluator import Evaluator
from thermoflow.solver.derivatives import Call
from thermoflow.studies.reading.outputs import read_term
from thermoflow.system import Prepared

_MOST_STEPS = 30


class Solved(NamedTuple):
    values: np.ndarray
    slopes: np.ndarray


class Form:
    """A model's equations, apart from all in them that the estimates `names` do not change, such as most properties."""

    def __init__(self, prepared: Prepared, names: Sequence[str], outputs: Sequence[str]) -> None:
        problem, places = prepared.case.problem, prepared.positions(names)
        self.prepared, self.places, self.count = prepared, places, len(problem.unknown)
        estimates = problem.p[places]
        terms = problem.reduce(ca.vertcat(*(read_term(text, prepared.assembly).symbol for text in outputs)))
        others = problem.p[[at for at in range(len(prepared.p)) if at not in places]]
        both = ca.vertcat(problem.residuals, terms)
        both, symbols, constants = ca.extract_parametric(both, others, {"extract_trivial": True})
        self.constants = Call([problem.p], ca.densify(ca.vertcat(*constants)))
        matrix = ca.densify(ca.horzcat(both, ca.jacobian(both, ca.vertcat(problem.x, estimates))))
        self.shape = matrix.shape
        self.point = Evaluator(ca.Function("point", [problem.x, ca.vertcat(*symbols), estimates], [matrix.T]))


class Batch:
    """A `least_squares.Model`, with a row of `p` for each point."""

    def __init__(self, form: Form, p: np.ndarray, labels: Sequence[str], x: np.ndarray | None = None) -> None:
        """`x` has the unknowns of an earlier solution, if there is one."""
        self._form, self._p, self._labels, self.x = form, p, labels, x
        self._constants = np.array([form.constants(row)[:, 0] for row in p])

    def start(self, values: np.ndarray) -> Solved:
        if self.x is not None and (solved := self.move(values)):
            return solved
        prepared, kernel, p = self._form.prepared, self._form.prepared.case.ladder.kernel, self._p.copy()
        p[:, self._form.places] = values
        self.x = np.empty((len(p), self._form.count))
        for at, row in enumerate(p):
            kernel.p[:] = row
            self.x[at] = kernel.guess()
        if solved := self.move(values):
            return solved
        for at, row in enumerate(p):
            try:
                self.x[at] = prepared.session.solve(prepared.case, row, False)[0][prepared.case.problem.unknown]
            except ThermoflowError as error:
                raise type(error)(f"{self._labels[at]} has no solution at the starting values. {error}") from None
        if solved := self.move(values):
            return solved
        raise NoSolutionError("The equations are singular at one of the points. Check the conditions of the rows.")

    def move(self, values: np.ndarray) -> Solved | None:
        """Plain Newton from the last solution."""
        assert self.x is not None
        problem, n, x = self._form.prepared.case.problem, self._form.count, self.x.copy()
        given = np.hstack([self._constants, np.tile(values, (len(x), 1))])
        for _ in range(_MOST_STEPS):
            self._form.point.hasten()
            matrix = self._form.point.for_each(np.hstack([x, given])).reshape(len(x), *self._form.shape)
            if not np.isfinite(matrix).all():
                return None
            # Each row has a value, its slopes by the unknowns, and its slopes by the estimates.
            by_x, rest = matrix[:, :, 1 : n + 1], np.delete(matrix, slice(1, n + 1), axis=2)
            try:
                changes = -np.linalg.solve(by_x[:, :n], rest[:, :n])
            except np.linalg.LinAlgError:
                return None
            x += (step := changes[:, :, 0])
            if not ((x > problem.low) & (x < problem.high)).all():
                return None
            if (np.abs(step) < 1e-6 * np.maximum(np.abs(x) * problem.relative, problem.floor)).all():
                self.x, outputs = x, rest[:, n:] + by_x[:, n:] @ changes
                return Solved(outputs[:, :, 0], outputs[:, :, 1:])
        return None
