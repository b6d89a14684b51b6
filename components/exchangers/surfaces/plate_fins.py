"""The geometry and the air side that the tube-by-tube and the zoned coils share."""

import math
from functools import cached_property

import casadi as ca

from thermoflow.kit import POSITIVE, Equations, Expr, Option, Variable, air, only_where, smooth

from ...correlations.fins import plate_fin_efficiency
from ...correlations.plate_fins import FINS, wavy_fins, wavy_louvred_fins
from ...tube_cells import volumetric_heat
from ...tube_flow import apply, dimension
from .air_stream import InAirStream
from .slices import Slices, Stretch, stretches_of


class FinnedBlock(InAirStream):
    """Staggered rows of tubes through plate fins."""

    rows = Option(3, "number of rows along the air", high=50)
    tubes_per_row = Option(12, "number of tubes across the face", high=500)
    circuits = Option(2, "number of parallel circuits", high=500)
    fins = Option("wavy", "shape of the fins, or a function that gives j and f", choices=FINS)
    width = dimension("finned length of one tube", 0.5)
    tube_diameter = dimension("outer diameter of the tube", 9.52e-3)
    inner_diameter = dimension("inner diameter of the tube", 8.8e-3)
    tube_pitch = dimension("distance between the tubes of a row", 0.0254)
    row_pitch = dimension("distance between rows", 0.022)
    fin_pitch = dimension("distance between fins", 2e-3)
    fin_thickness = dimension("thickness of a fin", 0.12e-3)
    wave_angle = Variable("rad", "slope of wavy fins", default=math.radians(16), low=0.05, high=0.7)
    louvre_slope = Variable("", "height over pitch of the louvres of louvred fins", default=0.45, low=0.1, high=1.0)
    conductivity = Variable("W/(m K)", "of the fins; aluminium by default", default=217.0, low=POSITIVE)
    air_h_factor = Variable("", "factor on the air-side coefficient, for other fins", default=1.0, low=POSITIVE)
    tube_length = Variable("m", "length of all tubes and bends", low=POSITIVE)
    area = Variable("m^2", "outer area")
    air_velocity = Variable("m/s", "mean face velocity")
    reynolds = Variable("", "of the air, on the collar's diameter, in the narrowest section")
    air_h = Variable("W/(m^2 K)", "air-side coefficient at the mean velocity")
    fin_efficiency = Variable("", "of dry fins, at the mean velocity")
    air_dp = Variable("delta Pa", "air pressure drop, as if dry")

    @property
    def count(self) -> int:
        return self.rows * self.tubes_per_row

    @cached_property
    def _collar(self) -> Expr:
        return self.tube_diameter + 2 * self.fin_thickness

    @cached_property
    def _areas(self) -> tuple[Expr, Expr, Expr]:
        """For one tube: its fins, its whole outside, and the narrowest section beside it."""
        D, gaps = self._collar, self.width * (1 - self.fin_thickness / self.fin_pitch)
        fins = 2 * self.width / self.fin_pitch * (self.tube_pitch * self.row_pitch - math.pi / 4 * D * D)
        fins /= ca.cos(self.wave_angle) if self.fins in (wavy_fins, wavy_louvred_fins) else 1.0
        diagonal = 2 * ((self.tube_pitch**2 / 4 + self.row_pitch**2) ** 0.5 - D)
        return fins, fins + math.pi * D * gaps, gaps * ca.fmin(self.tube_pitch - D, diagonal)

    def lane(self, share: float) -> dict[str, Expr]:
        """The air side of one tube whose air is `share` times as fast as the mean."""
        inlet, D, (fins, outside, section) = self.air_inlet, self._collar, self._areas
        G = share * inlet.m * (1 + inlet.w) / (self.tubes_per_row * section)
        Re = G * D / air.viscosity(inlet.T)
        # Below their range the correlations run wild, so j goes on as in a developing laminar flow.
        tested = smooth.maximum(Re, 250.0, 10.0)
        geometry = {"rows": self.rows, "D": D, "Dh": 4 * section * self.row_pitch / outside, "angle": self.wave_angle}
        geometry |= {"across": self.tube_pitch, "along": self.row_pitch, "fin_pitch": self.fin_pitch}
        geometry |= {"area_ratio": outside / (math.pi * D * self.width), "louvre_slope": self.louvre_slope}
        apply(self.fins, geometry | {"Re": Re})  # Its ranges are judged at the true Reynolds number.
        with only_where(False):
            j, f = apply(self.fins, geometry | {"Re": tested})
        h = self.air_h_factor * j * (tested / Re) ** 0.5 * G * air.specific_heat() / air.prandtl(inlet.T) ** (2 / 3)
        cell = self.tube_pitch * self.row_pitch
        efficiency = plate_fin_efficiency(h, D, cell, self.fin_thickness, self.conductivity)
        head = G * G / (2 * air.density(inlet.p, inlet.T, inlet.w))
        return {
            "Re": Re,
            "h": h,
            "hA": h * outside,
            "fin_efficiency": efficiency,
            "efficiency": 1 - (1 - efficiency) * fins / outside,
            "dp": f * tested / Re * self.rows * outside / section * head,
        }

    @cached_property
    def mean_lane(self) -> dict[str, Expr]:
        return self.lane(1.0)

    def metal_heat(self) -> Expr:
        fins = self.count * self._areas[0] / 2 * self.fin_thickness
        return super().metal_heat() + fins * volumetric_heat(self.conductivity)

    def slice_areas(self) -> Expr:
        return self.tubes_per_row * self._areas[1] * ca.DM.ones(self.rows)

    def row_stretches(self) -> list[list[Stretch]]:
        """The parts of the refrigerant's path that lie in each row, across the face."""
        return stretches_of(("crossflow",), self.rows)

    def slices(self) -> Slices:
        lane = self.mean_lane
        return Slices(self.tubes_per_row * lane["hA"], lane["efficiency"], self.row_stretches(), lanes=True)

    def frosted(self, dp: Expr) -> Expr:
        """The pressure drop of the air, from that of the clean coil."""
        if not self._frost:
            return dp
        opening = self._frost.opening(self.fin_pitch - self.fin_thickness)
        opening *= self._frost.opening(self.tube_pitch - self._collar)
        self.report_blockage(opening)
        return dp * ca.sum1(opening**-2) / self.rows

    def equations(self) -> Equations:
        yield from super().equations()
        face = self.width * self.tube_pitch * self.tubes_per_row
        yield "tube length", self.tube_length, self.count * (self.width + math.pi / 2 * self.tube_pitch)
        yield "outer area", self.area, self.count * self._areas[1]
        yield "face velocity", self.air_velocity, self.air_inlet.volume_flow / face
        yield "Reynolds number", self.reynolds, self.mean_lane["Re"]
        yield "air side", self.air_h, self.mean_lane["h"]
        yield "fin efficiency", self.fin_efficiency, self.mean_lane["fin_efficiency"]
        self.refuse_unless_less("inner_diameter", "tube_diameter")
        self.refuse_unless_less("tube_diameter", "tube_pitch")
        self.refuse_unless_less("tube_diameter", "row_pitch")
        self.refuse_unless_less("fin_thickness", "fin_pitch")

    def drained(self, water: Expr, enthalpy: Expr, wet_fraction: Expr, sensible_guess: Expr) -> Equations:
        # An unknown of its own, or every equation that the leaving air enters would hold every tube.
        inlet = self.air_inlet
        w = self.unknown("leaving_w", "", inlet.w)
        yield "water", inlet.w - water / inlet.m, w
        yield from super().drained(inlet.m * (inlet.w - w), enthalpy, wet_fraction, sensible_guess)
