"""A test log: a table with a row for each time, whose other columns are a model's variables."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import product
from typing import Any

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.tables import headers, times
from thermoflow.tables.cases import recogniser, require_single
from thermoflow.tables.grid import Grid, cell_text
from thermoflow.tables.table import Column, DataTable, Hints, Recognise, grids_of, read_table, source_name
from thermoflow.tables.times import TIME

POWER, RUNNING = "power", "running"
_SWITCH = {"on": 1.0, "true": 1.0, "yes": 1.0, "off": 0.0, "false": 0.0, "no": 0.0}


@dataclass
class Log:
    """`times` are seconds from the first row, and `columns` are in SI with NaN for a gap.

    The first row lies at `origin`: its own elapsed time, or the time since the earliest of the logs read with it.
    """

    name: str
    times: np.ndarray
    columns: dict[str, np.ndarray]
    units: dict[str, str]
    lines: list[int]
    warnings: list[str]
    origin: float = 0.0


def read_log(data: Any, assembly: Assembly, hints: Hints, extra: Mapping[str, str] | None = None) -> Log:
    """`extra` has the units of further names, beside the model's, `power` and `running`."""
    return read_logs([data], assembly, hints, extra)[0]


def read_logs(
    sources: Sequence[Any], assembly: Assembly, hints: Hints, extra: Mapping[str, str] | None = None
) -> list[Log]:
    """Logs of one test, put on one clock. A hint on a column applies to those that have it."""
    units = {name: assembly.slots[at].variable.unit for name, at in assembly.names.items()}
    units |= {POWER: "W", RUNNING: "", **(extra or {})}
    recognise, readings = _recogniser(list(units), assembly), []
    for source in sources:
        with located(source_name(source)):
            readings.append(grids_of(_with_index(source), hints))
    logs, clocks = [], []
    for source, grids, own in zip(sources, readings, _shared_out(hints, readings), strict=True):
        with located(source_name(source)):
            log, clock = _read(os.path.basename(source_name(source)), read_table(grids, recognise, own), units)
        logs.append(log)
        clocks.append(clock)
    if len({clock.kind for clock in clocks}) > 1:
        kinds = listed(f"{log.name} has {clock.kind}" for log, clock in zip(logs, clocks, strict=True))
        raise InputError(f"The logs are not on one clock: {kinds}. Give them all the same kind of time.")
    # Where a date or a day is in doubt, logs of one test lie as close together as they can.
    doubts = [clock.origins if at < 8 else clock.origins[:1] for at, clock in enumerate(clocks)]
    origins = min(product(*doubts), key=lambda each: max(each) - min(each))
    zero = 0.0 if clocks[0].kind == times.ELAPSED else min(origins)
    return [replace(log, origin=origin - zero) for log, origin in zip(logs, origins, strict=True)]


def _with_index(source: Any) -> Any:
    """A pandas table may have its times as its index."""
    if not hasattr(source, "reset_index"):
        return source
    if source.index.dtype.kind in "mM":
        return source.rename_axis("timestamp").reset_index(allow_duplicates=True)
    return source.reset_index(allow_duplicates=True) if source.index.name else source


def _shared_out(hints: Hints, readings: list[list[Grid]]) -> list[Hints]:
    if len(readings) == 1 or not hints.columns:
        return [hints] * len(readings)
    heads = [[cell_text(cell) for grid in grids for row in grid.head() for cell in row.cells] for grids in readings]
    found = [{headers.squeezed(text) for text in head if re.search(r"[^\W\d]", text)} for head in heads]
    for heading in hints.columns:
        if not any(headers.squeezed(str(heading)) in each for each in found):
            known = {text for head in heads for text in head if re.search(r"[^\W\d]", text) and len(text) < 40}
            raise unknown_name("heading", heading, known, "With several logs, name a column by its heading.")
    return [
        replace(hints, columns={key: told for key, told in hints.columns.items() if headers.squeezed(str(key)) in each})
        for each in found
    ]


def _recogniser(known: list[str], assembly: Assembly) -> Recognise:
    of_the_model, exact = recogniser(known, [], assembly.roles), set(known)

    def recognise(name: str) -> str | None:
        if name in exact:
            return name
        if times.HEADING.fullmatch(headers.squeezed(name)):
            return TIME
        # A log's power is what the meter at the plug shows.
        if headers.common_quantity(name) == "power" and "comp" not in name.lower():
            return POWER
        return of_the_model(name)

    return recognise


def _read(name: str, table: DataTable | None, units: dict[str, str]) -> tuple[Log, times.Times]:
    if table is None or not (timed := [column for column in table.columns if times.is_time(column)]):
        raise InputError("It has no column of times. Head one 'time [s]' or 'time', or use --column '1=time [s]'.")
    require_single([column for column in table.columns if column.name != TIME])
    clock = times.read_times(table, timed)
    named = [column for column in table.columns if column.name not in ("", TIME)]
    left = [column for column in table.columns if not any(column is used for used in (*named, *clock.used))]
    remedy = _remedy(left, list(units)) if left else "Add one, such as 'power [W]'"
    if not named:
        raise InputError(f"No column is a variable of the model. {remedy}.")
    if len(table.lines) < 2:
        raise InputError("It has one row. A log needs a row for each time.")
    columns = {column.name: _numbers(table, column, units[column.name]) for column in named}
    warnings = clock.warnings
    if left:
        unused = listed((repr(column.heading) for column in left), most=20)
        warnings = [*warnings, f"these columns are not used: {unused}. {remedy}"]
    warnings = [f"{name}: {text}" for text in warnings]
    return Log(name, clock.seconds, columns, {key: units[key] for key in columns}, table.lines, warnings), clock


def _remedy(left: list[Column], known: list[str]) -> str:
    for column in left:
        if close := get_close_matches(re.sub(r" ?[\[(].*", "", column.heading), known, n=1, cutoff=0.85):
            return f"If {column.heading!r} is {close[0]}, use {column.option(close[0])}"
    return f"Name one as in {left[0].option('NAME [UNIT]')}"


def _numbers(table: DataTable, column: Column, unit: str) -> np.ndarray:
    if column.name == RUNNING:
        column.cells = [_SWITCH.get(cell_text(cell).lower(), cell) for cell in column.cells]
    # Once its variable is known, the last letter of a heading such as T2_C can be told from a subscript.
    if not column.unit and unit == "K" and (last := re.search(r"(?i)[_ ](°?[CF])$", column.heading)):
        column.unit = headers.usual_unit(last[1])
    values = table.numbers(column, unit)
    known = np.isfinite(values)
    if column.name == RUNNING and (odd := known & (values != 0) & (values != 1)).any():
        at = int(np.argmax(odd))
        raise InputError(f"{column.heading!r} is {values[at]:g} on line {table.lines[at]}. It must be 0 or 1.")
    return values
