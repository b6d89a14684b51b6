"""The valve that makes a machine reversible."""

from collections.abc import Mapping

from thermoflow.kit import (
    POSITIVE,
    Component,
    Declaration,
    Equations,
    Expr,
    Option,
    Passage,
    Port,
    Reverser,
    State,
    Variable,
    smooth,
)

_POSITIONS = {"heating": "heating", "cooling": "cooling"}
_AREA_PER_KV = (999.1 / (2 * 1e5)) ** 0.5
_LEAST_CP = 600.0


class FourWayValve(Component):
    """Swaps condenser and evaporator. Connect `compressor -> valve.discharge -> ... -> valve.suction -> compressor`.

    In the position for which the connections are not written, the flow passes all between `discharge_outlet` and
    `suction_inlet` in the opposite order. Every `inlet` is then still where the flow enters. It does not leak.
    """

    discharge_inlet = Port("refrigerant", "in")
    discharge_outlet = Port("refrigerant", "out")
    suction_inlet = Port("refrigerant", "in")
    suction_outlet = Port("refrigerant", "out")
    discharge = Passage("discharge_inlet", "discharge_outlet")
    suction = Passage("suction_inlet", "suction_outlet")
    position = Option("heating", "what the machine does", choices=_POSITIONS)
    connected_for = Option("heating", "the position for which the connections are written", choices=_POSITIONS)
    Kv = Variable("m^3/s", "flow of water through either way at a drop of 1 bar", default=6 / 3600, low=POSITIVE)
    UA = Variable("W/K", "conductance from the discharge gas to the suction gas", default=0.0, low=0.0)
    Q = Variable("W", "heat passed to the suction gas")
    discharge_dp = Variable("delta Pa", "pressure drop of the discharge gas")
    suction_dp = Variable("delta Pa", "pressure drop of the suction gas")
    superheat = Variable("delta K", "of the gas that arrives from whichever coil evaporates; negative if two-phase")

    def declare(self) -> Mapping[str, Declaration]:
        turned, heating = self.position != self.connected_for, self.position == "heating"
        return {"slide": Reverser("discharge_outlet", "suction_inlet", turned=turned, heating=heating)}

    def equations(self) -> Equations:
        hot, cold = self.discharge_inlet, self.suction_inlet
        yield "heat transfer", self.Q, self._heat(hot.m, hot.state, cold.m, cold.state)
        for way, sign in (("discharge", -1), ("suction", 1)):
            inlet, outlet, dp = self[f"{way}_inlet"], self[f"{way}_outlet"], self[f"{way}_dp"]
            yield f"{way} loss", dp, self._loss(inlet.state.rho) * inlet.m**2
            yield f"{way} pressure", outlet.p, inlet.p - dp
            yield f"{way} energy", outlet.h, inlet.h + sign * self.Q / inlet.m
        yield "superheat", self.superheat, cold.state.superheat
        self.start(cold.h, cold.saturation.vapour_enthalpy(cold.T_sat + 5.0))

    def dynamics(self) -> Equations:
        """It stores nothing, and passes heat only between flows in their nominal directions."""
        time, inlets = self.in_time, (self.discharge_inlet, self.suction_inlet)
        states = [port.fluid.state(port.p, port.forward) for port in inlets]
        flows = [port.size(port.m) * port.onward(port.m) ** 2 for port in inlets]
        running = (inlets[0].m * inlets[1].m / (inlets[0].size(inlets[0].m) * inlets[1].size(inlets[1].m))) ** 2
        yield "heat transfer", self.Q, running * self._heat(flows[0], states[0], flows[1], states[1])
        for way, sign, inlet, state in zip(("discharge", "suction"), (-1, 1), inlets, states, strict=True):
            outlet = self[f"{way}_outlet"]
            time.pass_on(inlet, outlet, sign * self.Q / (inlet.size(inlet.m) * (inlet.onward(inlet.m) + 1e-6)))
            yield f"{way} flow", inlet.m, time.seat_flow(inlet, inlet.p - outlet.p, self._loss(state.rho))
            yield f"{way} loss", self[f"{way}_dp"], inlet.p - outlet.p
        yield "superheat", self.superheat, inlets[1].state.superheat

    def _loss(self, density: Expr) -> Expr:
        """The pressure drop over the square of the flow."""
        return 1 / (2 * density * (_AREA_PER_KV * self.Kv) ** 2)

    def _heat(self, hot_m: Expr, hot: State, cold_m: Expr, cold: State) -> Expr:
        """As in parallel flow, with a specific heat below that of any vapour, so that the temperatures never cross."""
        ntu = self.UA / _LEAST_CP * (1 / hot_m + 1 / cold_m)
        return self.UA * (hot.T - cold.T) / smooth.decay_ratio(ntu)
