"""Where a heat pump takes its heat and where it gives it: the inputs that a test sets."""

from typing import NamedTuple

from thermoflow.assembly.graph import Route
from thermoflow.errors import InputError, listed
from thermoflow.model.ports import Reverser
from thermoflow.studies.rating.bench import Bench


class Side(NamedTuple):
    """`letter` is A, B or W for air, brine or water. It comes from the component `origin`.

    `leaving` is its temperature behind the exchanger, and `flow` the fixed variable that sets a liquid's flow, if any.
    """

    letter: str
    origin: str
    leaving: str
    flow: str | None
    fans: list[str]


def is_heat_pump(bench: Bench) -> bool:
    """Whether its product is heat for a stream, and not for a space."""
    parts = bench.assembly.network.components.values()
    positions = {valve.heating for part in parts for valve in part._declarations(Reverser).values()}
    meant = not bench.roles.indoors and any(route.passage.heats for route in _routes(bench, "condense"))
    return "capacity" in bench.assembly.names and (positions == {True} if positions else meant)


def side(bench: Bench, role: str) -> Side:
    """Of the exchangers that "condense" or "evaporate"."""
    network, names = bench.assembly.network, bench.assembly.names
    other = {route.component for route in _routes(bench, "evaporate" if role == "condense" else "condense")}
    coils = {route.component for route in _routes(bench, role)} - other
    streams = [
        (circuit, passed)
        for circuit in network.circuits
        if circuit.medium != "refrigerant" and (passed := [r for r in circuit.routes if r.component in coils])
    ]
    if len(streams) == 1:
        circuit, passed = streams[0]
        senders = dict.fromkeys(network.owners[link.ends[0]] for link in circuit.links)
        origins = [name for name in senders if network.components[name].boundary and f"{name}.T" in names]
        entering = {link for route in passed for link in route.inlets}
        last = [link for route in passed for link in route.outlets if link not in entering]
        if len(origins) == 1 and (circuit.medium == "air" or len(last) == 1):
            flows = [f"{origins[0]}.{key}" for key in ("m", "volume_flow")]
            flow = next((name for name in flows if name in names and bench.is_fixed(name)), None)
            letter = "A" if circuit.medium == "air" else "W" if str(circuit.liquid).lower() == "water" else "B"
            fans = [route.component for route in circuit.routes if route.component in bench.roles.powers]
            return Side(letter, origins[0], f"{last[0].ends[0]}.T", flow, fans if letter == "A" else [])
    raise InputError(
        f"To be rated, {listed(sorted(coils)) or 'each coil'} needs one stream that the tests can set: air from an "
        "Ambient, or a liquid from a LiquidSource to a LiquidSink."
    )


def _routes(bench: Bench, role: str) -> list[Route]:
    return [route for each in bench.assembly.network.circuits for route in each.routes if route.passage.role == role]
