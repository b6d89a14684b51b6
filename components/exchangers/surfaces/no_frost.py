"""The finned tubes of a no-frost evaporator."""

import math
from functools import cached_property
from numbers import Real
from typing import Any

import casadi as ca

from thermoflow.kit import METAL, POSITIVE, Equations, Expr, InputError, Option, Variable, air

from ...correlations import appliance_surfaces as surfaces
from ...correlations.fins import plate_fin_efficiency
from ...tube_cells import volumetric_heat
from ...tube_flow import dimension
from ..coil import ARRANGEMENTS, AroundTube
from .air_stream import InAirStream
from .slices import Slices, stretches_of

_MOST_ROWS = 100
_CIRCUITS = {"standard": ARRANGEMENTS["half-and-half"]} | {
    key: ARRANGEMENTS[key] for key in ("parallel", "counterflow")
}


def _pitch_ratios(value: Any) -> list[float]:
    ratios = list(value) if isinstance(value, list | tuple) else []
    plain = all(isinstance(ratio, Real) and not isinstance(ratio, bool) and 0 <= float(ratio) < 1e3 for ratio in ratios)
    if not plain or not 0 < len(ratios) <= _MOST_ROWS or not any(ratios):
        raise InputError(f"Give a number for each of 1 to {_MOST_ROWS} rows, such as [2, 2, 1, 1]. 0 is a bare row.")
    return [float(ratio) for ratio in ratios]


class StaggeredFins(InAirStream, AroundTube):
    """Rows of tubes along the air, each with its own fins and fin pitch."""

    arrangement = Option("standard", "how the refrigerant runs against the air", choices=_CIRCUITS)
    rows = Option((3, 3, 2, 2, 1, 1, 1, 1), "each row's pitch over fin_pitch, from the air's inlet", read=_pitch_ratios)
    air_side = Option("melo", "heat transfer correlation", choices={"melo": "melo", "tr-63": "tr-63"})
    inner_diameter = dimension("inner diameter of the tube", 6.7e-3)
    tube_diameter = dimension("outer diameter of the tube", 7.9e-3)
    tubes_per_row = Variable("", "number of tubes side by side", default=2.0, low=1.0)
    width = dimension("finned length of one tube", 0.45)
    thickness = dimension("of the coil, across the air and the tubes", 0.06)
    row_pitch = dimension("distance between rows, along the air", 0.025)
    fin_pitch = dimension("distance between fins in a row whose ratio is 1", 5e-3)
    fin_thickness = dimension("thickness of a fin", 0.15e-3)
    conductivity = Variable("W/(m K)", "of the fins; aluminium by default", default=200.0, low=POSITIVE)
    tube_length = Variable("m", "length of the whole tube", low=POSITIVE)
    bends = Variable("", "number of return bends")
    bend_diameter = Variable("m", "centre-line diameter of a return bend")
    area = Variable("m^2", "outer area")
    air_velocity = Variable("m/s", "face velocity")
    reynolds = Variable("", "on the tube's diameter, in the narrowest section")
    air_h = Variable("W/(m^2 K)", "mean air-side coefficient")
    fin_efficiency = Variable("", "mean efficiency of the fins")
    air_dp = Variable("delta Pa", "air pressure drop")

    def air_film(self) -> tuple[Expr, Expr]:
        return self.air_h * self.area, self.outer_conductance / (self.air_h * self.area)

    @cached_property
    def _geometry(self) -> tuple[Expr, Expr, Expr]:
        """For each row: the area of its fins and of its tubes, and the length of a tube that is bare."""
        D, tubes = self.tube_diameter, self.tubes_per_row
        fins = ca.DM([ratio and 1 / ratio for ratio in self.rows]) * self.width / self.fin_pitch
        bare = self.width - fins * self.fin_thickness
        return (
            2 * fins * (self.thickness * self.row_pitch - tubes * math.pi / 4 * D * D),
            tubes * math.pi * D * bare,
            bare,
        )

    @cached_property
    def _rows(self) -> tuple[Expr, ...]:
        """For each row: its two areas, its free section, Re, the two coefficients, and the fins' efficiency."""
        inlet, D, tubes = self.air_inlet, self.tube_diameter, self.tubes_per_row
        fin_area, tube_area, bare = self._geometry
        section, flow = bare * (self.thickness - tubes * D), inlet.m * (1 + inlet.w)
        if self._frost:
            gaps = ca.DM([ratio or 1e3 for ratio in self.rows]) * self.fin_pitch - self.fin_thickness
            opening = self._frost.opening(gaps) * self._frost.opening(self.thickness / tubes - D)
            self.report_blockage(opening)
            section *= opening
        T = (inlet.T + self.air_outlet.T) / 2
        Re = flow / section * D / air.viscosity(T)
        on_fins, on_tubes = self._coefficients(Re, T, flow)
        cell = self.thickness * self.row_pitch / tubes
        efficiency = plate_fin_efficiency(on_fins, D, cell, self.fin_thickness, self.conductivity)
        return fin_area, tube_area, section, Re, on_fins, on_tubes, efficiency

    def metal_heat(self) -> Expr:
        fins = ca.sum1(self._geometry[0]) / 2 * self.fin_thickness
        # Its tube is of the same metal as its fins.
        return (super().metal_heat() / METAL + fins) * volumetric_heat(self.conductivity)

    def slice_areas(self) -> Expr:
        return self._geometry[0] + self._geometry[1]

    def slices(self) -> Slices:
        fin_area, tube_area, _, _, on_fins, on_tubes, efficiency = self._rows
        fins, tubes = on_fins * fin_area, on_tubes * tube_area
        return Slices(
            fins + tubes, (efficiency * fins + tubes) / (fins + tubes), stretches_of(self.arrangement, len(self.rows))
        )

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, tubes = self.air_inlet, self.air_outlet, self.tubes_per_row
        yield "bends", self.bends, len(self.rows) * tubes - 1
        yield "bend diameter", self.bend_diameter, self.row_pitch
        yield "tube length", self.tube_length, (self.bends + 1) * self.width + self.bends * math.pi / 2 * self.row_pitch

        fin_area, tube_area, section, Re, on_fins, on_tubes, efficiency = self._rows
        flow = inlet.m * (1 + inlet.w)
        yield "outer area", self.area, ca.sum1(fin_area + tube_area)
        yield "face velocity", self.air_velocity, inlet.volume_flow / (self.width * self.thickness)
        yield "Reynolds number", self.reynolds, ca.mmax(Re)
        yield "air side", self.air_h, ca.sum1(on_fins * fin_area + on_tubes * tube_area) / self.area
        yield "fin efficiency", self.fin_efficiency, ca.dot(efficiency, fin_area) / ca.sum1(fin_area)
        conductances = efficiency * on_fins * fin_area + on_tubes * tube_area
        yield "outer conductance", self.outer_conductance, ca.sum1(conductances)

        volumes = [1 / air.density(inlet.p, stream.T, stream.w) for stream in (inlet, outlet)]
        friction = ca.dot(surfaces.melo_friction(Re), (fin_area + tube_area) / section**3) * sum(volumes) / 2
        acceleration = (ca.mmin(section) ** -2 + (self.width * self.thickness) ** -2) * (volumes[1] - volumes[0])
        yield "air drag", self.air_dp, flow**2 / 2 * (friction + acceleration)
        self._refuse_misfits()

    def _coefficients(self, Re: Expr, T: Expr, flow: Expr) -> tuple[Expr, Expr]:
        """On the fins and on the tubes of each row."""
        k, Pr, D = air.conductivity(T), air.prandtl(T), self.tube_diameter
        if self.air_side == "melo":
            h = surfaces.melo_colburn(Re) * Re * Pr ** (1 / 3) * k / D
            return h, h
        # Equations 2.15 to 2.18 of ACRC TR-63, whose fins run through all the rows.
        channel = 2 * (ca.DM([ratio or 1 for ratio in self.rows]) * self.fin_pitch - self.fin_thickness)
        between = flow / (self.width * self.thickness) * channel / air.viscosity(T)
        plates = surfaces.stephan_channel(between, Pr, len(self.rows) * self.row_pitch / channel) * k / channel
        return plates, 0.93 * surfaces.zhukauskas_cylinder(Re, Pr) * k / D

    def _refuse_misfits(self) -> None:
        self.refuse_unless_less("inner_diameter", "tube_diameter")
        self.refuse_unless_less("tube_diameter", "row_pitch")
        self.refuse_if(
            self.fin_thickness >= min(filter(None, self.rows)) * self.fin_pitch,
            "its fins leave no gap. Make fin_pitch ({fin_pitch}) larger",
        )
        self.refuse_if(
            self.tubes_per_row * self.tube_diameter >= self.thickness,
            "its tubes leave no gap. Make thickness ({thickness}) larger, or tubes_per_row smaller",
        )
