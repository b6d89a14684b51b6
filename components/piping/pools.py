"""Vessels that keep a pool of liquid."""

import casadi as ca

from thermoflow.kit import POSITIVE, Cells, Component, Equations, Expr, Passage, Port, Variable, smooth

from .. import tube_flow
from ..correlations.void_fraction import homogeneous
from ..tube_cells import HEAT_CAPACITY
from ..tube_flow import has_liquid, wet_quality

_DIP = 0.01
"""The share of a vessel's volume over which an outlet is uncovered."""


def _from_the_bottom(cell: Cells) -> Expr:
    return cell.x * ca.exp(-cell.level / _DIP)


class LiquidAccumulator(Component):
    """A suction vessel that traps liquid. It is dry in superheated gas, and lets liquid through once it is full."""

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    body = Passage(holds="charge")
    volume = Variable("m^3", "free inner volume", default=8e-5, low=POSITIVE)
    capacity = Variable("", "share of the volume below the outlet", default=0.5, low=0.0, high=1.0)
    carry_over = Variable("", "liquid in the gas that leaves when it is just full", default=0.01, low=1e-4, high=0.5)
    level = Variable("", "share of its capacity that is filled")
    charge = tube_flow.CHARGE
    heat_capacity = HEAT_CAPACITY

    def equations(self) -> Equations:
        state = self.inlet.state
        # In the steady state as much liquid leaves as enters, and the pool rises until that much is carried over.
        filled = self.unknown("filled", "", 0.2)
        wetness = (1 - state.x) / self.carry_over
        yield "pool", filled, smooth.clip(filled + 0.05 * (wetness - filled), 0.0, 1.0, 2e-3)
        yield "level", self.level, smooth.clip(filled, 0.0, 1.0, 1e-6)
        yield "energy", self.outlet.h, self.inlet.h
        yield "pressure", self.outlet.p, self.inlet.p
        void = homogeneous(wet_quality(state.x), state.liquid.rho, state.vapour.rho) * (1 - self.capacity * filled)
        yield "charge", self.charge, self.volume * (state.liquid.rho + void * (state.vapour.rho - state.liquid.rho))

    def dynamics(self) -> Equations:
        cell = self.in_time.vessel(self.volume, heat_capacity=self.heat_capacity, qualities=self._over_the_top)
        yield "level", self.level, ca.fmin(cell.level / (self.capacity + 1e-3), 1)

    def _over_the_top(self, cell: Cells) -> list[Expr]:
        """Liquid above its capacity leaves with the gas."""
        spare = ca.fmax(cell.level - self.capacity, 0)
        liquid = spare * spare / (spare + 10 * _DIP) * cell.state.liquid.rho
        overflow = liquid / (liquid + (1 - cell.level + 1e-6) * cell.state.vapour.rho)
        filled = smooth.minimum(cell.level / (self.capacity + 1e-3), 1.0, 0.02) + 1e-4
        return [(1 - overflow) * (1 - self.carry_over * filled)]


class Receiver(Component):
    """A vessel after the condenser that holds the spare charge, and is drawn from at its bottom.

    While it has a level, saturated liquid leaves. Empty, it lets vapour through. Full, it backs liquid up into the
    condenser, which then subcools. To size the charge, fix `level` and free `charge`.
    """

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    body = Passage(holds="charge")
    volume = Variable("m^3", "inner volume", default=1e-3, low=POSITIVE)
    level = Variable("", "share of the volume that liquid fills", guess=0.5, low=0.0, high=1.0)
    charge = tube_flow.CHARGE
    heat_capacity = HEAT_CAPACITY

    _turned = False

    def reversible(self, turned: bool) -> Component:
        """Turned, it lies after the expansion device, and is meant to be empty."""
        standing = self._changed({})
        standing._turned = turned
        return standing

    def equations(self) -> Equations:
        state = self.inlet.state
        # Vapour that enters drives the level down and subcooled liquid draws it up, until it meets an end.
        # Above the critical pressure nothing separates, and it holds what flows through it.
        mixed = self.inlet.saturation.supercritical * (1 - self.level)
        yield "pool", self.level, smooth.clip(self.level - state.x + mixed, 0.0, 1.0, 2e-3)
        yield "energy", self.outlet.h, self.inlet.h
        yield "pressure", self.outlet.p, self.inlet.p
        held = state.vapour.rho + self.level * (state.liquid.rho - state.vapour.rho)
        yield "charge", self.charge, self.volume * held
        self.warn_if(
            (self.level < 2e-3) * has_liquid(self.inlet) * (not self._turned),
            "it is empty, and passes vapour at a quality of {outlet.x}. Add charge",
        )
        self.warn_if(
            (self.level > 1 - 2e-3) * has_liquid(self.inlet),
            "it is full, so liquid backs up into the condenser. Remove charge, or enlarge it",
        )

    def dynamics(self) -> Equations:
        cell = self.in_time.vessel(
            self.volume, heat_capacity=self.heat_capacity, qualities=lambda cell: [_from_the_bottom(cell)]
        )
        yield "level", self.level, cell.level


class PhaseSeparator(Component):
    """A flash tank. Any number of streams enter; saturated liquid leaves by `outlet` and vapour by `vapour_outlet`."""

    inlet = Port("refrigerant", "in", many=True)
    outlet = Port("refrigerant", "out")
    vapour_outlet = Port("refrigerant", "out")
    body = Passage("inlet", ("outlet", "vapour_outlet"), holds="charge")
    volume = Variable("m^3", "inner volume", default=0.0, low=0.0)
    level = Variable("", "share of the volume that liquid fills", default=0.3, low=0.0, high=1.0)
    vapour_fraction = Variable("", "share of the flow that leaves as vapour", low=0.0, high=1.0)
    charge = tube_flow.CHARGE
    heat_capacity = HEAT_CAPACITY

    def equations(self) -> Equations:
        liquid, vapour, dome = self.outlet, self.vapour_outlet, self.outlet.saturation
        total, carried = sum(stream.m for stream in self.inlet), sum(stream.m * stream.h for stream in self.inlet)
        for number, stream in enumerate([*self.inlet, vapour], start=1):
            yield f"pressure {number}", stream.p, liquid.p
        yield "saturated liquid", liquid.h, dome.liquid.h
        yield "saturated vapour", vapour.h, dome.vapour.h
        yield "energy", self.vapour_fraction, (carried / total - liquid.h) / (vapour.h - liquid.h)
        yield "split", vapour.m, self.vapour_fraction * total
        self.start(liquid.m, total - vapour.m)
        yield "charge", self.charge, self.volume * (dome.vapour.rho + self.level * (dome.liquid.rho - dome.vapour.rho))
        if liquid.fluid.blend:
            self.warn_if(
                dome.vapour.T - dome.liquid.T > 0.5,
                "it would part the blend into two compositions, but both are taken to keep the blend's own. "
                "Use a subcooling HeatExchanger in its place",
            )
        if liquid.fluid.transcritical:
            self.refuse_if(
                1 - has_liquid(liquid), "nothing separates above the critical pressure. Expand further first"
            )

    def dynamics(self) -> Equations:
        """`level` is only where it starts."""
        liquid, vapour = self.outlet, self.vapour_outlet
        self.in_time.vessel(
            self.volume,
            heat_capacity=self.heat_capacity,
            inlets=self.inlet,
            outlets=[liquid, vapour],
            qualities=lambda cell: [_from_the_bottom(cell), 1 - (1 - cell.x) * ca.exp((cell.level - 1) / _DIP)],
        )
        yield "split", self.vapour_fraction, vapour.m / vapour.size(liquid.m + vapour.m)
