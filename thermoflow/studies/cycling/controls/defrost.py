"""A defrost: the machine rests while a heater warms an evaporator, or in a quasi-steady run its compartment."""

import math

from thermoflow.errors import InputError, listed, unknown_name
from thermoflow.studies.cycling.controls.base import Control, Moment, Stage, require_switch, seconds
from thermoflow.studies.cycling.controls.disturbances import timing
from thermoflow.studies.cycling.plant import Order, Plant
from thermoflow.studies.cycling.stepping import Watch
from thermoflow.studies.reading.arguments import Table, completed, quantity

_KEYS = {"power": ..., "duration": ..., "at": None, "every": None, "timer": "clock", "until": None, "drip": 0.0}
_KEYS |= {"coil": None, "sensor": None, "share": None, "compartment": None}


class Defrost(Control):
    """It heats for `duration` at most, or `until` its sensor is so warm. The machine then waits out the `drip`."""

    stage = Stage.DEFROST
    remembers = times = ("at",)

    def __init__(self, plant: Plant, table: Table) -> None:
        given = completed(table, _KEYS)
        require_switch(plant)
        if given["timer"] not in ("clock", "compressor"):
            raise InputError("`timer` must be 'clock' or 'compressor'.")
        self._by_running, self._machine = given["timer"] == "compressor", plant.machine
        self.at, self.duration, self.every = timing(given)
        self._drip, power = seconds(given, "drip"), quantity("power", given["power"], "W", 0.0)
        self._hot: Watch | None = None
        self.cut_short = False
        """Whether the time ran out before the sensor was warm."""
        until = None if given["until"] is None else quantity("until", given["until"], "K", 200.0, 400.0)
        self.lacks_sensor = until is not None and not plant.dynamic
        if coil := _coil(plant, given):
            self._adds, self._power = {plant.place(plant.assembly.index(f"{coil}.heater")): power}, 0.0
        else:
            share = quantity("share", 1.0 if given["share"] is None else given["share"], "", 0.0, 1.0)
            self._adds = {plant.place_in(plant.compartment(given["compartment"], 0), "heater"): share * power}
            self._power = power
        if until is not None and plant.dynamic:
            if not coil and given["sensor"] is None:
                raise InputError("`until` needs a `coil` or a `sensor`.")
            self._hot = Watch(plant.sensor(given["sensor"] or f"{coil}.coldest_T"), until, 1.0)
        self._heats_until = self._rests_until = -math.inf
        self._running_time = 0.0

    def act(self, now: Moment, order: Order) -> None:
        self._running_time = now.running_time
        if self.at <= (now.running_time + 1e-6 if self._by_running else now.time):
            self.at, self._heats_until, self._rests_until = self.at + self.every, now.time + self.duration, math.inf
            now.note("defrost")
        is_hot = self._hot is not None and now.meets(self._hot)
        if self._rests_until == math.inf and (is_hot or now.time >= self._heats_until):
            self._heats_until, self._rests_until = now.time, now.time + self._drip
            self.cut_short |= self._hot is not None and not is_hot
            if self._hot:
                now.note("defrost ends")
        if now.time < self._heats_until:
            order.adds.append(self._adds)
            order.power += self._power
        if now.time < self._rests_until:
            order.barred |= self._machine
            order.on -= self._machine

    def watches(self) -> list[Watch]:
        return [self._hot] if self._hot and self._rests_until == math.inf else []

    def deadline(self, now: Moment, running: bool) -> float:
        due = self.at if not self._by_running else now.time + self.at - now.running_time if running else math.inf
        return min(time for time in (due, self._heats_until, self._rests_until, math.inf) if time > now.time)

    def memory(self, time: float) -> dict[str, float]:
        return {"at": self.at - (self._running_time if self._by_running else time)}


def _coil(plant: Plant, given: Table) -> str | None:
    """The evaporator that is heated. By default it is the coldest that gathers frost."""
    coils = [route.component for route in plant.routes("evaporate")]
    if given["coil"] is not None and not any(f".{name}".endswith(f".{given['coil']}") for name in coils):
        raise unknown_name("evaporator", given["coil"], coils)
    if not plant.dynamic or (given["coil"] is None and (given["share"], given["compartment"]) != (None, None)):
        return None
    heated = [name for name in coils if f"{name}.heater" in plant.assembly.names]
    if given["coil"] is not None:
        if given["coil"] not in heated:
            raise InputError(f"{given['coil']} has no heater. Choose {listed(heated, 'or')}, or give a `compartment`.")
        return str(given["coil"])
    frosting = [name for name in heated if f"{name}.frost" in plant.assembly.names] or heated
    return min(frosting, key=lambda name: plant.roughly(f"{name}.T_sat") or math.inf, default=None)  # type: ignore[attr-defined]
