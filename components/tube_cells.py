"""A tube in time: a row of cells, each of which passes refrigerant on to the next."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.kit import METAL, Equations, Expr, InTime, TurningStream, Variable, only_where, smooth

from .correlations.friction import christoffersen_bend
from .tube_flow import Correlation, TubeFlow, wet_quality

HEAT_CAPACITY = Variable("J/K", "of its metal, in time; 0 takes that from its geometry", default=0.0, low=0.0)

_LEAST_FLOW = 0.02
"""Correlations see at least this share of the usual flow."""
_LEAST_DROP = 5e-5
"""The share of its pressure that the usual flow loses in a cell, at the least. A surge loses it by its square."""
_PATTERN_TIME = 2.0
"""Seconds in which the correlations take up a new flow."""
_SLIP_TIME = 0.02
"""The lag spares an implicit equation. It must be far shorter than a cell takes to pass its liquid, or waves grow."""
_DRYING_REACH, _GRADING = 0.25, 0.8
_MOST_SLIP = 300.0
_LEAST_GLIDE = 0.3


def tube_metal(inner_diameter: Expr, length: Expr, outer_diameter: Expr = None) -> Expr:
    """The heat capacity of a copper or steel tube. Unless it is known, its wall is 0.5 mm and 2 % of its bore."""
    outer = 1.04 * inner_diameter + 1e-3 if outer_diameter is None else outer_diameter
    return METAL * math.pi / 4 * (outer**2 - inner_diameter**2) * length


def volumetric_heat(conductivity: Expr) -> Expr:
    """J/(m^3 K) of fins, wires or a sheet: aluminium is known by its conductivity, and the rest are alike."""
    return smooth.where(ca.fabs(conductivity - 200) < 90, 2.43e6, METAL)


def graded(count: int) -> np.ndarray:
    """The edges of cells, from 0 to 1. They shorten towards the outlet, where a phase ends."""
    way = np.linspace(0, 1, count + 1)
    return way + _GRADING * way * (1 - way)


@dataclass
class Bore:
    """`lengths` has the tube in each cell, of all its `circuits` together, and `bends` its return bends."""

    diameter: Expr
    roughness: Expr
    lengths: Expr
    circuits: Expr = 1.0
    bends: Expr = None
    bend_diameter: Expr = None
    least_drop: float = _LEAST_DROP
    headers: Expr = 0.0
    """Further volume in each cell, which has no wall and no friction."""
    flow: Callable[[Expr, Expr, Expr], TubeFlow] = TubeFlow


class TubeCells:
    """Each cell lets its vapour out faster than its liquid, by the slip of the void-fraction model.

    The correlations are those of the steady state, at a flow that lags a little. Each flow is then nearly
    proportional to its pressure drop, so standing still and running backwards are nothing special.
    """

    def __init__(
        self, time: InTime, ports: tuple[TurningStream, TurningStream], bore: Bore, void: Correlation, holds: str
    ) -> None:
        self._time, (self._inlet, self._outlet), self._bore = time, ports, bore
        usual, self.count = self._inlet.usual_flow, ca.SX(bore.lengths).numel()
        self.cells = cells = time.fill(
            holds, self._inlet, math.pi / 4 * bore.diameter**2 * bore.lengths + bore.headers, holds
        )
        self._lagging = time.state(f"{holds}_flow", "kg/s", scale=10 * usual)
        self.m = (self._lagging**2 + (_LEAST_FLOW * usual) ** 2) ** 0.5
        self.flow = bore.flow(self.m / bore.circuits, bore.diameter, bore.roughness)
        log_slip = time.state(f"{holds}_log_slip", "", scale=30.0, count=self.count)
        carried = ca.exp(log_slip) * cells.x_by_volume
        quality = carried / (carried + 1 - cells.x_by_volume)
        # Above the critical pressure nothing slips.
        self._quality = quality = quality + cells.dome.supercritical * (cells.x - quality)
        self.h = cells.drawn_at(quality)
        """The enthalpy of the flow in the middle of each cell."""
        self.x = smooth.clip(quality, 0.003, 0.99, 0.002)
        """Its quality, well inside the dome."""
        with self.where_wet():
            alpha = self.flow.two_phase(void, cells.dome, self.x)
        slip = self.x / (1 - self.x) * (1 - alpha) / (alpha + 1e-6) * cells.dome.liquid.rho / cells.dome.vapour.rho
        time.follow(log_slip, -ca.log(1 / (slip + 1e-3) + 1 / _MOST_SLIP), _SLIP_TIME)

    def where_wet(self) -> AbstractContextManager[None]:
        """Correlations called inside warn only for cells with two phases."""
        return only_where(ca.mmax(ca.fabs(self.cells.state.x - 0.5) < 0.49))

    @cached_property
    def inner_areas(self) -> Expr:
        return math.pi * self._bore.diameter * self._bore.lengths

    @cached_property
    def boiling_T(self) -> Expr:
        """Along a glide, that goes by the quality of the flow, and only at rest by that of what a cell holds."""
        cells, fluid = self.cells, self.cells.fluid
        usual = fluid.saturation(0.2 * fluid.p_crit)
        if usual.vapour.T - usual.liquid.T < _LEAST_GLIDE:
            return cells.dome.temperature_at(cells.x)
        return cells.dome.temperature_at(cells.x + (self._lagging / self.m) ** 2 * (self._quality - cells.x))

    def heat_from(self, wall_T: Expr, single_phase: Correlation, two_phase_h: Expr, outer_h: Expr = None) -> Expr:
        return self.exchange(wall_T, single_phase, two_phase_h, outer_h)[0]

    def exchange(self, wall_T: Expr, single_phase: Correlation, two_phase_h: Expr, outer_h: Expr) -> tuple[Expr, Expr]:
        """The heat that each cell takes from its wall, and the conductance by which it does.

        A wall above saturation boils any liquid that is there, and one below it condenses any vapour.
        `outer_h` is the conductance beyond the wall, per inner area. With it, a cell in which the liquid ends passes
        heat in proportion to its wet length, although its wall has one temperature.
        """
        cells, dome = self.cells, self.cells.dome
        # Saturated phases cost less, but will not do near the critical point.
        phases = cells.state if cells.fluid.transcritical else dome
        with only_where(False):
            liquid, vapour = (self.flow.coefficient(single_phase, phase) for phase in (phases.liquid, phases.vapour))
        excess = wall_T - self.boiling_T
        hot, exposed = smooth.step(excess, 0.1), _onset(1 - cells.level, 0.15)
        if outer_h is None:
            wetted = boiling = _onset(1 - cells.x, 0.15)
        else:
            # The liquid ends inside once less is left than a part of the cell boils off. What lies still counts too.
            reach = _DRYING_REACH * self._bore.lengths / ca.sum1(self._bore.lengths)
            liquid_left = ca.tanh((1 - self._quality) / reach + (cells.level / 0.2) ** 2)
            wetted = liquid_left * _onset(1 - cells.x, 0.01)
            boiling = wetted / (1 + (1 - wetted) * two_phase_h / outer_h)
        changing = two_phase_h * (hot * boiling + (1 - hot) * exposed) * (1 - dome.supercritical)
        one_phase = liquid * (1 - exposed) + vapour * (1 - wetted)
        one_phase += dome.supercritical * (liquid + cells.x * (vapour - liquid) - one_phase)
        heat = changing * excess + one_phase * (wall_T - cells.T)
        return self.inner_areas * heat, self.inner_areas * (changing + one_phase)

    def equations(self, friction: Correlation, heat: Expr) -> Equations:
        """The balances of cells that gain `heat`."""
        cells, inlet, outlet = self.cells, self._inlet, self._outlet
        # A cell's pressure is that of its middle, but the first is at the inlet's.
        half = self._resistances(friction) / 2
        between = half + ca.vertcat(half, 0)[1:]
        between[0] += half[0]
        dp, least = cells.p - ca.vertcat(cells.p, outlet.p)[1:], self._bore.least_drop * cells.p
        linear, square = between + least / inlet.usual_flow, least / inlet.usual_flow**2
        flows = 2 * dp / (linear + (linear * linear + 4 * square * smooth.absolute(dp, least)) ** 0.5)
        faces = self._faces()
        carried = [inlet.m * inlet.h]
        for at in range(self.count - 1):
            carried.append(flows[at] * (self.h[at + 1] + inlet.onward(flows[at]) * (faces[at] - self.h[at + 1])))
        carried.append(outlet.m * outlet.h)
        masses = ca.vertcat(inlet.m, *ca.vertsplit(flows)[:-1], outlet.m)
        self._time.gain(cells, -ca.diff(masses), heat - ca.diff(ca.vertcat(*carried)))
        self._time.follow(self._lagging, (inlet.m + outlet.m) / 2, _PATTERN_TIME)
        yield "pressure", inlet.p, cells.p[0]
        yield "backflow", inlet.backward, self.h[0]
        yield "outflow", outlet.m, flows[-1]
        yield "enthalpy that leaves", outlet.forward, self.h[-1]

    def _faces(self) -> list[Expr]:
        """The enthalpy that leaves each cell but the last: second order, with van Albada's limiter."""
        lengths, h = ca.vertsplit(ca.SX(self._bore.lengths) + 1e-9), ca.vertsplit(self.h)
        width, faces = 0.01 * self.cells.dome.latent_heat, []
        for at in range(self.count - 1):
            before, reach = (h[at - 1], lengths[at - 1]) if at else (self._inlet.forward, 0.0)
            a = (h[at] - before) * lengths[at] / (lengths[at] + reach)
            b = (h[at + 1] - h[at]) * lengths[at] / (lengths[at] + lengths[at + 1])
            faces.append(h[at] + a * b * (a + b) / (a * a + b * b + width[at] ** 2))
        return faces

    def _resistances(self, friction: Correlation) -> Expr:
        """The pressure drop of each cell over its flow."""
        bore, flow, cells, dome = self._bore, self.flow, self.cells, self.cells.dome
        x = wet_quality((self.h - dome.liquid.h) / dome.latent_heat)
        with self.where_wet():
            if bore.bends is None:
                drop = flow.gradient_across_dome(friction, dome, x) * bore.lengths
            else:
                wet = flow.two_phase(friction, dome, x) * bore.lengths
                wet += flow.two_phase(christoffersen_bend, dome, self.x, bend_diameter=bore.bend_diameter) * bore.bends
                liquid, vapour = (
                    flow.gradient(phase) * bore.lengths + flow.bend_loss(phase, bore.bend_diameter) * bore.bends
                    for phase in (dome.liquid, dome.vapour)
                )
                drop = wet + ca.exp(-x / 0.02) * (liquid - wet) + ca.exp((x - 1) / 0.02) * (vapour - wet)
        thinning = dome.vapour.rho / cells.state.vapour.rho
        return drop * thinning / (bore.circuits * self.m)


def _onset(share: Expr, width: float) -> Expr:
    """From 0 with no slope to 1 beyond about `width`."""
    return -ca.expm1(-((share / width) ** 2))
