"""What happens to a machine by the clock: doors, warm loads, changed values, and the loss at each start."""

import math
from dataclasses import dataclass, field
from typing import Any

from thermoflow.errors import InputError
from thermoflow.model.component import by_name
from thermoflow.studies.cycling.attachments import WarmLoad
from thermoflow.studies.cycling.controls.base import Control, Moment, require_switch
from thermoflow.studies.cycling.plant import Order, Plant, Setting
from thermoflow.studies.reading.arguments import Table, completed, quantity


@dataclass
class Pulse:
    """Something that lasts for `duration`, first at `at` and then `every` so often. Places are those in `p`."""

    kind: str
    at: float
    duration: float
    every: float = math.inf
    sets: Setting = field(default_factory=Setting)
    adds: dict[int, float] = field(default_factory=dict)
    power: float = 0.0
    """Electricity that the model does not know of."""
    began: float = -math.inf
    ends: float = -math.inf


class Pulses(Control):
    """Of two changes to one variable, the later holds."""

    def __init__(self, plant: Plant, pulses: list[Pulse]) -> None:
        self._plant, self.pulses, self._running = plant, pulses, False

    def act(self, now: Moment, order: Order) -> None:
        starts, self._running = self._plant.runs(order) and not self._running, self._plant.runs(order)
        for pulse in self.pulses:
            if pulse.at <= now.time:
                pulse.at, pulse.began, pulse.ends = pulse.at + pulse.every, now.time, now.time + pulse.duration
                now.note(pulse.kind)
            if starts and pulse.kind == "cycle loss":
                # What is left of the last start's loss is still due.
                pulse.ends = max(pulse.ends, now.time) + pulse.duration
        for pulse in sorted((pulse for pulse in self.pulses if now.time < pulse.ends), key=lambda pulse: pulse.began):
            order.apply(pulse.sets)
            order.adds.append(pulse.adds)
            order.power += pulse.power

    def deadline(self, now: Moment, running: bool) -> float:
        return min(
            (time for pulse in self.pulses for time in (pulse.at, pulse.ends) if time > now.time), default=math.inf
        )


def door(plant: Plant, table: Table) -> Pulse:
    given = completed(table, {"compartment": None, "at": None, "every": None, "duration": 15.0, "conductance": 40.0})
    place = plant.place_in(plant.compartment(given["compartment"], -1), "door")
    return Pulse("door", *timing(given), adds={place: quantity("conductance", given["conductance"], "W/K")})


def change(plant: Plant, table: Table) -> Pulse:
    given = completed(table, {"values": ..., "at": None, "every": None, "duration": None})
    return Pulse("change", *timing(given), sets=plant.setting(by_name(given["values"])))


def cycle_loss(plant: Plant, table: Table) -> Pulse:
    """It has no time of its own: each start sets it off."""
    if plant.dynamic:
        raise InputError("A dynamic circuit predicts its own, so it would count twice. Leave it out.")
    require_switch(plant)
    given = completed(table, {"electricity": 0.0, "cooling": 0.0, "duration": 120.0})
    duration = quantity("duration", given["duration"], "s", 1.0)
    power, heat = (quantity(key, given[key], "J", 0.0) / duration for key in ("electricity", "cooling"))
    adds = {}
    if heat:
        plant.compartment(None, 0)
        for name in (names := plant.compartments()):
            # A heated space loses heating instead.
            lost = -heat if plant.heats(plant.slot_in(name, "T")) else heat
            adds[plant.place_in(name, "heater")] = lost / len(names)
    return Pulse("cycle loss", math.inf, duration, adds=adds, power=power)


def warm_load(plant: Plant, table: Table) -> WarmLoad:
    defaults = {"heat_capacity": ..., "T": ..., "time_constant": 3600.0, "compartment": None, "at": None, "every": None}
    given = completed(table, defaults)
    at, _, every = timing(given)
    capacity = quantity("heat_capacity", given["heat_capacity"], "J/K")
    conductance = capacity / quantity("time_constant", given["time_constant"], "s", 1.0)
    T = quantity("T", given["T"], "K", 150.0, 500.0)
    return WarmLoad(plant.compartment(given["compartment"], -1), T, capacity, conductance, at, every)


def timing(given: dict[str, Any]) -> tuple[float, float, float]:
    """The first time, the duration and the period. What repeats comes first after one period, unless `at` says."""
    if given["at"] is None and given["every"] is None:
        raise InputError("Say when it happens, with `at`, `every` or both.")
    duration, every = (
        math.inf if given.get(key) is None else quantity(key, given[key], "s") for key in ("duration", "every")
    )
    if "duration" in given and every < math.inf and duration >= every:
        raise InputError("It would never end before it came again. Give a `duration` that is shorter than `every`.")
    return every if given["at"] is None else quantity("at", given["at"], "s", 0.0), duration, every
