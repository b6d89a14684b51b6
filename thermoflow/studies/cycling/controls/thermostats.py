"""The controls that call for the machine: thermostats and timers, and the turns of a machine with modes."""

import math

from thermoflow.errors import InputError
from thermoflow.model.component import by_name
from thermoflow.studies.cycling.controls.base import Control, Moment, Stage, drives, require_switch, seconds
from thermoflow.studies.cycling.plant import Order, Plant, Setting
from thermoflow.studies.cycling.stepping import Watch
from thermoflow.studies.reading.arguments import Table, completed, quantity

_BAND = 4.0
_ROUND = 3600.0
"""The running time in which a machine takes each of its modes once, where no thermostat chooses."""


class Caller(Control):
    """While it is `calling`, it `runs` some drives and has the setting `on`. The first that calls has the last word."""

    stage = Stage.CALL
    calling = True

    def __init__(self, plant: Plant, given: Table) -> None:
        self.runs = drives(plant, given["runs"], "what it runs")
        if self.runs:
            require_switch(plant)
        self.mode = given["mode"]
        self.mode_setting = Setting() if self.mode is None else plant.mode(self.mode)
        self.on, self.off = (plant.setting(by_name(given[key], f"the `{key}` values")) for key in ("on", "off"))


_CALLING = {"runs": None, "mode": None, "on": None, "off": None}


class Thermostat(Caller):
    """Calls at `cut_in` and releases at `cut_out`. It heats if `cut_in` is the lower."""

    remembers = ("calling",)

    def __init__(self, plant: Plant, table: Table) -> None:
        given = completed(table, {"sensor": None, "band": None, "cut_in": None, "cut_out": None, **_CALLING})
        super().__init__(plant, given)
        self.sensor = _usual_sensor(plant) if given["sensor"] is None else plant.sensor(given["sensor"])
        self.name = plant.name(self.sensor)
        unit, levels = plant.unit(self.sensor), [key for key in ("cut_in", "cut_out") if given[key] is not None]
        if len(levels) == 1 or (levels and given["band"] is not None):
            raise InputError("Give either `band`, or both `cut_in` and `cut_out`.")
        if levels:
            self.cut_in, self.cut_out = (quantity(key, given[key], unit, -math.inf) for key in levels)
            if self.cut_in == self.cut_out:
                raise InputError("`cut_in` and `cut_out` are equal, so it would switch without end. Set them apart.")
        elif self.sensor in plant.rates and unit == "K":
            band = quantity("band", _BAND if given["band"] is None else given["band"], "delta K")
            middle = float(plant.p[plant.place(self.sensor)])
            half = -band / 2 if plant.heats(self.sensor) else band / 2
            self.cut_in, self.cut_out = middle + half, middle - half
        else:
            raise InputError(f"{self.name} has no set point in the model. Give `cut_in` and `cut_out`.")
        self.sign = math.copysign(1.0, self.cut_in - self.cut_out)
        if self.sign > 0 and plant.heats(self.sensor) and self.runs:
            raise InputError(f"The machine raises {self.name}, so `cut_in` must lie below `cut_out`.")

    def watches(self) -> list[Watch]:
        return [
            Watch(self.sensor, self.cut_out, -self.sign) if self.calling else Watch(self.sensor, self.cut_in, self.sign)
        ]

    def act(self, now: Moment, order: Order) -> None:
        if math.isnan(now.point[self.sensor]):
            raise InputError(
                f'{self.name} is not computed while the machine rests. Sense a compartment, or use circuit="dynamic".'
            )
        self.calling ^= now.meets(self.watches()[0])


def _usual_sensor(plant: Plant) -> int:
    """A temperature that the model fixes is one that it means to control."""
    if not plant.states:
        raise InputError("The model has no compartment or tank for it to sense. Give a `sensor`, or use a timer.")
    stated = plant.baseline.assembly
    return min(
        plant.states, key=lambda slot: (plant.unit(slot) != "K", stated.names[plant.name(slot)] not in stated.fixed)
    )


class Timer(Caller):
    """Calls for the time `duration`, first at `at` and then `every` so often."""

    remembers = times = ("at",)

    def __init__(self, plant: Plant, table: Table) -> None:
        given = completed(table, {"duration": ..., "every": None, "at": 0.0, **_CALLING})
        super().__init__(plant, given)
        self.at, self._duration = seconds(given, "at"), quantity("duration", given["duration"], "s")
        self.every = math.inf if given["every"] is None else quantity("every", given["every"], "s")
        if self._duration >= self.every:
            raise InputError("It would never end before it came again. Give a `duration` that is shorter than `every`.")

    def act(self, now: Moment, order: Order) -> None:
        if now.time >= self.at + self._duration:
            self.at += self.every
        self.calling = bool(now.time >= self.at)

    def deadline(self, now: Moment, running: bool) -> float:
        return self.at + self._duration * self.calling


class Calls(Control):
    """Joins the callers. If none runs anything, the machine runs all along. A mode holds until another is called."""

    stage = Stage.MODE
    remembers = ("mode",)

    def __init__(self, plant: Plant, callers: list[Caller], chooses_modes: bool) -> None:
        self._callers, self.mode = callers, None
        self._unswitched = set() if any(caller.runs for caller in callers) else plant.machine
        self._modes = {caller.mode: caller.mode_setting for caller in callers if caller.mode}
        self._first = plant.mode(next(iter(plant.baseline.blueprint.modes))) if chooses_modes else Setting()

    def act(self, now: Moment, order: Order) -> None:
        calling = [caller for caller in self._callers if caller.calling]
        order.on = self._unswitched.union(*(caller.runs for caller in calling))
        if (mode := next((caller.mode for caller in calling if caller.mode), self.mode)) != self.mode:
            self.mode = mode
            now.note(f"mode {mode}")
        order.apply(self._modes.get(self.mode, self._first))
        for caller in self._callers:
            order.apply(Setting() if caller.calling else caller.off)
        for caller in reversed(calling):
            order.apply(caller.on)


class Turns(Control):
    """Gives each mode its steady share of the running time."""

    stage = Stage.MODE

    def __init__(self, plant: Plant) -> None:
        modes = list(plant.baseline.blueprint.modes)
        shares = plant.baseline.values([f"{mode}.share" for mode in modes]).values()
        self._turns = [
            (mode, plant.mode(mode), _ROUND * share) for mode, share in zip(modes, shares, strict=True) if share > 1e-4
        ]
        self._turn, self._ends = -1, 0.0

    def act(self, now: Moment, order: Order) -> None:
        if now.running_time >= self._ends - 1e-6:
            self._turn = (self._turn + 1) % len(self._turns)
            self._ends += self._turns[self._turn][2]
            now.note(f"mode {self._turns[self._turn][0]}")
        order.apply(self._turns[self._turn][1])

    def deadline(self, now: Moment, running: bool) -> float:
        return now.time + self._ends - now.running_time if running else math.inf


def thermostats_of_modes(plant: Plant) -> dict[str, Table]:
    """One for each mode, on the space that it does most for, the warmest first. None unless each has its own."""
    baseline, spaces = plant.baseline, plant.assembly.roles.spaces
    duties = {name: space.cooling or space.heating for name, space in spaces.items() if space.cooling or space.heating}
    if not duties or baseline.failure:
        return {}
    served = {}
    for mode in baseline.blueprint.modes:
        given = baseline.values([f"{mode}.{duty}" for duty in duties.values()])
        served[mode] = max(duties, key=lambda name: given[f"{mode}.{duties[name]}"])
    if len(set(served.values())) < len(served):
        return {}
    ranked = sorted(served, key=lambda mode: -plant.p[plant.place_in(served[mode], "T")])
    return {mode: {"type": "thermostat", "sensor": served[mode], "mode": mode} for mode in ranked}
