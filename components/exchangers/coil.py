"""What every coil has, and what a surface and a model of the refrigerant side know of each other.

A coil class inherits a surface, a model, and `Condensing` or `Evaporating`. Each adds its equations to `super()`'s.
"""

from typing import ClassVar, Literal

import casadi as ca
import numpy as np

from thermoflow.kit import Component, Equations, Expr, Option, Passage, Port, Variable

from ..correlations import convection
from ..tube_cells import tube_metal
from ..tube_flow import CHARGE, TubeFlow, has_liquid
from .reversible import in_either_role

Flow = Literal["crossflow", "counterflow", "parallel"]
ARRANGEMENTS: dict[str, tuple[Flow, ...]] = {
    "crossflow": ("crossflow",),
    "counterflow": ("counterflow",),
    "parallel": ("parallel",),
    "half-and-half": ("counterflow", "parallel"),
}
"""The equal sections that the refrigerant passes in turn. They lie side by side and share the air."""


def arrangement_option(default: str) -> Option:
    return Option(default, "how the air meets the refrigerant", choices=ARRANGEMENTS)


class Coil(Component):
    sign: ClassVar[int]
    """1 where the refrigerant gives heat off, and -1 where it takes heat up."""

    T_sat: Variable
    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    Q = Variable("W", "heat duty")
    dp = Variable("delta Pa", "refrigerant pressure drop")
    charge = CHARGE

    def equations(self) -> Equations:
        yield from super().equations()
        if not self.in_time:
            yield "duty", self.Q, self.sign * self.inlet.m * (self.inlet.h - self.outlet.h)

    def reversible(self, turned: bool) -> Component:
        return in_either_role(self, turned)

    def channel_flow(self, m: Expr, diameter: Expr, roughness: Expr) -> TubeFlow:
        """The refrigerant in one circuit. A surface whose channels are no round tubes has its own."""
        return TubeFlow(m, diameter, roughness)

    def metal_heat(self) -> Expr:
        """The heat capacity of its metal. A surface adds its fins, wires or sheet to the tube."""
        outer = self["tube_diameter"] if "tube_diameter" in self._declared else None
        return tube_metal(self["inner_diameter"], self["tube_length"], outer)

    def along_metal(self, edges: np.ndarray, wall_T: Expr) -> Expr:
        """In time, the heat that the metal of each cell between these edges gains from that of the others."""
        return 0.0

    def inner_factor(self, shares: Expr, inner: Expr, heat: Expr, latent: Expr) -> Expr:
        """In time, a factor on the `inner` conductance of cells whose metal is not truly at one temperature."""
        return 1.0

    def warn_of_charge(self, single_phase_exit: Expr) -> None:
        """For a coil with a volume, given the share of it that the liquid or the dry vapour at its exit takes."""
        if self.sign > 0:
            self.warn_if(
                # A subcooler is meant to be full.
                (single_phase_exit > 0.6) * (self.inlet.x > 0.5) * has_liquid(self.inlet),
                "liquid fills {subcooled_fraction:%} of its length, so the charge overfills the condenser. "
                "Reduce the charge, or the resistance of the expansion device",
            )
        else:
            self.warn_if(
                single_phase_exit > 0.75,
                "{superheated_fraction:%} of its length is dry, so too little refrigerant reaches the evaporator. "
                "Add charge, or reduce the resistance of the expansion device",
            )

    def warn_of_liquid_feed(self) -> None:
        """An evaporator has no zone for the liquid that enters it."""
        if self.sign < 0:
            never_boils = self.outside()[0] < self.inlet.saturation.liquid.T
            self.warn_if(
                self.inlet.x < ca.if_else(never_boils, -0.005, -0.05),
                "subcooled liquid enters it, at {inlet.T}, and is taken to be boiling. Expand it first, or use a Line",
            )

    def refuse_unless_less(self, smaller: str, larger: str) -> None:
        self.refuse_if(
            self[smaller] >= self[larger],
            f"{smaller} ({{{smaller}}}) must be less than {larger} ({{{larger}}}). Change one of them",
        )

    def outside(self) -> tuple[Expr, Expr]:
        """The temperature of the other medium as it arrives, and its rise in temperature per watt."""
        raise NotImplementedError


class AroundTube(Coil):
    """A surface on one tube. It adds the equation for `outer_conductance`, and may compute the tube's dimensions."""

    inner_diameter: Variable
    tube_length: Variable
    outer_conductance: Variable


class Condensing(Coil):
    sign = 1
    tube = Passage(role="condense", holds="charge")
    T_sat = Variable("K", "dew-point temperature at the inlet")
    subcooling = Variable("delta K", "below the bubble point at the outlet; negative if two-phase")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "saturation temperature", self.T_sat, self.inlet.T_sat
        yield "subcooling", self.subcooling, self.outlet.state.subcooling


class Evaporating(Coil):
    sign = -1
    tube = Passage(role="evaporate", holds="charge")
    T_sat = Variable("K", "dew-point temperature at the outlet")
    superheat = Variable("delta K", "above the dew point at the outlet; negative if two-phase")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "saturation temperature", self.T_sat, self.outlet.T_sat
        yield "superheat", self.superheat, self.outlet.state.superheat


CHARGE_CORRECTION = {
    "charge_offset": Variable("kg", "charge that the model misses anywhere in the circuit", default=0.0),
    "charge_slope": Variable("kg", "more of it, times subcooled_fraction", default=0.0),
}


def correction(coil: Coil) -> Expr:
    """What a condenser with a volume adds to its charge, to match one or two measured points."""
    return coil["charge_offset"] + coil["charge_slope"] * coil["subcooled_fraction"] if coil.sign > 0 else 0.0


CONDENSATION = Option("dobson-chato", "two-phase heat transfer correlation", choices=convection.CONDENSATION)
EVAPORATION = Option("wattelet-chato", "two-phase heat transfer correlation", choices=convection.EVAPORATION)
