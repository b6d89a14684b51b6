"""A scroll or screw compressor that takes in more vapour part of the way through its compression."""

import casadi as ca

from thermoflow.kit import POSITIVE, Equations, Expr, Passage, Port, State, Variable, smooth

from .displacement import Compressor
from .shell import CompressorShell

_WETTEST = 0.8
_FILLING_STEPS = 5


class InjectedCompressor(CompressorShell):
    """A compressor with a vapour-injection port, whose flow follows from the pressure there.

    A pocket is compressed isentropically by `port_volume_ratio`. Vapour then fills it at constant volume, and the
    mixture is compressed isentropically to the discharge. The power is a constant loss plus that work over an
    efficiency. A check valve shuts the port while the pocket has the higher pressure.
    """

    injection_inlet = Port("refrigerant", "in")
    cylinder = Passage(("inlet", "injection_inlet"), "outlet", role="compress", holds="charge")
    displacement = Compressor.displacement
    speed = Compressor.speed
    volumetric_efficiency = Variable("", "of the suction", default=1.0, low=POSITIVE, high=1.0)
    isentropic_efficiency = Compressor.isentropic_efficiency
    constant_loss = Compressor.constant_loss
    port_volume_ratio = Variable("", "a pocket's volume as it closes over that at the port", default=1.2, low=1.01)
    filling = Variable(
        "", "share of the way to the port's pressure that a pocket gets", default=0.7, low=POSITIVE, high=1.0
    )
    overall_efficiency = Variable("", "isentropic work of both streams from their ports, over the power")
    pocket_pressure = Variable("Pa", "in a pocket as it reaches the port")
    injection_ratio = Variable("", "injected flow over suction flow")

    def flow_and_power(self) -> tuple[Expr, Expr]:
        inlet, port = self.inlet, self._at_port()
        pocket, volume = self._pocket(), 1 / (self.port_volume_ratio * inlet.state.rho)
        rise = self.filling * smooth.positive(port.p - pocket.p, 2e-3 * pocket.p)
        # Liquid would raise no pressure, and so set no limit to the flow.
        h_port = ca.fmax(port.h, port.saturation.liquid.h + _WETTEST * port.saturation.latent_heat)
        dome, ratio, start = inlet.fluid.saturation(pocket.p + rise), 0.0, pocket.rho
        for _ in range(_FILLING_STEPS):
            filled = dome.state((pocket.h + ratio * h_port + rise * volume) / (1 + ratio))
            ratio = filled.rho / start - 1
        discharged = self.outlet.saturation.isentropic_enthalpy(filled.s)
        work = discharged - inlet.h + ratio * (discharged - h_port)
        self._pocket_p, self._ratio = pocket.p, ratio
        flow = self.displacement * self.speed * self.volumetric_efficiency * inlet.state.rho
        return flow, self.constant_loss + flow * work / self.isentropic_efficiency

    def _at_port(self) -> State:
        port = self.injection_inlet
        return port.saturation.state(port.forward) if self.in_time else port.state

    def _pocket(self) -> State:
        """The gas as it reaches the port. A first try gives the exponent of its isentrope."""
        suction, ratio = self.inlet.state, self.port_volume_ratio

        def compressed(exponent: Expr) -> State:
            dome = self.inlet.fluid.saturation(suction.p * ratio**exponent)
            return dome.state(dome.isentropic_enthalpy(suction.s))

        return compressed(1.1 * ca.log(ratio) / ca.log(compressed(1.1).rho / suction.rho))

    def injected(self, flow: Expr) -> tuple[Expr, Expr]:
        self._added = flow * self._ratio if self.in_time else self.injection_inlet.m
        return self._added, self._added * self.injection_inlet.h

    def ideal_work(self) -> Expr:
        port = self._at_port()
        return super().ideal_work() + self._ratio * (self.outlet.saturation.isentropic_enthalpy(port.s) - port.h)

    def equations(self) -> Equations:
        yield from super().equations()
        port = self.injection_inlet
        yield "pocket", self.pocket_pressure, self._pocket_p
        yield "injection ratio", self.injection_ratio, self._ratio
        if self.in_time:
            yield "injected flow", port.m, self._added
            yield "backflow", port.backward, port.forward
            return
        yield "injected flow", port.m, self.inlet.m * self._ratio
        self.refuse_if(port.p >= self.outlet.p, "its injection pressure is not below its discharge pressure. Lower it")
        self.refuse_if(
            port.x < _WETTEST,
            "liquid floods its injection port (quality {injection_inlet.x}). Throttle or heat that branch more",
        )
        self.warn_if(
            port.p < self.pocket_pressure,
            "its injection port is shut, since {injection_inlet.p} there is less than the pocket's {pocket_pressure}. "
            "Raise that pressure, or reduce port_volume_ratio",
        )
