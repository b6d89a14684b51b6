"""`fit` with `simulate`: variables of a model, estimated from the log of a test in time."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermoflow.errors import InputError, NoSolutionError, listed
from thermoflow.ground.progress import progress
from thermoflow.model.variables import Variable
from thermoflow.studies.cycling.simulation import Simulation, simulate
from thermoflow.studies.fitting.agreement import Agreement
from thermoflow.studies.fitting.comparison import Comparison
from thermoflow.studies.fitting.estimates import Fit, precision
from thermoflow.studies.fitting.replay import Replay, read_window
from thermoflow.studies.fitting.signals import Signal, signals_of
from thermoflow.studies.fitting.trials import OutOfRunsError, Trials
from thermoflow.studies.reading.arguments import quantity, texts, whole_number
from thermoflow.studies.reading.simulations import read_keywords
from thermoflow.system import System, variants_of
from thermoflow.tables.logs import POWER, RUNNING, Log, read_logs
from thermoflow.tables.table import Hints

_RUNS_EACH = 25


@dataclass(frozen=True)
class LogOptions:
    """The arguments of `fit` that only a log has."""

    since: Any = None
    until: Any = None
    warm_up: Any = None
    running_above: Any = None
    runs: Any = None


def fit_log(
    system: System,
    data: Any,
    names: list[str],
    keywords: Any,
    options: LogOptions,
    *,
    sigma: dict[str, Any],
    inputs: list[str],
    values: dict[str, Any],
    free: list[str],
    hints: Hints,
) -> Fit:
    keywords, assembly = read_keywords(keywords), variants_of(system).assembly(values)
    if "duration" in keywords:
        raise InputError("The log sets the duration. Shorten it with `since` and `until`.")
    most = _RUNS_EACH * (len(names) + 1) if options.runs is None else whole_number(options.runs, "`runs`", 1, 10**6)
    variables, start = _starting_values(system, names, values, free)
    several = isinstance(data, list | tuple) and data and all(map(_is_log, data))
    logs = read_logs(data if several else [data], assembly, hints, _recorded_units(system, values, free, keywords))
    signals = _signals(logs, options.running_above)
    window = read_window(signals, options.since, options.until, options.warm_up)
    replay = Replay(system, signals, window, keywords, values, free, inputs)
    for name in (name for name in replay.inputs if assembly.index(name) in map(assembly.index, names)):
        raise InputError(f"{name} is both estimated and a column of the data. Do one or the other.")
    switched = not replay.follows_switch and keywords.get("thermostat") is not False
    comparison = Comparison(replay.measured, sigma, switched)
    if len(comparison.owners) <= len(names):
        raise InputError(f"Too few rows for {len(names)} estimates with intervals. Give more, or estimate fewer.")
    units = {name: variable.unit for name, variable in zip(names, variables, strict=True)}

    def as_texts(numbers: np.ndarray, form: str = "") -> dict[str, str]:
        return {name: f"{v:{form}} {units[name]}".strip() for name, v in zip(names, numbers.tolist(), strict=True)}

    with progress("Fitting", most) as advance:

        def trial(numbers: np.ndarray) -> tuple[np.ndarray, Simulation]:
            advance(1)
            run = replay.run(as_texts(numbers))
            return comparison.residuals(replay.predicted(run)), run

        try:
            trials = Trials(trial, start, variables, most)
        except NoSolutionError as error:
            raise NoSolutionError(f"The run fails at the starting values. {error}") from None
        try:
            found = trials.solve() if names else None
        except OutOfRunsError:
            best = listed((f"{name}={text}" for name, text in as_texts(trials.values, ".5g").items()), most=99)
            raise NoSolutionError(
                f"The fit did not settle in {most} runs. Allow more `runs`, and start from the best so far: {best}."
            ) from None
    widths, correlation, doubts = list[float](), np.empty((0, 0)), list[str]()
    if found:
        widths, correlation, doubts = precision(found, names, *comparison.scatter(found.residuals, len(names)))
        doubts += comparison.warnings(comparison.residuals(replay.predicted(trials.best)))
    if trials.failures:
        doubts.append(
            f"{len(trials.failures)} of {trials.count} runs failed, which may have held the estimates back. "
            f"The last: {trials.failures[-1]}"
        )
    run, estimates = trials.best, dict(zip(names, trials.values.tolist(), strict=True))
    predicted = replay.predicted(run)
    return Fit(
        estimates,
        dict(zip(names, map(_interval, variables, estimates.values(), widths), strict=True)),
        correlation,
        units | {name: each.unit for name, each in replay.measured.items()},
        {
            name: Agreement(each.unit, each.values, predicted[name], each.times)
            for name, each in replay.measured.items()
        },
        np.array(logs[0].lines)[_within(logs[0], window.settled, window.until)].tolist(),
        system.copy().set(values | as_texts(trials.values), () if set(inputs) - values.keys() else free),
        # A fit needs no means over whole cycles.
        [text for log in logs for text in log.warnings]
        + replay.warnings
        + doubts
        + [text for text in run.warnings if "Lengthen the duration" not in text],
        f"{listed(log.name for log in logs)}, from {window.settled:g} to {window.until:g} s",
        run,
    )


def _interval(variable: Variable, value: float, width: float) -> tuple[float, float]:
    low = max(value - width, 0.0) if variable.low >= 0 and np.isfinite(width) else value - width
    return low, value + width


def _is_log(source: Any) -> bool:
    """And not one row of a table."""
    return isinstance(source, str | os.PathLike) or hasattr(source, "columns")


def _within(log: Log, start: float, end: float) -> np.ndarray:
    return (log.origin + log.times >= start) & (log.origin + log.times <= end)


def _starting_values(
    system: System, names: list[str], values: dict[str, Any], free: list[str]
) -> tuple[list[Variable], np.ndarray]:
    session, _, numbers = variants_of(system).assembled(values)
    assembly, start = session.assembly, []
    variables = [variants_of(system).input_variable(assembly, name) for name in names]
    known = assembly.fixed | assembly.read(numbers)
    for name, variable in zip(names, variables, strict=True):
        if assembly.index(name) not in known.keys() - set(map(assembly.index, free)):
            raise InputError(f"The model solves for {name}, so it cannot be estimated. Choose a fixed variable.")
        start.append(known[assembly.index(name)])
        if not start[-1] and variable.unit != "delta K":
            raise InputError(f"{name} is zero, which gives the search no scale. Set it to a value of a likely size.")
    return variables, np.array(start, dtype=float)


def _recorded_units(system: System, values: dict[str, Any], free: list[str], keywords: dict[str, Any]) -> dict:
    """Of what is recorded and exists only in time. A run of one second tells them."""
    known = variants_of(system).assembly(values).names
    if not (names := [name for name in texts(keywords.get("record"), "the variables to record") if name not in known]):
        return {}
    keywords = keywords | {"duration": 1.0, "step": 1.0}
    units = simulate(system, values, free, **keywords).traces.attrs["units"]
    return {name: units[name] for name in names}


def _signals(logs: list[Log], running_above: Any) -> dict[str, Signal]:
    signals = signals_of(logs)
    if running_above is not None:
        if POWER not in signals or RUNNING in signals:
            raise InputError("`running_above` is for a log with a column `power` and none of `running`. Leave it out.")
        power = signals[POWER]
        signals[RUNNING] = power.above(quantity("running_above", running_above, "W", 0.0))
        if not signals[RUNNING].values.any():
            raise InputError(f"The power is at most {power.values.max():g} W. Give `running_above` less than that.")
    return signals
