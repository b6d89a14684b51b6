"""Where a liquid enters a model and leaves it."""

from collections.abc import Mapping

from thermoflow.kit import POSITIVE, Component, Declaration, Equations, Port, Variable

from .flow import LIQUID


class _LiquidEnd(Component):
    boundary = True
    T = Variable("K", "temperature", low=150.0)
    p = Variable("Pa", "pressure")
    m = Variable("kg/s", "mass flow", low=POSITIVE)
    volume_flow = Variable("m^3/s", "volume flow", low=POSITIVE)

    def _describe(self, port: str) -> Equations:
        for name in ("T", "p", "m", "volume_flow"):
            yield f"{name} at the {port}", self[name], getattr(self[port], name)


class LiquidSource(_LiquidEnd):
    """Liquid of a given state. Fix `m` or `volume_flow`, unless a pump or a temperature further on sets the flow."""

    outlet = Port("liquid", "out")
    liquid = LIQUID
    T = Variable("K", "temperature", default=293.15, low=150.0)
    p = Variable("Pa", "pressure", default=2e5, low=POSITIVE)

    def declare(self) -> Mapping[str, Declaration]:
        return {"outlet": Port("liquid", "out", liquid=self.liquid)}

    def equations(self) -> Equations:
        yield from self._describe("outlet")


class LiquidSink(_LiquidEnd):
    """Takes liquid as it arrives. Behind a pump, fix its `p`."""

    inlet = Port("liquid", "in")

    def equations(self) -> Equations:
        yield from self._describe("inlet")
