"""Least squares where each trial is a simulation: dear, a little noisy, and without derivatives."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from thermoflow.errors import NoSolutionError, ThermoflowError
from thermoflow.model.variables import Variable
from thermoflow.studies.fitting.least_squares import Solution

Kept = TypeVar("Kept")

_STEP = 0.01
"""Of a value, for its slopes. That is a hundred times the noise of a run."""
_KELVINS = 20.0
"""What stands for the size of a temperature."""


class OutOfRunsError(Exception):
    pass


class Trials(Generic[Kept]):
    """`run` gives the residuals at some values, and something to keep of the `best` trial.

    The search is in `u`, which starts at 1. It is logarithmic for a size, so that none overshoots to zero.
    """

    def __init__(
        self,
        run: Callable[[np.ndarray], tuple[np.ndarray, Kept]],
        start: np.ndarray,
        variables: Sequence[Variable],
        most: int,
    ) -> None:
        self._run, self._start, self._most = run, start, most
        self._ends = np.array([[each.low for each in variables], [each.high for each in variables]])
        kelvins = np.array([each.unit in ("K", "delta K") for each in variables], dtype=bool)
        self._logarithmic = ~kelvins & (self._ends[0] >= 0)
        self._scale = np.where(kelvins, _KELVINS, np.abs(start))
        with np.errstate(all="ignore"):
            low, high = 1 + np.where(self._logarithmic, np.log(self._ends / start), (self._ends - start) / self._scale)
        self._bounds = np.where(low > -10, low, -np.inf), np.where(high < 10, high, np.inf)
        self.count, self.failures = 1, list[str]()
        self._residuals, self.best = run(start)
        self._u = np.ones(len(start))
        self._slopes: tuple[np.ndarray, np.ndarray] | None = None

    @property
    def values(self) -> np.ndarray:
        """Of the best trial so far."""
        return self._values(self._u)

    def solve(self) -> Solution:
        from scipy import optimize

        def residuals(u: np.ndarray) -> np.ndarray:
            if np.abs(u - self._u).max() < 1e-8:
                return _softened(self._residuals)
            if (found := self._try(u)) is None:
                return np.full(len(self._residuals), np.inf)
            if _cost(found[0]) < _cost(self._residuals):
                self._u, (self._residuals, self.best) = u.copy(), found
            return _softened(found[0])

        with np.errstate(all="ignore"):
            optimize.least_squares(
                residuals, self._u, lambda _: self._jacobian(), self._bounds, ftol=1e-3, xtol=3e-4, gtol=1e-12
            )
        edge = np.minimum(self._u - self._bounds[0], self._bounds[1] - self._u) < _STEP / 5
        by_value = self._jacobian() / np.where(self._logarithmic, self.values, self._scale)
        return Solution(self.values, np.empty(0), _softened(self._residuals), by_value, edge)

    def _values(self, u: np.ndarray) -> np.ndarray:
        moved = np.where(self._logarithmic, self._start * np.exp(u - 1), self._start + self._scale * (u - 1))
        return np.clip(moved, *self._ends)

    def _try(self, u: np.ndarray) -> tuple[np.ndarray, Kept] | None:
        if self.count >= self._most:
            raise OutOfRunsError
        self.count += 1
        try:
            return self._run(self._values(u))
        except ThermoflowError as error:
            self.failures.append(" ".join(str(error).split()))
            return None

    def _jacobian(self) -> np.ndarray:
        """At the best trial. Slopes taken within a step of it are as good as new ones."""
        if self._slopes is None or np.abs(self._u - self._slopes[0]).max() > _STEP:
            self._slopes = self._u, np.array([self._slope(at) for at in range(len(self._u))]).T
        root = np.sqrt(1 + self._residuals**2)
        return self._slopes[1] * (np.sqrt((1 + root) / 2) / root)[:, None]

    def _slope(self, at: int) -> np.ndarray:
        for step in (_STEP, -_STEP, _STEP / 4, -_STEP / 4):
            u = self._u + step * (np.arange(len(self._u)) == at)
            if self._bounds[0][at] <= u[at] <= self._bounds[1][at] and (found := self._try(u)):
                return (found[0] - self._residuals) / step
        cause = f" {self.failures[-1]}" if self.failures else ""
        raise NoSolutionError(f"No run succeeds on either side of estimate {at + 1}. Start it elsewhere.{cause}")


def _softened(residuals: np.ndarray) -> np.ndarray:
    """Their squares are the soft L1 loss, so an error of many sigmas, as at a missed jump, counts by its size only."""
    return residuals * np.sqrt(2 / (1 + np.sqrt(1 + residuals**2)))


def _cost(residuals: np.ndarray) -> float:
    return float(np.sum(_softened(residuals) ** 2))
