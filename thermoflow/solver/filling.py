"""Whole lines of solutions at once. Each line is predicted from a few solved rows of it, or from the lines before."""

from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thermoflow.solver.following import lagrange
from thermoflow.solver.kernel import Kernel, Linearisation
from thermoflow.solver.newton import TOLERANCE

_NODES, _MOST_LINES, _MOST_STEPS = 6, 7, 8
_LONGEST_STEP = 1e-2
"""A prediction that is farther off has met a kink or a jump."""
_SLOWEST = 0.03
"""Steps that shrink by less than this, on average, call for new Jacobians."""


class Post(NamedTuple):
    """A solved row, and a Jacobian near it."""

    row: int
    x: np.ndarray
    linear: Linearisation


def interpolated(posts: Sequence[Post]) -> np.ndarray:
    """The unknowns in all rows from the first post to the last, which are evenly spaced."""
    return _weights(tuple(post.row - posts[0].row for post in posts)) @ np.array([post.x for post in posts])


@lru_cache(64)
def _weights(places: tuple[int, ...]) -> np.ndarray:
    weights = np.zeros((places[-1] + 1, len(places)))
    for row, gap in enumerate(np.searchsorted(places, range(len(weights))).tolist()):
        start = max(0, min(gap - _NODES // 2, len(places) - _NODES))
        weights[row, start : start + _NODES] = lagrange(places[start : start + _NODES], row)
    return weights


class Sheet:
    """The latest lines of a grid, which lie side by side at even steps."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._lines: deque[tuple[np.ndarray, np.ndarray]] = deque(maxlen=_MOST_LINES)
        self.posts: list[Post] = []
        """Those whose Jacobians still serve."""

    def predicted(self, fixed: np.ndarray) -> np.ndarray | None:
        """The unknowns on the next line, if these are its fixed values."""
        lines = self._lines
        if lines and lines[-1][0].shape != fixed.shape:
            lines.clear()
        if len(lines) > 1 and (np.abs(fixed - 2 * lines[-1][0] + lines[-2][0]) > 1e-11 * np.abs(fixed)).any():
            lines.clear()
        if len(lines) < 3:
            return None
        return np.tensordot(lagrange(range(len(lines)), len(lines)), [x for _, x in lines], 1)

    def add(self, fixed: np.ndarray, x: np.ndarray) -> None:
        self._lines.append((fixed, x))

    def correct(self, x: np.ndarray, fixed: np.ndarray, open_rows: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Improve those rows of `x` on the nearest post's Jacobian. Gives the ones whose `points` are now solved."""
        kernel, posts, done = self._kernel, self.posts, np.zeros(len(x), dtype=bool)
        borders = [0, *((before.row + after.row) / 2 for before, after in pairwise(posts)), len(x)]
        nearest = np.searchsorted(borders[1:-1], np.arange(len(x)), side="right")
        scale = np.array([post.linear.scale for post in posts])[nearest]
        row_weight = np.array([post.linear.row_weight for post in posts])[nearest]
        sizes, shrinking = np.full(len(x), np.nan), list[np.ndarray]()
        for _ in range(_MOST_STEPS):
            trials = x[open_rows]
            if not len(open_rows := open_rows[((trials > kernel.low) & (trials < kernel.high)).all(axis=1)]):
                break
            found = kernel.outputs.for_each(np.hstack([x[open_rows], fixed[open_rows]]))
            outputs, residuals = found[:, : points.shape[1]], found[:, points.shape[1] :]
            steps = np.empty_like(residuals)
            for post, (start, end) in zip(posts, pairwise(np.searchsorted(open_rows, borders).tolist()), strict=True):
                if start < end:
                    steps[start:end] = post.linear.steps(residuals[start:end])
            size = np.linalg.norm(steps, axis=1)
            solved = (size < TOLERANCE) & (np.linalg.norm(residuals * row_weight[open_rows], axis=1) < TOLERANCE)
            points[open_rows[solved]], done[open_rows[solved]] = outputs[solved], True
            x[open_rows] += steps * scale[open_rows]
            shrinking.append(shrunk := size / sizes[open_rows])
            sizes[open_rows] = size
            open_rows = open_rows[~solved & (size < _LONGEST_STEP) & ~(shrunk > 0.5)]
        if len(shrinking) > 1 and np.concatenate(shrinking[1:]).mean() > _SLOWEST:
            self.posts = []
        return np.flatnonzero(done)

    def refresh(self, x: np.ndarray, fixed: np.ndarray, rows: Sequence[int]) -> None:
        """Take new Jacobians in these rows."""
        self.posts = []
        for row in rows:
            self._kernel.p[:] = fixed[row]
            if linear := self._kernel.linearise(x[row]):
                self.posts.append(Post(row, x[row], linear))
