"""Capillary tubes: adiabatic, or with part of their length soldered to the suction line."""

import math
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.kit import POSITIVE, Component, Equations, Expr, Option, Passage, Port, State, Variable, smooth

from .. import tube_flow
from ..correlations.convection import gnielinski, wattelet_chato
from ..correlations.friction import souza_pimenta
from ..correlations.void_fraction import premoli
from ..expansion.ideal import ideal_suction_gain
from ..tube_cells import HEAT_CAPACITY
from ..tube_flow import TubeFlow, dimension, only_vapour, wet_quality
from .flow import CapillaryFlow, Nodes, midpoints, share_above_zero
from .in_time import Sections, soldered

_DRY_OUT = 0.95
_SECTIONS = (0.3, 0.25, 0.2, 0.14, 0.08, 0.03)


class _CapillaryTube(Component):
    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    tube = Passage(role="expand", holds="charge", sized_by="diameter")
    diameter = Variable("m", "inner diameter", default=7e-4, low=POSITIVE, high=0.02)
    roughness = tube_flow.ROUGHNESS
    tubes = Variable("", "number of equal tubes in parallel", default=1.0, low=1.0)
    exit_pressure = Variable("Pa", "inside the exit; above the outlet's if choked", guess=1.5e5, low=POSITIVE)
    exit_mach = Variable("", "Mach number at the exit; 1 if choked")
    volume = Variable("m^3", "inner volume of the capillary")
    charge = tube_flow.CHARGE
    nodes = Option(10, "steps in each section", low=2, high=400)

    @cached_property
    def flow(self) -> CapillaryFlow:
        tube = TubeFlow(self.inlet.m / self.tubes, self.diameter, self.roughness)
        return CapillaryFlow(self.inlet.fluid, tube, self.inlet.saturation.supercritical)

    def _whole_tube(self, sections: list[tuple[Nodes, Expr]], total_length: Expr, charge: Expr) -> Equations:
        """The exit, the charge and the profile, from each section's nodes and their total enthalpy."""
        flow, inlet, outlet, last = self.flow, self.inlet, self.outlet, sections[-1][0]
        yield "choked or free exit", flow.exit_condition(self.exit_pressure, outlet.p, outlet.h), 0.0
        flashing = smooth.step(last.x[-1] - 1e-5, 3e-6)
        mach = flashing * ca.sqrt(ca.fmin(ca.fabs(flow.mach_squared(self.exit_pressure, outlet.h)), 1))
        yield "Mach number", self.exit_mach, mach
        self.start(self.exit_pressure, flow.rough_exit_pressure(last.p[0], outlet.p))
        self.start(inlet.m, self.tubes * flow.rough_flow(inlet.p, outlet.p, total_length))

        steps = ca.vertcat(*(flow.lengths(nodes) for nodes, _ in sections))
        density = ca.vertcat(*(midpoints(1 / nodes.volume) for nodes, _ in sections))
        yield "volume", self.volume, self.tubes * flow.tube.area * total_length
        yield "charge", charge, self.tubes * flow.tube.area * ca.dot(steps, density)

        def joined(columns: list[Expr]) -> Expr:
            return ca.vertcat(columns[0], *(column[1:] for column in columns[1:]))

        self.profile(
            z=("m", ca.vertcat(0, ca.cumsum(steps))),
            p=("Pa", joined([nodes.p for nodes, _ in sections])),
            T=("K", joined([nodes.T for nodes, _ in sections])),
            h=("J/kg", joined([h - (flow.tube.G * nodes.volume) ** 2 / 2 for nodes, h in sections])),
            x=("", joined([nodes.x for nodes, _ in sections])),
        )
        self.refuse_if(only_vapour(inlet, outlet), "only vapour reaches it, so the charge is too small. Add charge")
        self.warn_if(
            outlet.p > 0.98 * inlet.p,
            "its outlet pressure is close to its inlet pressure, and reverse flow cannot be modelled",
        )


class Capillary(_CapillaryTube):
    """An adiabatic capillary tube, choked or not, with liquid, two phases or supercritical fluid at its inlet."""

    length = dimension("length", 3.0)

    def equations(self) -> Equations:
        inlet, flow = self.inlet, self.flow
        nodes = flow.adiabatic(flow.entrance_pressure(inlet.p, inlet.h), self.exit_pressure, inlet.h, 2 * self.nodes)
        yield "energy", self.outlet.h, inlet.h
        yield "momentum", ca.sum1(flow.lengths(nodes)), self.length
        yield from self._whole_tube([(nodes, inlet.h)], self.length, self.charge)

    def dynamics(self) -> Equations:
        yield from Sections(self, [self.length * share for share in _SECTIONS]).equations("charge")


class CapillaryExchanger(_CapillaryTube):
    """A capillary tube with an adiabatic inlet, a counterflow exchanger with the suction line, and an adiabatic outlet.

    The refrigerant may flash and recondense anywhere, and either side may enter with two phases.
    """

    suction_inlet = Port("refrigerant", "in")
    suction_outlet = Port("refrigerant", "out")
    suction_line = Passage("suction_inlet", "suction_outlet", holds="suction_charge")
    tube = Passage(role="expand", holds="tube_charge", sized_by="diameter")
    inlet_length = Variable("m", "adiabatic length before the exchanger", default=1.0, low=0.0)
    exchanger_length = dimension("length soldered to the suction line", 1.8)
    outlet_length = Variable("m", "adiabatic length after the exchanger", default=0.2, low=0.0)
    suction_diameter = dimension("inner diameter of the suction line", 6.4e-3)
    length = Variable("m", "whole length", low=POSITIVE)
    Q = Variable("W", "heat passed to the suction line")
    effectiveness = Variable("", "Q over what would warm the suction gas to the capillary's inlet temperature")
    tube_charge = Variable("kg", "refrigerant in the capillary")
    suction_line_volume = Variable("m^3", "inner volume of the suction line's soldered length")
    suction_charge = Variable("kg", "refrigerant in the suction line's soldered length")
    heat_capacity = HEAT_CAPACITY

    def dynamics(self) -> Equations:
        yield from soldered(self)

    def equations(self) -> Equations:
        inlet, outlet, cold, warm, flow = self.inlet, self.outlet, self.suction_inlet, self.suction_outlet, self.flow
        # Steps of length, not of pressure: where the liquid recondenses, a step of pressure can fit several lengths.
        # They are finest at the start, where wet suction gas makes it recondense abruptly, and fine near the exit.
        position = ca.DM(1 - (1 - np.linspace(0, 1, self.nodes + 1) ** 2) ** 1.4)
        dz = self.exchanger_length * ca.diff(position)
        total = self.inlet_length + self.exchanger_length + self.outlet_length
        travelled = (self.inlet_length + self.exchanger_length * position) / total
        lowest = ca.fmax(0.25, 1.3 * outlet.p / inlet.p)
        p = self.unknown("p", "Pa", inlet.p * ca.sqrt(1 - (1 - ca.fmin(lowest, 0.9) ** 2) * travelled), low=POSITIVE)
        inner = self.unknown("h", "J/kg", inlet.h + (outlet.h - inlet.h) * position[1:-1])
        h = ca.vertcat(inlet.h, inner, outlet.h)
        before = flow.adiabatic(flow.entrance_pressure(inlet.p, inlet.h), p[0], inlet.h, self.nodes)
        beside = flow.nodes(p, h)
        after = flow.adiabatic(p[-1], self.exit_pressure, outlet.h, self.nodes)
        yield "momentum in the inlet section", ca.sum1(flow.lengths(before)), self.inlet_length
        yield "momentum in the exchanger", flow.lengths(beside), dz
        yield "momentum in the outlet section", ca.sum1(flow.lengths(after)), self.outlet_length
        yield "length", self.length, total

        line = TubeFlow(cold.m, self.suction_diameter, self.roughness)
        gas = cold.saturation.state(cold.h + inlet.m / cold.m * (h - outlet.h))
        difference = beside.T - gas.T
        passed = dz * self._conductance(beside, line, gas, difference) * midpoints(difference)
        yield "heat transfer", -inlet.m * ca.diff(h), passed
        yield "duty", self.Q, inlet.m * (inlet.h - outlet.h)
        yield "energy", warm.h, cold.h + self.Q / cold.m
        most = ideal_suction_gain(inlet, cold)
        yield "effectiveness", self.effectiveness, self.Q / most
        self.start(outlet.h, inlet.h - 0.7 * most / ca.fmax(inlet.m, cold.m))

        ends = cold.saturation.state(ca.vertcat(cold.h, (cold.h + warm.h) / 2, warm.h))
        simpson = ca.DM([1, 4, 1]) * self.exchanger_length / 6
        gradient = line.gradient_in_any_phase(souza_pimenta, ends)
        yield "suction friction", warm.p, cold.p - ca.dot(simpson, gradient)
        held = line.held_density(premoli, ends, wet_quality(ends.x))
        yield "suction volume", self.suction_line_volume, line.area * self.exchanger_length
        yield "suction charge", self.suction_charge, line.area * ca.dot(simpson, held)
        yield from self._whole_tube([(before, inlet.h), (beside, h), (after, outlet.h)], total, self.tube_charge)
        yield "whole charge", self.charge, self.tube_charge + self.suction_charge
        padding = self.nodes + 1
        self.profile(suction_T=("K", ca.vertcat(ca.DM.nan(padding, 1), gas.T, ca.DM.nan(padding, 1))))

    def _conductance(self, nodes: Nodes, line: TubeFlow, gas: State, difference: Expr) -> Expr:
        """Per length in each step, with the capillary's contents taken as liquid and no resistance in the walls."""
        inside = self.tubes * math.pi * self.diameter * self.flow.tube.coefficient(gnielinski, nodes.liquid)
        dry = line.coefficient(gnielinski, gas.vapour)
        # For the small nucleate term, half the temperature difference is taken to drive the capillary's side.
        q = inside * smooth.absolute(difference, 0.1) / (2 * math.pi * line.D)
        wet = line.two_phase(wattelet_chato, gas.saturation, smooth.clip(gas.x, 0.05, _DRY_OUT, 0.01), q=q)
        wet, dry = (midpoints(1 / (1 / inside + 1 / (math.pi * line.D * h))) for h in (wet, dry))
        # Each step's share of heat below the dry-out quality, so that the flow does not ripple as that point moves.
        wetted = share_above_zero(_DRY_OUT - gas.x, 0.01)
        return 1 / (wetted / wet + (1 - wetted) / dry)
