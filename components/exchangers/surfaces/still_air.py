"""Coils that natural convection and radiation alone cool or warm."""

import math

from thermoflow.kit import POSITIVE, Equations, Expr, Option, Port, Variable, air, smooth

from ...correlations import appliance_surfaces as surfaces
from ...correlations.fins import straight_fin_efficiency
from ...correlations.groups import GRAVITY
from ...tube_cells import volumetric_heat
from ...tube_flow import dimension
from ..coil import AroundTube
from .wire_panel import WirePanel


class Exposed(AroundTube):
    """A coil whose outside is all at the temperature of its heat port: a room, or a compartment."""

    heat = Port("heat")
    arrangement = Option("crossflow", "the outside is at one temperature", choices={"crossflow": ("crossflow",)})

    def outside(self) -> tuple[Expr, Expr]:
        return self.heat.T, 0.0


class InStillAir(Exposed):
    """A subclass supplies `nusselt` on its `height`, and adds the equation for `outer_conductance`."""

    height: Variable
    emissivity = Variable("", "of the surface", default=0.88, low=0.0, high=1.0)
    surface_T = Variable("K", "mean temperature of the tube's wall", guess=293.15, low=POSITIVE)
    convection_h = Variable("W/(m^2 K)", "coefficient of natural convection")
    radiation_h = Variable("W/(m^2 K)", "coefficient of radiation, on all the outer area")

    def nusselt(self, Ra: Expr, Pr: Expr, dT: Expr) -> Expr:
        return surfaces.churchill_chu_plate(Ra, Pr)

    def film_conductance(self) -> Expr:
        """From where the temperature is `surface_T` to the air."""
        return self.outer_conductance

    def effective_emissivity(self) -> Expr:
        """Per outer area. A flat surface sees nothing of itself."""
        return self.emissivity

    def equations(self) -> Equations:
        yield from super().equations()
        T, film = self.heat.T, (self.heat.T + self.surface_T) / 2
        yield "surface temperature", self.surface_T, T + self.sign * self.Q / self.film_conductance()
        self.start(self.surface_T, self.T_sat)
        dT, Pr = smooth.absolute(self.surface_T - T, 0.05), air.prandtl(film)
        Ra = GRAVITY * dT / film * self.height**3 * Pr * (air.density(air.ATMOSPHERE, film) / air.viscosity(film)) ** 2
        yield "natural convection", self.convection_h, self.nusselt(Ra, Pr, dT) * air.conductivity(film) / self.height
        yield "radiation", self.radiation_h, surfaces.radiation(self.effective_emissivity(), self.surface_T, T)


class WiresInStillAir(WirePanel, InStillAir):
    """An upright panel of wires."""

    height = Variable("m", "height of the panel")

    def nusselt(self, Ra: Expr, Pr: Expr, dT: Expr) -> Expr:
        gaps = self.wire_pitch / self.wire_diameter - 1, self.tube_pitch / self.tube_diameter - 1
        area_ratio = self.area / (2 * self.height * self.leg_length)
        return surfaces.tagliafico_tanda(Ra, dT, self.height, self.tube_diameter, *gaps, area_ratio)

    def effective_emissivity(self) -> Expr:
        """Wires and tubes shade each other: they send out no more than they would intercept of rays from both sides."""
        face = self.height * self.leg_length
        wires = surfaces.row_interception(self.wire_diameter / self.wire_pitch)
        tubes = surfaces.row_interception(self.tube_area / math.pi / face)
        view = 2 * face * (1 - (1 - wires) ** 2 * (1 - tubes)) / self.area
        return surfaces.self_viewing_emissivity(self.emissivity, view)

    def equations(self) -> Equations:
        yield from super().equations()
        h = self.convection_h + self.radiation_h
        yield "height", self.height, self.legs * self.tube_pitch
        yield "outer conductance", self.outer_conductance, h * self.tube_area + self.wire_conductance(h)
        yield "heat to the room", self.heat.Q, -self.Q


class TubeOnSheet(InStillAir):
    """A tube or a channel that winds evenly over an upright sheet."""

    height = dimension("height of the sheet", 0.6)
    width = dimension("width of the sheet", 0.45)
    tube_pitch = dimension("distance between neighbouring legs", 0.04)
    sheet_thickness = dimension("thickness of the sheet", 1.2e-3)
    conductivity = Variable("W/(m K)", "of the sheet", default=200.0, low=POSITIVE)
    tube_length = Variable("m", "length of the whole tube", low=POSITIVE)
    bends = Variable("", "number of return bends")
    bend_diameter = Variable("m", "centre-line diameter of a return bend")
    fin_efficiency = Variable("", "efficiency of the sheet")

    def metal_heat(self) -> Expr:
        sheet = self.height * self.width * self.sheet_thickness
        return super().metal_heat() + volumetric_heat(self.conductivity) * sheet

    def sheet(self, h: Expr) -> Equations:
        """`h` is the sum of the coefficients on its two faces."""
        yield "tube length", self.tube_length, self.height * self.width / self.tube_pitch
        yield "bends", self.bends, self.tube_length / (self.width + math.pi / 2 * self.tube_pitch)
        yield "bend diameter", self.bend_diameter, self.tube_pitch
        efficiency = straight_fin_efficiency(h, self.tube_pitch / 2, self.sheet_thickness, self.conductivity)
        yield "fin efficiency", self.fin_efficiency, efficiency
        self.refuse_unless_less("inner_diameter", "tube_pitch")


class Plate(TubeOnSheet):
    """A sheet that hangs in a compartment, or lines it."""

    inner_diameter = dimension("diameter of a round channel of the same section", 4.5e-3)
    faces = Variable("", "2 if it hangs free, 1 if it is foamed into the wall", default=2.0, low=1.0, high=2.0)
    area = Variable("m^2", "area open to the air")

    def equations(self) -> Equations:
        yield from super().equations()
        h = self.convection_h + self.radiation_h
        yield from self.sheet(self.faces * h)
        yield "outer area", self.area, self.faces * self.height * self.width
        yield "outer conductance", self.outer_conductance, h * self.fin_efficiency * self.area
        yield "heat from the compartment", self.heat.Q, self.Q
