"""A system as a plant to run in time: its states, its inputs, and what can be switched."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.graph import Route
from thermoflow.assembly.problem import Problem
from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.model.ports import Reverser
from thermoflow.model.roles import Space
from thermoflow.model.variables import Option, Variable
from thermoflow.studies.cycling.baseline import Baseline

MACHINE = "machine"
"""What is switched in a model that has no compressor."""


@dataclass
class Setting:
    """Inputs by their places in `p`, and options by name."""

    numbers: dict[int, float] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    mode: str | None = None
    """The mode that it stands for, if any."""

    def __bool__(self) -> bool:
        return bool(self.numbers or self.options)


@dataclass
class Order:
    """What the controls want at one moment. `on` are the compressors and fans that run, unless they are `barred`."""

    p: np.ndarray
    on: set[str] = field(default_factory=set)
    barred: set[str] = field(default_factory=set)
    options: dict[str, Any] = field(default_factory=dict)
    mode: str | None = None
    adds: list[dict[int, float]] = field(default_factory=list)
    """What is added to `p` once all values are set."""
    power: float = 0.0
    """Electricity that the model does not know of."""

    def apply(self, setting: Setting) -> None:
        self.p[list(setting.numbers)] = list(setting.numbers.values())
        self.options |= setting.options
        self.mode = setting.mode or self.mode

    def summed(self) -> "Order":
        p = self.p.copy()
        for added in self.adds:
            p[list(added)] += list(added.values())
        return replace(self, p=p, adds=[])

    @property
    def key(self) -> tuple[Any, ...]:
        return self.p.tobytes(), frozenset(self.on), repr(self.options), self.power


class Plant:
    """`p` has the values that it starts from, for the fixed variables of `problem`. Those include the states."""

    dynamic: bool
    cells = 0
    """In each coil of a dynamic circuit."""
    baseline: Baseline
    assembly: Assembly
    problem: Problem
    p: np.ndarray
    rates: dict[int, int]
    """The slot of the time derivative of each state that a component declares."""
    switch: int | None
    held: dict[str, float]
    drives: list[str]
    """The components that the controls can stop."""

    @property
    def states(self) -> list[int]:
        return list(self.rates)

    @property
    def all_states(self) -> list[int]:
        """Those, and then the circuit's own."""
        return self.states

    def routes(self, role: str) -> list[Route]:
        circuits = self.assembly.network.circuits
        return [route for each in circuits for route in each.routes + each.idle if route.passage.role == role]

    @property
    def compressors(self) -> list[str]:
        """Or `MACHINE`. The machine counts as running while one of them does."""
        modes = self.assembly.modes
        names = [route.component.partition(".")[2] if modes else route.component for route in self.routes("compress")]
        return [name for name in dict.fromkeys(names) if name in self.drives] or [MACHINE]

    @property
    def machine(self) -> set[str]:
        return {*self.drives, *self.compressors}

    @property
    def can_rest(self) -> bool:
        """A quasi-steady machine needs a switch to tell its states that it rests, unless it has none."""
        return self.dynamic or self.switch is not None or not self.rates

    @property
    def capacity(self) -> str | None:
        """The variable with what it delivers, where that is to no space of its own."""
        names = [name for name in ("net_capacity", "capacity") if name in self.assembly.names]
        return names[0] if names and not self.balanced_spaces() else None

    @property
    def supplies_heat(self) -> bool:
        """Whether its product is heating."""
        if self.capacity != "capacity":
            return any(space.heating for space in self.balanced_spaces()[:1])
        valves = [valve for part in self.assembly.parts.values() for valve in part._declarations(Reverser).values()]
        return valves[0].heating if valves else any(route.passage.heats for route in self.routes("condense"))

    def runs(self, order: Order) -> bool:
        return not order.on.isdisjoint(self.compressors)

    def name(self, slot: int) -> str:
        return self.assembly.slots[slot].name

    def unit(self, slot: int) -> str:
        return self.assembly.slots[slot].variable.unit

    def place(self, slot: int) -> int:
        """Where a fixed variable is in `p`."""
        return self.problem.position[slot]

    def input(self, name: str) -> int:
        """The slot of a variable that a control may change."""
        slot = self.assembly.index(name)
        if not self.is_input(slot):
            raise InputError(f"{self.name(slot)} follows from the simulation. Change a fixed variable instead.")
        return slot

    def is_input(self, slot: int) -> bool:
        return slot in self.problem.position and slot not in self.rates and slot != self.switch

    def setting(self, values: Mapping[str, Any]) -> Setting:
        options = {name: value for name, value in values.items() if name in self.assembly.option_names()}
        for name, value in options.items():
            owner, _, key = name.rpartition(".")
            with located(name):
                self.assembly.parts[owner]._declarations(Option)[key].parse(value)
        numbers = {name: value for name, value in values.items() if name not in options}
        places = [self.place(self.input(name)) for name in numbers]
        return Setting(dict(zip(places, self.assembly.read(numbers).values(), strict=True)), options)

    def mode(self, name: object) -> Setting:
        modes = self.baseline.blueprint.modes
        if not isinstance(name, str) or name not in modes:
            raise unknown_name("mode", name, modes, "The model declares none.")
        inputs = [key for key, slot in self.assembly.names.items() if self.is_input(slot)]
        values = self.baseline.in_mode(name, inputs)
        return replace(self.setting({key: _with_unit(self, key, value) for key, value in values.items()}), mode=name)

    def sensor(self, name: object) -> int:
        """A variable's name, or a compartment's for its temperature."""
        for space, roles in self.assembly.roles.spaces.items():
            if name in (space, space.rpartition(".")[2]) and name not in self.assembly.names:
                return self.assembly.index(roles.T)
        return self.assembly.index(str(name))

    def heats(self, slot: int) -> bool:
        """Whether this is the temperature of a space that the machine heats."""
        return any(s.heating and self.assembly.names[s.T] == slot for s in self.assembly.roles.spaces.values())

    def compartments(self) -> list[str]:
        """The spaces that have a temperature as a state and take extra heat, coldest first."""
        names, fixed = self.assembly.names, self.problem.position
        spaces = {name: space for name, space in self.assembly.roles.spaces.items() if names[space.T] in self.rates}
        heated = [name for name, space in spaces.items() if space.heater and names[space.heater] in fixed]
        return sorted(heated, key=lambda name: self.p[self.place_in(name, "T")])

    def compartment(self, name: object, default: int) -> str:
        """A compartment's full name, from that or its last word. `default` counts in `compartments`."""
        full = self.compartments()
        if not full:
            raise InputError("This needs a compartment: a Space with a state and a fixed `heater`, as in Cabinet.")
        spellings = {own.rpartition(".")[2]: own for own in full} | {own: own for own in full}
        if name is not None and str(name) not in spellings:
            raise unknown_name("compartment", name, spellings)
        return full[default] if name is None else spellings[str(name)]

    def slot_in(self, compartment: str, role: str) -> int:
        """The variable that has one of the roles in a `Space`."""
        if (name := getattr(self.assembly.roles.spaces[compartment], role)) is None:
            raise InputError(f"This needs a `{role}` in {compartment}, as Cabinet has. Declare one in its Space.")
        return self.assembly.index(name)

    def place_in(self, compartment: str, role: str) -> int:
        if (slot := self.slot_in(compartment, role)) not in self.problem.position:
            raise InputError(f"This needs {self.name(slot)} to be a fixed variable of the model. Give it a value.")
        return self.place(slot)

    def spaces_reached_by(self, component: str) -> list[str]:
        """The compartments that its air passes, coldest first."""
        circuits = [each for each in self.assembly.network.circuits if each.medium == "air"]
        own = [
            each for each in circuits if any(f".{route.component}".endswith(f".{component}") for route in each.routes)
        ]
        ends = [f".{end}" for each in own for link in each.links for end in link.ends]
        return [name for name in self.compartments() if any(f".{name}." in end for end in ends)]

    def balanced_spaces(self) -> list[Space]:
        """The spaces that state both their load and their cooling, or else the heated ones with load and heating.

        A switched component may state them for itself.
        """
        if self.switch is None:
            return []
        owner = self.name(self.switch).rpartition(".")[0]
        if (
            len(self.assembly.roles.switches) == 1
            and {f"{owner}.load", f"{owner}.cooling"} <= self.assembly.names.keys()
        ):
            return [Space(load=f"{owner}.load", cooling=f"{owner}.cooling")]
        loaded = [space for space in self.assembly.roles.spaces.values() if space.load]
        return [space for space in loaded if space.cooling] or [space for space in loaded if space.heating]

    def read_initial(self, initial: Mapping[str, Any]) -> dict[int, float]:
        found = self.assembly.read(initial)
        for slot in found.keys() - self.rates.keys():
            states = listed(map(self.name, self.states)) or "all in the circuit, which `start` sets"
            raise InputError(f"{self.name(slot)} is not a state, so it has no initial value. The states are {states}.")
        return found


def _with_unit(plant: Plant, name: str, value: Any) -> Any:
    is_number = name not in plant.assembly.option_names()
    return f"{value!r} {plant.unit(plant.assembly.index(name))}" if is_number else value


def rates_of(assembly: Assembly) -> dict[int, int]:
    rates: dict[int, int] = {}
    for owner, component in assembly.parts.items():
        variables = component._declarations(Variable)
        for key, variable in variables.items():
            if variable.rate_of is None:
                continue
            if variable.rate_of not in variables:
                raise unknown_name(f"variable for {owner}.{key} to be the rate of:", variable.rate_of, variables)
            state = assembly.index(f"{owner}.{variable.rate_of}")
            if state in rates:
                raise InputError(f"{owner} declares two rates of {variable.rate_of}. Keep one.")
            rates[state] = assembly.index(f"{owner}.{key}")
    return rates
