"""A tube wound round the outside of a vessel, under its insulation. The vessel's wall is its fin."""

import math

from thermoflow.kit import POSITIVE, Equations, Expr, Variable, smooth

from ...correlations import appliance_surfaces as surfaces
from ...correlations.fins import straight_fin_efficiency
from ...correlations.water import still_water_coefficient
from ...tube_cells import volumetric_heat
from ...tube_flow import dimension
from .still_air import Exposed, InStillAir


class _Wrapped(Exposed):
    """All its heat passes the inner face of the wall. What leaks through the insulation is the vessel's to count."""

    height: Variable
    tube_pitch: Variable
    sheet_thickness: Variable
    conductivity: Variable
    contact: Variable
    surface_T = Variable("K", "mean temperature of the wound wall", guess=293.15, low=POSITIVE)
    turns = Variable("", "number of turns; it need not be whole")
    tube_length = Variable("m", "length of the whole tube", low=POSITIVE)
    area = Variable("m^2", "area of the wound wall")
    fin_efficiency = Variable("", "efficiency of the wall between the turns")

    def metal_heat(self) -> Expr:
        return super().metal_heat() + volumetric_heat(self.conductivity) * self.area * self.sheet_thickness

    def wound(self, perimeter: Expr, h: Expr) -> Equations:
        """`h` is the coefficient on the inner face."""
        yield "turns", self.turns, self.height / self.tube_pitch
        yield "tube length", self.tube_length, self.turns * (perimeter**2 + self.tube_pitch**2) ** 0.5
        yield "outer area", self.area, self.height * perimeter
        efficiency = straight_fin_efficiency(h, self.tube_pitch / 2, self.sheet_thickness, self.conductivity)
        yield "fin efficiency", self.fin_efficiency, efficiency
        resistance = 1 / (self.contact * self.tube_length) + 1 / (h * self.fin_efficiency * self.area)
        yield "outer conductance", self.outer_conductance, 1 / resistance
        yield "heat from the vessel", self.heat.Q, -self.sign * self.Q
        self.refuse_unless_less("inner_diameter", "tube_pitch")


class WrappedLiner(_Wrapped, InStillAir):
    """The four walls of a box of still air. They radiate only to what is not wound: floor, lid and contents."""

    width = dimension("inner width of the liner", 0.85)
    depth = dimension("inner depth of the liner, from front to back", 0.42)
    height = dimension("height of the wound part of the walls", 0.6)
    inner_diameter = dimension("inner diameter of the tube", 6.5e-3)
    tube_pitch = dimension("distance between neighbouring turns", 0.06)
    sheet_thickness = dimension("thickness of the liner", 0.5e-3)
    conductivity = Variable("W/(m K)", "of the liner; aluminium by default", default=200.0, low=POSITIVE)
    contact = Variable("W/(m K)", "conductance from the tube to the liner, per length", default=4.0, low=POSITIVE)
    bend_diameter = dimension("twice the centre-line radius at the liner's corners", 0.06)
    bends = Variable("", "return bends that turn as far as all the corners")

    def film_conductance(self) -> Expr:
        return (self.convection_h + self.radiation_h) * self.area

    def effective_emissivity(self) -> Expr:
        # An empty box is taken for the cylinder with the same ratio of floor to wall.
        view = surfaces.view_of_ends(self.height, 2 * self.width * self.depth / (self.width + self.depth))
        return surfaces.self_viewing_emissivity(self.emissivity, view)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.wound(2 * (self.width + self.depth), self.convection_h + self.radiation_h)
        yield "bends", self.bends, 2 * self.turns


class WrappedTank(_Wrapped):
    """An upright cylinder of water at one temperature."""

    tank_diameter = dimension("diameter of the tank", 0.45)
    height = dimension("height of the wound part of the wall", 0.6)
    inner_diameter = dimension("inner diameter of the tube", 5e-3)
    tube_pitch = dimension("distance between neighbouring turns", 0.03)
    sheet_thickness = dimension("thickness of the tank's wall", 2e-3)
    conductivity = Variable("W/(m K)", "of the tank's wall; steel by default", default=60.5, low=POSITIVE)
    contact = Variable("W/(m K)", "conductance from the tube to the tank, per length", default=20.0, low=POSITIVE)
    convection_h = Variable("W/(m^2 K)", "coefficient of natural convection in the water")

    def equations(self) -> Equations:
        yield from super().equations()
        T = self.heat.T
        yield "surface temperature", self.surface_T, T + self.sign * self.Q / (self.convection_h * self.area)
        self.start(self.surface_T, (T + self.T_sat) / 2)
        dT = smooth.absolute(self.surface_T - T, 0.01)
        yield (
            "natural convection",
            self.convection_h,
            still_water_coefficient((T + self.surface_T) / 2, dT, self.height),
        )
        yield from self.wound(math.pi * self.tank_diameter, self.convection_h)
