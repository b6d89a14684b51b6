"""Banks of flat multiport tubes between two headers, with folded louvred fins."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import casadi as ca

from thermoflow.kit import POSITIVE, Declaration, Equations, Expr, InputError, Option, Variable, air

from ...correlations.fins import straight_fin_efficiency
from ...correlations.microchannels import folded_louvred_fins
from ...tube_flow import dimension
from .air_stream import InAirStream
from .slices import Slices, stretches_of

_ALUMINIUM = 2.43e6
"""J/(m^3 K)."""
_HEADER_WALL = 1.2e-3
_MOST_PASSES = 12


def _read_passes(value: Any) -> int | tuple[int, ...]:
    counts = value if isinstance(value, list | tuple) else [value]
    whole = counts and all(type(each) in (int, float) and each >= 1 and each % 1 == 0 for each in counts)
    if not whole or (len(counts) if counts is value else value) > _MOST_PASSES:
        raise InputError(f"Give a number of passes up to {_MOST_PASSES}, or the tubes of each, as in [16, 9, 5].")
    return tuple(map(int, counts)) if counts is value else int(value)


class FlatTubes(InAirStream):
    """The banks are alike, and stand one behind the other. Each tube has one strip of fins, as deep as itself."""

    banks = Option(1, "number of slabs along the air", high=6)
    tubes = Option(30, "number of tubes in a bank", high=500)
    passes = Option(3, "of each bank: a number of equal ones, or a list of the tubes in each", read=_read_passes)
    ports = Option(10, "number of rectangular ports in a tube", high=100)
    width = dimension("finned length of one tube", 0.5)
    tube_depth = dimension("outer size of a tube along the air", 0.018)
    tube_height = dimension("outer size of a tube across the air", 1.8e-3)
    tube_pitch = dimension("distance between the centres of two tubes", 9.8e-3)
    wall_thickness = dimension("of a tube's outer wall", 0.3e-3)
    web_thickness = dimension("of the wall between two ports", 0.3e-3)
    header_diameter = dimension("inner diameter of the headers", 0.02)
    fin_pitch = dimension("distance between fins, which is half a fold", 1.4e-3)
    fin_thickness = dimension("thickness of a fin", 0.1e-3)
    louvre_pitch = dimension("distance between louvres", 1.2e-3)
    louvre_angle = Variable("rad", "of the louvres to the fin", default=math.radians(27), low=0.05, high=1.0)
    louvre_share = Variable("", "length of a louvre over the fin's height", default=0.85, low=0.1, high=1.0)
    conductivity = Variable("W/(m K)", "of the fins; an aluminium alloy by default", default=190.0, low=POSITIVE)
    air_h_factor = Variable("", "factor on the air-side coefficient, for other fins", default=1.0, low=POSITIVE)
    hydraulic_diameter = Variable("m", "of a port")
    area = Variable("m^2", "outer area")
    air_velocity = Variable("m/s", "face velocity")
    reynolds = Variable("", "of the air, on the louvres' pitch, in the narrowest section")
    air_h = Variable("W/(m^2 K)", "air-side coefficient")
    fin_efficiency = Variable("", "of the fins")
    outer_conductance = Variable("W/K", "conductance from the tubes' walls to the air")
    air_dp = Variable("delta Pa", "air pressure drop")

    def declare(self) -> Mapping[str, Declaration]:
        if min(self.pass_tubes) < 1 or not math.isclose(sum(self.pass_tubes), self.tubes):
            raise InputError(
                f"passes ({self.passes}) must share out the {self.tubes} tubes of a bank, with at least one in each. "
                "Change passes or tubes."
            )
        return super().declare()

    @property
    def pass_tubes(self) -> list[float]:
        """The tubes in each pass of a bank. Equal passes need not have a whole number."""
        return list(self.passes) if isinstance(self.passes, tuple) else [self.tubes / self.passes] * self.passes

    @cached_property
    def _port(self) -> tuple[Expr, Expr]:
        """Its two sides. They stay positive, so that walls too thick are refused by name."""
        clear = self.tube_depth - 2 * self.wall_thickness - (self.ports - 1) * self.web_thickness
        return ca.fmax(clear / self.ports, 1e-4), ca.fmax(self.tube_height - 2 * self.wall_thickness, 1e-4)

    @cached_property
    def inner_diameter(self) -> Expr:
        return 2 * self._port[0] * self._port[1] / sum(self._port)

    @cached_property
    def channels(self) -> Expr:
        """So many round tubes of the hydraulic diameter have both the section and the wetted wall of one flat tube."""
        return self.ports * self._port[0] * self._port[1] / (math.pi / 4 * self.inner_diameter**2)

    @cached_property
    def tube_length(self) -> Expr:
        """That of all those round tubes."""
        return self.banks * self.tubes * self.channels * self.width

    @cached_property
    def _fin_height(self) -> Expr:
        return ca.fmax(self.tube_pitch - self.tube_height, 1e-4)

    @cached_property
    def _areas(self) -> tuple[Expr, Expr, Expr]:
        """For one tube: its fins, its whole outside, and the narrowest section beside it."""
        gaps = self.width * ca.fmax(1 - self.fin_thickness / self.fin_pitch, 0.05)
        fins = 2 * self.width / self.fin_pitch * self._fin_height * self.tube_depth
        return fins, fins + 2 * (gaps * self.tube_depth + self.width * self.tube_height), gaps * self._fin_height

    def metal_heat(self) -> Expr:
        tube = self.width * (self.tube_depth * self.tube_height - self.ports * self._port[0] * self._port[1])
        headers = 2 * self.tube_pitch * math.pi * self.header_diameter * _HEADER_WALL
        return _ALUMINIUM * self.banks * self.tubes * (tube + headers + self._areas[0] / 2 * self.fin_thickness)

    def slices(self) -> Slices:
        """The refrigerant crosses the face of each bank the other way."""
        banks = stretches_of(("counterflow",), self.banks)
        turning = [[(end, start) if at % 2 else (start, end)] for at, ((start, end),) in enumerate(banks)]
        return Slices(self.outer_conductance / self.banks, 1.0, turning, lanes=True)

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, height, (fins, outside, section) = self.air_inlet, self._fin_height, self._areas
        G = inlet.m * (1 + inlet.w) / (self.tubes * section)
        Re = G * self.louvre_pitch / air.viscosity(inlet.T)
        j, f = folded_louvred_fins(
            Re=Re,
            Dh=4 * section * self.tube_depth / outside,
            louvre_pitch=self.louvre_pitch,
            louvre_length=self.louvre_share * height,
            angle=self.louvre_angle,
            fin_pitch=self.fin_pitch,
            fin_height=height,
            fin_thickness=self.fin_thickness,
            tube_pitch=self.tube_pitch,
            tube_depth=self.tube_depth,
        )
        h = self.air_h_factor * j * G * air.specific_heat() / air.prandtl(inlet.T) ** (2 / 3)
        efficiency = straight_fin_efficiency(h, height / 2, self.fin_thickness / 2, self.conductivity)
        count, head = self.banks * self.tubes, G * G / (2 * air.density(inlet.p, inlet.T, inlet.w))
        yield "hydraulic diameter", self.hydraulic_diameter, self.inner_diameter
        yield "outer area", self.area, count * outside
        yield "face velocity", self.air_velocity, inlet.volume_flow / (self.width * self.tubes * self.tube_pitch)
        yield "Reynolds number", self.reynolds, Re
        yield "air side", self.air_h, h
        yield "fin efficiency", self.fin_efficiency, efficiency
        yield "outer conductance", self.outer_conductance, count * h * (outside - (1 - efficiency) * fins)
        yield "air drag", self.air_dp, f * self.banks * outside / section * head
        self.refuse_unless_less("tube_height", "tube_pitch")
        self.refuse_unless_less("fin_thickness", "fin_pitch")
        self.refuse_if(
            ca.fmin(*self._port) <= 1e-4,
            "its walls leave less than 0.1 mm for a port. Reduce wall_thickness, web_thickness or ports",
        )
