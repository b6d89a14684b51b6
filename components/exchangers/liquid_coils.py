"""Condensers and evaporators against a liquid: by their conductance, of brazed plates, or as a tube in a tube."""

import math
from collections.abc import Mapping
from typing import Any

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Declaration, Equations, Expr, Option, Passage, Variable

from ..correlations import chevron_plates
from ..correlations.convection import gnielinski
from ..liquid.flow import tube_drop
from ..tube_cells import tube_metal
from ..tube_flow import dimension
from . import plate_pack
from .coil import CONDENSATION, EVAPORATION, Condensing, Evaporating
from .refrigerant_side.liquid_zones import LiquidZones
from .refrigerant_side.zoned import UniformZones
from .surfaces.liquid_stream import InLiquid, LiquidChannels

_PORT_HEADS = 1.5
"""Velocity heads that the liquid loses in the two ports together: the usual figure of the handbooks."""
_PLATE_FRICTION = "two-phase friction correlation"


class _Plates(plate_pack.PlatePack, LiquidChannels, LiquidZones):
    roughness: Any = 0.0
    port_diameter = dimension("bore of the liquid's ports", 0.025)
    inner_diameter = Variable("m", "hydraulic diameter of a channel")
    circuits = Variable("", "number of round tubes of that diameter with the section of the refrigerant's channels")
    tube_length = Variable("m", "length of all those tubes")
    single_phase = plate_pack.SINGLE_PHASE
    void_fraction = plate_pack.VOID_FRACTION

    def liquid_side(self, T: Expr) -> tuple[Expr, Expr]:
        fluid, m, D = self.liquid_inlet.liquid, self.liquid_inlet.m, self.hydraulic_diameter
        G, in_port = m / self.section(outer=True), m / (math.pi / 4 * self.port_diameter**2)
        Re = G * D / fluid.viscosity(T)
        nusselt = chevron_plates.martin(Re, fluid.prandtl(T), self.chevron_angle)
        along = chevron_plates.martin_friction(Re, self.chevron_angle) * self.length / D * G * G
        return nusselt * fluid.conductivity(T) / D, (along + _PORT_HEADS * in_port**2) / (2 * fluid.density(T))

    def equations(self) -> Equations:
        yield from super().equations()
        yield "area", self.area, self.developed_area
        yield "hydraulic diameter", self.inner_diameter, self.hydraulic_diameter
        yield "section", self.circuits, self.tubes(outer=False)
        yield "length", self.tube_length, self.circuits * self.length
        yield "volume of the liquid", self.liquid_volume, self.section(outer=True) * self.length


class _TubeInTube(LiquidChannels, LiquidZones):
    inner_diameter = dimension("inner diameter of the inner tube", 0.0139)
    tube_diameter = dimension("outer diameter of the inner tube", 0.0159)
    shell_diameter = dimension("inner diameter of the outer tube", 0.026)
    tube_length = dimension("length of all circuits together", 12.0)
    conductivity = Variable("W/(m K)", "of the inner tube; copper by default", default=390.0, low=POSITIVE)
    liquid_enhancement = Variable("", "factor on the liquid's coefficient, for flutes", default=1.0, low=POSITIVE)

    @property
    def _annulus(self) -> Expr:
        return math.pi / 4 * (self.shell_diameter**2 - self.tube_diameter**2)

    def liquid_side(self, T: Expr) -> tuple[Expr, Expr]:
        inlet, gap, section = self.liquid_inlet, self.shell_diameter - self.tube_diameter, self.circuits * self._annulus
        nusselt = gnielinski(inlet.m / section * gap / inlet.liquid.viscosity(T), inlet.liquid.prandtl(T))
        dp = tube_drop(inlet, T, section, gap, self.tube_length / self.circuits, self.roughness, _PORT_HEADS)
        return self.liquid_enhancement * nusselt * inlet.liquid.conductivity(T) / gap, dp

    def wall_resistance(self) -> Expr:
        return self.tube_diameter * ca.log(self.tube_diameter / self.inner_diameter) / (2 * self.conductivity)

    def metal_heat(self) -> Expr:
        return super().metal_heat() + tube_metal(self.shell_diameter, self.tube_length)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "area", self.area, math.pi * self.tube_diameter * self.tube_length
        yield "volume of the liquid", self.liquid_volume, self._annulus * self.tube_length
        self.refuse_unless_less("inner_diameter", "tube_diameter")
        self.refuse_unless_less("tube_diameter", "shell_diameter")


class _HeatsLiquid(Component):
    useful = Option(True, "whether its heat is the product that `COP` counts; false in a chiller")

    def declare(self) -> Mapping[str, Declaration]:
        return {**super().declare(), "tube": Passage(role="condense", holds="charge", heats=self.useful)}


class _Uniform(InLiquid, UniformZones):
    UA = Variable("W/K", "overall conductance", default=1000.0, low=POSITIVE)


class SimpleLiquidCondenser(_HeatsLiquid, _Uniform, Condensing):
    """A three-zone condenser against a liquid, with one overall conductance and no volume."""


class SimpleLiquidEvaporator(_Uniform, Evaporating):
    """A two-zone evaporator against a liquid, with one overall conductance and no volume."""


class BrazedPlateCondenser(_HeatsLiquid, _Plates, Condensing):
    """A brazed-plate condenser or gas cooler in three zones, against a liquid."""

    two_phase = Option("longo", CONDENSATION.meaning, choices=chevron_plates.CONDENSATION)
    friction = Option("homogeneous", _PLATE_FRICTION, choices=chevron_plates.FRICTION)


class BrazedPlateEvaporator(_Plates, Evaporating):
    """A brazed-plate evaporator in two zones, against a liquid."""

    two_phase = Option("amalfi", EVAPORATION.meaning, choices=chevron_plates.EVAPORATION)
    friction = Option("amalfi", _PLATE_FRICTION, choices=chevron_plates.FRICTION)


class TubeInTubeCondenser(_HeatsLiquid, _TubeInTube, Condensing):
    """A condenser or gas cooler in three zones, with the refrigerant in a smooth tube and a liquid around that."""

    two_phase = CONDENSATION


class TubeInTubeEvaporator(_TubeInTube, Evaporating):
    """An evaporator in two zones, with the refrigerant in a smooth tube and a liquid around that."""

    two_phase = EVAPORATION
