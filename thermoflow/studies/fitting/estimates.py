"""What a fit returns, and how well the data determine it."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermoflow.errors import listed, unknown_name
from thermoflow.files.model_writer import write_model
from thermoflow.results.shown import Shown, Table
from thermoflow.studies.fitting.agreement import Agreement, error_table
from thermoflow.studies.fitting.least_squares import Solution
from thermoflow.system import System, variants_of
from thermoflow.units.amounts import amount

_ALIKE = 0.99


@dataclass(frozen=True, repr=False)
class Fit(Shown):
    """Estimates in SI, as `fit["condenser.UA"]`, with 95 % `intervals`, and the calibrated `system`."""

    estimates: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    correlation: np.ndarray
    units: dict[str, str]
    agreements: dict[str, Agreement]
    lines: list[int]
    system: System
    warnings: list[str]
    _source: str
    run: Any = None
    """Of a fit to a log: the simulation at the estimates."""

    def __getitem__(self, name: str) -> float:
        if name not in self.estimates:
            raise unknown_name("estimate", name, self.estimates)
        return self.estimates[name]

    @property
    def rms(self) -> dict[str, float]:
        """A fraction for each measured variable, or kelvins for a temperature. For a log all are amounts, in SI."""
        return {name: each.rms for name, each in self.agreements.items()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the calibrated model, with a comment that says what was estimated from which data."""
        write_model(variants_of(self.system).blueprint, path, f"Calibrated to {self._source}.\n\n{self.summary()}")

    def _tables(self, units: str) -> list[Table]:
        def shown(name: str, value: float) -> str:
            return amount(name, value, self.units[name], units) if np.isfinite(value) else "unbounded"

        rows = [
            [name, *(shown(name, v) for v in (value, *self.intervals[name]))] for name, value in self.estimates.items()
        ]
        estimates = Table("Estimates", ["variable", "estimate", "95 % from", "95 % to"], rows, "lrrr")
        return [estimates] * bool(rows) + [error_table(self.agreements, self.lines, units)]


def precision(
    found: Solution, names: list[str], variances: np.ndarray | None = None, freedom: float = 0.0
) -> tuple[list[float], np.ndarray, list[str]]:
    """The half-widths of the linearised intervals, from the scatter about the fit; the correlations; and warnings.

    Residuals that are not independent and alike come with their `variances`, and the degrees of `freedom` of those.
    """
    from scipy.special import stdtrit

    lengths = np.linalg.norm(found.jacobian, axis=0)
    idle = lengths * np.maximum(np.abs(found.values), 1e-30) < 1e-9
    idle &= (found.values != 0) | (lengths == 0)
    slopes = found.jacobian / np.where(idle, np.inf, lengths)
    _, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
    inverse = directions.T / np.maximum(strengths, 1e-7) ** 2 @ directions
    inflation = np.sqrt(np.diag(inverse))
    correlation = inverse / np.outer(inflation, inflation)
    if variances is None:
        freedom = len(found.residuals) - len(names)
        deviations = np.sqrt(found.residuals @ found.residuals / freedom) * inflation
    else:
        deviations = np.sqrt((inverse @ slopes.T) ** 2 @ variances)
    widths = np.where(inflation > 1e5, np.inf, stdtrit(freedom, 0.975) * deviations / np.where(idle, 1.0, lengths))

    def among(chosen: np.ndarray) -> str:
        return listed(name for name, wanted in zip(names, chosen, strict=True) if wanted)

    warnings = [f"no measured value depends on {among(idle)}, so the data say nothing of it"] * bool(idle.any())
    # This is the multiple correlation, so it also finds three that trade off where no two do.
    if (tangled := ~idle & (1 - inflation**-2 > _ALIKE**2)).any():
        warnings.append(
            f"the data cannot tell {among(tangled)} apart: a change in one is made up by the rest. "
            "Fix one, or add measurements or conditions that separate them"
        )
    if found.at_bound.any():
        warnings.append(f"{among(found.at_bound)} ended on a bound, where an interval does not hold")
    return widths.tolist(), correlation, warnings
