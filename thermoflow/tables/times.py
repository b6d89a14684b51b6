"""The column or columns of a log that give its times."""

import re
from dataclasses import dataclass, field

import numpy as np

from thermoflow.errors import InputError, abridged, listed
from thermoflow.tables import dates, headers, numbers
from thermoflow.tables.dates import DAY, Stamp
from thermoflow.tables.grid import cell_text
from thermoflow.tables.table import Column, DataTable

TIME = "time"
ELAPSED, OF_DAY, LOCAL, UNIVERSAL = "elapsed times", "times of day", "local dates", "dates with a time zone"

HEADING = re.compile(
    r"t|(elapsed|test|log|local|unix|utc|epoch)?(time|timestamp)(elapsed|utc|local|ofday)?|date(and)?(time)?(utc)?|"
    r"elapsed|clock|epoch|unix|seconds|minutes|hours|zeit(stempel)?|datum(uhr)?(zeit)?|uhrzeit|temps|heure|fecha|hora"
)
"""Of a heading that has been squeezed."""

_UNIT_WORDS = {"seconds": "s", "minutes": "min", "hours": "h"}
_SPREADSHEET_1970 = 25569
_ORDER_WORDS = {"dmy": r"\bd+\W?m+\W?y", "mdy": r"\bm+\W?d+\W?y", "ymd": r"\by+\W?m+\W?d"}


@dataclass
class Times:
    """`seconds` count from the first row. That lies at one of the `origins`, on a clock of this `kind`."""

    seconds: np.ndarray
    origins: list[float]
    kind: str
    used: list[Column] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def is_time(column: Column) -> bool:
    """Whether its unit allows that. 'T [degC]' has the name of a time too."""
    return column.name == TIME and not any(headers.is_unit_of(column.unit, unit) for unit in ("K", "m", "W", "Pa"))


def read_times(table: DataTable, columns: list[Column]) -> Times:
    """Of several columns it takes a clock, with any column of dates, before elapsed times."""
    dated = next((column for column in columns if _holds_dates(column)), None)
    timed = [column for column in columns if column is not dated] or columns
    column = min(timed, key=lambda each: not dates.stamp_in(cell_text(each.cells[0])))
    for each in filter(None, (column, dated)):
        if gaps := [line for line, cell in zip(table.lines, each.cells, strict=True) if numbers.is_missing(cell)]:
            raise InputError(f"Line {gaps[0]} has nothing under {each.heading!r}. Give its time, or delete the line.")
    if any(numbers.number_in(column.cells[0], mark) for mark in ".,") and ":" not in cell_text(column.cells[0]):
        found = _from_numbers(table, column, dated)
    else:
        found = _from_stamps(table, column, dated)
    _require_order(table, column, found.seconds)
    return found


def _holds_dates(column: Column) -> bool:
    """And no times. A spreadsheet gives its dates a time of midnight, or writes them as whole numbers."""
    texts = [re.sub(r"[ T]00:00(:00)?$", "", text) for text in set(map(cell_text, column.cells)) if text]
    serial = headers.squeezed(column.heading).startswith("dat")
    return bool(texts) and all(
        ":" not in text and (_is_date(text) or (serial and re.fullmatch(r"[2-7]\d{4}", text))) for text in texts
    )


def _is_date(text: str) -> bool:
    return not numbers.is_number(text) and any(dates.midnight(text, order) is not None for order in dates.ORDERS)


def _from_numbers(table: DataTable, column: Column, dated: Column | None) -> Times:
    unit = _UNIT_WORDS.get(headers.squeezed(column.heading), "") if not column.unit else column.unit.lower()
    unit = "" if unit in ("unix", "utc") else unit
    if unit and not headers.is_unit_of(unit, "s"):
        raise InputError(f"{column.heading!r} is in no unit of time. Give one, as in {column.option('time [min]')}.")
    column.unit, warnings = unit, []
    values = table.numbers(column, "s")
    kind, used = ELAPSED, [column]
    if not table.has_unit(column):
        if 1e11 < values[0] < 1e13:
            values = values / 1000
        elif 2e4 < values[0] < 8e4 and len(values) > 1 and np.median(np.diff(values)) < 0.05:
            values, kind = np.round((values - _SPREADSHEET_1970) * DAY, 3), LOCAL
        elif dated and dated is not column and values.max() < 1:
            stamps = [Stamp("", round(DAY * value, 3)) for value in values]
            return _with_dates(table, _dates_in(dated, stamps), dated, [dated, column])
        elif values[0] < 1e8:
            warnings.append(
                f"{column.heading!r} has no unit, and is taken as seconds. Else use {column.option('time [min]')}"
            )
    kind = UNIVERSAL if kind == ELAPSED and values[0] > 1e8 else kind
    return Times(values - values[0], [float(values[0])], kind, used, warnings)


def _from_stamps(table: DataTable, column: Column, dated: Column | None) -> Times:
    form, stamps = f"{column.heading} {column.unit}".lower(), []
    minutes_first, hours_first = bool(re.search(r"(?<![:\w])m(m|in)?:s", form)), bool(re.search(r"\bh+:m", form))
    for line, text in zip(table.lines, map(cell_text, column.cells), strict=True):
        # A spreadsheet leaves out the time at midnight.
        if (stamp := dates.stamp_in(text, minutes_first) or (Stamp(text, 0.0) if _is_date(text) else None)) is None:
            raise InputError(
                f"{abridged(text)!r} on line {line} is no time. Write it like 125.5, 0:02:05 or 2024-03-21 14:02:05."
            )
        stamps.append(stamp)
    if dated and dated is not column and not stamps[0].date:
        return _with_dates(table, _dates_in(dated, stamps), dated, [dated, column])
    if any(stamp.date for stamp in stamps):
        return _with_dates(table, stamps, column, [column])
    if all(stamp.doubtful for stamp in stamps) and not hours_first:
        raise InputError(
            f"{column.cells[0]} on line {table.lines[0]} may be hours and minutes, or minutes and seconds. "
            f"Say which, with {column.option('time [h:mm]')} or {column.option('time [mm:ss]')}."
        )
    values = np.array([stamp.seconds for stamp in stamps])
    if values.max() > DAY or minutes_first or "elapsed" in form or "day" in cell_text(column.cells[0]):
        return Times(values - values[0], [float(values[0])], ELAPSED, [column])
    values += DAY * np.r_[0, np.cumsum(np.diff(values) < -DAY / 2)]
    return Times(values - values[0], [float(values[0]), float(values[0]) + DAY], OF_DAY, [column])


def _dates_in(dated: Column, stamps: list[Stamp]) -> list[Stamp]:
    texts = [re.sub(r"[ T]00:00(:00)?$", "", cell_text(cell)) for cell in dated.cells]
    texts = [str(np.datetime64(int(text) - _SPREADSHEET_1970, "D")) if text.isdecimal() else text for text in texts]
    return [stamp._replace(date=text) for stamp, text in zip(stamps, texts, strict=True)]


def _with_dates(table: DataTable, stamps: list[Stamp], column: Column, used: list[Column]) -> Times:
    """Of the orders of day, month and year that give dates, that one holds in which the log has no gap of weeks."""
    form = f"{column.unit or column.heading}".lower()
    orders = [order for order, words in _ORDER_WORDS.items() if re.search(words, form)] or dates.ORDERS
    days = {order: np.array([dates.midnight(stamp.date, order) for stamp in stamps], dtype=float) for order in orders}
    readings = [each + [stamp.seconds for stamp in stamps] for each in days.values() if np.isfinite(each).all()]
    if not readings:
        at = max(int(np.argmax(np.isnan(each))) for each in days.values())
        raise InputError(
            f"{abridged(cell_text(column.cells[at]))!r} on line {table.lines[at]} has no date of the same form as "
            "the others. Write them all like 2024-03-21."
        )
    rising = [each for each in readings if (np.diff(each) >= 0).all()] or readings[:1]
    first, *others = readings = [each for each in rising if np.diff(each).max(initial=0) < 20 * DAY] or rising
    if any(np.abs(each - each[0] - (first - first[0])).max() > 1 for each in others):
        raise InputError(
            f"{abridged(stamps[0].date)!r} on line {table.lines[0]} may have the day first or the month. "
            f"Say which, with {column.option('time [dd/mm/yyyy]')} or {column.option('time [mm/dd/yyyy]')}."
        )
    kind = UNIVERSAL if stamps[0].zoned or "utc" in f"{column.heading} {form}".lower() else LOCAL
    return Times(np.round(first - first[0], 6), list(dict.fromkeys(float(each[0]) for each in readings)), kind, used)


def _require_order(table: DataTable, column: Column, seconds: np.ndarray) -> None:
    steps = np.diff(seconds)
    if len(faults := np.flatnonzero(steps <= 0)):
        at = int(faults[0])
        lines, (before, after) = table.lines[at : at + 2], map(cell_text, column.cells[at : at + 2])
        if steps[at] == 0:
            raise InputError(
                f"Lines {listed(map(str, lines))} have the same time, {after}. Drop one, or give the times more digits."
            )
        summer = " If the clocks went back, give elapsed times or a time zone." * bool(-3600 <= steps[at] < -3000)
        raise InputError(f"The time goes back from {before} to {after} on line {lines[1]}. Sort the rows.{summer}")
