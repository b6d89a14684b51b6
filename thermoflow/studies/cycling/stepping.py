"""Moving a plant through time, up to the moment at which a watched variable crosses its level."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from thermoflow.errors import NoSolutionError
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.dae import Dae
from thermoflow.studies.cycling.plant import Order, Plant


@dataclass(frozen=True)
class Watch:
    """A level of one variable. `sign` is 1 if it is reached from below, and -1 from above."""

    slot: int
    level: float
    sign: float

    def excess(self, point: np.ndarray) -> float:
        return self.sign * (point[self.slot] - self.level)


@dataclass(frozen=True)
class Sample:
    """`point` has the plant's variables by slot. `energies` are the integrals since the last stop."""

    time: float
    point: np.ndarray
    power: float
    energies: np.ndarray
    warnings: dict[str, str] = field(default_factory=dict)
    """Those that were not met before, each under a key."""


class Stepper:
    """A subclass says how to take up an order, to integrate, and to read a row."""

    switching_error: float
    """Seconds within which a crossing is located."""
    shortest_span: float
    interpolates: bool
    """Whether the state at a crossing may be read off the cubic. If not, it is integrated to."""
    dae: Dae

    def __init__(self, plant: Plant, y: np.ndarray, attachments: Attachments, step: float) -> None:
        self.plant, self.y, self.time = plant, np.r_[y, attachments.start], 0.0
        self.attachments, self.step, self.running = attachments, step, False
        self.x = plant.problem.start
        self._reach: dict[bool, float] = {}

    def settle(self, order: Order) -> Sample:
        """Take up new inputs, and solve the algebraic equations for them."""
        raise NotImplementedError

    def advance(self, until: float, watches: Sequence[Watch]) -> tuple[list[Sample], Watch | None]:
        """Go some way towards `until`, and stop early at the first watch that is met."""
        until = min(until, self.attachments.horizon(self.time))
        span, start = min(until - self.time, self._longest_span()), self._row()
        while (rows := self._integrate(start, self.time, span)) is None:
            if span <= self.shortest_span:
                rows = self._rescue(start, span)
                break
            span /= 4
        times = np.linspace(self.time, until if span == until - self.time else self.time + span, len(rows))
        stride = max(1, int(self._spacing() / span * (len(rows) - 1) + 1e-9))
        samples: list[Sample] = []
        before, met = 0, None
        for at in [*range(stride, len(rows) - 1, stride), len(rows) - 1]:
            time, row = times[at], rows[at]
            point = self._point(time, row)
            if any(watch.excess(point) >= 0 for watch in watches):
                time, row, met = self._locate(times, rows, range(before + 1, at + 1), watches)
            try:
                samples.append(self._sample(float(time), row))
            except NoSolutionError:
                if not samples:
                    raise
                # What went before is kept. The next call meets the fault again.
                row, met = rows[before], None
                break
            before = at
            if met:
                self._reach[self.running] = max(1.1 * (time - self.time), self.step)
                break
        self.time = samples[-1].time
        self.y, self.x = (part.copy() for part in self._parts(row))
        return samples, met

    def _longest_span(self) -> float:
        # Going far past a switch would be wasted, and the last one tells how far to go.
        return min(self.dae.samples * self._spacing(), self._reach.pop(self.running, np.inf))

    def _spacing(self) -> float:
        return self.step

    def _integrate(self, row: np.ndarray, time: float, span: float) -> np.ndarray | None:
        raise NotImplementedError

    def _rescue(self, start: np.ndarray, span: float) -> np.ndarray:
        """Rows for a short span that IDAS failed on."""
        raise NotImplementedError

    def _point(self, time: float, row: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _sample(self, time: float, row: np.ndarray) -> Sample:
        """It is judged, too."""
        raise NotImplementedError

    def _row(self) -> np.ndarray:
        return np.r_[self.y, self.x, np.zeros(len(self.dae.energies))]

    def _parts(self, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return row[: len(self.y)], row[len(self.y) : -len(self.dae.energies)]

    def _locate(
        self, times: np.ndarray, rows: np.ndarray, within: range, watches: Sequence[Watch]
    ) -> tuple[float, np.ndarray, Watch]:
        """The first crossing, which lies just before one of the rows `within`, by inverse cubic interpolation.

        Where a parabola gives another time, the interval is integrated again on a finer grid.
        """

        @cache
        def excess(at: int) -> np.ndarray:
            point = self._point(times[at], rows[at])
            return np.nan_to_num([watch.excess(point) for watch in watches], nan=-1.0)

        after = within[min(len(within) - 1, bisect_left(within, True, key=lambda at: excess(at).max() >= 0))]
        low, high, width = excess(after - 1), excess(after), times[after] - times[after - 1]
        shares = np.where(high >= 0, low / np.minimum(low - high, -1e-300), np.inf)
        which = int(shares.argmin() if high.max() >= 0 else np.argmax(high))
        others = [at for at in (after - 2, after + 1, after - 3, after + 2) if 0 <= at < len(rows)]
        near = [after - 1, after, *others][:4]
        levels = np.array([excess(at)[which] for at in near])
        if len(near) == 4 and (np.diff(levels[np.argsort(near)]) > 0).all():
            cubic, parabola = _weights(levels), _weights(levels[:3])
            time = min(max(cubic @ times[near], times[after - 1]), times[after])
            if abs(time - parabola @ times[near[:3]]) < self.switching_error:
                if self.interpolates:
                    return time, cubic @ rows[near], watches[which]
                if (exact := self._from(times[after - 1], rows[after - 1], time)) is not None:
                    return time, exact[-1], watches[which]
        finer = self._from(times[after - 1], rows[after - 1], times[after]) if width > self.switching_error else None
        if finer is not None:
            grid = np.linspace(times[after - 1], times[after], len(finer))
            return self._locate(grid, finer, range(1, len(finer)), watches)
        share = float(np.clip(shares[which], 0.0, 1.0))
        return times[after - 1] + share * width, (1 - share) * rows[after - 1] + share * rows[after], watches[which]

    def _from(self, time: float, row: np.ndarray, until: float) -> np.ndarray | None:
        """Rows whose energies go on from those of `row`."""
        if (rows := self._integrate(row, time, max(until - time, 1e-6))) is not None:
            rows[:, -len(self.dae.energies) :] += row[-len(self.dae.energies) :]
        return rows

    def _failure(self, reason: str, time: float | None = None) -> NoSolutionError:
        minutes = (self.time if time is None else time) / 60
        return NoSolutionError(f"The simulation stops after {minutes:.1f} min: {reason}")


def _weights(nodes: np.ndarray) -> np.ndarray:
    """Lagrange's weights for the value at zero."""
    others = [np.delete(nodes, at) for at in range(len(nodes))]
    return np.array([np.prod(rest / (rest - node)) for node, rest in zip(nodes, others, strict=True)])
