"""`simulate`: a model run in time."""

import inspect
from typing import Any

from thermoflow.errors import NoSolutionError, ThermoflowError
from thermoflow.ground.progress import progress
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.cycling.quasi_steady.pressure_switch import low_stages, read_switch
from thermoflow.studies.cycling.running import Plant
from thermoflow.studies.reading.arguments import quantity
from thermoflow.system import Names, System, Values, variants_of


def simulate(
    system: System, values: Values | None = None, free: Names = (), *, duration: Any = "24 h", **settings: Any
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
    seconds = quantity("duration", duration, "s")
    if settings.get("step") is None:
        settings["step"] = min(60.0, seconds / 200)

    def run(**more: Any) -> Simulation:
        with progress("Simulating", seconds) as advance:
            plant = Plant(system, values, free, **settings | more)
            plant._run(seconds, advance)
        return plant.result()

    try:
        return run()
    except NoSolutionError as error:
        assembly = variants_of(system).assembly(values)
        switched = settings.get("circuit") == "dynamic" or settings.get("pressure_switch") is not None
        if switched or len(low_stages(assembly)) != 1:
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


def _signature() -> inspect.Signature:
    """With the keywords that it hands on to `Plant`, for `help` and for the studies that check them."""
    own, handed_on = inspect.signature(simulate), list(inspect.signature(Plant).parameters.values())[3:]
    handed_on = [each.replace(default=None) if each.name == "step" else each for each in handed_on]
    return own.replace(parameters=[*list(own.parameters.values())[:-1], *handed_on])


vars(simulate)["__signature__"] = _signature()
