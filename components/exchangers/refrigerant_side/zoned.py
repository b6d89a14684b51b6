"""The zoned model of a coil's refrigerant side: with one conductance throughout, or from its tube."""

import math
from collections.abc import Generator, Mapping
from functools import cached_property
from typing import Any

import casadi as ca

from thermoflow.kit import (
    POSITIVE,
    Declaration,
    Equations,
    Expr,
    Option,
    Phase,
    Saturation,
    Variable,
    only_where,
    smooth,
)

from ... import tube_flow
from ...correlations.friction import christoffersen_bend
from ...tube_cells import HEAT_CAPACITY
from ...tube_flow import QualityRange, TubeFlow, dimension, in_zone, wet_quality
from ..coil import CHARGE_CORRECTION, Coil, arrangement_option, correction
from .cells import in_cells
from .ideal import without_volume
from .zones import Outside, Stretch, Zones, march


class Zoned(Coil):
    """Shares the area out between the zones and finds the outlet. A subclass supplies `zone_conductances`."""

    arrangement = arrangement_option("crossflow")
    superheated_fraction = Variable("", "share of the area with superheated vapour")
    two_phase_fraction = Variable("", "share of the area with two phases")

    def declare(self) -> Mapping[str, Declaration]:
        liquid = {"subcooled_fraction": Variable("", "share of the area with subcooled liquid")}
        return {**super().declare(), **(liquid if self.sign > 0 else {})}

    def zone_conductances(self) -> Zones:
        """The UA that each zone would have with all the area."""
        raise NotImplementedError

    @property
    def wetting(self) -> Expr:
        """Total over sensible heat on the outside of the two-phase zone."""
        return 1.0

    def wetted(self, conductance: Expr) -> Expr:
        """What `wetting` makes of a conductance that ends at the air."""
        return conductance

    @cached_property
    def conductances(self) -> Zones:
        dry = self.zone_conductances()
        return Zones(dry.first, self.wetted(dry.two_phase), dry.last)

    @cached_property
    def middle(self) -> Saturation:
        return self.inlet.fluid.saturation((self.inlet.p + self.outlet.p) / 2)

    def stretch(self) -> Stretch:
        return Stretch(self.sign, self.inlet.m, self.inlet.saturation, self.middle, self.outlet.saturation)

    @property
    def shares(self) -> Zones:
        if self.sign > 0:
            return Zones(self.superheated_fraction, self.two_phase_fraction, self["subcooled_fraction"])
        return Zones(0.0, self.two_phase_fraction, self.superheated_fraction)

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            return
        inlet, outlet, count = self.inlet, self.outlet, len(self.arrangement)
        stretch, whole, (T, warming) = self.stretch(), self.conductances, self.outside()
        UA = Zones(whole.first / count if self.sign > 0 else None, whole.two_phase / count, whole.last / count)
        between = [self.unknown("h_between", "J/kg", (inlet.h + outlet.h) / 2)] if count > 1 else []
        enthalpies, found, rows = [inlet.h, *between, outlet.h], [], []
        for number, flow in enumerate(self.arrangement):
            h_in, h_out = enthalpies[number : number + 2]
            curves: list[Expr] = []
            other = Outside(T, count * warming, flow, self.wetting)
            shares, overshoot = march(stretch, h_in, h_out, UA, other, curves)
            position, inside, outside = ca.horzsplit(ca.vertcat(*curves))
            rows.append(ca.horzcat((number + position) / count, inside, outside))
            found.append(shares)
            yield f"heat transfer in {flow}", overshoot, 0.0
        self._marched = found
        position, inside, outside = ca.horzsplit(ca.vertcat(*rows))
        self.profile(position=("", position), T=("K", inside), outside_T=("K", outside))
        for zone in ("first", "two_phase", "last")[self.sign < 0 :]:
            mean = sum(getattr(shares, zone) for shares in found) / count
            yield f"area of the {zone.replace('_', '-')} zone", getattr(self.shares, zone), mean
        self.warn_of_liquid_feed()


class UniformZones(Zoned):
    """One conductance throughout, no pressure drop, and no volume."""

    arrangement = arrangement_option("counterflow")
    UA = Variable("W/K", "overall conductance", default=15.0, low=POSITIVE)

    def zone_conductances(self) -> Zones:
        return Zones(self.UA, self.UA, self.UA)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from without_volume(self)


class ZonedTube(Zoned):
    """Heat transfer, pressure drop and charge from the tube. A surface adds the equation for `outer_conductance`."""

    two_phase: Option
    inner_diameter = dimension("inner diameter of the tube", 3.4e-3)
    tube_length = dimension("length of all circuits together, bends included", 20.0)
    circuits = Variable("", "number of equal circuits in parallel", default=1.0, low=1.0)
    bends = Variable("", "number of return bends in all circuits together", default=0.0, low=0.0)
    bend_diameter = dimension("centre-line diameter of a return bend", 0.025)
    roughness = tube_flow.ROUGHNESS
    inner_enhancement = Variable("", "factor on the inner coefficients, for microfins", default=1.0, low=POSITIVE)
    outer_conductance = Variable("W/K", "conductance from the tube's wall to the outside")
    volume = Variable("m^3", "inner volume")
    UA = Variable("W/K", "overall conductance of all zones")
    two_phase_h = Variable("W/(m^2 K)", "mean inner coefficient in the two-phase zone")
    heat_capacity = HEAT_CAPACITY
    single_phase = tube_flow.SINGLE_PHASE
    friction = tube_flow.FRICTION
    void_fraction = tube_flow.VOID_FRACTION

    def declare(self) -> Mapping[str, Declaration]:
        return {**super().declare(), **(CHARGE_CORRECTION if self.sign > 0 else {})}

    @cached_property
    def _flow(self) -> TubeFlow:
        return self.channel_flow(self.inlet.m / self.circuits, self.inner_diameter, self.roughness)

    @cached_property
    def _inner_area(self) -> Expr:
        return math.pi * self.inner_diameter * self.tube_length

    @cached_property
    def _phases(self) -> tuple[Phase, Phase]:
        """The first and the last zone, each at its mean enthalpy."""
        inlet, outlet = self.inlet, self.outlet
        first = inlet.saturation.state((inlet.h + outlet.state.vapour.h) / 2).vapour
        side = "liquid" if self.sign > 0 else "vapour"
        last = outlet.saturation.state((getattr(inlet.state, side).h + outlet.h) / 2)
        return first, getattr(last, side)

    def inner_resistances(self) -> list[Expr]:
        """Of each zone, if it had all the area."""
        first, last = self._flow.coefficients(self.single_phase, self._phases, (self.shares.first, self.shares.last))
        return [1 / (self.inner_enhancement * h * self._inner_area) for h in (first, self.two_phase_h, last)]

    def zone_conductances(self) -> Zones:
        return Zones(*(1 / (resistance + 1 / self.outer_conductance) for resistance in self.inner_resistances()))

    def dynamics(self) -> Equations:
        yield from self.equations()

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            yield from in_cells(self, self.circuits, self.bends, self.bend_diameter, self.inner_enhancement)
            return
        inlet, outlet, flow, dome, shares = self.inlet, self.outlet, self._flow, self.middle, self.shares
        qualities = QualityRange(*(wet_quality(port.state.x) for port in (outlet, inlet)[:: self.sign]))
        with in_zone(shares.two_phase):
            qualities = yield from self._two_phase_transfer(qualities)
            friction = qualities.mean(flow.two_phase(self.friction, dome, qualities.x))
            held = qualities.mean(flow.held_density(self.void_fraction, dome, qualities.x))

        def weighted(single_phase: list[Expr], two_phase: Expr) -> Expr:
            return shares.first * single_phase[0] + shares.two_phase * two_phase + shares.last * single_phase[1]

        UA = self.conductances
        overall = weighted([UA.first, UA.last], UA.two_phase)
        if self._marched[0].conductance is not None:
            overall += dome.supercritical * (self._marched[0].conductance - overall)
        yield "overall conductance", self.UA, overall
        gradient = weighted([flow.gradient(phase) for phase in self._phases], friction)
        with only_where(self.bends > 0):
            turning = flow.two_phase(christoffersen_bend, dome, qualities.x, bend_diameter=self.bend_diameter)
            bend = weighted([flow.bend_loss(one, self.bend_diameter) for one in self._phases], qualities.mean(turning))
        acceleration = flow.G**2 * (1 / outlet.state.rho - 1 / inlet.state.rho)
        yield "friction", self.dp, (gradient * self.tube_length + bend * self.bends) / self.circuits + acceleration
        yield "pressure", outlet.p, inlet.p - self.dp

        yield "volume", self.volume, flow.area * self.tube_length
        density = weighted([phase.rho for phase in self._phases], held)
        if self._marched[0].density is not None:
            density += dome.supercritical * (sum(one.density for one in self._marched) / len(self._marched) - density)
        yield "charge", self.charge, self.volume * density + correction(self)
        self.warn_of_charge(shares.last)

    def _two_phase_transfer(self, qualities: QualityRange) -> Generator[Any, None, QualityRange]:
        """The correlations need the wall's temperature, which lies between the refrigerant's and the outside's.

        It returns the qualities as they are spread over the zone's area: here, evenly.
        """
        (T, warming), outer = self.outside(), self.wetted(self.outer_conductance)
        difference = smooth.absolute((self.middle.liquid.T + self.middle.vapour.T) / 2 - T, 0.1)
        # As a logarithm, or a film with no temperature difference and no resistance would be a second solution.
        log_ratio = self.unknown("log_of_inner_over_outer_resistance", "", -2.0)
        ratio = ca.exp(log_ratio)
        difference /= smooth.decay_ratio(outer * warming / self.wetting)
        dT_wall = difference * ratio / (1 + ratio)
        q = outer * difference / (1 + ratio) / self._inner_area
        local = self._flow.two_phase(self.two_phase, self.middle, qualities.x, dT_wall=dT_wall, q=q)
        yield "two-phase coefficient", self.two_phase_h, qualities.mean(local)
        inner_conductance = self.inner_enhancement * self.two_phase_h * self._inner_area
        yield "wall", log_ratio, ca.log(outer / inner_conductance)
        return qualities
