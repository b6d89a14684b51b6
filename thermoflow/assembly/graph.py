"""The graph of a system as data: its connections, the passages between them, and its circuits."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from thermoflow.errors import listed
from thermoflow.model.component import Component
from thermoflow.model.ports import Medium, Passage, Port

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Link:
    """One connection. Its ends are full port names, upstream first; an open heat port has only one."""

    medium: Medium
    ends: tuple[str, ...]


@dataclass(eq=False)
class Route:
    """A component's passage, with the links that enter and leave it."""

    component: str
    name: str
    passage: Passage
    inlets: list[Link]
    outlets: list[Link]


Flows = dict[Link | Route, list[Link | Route]]
"""What follows each link and each route."""


def flows_of(links: Iterable[Link], routes: Iterable[Route], blocked: Container[tuple[Route, Link]] = ()) -> Flows:
    flows: Flows = {link: [] for link in links}
    for route in routes:
        flows[route] = [link for link in route.outlets if (route, link) not in blocked]
        for link in (link for link in route.inlets if (route, link) not in blocked):
            flows[link].append(route)
    return flows


@dataclass(frozen=True)
class Backwater:
    """A link with no flow. It has the pressure of the live link `source`, or at most that if it is `trapped`."""

    source: Link
    trapped: bool


@dataclass
class Circuit:
    """Links of one medium that flow joins, in the order of flow. A closed one has no source or sink.

    What a valve has shut off is not among its `links` and `routes`, but `still` and `idle`.
    """

    medium: Medium
    links: list[Link]
    routes: list[Route]
    closed: bool
    refrigerant: str | None = None
    liquid: str | None = None
    still: dict[Link, Backwater] = field(default_factory=dict)
    idle: list[Route] = field(default_factory=list)
    charge: str = ""
    """The name of the variable with its charge, once it is assembled."""

    @property
    def expanders(self) -> list[Route]:
        return [route for route in self.routes if route.passage.role == "expand"]


@dataclass
class Network:
    components: dict[str, Component]
    links: list[Link] = field(default_factory=list)
    owners: dict[str, str] = field(default_factory=dict)
    """The component of each end."""
    attached: dict[tuple[str, str], list[tuple[str, Link]]] = field(default_factory=dict)
    """For a component and one of its ports, the ends there and their links."""
    exposed: dict[str, str] = field(default_factory=dict)
    """Subsystems' port names, and the components' ports that they stand for."""
    circuits: list[Circuit] = field(default_factory=list)

    @property
    def branched(self) -> bool:
        """Whether a circuit divides its flow between expansion devices."""
        return any(len(each.expanders) > 1 and len(each.links) > len(each.routes) for each in self.circuits)

    def media_around(self, component: str) -> list[Link]:
        """The air or liquid that enters a component or, failing that, what it touches."""
        links = [
            link
            for name, port in self.components[component]._declarations(Port).items()
            if port.direction != "out"
            for _, link in self.attached[component, name]
            if len(link.ends) == 2
        ]
        air, liquid, heat = ([link for link in links if link.medium == kind] for kind in ("air", "liquid", "heat"))
        return air or liquid or heat

    def openings(self) -> str:
        """Where a circuit with a compressor is open, in words. It is most often so by mistake."""
        for circuit in self.circuits:
            if circuit.closed or not any(route.passage.role == "compress" for route in circuit.routes):
                continue
            fed = {link for route in circuit.routes for link in route.outlets}
            drained = {link for route in circuit.routes for link in route.inlets}
            starts = [self.owners[link.ends[0]] for link in circuit.links if link not in fed]
            ends = [self.owners[link.ends[1]] for link in circuit.links if link not in drained]
            if both := [name for name in starts if name in ends and not self.components[name].boundary]:
                kind = type(self.components[both[0]]).__name__
                return f"The circuit is open at {both[0]}, where no Passage joins the ports. Declare one in {kind}."
            return (
                f"The circuit is open: refrigerant enters at {listed(starts)} and leaves at {listed(ends)}. "
                "If it is meant to be closed, remove those and connect their neighbours."
            )
        return ""

    def graph(self) -> "nx.MultiDiGraph":
        """Components as nodes and connections as edges."""
        import networkx as nx

        graph = nx.MultiDiGraph()
        graph.add_nodes_from((name, {"type": type(part).__name__}) for name, part in self.components.items())
        for link in self.links:
            if len(link.ends) == 2:
                graph.add_edge(*(self.owners[end] for end in link.ends), medium=link.medium, ports=link.ends)
        return graph
