"""`simulate`: a model run in time."""

from collections.abc import Mapping, Sequence
from typing import Any

from thermoflow.errors import NoSolutionError, ThermoflowError
from thermoflow.ground.progress import progress
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.cycling.quasi_steady.pressure_switch import low_stages, read_switch
from thermoflow.studies.cycling.running import Plant
from thermoflow.studies.reading.arguments import Table, quantity
from thermoflow.system import Names, System, Values, variants_of


def simulate(
    system: System,
    values: Values | None = None,
    free: Names = (),
    *,
    duration: Any = "24 h",
    circuit: str = "quasi-steady",
    cells: int | None = None,
    start: Any = None,
    initial: Values | None = None,
    pull_down: bool = False,
    controls: Mapping[str, Table] | None = None,
    thermostat: Table | bool = True,
    two_speed: Table | None = None,
    cycle_loss: Table | None = None,
    doors: Table | Sequence[Table] | None = None,
    loads: Table | Sequence[Table] | None = None,
    defrost: Table | Sequence[Table] | None = None,
    changes: Table | Sequence[Table] | None = None,
    pressure_switch: Table | None = None,
    record: Names = (),
    step: Any = None,
) -> Simulation:
    """Run a model in time. Its refrigerant `circuit` is "quasi-steady", or "dynamic" with so many `cells` in a coil.

    `values` and `free` are as in `solve`. What the steady state finds for a freed variable or a damper is then held.
    It starts from the "steady" state, from a "soak" at the surroundings' temperature, as a `pull_down` does, or from
    the end of an earlier run. `initial` sets single states. `record` adds variables to the traces, whose rows are at
    most `step` apart. A run that fails raises an error whose `run` has the traces so far.

    A model with a `run_time` has a thermostat, unless that is False. `controls` adds to the model's own or amends them,
    by name. Each is a table with a `type`, and some types have an argument of their own:

    thermostat  sensor, and band or cut_in and cut_out; runs, mode, on, off
    timer       duration, every, at; runs, mode, on, off
    pi          input, sensor, band, integral_time, set_point, low, high, reverse, lag
    delay       of, start, stop, minimum_rest, minimum_run
    shut-off    valve, pump_down_to, longest
    table       time and values, or file and columns; between, every
    two_speed   high, low, within, reach, sensor, back_within, cycles
    cycle_loss  electricity, cooling, duration
    doors       at, every, duration, conductance, compartment
    loads       at, every, heat_capacity, T, time_constant, compartment
    defrost     at, every, timer, power, duration, until, sensor, drip, coil, share, compartment
    changes     at, every, duration, values
    pressure_switch  compressor, cut_out

    A cascade that cannot run without a pressure switch on its low stage is given one, with a warning.
    """
    settings = {name: value for name, value in locals().items() if name not in ("system", "values", "free", "duration")}
    seconds = quantity("duration", duration, "s")
    settings["step"] = min(60.0, seconds / 200) if step is None else step

    def run(**more: Any) -> Simulation:
        with progress("Simulating", seconds) as advance:
            plant = Plant(system, values, free, **settings | more)
            plant._run(seconds, advance)
        return plant.result()

    try:
        return run()
    except NoSolutionError as error:
        assembly = variants_of(system).assembly(values)
        if circuit == "dynamic" or pressure_switch is not None or len(low_stages(assembly)) != 1:
            raise
        switch = read_switch(assembly, {})
        try:
            found = run(pressure_switch={})
        except ThermoflowError:
            remedy = "Give `pressure_switch` another `cut_out`, or start colder with `initial`."
            error.args = (f"{error}\nIt fails too where {switch}. {remedy}",)
            raise error from None
    found.warnings.insert(
        0, f"the low stage cannot run all along, so {switch}. Give `pressure_switch` the machine's own `cut_out`"
    )
    return found
