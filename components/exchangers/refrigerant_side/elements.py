"""The refrigerant side of a ducted condenser, element by element.

Each element has its own pressure, air and coefficients, and shares its area between desuperheating, condensing and
subcooling. Transport properties are those at the mean pressure. Columns run in the order of the refrigerant.
"""

import math
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.kit import POSITIVE, Equations, Expr, Phase, Saturation, Variable, smooth

from ... import tube_flow
from ...correlations.friction import christoffersen_bend
from ...tube_cells import HEAT_CAPACITY
from ...tube_flow import Correlation, TubeFlow, has_liquid, in_zone, wet_quality
from ..coil import CHARGE_CORRECTION, CONDENSATION, Condensing, correction
from ..surfaces.duct import mean
from ..surfaces.ducted_tube import DuctedTube
from .cells import in_cells
from .zones import Outside, Stretch, Zones, march

_QUALITY_POINTS = 3


class Elements(DuctedTube, Condensing):
    """Condensation along the tube of any ducted surface."""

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

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            yield from in_cells(self, 1.0, self.return_bends(), self.tube_pitch)
            return
        yield "volume", self.volume, self._flow.area * self.tube_length
        inlet, outlet, count = self.inlet, self.outlet, self.elements
        h, p = self._nodes("h", "J/kg"), self._nodes("p", "Pa")
        h_in, h_out = h[:-1], h[1:]
        domes = [inlet.fluid.saturation(level) for level in (p[:-1], (p[:-1] + p[1:]) / 2, p[1:])]
        nodes = inlet.fluid.state(p, h)
        x = wet_quality(nodes.x)
        vapour, liquid = self._phases(h)

        # Dobson and Chato's film needs the wall's temperature, which lies between the refrigerant's and the air's.
        outside = self._outside(h_out)
        log_ratio = self.unknown("log_of_inner_over_outer_resistance", "", -2 * ca.DM.ones(count))
        ratio, bare = ca.exp(log_ratio), self._conductances(1e12)
        lead = smooth.absolute(domes[1].liquid.T - outside.T, 0.1) / smooth.decay_ratio(bare * outside.warming)
        flux = lead * bare / (1 + ratio) / (self.inner_area / count)
        two_phase_h = self._averaged(self.two_phase, x, dT_wall=lead * ratio / (1 + ratio), q=flux)
        yield "wall", log_ratio, ca.log(bare / (two_phase_h * self.inner_area / count))

        single = self.superheated_fraction, self.subcooled_fraction
        first_h, last_h = self._flow.coefficients(self.single_phase, (vapour, liquid), single)
        UA = Zones(*map(self._conductances, (first_h, two_phase_h, last_h)))
        sections = max(2, 20 // count)
        shares, overshoot = march(Stretch(1, inlet.m, domes[0], domes[1], domes[2], sections), h_in, h_out, UA, outside)
        yield "heat transfer", overshoot, 0.0
        yield "superheated area", self.superheated_fraction, mean(shares.first)
        yield "two-phase area", self.two_phase_fraction, mean(shares.two_phase)
        yield "subcooled area", self.subcooled_fraction, mean(shares.last)

        def weighted(first: Expr, two_phase: Expr, last: Expr) -> Expr:
            return shares.first * first + shares.two_phase * two_phase + shares.last * last

        local = Zones(*(self._in_series(self._local_outer, inner) for inner in (first_h, two_phase_h, last_h)))
        yield "overall conductance", self.UA, ca.sum1(weighted(local.first, local.two_phase, local.last))
        yield "friction", p[1:], p[:-1] - weighted(*self._losses(vapour, x, liquid)) / count - self._acceleration(x)
        yield "pressure drop", self.dp, inlet.p - outlet.p
        void = self._averaged(self.void_fraction, x)
        held = self._dome.liquid.rho + void * (self._dome.vapour.rho - self._dome.liquid.rho)
        yield "charge", self.charge, self.volume * mean(weighted(vapour.rho, held, liquid.rho)) + correction(self)
        self._trace(h, p, nodes.T, nodes.x)
        self._remark()

    def _nodes(self, name: str, unit: str) -> Expr:
        """A state at the inlet, between the elements and at the outlet."""
        first, last = getattr(self.inlet, name), getattr(self.outlet, name)
        if self.elements == 1:
            return ca.vertcat(first, last)
        guess = first + (last - first) * ca.DM(np.arange(1, self.elements) / self.elements)
        return ca.vertcat(first, self.unknown(name, unit, guess, low=POSITIVE if unit == "Pa" else -math.inf), last)

    @cached_property
    def _flow(self) -> TubeFlow:
        return TubeFlow(self.inlet.m, self.inner_diameter, self.roughness)

    @cached_property
    def _dome(self) -> Saturation:
        return self.inlet.fluid.saturation((self.inlet.p + self.outlet.p) / 2)

    def _phases(self, h: Expr) -> tuple[Phase, Phase]:
        """The vapour and the liquid of each element, at their mean enthalpies."""
        dome, width = self._dome, 1e-3 * self._dome.latent_heat
        vapour, liquid = smooth.maximum(h, dome.vapour.h, width), smooth.minimum(h, dome.liquid.h, width)
        return dome.state((vapour[:-1] + vapour[1:]) / 2).vapour, dome.state((liquid[:-1] + liquid[1:]) / 2).liquid

    def _averaged(self, correlation: Correlation, x: Expr, **more: Expr) -> Expr:
        """The mean of a two-phase correlation over each element's range of quality."""
        with in_zone(self.two_phase_fraction):
            return self._flow.averaged(correlation, self._dome, x[1:], x[:-1], _QUALITY_POINTS, **more)

    def _outside(self, h_out: Expr) -> Outside:
        inlet = self.air_inlet
        if not self.counterflow:
            return Outside(inlet.T, 0.0)
        # The air has taken up the heat of all later elements, and has been diluted by what came through the floor.
        warming = 1 / (self.capacity_rate * self.slice_flows[::-1])
        return Outside(inlet.T + warming * self.inlet.m * (h_out - self.outlet.h), warming, "counterflow")

    @property
    def _local_outer(self) -> Expr:
        return self.slice_conductances[::-1] if self.counterflow else mean(self.slice_conductances)

    def _in_series(self, outer: Expr, inner_h: Expr) -> Expr:
        return 1 / (1 / outer + self.elements / (inner_h * self.inner_area))

    def _conductances(self, inner_h: Expr) -> Expr:
        """Each element's conductance with this inner coefficient. Side by side, it is to the air at the inlet."""
        if self.counterflow:
            return self._in_series(self._local_outer, inner_h)
        # Each element is a strip with its own share of the air, which passes through all the slices.
        taken, count = 0.0, self.elements
        for outer, share in zip(ca.vertsplit(self.slice_conductances), ca.vertsplit(self.slice_flows), strict=True):
            rate = self.capacity_rate * share / count
            taken += (rate - taken) * -ca.expm1(-self._in_series(outer, inner_h) / (count * rate))
        return taken

    def _losses(self, vapour: Phase, x: Expr, liquid: Phase) -> tuple[Expr, Expr, Expr]:
        """The pressure that the whole tube would lose in the state of each zone of each element."""
        flow, length, bends, across = self._flow, self.tube_length, self.return_bends(), self.tube_pitch
        first, last = (flow.gradient(one) * length + flow.bend_loss(one, across) * bends for one in (vapour, liquid))
        turning = self._averaged(christoffersen_bend, x, bend_diameter=across)
        return first, self._averaged(self.friction, x) * length + turning * bends, last

    def _acceleration(self, x: Expr) -> Expr:
        return self._flow.G**2 * (1 / self._dome.vapour.rho - 1 / self._dome.liquid.rho) * ca.diff(x)

    def _trace(self, h: Expr, p: Expr, T: Expr, x: Expr) -> None:
        position, inlet = ca.DM(np.linspace(0, 1, self.elements + 1)), self.air_inlet
        air_T = inlet.T * ca.DM.ones(self.elements + 1)
        if self.counterflow:
            air_T += self.inlet.m * (h - self.outlet.h) / (self.capacity_rate * self.arrived(1 - position))
        self.profile(position=("", position), T=("K", T), outside_T=("K", air_T), p=("Pa", p), x=("", x))

    def _remark(self) -> None:
        self.refuse_unless_less("tube_diameter", "tube_pitch")
        self.warn_if(
            (self.subcooled_fraction > 0.6) * (self.inlet.x > 0.5) * has_liquid(self.inlet),
            "liquid fills {subcooled_fraction:%} of its length, which is then all but idle. In a machine, reduce the "
            "charge or the resistance of the expansion device",
        )
