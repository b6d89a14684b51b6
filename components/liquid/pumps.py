"""Pumps. Their whole power ends up in the liquid."""

from collections.abc import Mapping

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Declaration, Equations, Expr, Passage, Port, Variable, smooth

from .flow import LIQUID, warmed

_CREEP = 1e-3
"""The share of its speed at which a stopped pump moves its liquid, so that all behind it still has a state."""
_SPIN_TIME = 1.0


class _PumpBody(Component):
    inlet = Port("liquid", "in")
    outlet = Port("liquid", "out")
    path = Passage(anchors="fill_pressure", driven_by="speed_ratio")
    liquid = LIQUID
    speed_ratio = Variable("", "speed over rated speed", default=1.0, low=0.0)
    efficiency = Variable("", "pressure rise times volume flow, over the power", default=0.35, low=POSITIVE, high=1.0)
    fill_pressure = Variable("Pa", "at its inlet, if its loop is closed", default=2e5, low=POSITIVE)
    volume_flow = Variable("m^3/s", "volume flow")
    pressure_rise = Variable("delta Pa", "pressure rise")
    power = Variable("W", "electric power", role="power")

    def declare(self) -> Mapping[str, Declaration]:
        return {"outlet": Port("liquid", "out", liquid=self.liquid)}

    def delivery(self, speed: Expr) -> Equations:
        raise NotImplementedError

    def equations(self) -> Equations:
        inlet, outlet, speed = self.inlet, self.outlet, self.speed_ratio
        if self.in_time:
            speed = self.in_time.lagged("speed", "", self.in_time.switch * speed, _SPIN_TIME, 3.0)
        yield from self.delivery((speed**4 + _CREEP**4) ** 0.25)
        yield "volume flow", self.volume_flow, inlet.volume_flow
        yield "pressure rise", self.pressure_rise, outlet.p - inlet.p
        yield "power", self.power, self.volume_flow * smooth.positive(self.pressure_rise, 0.1) / self.efficiency
        yield from warmed(inlet, outlet, self.power)
        self.warn_if(
            self.pressure_rise < -1.0,
            "the liquid is pushed through it, with a rise of {pressure_rise}. Check the pressures at the ends",
        )

    def dynamics(self) -> Equations:
        yield from self.equations()


class Pump(_PumpBody):
    """A pump that delivers a given flow, at whatever pressure its path needs."""

    rated_flow = Variable("m^3/s", "volume flow at rated speed", default=1 / 3600, low=POSITIVE)

    def delivery(self, speed: Expr) -> Equations:
        yield "flow", self.inlet.m, self.rated_flow * speed / self.inlet.specific_volume


class CurvePump(_PumpBody):
    """A pump whose flow follows from the resistance of its path. Its curve is a parabola, scaled by the pump laws."""

    shutoff_pressure = Variable("delta Pa", "pressure rise with no flow", default=6e4, low=POSITIVE)
    free_flow = Variable("m^3/s", "volume flow with no pressure rise", default=3 / 3600, low=POSITIVE)

    def delivery(self, speed: Expr) -> Equations:
        share = self.inlet.volume_flow / self.free_flow
        yield "pump curve", self.shutoff_pressure * (speed**2 - share * ca.fabs(share)), self.pressure_rise
        self.refuse_if(
            self.pressure_rise > 1.000001 * self.shutoff_pressure * speed**2 + 1.0,
            "it cannot raise the pressure by {pressure_rise}. Raise shutoff_pressure, or its speed",
        )
        self.start(self.inlet.m, 0.5 * speed * self.free_flow / self.inlet.specific_volume)
