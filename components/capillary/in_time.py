"""A capillary tube in time, for liquid, two phases or vapour, in either direction and down to no drop at all.

It keeps its steady charge. Each section has a resistance, dp/G^2, which follows the steady momentum balance with a
short lag. So the flow is explicit, and a fold of the steady tube is a quick jump.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import casadi as ca

from thermoflow.kit import Equations, Expr, Saturation, Variable, only_where, smooth

from ..correlations.convection import gnielinski, wattelet_chato
from ..correlations.friction import dukler_viscosity, souza_pimenta, swamee_jain
from ..correlations.void_fraction import premoli
from ..tube_cells import Bore, TubeCells, tube_metal
from ..tube_flow import TubeFlow
from .flow import ENTRANCE_LOSS, midpoints

_TRANSIT_TIME = 0.3
_SOLDERED = (0.12, 0.2, 0.24, 0.24, 0.2)
_DRY_OUT = 0.95


class Sections:
    """The tube in pieces of these lengths. `p` and `domes` are at their ends."""

    def __init__(self, tube: Any, lengths: Sequence[Expr]) -> None:
        self._tube, self._lengths = tube, ca.vertcat(*lengths)
        inlet, outlet = tube.inlet, tube.outlet
        self._log_resistance = tube.in_time.state("log_resistance", "", scale=3.0, count=len(lengths))
        resistance = ca.exp(self._log_resistance)
        total, dp, width = ca.sum1(resistance), inlet.p - outlet.p, 1e-3 * (inlet.p + outlet.p)
        area = math.pi / 4 * tube.diameter**2
        self.m = tube.tubes * area * dp / (smooth.absolute(dp, width) * total) ** 0.5
        self.flow = TubeFlow(area * (smooth.absolute(dp, width) / total) ** 0.5, tube.diameter, tube.roughness)
        self.p = inlet.p - dp * ca.vertcat(0, ca.cumsum(resistance)) / total
        self.domes = [inlet.fluid.saturation(p) for p in ca.vertsplit(self.p)]
        self._onward = smooth.step(dp, width)
        self.h = [inlet.forward] * len(self.domes)
        """For a flow in the nominal direction. A heat exchanger changes them."""

    def equations(self, holds: str) -> Equations:
        tube, time = self._tube, self._tube.in_time
        time.follow(self._log_resistance, ca.log(self._resistances()), _TRANSIT_TIME)
        time.pass_on(tube.inlet, tube.outlet, self.h[-1] - self.h[0])
        yield "flow", tube.inlet.m, self.m
        yield "volume", tube.volume, tube.tubes * self.flow.area * ca.sum1(self._lengths)
        yield "exit pressure", tube.exit_pressure, self._exit[0]
        yield "charge of the tube", tube[holds], time.set_aside("held", ca.fmax(time.steady(holds), 0))

    @cached_property
    def _enthalpies(self) -> list[Expr]:
        backward = self._tube.outlet.backward
        return [backward + self._onward * (h - backward) for h in self.h]

    @cached_property
    def _exit(self) -> tuple[Expr, Expr]:
        """The pressure inside the exit, and the share of the last section's drop that lies before it.

        Two phases choke at G = p/sqrt(b), where b = -p^2 dv/dp (Leung, AIChE J. 32:1743-1746, 1986).
        """
        dome, h, p, beyond = self.domes[-2], self._enthalpies[-1], self.p[-2], self.p[-1]
        liquid, vapour = dome.liquid, dome.vapour
        x = smooth.clip((h - liquid.h) / dome.latent_heat, 0.0, 1.0, 0.01)
        flashing = liquid.cp * liquid.T * ((1 / vapour.rho - 1 / liquid.rho) / dome.latent_heat) ** 2
        sonic = self.flow.G * p * (x / (vapour.rho * p) + (1 - x) * flashing) ** 0.5
        sonic = smooth.minimum(sonic, dome.fluid.flash_pressure(h), 0.01 * p)
        share = smooth.clip((p - sonic) / smooth.absolute(p - beyond, 1e-3 * p), 0.02, 1.0, 0.02)
        return p - share * (p - beyond), share

    def _resistances(self) -> Expr:
        flow, (exit_p, share) = self.flow, self._exit
        domes = [*self.domes[:-1], self._tube.inlet.fluid.saturation(exit_p)]
        nodes = [_node(dome, h, flow) for dome, h in zip(domes, self._enthalpies, strict=True)]
        p, swelling, liquid, friction = (ca.vertcat(*column) for column in zip(*nodes, strict=True))
        # The volume is that of the liquid times 1 + swelling/p, and the swelling is nearly straight along a section.
        wet = smooth.positive(swelling, 1e-3 * p)
        wet_share = midpoints(wet) / midpoints(smooth.absolute(swelling, 1e-3 * p))
        rising, drop = smooth.step(ca.diff(swelling), 1e-3 * p[1:]), ca.diff(p)
        first = p[:-1] + drop * (1 - wet_share) * rising
        last = first + drop * wet_share
        ends = first + wet[:-1], last + wet[1:]
        growth = ca.log(ends[1] / ends[0])
        mean_p = first + (last - first) * (0.5 - growth / 12 / (1 + (growth / 6) ** 2) ** 0.5)
        density = midpoints(liquid) * (1 - wet_share + wet_share * mean_p / smooth.log_mean(*ends))
        volume = (1 + wet / p) / liquid
        heads = midpoints(friction) * self._lengths / (2 * flow.D)
        heads = smooth.maximum(heads + ca.diff(ca.log(volume)), 0.2 * heads + 0.01, 0.01)
        resistances = heads / density
        resistances[0] += (1 + ENTRANCE_LOSS) * volume[0] / 2
        resistances[-1] /= share
        return resistances


def _node(dome: Saturation, h: Expr, flow: TubeFlow) -> tuple[Expr, Expr, Expr, Expr]:
    """The pressure, the swelling (below zero in liquid), the liquid's density, and the friction factor."""
    liquid, vapour = dome.liquid, dome.vapour
    swell, x = 1 / vapour.rho - 1 / liquid.rho, (h - liquid.h) / dome.latent_heat
    inside, beyond = smooth.clip(x, 0.0, 1.0, 1e-3), smooth.positive(x - 1, 1e-2)
    # Some of the enthalpy is kinetic, and superheat swells the vapour in proportion to its temperature.
    x = 2 * x / (1 + (1 + 2 * inside * (flow.G * swell) ** 2 / dome.latent_heat) ** 0.5)
    x += beyond * (dome.latent_heat / (vapour.cp * vapour.T) - 1)
    # Subcooled liquid is denser and thicker than that at its pressure's bubble point.
    colder = smooth.positive(liquid.h - h, 100.0) / (liquid.cp * dome.fluid.T_crit)
    density, thick = liquid.rho * (1 + 1.1 * colder), liquid.mu * ca.exp(4.2 * colder)
    with only_where(False):
        viscosity = dukler_viscosity(inside, density, vapour.rho, thick, vapour.mu)
        friction = swamee_jain(flow.G * flow.D / viscosity + 10, flow.roughness / flow.D)
    return dome.p, x * swell * density * dome.p, density, friction


def soldered(tube: Any) -> Equations:
    """A capillary and its suction line, each of which passes the pieces of their common wall in turn."""
    time, cold, outlet = tube.in_time, tube.suction_inlet, tube.outlet_length
    pieces = [tube.exchanger_length * share for share in _SOLDERED]
    before = [0.6 * tube.inlet_length, 0.4 * tube.inlet_length]
    sections = Sections(tube, [*before, *pieces, 0.75 * outlet, 0.25 * outlet])
    bore = Bore(tube.suction_diameter, tube.roughness, tube.exchanger_length)
    line = TubeCells(time, (cold, tube.suction_outlet), bore, premoli, "suction_charge")
    metal = tube_metal(tube.suction_diameter, 1.0) + tube.tubes * tube_metal(tube.diameter, 1.0)
    metal = smooth.where(tube.heat_capacity > 0, tube.heat_capacity / tube.exchanger_length, metal)
    wall_T, warm = time.metal("wall_T", metal * ca.vertcat(*pieces), line.cells.T)

    m, given, fluxes = tube.inlet.m, [], []
    for number, length in enumerate(pieces):
        at, T = len(before) + number, wall_T[number]
        dome, saturated = sections.domes[at], (sections.domes[at].liquid.T + sections.domes[at + 1].liquid.T) / 2
        with only_where(False):
            per_length = tube.tubes * math.pi * tube.diameter * sections.flow.coefficient(gnielinski, dome.liquid)
        reach = per_length * length / (tube.tubes * sections.flow.m)
        fall = _fall(dome, sections.h[at], saturated, T, reach, reach, dome.vapour.cp)
        sections.h[at + 1 :] = [sections.h[at] - fall] * (len(sections.h) - at - 1)
        given.append(m * cold.onward(m) * fall)
        fluxes.append(smooth.absolute(given[-1] / (math.pi * tube.suction_diameter * length), 100.0))

    dome, h, taken = line.cells.dome, cold.forward, list[Expr]()
    gas = dome.state((dome.vapour.h + line.cells.h) / 2).vapour
    with only_where(False):
        dry = line.flow.coefficient(gnielinski, gas)
        x = smooth.clip((h - dome.liquid.h) / dome.latent_heat, 0.05, _DRY_OUT, 0.01)
        wet = line.flow.two_phase(wattelet_chato, dome, x, q=fluxes[-1])
    for number, length in reversed(list(enumerate(pieces))):
        reach = math.pi * tube.suction_diameter * length / cold.size(cold.m)
        fall = _fall(dome, h, dome.vapour.T, wall_T[number], wet * reach, dry * reach, gas.cp)
        h = h - fall
        taken.insert(0, -cold.m * cold.onward(cold.m) * fall)
    warm(ca.vertcat(*given) - ca.vertcat(*taken))

    yield from sections.equations("tube_charge")
    yield from line.equations(souza_pimenta, sum(taken))
    yield "duty", tube.Q, sum(taken)
    yield "length", tube.length, tube.inlet_length + tube.exchanger_length + outlet
    yield "suction volume", tube.suction_line_volume, line.cells.volume
    yield "suction charge", tube.suction_charge, line.cells.mass
    yield "whole charge", tube.charge, tube.suction_charge + tube.tube_charge
    time.variable("wall_T", Variable("K", "mean temperature of the soldered length"), ca.dot(wall_T, ca.DM(_SOLDERED)))


def _fall(dome: Saturation, h: Expr, saturated: Expr, wall_T: Expr, wet: Expr, dry: Expr, cp: Expr) -> Expr:
    """The fall in enthalpy along a wall. `wet` and `dry` are its conductances over the flow, `cp` the vapour's."""
    liquid, vapour, width = dome.liquid, dome.vapour, 2e-3 * dome.latent_heat
    as_liquid = (h - liquid.h - liquid.cp * (wall_T - liquid.T)) * -ca.expm1(-wet / liquid.cp)
    drying = smooth.positive(vapour.h - (1 - _DRY_OUT) * dome.latent_heat - h, width)
    gas = h + drying - vapour.h
    # Droplets keep the gas at its dew point until they are gone.
    droplets = smooth.minimum(smooth.positive(-gas, width), dry * smooth.positive(wall_T - vapour.T, 0.1), width)
    left = smooth.positive(dry - droplets / smooth.maximum(wall_T - vapour.T, 0.1, 0.1), 1e-3 * dry)
    as_vapour = (smooth.positive(gas, width) - cp * (wall_T - vapour.T)) * -ca.expm1(-left / cp)
    as_vapour -= drying + droplets
    return smooth.maximum(smooth.minimum(as_liquid, wet * (saturated - wall_T), width), as_vapour, width)
