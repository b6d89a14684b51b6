"""Homogeneous equilibrium flow along a capillary tube (Woodall and Bullard, ACRC TR-99, 1996, appendix C)."""

from dataclasses import dataclass, replace

import casadi as ca
import numpy as np

from thermoflow.kit import Expr, Phase, Refrigerant, Saturation, smooth

from ..correlations.friction import dukler_viscosity, swamee_jain
from ..tube_flow import TubeFlow

ENTRANCE_LOSS = 0.5


@dataclass
class Nodes:
    """States along the tube, as columns. `dome` is at the flash pressure where the refrigerant is liquid."""

    p: Expr
    dome: Saturation
    flashed: Expr
    """ln(flash pressure/p): positive where there are two phases."""
    x: Expr
    volume: Expr
    T: Expr
    friction: Expr
    liquid: Phase


@dataclass
class CapillaryFlow:
    """Enthalpies here include kinetic energy. That of the liquid, a few J/kg, is left out.

    Subcooled liquid is taken as saturated liquid of the same enthalpy. From a supercritical inlet it is too soft for
    that, so `compressed` moves it to its own pressure, as it goes from 0 to 1.
    """

    fluid: Refrigerant
    tube: TubeFlow
    compressed: Expr = 0.0

    def nodes(self, p: Expr, h: Expr) -> Nodes:
        G, D = self.tube.G, self.tube.D
        flashed = ca.log(self.fluid.flash_pressure(h) / p)
        dome = self.fluid.saturation(p * ca.exp((1 - self.compressed) * smooth.minimum(flashed, 0.0, 2e-4)))
        liquid, vapour = dome.liquid, dome.vapour
        swell = 1 / vapour.rho - 1 / liquid.rho
        # h = h_l + x h_fg + (G x swell)^2/2 + G^2 x swell/rho_l, solved for x.
        excess, linear = ca.fmax(h - liquid.h, 0), dome.latent_heat + G * G * swell / liquid.rho
        x = 2 * excess / (linear + ca.sqrt(linear**2 + 2 * (G * swell) ** 2 * excess))
        volume, T = 1 / liquid.rho + x * swell, liquid.T + x * (vapour.T - liquid.T)
        if self.fluid.blend:
            inside = ca.fmin(x, 1)
            volume, T = volume + dome.bend("volume", inside) * swell, T + dome.bend("T", inside)
        elif self.fluid.transcritical:
            state = dome.state(ca.fmin(h, liquid.h) + x * dome.latent_heat)
            volume, T, liquid, vapour = 1 / state.rho, state.T, state.liquid, state.vapour
        viscosity = dukler_viscosity(ca.fmin(x, 1), liquid.rho, vapour.rho, liquid.mu, vapour.mu)
        friction = swamee_jain(G * D / viscosity, self.tube.roughness / D)
        return Nodes(p, dome, flashed, x, volume, T, friction, liquid)

    def entrance_pressure(self, p: Expr, h: Expr) -> Expr:
        """Just inside the tube, after the sudden contraction."""
        loss = (1 + ENTRANCE_LOSS) * self.tube.G**2 * self.nodes(p, h).volume / 2
        return smooth.maximum(p - loss, 0.1 * p, 1e-3 * p)

    def lengths(self, nodes: Nodes) -> Expr:
        """The momentum balance between neighbours: dz = (2 D/f) (mean density dp/G^2 + ln(v1/v2))."""
        v, wet = nodes.volume, share_above_zero(nodes.flashed, 2e-4)
        # A step that holds a flash point is liquid up to it. Ignoring that would give such a step a second solution.
        density = wet / smooth.log_mean(v[:-1], v[1:]) + (1 - wet) * midpoints(nodes.liquid.rho)
        pressure = -ca.diff(nodes.p) * density / self.tube.G**2
        # The pressure can rise only in a supersonic flow. The floor rules that out, and is idle at any real solution.
        expansion = ca.fmax(ca.diff(ca.log(v)), -10 * ca.fmax(pressure, 0))
        return 2 * self.tube.D / midpoints(nodes.friction) * (pressure - expansion)

    def adiabatic(self, p_start: Expr, p_end: Expr, h: Expr, steps: int) -> Nodes:
        """One step of liquid down to the flash point, then steps that are finest where most of the length is."""
        start, end = ca.log(p_start), ca.log(p_end)
        flash = smooth.clip(ca.log(self.fluid.flash_pressure(h)), end, start, 2e-4)
        grading = ca.DM(np.linspace(0, 1, steps + 1) ** 1.6)
        return self.nodes(ca.vertcat(p_start, ca.exp(flash + (end - flash) * grading)), h)

    def mach_squared(self, p: Expr, h: Expr) -> Expr:
        """-G^2 (dv/dp) at constant entropy. For liquid it is the value that it jumps to on flashing."""
        node, pressure = replace(self, compressed=0.0).nodes(p, h), ca.SX.sym("p")
        dome = self.fluid.saturation(pressure)
        lines = ca.vertcat(1 / dome.liquid.rho, 1 / dome.vapour.rho, dome.liquid.h, dome.vapour.h)
        dv_l, dv_g, dh_l, dh_g = ca.vertsplit(ca.substitute(ca.jacobian(lines, pressure), pressure, node.dome.p))
        x, swell = node.x, 1 / node.dome.vapour.rho - 1 / node.dome.liquid.rho
        dx = (node.volume - dh_l - x * (dh_g - dh_l)) / node.dome.latent_heat
        slope = dv_l + x * (dv_g - dv_l) + swell * dx
        if self.fluid.blend:
            quality = ca.SX.sym("x")
            point = ca.vertcat(pressure, quality)
            slopes = ca.jacobian(dome.bend("volume", quality) * (lines[1] - lines[0]), point)
            slope += ca.mtimes(ca.substitute(slopes, point, ca.vertcat(node.dome.p, ca.fmin(x, 1))), ca.vertcat(1, dx))
        return -(self.tube.G**2) * slope

    def exit_condition(self, p_exit: Expr, p_outlet: Expr, h: Expr) -> Expr:
        """Zero when the exit is at the outlet's pressure and subsonic, or above it and sonic or just flashing."""
        subsonic = -ca.log(smooth.positive(self.mach_squared(p_exit, h), 1e-4))
        liquid = ca.log(p_exit / self.fluid.flash_pressure(h))
        return smooth.minimum(ca.log(p_exit / p_outlet), smooth.maximum(subsonic, liquid, 1e-3), 1e-3)

    def rough_flow(self, p_inlet: Expr, p_outlet: Expr, length: Expr) -> Expr:
        """A first guess: friction alone, at a third of the liquid's density."""
        density = self.fluid.saturation(p_inlet).liquid.rho / 3
        return self.tube.area * ca.sqrt(2 * self.tube.D * density * ca.fabs(p_inlet - p_outlet) / (0.03 * length))

    def rough_exit_pressure(self, p_before: Expr, p_outlet: Expr) -> Expr:
        """A first guess: sonic at a quality of a quarter, between the two pressures."""
        sonic = 1.2 * self.tube.G * ca.sqrt(0.25 * p_outlet / self.fluid.saturation(p_outlet).vapour.rho)
        return ca.fmax(p_outlet, ca.fmin(sonic, 0.7 * p_before))


def midpoints(column: Expr) -> Expr:
    return (column[:-1] + column[1:]) / 2


def share_above_zero(column: Expr, width: float) -> Expr:
    """The share of each step in which a quantity that is linear between nodes is positive."""
    return 0.5 + 0.5 * midpoints(column) / midpoints(smooth.absolute(column, width))
