"""A problem with some unknowns held and as many levers let go. See `assembly/holds.py` for the pairs."""

from collections.abc import Sequence

import numpy as np

from thermoflow.assembly.holds import Hold
from thermoflow.assembly.sketch import Sketch
from thermoflow.native.evaluator import Evaluator
from thermoflow.solver.kernel import Kernel, Linearisation, factorised

_NUDGE = 1e-6
_MOST_EXCESS = 12.0


class Eased:
    """Its unknowns `y` are the problem's, then each lever's excess. With no excess it is the problem itself.

    The holds add the equations `on_states . states(y) + on_excess . excess(y) = target`, which the caller sets.
    """

    def __init__(self, kernel: Kernel, holds: Sequence[Hold], p: np.ndarray) -> None:
        self.kernel, self.holds, self.p = kernel, holds, p.copy()
        self.size, count = len(kernel.low), len(holds)
        self._states = np.array([hold.state for hold in holds], dtype=int)
        self._spans = np.array([hold.span for hold in holds])
        reach = np.array([_MOST_EXCESS if hold.row is None and not hold.is_rate else np.inf for hold in holds])
        self.low, self.high = np.r_[kernel.low, -reach], np.r_[kernel.high, reach]
        self.low[self._states[self._spans == 0]] = 0.0
        self.on_states, self.on_excess, self.target = np.eye(count), np.zeros((count, count)), np.zeros(count)

    def extended(self, x: np.ndarray) -> np.ndarray:
        return np.r_[x, np.zeros(len(self.holds))]

    def states(self, y: np.ndarray) -> np.ndarray:
        held = y[self._states]
        return np.where(self._spans > 0, held / self._spans, np.log(held))

    def state_slopes(self, y: np.ndarray) -> np.ndarray:
        return 1 / np.where(self._spans > 0, self._spans, y[self._states])

    def excess(self, y: np.ndarray) -> np.ndarray:
        return y[self.size :]

    def drift(self, start: np.ndarray, times: np.ndarray | float, bias: np.ndarray | float = 0.0) -> None:
        """Ask for one implicit step of false time from the states `start`, towards an excess of `bias`.

        No time at all holds a state, and an infinite one lets it go.
        """
        share = 1 / (1 + times * np.ones(len(start)))
        self.on_states, self.on_excess = np.diag(share), np.diag(1 - share)
        self.target = share * start + (1 - share) * bias

    def fixed_values(self, y: np.ndarray) -> np.ndarray:
        """The values for which `y` is a solution, apart from any imbalance of rows."""
        p = self.p.copy()
        for hold, excess in zip(self.holds, self.excess(y), strict=True):
            if hold.row is None:
                change = hold.gain * excess
                p[hold.lever] = p[hold.lever] + change if hold.is_rate else p[hold.lever] * np.exp(change)
        return p

    def residuals(self, y: np.ndarray) -> np.ndarray:
        self.kernel.p[:] = self.fixed_values(y)
        own = self.kernel.residuals(y[: self.size])
        for hold, excess in zip(self.holds, self.excess(y), strict=True):
            if hold.row is not None:
                size = 1.0 if hold.span else y[hold.state] if hold.lever is None else self.p[hold.lever]
                own[hold.row] -= hold.gain * excess * size
        held = self.on_states.dot(self.states(y)) + self.on_excess.dot(self.excess(y)) - self.target
        return np.concatenate([own, held])

    def lever_columns(self, y: np.ndarray) -> np.ndarray:
        """The derivatives of the residuals by each excess. They only steer, so differences will do."""
        base, nudges = self.residuals(y), np.eye(len(self.holds), len(y), self.size) * _NUDGE
        return np.array([(self.residuals(y + nudge) - base) / _NUDGE for nudge in nudges]).reshape(-1, len(y)).T

    def linearise(self, y: np.ndarray) -> Linearisation | None:
        rows, columns, values = self._jacobian(y)
        return factorised((rows, columns), values, self.scale(y))

    def scale(self, y: np.ndarray) -> np.ndarray:
        return np.r_[
            self.kernel.scale(y[: self.size]),
            np.maximum(1.0, np.abs(self.excess(y)) * np.isinf(self.high[self.size :])),
        ]

    def _jacobian(self, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        kernel, size, count = self.kernel, self.size, len(self.holds)
        levers = self.lever_columns(y)
        kernel.p[:] = self.fixed_values(y)
        values, (rows, columns) = kernel.jacobian(y[:size]), kernel.entries
        for hold, excess in zip(self.holds, self.excess(y), strict=True):
            if hold.kind == "flow" and hold.row is not None:
                values[(rows == hold.row) & (columns == hold.state)] -= hold.gain * excess
        at, lever = levers.nonzero()
        own, other = np.indices((count, count)).reshape(2, -1)
        return (
            np.concatenate([rows, at, size + own]),
            np.concatenate([columns, size + lever, self._states[other]]),
            np.concatenate([values, levers[at, lever], (self.on_states * self.state_slopes(y)).ravel()]),
        )


class Sketched(Eased):
    """The same unknowns, with some equations replaced by rough ones."""

    def __init__(self, eased: Eased, sketch: Sketch) -> None:
        super().__init__(eased.kernel, eased.holds, eased.p)
        self._rows = np.array(sketch.rows, dtype=int)
        self._rough, self._slopes = (Evaluator(each, self.kernel.given) for each in (sketch.function, sketch.jacobian))
        self._entries = [np.array(part, dtype=int) for part in sketch.jacobian.sparsity_out(0).get_triplet()]

    def residuals(self, y: np.ndarray) -> np.ndarray:
        residuals = super().residuals(y)
        residuals[self._rows] = self._rough(y[: self.size])
        return residuals

    def _jacobian(self, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        rows, columns, values = super()._jacobian(y)
        kept = ~np.isin(rows, self._rows) | (columns >= self.size)
        return (
            np.concatenate([rows[kept], self._rows[self._entries[0]]]),
            np.concatenate([columns[kept], self._entries[1]]),
            np.concatenate([values[kept], self._slopes(y[: self.size])]),
        )
