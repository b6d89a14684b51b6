"""The command `optimize`."""

import math
from dataclasses import asdict
from typing import Annotated, Any

import typer

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Freed, Model, Plugins, Settings, Units, UnitSystem
from thermoflow.errors import InputError, abridged
from thermoflow.studies.design import optimization, pareto_front
from thermoflow.studies.design.optimum import Optimum

Texts = list[str] | None


def optimize(
    model: Model,
    maximize: Annotated[Texts, typer.Option(metavar="NAME", help="A variable or an expression to raise.")] = None,
    minimize: Annotated[Texts, typer.Option(metavar="NAME", help="A variable or an expression to lower.")] = None,
    vary: Annotated[Texts, typer.Option(metavar="NAME=LOW:HIGH", help="A design variable and its bounds.")] = None,
    subject_to: Annotated[Texts, typer.Option(metavar='"NAME <= VALUE"', help="A constraint.")] = None,
    at: Annotated[
        Texts, typer.Option(metavar="NAME=VALUE,...", help="An operating point. Several share one design.")
    ] = None,
    weight: Annotated[list[float] | None, typer.Option(help="The weight of each operating point, in order.")] = None,
    starts: Annotated[int, typer.Option(help="Search from this many designs, and keep the best.")] = 1,
    seed: Annotated[int, typer.Option(help="The seed for the starting designs.")] = 0,
    pareto: Annotated[
        int | None, typer.Option(metavar="COUNT", help="Trace the front between two objectives with this many designs.")
    ] = None,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Find the best design within bounds and constraints, or the Pareto front between two objectives."""
    higher, lower = maximize or [], minimize or []
    if pareto is None and len(higher + lower) != 1:
        raise InputError("Give one objective, with --maximize or --minimize. For two, add --pareto COUNT.")
    if not vary:
        raise InputError("Name at least one variable to vary, as in --vary 'charge=200 g:300 g'.")
    system = common.open_model(model, plugins)
    problem: dict[str, Any] = {
        "vary": {name: _ends(name, text) for name, text in common.assignments(vary, "--vary", "NAME=LOW:HIGH").items()},
        "subject_to": subject_to or (),
        "values": common.assignments(settings),
        "free": free or (),
        "points": [common.assignments(text.split(","), "--at", "NAME=VALUE,...") for text in at] if at else None,
        "weights": weight or None,
        "starts": starts,
        "seed": seed,
    }
    found: Optimum | pareto_front.Front
    with common.failure_as_json(as_json):
        if pareto is None:
            problem["maximize" if higher else "minimize"] = (higher + lower)[0]
            found = optimization.optimize(system, **problem)
        else:
            found = pareto_front.pareto(system, maximize=higher, minimize=lower, count=pareto, **problem)
    if not as_json:
        common.print_text(found.summary(units))
    elif isinstance(found, Optimum):
        common.print_json(_document(found))
    else:
        head = {"converged": True, "objectives": found.objectives, "front": found.columns, "warnings": found.warnings}
        common.print_json(head | {"designs": [_document(optimum) for optimum in found]})


def _ends(name: str, text: str) -> list[str]:
    ends = [end.strip() for end in text.split(":")]
    if len(ends) != 2 or not all(ends):
        raise InputError(f"--vary takes NAME=LOW:HIGH, as in 'charge=200 g:300 g', not {abridged(f'{name}={text}')!r}.")
    return ends


def _document(optimum: Optimum) -> dict[str, Any]:
    active = [
        asdict(limit) | {"slope": limit.slope if math.isfinite(limit.slope) else None} for limit in optimum.active
    ]
    document = {"converged": True, "objective": optimum.objective, "design": optimum.design, "active": active}
    document |= {"values": dict(optimum), "warnings": optimum.warnings}
    if len(optimum.results) > 1:
        document["points"] = [common.solution_json(result) for result in optimum.results]
    return document
