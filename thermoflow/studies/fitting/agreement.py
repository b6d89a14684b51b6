"""Measured values beside a model's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from thermoflow.results.shown import Table
from thermoflow.units.amounts import change


@dataclass(frozen=True)
class Agreement:
    """One quantity at each row of the data, in SI. `measured` is NaN where the data have none."""

    unit: str
    measured: np.ndarray
    predicted: np.ndarray
    times: np.ndarray | None = None
    """Of the rows, if they are a log's."""

    @property
    def relative(self) -> bool:
        """Whether errors are fractions. Those of temperatures, of logs and of what reaches zero are amounts."""
        known = self.measured[np.isfinite(self.measured)]
        amounts = self.unit in ("K", "delta K") or self.times is not None
        return not amounts and bool((known > 0).all() or (known < 0).all())

    @property
    def errors(self) -> np.ndarray:
        return self.predicted / self.measured - 1 if self.relative else self.predicted - self.measured

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.nanmean(self.errors**2)))

    def shown(self, error: float, units: str = "si", sign: str = "") -> str:
        if self.relative:
            return f"{100 * error:{sign}.2f} %"
        return change("", float(f"{error:.3g}"), self.unit, units, np.nanmax(np.abs(self.measured)), sign)


def error_table(agreements: Mapping[str, Agreement], lines: Sequence[int], units: str) -> Table:
    rows = []
    for name, each in agreements.items():
        worst = int(np.nanargmax(np.abs(each.errors)))
        where = f"on line {lines[worst]}" if each.times is None else f"at {each.times[worst]:.6g} s"
        largest = f"{each.shown(each.errors[worst], units, '+')} {where}"
        rows.append([name, str(np.isfinite(each.errors).sum()), each.shown(each.rms, units), largest])
    return Table("Errors of the fit", ["quantity", "points", "RMS", "largest"], rows, "lrrl")
