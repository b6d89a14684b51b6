"""Exact derivatives of a solution by its fixed values, from the implicit function theorem.

Where r(x, p) = 0, dx/dp = -(dr/dx)^-1 dr/dp. Hold `solver.session.LOCK` while using this module.
"""

from collections.abc import Sequence
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.errors import NoSolutionError
from thermoflow.native.evaluator import Evaluator
from thermoflow.smooth import Expr
from thermoflow.solver.session import Case

_LARGEST_DENSE = 300


class Response:
    """Some outputs of a case, as functions of the fixed values at `positions` in `p`.

    `outputs` are expressions in the assembly's symbols. Build it once, then call `at` for each solution.
    """

    def __init__(self, case: Case, outputs: Sequence[Expr], positions: Sequence[int]) -> None:
        self.case, problem = case, case.problem
        self._inputs = ca.vertcat(ca.SX(0, 1), *(problem.p[int(position)] for position in positions))
        self._outputs = ca.densify(problem.reduce(ca.vertcat(ca.SX(0, 1), *outputs)))
        self.values = Call([problem.x, problem.p], self._outputs)
        self.by_unknowns = Call([problem.x, problem.p], ca.jacobian(self._outputs, problem.x))
        both = ca.vertcat(problem.residuals, self._outputs)
        self.by_inputs = Call([problem.x, problem.p], ca.jacobian(both, self._inputs))

    def at(self, x: np.ndarray, p: np.ndarray) -> "Local":
        """`x` must solve the case for `p`: it is `point[case.problem.unknown]`."""
        return Local(self, x, p)

    @cached_property
    def hessian_times(self) -> "Call":
        """The Hessian of multipliers . residuals + weights . outputs by (x, inputs), times a direction."""
        problem = self.case.problem
        both, variables = ca.vertcat(problem.residuals, self._outputs), ca.vertcat(problem.x, self._inputs)
        factors, direction = ca.SX.sym("factors", both.numel()), ca.SX.sym("direction", variables.numel())
        gradient = ca.gradient(ca.dot(factors, both), variables)
        return Call([problem.x, problem.p, factors, direction], ca.jtimes(gradient, variables, direction))


class Local:
    """A response at one solution: `values`, `slopes` (outputs by inputs) and `curvature`, all in SI."""

    def __init__(self, response: Response, x: np.ndarray, p: np.ndarray) -> None:
        self._response, self.p = response, p.copy()
        kernel = response.case.ladder.kernel
        kernel.hasten()
        kernel.p[:] = p
        self._scale, self._row_weight, entries = kernel.scaled_jacobian(x)
        if len(x) <= _LARGEST_DENSE:
            self._matrix = np.zeros((len(x), len(x)))
            self._matrix[kernel.entries] = entries
        else:
            from scipy.sparse import csc_array

            self._matrix = csc_array((entries, kernel.entries), shape=(len(x), len(x)))
        # One more Newton step takes the solver's tolerance out of the values, which a line search would see as noise.
        self.x = x + self._change(kernel.residuals(x)[:, None])[:, 0]
        self.values: np.ndarray = response.values(self.x, p)[:, 0]

    @cached_property
    def tangent(self) -> np.ndarray:
        """The derivatives of the unknowns by the inputs."""
        return self._change(self._by_inputs[: len(self.x)])

    @cached_property
    def slopes(self) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self._by_inputs[len(self.x) :] + self._by_unknowns @ self.tangent

    def curvature(self, weights: np.ndarray) -> np.ndarray:
        """The second derivatives of `weights . outputs` by the inputs."""
        with np.errstate(all="ignore"):
            adjoint = -self._row_weight * self._solve(self._matrix.T, self._scale * (weights @ self._by_unknowns))
            directions = np.vstack([self.tangent, np.eye(self.tangent.shape[1])])
            factors, times = np.r_[adjoint, weights], self._response.hessian_times
            return directions.T @ np.hstack([times(self.x, self.p, factors, column) for column in directions.T])

    @cached_property
    def _by_inputs(self) -> np.ndarray:
        return self._response.by_inputs(self.x, self.p)

    @cached_property
    def _by_unknowns(self) -> np.ndarray:
        return self._response.by_unknowns(self.x, self.p)

    def _change(self, residuals: np.ndarray) -> np.ndarray:
        """The change of the unknowns that cancels each column of residuals."""
        with np.errstate(all="ignore"):
            return -self._scale[:, None] * self._solve(self._matrix, self._row_weight[:, None] * residuals)

    @staticmethod
    def _solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
        try:
            if isinstance(matrix, np.ndarray):
                return np.linalg.solve(matrix, right)
            from scipy.sparse.linalg import splu

            return splu(matrix.tocsc()).solve(right)
        except (np.linalg.LinAlgError, RuntimeError):
            raise NoSolutionError(
                "The equations are singular at this solution, so it has no derivatives. Move a fixed value a little."
            ) from None


class Call:
    """An expression as a function from arrays to a dense matrix. Only studies use it, so it hastens itself."""

    def __init__(self, symbols: Sequence[Expr], expression: Expr) -> None:
        self._evaluator, self._shape = Evaluator(ca.Function("call", list(symbols), [expression])), expression.shape
        self._places = tuple(np.array(part, dtype=int) for part in expression.sparsity().get_triplet())

    def __call__(self, *arguments: np.ndarray) -> np.ndarray:
        for array, argument in zip(self._evaluator.inputs, arguments, strict=True):
            array[:] = argument
        self._evaluator.hasten()
        self._evaluator.run()
        matrix = np.zeros(self._shape)
        matrix[self._places] = self._evaluator.found
        return matrix
