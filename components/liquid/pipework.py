"""Pipes, junctions and tanks for a liquid."""

import math

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Equations, Passage, Port, Variable, smooth

from ..tube_flow import ROUGHNESS, dimension
from .flow import through_cells, tube_drop, warmed

_GUESSED_LEAD = 0.5
"""The most of its lead that the guess leaves to a stream, so that a closed loop of liquid cannot run away."""


class Pipe(Component):
    """A pipe with friction. With its heat port connected, it is also a radiator, a ground loop or a coil in a Tank."""

    inlet = Port("liquid", "in")
    outlet = Port("liquid", "out")
    heat = Port("heat", many=True)
    tube = Passage()
    length = Variable("m", "length", default=5.0, low=0.0)
    diameter = dimension("inner diameter", 0.025)
    roughness = ROUGHNESS
    loss_coefficient = Variable("", "velocity heads lost in its bends and fittings", default=0.0, low=0.0)
    UA = Variable("W/K", "conductance to each heat connection", default=0.0, low=0.0)
    Q = Variable("W", "heat gained")
    dp = Variable("delta Pa", "pressure drop")
    velocity = Variable("m/s", "mean velocity")
    volume = Variable("m^3", "inner volume")

    def equations(self) -> Equations:
        inlet, outlet, area = self.inlet, self.outlet, math.pi / 4 * self.diameter**2
        drop = tube_drop(inlet, inlet.T, area, self.diameter, self.length, self.roughness, self.loss_coefficient)
        yield "friction", self.dp, drop
        yield "pressure", outlet.p, inlet.p - self.dp
        yield "velocity", self.velocity, inlet.volume_flow / area
        yield "volume", self.volume, area * self.length
        # Equal conductances act as one, to the mean of their temperatures.
        contacts = len(self.heat)
        UA, T = contacts * self.UA, sum(contact.T for contact in self.heat) / contacts if contacts else inlet.T
        if self.in_time:
            shares = ca.DM.ones(count := max(1, self.in_time.cells // 2)) / count
            given, gained = through_cells(self.in_time, inlet, self.volume * shares, UA * shares, T)
            heat = -ca.sum1(given)
        else:
            rate = inlet.m * inlet.liquid.specific_heat((inlet.T + outlet.T) / 2)
            heat = gained = UA * (T - inlet.T) / smooth.decay_ratio(UA / rate)
        yield "heat gained", self.Q, heat
        for number, contact in enumerate(self.heat, start=1):
            yield f"heat transfer {number}", contact.Q, self.Q / contacts + self.UA * (contact.T - T)
        yield from warmed(inlet, outlet, gained)
        if contacts:
            self.start(outlet.T, T + (inlet.T - T) * ca.fmin(ca.exp(-UA / (4000 * inlet.m)), _GUESSED_LEAD))

    def dynamics(self) -> Equations:
        yield from self.equations()


class LiquidSplitter(Component):
    """Feeds any number of branches with one state. The branches decide their flows."""

    inlet = Port("liquid", "in")
    outlet = Port("liquid", "out", many=True)
    junction = Passage()

    def equations(self) -> Equations:
        for number, stream in enumerate(self.outlet, start=1):
            yield f"pressure of outlet {number}", stream.p, self.inlet.p
            yield f"temperature of outlet {number}", stream.T, self.inlet.T


class LiquidMixer(Component):
    """Joins any number of branches at one pressure. Where each has a source of its own, free the `p` of all but one."""

    inlet = Port("liquid", "in", many=True)
    outlet = Port("liquid", "out")
    junction = Passage()

    def equations(self) -> Equations:
        outlet = self.outlet
        h = sum(stream.m * stream.h for stream in self.inlet) / sum(stream.m for stream in self.inlet)
        yield "energy", outlet.T, outlet.liquid.temperature(h, outlet.p)
        for number, stream in enumerate(self.inlet, start=1):
            yield f"pressure of inlet {number}", outlet.p, stream.p


class LiquidTank(Component):
    """A full, well-mixed buffer tank with any number of inlets and outlets. Its temperature follows from their flows.

    For a tank that a thermostat holds at a temperature, use a Tank, and let a Pipe touch it.
    """

    inlet = Port("liquid", "in", many=True)
    outlet = Port("liquid", "out", many=True)
    walls = Port("heat", many=True)
    body = Passage()
    volume = Variable("m^3", "inner volume", default=0.1, low=POSITIVE)
    UA = Variable("W/K", "conductance to each heat connection", default=1.5, low=0.0)
    T = Variable("K", "temperature", guess=303.15, low=150.0)
    Q = Variable("W", "heat gained through its walls")
    warming = Variable("K/s", "rate of change of its temperature", default=0.0, rate_of="T")

    def equations(self) -> Equations:
        first, fluid = self.inlet[0], self.inlet[0].liquid
        for number, stream in enumerate([*self.inlet[1:], *self.outlet], start=2):
            yield f"pressure {number}", stream.p, first.p
        for number, stream in enumerate(self.outlet, start=1):
            yield f"temperature of outlet {number}", stream.T, self.T
        for number, contact in enumerate(self.walls, start=1):
            yield f"heat transfer {number}", contact.Q, self.UA * (contact.T - self.T)
        yield "heat gained", self.Q, sum(contact.Q for contact in self.walls)
        carried = sum(stream.m * (stream.h - self.outlet[0].h) for stream in self.inlet)
        capacity = self.volume * fluid.density(self.T) * fluid.specific_heat(self.T)
        yield "heat balance", capacity * self.warming, carried + self.Q
        self.start(self.T, sum(stream.m * stream.T for stream in self.inlet) / sum(stream.m for stream in self.inlet))
