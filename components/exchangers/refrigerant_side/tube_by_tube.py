"""Plate-fin coils tube by tube (after Farzad, Texas A&M, 1990, chapter III).

Each tube is a small zoned coil in crossflow, at its own pressure and with its own air, so a phase can end within it.
Air keeps to its lane from row to row. Transport properties are those of the coil as a whole. The formulas are those of
one tube, and columns have a row for each, in the order of their numbers.
"""

import inspect
import math
from collections.abc import Mapping
from functools import cached_property
from numbers import Real
from typing import Any

import casadi as ca
import numpy as np

from thermoflow.kit import (
    Declaration,
    Equations,
    Expr,
    InputError,
    Option,
    Phase,
    Saturation,
    Variable,
    air,
    smooth,
)

from ... import tube_flow
from ...correlations.friction import christoffersen_bend
from ...tube_cells import HEAT_CAPACITY
from ...tube_flow import Correlation, TubeFlow, in_zone, wet_quality
from ..coil import CHARGE_CORRECTION, correction
from ..surfaces.crossing import Crossing
from ..surfaces.fin_conduction import conducted
from ..surfaces.plate_fins import FinnedBlock
from . import circuitry
from .cells import in_cells
from .nearby_dome import NearbyDome
from .tube_network import OnePath, TubeNetwork
from .zoned import ZonedTube
from .zones import Outside, Stretch, Zones, march


def _velocities(value: Any) -> list[float]:
    shares = list(value) if isinstance(value, list | tuple | np.ndarray) else []
    if not 0 < len(shares) <= 500 or not all(isinstance(v, Real) and 0 < float(v) < math.inf for v in shares):
        raise InputError("Give 1 to 500 relative velocities above zero, from the first tube of a row to the last.")
    return [float(share) for share in shares]


class TubeByTube(FinnedBlock):
    two_phase: Option
    arrangement = Option(
        "counterflow", "how generated circuits pass the rows", choices={"counterflow": True, "parallel": False}
    )
    circuitry = Option((), "branches tube by tube, in place of generated circuits", read=circuitry.read_branches)
    air_profile = Option((1.0,), "relative face velocities, spread evenly from first tube to last", read=_velocities)
    roughness = tube_flow.ROUGHNESS
    inner_enhancement = ZonedTube.inner_enhancement
    volume = Variable("m^3", "inner volume")
    superheated_fraction = Variable("", "share of the area with superheated vapour")
    two_phase_fraction = Variable("", "share of the area with two phases")
    heat_capacity = HEAT_CAPACITY
    single_phase = tube_flow.SINGLE_PHASE
    friction = tube_flow.FRICTION
    void_fraction = tube_flow.VOID_FRACTION

    def declare(self) -> Mapping[str, Declaration]:
        if self.count > circuitry.MOST_TUBES:
            raise InputError(
                f"A coil may have at most {circuitry.MOST_TUBES} tubes, not {self.count}. Use the zoned one."
            )
        branches = self.circuitry or circuitry.generated(self.rows, self.tubes_per_row, self.circuits, self.arrangement)
        self._branches = circuitry.checked(branches, self.count)
        liquid = {"subcooled_fraction": Variable("", "share of the area with subcooled liquid"), **CHARGE_CORRECTION}
        return {**super().declare(), **(liquid if self.sign > 0 else {})}

    def dynamics(self) -> Equations:
        yield from self.equations()

    def row_stretches(self) -> list[list[tuple[float, float]]]:
        return OnePath(self._branches).stretches(self.rows, self.tubes_per_row)

    def along_metal(self, edges: np.ndarray, wall_T: Expr) -> Expr:
        if self.sign < 0 or self["fin_conduction"] == "none":
            return 0.0
        return conducted(self, wall_T, self["fin_conduction"] == "slit", OnePath(self._branches).spread(edges))

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            circuits = OnePath(self._branches).circuits
            yield from in_cells(self, circuits, self.count, self.tube_pitch, self.inner_enhancement)
            yield "air drag", self.air_dp, self.frosted(self.mean_lane["dp"])
            self.warn_if(len(set(self.air_profile)) > 1, "in time its air is even, whatever its air_profile")
            return
        tubes, sign = TubeNetwork(self, self._branches), self.sign
        yield from tubes.junctions()
        arriving, leaving = self._air()
        each = self.repeated(self.count)
        m, p_in, p_out, h_in, h_out = map(each.one, (tubes.m, tubes.p_in, tubes.p_out, tubes.h_in, tubes.h_out))
        crossing = Crossing(self.air_inlet.p, *map(each.one, arriving))
        flow, dome = TubeFlow(m, self.inner_diameter, self.roughness), self._middle
        own = NearbyDome((p_in + p_out) / 2, self.outlet.saturation)
        x_in, x_out = (wet_quality(own.quality(h)) for h in (h_in, h_out))
        low, high = (x_out, x_in)[::sign]
        heat = sign * m * (h_in - h_out)

        single = (self.superheated_fraction, self["subcooled_fraction"]) if sign > 0 else (0, self.superheated_fraction)
        phases = self._phases((h_in + h_out) / 2)
        first, last = map(self._resistance, flow.coefficients(self.single_phase, phases, single))
        saturated = own.temperature_at((low + high) / 2) if own.fluid.blend else (own.liquid.T + own.vapour.T) / 2
        if sign > 0:
            flux = crossing.conductance(0.0) * (saturated - crossing.T)
            resistances = first, self._two_phase_resistance(flow, low, high, flux), last
            UA = Zones(*map(crossing.conductance, resistances))
        else:
            gap = arriving[0] - self.T_sat
            columns = [self.unknown("surface_T", "K", self.T_sat + share * gap, 150.0, 360.0) for share in (0.3, 0.8)]
            surfaces = list(map(each.one, columns))
            (boiling, wet), (drying, damp) = map(crossing.wetting, surfaces)
            flux = boiling * crossing.contact * (crossing.T - surfaces[0])
            inner = self._two_phase_resistance(flow, low, high, flux)
            UA = Zones(None, crossing.conductance(inner, boiling), crossing.conductance(last, drying))
            excess = [ca.fmax(h - own.vapour.h, 0) for h in (h_in, h_out)]
            gas_T = own.vapour.T + own.state(own.vapour.h + sum(excess) / 2).superheat
            yield "two-phase surface", each.every(crossing.surface_T(saturated, UA.two_phase, boiling)), columns[0]
            yield "superheated surface", each.every(crossing.surface_T(gas_T, UA.last, drying)), columns[1]
        stretch = Stretch(sign, m, own, own, own, sections=max(1, 24 * len(self._branches) // self.count))
        outside_T, to_air = crossing.T, heat
        if sign > 0 and self["fin_conduction"] != "none":
            wall_T, contact = self.unknown("wall_T", "K", arriving[0] + 5.0, low=150.0), crossing.conductance(0.0)
            gained = each.one(conducted(self, wall_T, slit=self["fin_conduction"] == "slit"))
            # To the refrigerant, heat from the next tube is as if its air were warmer.
            outside_T, to_air = crossing.T + gained / contact, heat + gained
            yield "wall", wall_T, each.every(crossing.T + to_air / contact)
        shares, overshoot = march(stretch, h_in, h_out, UA, Outside(outside_T, 0.0))
        yield "heat transfer", each.every(overshoot), 0.0

        water = carried = 0.0
        if sign < 0:
            dry_heat = m * (excess[1] - excess[0])
            drained = (
                crossing.condensed(heat - dry_heat, boiling, surfaces[0]),
                crossing.condensed(dry_heat, drying, surfaces[1]),
            )
            water, carried = (sum(parts) for parts in zip(*drained, strict=True))
            wet = each.every(shares.two_phase * wet + shares.last * damp)
            yield from self.drained(ca.sum1(each.every(water)), ca.sum1(each.every(carried)), self._mean(wet), self.Q)
            self.profile(wet=("", wet))
        w = crossing.w - water / crossing.m
        T = air.temperature(air.enthalpy(crossing.T, crossing.w) + (sign * to_air - carried) / crossing.m, w)
        T, w = each.every(T), each.every(w)
        for name, unknowns, values in (("temperature", leaving[0], T), ("humidity", leaving[1], w)):
            if unknowns.numel():
                yield f"{name} between rows", unknowns, values[: unknowns.numel()]

        def weighted(single_phase: list[Expr], two_phase: Expr) -> Expr:
            return shares.first * single_phase[0] + shares.two_phase * two_phase + shares.last * single_phase[1]

        length, bend = self.tube_length / self.count, self.tube_pitch
        two_phase = self._averaged(flow, self.friction, low, high, 1) * length
        two_phase += self._averaged(flow, christoffersen_bend, low, high, 1, bend_diameter=bend)
        friction = weighted(
            [flow.gradient(phase) * length + flow.bend_loss(phase, bend) for phase in phases], two_phase
        )
        acceleration = flow.G**2 * (1 / dome.vapour.rho - 1 / dome.liquid.rho) * (x_out - x_in)
        yield "friction", each.every(friction + acceleration), tubes.p_in - tubes.p_out
        yield "pressure drop", self.dp, self.inlet.p - self.outlet.p

        void = self._averaged(flow, self.void_fraction, low, high, 3 if sign > 0 else 1)
        held = weighted([phase.rho for phase in phases], dome.liquid.rho + void * (dome.vapour.rho - dome.liquid.rho))
        yield "volume", self.volume, flow.area * self.tube_length
        yield "charge", self.charge, self.volume * self._mean(each.every(held)) + correction(self)
        areas = shares.first, shares.two_phase, shares.last
        yield from self._totals(Zones(*(self._mean(each.every(share)) for share in areas)))
        self.profile(
            **tubes.places(self.tubes_per_row),
            m=("kg/s", tubes.m),
            p=("Pa", tubes.p_out),
            T=("K", each.every(own.temperature(h_out))),
            x=("", each.every(own.quality(h_out))),
            Q=("W", each.every(heat)),
            air_T=("K", T),
            air_w=("", w),
        )

    def _totals(self, shares: Zones) -> Equations:
        yield "two-phase area", self.two_phase_fraction, shares.two_phase
        yield "superheated area", self.superheated_fraction, shares.first if self.sign > 0 else shares.last
        if self.sign > 0:
            yield "subcooled area", self["subcooled_fraction"], shares.last
        speeds, lanes = self._lanes
        yield "air drag", self.air_dp, ca.dot(ca.DM(speeds), ca.vertcat(*(lane["dp"] for lane in lanes))) / len(speeds)
        self.warn_of_liquid_feed()
        self.warn_of_charge(shares.last)

    def _mean(self, column: Expr) -> Expr:
        return ca.sum1(column) / self.count

    @cached_property
    def _middle(self) -> Saturation:
        return self.inlet.fluid.saturation((self.inlet.p + self.outlet.p) / 2)

    def _phases(self, local_h: Expr) -> tuple[Phase, Phase]:
        """The vapour that enters a condenser and the single phase that leaves, each half way to saturation.

        In a gas cooler, each tube has its own.
        """
        dome, side = self._middle, "liquid" if self.sign > 0 else "vapour"
        first, last = (self.inlet.h + dome.vapour.h) / 2, (getattr(dome, side).h + self.outlet.h) / 2
        if self.sign > 0 and dome.fluid.transcritical:
            first, last = (h + dome.supercritical * (local_h - h) for h in (first, last))
        return dome.state(first).vapour, getattr(dome.state(last), side)

    def _averaged(self, flow: TubeFlow, correlation: Correlation, *span: Expr, **more: Expr) -> Expr:
        with in_zone(self.two_phase_fraction):
            return flow.averaged(correlation, self._middle, *span, **more)

    def _resistance(self, h: Expr) -> Expr:
        return 1 / (self.inner_enhancement * h * math.pi * self.inner_diameter * self.width)

    def _two_phase_resistance(self, flow: TubeFlow, low: Expr, high: Expr, heat: Expr) -> Expr:
        """`heat` is about what a whole tube would pass. A film's coefficient hardly depends on its own value."""
        q, h = smooth.absolute(heat / (math.pi * self.inner_diameter * self.width), 20.0), 2500.0
        for _ in range(2 if "dT_wall" in inspect.signature(self.two_phase).parameters else 1):
            h = self._averaged(flow, self.two_phase, low, high, 1, q=q, dT_wall=q / h)
        return self._resistance(h)

    @cached_property
    def _lanes(self) -> tuple[list[float], list[dict[str, Expr]]]:
        """Each lane's velocity over the mean, and its air side."""
        spread = np.interp(
            np.linspace(0, 1, self.tubes_per_row), np.linspace(0, 1, len(self.air_profile)), self.air_profile
        )
        speeds = (spread / spread.mean()).tolist()
        sides = {speed: self.mean_lane if speed == 1 else self.lane(speed) for speed in set(speeds)}
        return speeds, [sides[speed] for speed in speeds]

    def _air(self) -> tuple[list[Expr], list[Expr]]:
        """The air that meets each tube, and the unknown temperatures and humidities behind all rows but the last."""
        inlet, per_row, (speeds, lanes) = self.air_inlet, self.tubes_per_row, self._lanes
        T = w = ca.SX(0, 1)
        if self.rows > 1:
            passed = ca.DM(np.repeat(np.arange(1, self.rows) / self.rows, per_row))
            T = self.unknown("air_T", "K", inlet.T + 0.6 * passed * (self.T_sat - inlet.T), low=150.0)
            w = self.unknown("air_w", "", inlet.w * ca.DM.ones(passed.numel())) if self.sign < 0 else w
        hA, efficiency = (ca.vertcat(*(lane[key] for lane in lanes * self.rows)) for key in ("hA", "efficiency"))
        arriving_T, arriving_w = (
            ca.vertcat(ca.repmat(first, self.count - rest.numel()), rest)
            for first, rest in ((inlet.T, T), (inlet.w, w))
        )
        m = inlet.m / per_row * ca.DM(speeds * self.rows)
        return [arriving_T, arriving_w, m, hA, efficiency], [T, w]
