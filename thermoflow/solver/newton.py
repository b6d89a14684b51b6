"""Damped Newton within bounds, with cheap secant steps wherever they contract well."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermoflow.solver.kernel import Linearisation, Square

TOLERANCE = 1e-9
"""On the root sum of squares of the scaled step, and of the scaled residuals."""

_LEAST_DAMPING = 1 / 256
_LONGEST_STEP = 3.0


@dataclass
class Attempt:
    """Where an iteration ended. `linear` is a recent Jacobian, for the next solve nearby."""

    x: np.ndarray
    converged: bool
    linear: Linearisation | None = None
    step: np.ndarray | float = 0.0
    """The one that was too short to take, in units of `linear.scale`."""


def newton(
    kernel: Square,
    x: np.ndarray,
    linear: Linearisation | None = None,
    *,
    jacobians: int = 40,
    offset: np.ndarray | float | None = None,
    tolerance: float = TOLERANCE,
) -> Attempt:
    """Solve residuals(x) = offset, with at most `jacobians` fresh Jacobians. A given `linear` is tried first."""
    if not len(x):
        return Attempt(x, True)
    own = kernel.residuals
    misses = own if offset is None else lambda x: own(x) - offset
    residuals = misses(x)
    damping, stalls = 1.0, 0
    for fresh in range(jacobians + 1):
        if linear is not None and damping == 1.0:
            x, residuals, last_step = _secant_steps(kernel, misses, x, residuals, linear, tolerance)
            if last_step is not None:
                return Attempt(x, True, linear, last_step)
        if fresh == jacobians or (linear := kernel.linearise(x)) is None:
            break
        step = linear.step(residuals)
        size = _norm(step)
        if not size < 1e15:
            break
        if size < tolerance:
            damping = 1.0
            continue
        damping = min(1.0, 4 * damping, _LONGEST_STEP / np.abs(step).max())
        least = _LEAST_DAMPING * min(1.0, _LONGEST_STEP / np.abs(step).max())
        while True:
            trial = _inside(kernel, x, damping * step * linear.scale)
            trial_residuals = misses(trial)
            # Deuflhard's test: the next Newton step must be shorter. It does not depend on how rows are scaled.
            following = _norm(linear.step(trial_residuals))
            if following <= (1 - damping / 4) * size:
                break
            if damping <= least:
                # Creeping would stall at a kink. A blind step often clears it.
                stalls += 1
                damping = min(0.3, 0.3 / np.abs(step).max())
                trial = _inside(kernel, x, damping * step * linear.scale)
                trial_residuals = misses(trial)
                break
            damping /= 2 if following < 10 * size else 4
        if stalls > 3 or not np.isfinite(trial_residuals).all():
            break
        x, residuals = trial, trial_residuals
    return Attempt(x, False)


def _secant_steps(
    kernel: Square,
    misses: Callable[[np.ndarray], np.ndarray],
    x: np.ndarray,
    residuals: np.ndarray,
    linear: Linearisation,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Full steps on an old Jacobian, while each at least halves the next. The last step is None unless converged."""
    low, high = kernel.low, kernel.high
    step = linear.step(residuals)
    size = _norm(step)
    for _ in range(30):
        if size < tolerance and _norm(residuals * linear.row_weight) < tolerance:
            return x, residuals, step
        trial = x + step * linear.scale
        if not size < 1.0 or np.count_nonzero((trial > low) & (trial < high)) < len(x):
            break
        trial_residuals = misses(trial)
        following = linear.step(trial_residuals)
        if not _norm(following) < 0.5 * size:
            break
        x, residuals, step = trial, trial_residuals, linear.learn(step, following)
        size = _norm(step)
    return x, residuals, None


def _inside(kernel: Square, x: np.ndarray, change: np.ndarray) -> np.ndarray:
    """x + change, except that a change past half way to a bound is bent so as never to reach it."""
    room = np.where(change < 0, x - kernel.low, kernel.high - x)
    share = np.abs(change) / room
    return x + np.where(share > 0.5, np.sign(change) * room * (1 - 0.25 / share), change)


def _norm(vector: np.ndarray) -> float:
    return float(vector.dot(vector)) ** 0.5
