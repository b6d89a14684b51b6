"""A result as the page shows it: key figures, warnings, bars, charts and tables, each beside the pinned case's."""

import math

from thermoflow.app.engine.cycle import cycle_charts
from thermoflow.app.engine.profiles import profile_charts
from thermoflow.app.scene import Bar, KeyFigure, Picture
from thermoflow.app.state.case import Request
from thermoflow.display import result_tables
from thermoflow.plot.bars import holdings
from thermoflow.plot.style import Scale
from thermoflow.results.result import Result
from thermoflow.results.shown import Table
from thermoflow.units.amounts import amount, change

_MOST_FIGURES = 8


def picture_of(result: Result, pinned: Result | None, request: Request, mode: str) -> Picture:
    units, names = request.units, key_names(result, request.case.free)
    one, other = in_mode(result, mode), None if pinned is None else in_mode(pinned, mode)
    tables = result_tables.overview(result, units) if request.tables else []
    if pinned is not None and request.tables:
        tables.insert(0, _comparison(result, pinned, names, units))
    return Picture(
        dict(result),
        [_figure(result, pinned, name, units) for name in names[:_MOST_FIGURES]],
        [_located(result, text) for text in result.warnings],
        cycle_charts(one, other, units),
        profile_charts(one, other, units),
        *_bars(one, other, units),
        tables,
    )


def in_mode(result: Result, mode: str) -> Result:
    modes = result.modes
    return modes.get(mode, next(iter(modes.values()), result))


def key_names(result: Result, free: tuple[str, ...] = ()) -> list[str]:
    """What the machine answers with, the most telling first. A rig has no COP, but it has duties and flows."""
    layout = result._layout
    headline = [row[0] for row in result_tables.headline(result, "si").rows]
    circuits = [circuit for circuit in layout.plain_circuits if circuit.medium == "refrigerant"] or layout.circuits
    ways = [way for circuit in circuits for way in circuit.passages]
    compressors = [way for way in ways if way.role == "compress"]
    coils = {role: [way.component for way in ways if way.role == role] for role in ("evaporate", "condense")}
    cooling, heating = ([f"{coil}.Q" for coil in dict.fromkeys(group)] for group in coils.values())
    duties = cooling + heating
    powers = [name for way in compressors for name in layout.roles.powers.get(way.component, ())]
    overall = {*layout.headline, *layout.roles.switches}
    own = [name for name in headline if name in overall]
    names = [*own[:1], *free, *own]
    names += [] if {"capacity", "net_capacity"} & {*own} else cooling[:2] or duties[:1]
    names += [] if "total_power" in own else powers
    # Of several coils in a row, the last one's exit is the one that tells.
    rest = [name for name in headline if name not in own]
    exits = [name for name in rest if name.startswith(tuple(duty.removesuffix("Q") for duty in duties))]
    names += [*(rest[:2] if layout.modes else exits[-3:]), *duties, *rest]
    names += [f"{way.inlets[0]}.m" for way in compressors or [way for way in ways if way.role] or ways if way.inlets]
    ends = [way.outlets[0] for way in compressors] or [circuit.connections[-1][0] for circuit in circuits]
    names += [f"{port}.{key}" for port in ends for key in ("T", "p", "x")[: 2 if compressors or duties else 3]]
    names += [f"{name}.{key}" for key in ("Q", "power", "dp") for name in layout.plain_components]
    solved = [name for name in names if name in result and layout.names[name] not in result._fixed]
    distinct: dict[int, str] = {}
    for name in solved:
        if math.isfinite(result[name]) and (result[name] or name in (*headline, *free)):
            distinct.setdefault(layout.names[name], name)
    return list(distinct.values())[: 2 * _MOST_FIGURES]


def _figure(result: Result, pinned: Result | None, name: str, units: str) -> KeyFigure:
    layout = result._layout
    text = amount(name, result[name], result.unit(name), units)
    return KeyFigure(name, text, layout.meanings[layout.names[name]], _difference(result, pinned, name, units))


def _difference(result: Result, pinned: Result | None, name: str, units: str) -> str:
    if pinned is None or name not in pinned or pinned.unit(name) != (unit := result.unit(name)):
        return ""
    now, before = result[name], pinned[name]
    if math.isclose(now, before, rel_tol=1e-6, abs_tol=1e-9):
        return "same"
    if unit in ("K", "delta K") or name.endswith(".x") or now * before <= 0:
        number, _, shown = change(name, now - before, unit, units, now).partition(" ")
        return f"{float(number):+.3g} {shown}".strip()
    return f"{100 * (now / before - 1):+.1f} %"


def _comparison(result: Result, pinned: Result, names: list[str], units: str) -> Table:
    shared = [name for name in result.inputs | pinned.inputs if name in result and name in pinned]
    inputs = [name for name in shared if _difference(result, pinned, name, units) != "same"]
    distinct = {result._layout.names[name]: name for name in reversed(inputs)}
    rows = [
        [
            name,
            *(amount(name, each[name], each.unit(name), units) for each in (pinned, result)),
            _difference(result, pinned, name, units),
        ]
        for name in dict.fromkeys([*reversed(distinct.values()), *names])
        if name in pinned
    ]
    return Table("Against the pinned case", ["", "pinned", "now", "change"], rows, "lrrr")


def _located(result: Result, warning: str) -> tuple[str, str]:
    """A warning starts with its component, or with a variable of it, behind any mode."""
    layout = result._layout
    head = warning.split(" ")[0].rstrip(":")
    mode, _, rest = head.partition(".")
    owner, components = rest if mode in layout.modes else head, layout.plain_components
    while owner and owner not in components:
        owner = owner.rpartition(".")[0]
    if owner and warning.startswith(f"{mode}.{owner}: ") and mode in layout.modes:
        return owner, f"in the mode {mode}, {warning.partition(': ')[2]}"
    return owner, warning.removeprefix(f"{owner}: ")


def _bars(result: Result, pinned: Result | None, units: str) -> tuple[str, list[Bar]]:
    """Where the charge is or, in a model that holds none, where the heat goes."""
    measure, scale = (holdings, Scale("kg", units)) if holdings(result) else (_duties, Scale("W", units))
    now, before = measure(result), {} if pinned is None else measure(pinned)
    longest, total = max([*now.values(), *before.values()], default=0.0), sum(now.values())
    bars = [
        Bar(name, scale.text(value), value / longest, before[name] / longest if name in before else None)
        for name, value in now.items()
    ]
    return f"Charge: {scale.text(total)}" if measure is holdings else "Heat flows", bars


def _duties(result: Result) -> dict[str, float]:
    duties = {name: abs(result.get(f"{name}.Q", 0.0)) for name in result._layout.components}
    return {name: duty for name, duty in duties.items() if duty > 1e-9}
