"""Brazed plates with refrigerant on both sides."""

import casadi as ca

from thermoflow.kit import Equations, Expr, Variable, only_where, smooth

from ..correlations import chevron_plates
from ..tube_cells import Bore, TubeCells
from ..tube_flow import Correlation, wet_quality
from . import plate_pack
from .two_streams import HeatExchanger

_STIFFNESS = 3e5
"""W/(m^2 K)."""
_BLUR = 0.01
_LEAST_FLUX = 100.0
_SIDES: dict[str, tuple[Correlation, Correlation]] = {
    "hot": (chevron_plates.longo, chevron_plates.martin_gradient),
    "cold": (chevron_plates.amalfi, chevron_plates.amalfi_gradient),
}


class PlateEconomiser(plate_pack.PlatePack, HeatExchanger):
    """Brazed plates between two streams of refrigerant in counterflow. The hot one may condense, and the cold one boil.

    Its sections have their own coefficients, at the mean heat flux. Temperatures are those at the inlets' pressures.
    """

    plates = Variable("", "number of plates, with the two at the ends", default=10.0, low=4.0)
    length = Variable("m", "length of a plate from port to port", default=0.17, low=1e-3)
    width = Variable("m", "width of a plate", default=0.07, low=1e-3)
    UA = Variable("W/K", "overall conductance")
    hot_volume = Variable("m^3", "inner volume of the hot side, which has the outermost channels")
    cold_volume = Variable("m^3", "inner volume of the cold side")
    hot_charge = Variable("kg", "refrigerant on the hot side")
    cold_charge = Variable("kg", "refrigerant on the cold side")
    hot_dp = Variable("delta Pa", "pressure drop of the hot stream")
    cold_dp = Variable("delta Pa", "pressure drop of the cold stream")
    subcooling = Variable("delta K", "of the hot stream as it leaves; negative if two-phase")
    superheat = Variable("delta K", "of the cold stream as it leaves; negative if two-phase")
    void_fraction = plate_pack.VOID_FRACTION

    def equations(self) -> Equations:
        hot, cold = self.hot_inlet, self.cold_inlet
        yield from self._in_any_case()
        yield "duty", self.Q, hot.m * (hot.h - self.hot_outlet.h)
        yield "energy", self.cold_outlet.h, cold.h + self.Q / cold.m
        passed = self._nodes()
        enthalpies = {"hot": hot.h - self.Q * passed / hot.m, "cold": cold.h + self.Q * (1 - passed) / cold.m}
        warm, cool = hot.saturation.state(enthalpies["hot"]).T, cold.saturation.state(enthalpies["cold"]).T
        # Heat flows the other way if the hot stream arrives the colder.
        direction = 2 * (hot.T >= cold.T) - 1
        difference = direction * (warm - cool)
        lead, pinch = smooth.positive(difference, _BLUR), ca.mmin(difference)
        sections = {side: self._sections(side, h, ca.diff(passed)) for side, h in enthalpies.items()}
        resistance = self.wall_resistance() + sum(1 / coefficient for coefficient, _, _ in sections.values())
        needs = ca.diff(passed) * resistance / smooth.log_mean(lead[:-1], lead[1:])
        areas = needs / ca.sum1(needs)
        yield "conductance", self.UA, self.area * ca.sum1(areas / resistance)
        # A logarithmic mean falls too slowly to stop a large exchanger at its pinch, so any cross counts against it.
        cross = ca.fmin(pinch, 0) ** 2 / (_BLUR - ca.fmin(pinch, 0))
        yield "heat transfer", self.area * (1 / ca.sum1(needs) - _STIFFNESS * cross), direction * self.Q
        yield "pinch", self.pinch, direction * pinch
        for side, (_, gradient, density) in sections.items():
            yield f"{side} friction", self[f"{side}_dp"], self.length * ca.dot(areas, gradient)
            yield f"{side} pressure", self[f"{side}_outlet"].p, self[f"{side}_inlet"].p - self[f"{side}_dp"]
            yield f"{side} charge", self[f"{side}_charge"], self[f"{side}_volume"] * ca.dot(areas, density)
        self.profile(position=("", ca.vertcat(0, ca.cumsum(areas))), T=("K", warm), outside_T=("K", cool))
        self._suggest(0.99)

    def dynamics(self) -> Equations:
        time, tubes = self.in_time, {}
        shares = ca.DM.ones(time.cells) / time.cells
        yield from self._in_any_case()
        for side in _SIDES:
            count, ports = self.tubes(outer=side == "hot"), (self[f"{side}_inlet"], self[f"{side}_outlet"])
            lengths = count * self.length * shares
            bore = Bore(self.hydraulic_diameter, 0.0, lengths, count, 0.0, 1.0, flow=self.channel_flow)
            tubes[side] = TubeCells(time, ports, bore, self.void_fraction, f"{side}_charge")
        metal = smooth.where(self.heat_capacity > 0, self.heat_capacity, self.metal_heat())
        wall_T, warm = time.metal("wall_T", metal * shares, (tubes["hot"].cells.T + tubes["cold"].cells.T[::-1]) / 2)
        # The heat flux lags a little, which spares an implicit equation.
        flux = time.state("flux", "W/m^2", scale=1e4)
        heats, q = {}, smooth.absolute(flux, _LEAST_FLUX)
        for (side, (two_phase, friction)), way in zip(_SIDES.items(), (1, -1), strict=True):
            tube = tubes[side]
            h = tube.film(two_phase, q)
            heat = tube.heat_from(wall_T[::way], chevron_plates.martin, 1 / (1 / h + self.wall_resistance() / 2))
            heats[side] = heat * self.area / ca.sum1(tube.inner_areas)
            yield from tube.equations(friction, heats[side])
            yield f"{side} charge", self[f"{side}_charge"], ca.sum1(tube.cells.mass)
            yield f"{side} friction", self[f"{side}_dp"], self[f"{side}_inlet"].p - self[f"{side}_outlet"].p
        warm(-heats["hot"] - heats["cold"][::-1])
        time.follow(flux, self.Q / self.area, 2.0)
        yield "duty", self.Q, -ca.sum1(heats["hot"])

    def _in_any_case(self) -> Equations:
        yield "area", self.area, self.developed_area
        for side in _SIDES:
            yield f"{side} volume", self[f"{side}_volume"], self.section(outer=side == "hot") * self.length
        yield "charge", self.charge, self.hot_charge + self.cold_charge
        yield "subcooling", self.subcooling, self.hot_outlet.state.subcooling
        yield "superheat", self.superheat, self.cold_outlet.state.superheat

    def _sections(self, side: str, nodes: Expr, shares: Expr) -> tuple[Expr, Expr, Expr]:
        """The coefficient, the friction gradient and the density between nodes with these enthalpies."""
        inlet, (two_phase, friction) = self[f"{side}_inlet"], _SIDES[side]
        flow = self.channel_flow(inlet.m / self.tubes(outer=side == "hot"), self.hydraulic_diameter, 0.0)
        state = inlet.saturation.state((nodes[:-1] + nodes[1:]) / 2)
        dome, x = state.saturation, wet_quality(state.x)
        liquid, vapour = smooth.step(-state.x, 2e-3), smooth.step(state.x - 1, 2e-3)
        counts = [ca.dot(shares, phase) > 0.01 for phase in (liquid, vapour, 1 - liquid - vapour)]
        values = []
        for phase, condition in zip((state.liquid, state.vapour), counts, strict=False):
            with only_where(condition):
                values.append((flow.coefficient(chevron_plates.martin, phase), flow.gradient(phase), phase.rho))
        with only_where(counts[2]):
            q = smooth.absolute(self.Q / self.area, _LEAST_FLUX)
            wet = flow.two_phase(two_phase, dome, x, q=q), flow.two_phase(friction, dome, x)
            values.append((*wet, flow.held_density(self.void_fraction, dome, x)))
        h, gradient, density = (c + liquid * (a - c) + vapour * (b - c) for a, b, c in zip(*values, strict=True))
        return h, gradient, density
