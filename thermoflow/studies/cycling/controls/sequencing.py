"""The controls that hold back or prolong what the thermostats call for: delays, a shut-off valve, a pressure switch."""

import math

from thermoflow.errors import InputError, listed
from thermoflow.studies.cycling.controls.base import Control, Moment, Stage, drives, require_switch, seconds
from thermoflow.studies.cycling.plant import Order, Plant
from thermoflow.studies.cycling.quasi_steady.pressure_switch import read_switch
from thermoflow.studies.cycling.stepping import Watch
from thermoflow.studies.reading.arguments import Table, completed, quantity

_RESET, _LOCK_OUT = 0.7, 120.0
"""A pressure switch closes again at this share of its cut-out, and no sooner than after so many seconds."""


class Delay(Control):
    """Some drives `start` and `stop` so long after they are asked to, and keep a least time of running and of rest."""

    remembers, times = ("on", "changed"), ("changed",)

    def __init__(self, plant: Plant, table: Table) -> None:
        keys = ("start", "stop", "minimum_rest", "minimum_run")
        given = completed(table, {"of": None, **dict.fromkeys(keys, 0.0)})
        require_switch(plant)
        self._drives = drives(plant, given["of"], "what it delays")
        self.stage = Stage.DELAY if self._drives.isdisjoint(plant.compressors) else Stage.MACHINE_DELAY
        start, stop, rest, run = (seconds(given, key) for key in keys)
        self._waits, self._least = {False: start, True: stop}, {False: rest, True: run}
        self.on: bool | None = None
        self.changed, self._due, self._last = -math.inf, math.inf, self._drives

    def act(self, now: Moment, order: Order) -> None:
        wanted = order.on & self._drives
        if self.on is None:
            self.on = bool(wanted) and self._waits[False] == 0
        if self.on and self._drives & order.barred:
            self.on, self.changed = False, now.time
        if bool(wanted) == self.on:
            self._due = math.inf
        else:
            self._due = min(self._due, max(now.time + self._waits[self.on], self.changed + self._least[self.on]))
        if now.time >= self._due:
            self.on, self.changed, self._due = not self.on, now.time, math.inf
        self._last = wanted or self._last
        order.on = order.on | self._last if self.on else order.on - self._drives

    def deadline(self, now: Moment, running: bool) -> float:
        return self._due


class ShutOff(Control):
    """A valve that is open only while the machine is called for. That may run on to pump its low side down."""

    stage = Stage.SHUT_OFF

    def __init__(self, plant: Plant, table: Table) -> None:
        given = completed(table, {"valve": None, "pump_down_to": None, "longest": 600.0})
        require_switch(plant)
        valves = [name.removesuffix(".open") for name in plant.assembly.option_names() if name.endswith(".open")]
        if (valve := valves[0] if given["valve"] is None and len(valves) == 1 else given["valve"]) not in valves:
            raise InputError(f"Name its `valve`, which is a ShutOffValve. The model has {listed(valves) or 'none'}.")
        self._settings = {state: plant.setting({f"{valve}.open": state}) for state in (False, True)}
        circuit = next(
            c for c in plant.assembly.network.circuits if any(r.component.endswith(valve) for r in c.routes + c.idle)
        )
        routes = [route for route in circuit.routes if route.passage.role == "compress"]
        self._compressors, self._active = {route.component for route in routes}, plant.dynamic
        self._longest, self._low = seconds(given, "longest"), None
        if given["pump_down_to"] is not None and routes:
            suction = plant.assembly.index(f"{routes[0].inlets[0].ends[1]}.p")
            self._low = Watch(suction, quantity("pump_down_to", given["pump_down_to"], "Pa"), -1.0)
        self._ran: set[str] = set()
        self._ends = math.inf

    def act(self, now: Moment, order: Order) -> None:
        if not self._active:
            return
        called = not self._compressors.isdisjoint(order.on)
        order.apply(self._settings[called])
        if called:
            self._ran, self._ends = set(order.on), math.inf
        elif self._ran and self._low:
            if self._ends == math.inf:
                self._ends = now.time + self._longest
                now.note("pump-down")
            if now.meets(self._low) or now.time >= self._ends or self._compressors & order.barred:
                self._ran, self._ends = set(), math.inf
            order.on |= self._ran

    def watches(self) -> list[Watch]:
        return [self._low] if self._low and self._ends < math.inf else []

    def deadline(self, now: Moment, running: bool) -> float:
        return self._ends


class PressureSwitch(Control):
    """Stops a compressor at too high a discharge pressure, until that has fallen again."""

    stage = Stage.SAFETY
    remembers = ("tripped",)

    def __init__(self, plant: Plant, table: Table) -> None:
        self.switch = read_switch(plant.assembly, table)
        self._slot, self.tripped, self._locked_until = plant.assembly.index(f"{self.switch.port}.p"), False, -math.inf

    def watches(self) -> list[Watch]:
        if not self.tripped:
            return [Watch(self._slot, self.switch.cut_out, 1.0)]
        return [Watch(self._slot, _RESET * self.switch.cut_out, -1.0)] * (self._locked_until == -math.inf)

    def act(self, now: Moment, order: Order) -> None:
        if now.time >= self._locked_until:
            self._locked_until = -math.inf
        if any(map(now.meets, self.watches())):
            self.tripped = not self.tripped
            self._locked_until = now.time + _LOCK_OUT if self.tripped else -math.inf
            now.note("pressure switch opens" if self.tripped else "pressure switch closes")
        if self.tripped:
            order.on.discard(self.switch.compressor)

    def deadline(self, now: Moment, running: bool) -> float:
        return self._locked_until if self._locked_until > now.time else math.inf
