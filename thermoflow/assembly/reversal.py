"""A four-way valve's position, settled on the graph.

What lies behind a turned valve is connected anew in the opposite order. So an inlet is always where the flow enters,
and no component has equations for running backwards.
"""

from thermoflow.assembly.graph import Link, Network
from thermoflow.errors import InputError, located
from thermoflow.model.component import Component
from thermoflow.model.ports import Passage, Port, Reverser

Place = tuple[str, str]
"""A component and one of its ports."""

_OPPOSITE_ROLES = {"condense": "evaporate", "evaporate": "condense"}


def resolve_reversers(network: Network) -> None:
    for name, component in list(network.components.items()):
        for valve in component._declarations(Reverser).values():
            with located(name):
                opposite = _behind(network, name, valve)
                for owner in dict.fromkeys(owner for owner, _ in opposite if owner != name):
                    drawn = network.components[owner]
                    network.components[owner] = standing = drawn.reversible(valve.turned)
                    if valve.turned:
                        _require_turned(owner, drawn, standing, opposite)
                if valve.turned:
                    _reconnect(network, opposite)


def _behind(network: Network, name: str, valve: Reverser) -> dict[Place, Place]:
    """The ports from the valve round to the valve, each with the one that takes its place."""
    places = {end: place for place, ends in network.attached.items() for end, _ in ends}
    start, goal = (name, valve.leaving), (name, valve.returning)
    opposite, queue, returns = {start: goal, goal: start}, [start], False
    for place in queue:
        for _, link in network.attached[place]:
            owner, port = arrival = places[link.ends[1]]
            returns |= arrival == goal
            if arrival in opposite:
                continue
            passages = network.components[owner]._declarations(Passage).values()
            passage = next((each for each in passages if port in each.ports), None)
            if not passage or len(passage.ports) != 2 or passage.role == "compress" or passage.one_way or owner == name:
                raise InputError(
                    f"It would send the flow backwards through {owner}, which cannot take that. Between "
                    f"{valve.leaving} and {valve.returning} put only exchangers, lines, vessels, junctions and "
                    "expansion devices."
                )
            leaving = owner, next(other for other in passage.ports if other != port)
            opposite |= {arrival: leaving, leaving: arrival}
            queue.append(leaving)
    inside = all(
        places[end] in opposite for place in opposite for _, link in network.attached[place] for end in link.ends
    )
    if not (returns and inside):
        raise InputError(
            f"All that leaves its {valve.leaving}, and nothing else, must return to its {valve.returning}."
        )
    return opposite


def _require_turned(name: str, drawn: Component, turned: Component, opposite: dict[Place, Place]) -> None:
    before, after = (part._declarations(Passage) for part in (drawn, turned))
    for key, passage in before.items():
        if (name, passage.ports[0]) not in opposite:
            continue
        many = [{port for port in passage.ports if part._declarations(Port)[port].many} for part in (drawn, turned)]
        mirrored = {opposite[name, port][1] for port in many[0]} == many[1]
        if not mirrored or after[key].role != _OPPOSITE_ROLES.get(str(passage.role), passage.role):
            raise InputError(
                f"It reverses {name}, but a {type(drawn).__name__} works in one direction only. Use a fin-tube, "
                "brazed-plate or tube-in-tube exchanger, or give a component of your own a method `reversible`."
            )


def _reconnect(network: Network, opposite: dict[Place, Place]) -> None:
    renamed = {
        end: ".".join(opposite[place]) + end.removeprefix(".".join(place))
        for place in opposite
        for end, _ in network.attached[place]
    }
    links = {
        link: Link(link.medium, tuple(renamed[end] for end in reversed(link.ends)))
        for link in network.links
        if link.ends[0] in renamed
    }
    network.links = [links.get(link, link) for link in network.links]
    network.owners = {renamed.get(end, end): owner for end, owner in network.owners.items()}
    network.attached |= {
        other: [(renamed[end], links[link]) for end, link in network.attached[place]]
        for place, other in opposite.items()
    }
