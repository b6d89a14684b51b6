"""What each study found, as charts and tables."""

from collections import Counter
from itertools import cycle

import numpy as np
import pandas as pd

from thermoflow.app.engine.columns import column
from thermoflow.app.scene import Axis, Chart, Findings, Series
from thermoflow.plot import traces
from thermoflow.plot.style import BLUE, COLOURS, FAINT, GREY, INK, ORANGE, RED, Scale, plain
from thermoflow.results.result import Result
from thermoflow.results.shown import Table
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.design.optimum import Optimum
from thermoflow.studies.fitting.compressor import CompressorFit
from thermoflow.studies.sweeping.store import STATUS
from thermoflow.units.amounts import amount

_MOST_ROWS, _MOST_POINTS, _MOST_WARNINGS = 200, 3000, 4


def sweep(table: pd.DataFrame, varied: list[str], units: str) -> Findings:
    """Each output against the first input, with a curve for each value of the second."""
    names = [name for name in table if name not in STATUS]
    scales = {name: _scale(table, name, units) for name in names if table[name].dtype.kind in "fi"}

    def text(name: str, value: object) -> str:
        return scales[name].text(float(str(value))) if name in scales else plain(value, 30)

    x, others = varied[0], varied[1:]
    curves = [(text(others[0], key), rows) for key, rows in table.groupby(others[0], sort=False)] if others else []
    charts = []
    for name in (name for name in names if name not in varied):
        series = [
            Series(
                label, column(scales[x](rows[x])), column(scales[name](rows[name])), colour, "marked", [], any(others)
            )
            for (label, rows), colour in zip(curves or [(name, table)], cycle(COLOURS))
        ]
        charts.append(Chart(name, Axis(scales[x].label(x)), Axis(scales[name].unit), series))
    failed = table[table["reason"] != ""]
    warnings = [
        f"no solution at {', '.join(f'{name} = {text(name, row[name])}' for name in varied)}. {row['reason']}"
        for _, row in failed.head(2).iterrows()
    ]
    warnings += [f"{len(failed)} of {len(table)} cases have no solution, and leave gaps"] * (len(failed) > 2)
    warned = Counter(text.partition(":")[0] for text in table["warnings"] if text)
    warnings += [f"{count} cases have warnings on {what}" for what, count in warned.most_common(_MOST_WARNINGS)]
    shown = table.head(_MOST_ROWS)
    cells = [
        [f"{v:.5g}" if v == v else "" for v in scales[name](shown[name])] if name in scales else list(shown[name])
        for name in names
    ]
    remarks = [
        plain(reason or warning, 110) for reason, warning in zip(shown["reason"], shown["warnings"], strict=True)
    ]
    header = [scales[name].label(name) if name in scales else name for name in names]
    title = "Cases" if len(shown) == len(table) else f"The first {len(shown)} of {len(table):,} cases"
    rows = list(zip(*cells, remarks, strict=True))
    return Findings(charts, [Table(title, [*header, ""], rows, "r" * len(header) + "l")], warnings)


def optimum(best: Optimum, slices: dict[str, pd.DataFrame], before: Result | None, units: str) -> Findings:
    charts = []
    for name, table in slices.items():
        x, y = _scale(table, name, units), Scale(best.objective_unit or "", units, best.objective, best.goal)
        goal = table.get(best.goal, table.iloc[:, 1])
        series = [
            Series(best.goal, column(x(table[name])), column(y(goal)), BLUE, listed=False),
            Series("optimum", column(x(best.design[name])), column(y(best.objective)), RED, "star"),
        ]
        if before is not None and best.goal in before:
            series.append(Series("start", column(x(before[name])), column(y(before[best.goal])), INK, "star"))
        charts.append(Chart(best.goal, Axis(x.label(name)), Axis(y.unit), series))
    notes = ["Each curve varies one input with the others at their best, and takes no account of the constraints."]
    if before is not None and best.goal in before:
        notes.insert(
            0, f"At the start, {best.goal} is {amount(best.goal, before[best.goal], best.objective_unit, units)}."
        )
    return Findings(charts, best._tables(units), best.warnings, notes)


def simulation(run: Simulation, recorded: list[str], units: str) -> Findings:
    table = run.traces
    groups = traces.groups_of(run) | {name: [name] for name in recorded if name in table}
    seconds = table["time"].to_numpy()
    size, unit = (3600, "h") if seconds[-1] > 10800 else (60, "min")
    across, charts = Axis(f"Time [{unit}]", (0, float(f"{seconds[-1] / size:.4g}") or 1)), []
    for title, names in groups.items():
        scale = Scale(table.attrs["units"][names[0]], units, table[names], names[0])
        if title == traces.CHARGE:
            names = sorted(names, key=lambda name: -table[name].max())[: len(COLOURS)]
        series = []
        for name, colour in zip(names, cycle(COLOURS)):
            rows = _extremes(values := table[name].to_numpy())
            x, y = column(seconds[rows] / size), column(scale(values[rows]))
            series.append(Series(name.removesuffix(".charge"), x, y, colour, "thin", listed=len(names) > 1))
            for thermostat in (each for each in run.thermostats if each["sensor"] == name):
                ends, levels = across.ends or (), [scale([thermostat[key]] * 2) for key in ("cut_in", "cut_out")]
                series.append(Series("", column(ends, ends), column(*levels), GREY, "guide", listed=False))
        charts.append(Chart(title, across, Axis(scale.unit), series))
    return Findings(charts, run._tables(units), run.warnings, run.notes)


def compressor(fit: CompressorFit, units: str) -> Findings:
    charts = []
    for name, each in fit.agreements.items():
        scale, both = Scale(each.unit, units, each.measured, name), np.r_[each.measured, each.predicted]
        ends = np.array([np.nanmin(both), np.nanmax(both)])
        margin, label = (0.05 * ends, "±5 %") if each.relative else (3.0, "±3 K")
        notes = [f"line {line}: {each.shown(e, units, '+')}" for line, e in zip(fit.lines, each.errors, strict=True)]
        x = scale(ends)
        series = [
            Series(label, column(x, x), column(scale(ends - margin), scale(ends + margin)), ORANGE, "guide"),
            Series("", column(x), column(x), FAINT, "guide", listed=False),
            Series("", column(scale(each.measured)), column(scale(each.predicted)), BLUE, "points", notes, False),
        ]
        title = f"{name}: {each.shown(each.rms, units)} RMS"
        charts.append(Chart(title, Axis(scale.label("Datasheet")), Axis(scale.label("Fit")), series))
    notes = [] if charts else ["Coefficients are taken as they are, so there is nothing to plot them against."]
    return Findings(charts, fit._tables(units)[::-1], fit.warnings, [*fit.notes, *notes])


def _scale(table: pd.DataFrame, name: str, units: str) -> Scale:
    return Scale(table.attrs["units"].get(name, ""), units, table[name], name)


def _extremes(values: np.ndarray) -> np.ndarray:
    """The rows to draw: all of a short trace, and the lowest and the highest of each stretch of a long one."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    stretches, known = np.array_split(np.arange(len(values)), _MOST_POINTS // 2), np.nan_to_num(values)
    return np.unique([0, len(values) - 1, *(s[pick(known[s])] for s in stretches for pick in (np.argmin, np.argmax))])
