"""A problem as fast numerical functions: residuals, the inverse Jacobian, outputs and the generated guess."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import casadi as ca
import numpy as np

from thermoflow.assembly.problem import Problem
from thermoflow.native.evaluator import Evaluator

Entries = tuple[np.ndarray, np.ndarray]
_LARGEST_DENSE = 160
_MOST_UPDATES = 30
_GUESS_SWEEPS = 60


@dataclass
class Linearisation:
    """The Jacobian at one point, with rows and columns scaled to about one, and inverted."""

    scale: np.ndarray
    row_weight: np.ndarray
    inverse: "np.ndarray | _Factors"

    def step(self, residuals: np.ndarray) -> np.ndarray:
        """The Newton step, in units of `scale`."""
        return -self.inverse.dot(residuals * self.row_weight)

    def steps(self, residuals: np.ndarray) -> np.ndarray:
        """The same for each row."""
        return -self.inverse.dot((residuals * self.row_weight).T).T

    def copy(self) -> "Linearisation":
        return Linearisation(self.scale, self.row_weight, self.inverse.copy())

    def learn(self, taken: np.ndarray, following: np.ndarray) -> np.ndarray:
        """Broyden's update after a full step; returns the corrected next step."""
        length = taken.dot(taken)
        gain = 1 / (length - taken.dot(following))
        if isinstance(self.inverse, np.ndarray):
            self.inverse += (following * gain)[:, None].dot(taken.dot(self.inverse)[None])
        elif len(self.inverse.updates) < _MOST_UPDATES:
            self.inverse.updates.append((following * gain, taken))
        return following * (length * gain)


@dataclass
class _Factors:
    """The inverse of a sparse matrix: its LU factors, and Broyden's updates in product form."""

    factors: Any
    updates: list[tuple[np.ndarray, np.ndarray]]

    def dot(self, right: np.ndarray) -> np.ndarray:
        found = self.factors.solve(right)
        for column, row in self.updates:
            found += np.multiply.outer(column, row.dot(found))
        return found

    def copy(self) -> "_Factors":
        return _Factors(self.factors, self.updates.copy())


def factorised(entries: Entries, values: np.ndarray, scale: np.ndarray, dense: bool = False) -> Linearisation | None:
    """None where the matrix is singular or not a number."""
    row_weight, values = _balanced(entries, values, scale)
    if not np.isfinite(values).all():
        return None
    try:
        if dense or len(scale) <= _LARGEST_DENSE:
            matrix = np.zeros((len(scale), len(scale)))
            matrix[entries] = values
            return Linearisation(scale, row_weight, np.linalg.inv(matrix))
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        factors = splu(csc_array((values, entries), shape=(len(scale), len(scale))))
        return Linearisation(scale, row_weight, _Factors(factors, []))
    except (np.linalg.LinAlgError, RuntimeError):
        return None


def _balanced(entries: Entries, values: np.ndarray, scale: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows, columns = entries
    values = values * scale[columns]
    largest = np.full(len(scale), 1e-200)
    np.maximum.at(largest, rows, np.abs(values))
    return 1 / largest, values / largest[rows]


class Square(Protocol):
    """Equations that Newton's method can solve, within the box from `low` to `high`."""

    low: np.ndarray
    high: np.ndarray

    @property
    def residuals(self) -> Callable[[np.ndarray], np.ndarray]: ...

    def linearise(self, x: np.ndarray, /) -> Linearisation | None: ...


class Kernel:
    """Set `p` in place, then evaluate at any `x`. One thread at a time."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.low, self.high = problem.low, problem.high
        self.work = 0
        """Jacobians evaluated so far. Searches count their effort in these, so that no answer depends on a clock."""
        self.given = np.zeros(len(problem.unknown) + len(problem.fixed))
        """`x` and then `p`, as all its evaluators read them."""
        self.p = self.given[len(problem.unknown) :]
        self._evaluators: list[Evaluator] = []

    @cached_property
    def residuals(self) -> Evaluator:
        return self._evaluator(self.problem.residual_function)

    @cached_property
    def outputs(self) -> Evaluator:
        return self._evaluator(self.problem.output_function)

    @cached_property
    def verdict(self) -> Evaluator:
        return self._evaluator(self.problem.verdict_function)

    def hasten(self, ahead: float | None = None) -> None:
        """Long work calls this between its solves. `ahead` is how many times the work so far is still to come."""
        for evaluator in self._evaluators:
            if not self.problem.assembly.network.branched:
                evaluator.merge((ahead or 0.0) * evaluator.calls)
            evaluator.hasten(None if ahead is None else ahead * evaluator.calls)

    def await_code(self) -> None:
        for evaluator in self._evaluators:
            evaluator.await_code()

    def scale(self, x: np.ndarray) -> np.ndarray:
        return np.maximum(np.abs(x) * self.problem.relative, self.problem.floor)

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        """Its nonzeros, at `self.entries`."""
        self.work += 1
        return self._jacobian(x)

    def scaled_jacobian(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The scale of the unknowns, the weight of the rows, and the scaled entries at `self.entries`."""
        scale = self.scale(x)
        return scale, *_balanced(self.entries, self.jacobian(x), scale)

    def linearise(self, x: np.ndarray) -> Linearisation | None:
        return factorised(self.entries, self.jacobian(x), self.scale(x))

    def guess(self, boldness: float = 1.0) -> np.ndarray:
        """Iterate the guess rules until they settle."""
        problem = self.problem
        improve = Evaluator(problem.guess_function, np.r_[self.given, boldness])
        x = problem.start
        for _ in range(_GUESS_SWEEPS):
            proposed = improve(x)
            proposed = np.where((proposed > problem.low) & (proposed < problem.high), proposed, x)
            if (np.abs(proposed - x) < 1e-3 * self.scale(x)).all():
                return proposed
            x = proposed
        return x

    @cached_property
    def entries(self) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of the Jacobian's nonzeros."""
        rows, columns = self.problem.jacobian_function.sparsity_out(0).get_triplet()
        return np.array(rows, dtype=int), np.array(columns, dtype=int)

    @cached_property
    def _jacobian(self) -> Evaluator:
        return self._evaluator(self.problem.jacobian_function)

    def _evaluator(self, function: ca.Function) -> Evaluator:
        self._evaluators.append(evaluator := Evaluator(function, self.given))
        evaluator.hasten()
        return evaluator
