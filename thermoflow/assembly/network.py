"""Building the graph of a system from its blueprint."""

from itertools import pairwise

from thermoflow.assembly.graph import Circuit, Flows, Link, Network, Route, flows_of
from thermoflow.assembly.reversal import resolve_reversers
from thermoflow.assembly.shut_off import shut_off
from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.ground.graphs import Partition, depth_first, turned
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.ports import Passage, Port

_LIQUID_IS_APART = (
    " Water and brine have their own components, such as LiquidSource, LiquidSink and Pipe, and meet the refrigerant "
    "only in an exchanger such as BrazedPlateCondenser, as in 'water -> plate.liquid -> supply'."
)


def build_network(blueprint: Blueprint, valves_move: bool = False) -> Network:
    """Branches that a valve shuts are set apart, unless `valves_move`, as they do in time and between modes."""
    network = Network(blueprint.components())
    if not network.components:
        raise InputError("The system has no components. Add some, and connect them.")
    ports = {
        f"{name}.{port_name}": (name, port_name, port)
        for name, component in network.components.items()
        for port_name, port in component._declarations(Port).items()
    }
    network.attached = {(name, port_name): [] for name, port_name, _ in ports.values()}
    for prefix, scope in blueprint.scopes():
        for chain in scope.chains:
            for first, second in pairwise(chain):
                with located(f"The connection {prefix}{first} -> {prefix}{second}"):
                    _connect(
                        network, ports, _find(ports, prefix, first, "outlet"), _find(ports, prefix, second, "inlet")
                    )
        for name, inner in scope.ports.items():
            with located(f"The port {prefix}{name}"):
                target = ports[_find(ports, prefix, inner, "inlet" if name.endswith("inlet") else "outlet")]
            ports[prefix + name] = target
            network.exposed[prefix + name] = f"{target[0]}.{target[1]}"
    _close_open_ports(network)
    resolve_reversers(network)
    _find_circuits(network, blueprint, valves_move or bool(blueprint.modes))
    return network


Ports = dict[str, tuple[str, str, Port]]


def _find(ports: Ports, prefix: str, name: str, end: str) -> str:
    """A port from its name or a short form: 'coil' for 'coil.inlet', 'coil.air' for 'coil.air_inlet'."""
    for candidate in (name, f"{name}.{end}", f"{name}_{end}"):
        if prefix + candidate in ports:
            return prefix + candidate
    known = [port.removeprefix(prefix) for port in ports if port.startswith(prefix)]
    owner = name.partition(".")[0]
    if own := [port for port in known if port.startswith(f"{owner}.")]:
        raise InputError(f"{name!r} names no {end}. The ports of {owner} are {listed(own, most=12)}.")
    raise unknown_name("component", owner, {port.partition(".")[0] for port in known})


def _connect(network: Network, ports: Ports, first: str, second: str) -> None:
    upstream, downstream = ports[first][2], ports[second][2]
    if upstream.medium != downstream.medium:
        raise InputError(
            f"{first} carries {upstream.medium} but {second} carries {downstream.medium}. Join ports of one kind."
            + _LIQUID_IS_APART * ({upstream.medium, downstream.medium} == {"liquid", "refrigerant"})
        )
    if upstream.medium != "heat" and (upstream.direction, downstream.direction) != ("out", "in"):
        raise InputError("Flow must run from an outlet to an inlet. Check the ports and their order.")
    if first == second:
        raise InputError("A port cannot be connected to itself.")
    ends = []
    for component, name, port in (ports[first], ports[second]):
        taken = network.attached[component, name]
        if taken and not port.many:
            other = " -> ".join(taken[0][1].ends)
            raise InputError(f"{component}.{name} is already connected ({other}). Branch with a splitter or a mixer.")
        ends.append(f"{component}.{name}{len(taken) + 1 if taken else ''}")
    _attach(network, Link(upstream.medium, tuple(ends)), [ports[first][:2], ports[second][:2]])


def _attach(network: Network, link: Link, places: list[tuple[str, str]]) -> None:
    network.links.append(link)
    for end, place in zip(link.ends, places, strict=True):
        network.attached[place].append((end, link))
        network.owners[end] = place[0]


def _close_open_ports(network: Network) -> None:
    missing = []
    for (component, name), ends in network.attached.items():
        port = network.components[component]._declarations(Port)[name]
        if ends or (port.medium == "heat" and port.many):
            continue
        if port.medium == "heat":
            _attach(network, Link("heat", (f"{component}.{name}",)), [(component, name)])
        elif not port.optional:
            missing.append(f"{component}.{name} ({port.medium})")
    if missing:
        raise InputError(
            f"Not connected: {listed(missing)}. Connect each to another component, or to a source or a sink."
        )


def _find_circuits(network: Network, blueprint: Blueprint, valves_move: bool) -> None:
    routes = [route for name in network.components for route in _routes(network, name)]
    routes = [route for route in routes if route.inlets]
    flow = flows_of((link for link in network.links if link.medium != "heat"), routes)
    joined, feeding = Partition(flow), turned(flow)
    for node, following in flow.items():
        joined.union(node, *following)
    for nodes in joined.parts():
        sources = [node for node in nodes if not feeding[node]]
        compressors = [node for node in nodes if isinstance(node, Route) and node.passage.role == "compress"]
        starts = sources + [route.outlets[0] for route in compressors] + nodes
        ordered = depth_first(flow, *starts)
        links = [node for node in ordered if isinstance(node, Link)]
        inside = [node for node in ordered if isinstance(node, Route)]
        closed = not sources and all(flow[link] for link in links)
        circuit = Circuit(links[0].medium, links, inside, closed)
        if circuit.medium == "refrigerant":
            circuit.refrigerant = _refrigerant_of(circuit, network, blueprint)
            _require_both_ends(circuit, network, flow)
            if not valves_move:
                shut_off(circuit, network)
        elif circuit.medium == "liquid":
            circuit.liquid = _liquid_of(circuit, network)
            _require_both_ends(circuit, network, flow)
        network.circuits.append(circuit)


def _require_both_ends(circuit: Circuit, network: Network, flow: Flows) -> None:
    """Nothing can leave a steady machine unless some enters, nor enter unless some leaves."""
    feeding = turned(flow)
    entries = [network.owners[link.ends[0]] for link in circuit.links if not feeding[link]]
    exits = [network.owners[link.ends[1]] for link in circuit.links if not flow[link]]
    if bool(entries) != bool(exits):
        kind = "Liquid" * (circuit.medium == "liquid")
        way, lack = ("enters it at", "leaves") if entries else ("leaves it at", "enters")
        raise InputError(
            f"The circuit is open at one end only: {circuit.medium} {way} {listed(entries or exits)}, and none {lack}. "
            f"Remove that branch to close the circuit, or give it both a {kind}Source and a {kind}Sink."
        )


def _routes(network: Network, name: str) -> list[Route]:
    component, routes = network.components[name], []
    ports = component._declarations(Port)
    for passage_name, passage in component._declarations(Passage).items():
        route = Route(name, passage_name, passage, [], [])
        for port in passage.ports:
            if port not in ports:
                raise unknown_name(f"port in a passage of {type(component).__name__}:", port, ports)
            side = route.inlets if ports[port].direction == "in" else route.outlets
            side += [link for _, link in network.attached[name, port]]
        if bool(route.inlets) != bool(route.outlets):
            raise InputError(f"{name} is connected at one end only. Connect all of {listed(passage.ports)}, or none.")
        if route.inlets:
            routes.append(route)
    return routes


def _liquid_of(circuit: Circuit, network: Network) -> str:
    """Water, unless a port names another."""
    chosen = {
        port.liquid: name
        for (name, key), ends in network.attached.items()
        if any(link in circuit.links for _, link in ends)
        and (port := network.components[name]._declarations(Port)[key]).liquid
    }
    if len(chosen) > 1:
        claims = listed(f"{liquid} at {name}" for liquid, name in chosen.items())
        raise InputError(f"One circuit is given different liquids: {claims}. Name it on one component only.")
    return next(iter(chosen), None) or "water"


def _refrigerant_of(circuit: Circuit, network: Network, blueprint: Blueprint) -> str:
    """A component's own choice comes first, then the outermost system that names one."""
    members = list(dict.fromkeys(network.owners[end] for link in circuit.links for end in link.ends))
    chosen = {fluid: name for name in members if (fluid := network.components[name]._refrigerant)}
    if len(chosen) > 1:
        claims = listed(f"{fluid} at {name}" for fluid, name in chosen.items())
        raise InputError(f"One circuit is given different refrigerants: {claims}. Name it on one component only.")
    inherited = [
        scope.refrigerant
        for prefix, scope in blueprint.scopes()
        if scope.refrigerant is not None and any(name.startswith(prefix) for name in members)
    ]
    if not chosen and not inherited:
        raise InputError(f"The circuit through {members[0]} has no refrigerant. Set `refrigerant`, such as 'R600a'.")
    return next(iter(chosen)) if chosen else inherited[-1]
