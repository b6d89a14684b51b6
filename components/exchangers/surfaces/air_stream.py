"""A stream of air that passes a coil."""

from collections.abc import Mapping
from functools import cached_property

import casadi as ca

from thermoflow.kit import Declaration, Equations, Expr, Passage, Port, Variable, air

from ...air.moisture import CONDENSATE, CONDENSATE_ENTHALPY, at_most_saturated, warmed_or_cooled
from ..coil import Coil
from .frost import Frost
from .slices import Slices, stretches_of

_USUAL_H = 30.0
_WET = {
    "sensible_heat_ratio": Variable("", "sensible over total cooling of the air"),
    "wet_fraction": Variable("", "share of the outer area that is wet or frosting"),
}


class InAirStream(Coil):
    """A coil in a stream of air. An evaporator's refrigerant side adds `drained`; only in time does frost stay."""

    air_inlet = Port("air", "in")
    air_outlet = Port("air", "out")
    air_path = Passage("air_inlet", "air_outlet")
    air_dp = Variable("delta Pa", "air pressure drop", default=0.0)
    condensate = CONDENSATE
    condensate_enthalpy_flow = CONDENSATE_ENTHALPY

    def declare(self) -> Mapping[str, Declaration]:
        return {**super().declare(), **(_WET if self.sign < 0 else {})}

    def equations(self) -> Equations:
        yield from super().equations()
        if self.sign > 0 and not self._frost:
            yield from warmed_or_cooled(self, self.air_inlet, self.air_outlet, self.Q)
        yield "air pressure", self.air_outlet.p, self.air_inlet.p - self.air_dp

    def air_film(self) -> tuple[Expr, Expr]:
        """The conductance from the air to the surface itself, and the efficiency of that surface."""
        raise NotImplementedError

    def slice_areas(self) -> Expr:
        """In time, the outer area of each slice along the air. By default they are equal, and as fine as the cells."""
        arrangement = self["arrangement"]
        count = 1 if arrangement == ("crossflow",) else max(1, self.in_time.cells // len(arrangement))
        area = self["area"] if "area" in self._declared else self["outer_conductance"] / _USUAL_H
        return area * ca.DM.ones(count) / count

    def slices(self) -> Slices:
        count = self.slice_areas().numel()
        hA, efficiency = self.air_film() if self.sign < 0 else (self["outer_conductance"], 1.0)
        return Slices(hA / count, efficiency, stretches_of(self["arrangement"], count))

    @cached_property
    def _frost(self) -> Frost | None:
        """What an evaporator gathers in time. Behind a four-way valve, a condenser may still have to melt it."""
        return Frost(self.in_time, self.slice_areas()) if self.in_time and "wet_fraction" in self._declared else None

    def report_blockage(self, openings: Expr) -> None:
        """Given the share of each row's passage that its frost leaves open."""
        meaning = Variable("", "share of the air's passage that frost fills, in the worst row")
        self.warn_if(
            self.in_time.variable("blockage", meaning, 1 - ca.mmin(openings)) > 0.7,
            "frost fills {blockage:%} of a row, and it takes {air_dp} to push the air through. Defrost it sooner. "
            "Only a CurveFan loses flow to that",
        )

    def drained(self, water: Expr, enthalpy: Expr, wet_fraction: Expr, sensible_guess: Expr) -> Equations:
        """The air's balances, given the water that the surface takes and the enthalpy of that."""
        inlet, outlet, w = self.air_inlet, self.air_outlet, self.air_inlet.w - water / self.air_inlet.m
        h = inlet.h - (-self.sign * self.Q + enthalpy) / inlet.m
        yield from at_most_saturated(self, outlet, inlet.m, inlet.p, h, w, (water, enthalpy))
        self.start(outlet.T, inlet.T - sensible_guess / inlet.capacity_rate)
        if self.sign > 0:
            return
        latent = self["condensate"] * (air.enthalpy(inlet.T, 1.0) - air.enthalpy(inlet.T))
        total = self.Q + self["condensate_enthalpy_flow"]
        # Written so that a coil with no duty has a ratio of 1.
        yield "sensible heat ratio", self["sensible_heat_ratio"], 1 - latent * total / (total * total + 1e-24)
        yield "wet area", self["wet_fraction"], wet_fraction

    def outside(self) -> tuple[Expr, Expr]:
        return self.air_inlet.T, 1 / self.air_inlet.capacity_rate
