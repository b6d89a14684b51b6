"""The thermostatic valve and the short-tube orifice."""

import math

import casadi as ca

from thermoflow.kit import (
    POSITIVE,
    Component,
    Equations,
    Expr,
    Option,
    Passage,
    Port,
    State,
    Variable,
    only_where,
    smooth,
    stream_at,
)

from ..correlations import short_tube
from ..tube_flow import dimension, only_vapour
from .nozzle import expand

_USUAL_LENGTH = 18e-3
_HANDOVER = 0.6, 0.9
"""Reduced pressures. Past its tests the correlation climbs so fast that a later handover would lower the flow."""


class _Restriction(Component):
    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    throat = Passage(role="expand")

    def effective_area(self) -> Expr:
        raise NotImplementedError

    def flow(self) -> Expr:
        """Two phases enter as one fluid of their mean density."""
        return self.effective_area() * short_tube.bernoulli(self.inlet.state.rho, self.inlet.p - self.outlet.p)

    def _flow_from(self, state: State, dp: Expr) -> Expr:
        """`flow`, for a state and a drop other than those at the ports."""
        ports = {"inlet": self.inlet, "outlet": self.outlet}
        fluid, m = self.inlet.fluid, self.inlet.m
        vars(self).update(
            inlet=stream_at(fluid, m, state.p, state.h), outlet=stream_at(fluid, m, state.p - dp, state.h)
        )
        flow = self.flow()
        vars(self).update(ports)
        return flow

    def dynamics(self) -> Equations:
        self.in_time.restriction(self._flow_from)
        yield from ()

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        yield "flow", inlet.m, self.flow()
        yield "energy", outlet.h, inlet.h
        self.refuse_if(only_vapour(inlet, outlet), "only vapour reaches it, so the charge is too small. Add charge")


class ThermostaticValve(_Restriction):
    """Opens in proportion to the superheat at its bulb. The suction line passes `bulb_inlet` and `bulb_outlet`."""

    bulb_inlet = Port("refrigerant", "in")
    bulb_outlet = Port("refrigerant", "out")
    suction_line = Passage("bulb_inlet", "bulb_outlet")
    rated_capacity = Variable("W", "at the rated superheat, without the bleed", default=10550.0, low=POSITIVE)
    rated_dp = Variable("delta Pa", "pressure drop at which it is rated", default=6.895e5, low=POSITIVE)
    rated_liquid_T = Variable("K", "temperature of the liquid at which it is rated", default=310.93, low=POSITIVE)
    rated_evaporating_T = Variable("K", "dew point at which it is rated", default=277.59, low=POSITIVE)
    static_superheat = Variable("delta K", "at which it starts to open", default=3.3, low=0.0)
    rated_superheat = Variable("delta K", "at which it passes the rated capacity", default=6.1, low=POSITIVE)
    open_superheat = Variable("delta K", "at which it is fully open", default=10.0, low=POSITIVE)
    bleed = Variable("", "leak past the seat, over the rated opening", default=0.0, low=0.0)
    opening = Variable("", "0 when shut and 1 when fully open")
    bulb_time = Variable("s", "in which its bulb takes up 63 % of a change, in time", default=60.0, low=POSITIVE)

    def effective_area(self) -> Expr:
        fluid = self.inlet.fluid.subcritical
        liquid = fluid.saturation(fluid.bubble_pressure(self.rated_liquid_T)).liquid
        effect = fluid.saturation(fluid.dew_pressure(self.rated_evaporating_T)).vapour.h - liquid.h
        rated = self.rated_capacity / effect / (2 * liquid.rho * self.rated_dp) ** 0.5
        stroke = (self.open_superheat - self.static_superheat) / (self.rated_superheat - self.static_superheat)
        return rated * (self.opening * stroke + self.bleed)

    def equations(self) -> Equations:
        yield from super().equations()
        bulb, static = self.bulb_inlet, self.static_superheat
        lift = (bulb.state.superheat - static) / (self.open_superheat - static)
        yield "opening", self.opening, smooth.clip(lift, 0.0, 1.0, 0.02)
        yield "pressure at the bulb", self.bulb_outlet.p, bulb.p
        yield "enthalpy at the bulb", self.bulb_outlet.h, bulb.h
        self.start(bulb.h, bulb.saturation.vapour_enthalpy(bulb.T_sat + self.rated_superheat))
        self.refuse_if(
            smooth.where(self.rated_superheat > static, self.rated_superheat > self.open_superheat, 1),
            "rated_superheat ({rated_superheat}) must lie above static_superheat ({static_superheat}), and not above "
            "open_superheat ({open_superheat})",
        )
        self.warn_if(
            self.opening > 0.97, "it is fully open and no longer holds the superheat. Add charge, or enlarge it"
        )

    def dynamics(self) -> Equations:
        time, bulb, static = self.in_time, self.bulb_inlet, self.static_superheat
        bulb_T = time.lagged("sensed_T", "K", bulb.fluid.state(bulb.p, bulb.forward).T, self.bulb_time)
        time.variable("bulb_T", Variable("K", "temperature of its bulb"), bulb_T)
        lift = (bulb_T - bulb.T_sat - static) / (self.open_superheat - static)
        yield "opening", self.opening, smooth.clip(lift, 0.0, 1.0, 0.02)
        time.restriction(lambda state, dp: short_tube.bernoulli(state.rho, dp), self.effective_area())
        time.pass_on(bulb, self.bulb_outlet)
        yield "pressure at the bulb", self.bulb_outlet.p, bulb.p


class ShortTubeOrifice(_Restriction):
    """A sharp-edged short tube. R22 takes Mei's correlation by default, and any other refrigerant Payne and O'Neal's.

    Mei's has no term for the length. Payne and O'Neal's is for choked flow, of liquid or of two phases. With a
    transcritical fluid it gives way, between 0.6 and 0.9 of the critical pressure, to `equilibrium`. That is our
    estimate for any fluid: the most that an isentropic, homogeneous flow can pass, less the losses of the entrance and
    the bore.
    """

    diameter = dimension("bore", 1.8e-3)
    length = dimension("length of the bore", _USUAL_LENGTH)
    flow_scale = Variable("", "factor on the flow, as for a chamfered inlet", default=1.0, low=POSITIVE)
    correlation = Option(
        "by-refrigerant",
        "of the flow",
        choices={name: name for name in ("by-refrigerant", "mei", "payne-oneal", "equilibrium")},
    )

    def flow(self) -> Expr:
        if self.correlation == "equilibrium":
            flux = self._in_equilibrium()
        elif self.inlet.fluid.transcritical:
            first, last = _HANDOVER
            way = ca.fmin(ca.fmax((self.inlet.p / self.inlet.fluid.p_crit - first) / (last - first), 0), 1)
            above = way * way * (3 - 2 * way)
            with only_where(above < 1):
                flux = (1 - above) * self._correlated() + above * self._in_equilibrium()
        else:
            flux = self._correlated()
        return self.flow_scale * flux * math.pi / 4 * self.diameter**2

    def _in_equilibrium(self) -> Expr:
        inlet, dp = self.inlet, self.inlet.p - self.outlet.p
        flux = expand(inlet.state, inlet.p - ca.fmin(smooth.absolute(dp, 100.0), 0.9 * inlet.p), 1.0).throat_flux
        return short_tube.discharge(self.length / self.diameter) * flux * dp / smooth.absolute(dp, 100.0)

    def _correlated(self) -> Expr:
        inlet, dp = self.inlet, self.inlet.p - self.outlet.p
        fluid, state, dome = inlet.fluid, inlet.state, inlet.saturation
        if self.correlation == "mei" or (self.correlation == "by-refrigerant" and fluid.canonical_name == "R22"):
            # A length that nobody gave says nothing of the tube.
            bores = smooth.where(self.length == _USUAL_LENGTH, 10.0, self.length / self.diameter)
            flux = short_tube.mei(state.rho, dp, state.subcooling, inlet.x, bores)
        else:
            flux = short_tube.payne_oneal(
                p=inlet.p,
                dp=dp,
                # As a ratio, so that the error of the fit cancels at the bubble point.
                p_sat=inlet.p * fluid.bubble_pressure(state.liquid.T) / fluid.bubble_pressure(dome.liquid.T),
                subcooling=state.subcooling,
                x=inlet.x,
                rho_l=dome.liquid.rho,
                rho_g=dome.vapour.rho,
                p_crit=fluid.p_crit,
                T_crit=fluid.T_crit,
                D=self.diameter,
                L=self.length,
            )
        return flux
