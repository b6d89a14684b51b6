"""An ejector: the work of an expansion lifts the pressure of a second stream."""

import math

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Equations, Expr, Passage, Port, State, Variable, smooth

from ..tube_flow import CHARGE, dimension
from .nozzle import Jet, expand

_SUCTION_NODES = 8
_TRANSIT_TIME = 0.5


def _efficiency(meaning: str, default: float) -> Variable:
    return Variable("", meaning, default=default, low=0.05, high=1.0)


class Ejector(Component):
    """The motive flow from `inlet` draws that of `suction_inlet` along, and both leave above the suction's pressure.

    Both streams expand to one pressure, fill the mixing section between them, mix at that pressure, and come to rest
    in the diffuser (after Kornhauser, Int. Refrigeration Conference at Purdue, 1990; not checked against it). Either
    nozzle may choke. Phases are in equilibrium and move together.

    To size it, fix `suction_dp` and free `mixing_diameter`.
    """

    inlet = Port("refrigerant", "in")
    suction_inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    body = Passage(("inlet", "suction_inlet"), "outlet", role="expand", holds="charge", sized_by="throat_diameter")
    throat_diameter = dimension("of the motive nozzle", 1e-3)
    mixing_diameter = dimension("of the section in which the two streams meet", 3e-3)
    nozzle_efficiency = _efficiency("motive jet's kinetic energy over the isentropic drop", 0.85)
    suction_efficiency = _efficiency("the same for the suction nozzle", 0.85)
    diffuser_efficiency = _efficiency("isentropic rise over the mixture's kinetic energy", 0.7)
    volume = Variable("m^3", "inner volume", default=0.0, low=0.0)
    suction_dp = Variable("delta Pa", "from the suction inlet to the mixing section", guess=2e4, low=POSITIVE)
    lift = Variable("delta Pa", "outlet over suction pressure")
    entrainment_ratio = Variable("", "suction flow over motive flow")
    jet_velocity = Variable("m/s", "of the motive flow, in the mixing section")
    charge = CHARGE

    def equations(self) -> Equations:
        motive, suction, outlet = self.inlet, self.suction_inlet, self.outlet
        p_mixing = smooth.maximum(suction.p - self.suction_dp, 0.05 * suction.p, 1e-5 * suction.p)
        jets, flows = self._nozzles([motive.state, suction.state], [p_mixing, p_mixing])
        total = motive.m + suction.m
        velocity = (motive.m * jets[0].velocity + suction.m * jets[1].velocity) / total
        yield "motive flow", motive.m, flows[0]
        yield "suction flow", flows[1], suction.m
        yield "energy", outlet.h, (motive.m * motive.h + suction.m * suction.h) / total
        yield "diffuser", ca.log(outlet.p / p_mixing), self._log_of_recovery(p_mixing, outlet.p, outlet.h, velocity)
        yield "entrainment", self.entrainment_ratio, suction.m / motive.m
        yield "charge", self.charge, self.volume * outlet.state.rho
        yield from self._figures(jets[0])
        self.start(self.suction_dp, 0.02 * suction.p)
        self.start(suction.m, 0.6 * motive.m)
        self.refuse_if(motive.p <= outlet.p, "its motive pressure is not above its outlet's. Raise it")
        self.refuse_if(
            self._room(jets[0], motive.m) < 0.02,
            "its motive jet fills the mixing section. Enlarge mixing_diameter, or reduce throat_diameter",
        )
        self.warn_if(
            self.lift < 0,
            "its suction stream loses pressure in it ({lift}). Enlarge mixing_diameter, or draw less through it",
        )

    def dynamics(self) -> Equations:
        """Each nozzle's flow follows its pressures at once, either way. The jets and the recovery lag a little."""
        time, outlet, ports = self.in_time, self.outlet, (self.inlet, self.suction_inlet)
        cell = time.fill("charge", outlet, self.volume, "charge")
        recovery = time.state("log_of_recovery", "", scale=0.1)
        p_mixing = cell.p * ca.exp(-recovery)
        dps, width = [port.p - p_mixing for port in ports], 1e-3 * cell.p
        drops, onward = [smooth.absolute(dp, width) for dp in dps], [smooth.step(dp, width) for dp in dps]
        states = [
            outlet.fluid.state(p_mixing + (dp + drop) / 2, cell.h + share * (port.forward - cell.h))
            for port, dp, drop, share in zip(ports, dps, drops, onward, strict=True)
        ]
        jets, flows = self._nozzles(states, [state.p - drop for state, drop in zip(states, drops, strict=True)])
        for name, port, dp, drop, flow in zip(("motive", "suction"), ports, dps, drops, flows, strict=True):
            conductance = time.lagged(f"log_{name}_conductance", "", ca.log(flow / drop**0.5), _TRANSIT_TIME, 3.0)
            yield f"{name} flow", port.m, ca.exp(conductance) * dp / drop**0.5
            yield "backflow", port.backward, cell.h
        entering = [flow * (share + 1e-6) for flow, share in zip(flows, onward, strict=True)]
        driving = entering[0] / sum(entering)
        velocity = driving * onward[0] * jets[0].velocity + (1 - driving) * onward[1] * jets[1].velocity
        # The jets' own mixture: liquid that lies in the cell would recover more pressure than they have spent.
        wanted = self._log_of_recovery(p_mixing, cell.p, states[1].h + driving * (states[0].h - states[1].h), velocity)
        time.follow(recovery, ca.fmin(wanted, 2.0), _TRANSIT_TIME)
        time.gain(cell, sum(port.m for port in ports) - outlet.m, sum(p.m * p.h for p in ports) - outlet.m * outlet.h)
        yield "outflow", outlet.m, time.seat_flow(outlet, cell.p - outlet.p)
        yield "draw", outlet.forward, cell.h
        yield "suction drop", self.suction_dp, dps[1]
        yield "entrainment", self.entrainment_ratio, ports[1].m / outlet.size(ports[0].m)
        yield "charge", self.charge, cell.mass
        yield from self._figures(jets[0])

    def _figures(self, jet: Jet) -> Equations:
        yield "lift", self.lift, self.outlet.p - self.suction_inlet.p
        yield "jet", self.jet_velocity, jet.velocity

    def _nozzles(self, states: list[State], ends: list[Expr]) -> tuple[list[Jet], list[Expr]]:
        """The motive and the suction jet, and their flows."""
        motive = expand(states[0], ends[0], self.nozzle_efficiency)
        suction = expand(states[1], ends[1], self.suction_efficiency, _SUCTION_NODES)
        flow = math.pi / 4 * self.throat_diameter**2 * motive.throat_flux
        room = math.pi / 4 * self.mixing_diameter**2 * smooth.positive(self._room(motive, flow), 2e-3)
        return [motive, suction], [flow, room * suction.throat_flux]

    def _room(self, jet: Jet, flow: Expr) -> Expr:
        """The share of the mixing section that the motive jet leaves free."""
        return 1 - flow / (jet.density * jet.velocity) / (math.pi / 4 * self.mixing_diameter**2)

    def _log_of_recovery(self, p_mixing: Expr, p_outlet: Expr, h_at_rest: Expr, velocity: Expr) -> Expr:
        """ln(p_outlet/p_mixing): the isentropic rise over the mean of p v along it."""
        kinetic = velocity**2 / 2
        p, rise = ca.vertcat(p_mixing, p_outlet), self.diffuser_efficiency * kinetic
        work = p / self.outlet.fluid.state(p, h_at_rest - kinetic + ca.vertcat(0, rise)).rho
        return 2 * rise / ca.sum1(work)
