"""The command `simulate`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Freed, Model, Plugins, Settings, Units, UnitSystem
from thermoflow.errors import InputError, NoSolutionError, listed
from thermoflow.studies.cycling import simulation


def _table_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="KEY=VALUE,...", help=text)


def _values_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="NAME=VALUE", help=text)


Texts = list[str] | None


def simulate(
    model: Model,
    settings: Settings = None,
    free: Freed = None,
    duration: Annotated[str, typer.Option(metavar="TIME", help="How long to simulate.")] = "24 h",
    circuit: Annotated[
        str, typer.Option(metavar="quasi-steady|dynamic", help="Whether the refrigerant circuit stores mass and heat.")
    ] = "quasi-steady",
    cells: Annotated[int | None, typer.Option(metavar="N", help="Cells in each coil of a dynamic circuit.")] = None,
    start: Annotated[
        str | None, typer.Option(metavar="steady|soak|FILE.json", help="Where to start; a file is from --end.")
    ] = None,
    initial: Annotated[Texts, _values_option("--initial", "The value at which a state starts.")] = None,
    pull_down: Annotated[bool, typer.Option("--pull-down", help="Start at the ambient temperature.")] = False,
    thermostat: Annotated[
        str | None, _table_option("--thermostat", "sensor, and band or cut_in and cut_out; or 'none' to run all along.")
    ] = None,
    controls: Annotated[
        Texts,
        _table_option("--control", "name, type and its settings, such as 'name=rest,type=delay,minimum_rest=5 min'."),
    ] = None,
    high: Annotated[Texts, _values_option("--high", "A value at the high speed. Turns two-speed control on.")] = None,
    low: Annotated[Texts, _values_option("--low", "A value at the low speed, if it is not the model's.")] = None,
    two_speed: Annotated[
        str | None, _table_option("--two-speed", "within, reach, sensor, back_within, cycles.")
    ] = None,
    cycle_loss: Annotated[str | None, _table_option("--cycle-loss", "electricity, cooling, duration.")] = None,
    doors: Annotated[Texts, _table_option("--door", "at, every, duration, conductance, compartment.")] = None,
    loads: Annotated[Texts, _table_option("--load", "at, every, heat_capacity, T, time_constant, compartment.")] = None,
    defrost: Annotated[
        Texts, _table_option("--defrost", "at, every, duration, power, until, drip, timer, coil, share, compartment.")
    ] = None,
    changes: Annotated[Texts, _table_option("--change", "at, every, duration, and any fixed variables.")] = None,
    pressure_switch: Annotated[str | None, _table_option("--pressure-switch", "compressor, cut_out.")] = None,
    record: Annotated[Texts, typer.Option(metavar="NAME", help="Add a variable to the traces.")] = None,
    step: Annotated[str | None, typer.Option(metavar="TIME", help="The longest gap in the traces.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the traces, in SI.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Draw the traces.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with figures and plots.")
    ] = None,
    end: Annotated[Path | None, typer.Option(metavar="FILE.json", help="Write the last state, for --start.")] = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Run a model in time under its thermostat, and show cycle lengths, run fraction and energy."""
    common.check_output(out, "--out", ".csv")
    common.check_output(plot, "--plot", *common.PICTURES)
    common.check_output(report, "--report", ".html")
    common.check_output(end, "--end", ".json")
    if (low or two_speed) and not high:
        raise InputError(
            "Two-speed control needs the high speed. Add, for example, --high 'compressor.speed=4500 rpm'."
        )
    speeds = {"high": common.assignments(high, "--high"), "low": common.assignments(low, "--low")}
    with common.failure_as_json(as_json), _keeping_traces(out, plot, units):
        run = simulation.simulate(
            common.open_model(model, plugins),
            common.assignments(settings),
            free or (),
            duration=duration,
            circuit=circuit,
            cells=cells,
            start=start,
            controls=dict(_control(number, text) for number, text in enumerate(controls or [], start=1)),
            initial=common.assignments(initial, "--initial"),
            pull_down=pull_down,
            thermostat=thermostat != "none" and (common.pairs(thermostat, "--thermostat") or True),
            two_speed=common.pairs(two_speed, "--two-speed") | speeds if high else None,
            cycle_loss=common.pairs(cycle_loss, "--cycle-loss") or None,
            doors=[common.pairs(text, "--door") for text in doors or []],
            loads=[common.pairs(text, "--load") for text in loads or []],
            defrost=[common.pairs(text, "--defrost") for text in defrost or []],
            changes=[_change(common.pairs(text, "--change")) for text in changes or []],
            pressure_switch=common.pairs(pressure_switch, "--pressure-switch") or None,
            record=record or (),
            step=step,
        )
    with common.picture(plot, "cycling", run, units=units):
        if out:
            run.to_csv(out)
        if report:
            run.report(report, units)
        if end:
            run.save_end(end)
    if as_json:
        common.print_json(run.to_dict())
    else:
        common.print_text(run.summary(units))


def _change(given: dict[str, Any]) -> dict[str, Any]:
    timing = {key: given.pop(key) for key in ("at", "every", "duration") if key in given}
    return timing | ({"values": given} if given else {})


def _control(number: int, text: str) -> tuple[str, dict[str, Any]]:
    """Keys such as on.damper.opening reach into a table. Without a name it is a new control."""
    given = common.pairs(text, "--control")
    name, table = given.pop("name", f"control{number}"), dict[str, Any]()
    for key, value in given.items():
        head, _, rest = key.partition(".")
        if rest and isinstance(table.setdefault(head, {}), dict):
            table[head][rest] = value
        else:
            table[key] = [] if (key, value) == ("runs", "none") else value
    return name, table


@contextmanager
def _keeping_traces(out: Path | None, plot: Path | None, units: UnitSystem) -> Iterator[None]:
    """A run that fails leaves its traces beside the files that were asked for, so that none passes for a whole run."""
    try:
        yield
    except NoSolutionError as error:
        out, plot = (path and path.with_suffix(f".failed{path.suffix}") for path in (out, plot))
        if error.run is None:
            raise
        with common.picture(plot, "cycling", error.run, units=units):
            if out:
                error.run.to_csv(out)
        kept = listed(str(path) for path in (out, plot) if path)
        remark = (
            f"The traces up to there are in {kept}." if kept else "Add --out or --plot to keep the traces up to there."
        )
        raise NoSolutionError(f"{error}\n{remark}") from None
