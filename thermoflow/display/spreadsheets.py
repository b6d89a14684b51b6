"""A result as a CSV table or an Excel workbook, with numbers at full precision. No text becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator
from itertools import zip_longest

from thermoflow.display.result_tables import shown_unit, status
from thermoflow.ground.text import inert, printable
from thermoflow.results.layout import port_label
from thermoflow.results.result import Result
from thermoflow.units import convert, display_unit

Rows = list[list[str | float | None]]

_STATE = {
    "refrigerant": ("m", "p", "T", "T_sat", "h", "s", "x"),
    "air": ("m", "volume_flow", "p", "T", "w", "h"),
    "liquid": ("m", "volume_flow", "p", "T", "h", "s"),
}


def as_csv(result: Result, units: str) -> bytes:
    """One row for each variable, then one for each warning."""
    rows = _variables(result, units) + [["", None, "", None, "", "warning", text] for text in result.warnings]
    stream = io.StringIO()
    csv.writer(stream).writerows([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


def as_xlsx(result: Result, units: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in _sheets(result, units):
        # A workbook numbers a name that it has already, and Excel allows 31 characters.
        sheet = book.create_sheet(re.sub(r"[^\w. ]", "_", title)[:28] or "profile")
        for row in rows:
            sheet.append([printable(cell) if isinstance(cell, str) else cell for cell in row])
        for column in sheet.columns:
            texts = [cell for cell in column if isinstance(cell.value, str)]
            for cell in texts:
                cell.data_type = "s"
                cell.quotePrefix = cell.value != inert(cell.value)  # it stays text when it is edited, too
            column[0].font = Font(bold=True)
            sheet.column_dimensions[column[0].column_letter].width = (
                min(max(11, *(len(c.value) for c in texts)), 90) + 2
            )
        sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _sheets(result: Result, units: str) -> Iterator[tuple[str, Rows]]:
    layout = result._layout
    yield "Variables", _variables(result, units)
    notes: Rows = [["kind", "text"], ["description", layout.description]]
    yield "Notes", notes + [["warning", text] for text in result.warnings]
    for title, medium in (("State points", "refrigerant"), ("Air", "air"), ("Liquid", "liquid")):
        circuits = [circuit for circuit in layout.circuits if circuit.medium == medium]
        if ports := {port: circuit.fluid for circuit in circuits for port, _ in circuit.connections}:
            columns: Rows = [["leaving", *map(port_label, ports)], ["fluid", *ports.values()]]
            for key in _STATE[medium]:
                unit = result.unit(f"{next(iter(ports))}.{key}")
                columns.append(_column(key, unit, units, [result[f"{port}.{key}"] for port in ports]))
            yield title, [list(row) for row in zip(*columns, strict=True)]
    for name, profile in result.profiles.items():
        columns = [_column(key, layout.profiles[name][key][0], units, profile[key].tolist()) for key in profile]
        yield name, [list(row) for row in zip_longest(*columns)]


def _variables(result: Result, units: str) -> Rows:
    layout = result._layout
    rows: Rows = [["name", "value", "unit", "display_value", "display_unit", "status", "meaning"]]
    for name in dict.fromkeys([*layout.headline, *sorted(result)]):
        value, unit, shown = result[name], result.unit(name), shown_unit(result, name, units)
        meaning = layout.meanings[layout.names[name]]
        rows.append([name, value, unit, _converted(value, unit, shown), shown, status(result, name), meaning])
    return rows


def _column(name: str, unit: str, units: str, values: list[float]) -> list[str | float | None]:
    shown = display_unit(unit, units)
    return [f"{name} [{shown}]" if shown else name, *(_converted(value, unit, shown) for value in values)]


def _converted(value: float, unit: str, shown: str) -> float | None:
    """Twelve figures drop the noise of the conversion, as in 32.00000000000003 degC."""
    if not math.isfinite(value):
        return None
    return value if shown == unit else float(f"{convert(value, unit, shown):.12g}")
