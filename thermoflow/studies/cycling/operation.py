"""One run of a plant under its controls, and the log that it leaves."""

import copy
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from thermoflow.errors import InputError
from thermoflow.studies.cycling.controls.base import Moment, Stage
from thermoflow.studies.cycling.controls.reading import Controls
from thermoflow.studies.cycling.controls.schedules import ByHand
from thermoflow.studies.cycling.controls.speeds import TwoSpeed
from thermoflow.studies.cycling.plant import Order
from thermoflow.studies.cycling.stepping import Sample, Stepper, Watch

MOST_EVENTS = 20_000
HEAD = ("time", "running", "high_speed", "power", "order")
"""The columns of a row before its energies and its recorded slots. `order` counts in `Operation.orders`."""


class Operation:
    def __init__(self, stepper: Stepper, controls: Controls, recorded: list[int]) -> None:
        self.stepper, self.plant, self.controls, self.recorded = stepper, stepper.plant, controls, recorded
        self.by_hand = ByHand(self.plant)
        self.rows: list[np.ndarray] = []
        """An event leaves two."""
        self.starts: list[int] = []
        """The row at which each call for the machine begins."""
        self.events: list[tuple[float, str]] = []
        self.warnings: dict[str, str] = {}
        self.orders: list[Order] = []
        """The different ones under which the machine ran, without doors and other additions."""
        self.order: Order | None = None
        self._called, self._running, self._running_time = False, False, 0.0
        self._met: Watch | None = None
        self._energies, self._order_number = np.zeros(1), -1
        self._speeds, self._stale = controls.of_kind(TwoSpeed), False
        self._fan_powers: dict[str, float] = {}

    def see(self, sample: Sample) -> None:
        """The controls act on the last sample that was seen."""
        self.last = sample
        for key, text in sample.warnings.items():
            self.warnings.setdefault(key, f"first after {sample.time / 60:.1f} min, {text}")

    def first_order(self) -> Order:
        """What the controls would want of a machine that they had all called for. It changes nothing."""
        plant, kept = self.plant, {id(self.plant): self.plant}
        acting = copy.deepcopy(
            [each for each in self.controls.acting.values() if each.stage in (Stage.MODE, Stage.VALUES)], kept
        )
        order, point = Order(plant.p.copy(), plant.machine), np.full(len(plant.assembly.slots), np.nan)
        for control in acting:
            control.act(Moment(0.0, 0.0, point, None, lambda kind: None), order)
        return Order(order.p, order.on or plant.machine, options=order.options, mode=order.mode)

    def run(self, until: float, advance: Callable[[float], None] = lambda seconds: None) -> None:
        stepper, idle = self.stepper, 0
        while True:
            self.decide()
            if stepper.time >= until:
                return
            watches = [watch for control in self.controls.acting.values() for watch in control.watches()]
            if any(watch.excess(self.last.point) >= 0 for watch in watches):
                if (idle := idle + 1) > 100:
                    raise InputError(
                        "The controls switch back and forth with no time between. Widen their bands, or add a delay."
                    )
                continue
            began, idle = stepper.time, 0
            samples, self._met = stepper.advance(min(until, self._next_time()), watches)
            for sample in samples:
                self._log(sample, sample.time - began)
            self._energies = self.rows[-1][len(HEAD) :][: len(samples[-1].energies)].copy()
            self._running_time += self._running * (stepper.time - began)
            advance(stepper.time - began)
            if stepper.time >= until:
                return
            self._require_long_cycles(until)

    def decide(self) -> None:
        """Let the controls act, and take up whatever has changed."""
        plant, stepper = self.plant, self.stepper
        now, order = self._moment(self._met), Order(plant.p.copy())
        self._met, called, row = None, None, max(len(self.rows) - 1, 0)
        self._put_loads_in(now)
        for control in self.controls.acting.values():
            if called is None and control.stage > Stage.MODE:
                self.by_hand.call(order)
                called = plant.runs(order)
            control.act(now, order)
        self.by_hand.act(now, order)
        order.on -= order.barred
        for name in self.controls.attachments.inputs_moved if order.mode is None else ():
            if order.p[place := plant.place(plant.assembly.index(name))] != plant.p[place]:
                self.warnings[name] = f"a PI controller or a table moves {name}, so what else sets it has no effect"
        if called and not self._called:
            self.starts.append(row)
        self._called = bool(called)
        if plant.runs(order) != self._running:
            self._running = not self._running
            now.note("start" if self._running else "stop")
        if self._running:
            self._number(order)
        self._run_fans_on(order)
        order = order.summed()
        high = any(each.high for each in self._speeds)
        if self.order is None or order.key != self.order.key or self._stale or high != bool(self.rows[-1][2]):
            self.order, self._stale, before = order, False, stepper.plant
            self._log(stepper.settle(order), 0.0)
            if stepper.plant is not before:
                now.note("reversal")

    def _moment(self, met: Watch | None) -> Moment:
        time = self.stepper.time
        return Moment(time, self._running_time, self.last.point, met, lambda kind: self.events.append((time, kind)))

    def _put_loads_in(self, now: Moment) -> None:
        attachments = self.controls.attachments
        for number, load in enumerate(attachments.loads):
            if load.at <= now.time:
                load.at, load.inside, self._stale = load.at + load.every, True, True
                self.stepper.y[number - len(attachments.names)] = load.T
                now.note("warm load")

    def _number(self, order: Order) -> None:
        plain = replace(order, p=order.p.copy(), adds=[], power=0.0)
        if not self.orders or self.orders[self._order_number].key != plain.key:
            known = [each.key for each in self.orders[:8]]
            self.orders += [plain] * (plain.key not in known)
            self._order_number = known.index(plain.key) if plain.key in known else len(self.orders) - 1

    def _run_fans_on(self, order: Order) -> None:
        """A quasi-steady machine at rest has no air. A fan that runs on draws its last power, which warms its space."""
        plant = self.plant
        if plant.dynamic or self._running:
            return
        for name in order.on & set(plant.drives):
            powers = [self.last.point[plant.assembly.index(power)] for power in plant.assembly.roles.powers[name]]
            self._fan_powers[name] = power = (
                sum(powers) if np.isfinite(powers).all() else self._fan_powers.get(name, 0.0)
            )
            order.power += power
            order.adds += [{plant.place_in(space, "heater"): power} for space in plant.spaces_reached_by(name)[:1]]

    def _require_long_cycles(self, until: float) -> None:
        if len(self.starts) > 10:
            length = (self.rows[self.starts[-1]][0] - self.rows[self.starts[-11]][0]) / 10
            if length * MOST_EVENTS < until:
                raise InputError(
                    f"A cycle lasts only {length:.3g} s, and at most {MOST_EVENTS} can be simulated. "
                    "Widen the thermostat's band, raise the heat capacities, or shorten the duration."
                )

    def _next_time(self) -> float:
        now = self._moment(None)
        times = [control.deadline(now, self._running) for control in self.controls.acting.values()]
        times += [load.at for load in self.controls.attachments.loads]
        return min((later for later in times if later > now.time), default=math.inf)

    def _log(self, sample: Sample, seconds: float) -> None:
        self.see(sample)
        extra = self.order.power if self.order else 0.0
        energies = self._energies + sample.energies
        energies[0] += extra * seconds
        head = [sample.time, self._running, any(each.high for each in self._speeds), sample.power + extra]
        self.rows.append(np.r_[head, self._order_number, energies, sample.point[self.recorded]])
