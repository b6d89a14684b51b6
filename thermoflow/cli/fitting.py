"""The commands `fit` and `fit-compressor`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from thermoflow.cli import common
from thermoflow.cli.options import (
    AsJson,
    Columns,
    Decimal,
    Freed,
    Model,
    Plugins,
    Settings,
    Sheet,
    Simulated,
    Units,
    UnitSystem,
)
from thermoflow.errors import InputError
from thermoflow.studies.fitting import calibration, compressor
from thermoflow.studies.fitting.estimates import Fit

Data = Annotated[Path, typer.Argument(metavar="DATA", help="A CSV, TSV or xlsx file.")]
Out = Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Write the result as a model or part file.")]
Parity = Annotated[Path | None, typer.Option("--plot", metavar="FILE.png", help="Draw the fit against the data.")]


def _text(help_text: str, metavar: str = "VALUE") -> Any:
    return typer.Option(metavar=metavar, help=help_text)


def fit(
    model: Model,
    data: Annotated[list[Path], typer.Argument(metavar="DATA...", help="A CSV, TSV or xlsx file, or several logs.")],
    estimate: Annotated[list[str] | None, _text("A fixed variable to estimate.", "NAME")] = None,
    sigma: Annotated[list[str] | None, _text("A measurement's scatter, as '0.5 K' or '2 %'.", "NAME=VALUE")] = None,
    inputs: Annotated[
        list[str] | None, typer.Option("--input", metavar="NAME", help="A column to impose though the model solves it.")
    ] = None,
    simulate: Simulated = None,
    since: Annotated[str | None, _text("Where in a log the run starts.", "TIME")] = None,
    until: Annotated[str | None, _text("Where in a log it ends.", "TIME")] = None,
    warm_up: Annotated[str | None, _text("How much of the run is not compared.", "TIME")] = None,
    running_above: Annotated[
        str | None, _text("Replay the starts and stops that a log's power shows.", "POWER")
    ] = None,
    runs: Annotated[int | None, _text("The most simulations to spend.", "COUNT")] = None,
    out: Out = None,
    plot: Parity = None,
    columns: Columns = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Estimate variables of a model from a table of operating points or a log in time, with confidence intervals."""
    _check_outputs(out, plot)
    if len(data) > 1 and simulate is None:
        raise InputError("Give one table of operating points. For logs in time, add --simulate defaults.")
    if not estimate and simulate is None:
        raise InputError("Name at least one variable to estimate, as in --estimate condenser.UA.")
    with common.failure_as_json(as_json):
        found = calibration.fit(
            common.open_model(model, plugins),
            data[0] if simulate is None else data,
            estimate or (),
            sigma=common.assignments(sigma, "--sigma"),
            inputs=inputs or (),
            values=common.assignments(settings),
            free=free or (),
            simulate=common.simulation_settings(simulate),
            since=since,
            until=until,
            warm_up=warm_up,
            running_above=running_above,
            runs=runs,
            **common.table_hints(columns, decimal, sheet),
        )
    intervals = {name: [end if math.isfinite(end) else None for end in ends] for name, ends in found.intervals.items()}
    _finish(found, out, plot, units, {"estimates": found.estimates, "intervals": intervals} if as_json else None)


def fit_compressor(
    data: Data,
    refrigerant: Annotated[str | None, _text("The fluid of the tests.", "NAME")] = None,
    displacement: Annotated[str | None, _text("As '9 cm^3' or '25 m^3/h'. Not for coefficients.")] = None,
    speed: Annotated[str | None, _text("As '3450 rpm', unless the table has a column of speeds.")] = None,
    rating: Annotated[
        str | None, _text("ashrae (LBP), ashrae-hbp (and MBP), cecomaf, en12900 or ahri.", "NAME")
    ] = None,
    suction_t: Annotated[str | None, _text("The return gas's temperature, where it is not the rating's.")] = None,
    superheat: Annotated[str | None, _text("Or its superheat.")] = None,
    liquid_t: Annotated[str | None, _text("The liquid's temperature, where it is not the rating's.")] = None,
    subcooling: Annotated[str | None, _text("Or its subcooling.")] = None,
    mechanism: Annotated[str | None, _text("reciprocating, scroll, screw or rotary.", "NAME")] = None,
    model: Annotated[str | None, _text("Which of a file's compressors to take.", "TEXT")] = None,
    temperature_unit: Annotated[str | None, _text("Of a map's dew points.", "UNIT")] = None,
    speed_unit: Annotated[str | None, _text("Of a map's speed.", "UNIT")] = None,
    speeds: Annotated[str | None, _text("The range in which a map holds.", "LOW:HIGH")] = None,
    evaporating: Annotated[str | None, _text("The range in which a map holds.", "LOW:HIGH")] = None,
    condensing: Annotated[str | None, _text("The range in which a map holds.", "LOW:HIGH")] = None,
    out: Out = None,
    plot: Parity = None,
    columns: Columns = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
) -> None:
    """Turn a calorimeter table, a datasheet or a maker's coefficients into a compressor part."""
    _check_outputs(out, plot)
    with common.failure_as_json(as_json):
        found = compressor.fit_compressor(
            data,
            refrigerant,
            displacement,
            speed,
            rating=rating,
            suction_T=suction_t,
            superheat=superheat,
            liquid_T=liquid_t,
            subcooling=subcooling,
            mechanism=mechanism,
            model=model,
            speed_unit=speed_unit,
            speeds=speeds and speeds.split(":"),
            temperature_unit=temperature_unit,
            evaporating=evaporating and evaporating.split(":"),
            condensing=condensing and condensing.split(":"),
            **common.table_hints(columns, decimal, sheet),
        )
    document = {"parameters": found.parameters, "rating_point": found.rating_point, "notes": found.notes}
    _finish(found, out, plot, units, document if as_json else None)


def _check_outputs(out: Path | None, plot: Path | None) -> None:
    common.check_output(out, "--out", ".toml")
    common.check_output(plot, "--plot", *common.PICTURES)


def _finish(
    found: Fit | compressor.CompressorFit,
    out: Path | None,
    plot: Path | None,
    units: str,
    document: dict[str, Any] | None,
) -> None:
    with common.picture(plot, "replay" if getattr(found, "run", None) else "parity", found, units=units):
        if out:
            found.save(out)
    if document is None:
        common.print_text(found.summary(units))
    else:
        common.print_json({"converged": True, "rms": found.rms, **document, "warnings": found.warnings})
