"""Fans. Their whole power ends up in the air."""

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Equations, Expr, Passage, Port, Variable

from .paths import warmed

_DRAUGHT = 1e-5
"""The share of its flow that a stopped fan lets pass, so that the air behind it still has a state."""
_SPIN_TIME = 1.0


class FanBody(Component):
    """A subclass adds the equations for the flow and the power."""

    inlet = Port("air", "in")
    outlet = Port("air", "out")
    path = Passage(driven_by="speed_ratio")
    speed_ratio = Variable("", "speed over rated speed", default=1.0, low=POSITIVE)
    volume_flow = Variable("m^3/s", "volume flow at the inlet")
    pressure_rise = Variable("delta Pa", "static pressure rise")
    power = Variable("W", "electric power", role="power")
    draught = Variable(
        "", "in time, the speed ratio that stands for natural draught while it rests", default=0.05, low=1e-3, high=1.0
    )

    def dynamics(self) -> Equations:
        yield from self.equations()

    def _speeds(self) -> tuple[Expr, Expr]:
        """The speed ratio that draws power, and the one that moves air."""
        if not self.in_time:
            return self.speed_ratio, ca.fmax(self.speed_ratio, _DRAUGHT)
        speed = self.in_time.lagged("speed", "", self.in_time.switch * self.speed_ratio, _SPIN_TIME, 3.0)
        return speed, (speed**4 + self.draught**4) ** 0.25

    def air_balances(self) -> Equations:
        yield from warmed(self.inlet, self.outlet, self.power)
        yield "pressure rise", self.pressure_rise, self.outlet.p - self.inlet.p


class Fan(FanBody):
    """A fan in a fixed path, by the fan laws: flow follows the speed, and power its cube."""

    speed_ratio = Variable("", "speed over rated speed; 0 stops it", default=1.0, low=0.0)
    rated_flow = Variable("m^3/s", "volume flow at rated speed", default=0.03, low=POSITIVE)
    rated_power = Variable("W", "power at rated speed", default=3.0, low=0.0)
    flow_scale = Variable("", "factor on the flow, which leaves the power alone", default=1.0, low=POSITIVE)

    def equations(self) -> Equations:
        driven, moving = self._speeds()
        yield from self.air_balances()
        yield "mass flow", self.inlet.m, self.volume_flow / self.inlet.specific_volume
        yield "flow law", self.volume_flow, self.flow_scale * self.rated_flow * moving
        yield "power law", self.power, self.rated_power * driven**3


class CurveFan(FanBody):
    """A fan whose flow follows from the resistance of its path.

    At rated speed its pressure rise is shutoff_pressure + slope V + curvature V^2; the fan laws scale the curve.
    Its power is rated_power times the cube of the speed. For a constant efficiency, fix that and free rated_power.
    """

    shutoff_pressure = Variable("delta Pa", "pressure rise with no flow", default=25.0, low=POSITIVE)
    slope = Variable("Pa s/m^3", "linear term of the curve", default=0.0)
    curvature = Variable("Pa s^2/m^6", "quadratic term of the curve", default=-25000.0)
    rated_power = Variable("W", "power at rated speed", default=2.0, low=POSITIVE)
    efficiency = Variable("", "pressure rise times volume flow, over the power")

    def equations(self) -> Equations:
        flow, (driven, speed) = self.inlet.volume_flow, self._speeds()
        yield from self.air_balances()
        yield "volume flow", self.volume_flow, flow
        rise = self.shutoff_pressure * speed**2 + self.slope * speed * flow + self.curvature * flow**2
        yield "fan curve", rise, self.pressure_rise
        yield "power law", self.power, self.rated_power * driven**3
        drawn = self.rated_power * speed**3 if self.in_time else self.power
        yield "efficiency", self.efficiency, self.pressure_rise * flow / drawn
        self.refuse_if(
            ca.logic_and(self.slope >= 0, self.curvature > 0),
            "its pressure would rise with the flow for ever. Make slope or curvature negative",
        )
        self.refuse_if(
            self.efficiency > 1 + 1e-9,
            "it would give the air more work than its power, {power}. Raise rated_power, or lower the curve",
        )
        self.warn_if(
            self.pressure_rise < -1e-6,
            "air is pushed through it faster than it can blow, so its curve is extrapolated ({pressure_rise})",
        )
        self.warn_if(
            self.slope * speed + 2 * self.curvature * flow > 0,
            "it works where its pressure still rises with the flow, and may stall. Reduce the resistance of its path",
        )
        # Start at 60 % of the flow at which the pressure rise would vanish.
        reach = (self.slope**2 + 4 * ca.fabs(self.curvature) * self.shutoff_pressure) ** 0.5 - self.slope
        self.start(self.inlet.m, 1.2 * speed * self.shutoff_pressure / reach / self.inlet.specific_volume)
