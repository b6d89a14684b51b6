"""A zoned evaporator that takes water or frost from its air. With dry air it is exactly the dry coil."""

from functools import cached_property

from thermoflow.kit import Equations, Expr, Variable, smooth

from ...tube_flow import wet_quality
from ..surfaces.air_stream import InAirStream
from ..surfaces.crossing import Crossing
from .zoned import UniformZones, Zoned


class WetZones(InAirStream, Zoned):
    """The two-phase zone has one effective surface temperature, towards which the air cools and dries.

    The surface of the superheated zone is near the air's temperature and its duty is small, so it counts as dry.
    """

    @cached_property
    def _dry_heat(self) -> Expr:
        """The duty of the superheated zone."""
        line = self.outlet.saturation.vapour.h
        return self.inlet.m * (smooth.maximum(self.outlet.h, line, 50.0) - smooth.maximum(self.inlet.h, line, 50.0))

    @cached_property
    def _crossing(self) -> Crossing:
        inlet = self.air_inlet
        precooling = self._dry_heat / inlet.capacity_rate if self.arrangement == ("counterflow",) else 0.0
        return Crossing(inlet.p, inlet.T - precooling, inlet.w, inlet.m, *self.air_film())

    @cached_property
    def _surface_T(self) -> Expr:
        return self.unknown("two_phase_surface_T", "K", self.T_sat + 0.1 * (self.air_inlet.T - self.T_sat), low=50.0)

    @cached_property
    def _wet(self) -> tuple[Expr, Expr]:
        return self._crossing.wetting(self._surface_T)

    @property
    def wetting(self) -> Expr:
        return self._wet[0]

    def wetted(self, conductance: Expr) -> Expr:
        return conductance / (1 - conductance * (1 - 1 / self.wetting) / self._crossing.hA)

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            return
        crossing, wetting, share = self._crossing, self.wetting, self.two_phase_fraction
        # In crossflow the zone has its share of the air as well as of the area.
        per_conductance = (1.0 if self.arrangement == ("crossflow",) else share) / crossing.capacity_rate
        overall = self.conductances.two_phase / wetting
        ntu = overall * per_conductance
        reach = overall / crossing.hA * smooth.decay_ratio(crossing.hA * per_conductance) / smooth.decay_ratio(ntu)
        yield "surface", crossing.T + reach * (self._boiling_T(ntu) - crossing.T), self._surface_T
        water, enthalpy = crossing.condensed(self.Q - self._dry_heat, wetting, self._surface_T)
        yield from self.drained(water, enthalpy, share * self._wet[1], self.Q / wetting)

    def _boiling_T(self, ntu: Expr) -> Expr:
        """Of a blend, the air feels most the temperature that it meets last."""
        x, dome = wet_quality(self.inlet.state.x), self.middle
        way = 1 / (2 + ntu) if self.arrangement[0] == "counterflow" else 0.5
        return dome.temperature_at(x + (1 - x) * way)


class WetUniformZones(WetZones, UniformZones):
    air_side_share = Variable(
        "", "share of the resistance that is the air's; it matters only when wet", default=0.8, low=0.01, high=1.0
    )

    def air_film(self) -> tuple[Expr, Expr]:
        return self.UA / self.air_side_share, 1.0
