"""A first solve that does without the exact Jacobian, which takes longer to build than a whole easy solve."""

import numpy as np

from thermoflow.solver.kernel import Kernel, Linearisation, factorised
from thermoflow.solver.newton import Attempt, newton

_LARGEST, _MOST_JACOBIANS = 100, 7
_STEP = 1e-7
_WORST_INVERSE = 1e4
"""Beyond this, the error of a difference could hide that the equations are singular."""


def first_try(kernel: Kernel) -> Attempt | None:
    """Newton's method on differences. It counts only if it arrives as directly as it would on exact derivatives."""
    problem = kernel.problem
    if "jacobian_function" in vars(problem) or problem.assembly.network.branched or not 0 < len(kernel.low) <= _LARGEST:
        return None
    attempt = newton(_ByDifferences(kernel), kernel.guess(), jacobians=_MOST_JACOBIANS)
    inverse = attempt.linear.inverse if attempt.linear else None
    return attempt if isinstance(inverse, np.ndarray) and np.abs(inverse).max() < _WORST_INVERSE else None


class _ByDifferences:
    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self.low, self.high, self.residuals = kernel, kernel.low, kernel.high, kernel.residuals

    def linearise(self, x: np.ndarray) -> Linearisation | None:
        scale, count = self._kernel.scale(x), len(x)
        given = np.tile(np.r_[x, self._kernel.p], (count + 1, 1))
        given[1:, :count] += np.diag(_STEP * scale)
        found = self.residuals.for_each(given)
        self.residuals.calls -= len(given)  # they say nothing of how long the work will go on
        slopes = (found[1:] - found[0]).T / (_STEP * scale)
        rows, columns = slopes.nonzero()
        return factorised((rows, columns), slopes[rows, columns], scale)
