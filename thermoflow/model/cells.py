"""Refrigerant in time: at a port, where it may stand still or run backwards, and in the cells that store it."""

from functools import cached_property
from typing import ClassVar

import casadi as ca

from thermoflow import smooth
from thermoflow.fluids import Refrigerant
from thermoflow.model.ports import RefrigerantStream
from thermoflow.model.repeats import Repeat
from thermoflow.model.variables import Variable
from thermoflow.smooth import Expr

TRICKLE = 1e-3
"""The share of a circuit's usual flow below which the direction of a flow is blurred."""
_BLUR = 2e-3
"""The range of quality over which the edges of the dome are rounded."""


class TurningStream(RefrigerantStream):
    """What a component sees at a refrigerant port in time.

    The component upstream says what enthalpy it sends `forward`, and the one downstream what it would send `backward`.
    `h` is the one of them that passes. `usual_flow` is the circuit's while it runs, and serves as a scale.
    """

    solved: ClassVar = {
        "m": Variable("kg/s", "mass flow"),
        "p": Variable("Pa", "pressure"),
        "forward": Variable("J/kg", "specific enthalpy of a flow in the nominal direction"),
        "backward": Variable("J/kg", "specific enthalpy of a flow against it"),
    }
    derived: ClassVar = {"h": Variable("J/kg", "specific enthalpy"), **RefrigerantStream.derived}

    def __init__(self, fluid: Refrigerant, symbols: dict[str, Expr], usual_flow: Expr) -> None:
        super().__init__(fluid, symbols)
        self.forward, self.backward, self.usual_flow = symbols["forward"], symbols["backward"], usual_flow

    def onward(self, m: Expr) -> Expr:
        """1 for a flow in the nominal direction, and 0 for one against it."""
        return 0.5 + 0.5 * m / self.size(m)

    def size(self, m: Expr) -> Expr:
        """|m|, which never falls below a trickle."""
        return (m * m + (TRICKLE * self.usual_flow) ** 2) ** 0.5

    def definitions(self) -> dict[str, Expr]:
        return {"h": self.backward + self.onward(self.m) * (self.forward - self.backward), **super().definitions()}


def stream_at(fluid: Refrigerant, m: Expr, p: Expr, h: Expr) -> RefrigerantStream:
    """A stream that is at no port, to hand to equations that were written for the steady state."""
    state = fluid.state(p, h)
    known = {"m": m, "p": p, "h": h, "T": state.T, "T_sat": state.saturation.vapour.T, "x": state.x, "s": state.s}
    stream = RefrigerantStream(fluid, known)
    vars(stream).update(saturation=state.saturation, state=state)
    return stream


class Cells:
    """Volumes in which liquid and vapour are in equilibrium. Each attribute is a column, with a row for each cell.

    `mass` and `energy` are stored, and `p` and `h` follow from them. `h` is that of all that a cell holds, and so
    differs from what flows out of it wherever the vapour is the faster.
    """

    def __init__(self, fluid: Refrigerant, volume: Expr, mass: Expr, energy: Expr, p: Expr, h: Expr) -> None:
        self.fluid, self.volume, self.mass, self.energy, self.p, self.h = fluid, volume, mass, energy, p, h
        self.state = fluid.state(p, h)
        self.dome, self.one = self.state.saturation, self
        """`one` stands for any of them, once they `share` their formulas."""
        self.datum = fluid.h_min - 0.1 * (fluid.h_max - fluid.h_min)
        """The enthalpy from which `energy` counts. It is then never near zero, and can have a relative tolerance."""

    def share(self, each: Repeat) -> None:
        """Take `T` and `density` from the formulas of `one`, which all cells then share."""
        self.one = Cells(self.fluid, *map(each.one, (self.volume, self.mass, self.energy, self.p, self.h)))
        self.T, self.density = each.every(self.one.T), each.every(self.one.density)

    @cached_property
    def T(self) -> Expr:
        return self.state.T

    @cached_property
    def x(self) -> Expr:
        """The share of the mass that is vapour, strictly between 0 and 1."""
        return smooth.positive(self.state.x, _BLUR) - smooth.positive(self.state.x - 1, _BLUR)

    @cached_property
    def x_by_volume(self) -> Expr:
        """The share of saturated vapour that would give its density. That is `x`, unless the isobar is bent."""
        return self.x + self.dome.bend("volume", self.x)

    @cached_property
    def density(self) -> Expr:
        return 1 / ((1 - self.x_by_volume) / self.state.liquid.rho + self.x_by_volume / self.state.vapour.rho)

    @cached_property
    def level(self) -> Expr:
        """The share of the volume that liquid fills."""
        return (1 - self.x_by_volume) * self.density / self.state.liquid.rho

    def drawn_at(self, quality: Expr) -> Expr:
        """The enthalpy of a flow that takes this share of vapour from the cell, and the rest as liquid."""
        return self.h + (quality - self.x) * self.dome.latent_heat

    def contents(self) -> Expr:
        """The masses and then the energies that `p` and `h` imply."""
        mass = self.volume * self.density
        return ca.vertcat(mass, mass * (self.h - self.datum) - self.p * self.volume)
