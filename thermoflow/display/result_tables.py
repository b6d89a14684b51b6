"""A result as tables of text, for the terminal and for pages."""

from collections.abc import Sequence
from dataclasses import replace

from thermoflow.results.circuits import charge_in, supercritical_ports
from thermoflow.results.layout import Flow, port_label
from thermoflow.results.result import Result
from thermoflow.results.shown import Table
from thermoflow.units import display_unit
from thermoflow.units.display import shown_number


def overview(result: Result, units: str = "si") -> list[Table]:
    """The tables that an engineer reads first."""
    tables = [headline(result, units)]
    for name, mode in result.modes.items():
        tables += [replace(table, title=f"{table.title}, in the mode {name}") for table in overview(mode, units)]
    if result._layout.modes:
        return tables
    tables += [states(result, circuit, units) for circuit in result._layout.refrigerant_circuits]
    tables += [duties(result, units), air_states(result, units)]
    tables += [liquid_states(result, circuit, units) for circuit in result._layout.circuits if circuit.liquid]
    return [table for table in tables if table.rows]


def variables(result: Result, names: Sequence[str], title: str, units: str = "si") -> Table:
    """Chosen variables with their units and meanings."""
    layout, rows = result._layout, []
    for name in names:
        number, _, unit = shown(result, name, units).partition(" ")
        rows.append([name, number, unit, layout.meanings[layout.names[name]]])
    return Table(title, (), rows, "lrll")


def shown(result: Result, name: str, units: str, value: float | None = None) -> str:
    """A variable, or another `value` of it, with its unit."""
    unit = shown_unit(result, name, units)
    return f"{shown_number(result[name] if value is None else value, result.unit(name), unit)} {unit}".strip()


def shown_unit(result: Result, name: str, units: str) -> str:
    # Electric power is in watts in either system.
    electric = name.endswith("power") or any(name in names for names in result._layout.roles.powers.values())
    return display_unit(result.unit(name), "si" if electric else units, result[name])


def status(result: Result, name: str) -> str:
    """Where a value comes from: the 'model', a 'default', 'set' for this case, 'freed' for it, or 'solved'."""
    layout = result._layout
    index = layout.names[name]
    if index not in result._fixed:
        return "freed" if index in layout.model_values else "solved"
    if layout.model_values.get(index) != result[name]:
        return "set"
    return "default" if index in layout.defaults else "model"


def headline(result: Result, units: str) -> Table:
    layout = result._layout
    wanted = ("subcooling", "superheat")
    # Sources and sinks have both of the last two, and the state points say enough of them.
    inner = [
        name for name in layout.components if not layout.modes and not all(f"{name}.{key}" in result for key in wanted)
    ]
    own = [f"{name}.{key}" for key in wanted for name in inner if f"{name}.{key}" in result]
    supercritical = {port for circuit in layout.refrigerant_circuits for port in supercritical_ports(result, circuit)}
    # So has a reversible coil, of which one counts.
    exits = dict(zip(("condense", "evaporate"), wanted, strict=True))
    ways = [way for circuit in layout.circuits for way in circuit.passages if way.role in exits and not layout.modes]
    own += [f"{way.component}.{exits[way.role]}" for way in ways if way.component not in inner]
    for at, name in enumerate(own):
        outlet = f"{name.rpartition('.')[0]}.outlet"
        # Above the critical pressure nothing is subcooled, and deep inside the dome the quality says more.
        if outlet in supercritical:
            own[at] = f"{outlet}.T"
        elif result[name] < -2 and f"{outlet}.x" in result:
            own[at] = f"{outlet}.x"
    system = [name for name in layout.headline if not (name.endswith("charge") and result[name] == 0)]
    times = [*layout.roles.switches, *(f"{mode}.{key}" for key in ("run_time", "share") for mode in layout.modes)]
    own = [name for name in times if name not in system and name in result] + own
    return variables(result, sorted(system, key=lambda name: name.endswith("charge")) + own, "Performance", units)


def _columns(result: Result, port: str, keys: Sequence[str], units: str) -> tuple[list[str], list[str]]:
    """The headings and the cells of some variables at a port."""
    si = [result.unit(f"{port}.{key}") for key in keys]
    targets = [display_unit(unit, units) for unit in si]
    cells = [shown_number(result[f"{port}.{key}"], *pair) for key, *pair in zip(keys, si, targets, strict=True)]
    return [f"{key.removeprefix('volume_')} [{unit}]" for key, unit in zip(keys, targets, strict=True)], cells


def states(result: Result, circuit: Flow, units: str) -> Table:
    header, rows, supercritical = list[str](), [], supercritical_ports(result, circuit)
    for port, _ in circuit.connections:
        header, cells = _columns(result, port, ("m", "p", "T", "T_sat", "h"), units)
        x = result[f"{port}.x"]
        phase = "liquid" if x < -5e-4 else "vapour" if x > 1.0005 else f"x = {abs(x):.3f}"
        if port in supercritical:
            cells[3], phase = "", "supercritical"
        rows.append([port_label(port), *cells, phase])
    return Table(f"{circuit.fluid} state points", ["leaving", *header, "phase"], rows, "lrrrrrl")


def air_states(result: Result, units: str) -> Table:
    header, rows = list[str](), []
    ports = [port for circuit in result._layout.circuits if circuit.fluid == "air" for port, _ in circuit.connections]
    humid = any(result[f"{port}.w"] > 1e-9 for port in ports)
    for port in ports:
        header, cells = _columns(result, port, ("volume_flow", "T"), units)
        rows.append([port_label(port), *cells] + [f"{1000 * result[f'{port}.w']:.2f}"] * humid)
    return Table("Air", ["leaving", *header] + ["w [g/kg]"] * humid, rows, "lrr" + "r" * humid)


def liquid_states(result: Result, circuit: Flow, units: str) -> Table:
    header, rows = list[str](), []
    for port, _ in circuit.connections:
        header, cells = _columns(result, port, ("m", "p", "T"), units)
        rows.append([port_label(port), *cells])
    return Table(f"Liquid: {circuit.fluid}", ["leaving", *header], rows, "lrrr")


def duties(result: Result, units: str) -> Table:
    columns = {"Q": ("heat", "W", display_unit("W", units)), "power": ("power", "W", "W")}
    columns["charge"] = ("charge", "kg", display_unit("kg", units))
    names = result._layout.components

    def value_of(name: str, key: str) -> float:
        if key == "Q":
            return result.get(f"{name}.Q", 0.0)
        return result._power(name) if key == "power" else charge_in(result, name)

    columns = {key: column for key, column in columns.items() if any(value_of(name, key) for name in names)}
    rows = []
    for name in names:
        values = {key: value_of(name, key) for key in columns}
        cells = [shown_number(value, *columns[key][1:]) if abs(value) > 1e-9 else "" for key, value in values.items()]
        if any(cells):
            rows.append([name, *cells])
    header = ["component", *(f"{title} [{unit}]" for title, _, unit in columns.values())]
    return Table("Duties and charge" if "charge" in columns else "Duties", header, rows, "l" + "r" * len(columns))
