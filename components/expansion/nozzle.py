"""Flow from rest through a nozzle, in any phase. Two phases are in equilibrium and move together."""

from dataclasses import dataclass
from itertools import pairwise

import casadi as ca
import numpy as np

from thermoflow.kit import Expr, State

_FLASH_STEPS, _SWEEPS = 4, 3
_DEEPEST = 3.0
"""The logarithm of the pressure ratio, below the flash point, that the nodes span."""


@dataclass
class Jet:
    """`throat_flux` is the largest mass flux on the way, so a lower pressure behind a choked throat leaves it alone."""

    velocity: Expr
    density: Expr
    throat_flux: Expr


def expand(state: State, p_end: Expr, efficiency: Expr, nodes: int = 20) -> Jet:
    """At every pressure the kinetic energy is `efficiency` times the isentropic drop, which is the integral of v dp."""
    fluid, flash = state.saturation.fluid, _flash_pressure(state)
    marks = [state.p, flash]
    if fluid.transcritical:
        # Above the fitted dome the flash point is not known, so nodes lie close together there.
        marks.insert(1, ca.fmin(state.p, fluid.p_crit))
    liquid = ca.vertcat(*(high + (low - high) * ca.DM([0, 1 / 3, 2 / 3]) for high, low in pairwise(marks)))
    p = ca.vertcat(ca.fmax(ca.vertcat(liquid, flash * np.exp(-_DEEPEST * np.linspace(0, 1, nodes) ** 2)), p_end), p_end)
    domes, steps = fluid.saturation(p), -ca.diff(ca.log(p))
    drop = ca.DM.zeros(p.numel())
    for _ in range(_SWEEPS):
        work = p / domes.state(state.h - drop).rho
        drop = ca.vertcat(0, ca.cumsum((work[1:] + work[:-1]) / 2 * steps))
    density = domes.state(state.h - efficiency * drop).rho
    velocity = ca.sqrt(2 * efficiency * ca.fmax(drop, 0) + 1e-6)
    return Jet(velocity[-1], density[-1], ca.mmax(density * velocity))


def _flash_pressure(state: State) -> Expr:
    """Where liquid starts to boil. The flux has a corner there and often its peak, so that needs a node."""
    fluid = state.saturation.fluid
    p = highest = ca.fmin(state.p, fluid.p_dome)
    for _ in range(_FLASH_STEPS):
        line = fluid.saturation(p * ca.DM([1, 0.99])).liquid
        excess = line.h[0] - state.h + (state.p - p) * (1 / state.rho + 1 / line.rho[0]) / 2
        slope = ca.fmax((line.h[0] - line.h[1]) / 0.01, 1e3)
        p = ca.fmin(p * ca.exp(-ca.fmin(ca.fmax(excess / slope, -1), 1)), highest)
    return p
