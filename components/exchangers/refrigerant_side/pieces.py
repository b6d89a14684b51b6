"""What condensers share that are computed piece by piece. Columns have a row for each piece, or for each node."""

import math
from collections.abc import Generator
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.kit import POSITIVE, Equations, Expr, Phase, Saturation, Variable, smooth

from ... import tube_flow
from ...tube_cells import HEAT_CAPACITY
from ...tube_flow import Correlation, TubeFlow, in_zone
from ..coil import CHARGE_CORRECTION, CONDENSATION, Condensing

_QUALITY_POINTS = 3


class InPieces(Condensing):
    roughness = tube_flow.ROUGHNESS
    volume = Variable("m^3", "inner volume")
    UA = Variable("W/K", "overall conductance of all zones")
    superheated_fraction = Variable("", "share of the area with superheated vapour")
    two_phase_fraction = Variable("", "share of the area with two phases")
    subcooled_fraction = Variable("", "share of the area with subcooled liquid")
    charge_offset, charge_slope = CHARGE_CORRECTION.values()
    heat_capacity = HEAT_CAPACITY
    two_phase = CONDENSATION
    single_phase = tube_flow.SINGLE_PHASE
    friction = tube_flow.FRICTION
    void_fraction = tube_flow.VOID_FRACTION

    def dynamics(self) -> Equations:
        yield from self.equations()

    @cached_property
    def _flow(self) -> TubeFlow:
        raise NotImplementedError

    def _nodes(self, name: str, unit: str, count: int) -> Expr:
        """A state at the inlet, between the pieces and at the outlet."""
        first, last = getattr(self.inlet, name), getattr(self.outlet, name)
        if count == 1:
            return ca.vertcat(first, last)
        guess = first + (last - first) * ca.DM(np.arange(1, count) / count)
        return ca.vertcat(first, self.unknown(name, unit, guess, low=POSITIVE if unit == "Pa" else -math.inf), last)

    @cached_property
    def _dome(self) -> Saturation:
        return self.inlet.fluid.saturation((self.inlet.p + self.outlet.p) / 2)

    def _phases(self, h: Expr) -> tuple[Phase, Phase]:
        """The vapour and the liquid of each piece, at their mean enthalpies."""
        dome, width = self._dome, 1e-3 * self._dome.latent_heat
        vapour, liquid = smooth.maximum(h, dome.vapour.h, width), smooth.minimum(h, dome.liquid.h, width)
        return dome.state((vapour[:-1] + vapour[1:]) / 2).vapour, dome.state((liquid[:-1] + liquid[1:]) / 2).liquid

    def _averaged(self, correlation: Correlation, x: Expr, **more: Expr) -> Expr:
        """The mean of a two-phase correlation over each piece's range of quality."""
        with in_zone(self.two_phase_fraction):
            return self._flow.averaged(correlation, self._dome, x[1:], x[:-1], _QUALITY_POINTS, **more)

    def _film(self, x: Expr, lead: Expr, bare: Expr, area: Expr) -> Generator[tuple[str, Expr, Expr], None, Expr]:
        """The two-phase coefficient on the inner `area`, given the mean `lead` over the air and the outer conductance.

        A correlation may need the wall's temperature, which lies between the refrigerant's and the air's.
        """
        log_ratio = self.unknown("log_of_inner_over_outer_resistance", "", -2 * ca.DM.ones(x.numel() - 1))
        ratio = ca.exp(log_ratio)
        h = self._averaged(self.two_phase, x, dT_wall=lead * ratio / (1 + ratio), q=lead * bare / (1 + ratio) / area)
        yield "wall", log_ratio, ca.log(bare / (h * area))
        return h
