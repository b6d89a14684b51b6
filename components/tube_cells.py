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
_LEAST_GLIDE, _LEAST_LEAD = 0.3, 0.2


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
    Its private formulas are those of one cell, and all that it takes and gives are columns.
    """

    def __init__(
        self, time: InTime, ports: tuple[TurningStream, TurningStream], bore: Bore, void: Correlation, holds: str
    ) -> None:
        self._time, (self._inlet, self._outlet), self._bore = time, ports, bore
        usual, self.count = self._inlet.usual_flow, ca.SX(bore.lengths).numel()
        self._each = each = time.repeated(self.count)
        volumes = math.pi / 4 * bore.diameter**2 * bore.lengths + bore.headers
        self.cells = time.fill(holds, self._inlet, volumes, holds, each)
        self._cell = cell = self.cells.one
        self._length, self._circuits = each.one(bore.lengths), each.one(bore.circuits)
        self._lagging = time.state(f"{holds}_flow", "kg/s", scale=10 * usual)
        self._m = (self._lagging**2 + (_LEAST_FLOW * usual) ** 2) ** 0.5
        self.flow = bore.flow(self._m / self._circuits, bore.diameter, bore.roughness)
        log_slip = time.state(f"{holds}_log_slip", "", scale=30.0, count=self.count)
        carried = ca.exp(each.one(log_slip)) * cell.x_by_volume
        quality = carried / (carried + 1 - cell.x_by_volume)
        # Above the critical pressure nothing slips.
        self._quality = quality = quality + cell.dome.supercritical * (cell.x - quality)
        self._h = cell.drawn_at(quality)
        self._x = x = smooth.clip(quality, 0.003, 0.99, 0.002)
        self.h = each.every(self._h)
        """The enthalpy of the flow in the middle of each cell."""
        with self._where_wet():
            alpha = self.flow.two_phase(void, cell.dome, x)
        slip = x / (1 - x) * (1 - alpha) / (alpha + 1e-6) * cell.dome.liquid.rho / cell.dome.vapour.rho
        time.follow(log_slip, each.every(-ca.log(1 / (slip + 1e-3) + 1 / _MOST_SLIP)), _SLIP_TIME)

    @cached_property
    def inner_areas(self) -> Expr:
        return math.pi * self._bore.diameter * self._bore.lengths

    @cached_property
    def x(self) -> Expr:
        """The quality of `h`, which runs on beyond the dome."""
        return self._each.every(self._cell.dome.state(self._h).x)

    def film(self, correlation: Correlation, q: Expr, wall_T: Expr = None) -> Expr:
        """The two-phase coefficient of one cell, for `exchange`."""
        given = {"q": self._each.one(q)}
        if wall_T is not None:
            given["dT_wall"] = smooth.absolute(self._each.one(wall_T) - self._boiling_T, _LEAST_LEAD)
        with self._where_wet():
            return self.flow.two_phase(correlation, self._cell.dome, self._x, **given)

    def _where_wet(self) -> AbstractContextManager[None]:
        """Correlations called inside warn only for cells with two phases."""
        return only_where(ca.fabs(self._cell.state.x - 0.5) < 0.49)

    @cached_property
    def _boiling_T(self) -> Expr:
        """Along a glide, that goes by the quality of the flow, and only at rest by that of what a cell holds."""
        cell, fluid = self._cell, self._cell.fluid
        usual = fluid.saturation(0.2 * fluid.p_crit)
        if usual.vapour.T - usual.liquid.T < _LEAST_GLIDE:
            return cell.dome.temperature_at(cell.x)
        return cell.dome.temperature_at(cell.x + (self._lagging / self._m) ** 2 * (self._quality - cell.x))

    def heat_from(self, wall_T: Expr, single_phase: Correlation, two_phase_h: Expr, outer_h: Expr = None) -> Expr:
        return self.exchange(wall_T, single_phase, two_phase_h, outer_h)[0]

    def exchange(self, wall_T: Expr, single_phase: Correlation, two_phase_h: Expr, outer_h: Expr) -> tuple[Expr, Expr]:
        """The heat that each cell takes from its wall, and the conductance by which it does.

        A wall above saturation boils any liquid that is there, and one below it condenses any vapour.
        `outer_h` is the conductance beyond the wall, per inner area. With it, a cell in which the liquid ends passes
        heat in proportion to its wet length, although its wall has one temperature.
        """
        cell, dome, each = self._cell, self._cell.dome, self._each
        wall_T, outer_h = each.one(wall_T), each.one(outer_h)
        # Saturated phases cost less, but will not do near the critical point.
        phases = cell.state if cell.fluid.transcritical else dome
        with only_where(False):
            liquid, vapour = (self.flow.coefficient(single_phase, phase) for phase in (phases.liquid, phases.vapour))
        excess = wall_T - self._boiling_T
        hot, exposed = smooth.step(excess, 0.1), _onset(1 - cell.level, 0.15)
        if outer_h is None:
            wetted = boiling = _onset(1 - cell.x, 0.15)
        else:
            # The liquid ends inside once less is left than a part of the cell boils off. What lies still counts too.
            reach = _DRYING_REACH * self._length / ca.sum1(self._bore.lengths)
            liquid_left = ca.tanh((1 - self._quality) / reach + (cell.level / 0.2) ** 2)
            wetted = liquid_left * _onset(1 - cell.x, 0.01)
            boiling = wetted / (1 + (1 - wetted) * two_phase_h / outer_h)
        changing = two_phase_h * (hot * boiling + (1 - hot) * exposed) * (1 - dome.supercritical)
        one_phase = liquid * (1 - exposed) + vapour * (1 - wetted)
        one_phase += dome.supercritical * (liquid + cell.x * (vapour - liquid) - one_phase)
        heat = changing * excess + one_phase * (wall_T - cell.T)
        return self.inner_areas * each.every(heat), self.inner_areas * each.every(changing + one_phase)

    def equations(self, friction: Correlation, heat: Expr) -> Equations:
        """The balances of cells that gain `heat`."""
        cells, inlet, outlet = self.cells, self._inlet, self._outlet
        # A cell's pressure is that of its middle, but the first is at the inlet's.
        half = self._each.every(self._resistance(friction) / 2)
        between = half + ca.vertcat(half, 0)[1:]
        between[0] += half[0]
        dp, least = cells.p - ca.vertcat(cells.p, outlet.p)[1:], self._bore.least_drop * cells.p
        linear, square = between + least / inlet.usual_flow, least / inlet.usual_flow**2
        flows = 2 * dp / (linear + (linear * linear + 4 * square * smooth.absolute(dp, least)) ** 0.5)
        inner, following = flows[:-1, 0], self.h[1:, 0]
        carried = inner * (following + inlet.onward(inner) * (self._faces() - following)) if self.count > 1 else inner
        masses, carried = (
            ca.vertcat(inlet.m, inner, outlet.m),
            ca.vertcat(inlet.m * inlet.h, carried, outlet.m * outlet.h),
        )
        self._time.gain(cells, -ca.diff(masses), heat - ca.diff(carried))
        self._time.follow(self._lagging, (inlet.m + outlet.m) / 2, _PATTERN_TIME)
        yield "pressure", inlet.p, cells.p[0]
        yield "backflow", inlet.backward, self.h[0]
        yield "outflow", outlet.m, flows[-1]
        yield "enthalpy that leaves", outlet.forward, self.h[-1]

    def _faces(self) -> Expr:
        """The enthalpy that leaves each cell but the last: second order, with van Albada's limiter."""
        lengths, h = ca.SX(self._bore.lengths) + 1e-9, self.h
        own, width = lengths[:-1], self._each.every(0.01 * self._cell.dome.latent_heat)[:-1]
        a = ca.diff(ca.vertcat(self._inlet.forward, h[:-1])) * own / (own + ca.vertcat(0, own)[:-1])
        b = ca.diff(h) * own / (own + lengths[1:])
        return h[:-1] + a * b * (a + b) / (a * a + b * b + width**2)

    def _resistance(self, friction: Correlation) -> Expr:
        """The pressure drop of one cell over its flow."""
        bore, flow, cell, dome, length = self._bore, self.flow, self._cell, self._cell.dome, self._length
        x = wet_quality((self._h - dome.liquid.h) / dome.latent_heat)
        with self._where_wet():
            if (bends := self._each.one(bore.bends)) is None:
                drop = flow.gradient_across_dome(friction, dome, x) * length
            else:
                wet = flow.two_phase(friction, dome, x) * length
                wet += flow.two_phase(christoffersen_bend, dome, self._x, bend_diameter=bore.bend_diameter) * bends
                liquid, vapour = (
                    flow.gradient(phase) * length + flow.bend_loss(phase, bore.bend_diameter) * bends
                    for phase in (dome.liquid, dome.vapour)
                )
                drop = wet + ca.exp(-x / 0.02) * (liquid - wet) + ca.exp((x - 1) / 0.02) * (vapour - wet)
        thinning = dome.vapour.rho / cell.state.vapour.rho
        return drop * thinning / (self._circuits * self._m)


def _onset(share: Expr, width: float) -> Expr:
    """From 0 with no slope to 1 beyond about `width`."""
    return -ca.expm1(-((share / width) ** 2))
