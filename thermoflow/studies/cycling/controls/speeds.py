"""Control of a speed or of a valve: between two values, or by a PI law."""

import math
from typing import Any

from thermoflow.errors import InputError, located
from thermoflow.model.component import by_name
from thermoflow.model.variables import Option
from thermoflow.studies.cycling.attachments import Loop
from thermoflow.studies.cycling.controls.base import Control, Moment
from thermoflow.studies.cycling.controls.thermostats import Thermostat
from thermoflow.studies.cycling.plant import Order, Plant
from thermoflow.studies.cycling.stepping import Watch
from thermoflow.studies.reading.arguments import Table, completed, quantity

_LEAST_SHARE = 0.01
PI_KEYS: dict[str, Any] = {"input": ..., "sensor": ..., "band": ..., "integral_time": ..., "set_point": None}
PI_KEYS |= {"low": None, "high": None, "reverse": None, "lag": 2.0}


class TwoSpeed(Control):
    """The control of Woodall and Bullard, ACRC TR-99, section 3.3.2.2.

    If a run at the low speed does not bring the sensor to `reach` within the time `within`, the machine changes to the
    high speed. It changes back once `cycles` runs in a row have got there within `back_within`.
    """

    remembers = ("high", "quick_runs")

    def __init__(self, plant: Plant, thermostat: Thermostat | None, table: Table) -> None:
        if thermostat is None:
            raise InputError("It needs the thermostat. Leave that on.")
        defaults = {"high": ..., "low": {}, "within": 5400.0, "back_within": None, "cycles": 2, "reach": None}
        given = completed(table, defaults | {"sensor": None})
        self._settings = [plant.setting(by_name(given[key], f"the {key} values")) for key in ("low", "high")]
        if not self._settings[1]:
            raise InputError("`high` is empty. Give the values of the high speed, such as compressor.speed.")
        self._within = quantity("within", given["within"], "s")
        back = self._within if given["back_within"] is None else given["back_within"]
        self._back_within = quantity("back_within", back, "s")
        with located("cycles"):
            self._cycles = Option(2, "cycles").parse(given["cycles"])
        sensor = thermostat.sensor if given["sensor"] is None else plant.sensor(given["sensor"])
        if given["reach"] is None and sensor != thermostat.sensor:
            raise InputError(f"Give `reach`, the value to which {plant.name(sensor)} must be brought.")
        level = thermostat.cut_out
        if given["reach"] is not None:
            level = quantity("reach", given["reach"], plant.unit(sensor), -math.inf)
        self._plant, self._goal = plant, Watch(sensor, level, -thermostat.sign)
        self.high, self.quick_runs, self._running = False, 0, False
        self._started, self._pending, self._quick, self._raised = 0.0, False, False, False

    def watches(self) -> list[Watch]:
        return [self._goal] if self._pending else []

    def deadline(self, now: Moment, running: bool) -> float:
        return self._started + self._within if self._pending and not self.high else math.inf

    def act(self, now: Moment, order: Order) -> None:
        if self._pending and now.meets(self._goal):
            self._pending = False
            self._quick = self.high and now.time - self._started <= self._back_within and not self._raised
        if now.time >= self.deadline(now, self._running):
            self.high = self._raised = True
            now.note("high speed")
        if (running := self._plant.runs(order)) != self._running:
            self._running = running
            self._start(now) if running else self._stop(now)
        order.apply(self._settings[self.high])

    def _start(self, now: Moment) -> None:
        self._started, self._pending, self._quick = now.time, True, False

    def _stop(self, now: Moment) -> None:
        self.quick_runs = self.quick_runs + 1 if self._quick else 0
        self._pending = self._raised = False
        if self.quick_runs >= self._cycles:
            self.high, self.quick_runs = False, 0
            now.note("low speed")


def pi_loop(plant: Plant, name: str, table: Table) -> Loop:
    """`band` is the change of the sensor that moves the input all the way from `low` to `high`."""
    given = completed(table, PI_KEYS)
    moved, sensor = plant.input(str(given["input"])), plant.sensor(given["sensor"])
    unit, (low, high) = plant.unit(sensor), _limits(plant, moved, given)
    if given["set_point"] is not None:
        set_point = quantity("set_point", given["set_point"], unit, -math.inf)
    elif (set_point := plant.baseline.stated(plant.name(sensor))) is None:  # type: ignore[assignment]
        raise InputError(f"{plant.name(sensor)} has no value in the model. Give a `set_point`.")
    with located("reverse"):
        reverse = plant.heats(sensor) if given["reverse"] is None else Option(False, "reverse").parse(given["reverse"])
    gain = (high - low) / quantity("band", given["band"], f"delta {unit}" if unit in ("K", "Pa") else unit)
    integral_time, lag = (quantity(key, given[key], "s") for key in ("integral_time", "lag"))
    start, gain = min(max(float(plant.p[plant.place(moved)]), low), high), -gain if reverse else gain
    return Loop(name, plant.name(moved), plant.name(sensor), set_point, gain, integral_time, lag, low, high, start)


def _limits(plant: Plant, moved: int, given: Table) -> tuple[float, float]:
    """Only a share, such as an opening, has some of its own."""
    variable = plant.assembly.slots[moved].variable
    usual = {"low": max(variable.low, _LEAST_SHARE), "high": 1.0} if not variable.unit and variable.high == 1 else {}
    if any(given[key] is None and key not in usual for key in ("low", "high")):
        raise InputError(f"Give `low` and `high`, between which it may move {plant.name(moved)}.")
    low, high = (
        usual[key] if given[key] is None else quantity(key, given[key], variable.unit, variable.low, variable.high)
        for key in ("low", "high")
    )
    if low >= high:
        raise InputError("`low` must be less than `high`.")
    return low, high
