"""An air side that was measured."""

import math

from thermoflow.kit import POSITIVE, Equations, Expr, Variable

from ...tube_cells import volumetric_heat
from ..coil import AroundTube
from .air_stream import InAirStream


class PowerLaw(InAirStream, AroundTube):
    """An air side known at one velocity: h = rated_air_h (v/rated_velocity)^air_exponent."""

    area_ratio = Variable("", "outer area over inner area", default=3.3, low=POSITIVE)
    face_area = Variable("m^2", "frontal area open to the air", default=0.04, low=POSITIVE)
    rated_air_h = Variable("W/(m^2 K)", "air-side coefficient at the rated velocity", default=28.0, low=POSITIVE)
    rated_velocity = Variable("m/s", "face velocity at which rated_air_h holds", default=1.0, low=POSITIVE)
    air_exponent = Variable("", "exponent of the velocity", default=0.5, low=0.0, high=1.5)
    area = Variable("m^2", "outer area")
    air_velocity = Variable("m/s", "face velocity")
    air_h = Variable("W/(m^2 K)", "air-side coefficient, fin efficiency included")

    def air_film(self) -> tuple[Expr, Expr]:
        return self.air_h * self.area, 1.0

    def metal_heat(self) -> Expr:
        """Its fins or wires are unknown, so they are taken as aluminium 0.2 mm thick."""
        return super().metal_heat() + volumetric_heat(200.0) * 1e-4 * self.area

    def equations(self) -> Equations:
        yield from super().equations()
        yield "outer area", self.area, self.area_ratio * math.pi * self.inner_diameter * self.tube_length
        yield "face velocity", self.air_velocity, self.air_inlet.volume_flow / self.face_area
        yield "air side", self.air_h, self.rated_air_h * (self.air_velocity / self.rated_velocity) ** self.air_exponent
        yield "outer conductance", self.outer_conductance, self.air_h * self.area
