"""A stream of liquid that passes a coil, along its refrigerant or against it."""

from collections.abc import Generator
from typing import Any

import casadi as ca
import numpy as np

from thermoflow.kit import Equations, Expr, Option, Passage, Port, Variable, only_where

from ...liquid.flow import through_cells, warmed
from ..coil import ARRANGEMENTS, AroundTube, Coil
from .slices import Passed

_MOST_UNITS = 1e3
"""Its conductance over the liquid's capacity rate. Beyond that, the heat is lost in the smoothing of the zones."""


class InLiquid(Coil):
    liquid_inlet = Port("liquid", "in")
    liquid_outlet = Port("liquid", "out")
    liquid_path = Passage("liquid_inlet", "liquid_outlet")
    arrangement = Option(
        "counterflow",
        "how the liquid meets the refrigerant",
        choices={name: ARRANGEMENTS[name] for name in ("counterflow", "parallel")},
    )
    liquid_dp = Variable("delta Pa", "pressure drop of the liquid", default=0.0, low=0.0)

    @property
    def mean_T(self) -> Expr:
        return (self.liquid_inlet.T + self.liquid_outlet.T) / 2

    def outside(self) -> tuple[Expr, Expr]:
        inlet = self.liquid_inlet
        return inlet.T, 1 / (inlet.m * inlet.liquid.specific_heat(self.mean_T))

    def equations(self) -> Equations:
        yield from super().equations()
        yield "pressure of the liquid", self.liquid_outlet.p, self.liquid_inlet.p - self.liquid_dp
        if not self.in_time:
            yield from warmed(self.liquid_inlet, self.liquid_outlet, self.sign * self.Q)
            self.refuse_if(
                self["UA"] * self.outside()[1] > _MOST_UNITS,
                "next to no liquid flows through it, {liquid_inlet.m}. Raise that flow, or ask for a leaving "
                "temperature that the refrigerant can give",
            )


class LiquidChannels(InLiquid, AroundTube):
    """A subclass gives `liquid_side`, `wall_resistance` and the equations for `area` and `liquid_volume`."""

    fouling = Variable("m^2 K/W", "resistance of deposits on the liquid's side", default=0.0, low=0.0)
    area = Variable("m^2", "area between the liquid and the refrigerant")
    liquid_volume = Variable("m^3", "inner volume on the liquid's side")
    liquid_h = Variable("W/(m^2 K)", "coefficient on the liquid's side")
    liquid_dp = Variable("delta Pa", "pressure drop of the liquid")

    def liquid_side(self, T: Expr) -> tuple[Expr, Expr]:
        """The coefficient and the pressure drop, at a mean temperature."""
        raise NotImplementedError

    def wall_resistance(self) -> Expr:
        """For a square metre of `area`."""
        raise NotImplementedError

    def equations(self) -> Equations:
        yield from super().equations()
        # In time its pump may rest.
        with only_where(not self.in_time):
            h, dp = self.liquid_side(self.mean_T)
        yield "liquid side", self.liquid_h, h
        yield "friction of the liquid", self.liquid_dp, dp
        resistance = 1 / self.liquid_h + self.fouling + self.wall_resistance()
        yield "outer conductance", self.outer_conductance, self.area / resistance
        if not self.in_time:
            # The wall is coldest where the leaving liquid meets boiling refrigerant.
            leaving = self.liquid_outlet.T
            flux = (leaving - self.T_sat) / (resistance + 1 / self["two_phase_h"])
            self._warn_of_ice(leaving - flux / self.liquid_h)

    def pass_liquid(self, edges: np.ndarray, wall_T: Expr) -> Generator[Any, None, Passed]:
        """Its equations in time, and what it gives to the wall of each cell between these edges."""
        inlet, shares = self.liquid_inlet, ca.DM(np.diff(edges))
        way = -1 if self.arrangement == ("counterflow",) else 1
        self.in_time.against |= {"liquid_T"} if way < 0 else set()
        volumes, conductances = self.liquid_volume * shares, self.outer_conductance * shares
        given, gained = through_cells(self.in_time, inlet, volumes[::way], conductances[::way], wall_T[::way])
        yield from warmed(inlet, self.liquid_outlet, gained)
        flux = given[::way] / (self.area * shares)
        self._warn_of_ice(ca.mmin(wall_T + flux * (self.fouling + self.wall_resistance())))
        return Passed(given[::way], conductances)

    def _warn_of_ice(self, surface_T: Expr) -> None:
        fluid = self.liquid_inlet.liquid
        if self.sign < 0 and fluid.freezes:
            self.warn_if(
                surface_T < fluid.T_min,
                f"its wall is cold enough to freeze the {fluid.name}, with the refrigerant at {{T_sat}}. The ice is "
                "not modelled. Raise the liquid's temperature or its flow, or add antifreeze",
            )
