"""The commands `sensitivity` and `uncertainty`."""

import math
from dataclasses import asdict
from typing import Annotated

import typer

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Freed, Model, Plugins, Settings, Units, UnitSystem
from thermoflow.errors import InputError
from thermoflow.studies import sensitivities
from thermoflow.studies.uncertainty import propagation as uncertainties

Outputs = Annotated[
    list[str] | None,
    typer.Option("--output", metavar="NAME", help="A variable or an expression. By default the system's own, as COP."),
]


def sensitivity(
    model: Model,
    outputs: Outputs = None,
    inputs: Annotated[
        list[str] | None, typer.Option("--input", metavar="NAME", help="A fixed variable. By default all of them.")
    ] = None,
    top: Annotated[int | None, typer.Option(metavar="COUNT", help="Show this many inputs for each output.")] = None,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Rank the inputs by their effect on the outputs, from exact derivatives."""
    system, values = common.open_model(model, plugins), common.assignments(settings)
    with common.failure_as_json(as_json):
        study = sensitivities.sensitivity(system, outputs, inputs, values=values, free=free or ())
    if not as_json:
        common.print_text(study.summary(units, top))
        return
    ranked = {output: {name: study[output, name] for name in study.ranked(output)} for output in study.outputs}
    common.print_json(
        {
            "converged": True,
            "values": study.outputs,
            "inputs": study.inputs,
            "derivatives": {output: _finite(row) for output, row in ranked.items()},
            "effects": {output: _finite(study.ranked(output)) for output in study.outputs},
            "units": study.units,
            "warnings": study.warnings,
        }
    )


def uncertainty(
    model: Model,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input",
            metavar="NAME=TOLERANCE",
            help="A standard deviation ('2 g', '1 %'), a half-width ('uniform 2 g') or a range ('240 g:250 g').",
        ),
    ] = None,
    outputs: Outputs = None,
    samples: Annotated[int, typer.Option(help="Monte Carlo samples; 0 for first order alone.")] = 1000,
    seed: Annotated[int, typer.Option(help="The seed for the samples.")] = 0,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Carry the tolerances of inputs to the outputs, and show each input's share."""
    system, values = common.open_model(model, plugins), common.assignments(settings)
    if not (tolerances := common.assignments(inputs, "--input", "NAME=TOLERANCE")):
        raise InputError("Name at least one input with its tolerance, as in --input 'charge=2 g'.")
    with common.failure_as_json(as_json):
        study = uncertainties.uncertainty(
            system, tolerances, outputs, samples=samples, seed=seed, values=values, free=free or ()
        )
    if not as_json:
        common.print_text(study.summary(units))
        return
    common.print_json(
        {
            "converged": True,
            "values": {output: spread.mean for output, spread in study.first_order.items()},
            "inputs": {name: asdict(tolerance) for name, tolerance in study.inputs.items()},
            "first_order": {output: asdict(spread) for output, spread in study.first_order.items()},
            "monte_carlo": {output: asdict(spread) for output, spread in study.monte_carlo.items()},
            "samples": samples,
            "failed": len(study.failures),
            "units": study.units,
            "warnings": study.warnings,
        }
    )


def _finite(numbers: dict[str, float]) -> dict[str, float | None]:
    return {name: number if math.isfinite(number) else None for name, number in numbers.items()}
