"""Running a study through the public API, and preparing what it found in both systems of units."""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import thermoflow as tf
from thermoflow.app.engine import study_charts
from thermoflow.app.engine.engine import Engine, written
from thermoflow.app.scene import Findings, Outcome
from thermoflow.app.state.case import Study
from thermoflow.errors import NoSolutionError, ThermoflowError

_SLICE_POINTS = 15


def run(engine: Engine, study: Study) -> Outcome:
    if study.kind == "fit_compressor":
        return _fit(engine, study.settings)
    with engine.opening(study.case) as (system, values):
        runner = {"sweep": _sweep, "optimize": _optimize, "simulate": _simulate}[study.kind]
        return runner(system, {"values": values, "free": study.case.free}, study.settings)


def run_report(engine: Engine, pickled: bytes, units: str) -> bytes:
    return written(partial(pickle.loads(pickled).report, units=units), ".html")


def _in_both(findings: Callable[[str], Findings]) -> dict[str, Findings]:
    return {units: findings(units) for units in ("si", "ip")}


def _sweep(system: tf.System, case: dict[str, Any], settings: dict[str, Any]) -> Outcome:
    table = tf.sweep(system, workers=1, **case, **settings)  # the other cores are the page's
    headings = {name: f"{name} [{unit}]" for name, unit in table.attrs["units"].items() if unit}
    files = {"sweep.csv": table.rename(columns=headings).to_csv(index=False).encode()}
    return Outcome(_in_both(partial(study_charts.sweep, table, list(settings["vary"]))), files)


def _optimize(system: tf.System, case: dict[str, Any], settings: dict[str, Any]) -> Outcome:
    """With the objective along each design variable, through the optimum."""
    best = tf.optimize(system, **case, **settings)
    slices = {}
    for name, bounds in best.bounds.items():
        around = case["values"] | {other: value for other, value in best.design.items() if other != name}
        around.pop(name, None)
        points = sorted({*np.linspace(*bounds, _SLICE_POINTS).tolist(), best.design[name]})
        slices[name] = tf.sweep(system, {name: points}, outputs=best.goal, values=around, free=case["free"], workers=1)
    try:
        before = system.solve(**case)
    except ThermoflowError:
        before = None
    findings = _in_both(partial(study_charts.optimum, best, slices, before))
    return Outcome(findings, {"optimum.csv": written(best.result.save, ".csv")}, best.design)


def _simulate(system: tf.System, case: dict[str, Any], settings: dict[str, Any]) -> Outcome:
    try:
        found, problem = tf.simulate(system, **case, **settings), ""
    except NoSolutionError as error:
        if error.run is None:
            raise
        found, problem = error.run, f"{error}\nThe plots show the run up to there."
    findings = _in_both(partial(study_charts.simulation, found, settings.get("record", [])))
    files = {"traces.failed.csv" if problem else "traces.csv": written(found.to_csv, ".csv")}
    return Outcome(findings, files, run=pickle.dumps(found), problem=problem)


def _fit(engine: Engine, settings: dict[str, Any]) -> Outcome:
    fit = tf.fit_compressor(**settings | {"data": engine.files.folder / settings["data"]})
    return Outcome(_in_both(partial(study_charts.compressor, fit)), {"part.toml": written(fit.save, ".toml")})
