"""`fit`: any variables of a model, estimated from a table of operating points."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.ground.progress import progress
from thermoflow.model.component import by_name
from thermoflow.solver.session import LOCK
from thermoflow.studies.fitting.agreement import Agreement
from thermoflow.studies.fitting.estimates import Fit, precision
from thermoflow.studies.fitting.least_squares import Points, least_squares
from thermoflow.studies.fitting.log_calibration import LogOptions, fit_log
from thermoflow.studies.reading.arguments import read_width, texts
from thermoflow.system import Names, System, Values, variants_of
from thermoflow.tables.cases import Cases, read_cases
from thermoflow.tables.table import Hints, source_name
from thermoflow.tables.titles import read_titles

MOST_ROWS = 5000
_WEIGHT = "weight"


def fit(
    system: System,
    data: Any,
    estimate: str | Iterable[str],
    *,
    sigma: Mapping[str, Any] | None = None,
    inputs: Names = (),
    values: Values | None = None,
    free: Names = (),
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    simulate: Mapping[str, Any] | bool | None = None,
    since: Any = None,
    until: Any = None,
    warm_up: Any = None,
    running_above: Any = None,
    runs: int | None = None,
) -> Fit:
    """Estimate fixed variables from a file or a pandas table with a row for each operating point.

    A column of a fixed variable, or of one in `inputs`, sets it. Any other is a measurement, weighted by its `sigma`:
    an amount or a percentage, by default 1 K or 1 %. A column `weight` weights the rows.

    With `simulate`, which is True or a table of that function's keywords, the data are a log in time or a list of logs.
    The run lasts from `since` to `until`, and its first `warm_up` is not compared. A column `running`, or a power
    above `running_above`, replays the starts and stops. `sigma` is by default 0.5 K or 5 %. The search takes at most so
    many `runs`. With nothing to estimate, one run is compared with the log.
    """
    names, common = texts(estimate, "the variables to estimate"), by_name(values)
    free, inputs = texts(free, "the variables to free"), texts(inputs, "the inputs")
    options, hints = LogOptions(since, until, warm_up, running_above, runs), Hints(columns, decimal, sheet)
    if simulate is not None and simulate is not False:
        return fit_log(
            system,
            data,
            names,
            simulate,
            options,
            sigma=by_name(sigma),
            inputs=inputs,
            values=common,
            free=free,
            hints=hints,
        )
    for name in (name for name, value in vars(options).items() if value is not None):
        raise InputError(f"`{name}` is for a log in time. Give `simulate` too, or leave it out.")
    if not names:
        raise InputError("Name at least one variable to estimate.")
    with LOCK:
        assembly = variants_of(system).assembly(common)
        variables = [variants_of(system).input_variable(assembly, name) for name in names]
        cases = read_cases(data, assembly, hints, (_WEIGHT,))
        weights = cases.numbers.pop(_WEIGHT, np.ones(len(cases.lines)))
        given, outputs = _roles(assembly, cases, names, [*inputs, *variants_of(system).sort(common)[1]], free)
        if missing := [name for name in inputs if name not in given]:
            raise unknown_name("column to take as an input:", missing[0], cases.numbers)
        kept, warnings = _usable_rows(cases, given, outputs, weights)
        stated = read_titles(cases.titles)
        for title in dict.fromkeys([each.title for each in stated.statements] + stated.obscure):
            warnings.append(
                f"line {title.line}, {title.quoted()}, is not used. Give a condition as a column, or set it"
            )
        measured = np.array([cases.numbers[name][kept] for name in outputs]).T
        if (count := np.isfinite(measured).sum()) <= len(names):
            raise InputError(
                f"Too few rows: {count} measured value{'s' * int(count != 1)} cannot give {len(names)} "
                f"estimate{'s' * (len(names) > 1)} with intervals. Give at least {len(names) + 1}, or estimate fewer."
            )
        units = {name: assembly.slots[assembly.index(name)].variable.unit for name in [*names, *outputs]}
        deviations = _deviations(dict(zip(outputs, measured.T, strict=True)), units, by_name(sigma))
        points = Points(names, outputs)
        for at in kept:
            with located(label := f"Line {cases.lines[at]}"):
                chosen = common | {name: column[at] for name, column in cases.choices.items()}
                chosen |= {name: f"{float(cases.numbers[name][at])!r} {_unit(assembly, name)}" for name in given}
                prepared = variants_of(system).prepare_varied(chosen, names, free)
            points.add(label, prepared, prepared.p)
        start = prepared.p[prepared.positions(names)]
        bounds = np.array([variable.low for variable in variables]), np.array([variable.high for variable in variables])
        with progress("Fitting", None) as advance:
            found = least_squares(
                points, measured, deviations / np.sqrt(weights[kept, None]), start, bounds, None, advance
            )
        remarks = points.warnings(found.values)
    widths, correlation, doubts = precision(found, names)
    estimates = dict(zip(names, found.values.tolist(), strict=True))
    as_text = {name: f"{value!r} {units[name]}" if units[name] else value for name, value in estimates.items()}
    swapped_in = [name for name in inputs if name not in common]
    return Fit(
        estimates,
        {name: (value - width, value + width) for (name, value), width in zip(estimates.items(), widths, strict=True)},
        correlation,
        units,
        {name: Agreement(units[name], measured[:, at], found.predicted[:, at]) for at, name in enumerate(outputs)},
        [cases.lines[at] for at in kept],
        system.copy().set(common | as_text, () if swapped_in else free),
        warnings + doubts + remarks,
        f"{len(kept)} rows of {os.path.basename(source_name(data))}",
    )


def _unit(assembly: Assembly, name: str) -> str:
    return assembly.slots[assembly.index(name)].variable.unit


def _roles(
    assembly: Assembly, cases: Cases, estimated: list[str], set_here: list[str], free: list[str]
) -> tuple[list[str], list[str]]:
    """The columns that are inputs, and those that are measurements."""
    fixed = (assembly.fixed.keys() | set(map(assembly.index, set_here))) - set(map(assembly.index, free))
    for name in cases.numbers:
        if assembly.index(name) in map(assembly.index, estimated):
            raise InputError(f"{name} is both estimated and a column of the data. Do one or the other.")
    given = [name for name in cases.numbers if assembly.index(name) in fixed]
    outputs = [name for name, column in cases.numbers.items() if name not in given and np.isfinite(column).any()]
    if not outputs:
        raise InputError("The data hold nothing that the model solves for. Add a measured column, such as the power.")
    return given, outputs


def _usable_rows(
    cases: Cases, given: list[str], outputs: list[str], weights: np.ndarray
) -> tuple[np.ndarray, list[str]]:
    if len(cases.lines) > MOST_ROWS:
        raise InputError(f"A fit takes at most {MOST_ROWS:,} rows. Average the data into operating points.")
    if not (weights >= 0).all():
        raise InputError(f"The weight on line {cases.lines[int(np.argmin(weights >= 0))]} must be zero or more.")
    whole = np.isfinite([cases.numbers[name] for name in outputs]).any(axis=0)
    for name in given:
        whole &= np.isfinite(cases.numbers[name])
    for column in cases.choices.values():
        whole &= np.array(column) != ""
    lacking = listed(str(cases.lines[at]) for at in np.flatnonzero(~whole))
    warnings = [f"for want of an input or of any measurement, these lines are left out: {lacking}"] * bool(lacking)
    return np.flatnonzero(whole & (weights > 0)), warnings


def _deviations(measured: dict[str, np.ndarray], units: dict[str, str], sigma: dict[str, Any]) -> np.ndarray:
    for name in sigma.keys() - measured.keys():
        raise unknown_name("measured variable", name, measured)
    found = []
    for name, column in measured.items():
        # A percentage of a value near zero would outweigh all the rest.
        size = np.fmax(np.abs(column), 0.1 * np.nanmax(np.abs(column)) or 1.0)
        with located(f"The sigma of {name}"):
            width = read_width(sigma.get(name, "1 K" if units[name] in ("K", "delta K") else "1 %"), size, units[name])
            if not np.all(width > 0):
                raise InputError("It must be above zero.")
        found.append(np.broadcast_to(width, len(column)))
    return np.array(found).T
