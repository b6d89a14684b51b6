"""What is integrated along with a plant, and acts on its inputs: warm loads, PI controllers and inputs that ramp."""

import math
from dataclasses import dataclass, field

import casadi as ca
import numpy as np

from thermoflow.smooth import Expr, clip
from thermoflow.studies.cycling.plant import Plant

_KNOTS = 12
"""The most corners of a table that one call of the integrator passes."""
_SHARP = 0.1
"""A table's step of this share of its range ends such a call, lest the integrator stride over it."""


@dataclass
class WarmLoad:
    """A body that is put into a compartment. Where it comes again, the new one replaces the old."""

    compartment: str
    T: float
    heat_capacity: float
    conductance: float
    at: float
    every: float
    inside: bool = False


@dataclass
class Loop:
    """A PI controller. Its integral follows what the actuator really does, so it cannot wind up. At rest it waits."""

    name: str
    input: str
    sensor: str
    set_point: float
    gain: float
    integral_time: float
    lag: float
    low: float
    high: float
    start: float


@dataclass
class Ramp:
    """An input that is straight between its `times`, and keeps its first and last values beyond them."""

    input: str
    times: np.ndarray
    values: np.ndarray
    every: float = math.inf

    def corners(self, time: float) -> tuple[np.ndarray, np.ndarray]:
        """From `time` on: that moment, and the corners that follow."""
        times, values = self.times, self.values
        if self.every < math.inf:
            start = time // self.every * self.every
            times = np.concatenate([start + turn * self.every + times for turn in (-1, 0, 1, 2)])
            values = np.tile(values, 4)
        later = slice(first := int(np.searchsorted(times, time + 1e-6)), first + _KNOTS)
        return np.r_[time, times[later]], np.r_[np.interp(time, times, values), values[later]]

    def horizon(self, time: float) -> float:
        times, values = self.corners(time)
        sharp = np.flatnonzero(np.abs(np.diff(values)) > _SHARP * np.ptp(self.values))
        if len(sharp):
            return float(times[max(sharp[0], 1)])
        return float(times[-1]) if len(times) > _KNOTS or self.every < math.inf else math.inf

    def parameters(self, time: float, moving: bool) -> np.ndarray:
        """The value now, then the time from now to each corner, then the change of slope there."""
        times, values = self.corners(time)
        slopes = np.r_[np.diff(values) / np.maximum(np.diff(times), 1e-9), 0.0] * moving
        spare = np.zeros(_KNOTS + 1 - len(times))
        return np.r_[values[0], times - time, spare, np.diff(slopes, prepend=0.0), spare]


@dataclass
class Attachments:
    """Their states are each load's temperature, then each loop's output and integral. `k` are their parameters."""

    loads: list[WarmLoad] = field(default_factory=list)
    loops: list[Loop] = field(default_factory=list)
    ramps: list[Ramp] = field(default_factory=list)

    @property
    def key(self) -> tuple[object, ...]:
        """What shapes the equations."""
        loops = [(loop.input, loop.sensor) for loop in self.loops]
        return *(load.compartment for load in self.loads), None, *loops, *(ramp.input for ramp in self.ramps)

    @property
    def names(self) -> list[str]:
        loops = [f"{loop.name}.{key}" for loop in self.loops for key in ("output", "integral")]
        return [*(f"load {number}" for number in range(1, len(self.loads) + 1)), *loops]

    @property
    def inputs_moved(self) -> list[str]:
        return [*(loop.input for loop in self.loops), *(ramp.input for ramp in self.ramps)]

    @property
    def start(self) -> np.ndarray:
        return np.array([*(load.T for load in self.loads), *(loop.start for loop in self.loops for _ in range(2))])

    @property
    def scale(self) -> np.ndarray:
        return np.array([*(20.0 for _ in self.loads), *(each.high - each.low for each in self.loops for _ in range(2))])

    def horizon(self, time: float) -> float:
        return min((ramp.horizon(time) for ramp in self.ramps), default=math.inf)

    def parameters(self, time: float, running: bool, moving: bool = True) -> np.ndarray:
        loads = [(load.conductance * load.inside, load.heat_capacity) for load in self.loads]
        loops = [(c.set_point, c.gain, c.integral_time, c.lag, c.low, c.high, running) for c in self.loops]
        return np.concatenate([[], *loads, *loops, *(ramp.parameters(time, moving) for ramp in self.ramps)])

    def inputs(self, plant: Plant, p: Expr, y: Expr, k: Expr, time: Expr) -> Expr:
        """`p`, as they change it. `time` counts from the moment of the parameters."""
        p, (loads, loops, ramps) = ca.SX(p), self._split(k)
        for ramp, own in zip(self.ramps, ramps, strict=True):
            passed = ca.fmax(time - own[1 : _KNOTS + 2], 0)
            p[plant.place(plant.assembly.index(ramp.input))] = own[0] + ca.dot(own[_KNOTS + 2 :], passed)
        for number, (loop, own) in enumerate(zip(self.loops, loops, strict=True)):
            output = y[len(self.loads) + 2 * number]
            p[plant.place(plant.assembly.index(loop.input))] = ca.fmin(ca.fmax(output, own[4]), own[5])
        for number, (load, own) in enumerate(zip(self.loads, loads, strict=True)):
            T, heater = (plant.place_in(load.compartment, role) for role in ("T", "heater"))
            p[heater] += own[0] * (y[number] - p[T])
        return p

    def rates(self, plant: Plant, p: Expr, y: Expr, k: Expr, sensed: Expr) -> Expr:
        (loads, loops, _), rates = self._split(k), []
        for number, (load, own) in enumerate(zip(self.loads, loads, strict=True)):
            rates.append(own[0] / own[1] * (p[plant.place_in(load.compartment, "T")] - y[number]))
        for number, own in enumerate(loops):
            set_point, gain, integral_time, lag, low, high, active = ca.vertsplit(own)
            output, integral = (y[len(self.loads) + 2 * number + at] for at in range(2))
            wanted = clip(integral + gain * (sensed[number] - set_point), low, high, 1e-4 * (high - low))
            rates += [active * (wanted - output) / lag, active * (output - integral) / integral_time]
        return ca.vertcat(ca.SX(0, 1), *rates)

    def _split(self, k: Expr) -> list[list[Expr]]:
        groups, at = [], 0
        for items, size in ((self.loads, 2), (self.loops, 7), (self.ramps, 2 * _KNOTS + 3)):
            groups.append([k[at + size * number : at + size * (number + 1)] for number in range(len(items))])
            at += size * len(items)
        return groups
