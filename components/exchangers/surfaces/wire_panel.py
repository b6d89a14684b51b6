"""A flat serpentine tube with wires across its legs."""

import math

from thermoflow.kit import POSITIVE, Equations, Expr, Variable, air

from ...correlations import appliance_surfaces as surfaces
from ...correlations.fins import wire_efficiency
from ...tube_cells import volumetric_heat
from ...tube_flow import dimension
from ..coil import AroundTube
from .air_stream import InAirStream


class WirePanel(AroundTube):
    """A subclass adds the equation for `outer_conductance`."""

    legs = Variable("", "number of legs; it need not be whole", default=18.0, low=1.0)
    leg_length = dimension("length of one leg, between its return bends", 0.5)
    tube_diameter = dimension("outer diameter of the tube", 4.76e-3)
    tube_pitch = dimension("distance between the centres of neighbouring legs", 0.05)
    wire_diameter = dimension("diameter of a wire", 1.4e-3)
    wire_pitch = dimension("distance between the centres of neighbouring wires on one of the two faces", 0.01)
    conductivity = Variable("W/(m K)", "of the wires; steel by default", default=60.5, low=POSITIVE)
    tube_length = Variable("m", "length of the whole tube", low=POSITIVE)
    bends = Variable("", "number of return bends")
    bend_diameter = Variable("m", "centre-line diameter of a return bend")
    area = Variable("m^2", "outer area")

    @property
    def tube_area(self) -> Expr:
        return math.pi * self.tube_diameter * self.tube_length

    @property
    def wire_area(self) -> Expr:
        return 2 * self.leg_length / self.wire_pitch * math.pi * self.wire_diameter * self.legs * self.tube_pitch

    def wire_conductance(self, h: Expr) -> Expr:
        return h * self.wire_area * wire_efficiency(h, self.tube_pitch, self.wire_diameter, self.conductivity)

    def metal_heat(self) -> Expr:
        return super().metal_heat() + volumetric_heat(self.conductivity) * self.wire_area * self.wire_diameter / 4

    def equations(self) -> Equations:
        yield from super().equations()
        yield "bends", self.bends, self.legs - 1
        yield "bend diameter", self.bend_diameter, self.tube_pitch
        yield "tube length", self.tube_length, self.legs * self.leg_length + self.bends * math.pi / 2 * self.tube_pitch
        yield "outer area", self.area, self.tube_area + self.wire_area
        self.refuse_unless_less("inner_diameter", "tube_diameter")
        self.refuse_unless_less("tube_diameter", "tube_pitch")
        self.refuse_unless_less("wire_diameter", "wire_pitch")


class WiresInStream(WirePanel, InAirStream):
    """The panel with its legs along a fan's stream."""

    face_area = Variable("m^2", "section of the air stream", default=0.04, low=POSITIVE)
    air_velocity = Variable("m/s", "face velocity")
    air_h = Variable("W/(m^2 K)", "mean air-side coefficient, the wires' efficiency included")

    def equations(self) -> Equations:
        yield from super().equations()
        stream, T = self.air_inlet, self.air_inlet.T
        per_length = air.density(stream.p, T, stream.w) * self.air_velocity / air.viscosity(T)
        Re, Pr, k = per_length * self.wire_diameter, air.prandtl(T), air.conductivity(T)
        wires = surfaces.zhukauskas_cylinder(Re, Pr) * k / self.wire_diameter
        tubes = surfaces.laminar_plate(per_length * self.leg_length, Pr) * k / self.leg_length
        yield "face velocity", self.air_velocity, stream.volume_flow / self.face_area
        yield "outer conductance", self.outer_conductance, self.wire_conductance(wires) + tubes * self.tube_area
        yield "air side", self.air_h, self.outer_conductance / self.area
