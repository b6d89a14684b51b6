"""What a component writes its dynamic form with: states, cells, and the usual ways through it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from thermoflow import smooth
from thermoflow.arithmetic import new_symbol
from thermoflow.fluids import State
from thermoflow.model.cells import TRICKLE, Cells, TurningStream
from thermoflow.model.repeats import Repeat
from thermoflow.model.variables import Variable
from thermoflow.smooth import Expr

METAL = 3.5e6
"""J/(m^3 K): within 5 % of both copper and steel."""
SWITCH = Variable("", "whether the controls let it run", default=1.0, low=0.0, high=1.0)
_VESSEL_WALL = 8e-4
_FILM_H, _WET_H = 20.0, 500.0
"""W/(m^2 K) on a vessel's wall: with one phase, and more where liquid boils or vapour condenses."""
_LEAST_DROP = 2e-4
"""The share of its pressure that the usual flow loses in a vessel or an open valve, so that a flow follows."""
_LEAST_VOLUME = 1e-3
"""m^3 for each kg/s of the usual flow: a cubic centimetre in a refrigerator."""
_SWITCHING_TIME, _TRANSIT_TIME = 0.4, 0.5


@dataclass
class Stored:
    """A state, or a column of them. `scale` is a large change. A `relative` one is also judged against its own size."""

    name: str
    variable: Variable
    symbol: Expr
    start: Expr
    scale: Expr
    relative: bool = False
    gathers: bool = False
    rate: Expr = None


@dataclass
class Filling:
    """Cells, with the port whose steady state they start from, and the variable that has their steady mass."""

    cells: Cells
    port: TurningStream
    holds: str | None


@dataclass
class InTime:
    """`self.in_time` of a component while it writes its dynamic form. The methods add their own equations."""

    _component: Any
    cells: int
    """How many cells a coil should have."""
    states: list[Stored] = field(default_factory=list)
    variables: list[tuple[str, Variable, Expr]] = field(default_factory=list)
    equations: list[tuple[str, Expr, Expr]] = field(default_factory=list)
    fillings: list[Filling] = field(default_factory=list)
    positions: dict[str, list[Any]] = field(default_factory=dict)
    steady_values: dict[str, Expr] = field(default_factory=dict)
    given_values: dict[str, Expr] = field(default_factory=dict)
    edges: np.ndarray | None = None
    """Of its cells along the flow, from 0 to 1. With them, its columns are mirrored when a four-way valve turns."""
    against: set[str] = field(default_factory=set)
    """Those of its columns that are in the opposite order."""
    stored_energy: Expr = 0.0
    """All that it stores. With `other_gains`, this lets a run check its energy balance."""
    other_gains: Expr = 0.0
    """Energy that it gains other than at its ports or as electricity."""

    @property
    def module(self) -> str:
        return type(self._component).__module__

    def repeated(self, count: int) -> Repeat:
        return self._component.repeated(count)

    def state(
        self, name: str, unit: str, start: Expr = 0.0, scale: Expr = None, count: int = 1, gathers: bool = False
    ) -> Expr:
        """A private state, or a column of them. `start` is its first value, in terms of anything else.

        One that `gathers`, as frost does, has no steady value, and keeps its start while the circuit settles.
        """
        symbol = new_symbol(name, count)
        self.states.append(Stored(name, Variable(unit, name), symbol, start, _scale(unit, scale), gathers=gathers))
        return symbol

    def keep(self, name: str, start: Expr, scale: Expr = None) -> None:
        """Make one of the component's variables a state."""
        variable = self._component._declared[name]
        self.states.append(Stored(name, variable, self._component[name], start, _scale(variable.unit, scale)))

    def evolve(self, state: Expr, rate: Expr, start: Expr = None) -> None:
        """Give a state its time derivative, and its start if that could not be written sooner."""
        stored = next(each for each in self.states if each.symbol is state)
        stored.rate, stored.start = rate, stored.start if start is None else start

    def follow(self, state: Expr, target: Expr, seconds: Expr) -> None:
        """Let a state lag behind a target, which may depend on the state itself."""
        self.evolve(state, (target - state) / seconds, target)

    def lagged(self, name: str, unit: str, target: Expr, seconds: Expr, scale: Expr = None) -> Expr:
        self.follow(state := self.state(name, unit, scale=scale), target, seconds)
        return state

    def variable(self, name: str, variable: Variable, value: Expr = None) -> Expr:
        """A variable that exists only in time: an input if it has a default, and else an output with this value."""
        self.variables.append((name, variable, symbol := new_symbol(name)))
        if value is not None:
            self.equations.append((name, symbol, value))
        return symbol

    def steady(self, name: str) -> Expr:
        """The value that one of the component's variables has in the steady state."""
        return self.steady_values.setdefault(name, new_symbol(name))

    def is_given(self, name: str) -> Expr:
        """1 if that variable is fixed in the steady model, and else 0."""
        return self.given_values.setdefault(name, new_symbol(name))

    def set_aside(self, name: str, mass: Expr) -> Expr:
        """Refrigerant that takes no part in a run. It keeps its first value, in any later run too."""
        self.evolve(state := self.state(name, "kg", mass), 0.0)
        return state

    @cached_property
    def switch(self) -> Expr:
        """1 while the controls want the component to run, and 0 otherwise."""
        return self.variable("on", SWITCH)

    def running(self, ramp_time: Expr = _SWITCHING_TIME) -> Expr:
        """The same without a jump: the share of its speed that it has reached."""
        seconds = _SWITCHING_TIME + self.switch * (ramp_time - _SWITCHING_TIME)
        return self.lagged("running", "", self.switch, seconds, 10.0)

    def position(self, option: str, choices: Sequence[Any], *opens: Sequence[Any]) -> list[Expr]:
        """Let the controls move an option between `choices`. Gives how far each way is open, if these choices do so."""
        self.positions[option] = list(choices)
        given = self._component._given.get(option, self._component._declared[option].default)
        parse = self._component._declared[option].parse
        chosen = [parse(choice) for choice in choices].index(parse(given))
        index = self.variable(option, Variable("", f"which of {list(choices)} holds, from 0", default=float(chosen)))
        wanted = [sum(index == choices.index(choice) for choice in way) for way in opens]
        return [self.lagged(f"way{at}", "", each, _SWITCHING_TIME, 0.1) for at, each in enumerate(wanted, start=1)]

    def fill(
        self, name: str, port: TurningStream, volume: Expr, holds: str | None = None, each: Repeat | None = None
    ) -> Cells:
        """Cells with these volumes, which may share their formulas in `each`. Give them their rates with `gain`."""
        volume = ca.fmax(ca.SX(volume), _LEAST_VOLUME * port.usual_flow / ca.SX(volume).numel())
        fluid, count, unknown = port.fluid, volume.numel(), self._component.unknown
        thin = 0.3 * volume * fluid.saturation(0.02 * fluid.p_crit).vapour.rho
        mass = self.state(f"{name}_mass", "kg", scale=thin, count=count)
        energy = self.state(f"{name}_energy", "J", scale=thin * (fluid.h_max - fluid.h_min) / 2, count=count)
        self.states[-1].relative = self.states[-2].relative = True
        p, h = unknown(f"{name}_p", "Pa", ca.DM.ones(count)), unknown(f"{name}_h", "J/kg", ca.DM.ones(count))
        cells = Cells(fluid, volume, mass, energy, p, h)
        if each and count > 1:
            cells.share(each)
        self.fillings.append(Filling(cells, port, holds))
        held = ca.fmax(mass, 1e-3 * thin)
        self.equations.append((f"density in {name}", ca.log(volume * cells.density / held), 0.0))
        self.equations.append((f"energy in {name}", 1e-5 * (h - cells.datum - (energy + p * volume) / held), 0.0))
        self.stored_energy += ca.sum1(energy + cells.datum * mass)
        return cells

    def gain(self, cells: Cells, mass: Expr, energy: Expr) -> None:
        """The rates at which cells gain mass and energy."""
        self.evolve(cells.mass, mass)
        self.evolve(cells.energy, energy - cells.datum * mass)

    def metal(self, name: str, heat_capacity: Expr, start: Expr) -> tuple[Expr, Callable[[Expr], None]]:
        """The temperature of a wall, or of a column of them, and a function that takes the heat that it gains."""
        T = self.state(name, "K", start, count=ca.SX(heat_capacity).numel())
        self.stored_energy += ca.dot(ca.SX(heat_capacity), T - 273.15)
        return T, lambda heat: self.evolve(T, heat / heat_capacity)

    def seat_flow(self, port: TurningStream, dp: Expr, loss: Expr = 0.0) -> Expr:
        """The flow through an open way that loses next to nothing, and `loss` times the square of the flow."""
        least = _LEAST_DROP * port.p
        linear = least / port.usual_flow
        square = loss + 0.5 * linear / port.usual_flow
        return 2 * dp / (linear + (linear * linear + 4 * square * smooth.absolute(dp, least)) ** 0.5)

    def vessel(
        self,
        volume: Expr,
        heat: Expr = 0.0,
        *,
        heat_capacity: Expr = 0.0,
        inlets: Sequence[TurningStream] = (),
        outlets: Sequence[TurningStream] = (),
        qualities: Callable[[Cells], Sequence[Expr]] | None = None,
        holds: str | None = "charge",
    ) -> Cells:
        """One well-mixed cell between `inlet` and `outlet`, which gains `heat`. It also gives the variable `holds`.

        Its wall is that of a can, unless it has a `heat_capacity`. `qualities` gives those of the flows that leave.
        """
        own = self._component
        inlets, outlets = inlets or [own.inlet], outlets or [own.outlet]
        holds = holds if holds in own._declared else None
        cell = self.fill(holds or "body", inlets[0], volume, holds)
        area = 6.5 * cell.volume ** (2 / 3)
        capacity = smooth.where(heat_capacity > 0, heat_capacity, METAL * _VESSEL_WALL * area)
        wall_T, warm = self.metal(f"{holds or 'body'}_wall_T", capacity, cell.T)
        given = area * (_FILM_H + 4 * _WET_H * cell.x * (1 - cell.x)) * (wall_T - cell.T)
        warm(-given)
        leaving = [cell.drawn_at(x) for x in qualities(cell)] if qualities else [cell.h] * len(outlets)
        for port in inlets:
            self.equations += [("pressure", port.p, cell.p), ("backflow", port.backward, cell.h)]
        for port, h in zip(outlets, leaving, strict=True):
            self.equations += [("outflow", port.m, self.seat_flow(port, cell.p - port.p)), ("draw", port.forward, h)]
        mass = sum(port.m for port in inlets) - sum(port.m for port in outlets)
        carried = sum(port.m * port.h for port in inlets) - sum(port.m * port.h for port in outlets)
        self.gain(cell, mass, carried + given + heat)
        if holds:
            self.equations.append(("charge", own[holds], cell.mass))
        return cell

    def pass_on(self, inlet: TurningStream, outlet: TurningStream, gain: Expr = 0.0) -> None:
        """A way that stores nothing. A flow in the nominal direction gains the enthalpy `gain` along it."""
        self.equations += [
            ("mass", outlet.m, inlet.m),
            ("energy", outlet.forward, inlet.forward + gain),
            ("backflow", inlet.backward, outlet.backward),
        ]

    def restriction(self, flow: Callable[[State, Expr], Expr], opening: Expr = 1.0) -> None:
        """A throttle between `inlet` and `outlet`, for either direction. `flow` takes the state upstream and the drop.

        That drop is always above zero. The flow follows the pressures at once, and the state with a short lag.
        """
        inlet, outlet = self._component.inlet, self._component.outlet
        dp, width = inlet.p - outlet.p, 1e-3 * (inlet.p + outlet.p)
        drop, onward = smooth.absolute(dp, width), smooth.step(dp, width)
        h = outlet.backward + onward * (inlet.forward - outlet.backward)
        passed = flow(inlet.fluid.state((inlet.p + outlet.p + drop) / 2, h), drop)
        conductance = ca.log(ca.fmax(passed, 1e-12) / drop**0.5)
        conductance = ca.exp(self.lagged("log_conductance", "", conductance, _TRANSIT_TIME, 3.0))
        self.equations.append(("flow", inlet.m, opening * conductance * dp / drop**0.5))
        self.pass_on(inlet, outlet)

    def junction(
        self, inlets: Sequence[TurningStream], outlets: Sequence[TurningStream], openings: Sequence[Expr] = ()
    ) -> None:
        """Any number of ports that meet, with no volume. What leaves is the mixture of all that enters."""
        first = inlets[0]
        arriving = [(port.m, port.forward) for port in inlets] + [(-port.m, port.backward) for port in outlets]
        weights = [m * first.onward(m) + 1e-3 * TRICKLE * first.usual_flow for m, _ in arriving]
        # The flows add up to zero, and with that the weights add up to this, which is positive all along.
        total = sum(weight - m / 2 for weight, (m, _) in zip(weights, arriving, strict=True))
        mixed = (
            first.forward + sum(w * (h - first.forward) for w, (_, h) in zip(weights, arriving, strict=True)) / total
        )
        self.equations += [("pressure", port.p, first.p) for port in inlets[1:]]
        self.equations += [("backflow", port.backward, mixed) for port in inlets]
        for port, opening in zip(outlets, openings or [1.0] * len(outlets), strict=True):
            flow = self.seat_flow(port, first.p - port.p)
            self.equations += [("outflow", port.m, opening * flow), ("mixing", port.forward, mixed)]
        self.equations.append(("mass", sum(m for m, _ in arriving), 0.0))


def _scale(unit: str, given: Expr) -> Expr:
    return (20.0 if unit == "K" else 1.0) if given is None else given
