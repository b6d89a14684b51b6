"""Valves that are sized by their flow coefficient: the electronic expansion valve and the pressure regulator."""

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Equations, Expr, Option, Passage, Port, State, Variable, smooth

from ..tube_flow import only_vapour

_AREA_PER_KV = (999.1 / (2 * 1e5)) ** 0.5
_SEAT_LEAK = 1e-5
_STROKE_TIME = 1.0
_LEAST_BAND = 0.01
"""Of its set pressure: what a regulator needs to open fully, in time."""


class _SizedValve(Component):
    """m = Kv opening Y sqrt(rho rho_water dp / 1 bar), as in IEC 60534-2-1 for turbulent flow.

    Y is 1 for liquid. For vapour it is 1 - x/(3 choking_ratio), with x = dp/p up to choking_ratio. Two phases enter as
    one fluid of their mean density, with the drop that drives them weighted by the quality.
    """

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    throat = Passage(role="expand")
    choking_ratio = Variable("", "drop over inlet pressure at which vapour chokes", default=0.6, low=0.05, high=1.0)
    dp = Variable("delta Pa", "pressure drop")
    Kv: Variable

    def _open_flow(self, state: State, dp: Expr) -> Expr:
        ratio = dp / state.p
        choked = ratio * self.choking_ratio / smooth.maximum(ratio, self.choking_ratio, 0.01)
        as_vapour = choked * (1 - choked / (3 * self.choking_ratio)) ** 2
        driving = state.p * (ratio + smooth.clip(state.x, 0.0, 1.0, 1e-3) * (as_vapour - ratio))
        return _AREA_PER_KV * self.Kv * (2 * state.rho) ** 0.5 * smooth.signed_power(driving, 0.5, 10.0)

    def throttled(self, opening: Expr) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        if self.in_time:
            self.in_time.restriction(self._open_flow, opening)
        else:
            yield "flow", inlet.m, opening * self._open_flow(inlet.state, inlet.p - outlet.p)
            yield "energy", outlet.h, inlet.h
        yield "pressure drop", self.dp, inlet.p - outlet.p


class ElectronicValve(_SizedValve):
    """An expansion valve whose flow follows its opening. To hold a superheat, fix that and free `opening`.

    Liquid passes m = Kv opening sqrt(rho rho_water dp / 1 bar). It does not choke as it flashes, so take Kv from the
    valve's rated capacity where that is known.
    """

    Kv = Variable("m^3/s", "flow of water at a drop of 1 bar, when fully open", default=0.05 / 3600, low=POSITIVE)
    opening = Variable("", "share of its stroke", default=0.5, low=POSITIVE, high=1.0, role="control")

    def equations(self) -> Equations:
        yield from self.throttled(self.opening)
        self.refuse_if(
            self.opening > 1 + 1e-8,
            "it runs out of stroke, and would have to open further than fully. Enlarge Kv, add charge if vapour "
            "reaches it, or fix opening at 1 and let the superheat follow",
        )
        self.refuse_if(
            only_vapour(self.inlet, self.outlet), "only vapour reaches it, so the charge is too small. Add charge"
        )
        self.warn_if(self.opening < 0.05, "it is open by only {opening:%}, too little to control well. Reduce Kv")

    def dynamics(self) -> Equations:
        yield from self.throttled(self.in_time.lagged("stroke", "", self.opening, _STROKE_TIME))


class PressureRegulator(_SizedValve):
    """Throttles so as to hold its inlet pressure up, or its outlet pressure down. Where it cannot, it is open or shut.

    After an evaporator it holds its inlet. As a crankcase or a hot-gas bypass regulator it holds its outlet.
    Its flow is that of IEC 60534-2-1, and vapour chokes. Shut, it leaks a hundred-thousandth of its full flow.
    """

    holds = Option("inlet", "which pressure it holds", choices={"inlet": "inlet", "outlet": "outlet"})
    Kv = Variable("m^3/s", "flow of water at a drop of 1 bar, when fully open", default=2.5 / 3600, low=POSITIVE)
    set_pressure = Variable("Pa", "at which it starts to open", default=3e5, low=POSITIVE)
    band = Variable("delta Pa", "further change of that pressure which opens it fully", default=0.0, low=0.0)
    set_T_sat = Variable("K", "dew point at set_pressure")
    opening = Variable("", "0 when shut and 1 when fully open", guess=0.3, low=0.0, high=1.0)

    def equations(self) -> Equations:
        yield from self.throttled(self.opening + _SEAT_LEAK * (1 - self.opening))
        held = self[self.holds]
        urge = (held.p - self.set_pressure) * (1 if self.holds == "inlet" else -1) - self.band * self.opening
        # Within its stroke the urge to move vanishes. At either end it only presses on the stop.
        yield "spring", self.opening, smooth.clip(self.opening + urge / self.set_pressure, 0.0, 1.0, 5e-4)
        yield "set point", self.set_T_sat, held.fluid.saturation(self.set_pressure).vapour.T
        self.start(self.set_pressure, held.fluid.dew_pressure(self.set_T_sat))
        if self.holds == "inlet":
            self.warn_if(
                self.opening > 0.999,
                "it is fully open, and its inlet at {inlet.p} stays above set_pressure, {set_pressure}. "
                "Enlarge Kv, or lower the pressure after it",
            )

    def dynamics(self) -> Equations:
        held, time = self[self.holds], self.in_time
        urge = (held.p - self.set_pressure) * (1 if self.holds == "inlet" else -1)
        wanted = smooth.clip(urge / ca.fmax(self.band, _LEAST_BAND * self.set_pressure), 0.0, 1.0, 0.02)
        time.keep("opening", wanted)
        time.follow(self.opening, wanted, _STROKE_TIME)
        yield from self.throttled(self.opening + _SEAT_LEAK * (1 - self.opening))
        yield "set point", self.set_T_sat, held.fluid.saturation(self.set_pressure).vapour.T
