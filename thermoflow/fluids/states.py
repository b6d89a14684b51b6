"""The dome at a pressure, and the states on that isobar.

Above the true dome, a transcritical fluid has a band of enthalpies in its place, which passes round the critical point.
Its edges and its inside are real states, so whatever is written for two phases holds there too.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import casadi as ca

from thermoflow.arithmetic import quick
from thermoflow.fluids.coordinates import DIRECTION, LOGARITHMIC, STRETCH, height
from thermoflow.fluids.series import chebyshev, clip, column, inverter, plain, rowwise, stretched, sum_series
from thermoflow.smooth import Expr

if TYPE_CHECKING:
    from thermoflow.fluids.refrigerant import Refrigerant

_ONE_PHASE_FROM = 1.04
"""The reduced pressure at which `supercritical` reaches 1."""


class Saturation:
    """The dome at pressure `p`: `liquid` at the bubble point and `vapour` at the dew point."""

    def __init__(self, fluid: "Refrigerant", p: Expr) -> None:
        self.fluid, self.p = fluid, p
        near, far = math.log(fluid.p_crit / fluid.p_dome), math.log(fluid.p_crit / fluid.p_min)
        distance = ca.log(fluid.p_crit / column(p))
        inside = clip(distance, near, far)
        self._outside = distance - inside
        u = (ca.sqrt(inside) - near**0.5) * (2 / (far**0.5 - near**0.5)) - 1
        self._basis = chebyshev(u, fluid._terms)
        if fluid.transcritical:
            above = clip(column(p), fluid.p_dome, fluid.p_max)
            self._outside += ca.log(above / fluid.p_dome)
            t = height(above, fluid.p_dome, fluid.p_max, ca.log1p)
            self._basis = ca.horzcat(self._basis, t * chebyshev(2 * t - 1, fluid._upper_terms))
        self._lines: dict[str, Expr] = {}
        self._surfaces: dict[str, Expr] = {}
        self.liquid, self.vapour = Phase(self, "liquid"), Phase(self, "vapour")

    @cached_property
    def latent_heat(self) -> Expr:
        return self.vapour.h - self.liquid.h

    @cached_property
    def sigma(self) -> Expr:
        """Surface tension."""
        return plain(ca.exp(self._line("liquid.sigma")))

    @cached_property
    def supercritical(self) -> Expr:
        """0 where the dome is the true one, rising smoothly to 1 just above the critical pressure."""
        fluid = self.fluid
        if not fluid.transcritical:
            return 0.0
        way = clip((column(self.p) - fluid.p_dome) / (_ONE_PHASE_FROM * fluid.p_crit - fluid.p_dome), 0, 1)
        return plain(way * way * (3 - 2 * way))

    def state(self, h: Expr) -> "State":
        return State(self, h)

    def temperature_at(self, x: Expr) -> Expr:
        """At a quality from 0 to 1."""
        return self.liquid.T + x * (self.vapour.T - self.liquid.T) + self.bend("T", x)

    def bend(self, name: str, x: Expr) -> Expr:
        """How far a quality from 0 to 1 lies off the straight line across the dome.

        For 'T' it is in kelvins. For 's' and 'volume' it is a share of the way from the liquid to the vapour.
        """
        if not self.fluid.curved:
            return 0.0
        x = column(x)
        return plain(x * (1 - x) * sum_series(self._series("bends", name), x))

    def liquid_enthalpy(self, T: Expr) -> Expr:
        """The enthalpy of liquid at `T`; above the bubble point it runs on into the dome with the same slope."""
        return self.liquid._enthalpy_where("T", T)

    def vapour_enthalpy(self, T: Expr) -> Expr:
        """The enthalpy of vapour at `T`; below the dew point it runs on into the dome with the same slope."""
        return self.vapour._enthalpy_where("T", T)

    def isentropic_enthalpy(self, s: Expr) -> Expr:
        """The enthalpy of vapour or wet vapour with entropy `s`: the end of an ideal compression."""
        return self.vapour._enthalpy_where("s", s)

    def _series(self, kind: str, key: str) -> Expr:
        """What is left of a series in two coordinates, at this pressure."""
        if key not in self._surfaces:
            self._surfaces[key] = ca.densify(ca.mtimes(self._basis, self.fluid._coefficients(kind, key)))
        return self._surfaces[key]

    def _line(self, key: str) -> Expr:
        if key not in self._lines:
            value = quick(ca.mtimes(self._basis, self.fluid._coefficients("lines", key)))
            # Beyond the fit, temperature and vapour density keep their trends, so that Newton finds its way back.
            if key.endswith(".T"):
                value = value / (1 + self._outside * value / (7 * self.fluid.T_crit))
            elif key == "vapour.rho":
                value = value - self._outside
            self._lines[key] = value
        return self._lines[key]


class Phase:
    """Liquid or vapour, on its saturation line or at an enthalpy beyond it."""

    def __init__(self, saturation: Saturation, side: str, h: Expr = None) -> None:
        self._saturation, self._side = saturation, side
        self._given_h = None if h is None else column(h)

    @cached_property
    def T(self) -> Expr:
        return self._property("T")

    @cached_property
    def h(self) -> Expr:
        line = self._line("h")
        if self._given_h is None:
            return plain(line)
        return plain((ca.fmin if self._side == "liquid" else ca.fmax)(self._given_h, line))

    @cached_property
    def s(self) -> Expr:
        return self._property("s")

    @cached_property
    def rho(self) -> Expr:
        return self._property("rho")

    @cached_property
    def cp(self) -> Expr:
        return self._property("cp")

    @cached_property
    def mu(self) -> Expr:
        """Dynamic viscosity."""
        return self._property("mu")

    @cached_property
    def k(self) -> Expr:
        """Thermal conductivity."""
        return self._property("k")

    @cached_property
    def Pr(self) -> Expr:
        return self.cp * self.mu / self.k

    def _line(self, name: str) -> Expr:
        return self._saturation._line(f"{self._side}.{name}")

    def _property(self, name: str) -> Expr:
        value = self._line(name)
        if self._given_h is not None:
            value = value + self._v * self._slope(name)
        return plain(ca.exp(value) if name in LOGARITHMIC else value)

    @cached_property
    def _axis(self) -> tuple[Expr, Expr]:
        """The two scales in v = ln(1 + dh/unit)/span."""
        dome = self._saturation
        unit = DIRECTION[self._side] * STRETCH[self._side] * (dome._line("vapour.h") - dome._line("liquid.h"))
        return unit, ca.log1p((dome.fluid._data["h_limit"][self._side] - self._line("h")) / unit)

    @cached_property
    def _signed_v(self) -> Expr:
        """v, continued linearly to negative values inside the dome."""
        unit, span = self._axis
        return stretched((self._given_h - self._line("h")) / unit) / span

    @cached_property
    def _v(self) -> Expr:
        return ca.fmax(self._signed_v, 0)

    def _series_in_v(self, name: str) -> Expr:
        return self._saturation._series("surfaces", f"{self._side}.{name}")

    def _slope(self, name: str) -> Expr:
        """The property's distance from its saturated value, over v."""
        return sum_series(self._series_in_v(name), self._v)

    def _enthalpy_where(self, name: str, value: Expr) -> Expr:
        """Invert the series itself, so that a round trip is exact."""
        series, excess = self._series_in_v(name), column(value) - self._line(name)
        unit, span = self._axis
        # Beside the critical point, temperature is far from straight.
        steps = 7 if self._saturation.fluid.transcritical and name == "T" else 4
        return plain(self._line("h") + unit * rowwise(inverter(series.size2(), steps), series, excess, span))


class State:
    """The fluid at a pressure and an enthalpy, in any phase. Two phases are in equilibrium and move together.

    `liquid` and `vapour` are the state itself where it is that phase, and the saturated phase elsewhere.
    """

    def __init__(self, saturation: Saturation, h: Expr) -> None:
        self.saturation, self.p, self.h = saturation, saturation.p, h
        self.liquid, self.vapour = Phase(saturation, "liquid", h), Phase(saturation, "vapour", h)

    @cached_property
    def x(self) -> Expr:
        """The share of the latent heat, continued below 0 in the liquid and above 1 in the vapour."""
        return (self.h - self.saturation.liquid.h) / self.saturation.latent_heat

    @cached_property
    def T(self) -> Expr:
        return self._mixed(self.liquid.T, self.vapour.T) + self.saturation.bend("T", self._share)

    @cached_property
    def s(self) -> Expr:
        return self._mixed(self.liquid.s, self.vapour.s, self.saturation.bend("s", self._share))

    @cached_property
    def rho(self) -> Expr:
        return 1 / self._mixed(1 / self.liquid.rho, 1 / self.vapour.rho, self.saturation.bend("volume", self._share))

    @cached_property
    def superheat(self) -> Expr:
        """Kelvins above the dew point. Inside the dome it goes on falling with enthalpy, below zero."""
        return plain(self.vapour._signed_v * self.vapour._slope("T"))

    @cached_property
    def subcooling(self) -> Expr:
        """Kelvins below the bubble point. Inside the dome it goes on falling as enthalpy rises, below zero."""
        return plain(-self.liquid._signed_v * self.liquid._slope("T"))

    @cached_property
    def _share(self) -> Expr:
        return plain(clip(column(self.x), 0, 1))

    def _mixed(self, liquid: Expr, vapour: Expr, bend: Expr = 0.0) -> Expr:
        return liquid + (self._share + bend) * (vapour - liquid)
