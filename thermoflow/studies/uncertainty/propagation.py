"""How the tolerances of inputs spread the outputs: to first order, and by Monte Carlo."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from thermoflow.errors import InputError, NoSolutionError, listed, located, unknown_name
from thermoflow.ground.progress import progress
from thermoflow.results.result import Result
from thermoflow.results.shown import Shown, Table
from thermoflow.solver.derivatives import Response
from thermoflow.solver.session import LOCK
from thermoflow.studies.reading.arguments import texts, whole_number
from thermoflow.studies.reading.outputs import outputs_or_usual, require_numbers
from thermoflow.studies.uncertainty.tolerances import Tolerance, latin_hypercube, read_tolerance
from thermoflow.system import Names, System, Values, variants_of
from thermoflow.system.series import Series
from thermoflow.units.amounts import amount, change

if TYPE_CHECKING:
    import pandas as pd

MOST_SAMPLES = 1_000_000
_LEAST_SAMPLES = 10
_BLOCK = 20
_DEGREE = 4


@dataclass(frozen=True)
class Spread:
    """One output's uncertainty, in SI. `low` and `high` hold 95 % between them; `shares` are of the variance."""

    mean: float
    deviation: float
    low: float
    high: float
    shares: dict[str, float]


@dataclass(frozen=True, repr=False)
class Uncertainty(Shown):
    """`first_order` and `monte_carlo` hold a spread for each output; `study["COP"]` is the better that there is.

    `samples` has a column for each input and output, NaN in the outputs of a failed sample. `failures` gives the
    reason for each of those by its row.
    """

    inputs: dict[str, Tolerance]
    units: dict[str, str]
    first_order: dict[str, Spread]
    monte_carlo: dict[str, Spread]
    samples: dict[str, np.ndarray]
    failures: dict[int, str]
    result: Result
    warnings: list[str]

    def __getitem__(self, output: str) -> Spread:
        if output not in self.first_order:
            raise unknown_name("output", output, self.first_order)
        return (self.monte_carlo or self.first_order)[output]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each sample, with the columns `converged` and `reason` as in a sweep."""
        import pandas as pd

        frame = pd.DataFrame(self.samples)
        frame["converged"] = [row not in self.failures for row in range(len(frame))]
        frame["reason"] = [self.failures.get(row, "") for row in range(len(frame))]
        frame.attrs = {"varied": list(self.inputs), "units": self.units}
        return frame

    def _tables(self, units: str) -> list[Table]:
        def cells(name: str, spread: Spread | Tolerance, *others: float) -> list[str]:
            mean, *rest = (amount(name, value, self.units[name], units) for value in (spread.mean, *others))
            return [mean, change(name, spread.deviation, self.units[name], units, spread.mean), *rest]

        rows = [[name, each.shape, *cells(name, each)] for name, each in self.inputs.items()]
        tables = [Table("Inputs", ["input", "distribution", "mean", "standard deviation"], rows, "llrr")]
        solved = len(next(iter(self.samples.values()))) - len(self.failures)
        for output in self.first_order:
            methods = {"first order": self.first_order[output]}
            if self.monte_carlo:
                methods[f"{solved:,} samples"] = self.monte_carlo[output]
            spreads = list(methods.values())
            columns = [["mean", "standard deviation", "95 % from", "95 % to"]]
            columns += [cells(output, spread, spread.low, spread.high) for spread in spreads]
            rows = [list(row) for row in zip(*columns, strict=True)]
            for name in sorted(self.inputs, key=lambda name: -spreads[-1].shares[name]):
                rows.append([f"share of {name}", *(f"{100 * spread.shares[name]:.1f} %" for spread in spreads)])
            if spreads[-1].deviation and (rest := 1 - sum(spreads[-1].shares.values())) > 0.005:
                rows.append(["share of inputs acting together", "", f"{100 * rest:.1f} %"])
            tables.append(Table(output, ["", *methods], rows, "l" + "r" * len(methods)))
        return tables


def uncertainty(
    system: System,
    inputs: Mapping[str, Any],
    outputs: str | Iterable[str] | None = None,
    *,
    samples: int = 1000,
    seed: int = 0,
    values: Values | None = None,
    free: Names = (),
) -> Uncertainty:
    """Carry the tolerances of independent `inputs` to `outputs`. With no `samples`, only to first order.

    A tolerance is a standard deviation ('2 g', '1 %'), a half-width ('uniform 2 g') or a range ('240 g', '250 g').
    """
    if not isinstance(inputs, Mapping) or not inputs:
        raise InputError("Name at least one input with its tolerance, as in {'charge': '2 g'}.")
    count = whole_number(samples, "The number of samples", 0, MOST_SAMPLES)
    if 0 < count < _LEAST_SAMPLES:
        raise InputError(f"{count} samples are too few. Take at least {_LEAST_SAMPLES}, or 0 for first order alone.")
    seed, names = whole_number(seed, "The seed", 0, 2**63), list(inputs)
    with LOCK:
        prepared = variants_of(system).prepare(values, free := texts(free, "the variables to free"))
        places, layout = variants_of(system).input_positions(prepared, names), prepared.layout
        if twins := [name for name, place in zip(names, places, strict=True) if places.count(place) > 1]:
            raise InputError(f"{listed(twins)} are one and the same variable. Give only one of them.")
        units, tolerances = {name: layout.units[layout.names[name]] for name in names}, {}
        for name, place in zip(names, places, strict=True):
            with located(f"The tolerance of {name}"):
                tolerances[name] = read_tolerance(inputs[name], float(prepared.p[place]), units[name])
            prepared.p[place] = tolerances[name].mean
        watched = outputs_or_usual(prepared, outputs, free)
        result = prepared.solve(prepared.p)
        response = Response(prepared.case, [term.symbol for term in watched], places)
        local = response.at(result._numbers[prepared.case.problem.unknown], prepared.p)
        require_numbers(watched, local.values)
        if not np.isfinite(local.slopes).all():
            raise NoSolutionError("A derivative does not exist at these values. Move the inputs off zero or a bound.")
        drawn = latin_hypercube(list(tolerances.values()), count, seed) if count else np.empty((0, len(names)))
        found, failures, remarks = _sampled(Series(prepared, names), response, drawn, len(watched))

    labels, good = [term.text for term in watched], np.isfinite(found).all(axis=1)
    if count and good.sum() < max(2, count // 100):
        raise NoSolutionError(
            f"{len(failures):,} of {count:,} samples have no solution. Narrow the tolerances. "
            f"The first: {next(iter(failures.values()))}"
        )
    linear = {text: _linear(local.values[at], local.slopes[at], tolerances) for at, text in enumerate(labels)}
    sampled = {text: _statistics(found[good, at], drawn[good], names) for at, text in enumerate(labels) if count}
    warnings = result.warnings + remarks
    if failures:
        warnings.append(
            f"{len(failures):,} of {count:,} samples have no solution and are left out, so the true spread is "
            f"probably wider. The first: {next(iter(failures.values())).rstrip('.')}"
        )
    columns = dict(zip(labels, found.T, strict=True)) | dict(zip(names, drawn.T, strict=True))
    columns = {name: columns[name] for name in names + labels}
    units |= {term.text: term.unit or "" for term in watched}
    return Uncertainty(tolerances, units, linear, sampled, columns, failures, result, warnings)


def _sampled(
    series: Series, response: Response, drawn: np.ndarray, width: int
) -> tuple[np.ndarray, dict[int, str], list[str]]:
    """The outputs of each sample, the failures, and the warnings that samples drew."""
    problem = series.prepared.case.problem
    found, failures = np.full((len(drawn), width), np.nan), {}
    kinds, examples = Counter[str](), dict[str, str]()
    with progress("Sampling", len(drawn)) as advance, np.errstate(all="ignore"):
        for start in range(0, len(drawn), _BLOCK):
            points, reasons, warnings = series.solve(drawn[start : start + _BLOCK], len(drawn) - start)
            advance(len(points))
            for row, point in enumerate(points, start):
                if row - start in reasons:
                    failures[row] = reasons[row - start]
                    continue
                outputs = response.values(point[problem.unknown], point[problem.fixed])[:, 0]
                if not np.isfinite(outputs).all():
                    failures[row] = "An output is not a number."
                    continue
                found[row] = outputs
                for text in warnings.get(row - start, ()):
                    examples.setdefault(kind := re.sub(r"[-+.\d]+", "", text), text)
                    kinds[kind] += 1
    return found, failures, [f"in {count:,} samples, {examples[kind]}" for kind, count in kinds.most_common()]


def _linear(value: float, slopes: np.ndarray, tolerances: dict[str, Tolerance]) -> Spread:
    parts = {
        name: float(slope * each.deviation) ** 2 for slope, (name, each) in zip(slopes, tolerances.items(), strict=True)
    }
    variance, mean = sum(parts.values()), float(value)
    shares, reach = {name: part / (variance or 1.0) for name, part in parts.items()}, 1.96 * variance**0.5
    return Spread(mean, variance**0.5, mean - reach, mean + reach, shares)


def _statistics(output: np.ndarray, drawn: np.ndarray, names: list[str]) -> Spread:
    """Shares are first-order Sobol indices, estimated by fitting a sum of one polynomial in each input."""
    mean, deviation = float(output.mean()), float(output.std(ddof=1))
    low, high = np.quantile(output, [0.025, 0.975]).tolist()
    if deviation <= 1e-9 * abs(mean):
        return Spread(mean, 0.0, mean, mean, dict.fromkeys(names, 0.0))
    degree = int(np.clip(len(output) // (20 * len(names)), 1, _DEGREE))
    # The shares have long settled by this many samples, and the fit's memory grows with them.
    output, drawn = output[:50_000], drawn[:50_000]
    varies = np.ptp(drawn, axis=0) > 0
    standard = (drawn - drawn.mean(axis=0)) / np.where(varies, drawn.std(axis=0), np.inf)
    powers = standard[:, :, None] ** np.arange(1, degree + 1)
    powers -= powers.mean(axis=0)
    fitted = np.linalg.lstsq(powers.reshape(len(output), -1), output - output.mean(), rcond=None)[0]
    effects = (powers * fitted.reshape(-1, degree)).sum(axis=2)
    parts = effects.var(axis=0)
    shares = parts / (parts.sum() + (output - effects.sum(axis=1)).var())
    return Spread(mean, deviation, low, high, dict(zip(names, shares.tolist(), strict=True)))
