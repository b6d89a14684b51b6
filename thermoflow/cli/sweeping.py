"""The command `sweep`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Columns, Decimal, Freed, Model, Plugins, Settings, Sheet, Simulated
from thermoflow.errors import InputError, NoSolutionError
from thermoflow.studies.sweeping import sweeps


def sweep(
    model: Model,
    out: Annotated[Path, typer.Option(metavar="FILE.csv", help="Gets a row for each case, in SI.")],
    vary: Annotated[
        list[str] | None, typer.Option(metavar="NAME=LOW:HIGH:COUNT", help="An axis of the grid; or NAME='A, B, C'.")
    ] = None,
    cases: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV, TSV or xlsx table of cases.")] = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option("--output", metavar="NAME", help="A variable, an expression, a run's figure, or 'all'."),
    ] = None,
    simulate: Simulated = None,
    workers: Annotated[
        int | None, typer.Option(metavar="COUNT", help="Processes. By default all cores, if long.")
    ] = None,
    cluster: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to solve on.")] = None,
    columns: Columns = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    plugins: Plugins = None,
) -> None:
    """Solve a grid or a table of cases into a file. Run it again to resume after an interruption."""
    common.check_output(out, "--out", ".csv")
    if bool(vary) == bool(cases):
        raise InputError("Give either --vary NAME=LOW:HIGH:COUNT or --cases FILE.")
    if cases and cases.exists() and out.exists() and out.samefile(cases):
        raise InputError("--out would replace the table of cases. Give it another name.")
    with common.interruptible():
        written = sweeps.sweep(
            common.open_model(model, plugins),
            common.assignments(vary, "--vary", "NAME=LOW:HIGH:COUNT") or None,
            cases=cases,
            outputs=outputs,
            out=out,
            values=common.assignments(settings),
            free=free or (),
            simulate=common.simulation_settings(simulate),
            workers=workers,
            cluster=cluster,
            **common.table_hints(columns, decimal, sheet),
        )
    if as_json:
        common.print_json(asdict(written) | {"path": str(written.path), "converged": not written.failed})
    else:
        counts = {"have no solution": written.failed, "have warnings": written.warned, "were resumed": written.resumed}
        remarks = "".join(f" {count:,} {what}." for what, count in counts.items() if count)
        common.print_text(f"Wrote {written.cases:,} cases to {written.path}, in SI.{remarks}")
    if written.failed == written.cases:
        raise NoSolutionError(f"No case has a solution. The column `reason` of {written.path} says why.")
