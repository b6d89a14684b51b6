"""A run's errors against a log, as residuals for least squares."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.studies.fitting.signals import Signal
from thermoflow.studies.reading.arguments import read_width

_BLOCKS = 400
"""A column is compared in at most so many means, so that a fast logger does not outweigh a slow one."""
_BLOCKS_OF_JUMPS = 30
"""Fewer, where a run may start and stop at other times than the log."""
_FAR = 3.0
"""In sigmas."""


class Comparison:
    """The residuals are errors in sigmas, averaged over blocks of rows. `owners` says of which column each is."""

    def __init__(self, measured: Mapping[str, Signal], sigma: Mapping[str, Any], switched: bool) -> None:
        for name in sigma.keys() - measured.keys():
            raise unknown_name("measured variable", name, measured)
        self._columns = {}
        for name, each in measured.items():
            size = np.percentile(np.abs(each.values), 95) or np.abs(each.values).max() or 1.0
            with located(f"The sigma of {name}"):
                usual = "0.5 K" if each.unit in ("K", "delta K") else "5 %"
                if not (width := read_width(sigma.get(name, usual), size, each.unit)) > 0:
                    raise InputError("It must be above zero.")
            rows = len(each.times)
            count = min(rows, _BLOCKS_OF_JUMPS if switched and each.unit != "K" else _BLOCKS)
            self._columns[name] = each.values, width, np.arange(rows) * count // rows
        counts = np.array([blocks[-1] + 1 for *_, blocks in self._columns.values()])
        self.owners = np.repeat(np.arange(len(counts)), counts)

    def residuals(self, predicted: Mapping[str, np.ndarray]) -> np.ndarray:
        found = []
        for name, (measured, width, blocks) in self._columns.items():
            errors = (predicted[name] - measured) / width
            found.append(np.bincount(blocks, np.nan_to_num(errors)) / np.bincount(blocks))
        return np.concatenate(found)

    def warnings(self, residuals: np.ndarray) -> list[str]:
        sizes = [np.sqrt(np.mean(residuals[self.owners == owner] ** 2)) for owner in range(len(self._columns))]
        far = listed(name for name, size in zip(self._columns, sizes, strict=True) if size > _FAR)
        advice = "Look at the plot: the search may have found a false minimum, or the model may lack something"
        return [f"the run misses {far} by more than {_FAR:g} sigmas. {advice}"] * bool(far)

    def scatter(self, residuals: np.ndarray, estimates: int) -> tuple[np.ndarray, float]:
        """The variance to reckon with for each residual, and the degrees of freedom.

        Residuals that stay alike over n blocks tell only as much as one in n of them would.
        """
        variances, independent = np.zeros(len(residuals)), 0.0
        for owner in range(len(self._columns)):
            # A block in which the run has no value is exactly zero.
            if len(own := residuals[(self.owners == owner) & (residuals != 0)]):
                memory = _memory(own)
                variances[self.owners == owner] = memory * np.mean(own**2)
                independent += len(own) / memory
        freedom = max(independent - estimates, 1.0)
        return variances * max(independent, 1.0) / freedom, freedom


def _memory(residuals: np.ndarray) -> float:
    """The integrated autocorrelation, up to its first zero; or that of a first-order process, if it is longer."""
    alike = np.correlate(residuals, residuals, "full")[len(residuals) :] / (residuals @ residuals)
    alike = alike[: np.argmax(np.r_[alike, 0.0] <= 0)]
    first_order = (1 + alike[0]) / (1 - alike[0]) if len(alike) else 1.0
    return float(min(max(1 + 2 * alike.sum(), first_order), len(residuals)))
