"""The commands `solve`, `check` and `states`."""

from pathlib import Path
from typing import Annotated

import typer

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Freed, Model, Plugins, Settings, Units, UnitSystem
from thermoflow.cli.solution import show_solution
from thermoflow.studies.steady_states import steady_states
from thermoflow.system import variants_of


def solve(
    model: Model,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    everything: Annotated[bool, typer.Option("--all", help="List every variable too.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the result as .json, .csv or .xlsx.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with inputs, diagrams, tables and warnings.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Solve a model and show its state points, duties and charge."""
    show_solution(model, settings, free, as_json, units, everything, out, report, plugins)


def check(
    model: Model, settings: Settings = None, free: Freed = None, as_json: AsJson = False, plugins: Plugins = None
) -> None:
    """Check a model's connections, values and specifications, and then whether it has a solution."""
    prepared = variants_of(common.open_model(model, plugins)).prepare(common.assignments(settings), free or ())
    prepared.check()
    assembly, problem = prepared.assembly, prepared.case.problem
    counts = {
        "components": len(assembly.parts),
        "equations": len(assembly.rows),
        "fixed": len(problem.fixed),
        "unknowns": len(problem.unknown),
    }
    if not as_json:
        common.print_text(
            "The model is well posed: {components} components, {fixed} fixed variables, and {equations} equations "
            "for as many free ones, of which {unknowns} are iterated.".format(**counts)
        )
    with common.failure_as_json(as_json, {"well_posed": True} | counts):
        result = prepared.solve(prepared.p)
    if as_json:
        common.print_json({"well_posed": True} | counts | {"converged": True, "warnings": result.warnings})
    else:
        common.print_text("\n".join(["It has a solution.", *(f"Warning: {text}." for text in result.warnings)]))


def states(
    model: Model,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """List the steady states of a machine that has several, and say which are stable."""
    with common.failure_as_json(as_json):
        found = steady_states(common.open_model(model, plugins), common.assignments(settings), free or ())
    if as_json:
        each = zip(found, found.stable, strict=True)
        common.print_json({"converged": True, "states": [common.solution_json(r) | {"stable": s} for r, s in each]})
    else:
        common.print_text(found.summary(units))
