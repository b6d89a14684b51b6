"""What a result knows of its system, as plain data that all results of that system share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.graph import Circuit, Network
from thermoflow.model.component import Component
from thermoflow.model.roles import Roles
from thermoflow.model.variables import Option


@dataclass(frozen=True)
class Way:
    """A passage through a component, between ports of its own. `role` is empty where it has none."""

    component: str
    role: str
    inlets: list[str]
    outlets: list[str]


@dataclass(frozen=True)
class Flow:
    """One circuit: its connections in the order of flow, each as [upstream port, downstream port]."""

    fluid: str
    """A refrigerant's name, a liquid's, or 'air'."""
    closed: bool
    connections: list[list[str]]
    passages: list[Way]
    liquid: bool = False

    @property
    def medium(self) -> str:
        return "liquid" if self.liquid else "air" if self.fluid == "air" else "refrigerant"

    def renamed(self, name: Callable[[str], str]) -> "Flow":
        ways = [Way(name(w.component), w.role, [*map(name, w.inlets)], [*map(name, w.outlets)]) for w in self.passages]
        return Flow(self.fluid, self.closed, [list(map(name, ends)) for ends in self.connections], ways, self.liquid)


@dataclass(frozen=True)
class Topology:
    """What is connected to what."""

    components: dict[str, str]
    """The type of each component."""
    boundaries: list[str]
    """The components through which energy enters or leaves the model."""
    owners: dict[str, str]
    """The component of each port."""
    circuits: list[Flow]
    contacts: list[list[str]]
    """The heat connections."""
    shut: list[list[str]]
    """The connections in closed branches."""

    @property
    def refrigerant_circuits(self) -> list[Flow]:
        return [circuit for circuit in self.circuits if circuit.medium == "refrigerant"]


@dataclass(frozen=True)
class Layout(Topology):
    description: str
    names: dict[str, int]
    """Where each variable is in a result's numbers. The two ports of a connection may share places."""
    units: list[str]
    meanings: list[str]
    profiles: dict[str, dict[str, tuple[str, int, int]]]
    """For each column of each profile: its unit, and where it starts and ends in the numbers."""
    model_values: dict[int, float]
    """What the model fixes by itself, before any values are given to `solve`."""
    defaults: frozenset[int]
    """Those of `model_values` that nobody stated."""
    options: dict[str, dict[str, str]]
    """Each component's options, as text."""
    parts: dict[str, str]
    """The descriptions of the components that have one."""
    equations: list[str]
    """The system's own, as they were written."""
    roles: Roles
    modes: list[str]
    """Where there are any, the components are each mode's copies, and the roles have the plain names."""

    @property
    def headline(self) -> list[str]:
        """The variables of the system as a whole."""
        copies = tuple(f"{mode}." for mode in self.modes)
        plain = [name for name in self.names if not name.startswith(copies)]
        return [name for name in plain if "." not in name or name.endswith(".circuit_charge")]

    @property
    def plain_circuits(self) -> list[Flow]:
        """Those of every mode, under the names that the model uses."""
        return (
            [circuit.renamed(lambda name: name.partition(".")[2]) for circuit in self.circuits]
            if self.modes
            else self.circuits
        )

    @property
    def plain_components(self) -> list[str]:
        """As the model names them."""
        return list(dict.fromkeys(name.partition(".")[2] if self.modes else name for name in self.components))


def topology_of(network: Network) -> Topology:
    return Topology(
        components={name: type(component).__name__ for name, component in network.components.items()},
        boundaries=[name for name, component in network.components.items() if component.boundary],
        owners=network.owners,
        circuits=[_flow(circuit) for circuit in network.circuits],
        contacts=[list(link.ends) for link in network.links if link.medium == "heat" and len(link.ends) == 2],
        shut=[list(link.ends) for circuit in network.circuits for link in circuit.still],
    )


def layout_of(assembly: Assembly, description: str) -> Layout:
    components = assembly.network.components
    end = len(assembly.slots) + len(assembly.checks)
    profiles: dict[str, dict[str, tuple[str, int, int]]] = {}
    for component, columns in assembly.profiles.items():
        for name, (unit, column) in columns.items():
            profiles.setdefault(component, {})[name] = unit, end, end + column.numel()
            end += column.numel()
    return Layout(
        **vars(topology_of(assembly.network)),
        description=description,
        names=assembly.names,
        units=[slot.variable.unit for slot in assembly.slots],
        meanings=[slot.variable.meaning for slot in assembly.slots],
        profiles=profiles,
        model_values=assembly.fixed,
        defaults=frozenset(assembly.fixed.keys() - assembly.stated.keys()),
        options={name: _options(component) for name, component in components.items()},
        parts={name: component._description for name, component in components.items() if component._description},
        equations=list(assembly.equations.values()),
        roles=assembly.roles,
        modes=assembly.modes,
    )


def option_text(value: Any) -> str:
    """An option's value, much as a model file spells it."""
    if isinstance(value, bool):
        return str(value).lower()
    if callable(value):
        return f"{getattr(value, '__name__', type(value).__name__)} (a Python function)"
    if hasattr(value, "__iter__") and not isinstance(value, str | dict) and not hasattr(value, "magnitude"):
        return f"[{', '.join(map(option_text, value))}]"
    return "" if value is None else str(value)


def _flow(circuit: Circuit) -> Flow:
    passages = [
        Way(
            route.component,
            route.passage.role or "",
            [link.ends[1] for link in route.inlets],
            [link.ends[0] for link in route.outlets],
        )
        for route in circuit.routes
    ]
    fluid, connections = circuit.refrigerant or circuit.liquid or "air", [list(link.ends) for link in circuit.links]
    return Flow(fluid, circuit.closed, connections, passages, bool(circuit.liquid))


def _options(component: Component) -> dict[str, str]:
    declared = component._declarations(Option)
    return {name: option_text(component._given.get(name, option.default)) for name, option in declared.items()}


def port_label(port: str) -> str:
    return port.removesuffix("_outlet").removesuffix(".outlet")
