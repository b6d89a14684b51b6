"""Plate-fin coils in zones, with equal circuits and even air. They take the settings of the tube-by-tube coils."""

from functools import cached_property

import casadi as ca

from thermoflow.kit import Equations, Expr, Option, Variable, smooth

from ..surfaces.crossing import Crossing
from ..surfaces.plate_fins import FinnedBlock
from .zoned import ZonedTube
from .zones import Zones

_MOST_FACTOR = 5.0


class ZonedBlock(FinnedBlock, ZonedTube):
    arrangement = Option("crossflow", "each zone meets fresh air", choices={"crossflow": ("crossflow",)})
    bends = Variable("", "number of return bends")
    bend_diameter = Variable("m", "centre-line diameter of a return bend")

    @cached_property
    def _crossing(self) -> Crossing:
        inlet, lane = self.air_inlet, self.mean_lane
        return Crossing(inlet.p, inlet.T, inlet.w, inlet.m, self.count * lane["hA"], lane["efficiency"])

    def wettings(self) -> list[Expr]:
        return [1.0, 1.0, 1.0]

    def outside(self) -> tuple[Expr, Expr]:
        # The conductances have the air's change in temperature in them.
        return self.air_inlet.T, 0.0

    def zone_conductances(self) -> Zones:
        return Zones(*map(self._crossing.conductance, self.inner_resistances(), self.wettings()))

    def inner_factor(self, shares: Expr, inner: Expr, heat: Expr, latent: Expr) -> Expr:
        """A cell reaches through all rows, and its first rows are the nearest to the air's temperature.

        With one wall, the air's effectiveness would be in series with the inner resistance. This factor gives the cell
        the effectiveness of their overall conductance, as in a zone. Its wall is then the one that the air feels.
        """
        crossing = self._crossing
        wetting = 1 + smooth.absolute(latent, 1e-9) / smooth.absolute(heat - latent, 0.2 * shares * crossing.contact)
        frost = ca.sum1(self._frost.resistance) / self.rows**2 if self._frost else 0.0
        outer = 1 / (crossing.capacity_rate * (1 / crossing.hA + wetting * (crossing.fin_resistance + frost)))
        units = inner / (wetting * shares * crossing.capacity_rate)
        left = 1 - units * (_beyond_mean(outer) - _beyond_mean(outer * units / (outer + units)))
        return (left**4 + _MOST_FACTOR**-4) ** -0.25

    def equations(self) -> Equations:
        yield from super().equations()
        yield "bends", self.bends, self.count
        yield "bend diameter", self.bend_diameter, self.tube_pitch
        wetting = 1.0 if self.in_time else self.wettings()[1]
        yield "outer conductance", self.outer_conductance, self._crossing.conductance(0.0, wetting)
        yield "air drag", self.air_dp, self.frosted(self.mean_lane["dp"])


class WetZonedBlock(ZonedBlock):
    """Each zone has its own surface temperature, and so its own wetting."""

    @cached_property
    def _surfaces(self) -> list[Expr]:
        """The mean surface temperatures of the two-phase and the superheated zone."""
        zones = (("two_phase", 0.3), ("superheated", 0.8))
        gap = self.air_inlet.T - self.T_sat
        return [self.unknown(f"{zone}_surface_T", "K", self.T_sat + share * gap, 150.0, 360.0) for zone, share in zones]

    @cached_property
    def _wet(self) -> list[tuple[Expr, Expr]]:
        return [self._crossing.wetting(T) for T in self._surfaces]

    def wettings(self) -> list[Expr]:
        return [1.0, self._wet[0][0], self._wet[1][0]]

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            return
        crossing, UA, shares = self._crossing, self.zone_conductances(), self.shares
        inside = (self.middle.liquid.T + self.middle.vapour.T) / 2, (self.T_sat + self.outlet.state.vapour.T) / 2
        dry_heat = self.inlet.m * (self.outlet.state.vapour.h - self.inlet.state.vapour.h)
        water = enthalpy = wet_fraction = 0.0
        for surface, (wetting, wet), T, conductance, heat, share in zip(
            self._surfaces,
            self._wet,
            inside,
            (UA.two_phase, UA.last),
            (self.Q - dry_heat, dry_heat),
            (shares.two_phase, shares.last),
            strict=True,
        ):
            yield "surface", crossing.surface_T(T, conductance, wetting), surface
            drained = crossing.condensed(heat, wetting, surface)
            water, enthalpy, wet_fraction = water + drained[0], enthalpy + drained[1], wet_fraction + share * wet
        yield from self.drained(water, enthalpy, wet_fraction, self.Q)


def _beyond_mean(ntu: Expr) -> Expr:
    """1/effectiveness - 1/ntu: how far its own warming holds a stream back, from 1/2 for a slight one up to 1."""
    return (smooth.decay_ratio(ntu + 1e-6) - 1) / (ntu + 1e-6)
