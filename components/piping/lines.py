"""Connecting tubes and small vessels."""

import casadi as ca
import numpy as np

from thermoflow.kit import Component, Equations, Expr, Passage, Port, Saturation, Variable, smooth

from .. import tube_flow
from ..correlations.convection import gnielinski
from ..correlations.void_fraction import homogeneous
from ..tube_cells import HEAT_CAPACITY, Bore, TubeCells, tube_metal
from ..tube_flow import QualityRange, TubeFlow, dimension, in_dome, in_zone, wet_quality
from .heated_flow import Reach, approach

_TWO_PHASE_H = 1500.0
"""W/(m^2 K) inside a line, in time. It decides only how fast the wall follows."""


class Line(Component):
    """A tube with friction and charge, in any phase. With its heat port connected, it may also boil or condense."""

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    heat = Port("heat", many=True)
    tube = Passage(holds="charge", sized_by="diameter")
    length = Variable("m", "length", default=1.0, low=0.0)
    diameter = dimension("inner diameter", 5e-3)
    roughness = tube_flow.ROUGHNESS
    UA = Variable("W/K", "conductance to each heat connection", default=0.0, low=0.0)
    Q = Variable("W", "heat gained")
    dp = Variable("delta Pa", "pressure drop")
    volume = Variable("m^3", "inner volume")
    charge = tube_flow.CHARGE
    heat_capacity = HEAT_CAPACITY
    friction = tube_flow.FRICTION
    void_fraction = tube_flow.VOID_FRACTION

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        flow = TubeFlow(inlet.m, self.diameter, self.roughness)
        if self.heat:
            count, dome = len(self.heat), inlet.fluid.saturation((inlet.p + outlet.p) / 2)
            # Equal conductances act as one, to the mean of their temperatures.
            T = sum(contact.T for contact in self.heat) / count
            rise, reaches = approach(dome, inlet.h, outlet.h, T, count * self.UA / inlet.m)
            for number, contact in enumerate(self.heat, start=1):
                yield f"heat transfer {number}", contact.Q, inlet.m * rise / count + self.UA * (contact.T - T)
            gradient, held = self._along(flow, dome, *reaches)
        else:
            with in_dome(inlet.state):
                gradient = flow.gradient_in_any_phase(self.friction, inlet.state)
                held = flow.held_density(self.void_fraction, inlet.state, wet_quality(inlet.state.x))
        gained = sum(contact.Q for contact in self.heat)
        yield "heat gained", self.Q, gained
        yield "energy", outlet.h, inlet.h + gained / inlet.m
        yield "friction", self.dp, self.length * gradient
        yield "pressure", outlet.p, inlet.p - self.dp
        self.warn_if(self.dp > 0.3 * inlet.p, "it loses {dp} of the {inlet.p} at its inlet. Make it wider or shorter")
        yield "volume", self.volume, flow.area * self.length
        yield "charge", self.charge, self.volume * held

    def dynamics(self) -> Equations:
        time = self.in_time
        count = max(1, time.cells // (2 if self.heat else 8))
        time.edges, shares = np.linspace(0, 1, count + 1), ca.DM.ones(count) / count
        bore = Bore(self.diameter, self.roughness, self.length * shares)
        tube = TubeCells(time, (self.inlet, self.outlet), bore, self.void_fraction, "charge")
        metal = smooth.where(self.heat_capacity > 0, self.heat_capacity, tube_metal(self.diameter, self.length + 1e-3))
        wall_T, warm = time.metal("wall_T", metal * shares, tube.cells.T)
        heat = tube.heat_from(wall_T, gnielinski, _TWO_PHASE_H)
        warm(-heat)
        for number, contact in enumerate(self.heat, start=1):
            gained = self.UA * shares * (contact.T - tube.cells.T)
            heat += gained
            yield f"heat transfer {number}", contact.Q, ca.sum1(gained)
        yield from tube.equations(self.friction, heat)
        yield "heat gained", self.Q, sum(contact.Q for contact in self.heat)
        yield "pressure drop", self.dp, self.inlet.p - self.outlet.p
        yield "volume", self.volume, tube.flow.area * self.length
        yield "charge", self.charge, ca.sum1(tube.cells.mass)

    def _along(self, flow: TubeFlow, dome: Saturation, liquid: Reach, wet: Reach, vapour: Reach) -> tuple[Expr, Expr]:
        """The mean friction gradient and the mean density."""
        ends = [wet_quality(dome.state(h).x) for h in (wet.first, wet.last)]
        qualities = QualityRange(ca.fmin(*ends), ca.fmax(*ends), 4)
        with in_zone(wet.share):
            gradient = wet.share * qualities.mean(flow.gradient_across_dome(self.friction, dome, qualities.x))
            held = wet.share * qualities.mean(flow.held_density(self.void_fraction, dome, qualities.x))
        for reach, phase in ((liquid, dome.state(liquid.mean).liquid), (vapour, dome.state(vapour.mean).vapour)):
            gradient, held = gradient + reach.share * flow.gradient(phase), held + reach.share * phase.rho
        return gradient, held


class _Vessel(Component):
    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    body = Passage(holds="charge")
    volume = Variable("m^3", "free inner volume", default=1e-5, low=0.0)
    charge = tube_flow.CHARGE
    heat_capacity = HEAT_CAPACITY

    def dynamics(self) -> Equations:
        self.in_time.vessel(self.volume, heat_capacity=self.heat_capacity)
        yield from ()

    def equations(self) -> Equations:
        state = self.inlet.state
        void = homogeneous(wet_quality(state.x), state.liquid.rho, state.vapour.rho)
        yield "energy", self.outlet.h, self.inlet.h
        yield "pressure", self.outlet.p, self.inlet.p
        yield "charge", self.charge, self.volume * (state.liquid.rho + void * (state.vapour.rho - state.liquid.rho))


class FilterDrier(_Vessel):
    """A volume in the liquid line, filled with what flows through it."""


class Accumulator(_Vessel):
    """A volume in the suction line, filled with what flows through it. It keeps no pool of liquid."""
