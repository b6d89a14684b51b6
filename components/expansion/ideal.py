"""Expansion and suction-line heat exchange with no geometry, for cycles whose superheat and subcooling are given."""

import casadi as ca

from thermoflow.kit import Component, Equations, Expr, Passage, Port, RefrigerantStream, Variable, smooth, stream_at


class Throttle(Component):
    """An ideal expansion: it passes whatever flow the rest of the circuit needs."""

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    throat = Passage(role="expand")

    def equations(self) -> Equations:
        yield "energy", self.outlet.h, self.inlet.h
        _refuse_compression(self, self.inlet, self.outlet)


class _Effectiveness(Component):
    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    suction_inlet = Port("refrigerant", "in")
    suction_outlet = Port("refrigerant", "out")
    suction_line = Passage("suction_inlet", "suction_outlet")
    effectiveness = Variable(
        "", "on the side that can pass less heat: the vapour's, unless it is wet", default=0.75, low=0.0, high=1.0
    )
    Q = Variable("W", "heat passed to the suction line")

    def equations(self) -> Equations:
        cold, warm = self.suction_inlet, self.suction_outlet
        gain, loss = _limits(self.inlet, self.outlet.h, cold)
        # The smaller of the two, whichever way the heat flows.
        most = ca.fmax(smooth.minimum(gain, loss, cold.m), ca.fmin(ca.fmax(gain, loss), 0))
        yield "heat transfer", self.Q, self.effectiveness * most
        yield "liquid energy", self.outlet.h, self.inlet.h - self.Q / self.inlet.m
        yield "vapour energy", warm.h, cold.h + self.Q / cold.m
        yield "vapour pressure", warm.p, cold.p
        self.warn_if(
            (self.effectiveness > 0) * (cold.saturation.liquid.T - 0.5 > self.inlet.T),
            "its liquid, at {inlet.T}, is cold enough to condense the suction gas, and that heat is not counted. "
            "Use a HeatExchanger here",
        )


class SuctionLineExchanger(_Effectiveness):
    """A liquid-to-suction exchanger of given effectiveness, with no pressure drop."""

    liquid_line = Passage()

    def equations(self) -> Equations:
        yield from super().equations()
        yield "liquid pressure", self.outlet.p, self.inlet.p

    def dynamics(self) -> Equations:
        """It stores nothing, and passes heat only between flows in their nominal directions."""
        hot, cold, time = self.inlet, self.suction_inlet, self.in_time
        flows = [port.size(port.m) * port.onward(port.m) ** 2 for port in (hot, cold)]
        liquid, gas = (
            stream_at(hot.fluid, m, port.p, port.forward) for m, port in zip(flows, (hot, cold), strict=True)
        )
        gain, loss = ideal_suction_gain(liquid, gas), liquid.m * (liquid.h - liquid.saturation.liquid_enthalpy(gas.T))
        most = ca.fmax(ca.fmin(gain, loss), ca.fmin(ca.fmax(gain, loss), 0))
        heat = self.effectiveness * most * (hot.m * cold.m / (hot.size(hot.m) * cold.size(cold.m))) ** 2
        yield "heat transfer", self.Q, heat
        for inlet, outlet, sign in ((hot, self.outlet, -1), (cold, self.suction_outlet, 1)):
            time.pass_on(inlet, outlet, sign * heat / (inlet.size(inlet.m) * (inlet.onward(inlet.m) + 1e-6)))
            yield "pressure", outlet.p, inlet.p


class SimpleCapillary(_Effectiveness):
    """A capillary with a suction-line exchanger of given effectiveness. It passes any flow, so fix one more state."""

    tube = Passage(role="expand")

    def equations(self) -> Equations:
        yield from super().equations()
        _refuse_compression(self, self.inlet, self.outlet)


def ideal_suction_gain(liquid: RefrigerantStream, suction: RefrigerantStream) -> Expr:
    """The heat that would warm the suction gas to the liquid's temperature."""
    return suction.m * (suction.saturation.vapour_enthalpy(liquid.T) - suction.h)


def _limits(hot: RefrigerantStream, h_out: Expr, suction: RefrigerantStream) -> tuple[Expr, Expr]:
    """The heat that would bring the suction gas to the other stream's temperature, and that stream to the gas's.

    Both are negative where the gas is the warmer. Enthalpies follow chords, which need no inversion: the liquid's to
    the suction's bubble point, which gives up to 1 % too little, and the vapour's from its dew point to `h_out`.
    """
    dome, liquid, vapour, coldest = hot.saturation, hot.state.liquid, hot.state.vapour, suction.saturation.liquid
    cp = (liquid.h - coldest.h - (hot.p - suction.p) / coldest.rho) / ca.fmax(liquid.T - coldest.T, 0.1)
    lead = liquid.T - ca.fmin(suction.T, dome.liquid.T)
    sensible = lead * smooth.where(lead > 0, ca.fmax(cp, 0), coldest.cp)
    superheat, depth = vapour.h - dome.vapour.h, ca.fmax(h_out - dome.vapour.h, 1.0)
    latent = (hot.h - liquid.h - superheat) * smooth.step(dome.liquid.T - suction.T - 0.25, 0.05)
    latent += (hot.h - vapour.h + dome.liquid.h - liquid.h) * smooth.step(suction.T - dome.vapour.T - 0.25, 0.05)
    dry = superheat - ca.fmax(suction.T - dome.vapour.T, 0) * depth / dome.state(dome.vapour.h + depth).superheat

    gain, line = ideal_suction_gain(hot, suction), suction.saturation.vapour
    # Above the hot stream's dew point, only its superheat can warm the gas.
    rate = (gain + suction.m * (suction.h - line.h)) / ca.fmax(hot.T - line.T, 1e-3)
    above = ca.fmax(vapour.T - ca.fmax(dome.vapour.T, suction.T), 0)
    gain -= ca.fmax(rate * above - hot.m * ca.fmax(dry, 0), 0)
    return gain, hot.m * (dry + latent + sensible)


def _refuse_compression(component: Component, inlet: RefrigerantStream, outlet: RefrigerantStream) -> None:
    component.refuse_if(outlet.p > inlet.p * (1 + 1e-9), "the pressure would have to rise across it")
