"""Counterflow exchangers between two streams of refrigerant, in any phases and of any two fluids."""

import math

import casadi as ca

from thermoflow.kit import POSITIVE, Component, Equations, Expr, Passage, Port, Variable, smooth

from ..correlations.friction import homogeneous_gradient
from ..correlations.void_fraction import homogeneous
from ..tube_cells import HEAT_CAPACITY, Bore, TubeCells
from ..tube_flow import CHARGE

_STEPS = 4
_STIFFNESS = 300.0
_DROP = 3e-3
"""In time each side loses about twice this share of its pressure, without which its cells would surge."""
_METAL_TIME = 5.0
"""Its heat capacity over its conductance, unless that is given: about a millimetre of metal between two phases."""


class HeatExchanger(Component):
    """Two streams in counterflow, with one conductance throughout and no pressure drop. Either may boil or condense."""

    hot_inlet = Port("refrigerant", "in")
    hot_outlet = Port("refrigerant", "out")
    cold_inlet = Port("refrigerant", "in")
    cold_outlet = Port("refrigerant", "out")
    hot = Passage("hot_inlet", "hot_outlet", holds="hot_charge")
    cold = Passage("cold_inlet", "cold_outlet", holds="cold_charge")
    UA = Variable("W/K", "overall conductance", default=5.0, low=POSITIVE)
    hot_volume = Variable("m^3", "inner volume of the hot side", default=0.0, low=0.0)
    cold_volume = Variable("m^3", "inner volume of the cold side", default=0.0, low=0.0)
    Q = Variable("W", "heat passed from the hot stream to the cold")
    pinch = Variable("delta K", "least temperature difference")
    hot_charge = Variable("kg", "refrigerant on the hot side, with no slip")
    cold_charge = Variable("kg", "refrigerant on the cold side, with no slip")
    charge = CHARGE
    heat_capacity = HEAT_CAPACITY

    def equations(self) -> Equations:
        hot, cold = self.hot_inlet, self.cold_inlet
        yield "duty", self.Q, hot.m * (hot.h - self.hot_outlet.h)
        yield "energy", self.cold_outlet.h, cold.h + self.Q / cold.m
        yield "hot pressure", self.hot_outlet.p, hot.p
        yield "cold pressure", self.cold_outlet.p, cold.p

        passed = self._nodes()
        warm = hot.saturation.state(hot.h - self.Q * passed / hot.m)
        cool = cold.saturation.state(cold.h + self.Q * (1 - passed) / cold.m)
        # Heat flows the other way if the hot stream arrives the colder.
        direction = 2 * (hot.T >= cold.T) - 1
        difference = direction * (warm.T - cool.T)
        lead, pinch = smooth.positive(difference, 1e-4), ca.mmin(difference)
        needs = ca.diff(passed) / smooth.log_mean(lead[:-1], lead[1:])
        # A logarithmic mean falls too slowly to stop a large exchanger at its pinch, so any cross counts against it.
        yield "heat transfer", self.UA * (1 / ca.sum1(needs) + _STIFFNESS * ca.fmin(pinch, 0)), direction * self.Q
        yield "pinch", self.pinch, direction * pinch
        areas = needs / ca.sum1(needs)
        for side, states in (("hot", warm), ("cold", cool)):
            density = 1 / smooth.log_mean(1 / states.rho[:-1], 1 / states.rho[1:])
            yield f"{side} charge", self[f"{side}_charge"], self[f"{side}_volume"] * ca.dot(areas, density)
        yield "charge", self.charge, self.hot_charge + self.cold_charge
        self.profile(position=("", ca.vertcat(0, ca.cumsum(areas))), T=("K", warm.T), outside_T=("K", cool.T))
        self._suggest()

    def dynamics(self) -> Equations:
        time, sides = self.in_time, {}
        shares = ca.DM.ones(time.cells) / time.cells
        for side in ("hot", "cold"):
            ports = self[f"{side}_inlet"], self[f"{side}_outlet"]
            # A bore so wide that it has no friction.
            bore = (ports[0].usual_flow * 0.4) ** 0.5
            lengths = shares * self[f"{side}_volume"] / (math.pi / 4 * bore**2)
            sides[side] = TubeCells(
                time, ports, Bore(bore, 0.0, lengths, least_drop=_DROP / time.cells), homogeneous, f"{side}_charge"
            )
        warm, cool = sides["hot"].cells.T, sides["cold"].cells.T[::-1]
        metal = smooth.where(self.heat_capacity > 0, self.heat_capacity, _METAL_TIME * self.UA)
        wall_T, heat_up = time.metal("wall_T", metal * shares, (warm + cool) / 2)
        given, taken = 2 * self.UA * shares * (warm - wall_T), 2 * self.UA * shares * (wall_T - cool)
        heat_up(given - taken)
        for side, heat in (("hot", -given), ("cold", taken[::-1])):
            yield from sides[side].equations(homogeneous_gradient, heat)
            yield f"{side} charge", self[f"{side}_charge"], ca.sum1(sides[side].cells.mass)
        yield "duty", self.Q, ca.sum1(given)
        yield "charge", self.charge, self.hot_charge + self.cold_charge

    def _nodes(self) -> Expr:
        """Shares of the duty from the hot inlet on, with a node wherever either stream meets a saturation line."""
        hot, cold, duty = self.hot_inlet, self.cold_inlet, self.Q + 1e-9
        lines = [hot.m * (hot.h - line.h) / duty for line in (hot.saturation.vapour, hot.saturation.liquid)]
        lines += [1 - cold.m * (line.h - cold.h) / duty for line in (cold.saturation.vapour, cold.saturation.liquid)]
        marks = [0.0, *(ca.fmin(ca.fmax(share, 0), 1) for share in lines), 1.0]
        for first, second in ((1, 2), (3, 4), (1, 3), (2, 4), (2, 3)):  # a sorting network
            marks[first], marks[second] = ca.fmin(marks[first], marks[second]), ca.fmax(marks[first], marks[second])
        ways: list[Expr] = list(range(_STEPS))
        if hot.fluid.transcritical or cold.fluid.transcritical:
            # Further nodes lie on the others, and move apart as a pressure passes the critical one.
            apart = ca.fmax(hot.saturation.supercritical, cold.saturation.supercritical)
            ways = [way + apart * third / 3 for way in ways for third in range(3)]
        steps = [marks[at] + (marks[at + 1] - marks[at]) * way / _STEPS for at in range(5) for way in ways]
        return ca.vertcat(*steps, 1.0)

    def _suggest(self, share: float = 0.5) -> None:
        """A share of what would bring either stream to the other's temperature."""
        hot, cold = self.hot_inlet, self.cold_inlet
        cooled, warmed = (
            ca.if_else(dome.vapour.T < T, dome.vapour_enthalpy(T), dome.liquid_enthalpy(T))
            for dome, T in ((hot.saturation, cold.T), (cold.saturation, hot.T))
        )
        most = ca.fmin(ca.fmin(hot.m * (hot.h - cooled), cold.m * (warmed - cold.h)), self.UA * (hot.T - cold.T))
        self.start(self.hot_outlet.h, hot.h - share * most / hot.m)


class CascadeExchanger(HeatExchanger):
    """The condenser of one circuit and the evaporator of another, with one conductance throughout."""

    hot = Passage("hot_inlet", "hot_outlet", role="condense", holds="hot_charge")
    cold = Passage("cold_inlet", "cold_outlet", role="evaporate", holds="cold_charge")
    subcooling = Variable("delta K", "of the hot stream as it leaves; negative if two-phase")
    superheat = Variable("delta K", "of the cold stream as it leaves; negative if two-phase")

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._exits()

    def dynamics(self) -> Equations:
        yield from super().dynamics()
        yield from self._exits()

    def _exits(self) -> Equations:
        yield "subcooling", self.subcooling, self.hot_outlet.state.subcooling
        yield "superheat", self.superheat, self.cold_outlet.state.superheat

    def _suggest(self, share: float = 0.5) -> None:
        """The roles of its passages give the start."""
