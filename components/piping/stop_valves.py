"""Valves that open and shut branches. A shut branch has no flow, and holds what its pressure and temperature give."""

from collections.abc import Mapping

import casadi as ca

from thermoflow.kit import (
    Component,
    Declaration,
    Equations,
    Expr,
    Option,
    Passage,
    Port,
    RefrigerantStream,
    Variable,
    smooth,
)

from ..tube_flow import TubeFlow, dimension

_SOME_FLOW, _SOME_PRESSURE = 1e-3, 1e5
_TRACE, _LIFT = 1e-10, 50.0


def _throat(stroke: Expr) -> Expr:
    """The share of its seat that a valve has open, in time. A trace is left, so that the pressure behind is defined."""
    return stroke * stroke + _TRACE


class _StopValve(Component):
    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")

    diameter = dimension("bore of its seat", 5e-3)
    loss_coefficient = Variable("", "velocity heads that it loses in that bore when open", default=0.0, low=0.0)
    dp = Variable("delta Pa", "pressure drop")

    @property
    def _loss(self) -> Expr:
        return self.loss_coefficient * TubeFlow(self.inlet.m, self.diameter).G ** 2 / (2 * self.inlet.state.rho)

    def _seat(self, dp: Expr, opening: Expr = 1.0) -> Equations:
        """The dynamic form of one way through it."""
        inlet, outlet = self.inlet, self.outlet
        density = inlet.fluid.state(inlet.p, inlet.forward).rho
        loss = self.loss_coefficient * TubeFlow(1.0, self.diameter).G ** 2 / (2 * density)
        self.in_time.pass_on(inlet, outlet)
        yield "flow", inlet.m, opening * self.in_time.seat_flow(inlet, dp, loss)
        yield "pressure drop", self.dp, inlet.p - outlet.p

    def _passing(self, outlets: Mapping[str, RefrigerantStream | None]) -> Equations:
        yield "loss", self.dp, self._loss
        for name, outlet in outlets.items():
            if outlet:
                yield f"pressure at the {name}", outlet.p, self.inlet.p - self.dp
                yield f"enthalpy at the {name}", outlet.h, self.inlet.h


class ShutOffValve(_StopValve):
    """A solenoid or hand valve that is open or shut."""

    open = Option(True, "whether it is open")

    def declare(self) -> Mapping[str, Declaration]:
        return {"seat": Passage(blocks=() if self.open else ("outlet",))}

    def equations(self) -> Equations:
        yield from self._passing({"outlet": self.outlet})

    def dynamics(self) -> Equations:
        (opening,) = self.in_time.position("open", [False, True], [True])
        yield from self._seat(self.inlet.p - self.outlet.p, _throat(opening))


class CheckValve(_StopValve):
    """Opens only to a pressure from its inlet. It also keeps refrigerant out of a cold branch that is shut."""

    seat = Passage(one_way=True)
    cracking_dp = Variable("delta Pa", "pressure difference that lifts it", default=0.0, low=0.0)

    def equations(self) -> Equations:
        yield "pressure drop", self.dp, self.inlet.p - self.outlet.p
        yield "energy", self.outlet.h, self.inlet.h
        # Either it passes a flow and loses just so much, or it has less across it and passes next to nothing.
        lacking = self.cracking_dp + self._loss - self.dp
        yield "open or shut", smooth.minimum(self.inlet.m / _SOME_FLOW, lacking / _SOME_PRESSURE, 1e-3), 0.0

    def dynamics(self) -> Equations:
        dp = self.inlet.p - self.outlet.p
        lifting = ca.fmax(dp - self.cracking_dp, 0)
        yield from self._seat(lifting * lifting / (lifting + _LIFT) + _TRACE * dp)


class ThreeWayValve(_StopValve):
    """Sends the flow to `outlet`, to `branch`, or to both, which then decide their own flows."""

    branch = Port("refrigerant", "out")
    position = Option("outlet", "which way is open", choices={"outlet": ("branch",), "branch": ("outlet",), "both": ()})

    def declare(self) -> Mapping[str, Declaration]:
        return {"seat": Passage("inlet", ("outlet", "branch"), blocks=self.position)}

    def equations(self) -> Equations:
        yield from self._passing({"outlet": self.outlet, "branch": self.branch})

    def dynamics(self) -> Equations:
        ways = self.in_time.position("position", ["outlet", "branch", "both"], ["outlet", "both"], ["branch", "both"])
        self.in_time.junction([self.inlet], [self.outlet, self.branch], [_throat(way) for way in ways])
        yield from ()
