"""The commands `rate` and `exergy`."""

from pathlib import Path
from typing import Annotated

import typer

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Freed, Model, Plugins, Settings, Units, UnitSystem
from thermoflow.results.figures import Figures
from thermoflow.studies import exergy_balance, rating


def rate(
    model: Model,
    settings: Settings = None,
    free: Freed = None,
    degradation: Annotated[
        str | None,
        typer.Option(
            metavar="NUMBER|simulate",
            help="The degradation coefficient. 'simulate' runs an air conditioner's or a refrigerator's cycles.",
        ),
    ] = None,
    cyclic: Annotated[
        str | None,
        typer.Option(
            metavar="KEY=VALUE,...",
            help="Or its cyclic test: cooling, electricity, period, steady_capacity, steady_power.",
        ),
    ] = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Estimate a refrigerator's annual energy, an air conditioner's SEER, or a heat pump's SCOP, by the standards."""
    system, test = common.open_model(model, plugins), common.pairs(cyclic, "--cyclic") or None
    with common.failure_as_json(as_json):
        found = rating.rate(system, common.assignments(settings), free or (), degradation=degradation, cyclic=test)
    _show(found, as_json, units)


def exergy(
    model: Model,
    settings: Settings = None,
    free: Freed = None,
    dead_state: Annotated[str | None, typer.Option(metavar="TEMPERATURE", help="By default the surroundings.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Draw the destruction by component.")] = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Show the exergy that each component destroys."""
    common.check_output(plot, "--plot", *common.PICTURES)
    with common.failure_as_json(as_json):
        result = common.open_model(model, plugins).solve(common.assignments(settings), free or ())
    found = exergy_balance.exergy(result, dead_state)
    with common.picture(plot, "exergy", found, units=units):
        _show(found, as_json, units)


def _show(found: Figures, as_json: bool, units: str) -> None:
    if as_json:
        common.print_json(found.to_dict())
    else:
        common.print_text(found.summary(units))
