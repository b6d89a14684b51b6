"""The refrigerant side of any coil in time: cells along its tube, each with its piece of the metal."""

from typing import Any

import casadi as ca
import numpy as np

from thermoflow.kit import Equations, Expr, Variable, air, smooth

from ...tube_cells import Bore, TubeCells, graded
from ..coil import Coil
from ..surfaces.air_stream import InAirStream
from ..surfaces.liquid_stream import LiquidChannels
from ..surfaces.slices import Passed, pass_air

_HEATER = Variable("W", "electric power of its defrost heater", default=0.0, low=0.0, role="continuous")
_LEAST_FLUX = 100.0


def in_cells(
    coil: Any, circuits: Expr, bends: Expr, bend_diameter: Expr, enhancement: Expr = 1.0, headers: Any = None
) -> Equations:
    """`Q` is then the heat at the outside, so that the surface's equations hold as they are.

    `circuits` may be a function that gives their number in each cell, from the cells' edges. `headers` is such a
    function for the volume that each has beside its tube.
    """
    time, edges = coil.in_time, graded(coil.in_time.cells)
    time.edges, shares = edges, ca.DM(np.diff(edges))
    circuits = circuits(edges) if callable(circuits) and not isinstance(circuits, ca.SX) else circuits
    bore = Bore(coil.inner_diameter, coil.roughness, coil.tube_length * shares, circuits, bends * shares, bend_diameter)
    bore.headers = headers(edges) if headers else 0.0
    bore.flow = coil.channel_flow
    tube = TubeCells(time, (coil.inlet, coil.outlet), bore, coil.void_fraction, "charge")
    cells = tube.cells
    wall_T = time.state("metal_T", "K", cells.T, count=time.cells)
    outside = yield from _outside(coil, edges, wall_T)

    two_phase_h = tube.film(coil.two_phase, smooth.absolute(outside.heat / tube.inner_areas, _LEAST_FLUX), wall_T)
    inner, conductance = tube.exchange(wall_T, coil.single_phase, two_phase_h, outside.conductance / tube.inner_areas)
    inner *= enhancement * coil.inner_factor(shares, enhancement * conductance, outside.heat, outside.latent)
    yield from tube.equations(coil.friction, inner)

    metal = smooth.where(coil.heat_capacity > 0, coil.heat_capacity, coil.metal_heat())
    heater = time.variable("heater", _HEATER) if coil.sign < 0 else 0.0
    gained = outside.heat + heater * shares - outside.melting - inner + coil.along_metal(edges, wall_T)
    time.evolve(wall_T, gained / (metal * shares + outside.heat_capacity))
    time.stored_energy += metal * ca.dot(shares, wall_T - air.FREEZING)
    time.variable("wall_T", Variable("K", "mean temperature of its metal"), ca.dot(shares, wall_T))
    time.variable("coldest_T", Variable("K", "temperature of its metal, where that is lowest"), ca.mmin(wall_T))
    yield "duty", coil.Q, -coil.sign * ca.sum1(outside.heat)
    yield "pressure drop", coil.dp, coil.inlet.p - coil.outlet.p
    yield "volume", coil.volume, ca.sum1(cells.volume)
    yield "charge", coil.charge, ca.sum1(cells.mass) + _set_aside(coil)
    yield from _zones(coil, shares, tube.x)


def _outside(coil: Any, edges: np.ndarray, wall_T: Expr) -> Any:
    if isinstance(coil, LiquidChannels):
        return (yield from coil.pass_liquid(edges, wall_T))
    if not isinstance(coil, InAirStream):
        T, warming = coil.outside()
        conductance = coil.outer_conductance / smooth.decay_ratio(coil.outer_conductance * warming)
        conductance *= ca.DM(np.diff(edges))
        return Passed(conductance * (T - wall_T), conductance)
    slices = coil.slices()
    passed = pass_air(coil.air_inlet, slices, edges, wall_T, coil._frost)
    if coil._frost:
        yield from coil.drained(passed.water, passed.water_enthalpy, passed.wet_fraction, -coil.sign * coil.Q)
    return passed


def _set_aside(coil: Coil) -> Expr:
    """The correction of a condenser's charge stays as it is in the steady state."""
    if "charge_offset" not in coil._declared:
        return 0.0
    time = coil.in_time
    mass = coil["charge_offset"] + coil["charge_slope"] * time.steady("subcooled_fraction")
    return time.set_aside("correction", mass * (coil.sign > 0))


def _zones(coil: Any, shares: Expr, x: Expr) -> Equations:
    dry, flooded = ca.dot(shares, smooth.step(x - 1, 0.01)), ca.dot(shares, smooth.step(-x, 0.01))
    yield "superheated area", coil.superheated_fraction, dry
    yield "two-phase area", coil.two_phase_fraction, 1 - dry - flooded * (coil.sign > 0)
    if coil.sign > 0:
        yield "subcooled area", coil["subcooled_fraction"], flooded
