"""Where a model ends: the room, and sources and sinks of air and of refrigerant."""

from collections.abc import Mapping

from thermoflow.kit import POSITIVE, AirStream, Component, Declaration, Equations, Option, Port, Variable, air

__all__ = ["AirSink", "AirSource", "Ambient", "Sink", "Source"]

_HUMIDITIES = {
    "relative": {"relative_humidity": Variable("", "from 0 to 1", default=0.0, low=0.0, high=1.0)},
    "wet-bulb": {"wet_bulb": Variable("K", "wet-bulb temperature", default=292.59, low=200.0, high=350.0)},
}


class _AirState(Component):
    boundary = True
    T = Variable("K", "temperature", default=305.15, low=150.0, high=500.0, role="surroundings")
    p = Variable("Pa", "pressure", default=air.ATMOSPHERE, low=1e4)
    w = Variable("", "humidity ratio")
    humidity = Option("relative", "which variable gives the humidity", choices=_HUMIDITIES)

    def declare(self) -> Mapping[str, Declaration]:
        return dict(self.humidity)

    def equations(self) -> Equations:
        if "wet_bulb" in self.humidity:
            wet_bulb = self["wet_bulb"]
            yield "humidity", self.w, air.humidity_ratio_from_wet_bulb(self.p, self.T, wet_bulb)
            self.refuse_if(wet_bulb > self.T + 1e-9, "the wet bulb, {wet_bulb}, is above the dry bulb, {T}. Lower it")
            self.refuse_if(self.w < 0, "the wet bulb, {wet_bulb}, is below that of dry air at {T}. Raise it")
        else:
            yield "humidity", self.w, air.humidity_ratio(self.p, self.T, self["relative_humidity"])

    def _supply(self, stream: AirStream, label: str) -> Equations:
        yield f"{label} pressure", stream.p, self.p
        yield f"{label} temperature", stream.T, self.T
        yield f"{label} humidity", stream.w, self.w


class Ambient(_AirState):
    """The room or the outdoors. It supplies and takes back any number of air streams, and touches any heat port."""

    outlet = Port("air", "out", many=True, optional=True)
    inlet = Port("air", "in", many=True, optional=True)
    heat = Port("heat", many=True)

    def equations(self) -> Equations:
        yield from super().equations()
        for number, stream in enumerate(self.outlet, start=1):
            yield from self._supply(stream, f"supply {number}")
        for number, stream in enumerate(self.inlet, start=1):
            yield f"return {number} pressure", stream.p, self.p
        for number, contact in enumerate(self.heat, start=1):
            yield f"contact {number} temperature", contact.T, self.T


class AirSource(_AirState):
    """Air of a given state. Fix `m` or `volume_flow`, unless a fan sets the flow."""

    outlet = Port("air", "out")
    m = Variable("kg/s", "flow of dry air", low=POSITIVE)
    volume_flow = Variable("m^3/s", "volume flow", low=POSITIVE)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._supply(self.outlet, "supply")
        yield "mass flow", self.m, self.outlet.m
        yield "volume flow", self.volume_flow, self.outlet.volume_flow


class AirSink(Component):
    """Takes any number of air streams, at whatever pressure they arrive."""

    boundary = True
    inlet = Port("air", "in", many=True)


class _RefrigerantEnd(Component):
    boundary = True
    m = Variable("kg/s", "mass flow", low=POSITIVE)
    p = Variable("Pa", "pressure", low=POSITIVE)
    T = Variable("K", "temperature", low=POSITIVE)
    T_sat = Variable("K", "dew-point temperature at this pressure", low=POSITIVE)
    h = Variable("J/kg", "specific enthalpy")
    x = Variable("", "quality; below 0 in liquid and above 1 in vapour")
    subcooling = Variable("delta K", "below the bubble point; negative if two-phase")
    superheat = Variable("delta K", "above the dew point; negative if two-phase")

    def _describe(self, port: str) -> Equations:
        for name in ("m", "p", "T", "T_sat", "h", "x"):
            yield f"{name} at the {port}", self[name], getattr(self[port], name)
        yield "subcooling", self.subcooling, self[port].state.subcooling
        yield "superheat", self.superheat, self[port].state.superheat


class Source(_RefrigerantEnd):
    """Refrigerant entering a test rig. Fix a pressure, one more property, and the flow unless a component sets it."""

    outlet = Port("refrigerant", "out")

    def equations(self) -> Equations:
        yield from self._describe("outlet")

    def dynamics(self) -> Equations:
        """It keeps its steady enthalpy and pressure, or else its flow if that is given."""
        outlet, time = self.outlet, self.in_time
        yield "enthalpy", outlet.forward, time.steady("h")
        pushed = time.seat_flow(outlet, time.steady("p") - outlet.p)
        yield "flow", outlet.m, pushed + time.is_given("m") * (time.steady("m") - pushed)
        yield from self._describe("outlet")


class Sink(_RefrigerantEnd):
    """Refrigerant leaving a test rig. Fix its pressure where a component needs one."""

    inlet = Port("refrigerant", "in")

    def equations(self) -> Equations:
        yield from self._describe("inlet")

    def dynamics(self) -> Equations:
        yield "pressure", self.inlet.p, self.in_time.steady("p")
        yield "backflow", self.inlet.backward, self.in_time.steady("h")
        yield from self._describe("inlet")
