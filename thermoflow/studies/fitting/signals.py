"""One logged quantity in time, and how a run's trace is held against it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thermoflow.errors import InputError
from thermoflow.tables.logs import Log

_BRIEF = 15.0
"""In seconds."""


@dataclass(frozen=True)
class Signal:
    """In SI, and without gaps."""

    times: np.ndarray
    values: np.ndarray
    unit: str

    @property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.times))) if len(self.times) > 1 else 0.0

    def at(self, times: np.ndarray) -> np.ndarray:
        return np.interp(times, self.times, self.values)

    def text_at(self, time: float) -> str:
        return f"{float(np.interp(time, self.times, self.values))!r} {self.unit}".strip()

    def between(self, start: float, end: float) -> "Signal":
        kept = (self.times >= start) & (self.times <= end)
        return Signal(self.times[kept], self.values[kept], self.unit)

    def corners(self, start: float, end: float) -> np.ndarray:
        """The times that a line through its values needs, from `start` to `end`."""
        times = np.unique(np.r_[start, self.between(start, end).times, end])
        moves = np.diff(self.at(times)) != 0
        return times[np.r_[True, moves[1:] | moves[:-1], True]]

    def above(self, level: float) -> "Signal":
        """1 where it is above the level, and else 0. Noise about the level makes no brief rest, and no brief run."""
        on = self.values > level
        for brief in (False, True):
            changes = np.flatnonzero(np.diff(on)) + 1
            for first, after in pairwise(changes):
                if on[first] == brief and self.times[after] - self.times[first] < _BRIEF:
                    on[first:after] = not brief
        return Signal(self.times, 1.0 * on, "")

    def switches(self, start: float, end: float) -> tuple[np.ndarray, np.ndarray]:
        """When each value begins, from `start` on. A change lies halfway between the rows on its two sides."""
        changes = np.flatnonzero(np.diff(self.values))
        times = np.r_[-np.inf, (self.times[changes] + self.times[changes + 1]) / 2]
        kept = (times < end) & (np.r_[times[1:], np.inf] > start)
        return np.maximum(times[kept], start), self.values[np.r_[0, changes + 1]][kept]

    def sampled(self, times: np.ndarray, trace: np.ndarray) -> np.ndarray:
        """A trace at this signal's times.

        Anything but a temperature may jump, so it is averaged over the time that each row stands for. It then
        changes gradually as a jump moves past a row.
        """
        if self.unit == "K":
            return np.interp(self.times, times, trace)
        halves = np.minimum(np.diff(self.times) / 2, self.spacing)
        edges = self.times + np.array([np.r_[0.0, -halves], np.r_[halves, 0.0]])
        known = np.isfinite(trace[1:] + trace[:-1])
        ends = np.nan_to_num(trace[:-1]) * known, np.nan_to_num(trace[1:]) * known
        area, span = (np.diff(_integral(times, a, b, edges), axis=0)[0] for a, b in (ends, (1.0 * known, 1.0 * known)))
        return area / np.where(span > 1e-6 * self.spacing, span, np.nan)


def _integral(times: np.ndarray, left: np.ndarray, right: np.ndarray, upto: np.ndarray) -> np.ndarray:
    """Of straight pieces between the `times`, which run from `left` to `right`."""
    widths = np.diff(times)
    totals = np.r_[0.0, np.cumsum(widths * (left + right) / 2)]
    at = np.clip(np.searchsorted(times, upto, "right") - 1, 0, len(widths) - 1)
    into = np.clip(upto - times[at], 0.0, widths[at])
    return totals[at] + into * (left[at] + (right - left)[at] * into / np.maximum(2 * widths[at], 1e-300))


def signals_of(logs: Sequence[Log]) -> dict[str, Signal]:
    """On the logs' one clock. A column may go on from one log to the next."""
    found: dict[str, Signal] = {}
    for log in sorted(logs, key=lambda log: log.origin):
        for name, column in log.columns.items():
            times, values = log.origin + log.times[np.isfinite(column)], column[np.isfinite(column)]
            if not len(times):
                continue
            if earlier := found.get(name):
                if times[0] <= earlier.times[-1]:
                    raise InputError(f"{log.name} gives {name} at times that another log covers. Keep one column.")
                times, values = np.r_[earlier.times, times], np.r_[earlier.values, values]
            found[name] = Signal(times, values, log.units[name])
    if not found:
        raise InputError("The log's columns are empty. Give measured values beside the times.")
    return found
