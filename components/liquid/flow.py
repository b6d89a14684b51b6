"""What components do with a stream of liquid: name it, warm it, and in time store its heat."""

from typing import Any

import casadi as ca

from thermoflow.kit import Equations, Expr, InTime, LiquidStream, Option, liquid, smooth

from ..correlations.friction import haaland

_USUAL_T = 300.0
_LEAST_VOLUME = 1e-7


def _named(name: Any) -> str | None:
    return None if name is None else liquid(name).name


LIQUID = Option(None, "that of its circuit, such as 'MPG-30%'; water unless a component names one", read=_named)


def warmed(inlet: LiquidStream, outlet: LiquidStream, heat: Expr) -> Equations:
    yield "energy of the liquid", outlet.T, inlet.liquid.temperature(inlet.h + heat / inlet.m, outlet.p)


def tube_drop(stream: LiquidStream, T: Expr, area: Expr, D: Expr, length: Expr, roughness: Expr, heads: Expr) -> Expr:
    """The friction along a tube of any section, and so many velocity `heads` more."""
    G = stream.m / area
    f = haaland(G * D / stream.liquid.viscosity(T), roughness / D)
    return (f * length / D + heads) * G * G / (2 * stream.liquid.density(T))


def through_cells(
    time: InTime, inlet: LiquidStream, volumes: Expr, conductances: Expr, wall_T: Expr
) -> tuple[Expr, Expr]:
    """The heat that each cell gives to its wall, and what the stream has gained as it leaves. Cells are in its order.

    A cell's temperature is that at its exit. Its mean lies where a steady exponential would have it.
    """
    fluid, count = inlet.liquid, volumes.numel()
    T = time.state("liquid_T", "K", inlet.T, count=count)
    before, cp = ca.vertcat(inlet.T, T)[:-1], fluid.specific_heat(T)
    ntu = conductances / (inlet.m * cp) + 1e-9
    given = conductances * (T + (1 - smooth.decay_ratio(-ntu)) / ntu * (before - T) - wall_T)
    h, mass = fluid.enthalpy(ca.vertcat(inlet.T, T)), ca.fmax(volumes, _LEAST_VOLUME) * fluid.density(_USUAL_T)
    time.evolve(T, (-inlet.m * ca.diff(h) - given) / (mass * cp))
    time.stored_energy += ca.dot(mass, h[1:])
    return given, inlet.m * (h[-1] - h[0])
