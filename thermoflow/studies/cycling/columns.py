"""What the traces of a run record."""

from collections.abc import Sequence

from thermoflow.studies.cycling.controls.reading import Controls
from thermoflow.studies.cycling.controls.thermostats import Thermostat
from thermoflow.studies.cycling.plant import Plant

STORED = "stored energy"


def columns_of(plant: Plant, controls: Controls, record: Sequence[str]) -> dict[str, int]:
    """Slots by name: the states, what the controls sense and move, the usual figures, and what is asked for."""
    assembly, roles, modes = plant.assembly, plant.assembly.roles, plant.assembly.modes

    def plain(name: str) -> str:
        return name.partition(".")[2] if modes else name

    names = [*map(plant.name, plant.states), *(each.name for each in controls.of_kind(Thermostat))]
    names += [name for loop in controls.attachments.loops for name in (loop.sensor, loop.input)]
    names += [ramp.input for ramp in controls.attachments.ramps]
    names += [name for space in plant.balanced_spaces() for name in (space.load, space.cooling, space.heating) if name]
    compressors = plant.routes("compress")
    ports = [plain(port) for route in compressors for port in (route.inlets[0].ends[1], route.outlets[0].ends[0])]
    evaporators = [plain(route.component) for route in plant.routes("evaporate")]
    usual = [
        roles.surroundings,
        *(name for each in compressors for name in roles.powers.get(plain(each.component), ())),
    ]
    usual += [*(f"{name}.Q" for name in evaporators), *(f"{port}.T_sat" for port in ports)]
    usual += ["net_capacity" if plant.dynamic else None, plant.capacity]
    if plant.dynamic:
        usual += [*(f"{port}.p" for port in ports), "charge", *holdings(plant)]
        usual += [f"{route.component}.{key}" for route in compressors for key in ("shell_T", "oil_charge")]
        usual += [f"{route.component}.wall_T" for role in ("condense", "evaporate") for route in plant.routes(role)]
        usual += [f"{name}.frost" for name in evaporators]
    names += [name for name in usual if name and name in assembly.names]
    found = {name: assembly.index(name) for name in names} | {name: plant.sensor(name) for name in record}
    return found | ({STORED: plant.transient.stored} if plant.dynamic else {})  # type: ignore[attr-defined]


def holdings(plant: Plant) -> list[str]:
    """The variables that add up to the charge."""
    routes = [route for circuit in plant.assembly.network.circuits for route in circuit.routes if route.passage.holds]
    return list(
        dict.fromkeys(
            f"{route.component}.charge"
            if f"{route.component}.charge" in plant.assembly.names
            else f"{route.component}.{route.passage.holds}"
            for route in routes
        )
    )
