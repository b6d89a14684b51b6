"""Following a solution as its fixed values change: each is predicted from those before it, and then corrected."""

from collections.abc import Sequence

import numpy as np

from thermoflow.solver.kernel import Kernel, Linearisation, Square
from thermoflow.solver.newton import newton

_MEMORY, _MOST_NODES = 16, 6
_WILDEST = 200.0
"""The most by which a prediction may magnify the errors of the solutions that it is made from."""
_BOLDEST = 0.5
"""The longest leap that is taken on trust, squared and in the solver's scale."""


class Follower:
    """It remembers the solutions along the straight line on which the fixed values last moved."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self._judged = kernel, _Judged(kernel)
        self.linear: Linearisation | None = None
        self.restart(kernel.p.copy(), kernel.problem.start)

    def restart(self, p: np.ndarray, x: np.ndarray) -> None:
        """From a solution that was found otherwise."""
        self._p, self._x, self._place = p, x, 0.0
        self._direction, self._pivot = np.zeros(len(p)), 0
        self._known = {0.0: x}
        """The solutions, by their places on the line."""

    @property
    def polished(self) -> np.ndarray:
        """The latest solution, with the step that was too short to take."""
        return self._known[self._place]

    def follow(self, p: np.ndarray, jacobians: int, equations: Square | None = None) -> np.ndarray | None:
        """The unknowns, or None if Newton's method does not find them."""
        self._kernel.p[:] = p
        place = self._place_of(p)
        attempt = newton(equations or self._kernel, self._predicted(place), self.linear, jacobians=jacobians)
        self.linear = attempt.linear
        if not attempt.converged:
            return None
        self._p, self._x, self._place = p.copy(), attempt.x, place
        self._known.pop(place, None)
        self._known[place] = attempt.x + attempt.step * attempt.linear.scale if attempt.linear else attempt.x
        if len(self._known) > _MEMORY:
            del self._known[next(iter(self._known))]
        return attempt.x

    def judged(self, p: np.ndarray) -> np.ndarray | None:
        """The first output of the problem's `verdict_function` at the solution."""
        return None if (x := self.follow(p, 12, self._judged)) is None else self._judged.verdict(x)

    def _place_of(self, p: np.ndarray) -> float:
        """Where the values lie on the line. If they leave it, a new one starts."""
        change = p - self._p
        if not np.count_nonzero(change):
            return self._place
        if unit := self._direction[self._pivot]:
            way = change[self._pivot] / unit
            if way and not np.count_nonzero(np.abs(change - way * self._direction) > 1e-11 * np.abs(p)):
                return round(self._place + float(way), 11)
        self._known, self._place = {0.0: self.polished}, 0.0
        self._direction, self._pivot = change, int(np.argmax(np.abs(change) / (np.abs(p) + 1e-300)))
        return 1.0

    def _predicted(self, place: float) -> np.ndarray:
        if place == self._place or len(self._known) < 2 or self.linear is None:
            return self._x
        nodes = sorted(self._known, key=lambda node: abs(node - place))[:_MOST_NODES]
        while sum(map(abs, weights := lagrange(nodes, place))) > _WILDEST:
            nodes.pop()
        ahead, nearest = np.dot(weights, [self._known[node] for node in nodes]), self._known[nodes[0]]
        leap, kernel = (ahead - nearest) / self.linear.scale, self._kernel
        inside = np.count_nonzero((ahead > kernel.low) & (ahead < kernel.high)) == len(ahead)
        return ahead if inside and leap.dot(leap) < _BOLDEST else nearest


def lagrange(nodes: Sequence[float], place: float) -> list[float]:
    """The weights that give a polynomial at `place` from its values at the nodes."""
    weights = []
    for own in nodes:
        weight = 1.0
        for other in nodes:
            if other != own:
                weight *= (place - other) / (own - other)
        weights.append(weight)
    return weights


class _Judged:
    """The residuals, from the function that gives the verdict with them. The last call then serves for both."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self.low, self.high, self.linearise = kernel, kernel.low, kernel.high, kernel.linearise
        self._latest: tuple[np.ndarray, np.ndarray] | None = None

    def residuals(self, x: np.ndarray) -> np.ndarray:
        evaluator = self._kernel.verdict
        self._latest = x, evaluator(x)
        return evaluator.outputs[1].copy()

    def verdict(self, x: np.ndarray) -> np.ndarray:
        latest, self._latest = self._latest, None
        return latest[1] if latest and latest[0] is x else self._kernel.verdict(x)
