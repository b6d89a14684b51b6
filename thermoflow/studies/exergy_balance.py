"""`exergy`: where the work that a machine draws is lost."""

import math
from collections import defaultdict
from itertools import permutations
from typing import Any

from thermoflow import smooth
from thermoflow.errors import InputError, abridged, located
from thermoflow.fluids import air
from thermoflow.results.figures import Figure, Figures
from thermoflow.results.result import Result
from thermoflow.results.shown import Table
from thermoflow.units import show, to_si
from thermoflow.units.amounts import amount


class Exergy(Figures):
    """Totals in W by name, and `destruction` by component. Power equals what is destroyed plus what is delivered."""

    def __init__(
        self, destruction: dict[str, float], power: float, delivered: float, T: float, warnings: list[str]
    ) -> None:
        self.destruction = dict(sorted(destruction.items(), key=lambda item: -item[1]))
        figures = {
            "power": Figure(power, "W", "electric power"),
            "destroyed": Figure(sum(destruction.values()), "W", "in all components"),
            "delivered": Figure(delivered, "W", "to cooled or heated spaces, and to streams that leave the model"),
        }
        if power:
            figures["efficiency"] = Figure(delivered / power, "", "delivered over power")
        super().__init__(figures, [f"The dead state is {show(T, 'K')}."], warnings)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"destruction": self.destruction}

    def _tables(self, units: str) -> list[Table]:
        rows = [
            [name, amount(name, watts, "W", units), f"{100 * watts / self['destroyed']:.1f} %"]
            for name, watts in self.destruction.items()
            if abs(watts) > 1e-5 * abs(self["destroyed"])
        ]
        return [self._list("Exergy", list(self), units), Table("Destroyed", ["in", "rate", "share"], rows, "lrr")]


def exergy(result: Result, dead_state: Any = None) -> Exergy:
    """The exergy that each component destroys while the machine runs. The dead state defaults to its surroundings."""
    if not isinstance(result, Result):
        raise InputError(f"This takes a result, as from system.solve(), not {abridged(repr(result))}.")
    layout, room = result._layout, surroundings(result)
    if dead_state is None and not room:
        raise InputError("The model has no Ambient. Give the temperature of the dead state, as in '25 degC'.")
    with located("The dead state"):
        T0 = result[room] if dead_state is None else to_si(dead_state, "K")
    destruction, power, delivered = defaultdict[str, float](float), 0.0, 0.0
    for part, share in [(mode, mode["share"]) for mode in result.modes.values()] or [(result, 1.0)]:
        destroyed, drawn, useful = _balance(part, T0)
        power, delivered = power + share * drawn, delivered + share * useful
        for name, watts in destroyed.items():
            destruction[name] += share * watts
    study = Exergy(dict(destruction), power, delivered, T0, list(result.warnings))
    if always := sum(result[name] for name in layout.roles.continuous_powers()):
        study.notes.append(f"It leaves out the {show(always, 'W')} that heaters, lights and electronics draw.")
    return study


def surroundings(result: Result) -> str:
    """The name of their temperature, or "". With no Ambient it is that of the one liquid which is not the product."""
    layout = result._layout
    if layout.roles.surroundings or "capacity" not in result:
        return layout.roles.surroundings or ""
    ways = [way for circuit in layout.refrigerant_circuits for way in circuit.passages]
    coils = {role: {way.component for way in ways if way.role == role} for role in ("condense", "evaporate")}
    for product, other in permutations(coils.values()):
        if math.isclose(sum(result.get(f"{name}.Q", 0.0) for name in product - other), result["capacity"]):
            passing = [c for c in layout.circuits if c.liquid and any(w.component in other for w in c.passages)]
            sources = [port for c in passing for port, _ in c.connections if layout.owners[port] in layout.boundaries]
            return f"{sources[0]}.T" if len(sources) == 1 else ""
    return ""


def _balance(result: Result, T0: float) -> tuple[dict[str, float], float, float]:
    """What each component destroys, the power, and what is delivered."""
    layout, (gains, mass, water) = result._layout, _gains(result, T0)
    powers = {name: result._power(name) for name in layout.components}
    destruction, delivered = {}, 0.0
    for name in layout.components:
        # Condensate leaves at about the coil's temperature, and its entropy counts from 0 degC, as its enthalpy does.
        drained = result._drained(name)
        drained *= 1 - 2 * T0 / (air.FREEZING + result.get(f"{name}.T_sat", result.get(f"{name}.T", air.FREEZING)))
        kept = gains[name] + powers[name] - drained
        product = _product(result, name, kept, T0, mass[name], water[name]) if name in layout.boundaries else 0.0
        delivered += product + drained
        if name not in layout.boundaries or kept != product:
            destruction[name] = kept - product
    return destruction, sum(powers.values()), delivered


def _gains(result: Result, T0: float) -> tuple[dict[str, float], ...]:
    """For each component: the exergy that its ports bring in, and the dry mass and the water that they leave in it."""
    layout = result._layout
    gains, mass, water = (defaultdict[str, float](float) for _ in range(3))
    for ends in layout.contacts:
        T = result[f"{ends[0]}.T"]
        for owner in (layout.owners[end] for end in ends):
            # Passing air shows its temperature as it arrives, but takes the heat up all along its way.
            if f"{owner}.inlet.w" in result and owner not in layout.boundaries:
                T = float(smooth.log_mean(result[f"{owner}.inlet.T"], result[f"{owner}.outlet.T"]))
        for end in ends:
            gains[layout.owners[end]] += result[f"{end}.Q"] * (1 - T0 / T)
    for circuit in layout.circuits:
        for ends in circuit.connections:
            m, p, T, h, w = (result.get(f"{ends[0]}.{key}", 0.0) for key in ("m", "p", "T", "h", "w"))
            s = float(air.entropy(p, T, w)) if circuit.fluid == "air" else result[f"{ends[0]}.s"]
            for end, sign in zip(ends, (-1, 1), strict=True):
                gains[layout.owners[end]] += sign * m * (h - T0 * s)
                mass[layout.owners[end]] += sign * m
                water[layout.owners[end]] += sign * m * w
    return gains, mass, water


def _product(result: Result, name: str, kept: float, T0: float, mass: float, water: float) -> float:
    """How much of what a boundary keeps is delivered. The rest is destroyed by mixing, in a cabinet or in the room."""
    spaces = [space for space in result._layout.roles.spaces.values() if space.T.startswith(f"{name}.")]
    products = [result[space.cooling] * (T0 / result[space.T] - 1) for space in spaces if space.cooling]
    products += [result[space.heating] * (1 - T0 / result[space.T]) for space in spaces if space.heating]
    if products:
        return sum(products)
    if result.get(f"{name}.T") != T0 or abs(mass) > 1e-9:
        return kept
    if abs(water) < 1e-9:
        return 0.0
    if not (w := result.get(f"{name}.w")) or not (p := result.get(f"{name}.p")):
        return kept
    # A room at the dead state keeps only the work of drying it: the water that it gives, times its chemical potential.
    drier, wetter = (air.enthalpy(T0, share * w) - T0 * air.entropy(p, T0, share * w) for share in (0.999, 1.001))
    return water * float(wetter - drier) / (0.002 * w)
