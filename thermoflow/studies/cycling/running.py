"""`Plant`: a model that is run in time, step by step."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np

from thermoflow.errors import InputError, NoSolutionError, abridged, located
from thermoflow.ground.interrupts import heeding_interrupts
from thermoflow.model.component import by_name
from thermoflow.solver.session import LOCK
from thermoflow.studies.cycling import plant as plants
from thermoflow.studies.cycling.baseline import Baseline
from thermoflow.studies.cycling.beginning import begin, read_start
from thermoflow.studies.cycling.columns import columns_of
from thermoflow.studies.cycling.controls import reading
from thermoflow.studies.cycling.dynamic.plant import DEFAULT_CELLS, DynamicPlant
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.cycling.operation import MOST_EVENTS
from thermoflow.studies.cycling.quasi_steady.plant import QuasiSteadyPlant
from thermoflow.studies.cycling.quasi_steady.pressure_switch import SHARE, low_stages, read_switch
from thermoflow.studies.reading.arguments import Table, quantity, whole_number
from thermoflow.system import Names, System, Values
from thermoflow.system.variants import as_names

_MOST_ROWS = 1_000_000
_MOST_CELLS = 100


class Plant:
    """A model in time, for a controller that is written in Python. It takes the arguments of `simulate`.

    Read any variable as `plant["cabinet.freezer.T"]`, change inputs with `set`, and let time pass with `step`.
    The model's own controls go on acting. With `thermostat=False`, nothing but `set` stops the machine.
    """

    def __init__(
        self,
        system: System,
        values: Values | None = None,
        free: Names = (),
        *,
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
        step: Any = 60.0,
    ) -> None:
        if circuit not in ("quasi-steady", "dynamic"):
            raise InputError(f"`circuit` is 'quasi-steady' or 'dynamic', not {abridged(repr(circuit))}.")
        if cells is not None and circuit != "dynamic":
            raise InputError('Only a dynamic circuit has cells. Add circuit="dynamic", or leave `cells` out.')
        count = DEFAULT_CELLS if cells is None else whole_number(cells, "The number of cells", 2, _MOST_CELLS)
        self._step, self._start = quantity("step", step, "s"), read_start(start, pull_down)
        initial, record = by_name(initial, "the initial values"), as_names(record)
        shorthands = {"two_speed": two_speed, "cycle_loss": cycle_loss, "doors": doors, "loads": loads}
        shorthands |= {"defrost": defrost, "changes": changes, "pressure_switch": pressure_switch}
        with self._working():
            baseline = Baseline(system, values, free)
            written = reading.entries(baseline.blueprint, controls, thermostat, shorthands)
            driven, chosen = reading.driven_inputs(written), reading.chooses_modes(baseline.blueprint, written)
            switches = [each for each in written.values() if each.kind == "pressure-switch"]
            plant: plants.Plant
            if circuit == "dynamic":
                plant = DynamicPlant(baseline, count, driven)
                if not switches and len(low_stages(plant.assembly)) == 1:
                    written["pressure_switch"] = reading.Entry("pressure_switch", "pressure-switch", {})
            else:
                for entry in switches:
                    with located(entry.label):
                        system, values = read_switch(baseline.assembly, entry.table).fitted_to(system, values)
                    baseline, record = Baseline(system, values, free), (SHARE, *record)
                plant = QuasiSteadyPlant(baseline, driven, initial, {} if chosen else None)
                if not plant.states and not written:
                    raise InputError(
                        "Nothing in this model changes with time. Add a Cabinet, a control such as a timer or a table, "
                        "or a component that declares a time derivative with Variable(rate_of=...). Or run its "
                        'circuit in time with circuit="dynamic".'
                    )
            built = reading.build(plant, written, thermostat is not False, chosen)
            self._columns = columns_of(plant, built, record)
            self._operation = begin(plant, built, list(self._columns.values()), self._start, initial, self._step)

    def __repr__(self) -> str:
        return f"<Plant after {self.time:g} s, {'running' if self['running'] else 'at rest'}>"

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._operation.stepper.time

    def __getitem__(self, name: str) -> float:
        """A variable now, in SI. `power` is all the electricity, `energy` its integral, and `running` 0 or 1."""
        operation = self._operation
        with self._working():
            operation.decide()
        if name in (head := {"running": 1, "power": 3, "energy": 5}):
            return float(operation.rows[-1][head[name]])
        return float(operation.last.point[operation.plant.sensor(name)])

    def set(self, values: Values) -> Self:
        """Hold inputs, valves' positions or the `mode` from now on.

        `running` starts and stops the machine, and `fan.on` one drive. Their delays still apply. None hands them back.
        """
        values = by_name(values)
        for name in values.keys() & set(self._operation.controls.attachments.inputs_moved):
            raise InputError(f"A control moves {name}. Turn that off to set it yourself.")
        with LOCK:
            self._operation.by_hand.set(values)
        return self

    def step(self, duration: Any) -> Self:
        """Let so much time pass. Each step restarts the integrator, so make them no shorter than they must be."""
        self._run(quantity("duration", duration, "s"))
        return self

    def result(self) -> Simulation:
        """The run so far."""
        with self._working():
            if not self._operation.rows:
                self._operation.decide()
            return Simulation(self._operation, self._columns, self._start == "soak")

    def _run(self, seconds: float, advance: Callable[[float], None] = lambda seconds: None) -> None:
        until = self.time + seconds
        if until > _MOST_ROWS * self._step:
            raise InputError(
                f"The traces would have more than {_MOST_ROWS} rows. Shorten `duration` or lengthen `step`."
            )
        if sum(until / every for every in self._operation.controls.periods if every < math.inf) > MOST_EVENTS:
            raise InputError(f"That is more than {MOST_EVENTS} events. Lengthen `every`, or shorten `duration`.")
        with self._working(), heeding_interrupts() as stop_if_interrupted:

            def passed(seconds: float) -> None:
                stop_if_interrupted()
                advance(seconds)

            self._operation.run(until, passed)

    @contextmanager
    def _working(self) -> Iterator[None]:
        """A failure in a run takes the traces along."""
        with LOCK, np.errstate(all="ignore"):
            try:
                yield
            except NoSolutionError as error:
                if (operation := getattr(self, "_operation", None)) and len(operation.rows) > 1:
                    error.run = Simulation(operation, self._columns, False, str(error))
                raise
