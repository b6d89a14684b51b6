"""A pack of chevron plates, and refrigerant in its channels.

To the models of the refrigerant side, the channels are so many round tubes of their hydraulic diameter. Those have the
same section, wetted area and volume.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from thermoflow.kit import METAL, POSITIVE, Component, Expr, Option, Phase, Saturation, State, Variable

from ..correlations import chevron_plates, convection, void_fraction
from ..tube_flow import Correlation, TubeFlow, apply, dimension

SINGLE_PHASE = Option("martin", "single-phase heat transfer correlation", choices=chevron_plates.SINGLE_PHASE)
VOID_FRACTION = Option("zivi", "void-fraction model", choices=void_fraction.MODELS)


@dataclass
class ChannelFlow(TubeFlow):
    """Its correlations may also name `angle`, `enlargement` and `length`."""

    angle: Expr = None
    enlargement: Expr = None
    length: Expr = None

    def coefficient(self, correlation: Correlation, phase: Phase) -> Expr:
        # What is written for tubes names a tube's correlation, as above the critical pressure.
        own = chevron_plates.martin if correlation in convection.SINGLE_PHASE.values() else correlation
        return apply(own, {"Re": self.reynolds(phase), "Pr": phase.Pr, "angle": self.angle}) * phase.k / self.D

    def gradient(self, phase: Phase) -> Expr:
        return chevron_plates.martin_friction(self.reynolds(phase), self.angle) * self.G**2 / (2 * phase.rho * self.D)

    def two_phase(self, correlation: Correlation, dome: Saturation | State, x: Expr, **more: Expr) -> Expr:
        shape = {"angle": self.angle, "enlargement": self.enlargement, "length": self.length}
        return super().two_phase(correlation, dome, x, **shape | more)


class PlatePack(Component):
    """One pass on each side. The outer side has the two outermost channels, and so one more than the inner."""

    plates = Variable("", "number of plates, with the two at the ends", default=30.0, low=4.0)
    length = dimension("length of a plate from port to port", 0.47)
    width = dimension("width of a plate", 0.11)
    depth = dimension("depth of the corrugations, which is the mean gap of a channel", 2e-3)
    corrugation_pitch = dimension("wavelength of the corrugations", 7e-3)
    chevron_angle = Variable("rad", "of the corrugations to the flow", default=math.radians(60), low=0.1, high=1.45)
    thickness = dimension("thickness of a plate", 0.3e-3)
    conductivity = Variable("W/(m K)", "of the plates; stainless steel by default", default=15.0, low=POSITIVE)
    area = Variable("m^2", "developed area between the two streams")

    @cached_property
    def enlargement(self) -> Expr:
        return chevron_plates.enlargement_factor(self.depth, self.corrugation_pitch)

    @cached_property
    def hydraulic_diameter(self) -> Expr:
        return 2 * self.depth / self.enlargement

    def section(self, outer: bool) -> Expr:
        """Of all the channels on one side."""
        return (self.plates / 2 - (not outer)) * self.width * self.depth

    def tubes(self, outer: bool) -> Expr:
        return self.section(outer) / (math.pi / 4 * self.hydraulic_diameter**2)

    def channel_flow(self, m: Expr, diameter: Expr, roughness: Expr) -> TubeFlow:
        return ChannelFlow(m, diameter, roughness, self.chevron_angle, self.enlargement, self.length)

    def wall_resistance(self) -> Expr:
        return self.thickness / self.conductivity

    def metal_heat(self) -> Expr:
        return METAL * self.plates * self.length * self.width * self.enlargement * self.thickness

    @property
    def developed_area(self) -> Expr:
        return (self.plates - 2) * self.length * self.width * self.enlargement
