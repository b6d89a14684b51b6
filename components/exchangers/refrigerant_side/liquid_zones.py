"""Zones against a liquid, where much of the resistance is the refrigerant's and the heat flux varies widely.

Along a zone, the lead in temperature changes exponentially with the conductance passed. Points that are spaced in that
conductance each have their own coefficient, and take area in inverse proportion to their own conductance.
"""

from collections.abc import Generator
from dataclasses import replace
from functools import cached_property
from typing import Any

import casadi as ca

from thermoflow.kit import Expr, State, only_where, smooth

from ...tube_flow import QualityRange
from .zone import Stretch, Zones
from .zoned import ZonedTube

_LEAST_LEAD = 0.1
_MOST_SAG = 5.0
"""Kelvins. A far larger fall, as on the way to a solution, would let the heat grow without bound along the zone."""


class LiquidZones(ZonedTube):
    bends: Any = 0.0
    bend_diameter: Any = 1.0

    def stretch(self) -> Stretch:
        return replace(super().stretch(), sag=self._sag, conductance=self._dry_conductance)

    def zone_conductances(self) -> Zones:
        dry = super().zone_conductances()
        return replace(dry, first=self._desuperheating(dry.first)) if self.sign > 0 else dry

    @cached_property
    def _sag(self) -> Expr:
        return _MOST_SAG * ca.tanh((self.inlet.T_sat - self.outlet.T_sat) / _MOST_SAG)

    def _liquid_T(self, h: Expr) -> Expr:
        """Where the refrigerant has this enthalpy."""
        T, warming = self.outside()
        passed = h - self.outlet.h if self.arrangement == ("counterflow",) else self.inlet.h - h
        return T + warming * self.inlet.m * passed

    def _overall(self, h: Expr) -> Expr:
        return 1 / (1 / (self.inner_enhancement * h * self._inner_area) + 1 / self.outer_conductance)

    def _dry_conductance(self, state: State) -> Expr:
        with only_where(False):
            low, high = (self._flow.coefficient(self.single_phase, phase) for phase in (state.liquid, state.vapour))
        return self._overall(low + smooth.clip(state.x, 0.0, 1.0, 0.02) * (high - low))

    def _two_phase_transfer(self, qualities: QualityRange) -> Generator[Any, None, QualityRange]:
        dome, ends = self.middle, ca.vertcat(qualities.low, qualities.high)
        inside = dome.temperature_at(ends) + self.sign * self._sag * ca.DM([-0.5, 0.5])
        along = QualityRange(0.0, 1.0)
        passed, leads = _spaced(inside - self._liquid_T(dome.liquid.h + ends * dome.latent_heat), along.x)
        x = qualities.low + passed * (qualities.high - qualities.low)
        # As a logarithm, or a film with no temperature difference and no resistance would be a second solution.
        log_ratio = self.unknown("log_of_inner_over_outer_resistance", "", -2.0)
        across_outer = leads / (1 + ca.exp(log_ratio))
        q = self.outer_conductance * across_outer / self._inner_area
        local = self._flow.two_phase(self.two_phase, dome, x, dT_wall=across_outer * ca.exp(log_ratio), q=q)
        yield "two-phase coefficient", self.two_phase_h, 1 / along.mean(1 / local)
        inner_conductance = self.inner_enhancement * self.two_phase_h * self._inner_area
        yield "wall", log_ratio, ca.log(self.outer_conductance / inner_conductance)
        return along.moved_to(x, 1 / self._overall(local))

    def _desuperheating(self, dry: Expr) -> Expr:
        """Superheated vapour condenses already wherever the wall is below its dew point."""
        dew, vapour, outer = self.inlet.saturation.vapour, self.inlet.state.vapour, self.outer_conductance
        along, ends = QualityRange(0.0, 1.0, points=4), ca.vertcat(dew.T, vapour.T)
        liquid_T = self._liquid_T(ca.vertcat(dew.h, vapour.h))
        passed, leads = _spaced(ends - liquid_T, along.x)
        dry_wall_T = liquid_T[0] + passed * (liquid_T[1] - liquid_T[0]) + dry * leads / outer
        film = self.inner_enhancement * self.two_phase_h * self._inner_area
        condensing = smooth.positive(dew.T - dry_wall_T, _LEAST_LEAD) / (1 / outer + outer / (outer - dry) / film)
        return 1 / along.mean(1 / (dry + condensing / leads))


def _spaced(end_leads: Expr, along: Expr) -> tuple[Expr, Expr]:
    """At these shares of a zone's conductance: the share of its heat that has passed, and the lead."""
    first, last = ca.vertsplit(smooth.absolute(end_leads, _LEAST_LEAD))
    decay = ca.log(first / last)
    return along * smooth.decay_ratio(decay) / smooth.decay_ratio(decay * along), first * ca.exp(-decay * along)
