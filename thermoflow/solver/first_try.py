"""Two ways for the first try from the guess to do without what takes longer to set up than a whole easy solve."""

import numpy as np

from thermoflow.solver.kernel import Kernel, Linearisation, Square, factorised
from thermoflow.solver.newton import Attempt, newton

_LARGEST, _MOST_JACOBIANS = 100, 7
_LARGEST_DENSE = 480
_STEP = 1e-7
_WORST_INVERSE = 1e4
"""Beyond this, the error of a difference could hide that the equations are singular."""


def by_differences(kernel: Kernel) -> Attempt | None:
    """Without building the exact Jacobian. It counts only if it arrives as directly as it would with that."""
    problem = kernel.problem
    if "jacobian_function" in vars(problem) or problem.assembly.network.branched or not 0 < len(kernel.low) <= _LARGEST:
        return None
    attempt = newton(_ByDifferences(kernel), kernel.guess(), jacobians=_MOST_JACOBIANS)
    inverse = attempt.linear.inverse if attempt.linear else None
    return attempt if isinstance(inverse, np.ndarray) and np.abs(inverse).max() < _WORST_INVERSE else None


def with_dense_inverse(kernel: Kernel) -> Square:
    """Without importing SciPy's sparse solver, unless the problem is large."""
    return _Dense(kernel) if len(kernel.low) <= _LARGEST_DENSE else kernel


class _Dense:
    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self.low, self.high, self.residuals = kernel, kernel.low, kernel.high, kernel.residuals

    def linearise(self, x: np.ndarray) -> Linearisation | None:
        return factorised(self._kernel.entries, self._kernel.jacobian(x), self._kernel.scale(x), dense=True)


class _ByDifferences(_Dense):
    def linearise(self, x: np.ndarray) -> Linearisation | None:
        scale, count = self._kernel.scale(x), len(x)
        given = np.tile(np.r_[x, self._kernel.p], (count + 1, 1))
        given[1:, :count] += np.diag(_STEP * scale)
        found = self.residuals.for_each(given)
        slopes = (found[1:] - found[0]).T / (_STEP * scale)
        rows, columns = slopes.nonzero()
        return factorised((rows, columns), slopes[rows, columns], scale)
