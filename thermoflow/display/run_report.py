"""The report of a run in time."""

from dataclasses import replace

import thermoflow.plot as plot
from thermoflow.display.html import table_html, text_html, warning_html
from thermoflow.display.page import captioned, page
from thermoflow.errors import ThermoflowError
from thermoflow.studies.cycling.history import Simulation
from thermoflow.units import display_unit

_APART = ("Cycling loss", "Cycles")
"""The tables that have sections of their own."""
_BEFORE, _AFTER = 60.0, 900.0
"""The seconds around a start that its close-up shows."""


def as_page(run: Simulation, units: str) -> bytes:
    display_unit("", units)
    tables = {table.title: table for table in run._tables(units)}
    loss, cycles = (table_html(replace(tables.pop(key), title="")) if key in tables else "" for key in _APART)
    dynamic, levels = run.circuit == "dynamic", " Dashed lines are a thermostat's levels." * bool(run.thermostats)
    sections = {
        "Summary": [*map(warning_html, run.warnings), *map(table_html, tables.values()), *map(_note, run.notes)],
        "Losses": [_losses(run), loss] if dynamic else [],
        "Traces": [captioned(plot.cycling(run, units=units), f"The whole run.{levels}")],
        "Start": [_start(run, units)] if dynamic else [],
        "Cycles": [cycles],
    }
    return page(run._description or "thermoflow simulation", [f"{run.circuit} circuit"], units, sections)


def _losses(run: Simulation) -> str:
    try:
        return captioned(
            plot.losses(run), "Against steady running at the same mean temperatures. Below zero is a saving."
        )
    except ThermoflowError as error:
        return _note(f"The cycling loss is not known. {error}")


def _start(run: Simulation, units: str) -> str:
    """The last start that the run follows for long enough, or else its last."""
    if not (starts := [time for time, kind in run.events if kind == "start" and time < run["duration"]]):
        return ""
    start = max((time for time in starts if time + _AFTER <= run["duration"]), default=starts[-1])
    figure = plot.cycling(run, since=max(start - _BEFORE, 0.0), until=start + _AFTER, units=units)
    return captioned(figure, f"The start at {start / 60:.1f} min, in close-up.")


def _note(text: str) -> str:
    return f'<p class="note">{text_html(text)}</p>'
