"""The refrigerant side of a ducted condenser, element by element.

Each element has its own pressure, air and coefficients, and shares its area between desuperheating, condensing and
subcooling. Transport properties are those at the mean pressure. Columns run in the order of the refrigerant.
"""

from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.kit import Equations, Expr, Phase, smooth

from ...correlations.friction import christoffersen_bend
from ...tube_flow import TubeFlow, has_liquid, wet_quality
from ..coil import correction
from ..surfaces.duct import mean
from ..surfaces.ducted_tube import DuctedTube
from .cells import in_cells
from .pieces import InPieces
from .zones import Outside, Stretch, Zones, march


class Elements(DuctedTube, InPieces):
    """Condensation along the tube of any ducted surface."""

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            yield from in_cells(self, 1.0, self.return_bends(), self.tube_pitch)
            return
        yield "volume", self.volume, self._flow.area * self.tube_length
        inlet, outlet, count = self.inlet, self.outlet, self.elements
        h, p = self._nodes("h", "J/kg", count), self._nodes("p", "Pa", count)
        h_in, h_out = h[:-1], h[1:]
        domes = [inlet.fluid.saturation(level) for level in (p[:-1], (p[:-1] + p[1:]) / 2, p[1:])]
        nodes = inlet.fluid.state(p, h)
        x = wet_quality(nodes.x)
        vapour, liquid = self._phases(h)

        outside, bare = self._outside(h_out), self._conductances(1e12)
        lead = smooth.absolute(domes[1].liquid.T - outside.T, 0.1) / smooth.decay_ratio(bare * outside.warming)
        two_phase_h = yield from self._film(x, lead, bare, self.inner_area / count)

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

    @cached_property
    def _flow(self) -> TubeFlow:
        return TubeFlow(self.inlet.m, self.inner_diameter, self.roughness)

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
