"""All that results and systems ask of the display. They reach it through `results.shown.display`."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from thermoflow.display.html import notebook_html, system_html
from thermoflow.display.outputs import data_file, report_file, write_outputs
from thermoflow.display.result_tables import overview
from thermoflow.display.text import page_text
from thermoflow.ground.atomic import replacing
from thermoflow.results.result import Result
from thermoflow.results.shown import Table

if TYPE_CHECKING:
    from thermoflow.studies.cycling.history import Simulation

__all__ = ["page_text", "report", "result_html", "result_text", "save", "study_html", "system_html", "write_run_report"]


def result_text(result: Result, units: str) -> str:
    return page_text(overview(result, units), result.warnings, title=result._layout.description)


def result_html(result: Result) -> str:
    return notebook_html(overview(result), result.warnings, result._layout.description)


def study_html(tables: Iterable[Table], warnings: Iterable[str], notes: Iterable[str]) -> str:
    return notebook_html(tables, warnings, notes=notes)


def save(result: Result, path: str | os.PathLike[str], units: str) -> None:
    write_outputs(result, [data_file(path)], units)


def report(result: Result, path: str | os.PathLike[str], units: str) -> None:
    write_outputs(result, [report_file(path)], units)


def write_run_report(run: "Simulation", path: str | os.PathLike[str], units: str) -> None:
    from thermoflow.display.run_report import as_page  # it imports matplotlib

    with replacing(report_file(path).path) as scratch:
        scratch.write_bytes(as_page(run, units))
