"""Which part of a circuit its valves have shut off, and where that part gets its pressure."""

from thermoflow.assembly.graph import Backwater, Circuit, Flows, Link, Network, Route, flows_of
from thermoflow.errors import InputError, listed
from thermoflow.ground.graphs import breadth_first, turned


def shut_off(circuit: Circuit, network: Network) -> None:
    """Move the links and routes that carry no flow out of the circuit's own."""
    blocked = {
        (route, link)
        for route in circuit.routes
        for port in route.passage.blocks
        for _, link in network.attached[route.component, port]
    }
    if not blocked:
        return
    whole, passable = flows_of(circuit.links, circuit.routes), flows_of(circuit.links, circuit.routes, blocked)
    live = _flowing(whole, passable)
    stopped = [route for route in circuit.routes if route.passage.role == "compress" and route not in live]
    if stopped or not live:
        valves = listed(sorted({route.component for route, _ in blocked}))
        raise InputError(
            f"With {valves} shut, no refrigerant can flow{''.join(f' through {r.component}' for r in stopped[:1])}, "
            "so there is no steady state. Open a way for it."
        )
    # Pressure spreads both ways along what is open, but never back through a one-way passage.
    sources = turned(passable)
    for node, following in passable.items():
        sources[node] += [] if isinstance(node, Route) and node.passage.one_way else following
    for link in circuit.links:
        if link not in live:
            source = _nearest(sources, link, live)
            beyond = source or _nearest(whole, link, live) or _nearest(turned(whole), link, live)
            assert beyond is not None
            circuit.still[link] = Backwater(beyond, trapped=source is None)
    circuit.idle = [route for route in circuit.routes if route not in live]
    circuit.links = [link for link in circuit.links if link in live]
    circuit.routes = [route for route in circuit.routes if route in live]
    for route in circuit.routes:
        route.inlets, route.outlets = ([link for link in end if link in live] for end in (route.inlets, route.outlets))


def _flowing(whole: Flows, passable: Flows) -> set[Link | Route]:
    """What is left once every dead end is cut back. A source or a sink is none."""
    left, sides = set(passable), ((whole, passable), (turned(whole), turned(passable)))
    while ends := {node for node in left for every, open_ in sides if every[node] and left.isdisjoint(open_[node])}:
        left -= ends
    return left


def _nearest(flows: Flows, link: Link, live: set[Link | Route]) -> Link | None:
    return next((node for node in breadth_first(flows, link) if isinstance(node, Link) and node in live), None)
