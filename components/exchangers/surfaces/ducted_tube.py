"""The serpentine tube of a coil in a duct."""

import math
from typing import ClassVar

from thermoflow.kit import POSITIVE, Equations, Expr, Variable

from ...tube_cells import volumetric_heat
from ...tube_flow import dimension
from .duct import InDuct
from .slices import Slices, stretches_of


class DuctedTube(InDuct):
    """A subclass adds its fins, and the equations for `passes`, `area` and `metal_mass`."""

    counterflow: ClassVar[bool] = True
    """True if the tube works its way from the rear to the front. If not, its legs lie side by side along the air."""

    tube_diameter = dimension("outer diameter of the tube", 4.76e-3)
    tube_pitch = dimension("distance between the centres of neighbouring legs", 0.02)
    wall_ratio = Variable("", "wall thickness over tube_diameter", default=0.7 / 4.76, low=POSITIVE, high=0.45)
    leg_length = dimension("length of one leg of the tube, between its return bends", 0.465)
    extra_length = Variable("m", "tube beyond the legs and their bends", default=0.0, low=0.0)
    conductivity = Variable("W/(m K)", "of the wires or fins; steel by default", default=60.5, low=POSITIVE)
    density = Variable("kg/m^3", "of the metal; steel by default", default=7850.0, low=POSITIVE)
    passes = Variable("", "number of legs; it need not be whole", low=1.0)
    inner_diameter = Variable("m", "inner diameter of the tube", low=POSITIVE)
    tube_length = Variable("m", "length of the whole tube", low=POSITIVE)
    area = Variable("m^2", "outer area")
    inner_area = Variable("m^2", "inner area")
    metal_mass = Variable("kg", "mass of the tube and its wires or fins")

    @property
    def tube_area(self) -> Expr:
        return math.pi * self.tube_diameter * self.tube_length

    @property
    def tube_metal(self) -> Expr:
        return math.pi / 4 * (self.tube_diameter**2 - self.inner_diameter**2) * self.tube_length

    def return_bends(self) -> Expr:
        """How many return bends lose as much pressure as all the turns of the tube."""
        return self.passes - 1

    def metal_heat(self) -> Expr:
        return volumetric_heat(self.conductivity) * self.metal_mass / self.density

    def slices(self) -> Slices:
        stretches = stretches_of(("counterflow" if self.counterflow else "crossflow",), self.elements)
        return Slices(self.slice_conductances, 1.0, stretches, self.slice_flows * (1 - self.bypass_fraction))

    def equations(self) -> Equations:
        yield from super().equations()
        bends = (self.passes - 1) * math.pi / 2 * self.tube_pitch
        yield "tube length", self.tube_length, self.passes * self.leg_length + bends + self.extra_length
        yield "bore", self.inner_diameter, self.tube_diameter * (1 - 2 * self.wall_ratio)
        yield "inner area", self.inner_area, math.pi * self.inner_diameter * self.tube_length
