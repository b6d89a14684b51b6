"""A component seen from outside: the names of all that crosses into it and out of it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.graph import Link
from thermoflow.fluids import Refrigerant
from thermoflow.model.ports import Port
from thermoflow.model.variables import Variable


@dataclass(frozen=True)
class Stream:
    """`link` is the name that both ends of the connection go by."""

    port: str
    link: str
    medium: str
    enters: bool
    entropy_noise: float
    """How far its entropy may be from what its enthalpy and temperature imply, in J/(kg K)."""


Way = tuple[Stream, ...]


@dataclass(frozen=True)
class Contact:
    """Heat crosses at the mean of the `temperatures`."""

    end: str
    temperatures: tuple[str, ...]


@dataclass
class Envelope:
    name: str
    bundled: bool
    open: bool
    """Whether it is a boundary, or holds a space whose heat is averaged over running and resting."""
    passive: bool
    """Whether it draws no power, and its ports show the temperatures of all its sources of heat."""
    passages: list[Way]
    loose: list[Way]
    """The streams that belong to no passage, by fluid."""
    contacts: list[Contact]
    powers: list[str]
    drains: list[str]
    waters: list[str]
    rates: list[str]

    @property
    def ways(self) -> list[Way]:
        return self.passages + self.loose


def envelopes(assembly: Assembly) -> Iterator[Envelope]:
    network, roles = assembly.network, assembly.roles
    routes = [route for circuit in network.circuits for route in circuit.routes]
    passing = _passing_streams(assembly)
    for name, component in network.components.items():
        streams: dict[tuple[Link, bool], Stream] = {}
        contacts, takes_up = [], False
        for key in component._declarations(Port):
            for end, link in network.attached[name, key]:
                if link.medium != "heat":
                    enters = end == link.ends[1]
                    fluid = getattr(assembly.streams[link], "fluid", None)
                    own = end.removeprefix(f"{name}.")
                    streams[link, enters] = Stream(own, link.ends[0], link.medium, enters, _entropy_noise(fluid))
                elif source := dict(getattr(component, "_in_place_of", ())).get(key):
                    # It only corrects a leak that starts at another contact, so that one's temperature counts.
                    contacts += [Contact(end, (f"{name}.{source}.T",))] * (len(link.ends) == 2)
                elif len(link.ends) == 2:
                    owner, arriving, leaving = passing.get(link, ("", f"{end}.T", f"{end}.T"))
                    # Of several things that one stream passes, any may be the first.
                    alone = sum(other[0] == owner for other in passing.values()) == 1
                    seen = (leaving,) if owner == name else (arriving, leaving) if alone else (arriving,)
                    contacts.append(Contact(end, seen))
                    takes_up |= owner == name
        passages = [
            tuple(
                streams[link, enters]
                for links, enters in ((route.inlets, True), (route.outlets, False))
                for link in links
            )
            for route in routes
            if route.component == name
        ]
        loose = defaultdict(list)
        for (link, _), stream in streams.items():
            if not any(stream in way for way in passages):
                fluid = getattr(assembly.streams[link], "fluid", None)
                loose[fluid and fluid.canonical_name].append(stream)
        variables = {f"{name}.{key}": variable for key, variable in component._declarations(Variable).items()}
        cycled = any(space.T in variables for space in roles.spaces.values()) or variables.keys() & roles.switches
        powers = [*roles.powers.get(name, ()), *roles.continuous.get(name, ())]
        yield Envelope(
            name,
            bundled=type(component).__module__.startswith("thermoflow."),
            open=bool(component.boundary or cycled),
            passive=not (powers or takes_up or loose),
            passages=passages,
            loose=[tuple(way) for way in loose.values()],
            contacts=contacts,
            powers=powers,
            drains=roles.drains.get(name, []),
            waters=[
                full
                for full, variable in variables.items()
                if variable.role == "water" or (full == f"{name}.condensate" and not variable.role)
            ],
            rates=[full for full, variable in variables.items() if variable.rate_of],
        )


def _passing_streams(assembly: Assembly) -> dict[Link, tuple[str, str, str]]:
    """Contacts that show a stream's temperature as it arrives, though it takes the heat up all along its way.

    Each has the component that the stream passes, and the names of its temperatures on arriving and on leaving.
    """
    arrivals = {
        (route.component, assembly.names[f"{link.ends[0]}.T"]): (f"{link.ends[0]}.T", f"{route.outlets[0].ends[0]}.T")
        for circuit in assembly.network.circuits
        for route in circuit.routes
        for link in route.inlets
    }
    touched = {assembly.network.owners[end] for link in assembly.streams if link.medium == "heat" for end in link.ends}
    found = {}
    for row in assembly.rows:
        if row.component in touched and row.right.is_symbolic():
            sides = assembly.slot_of(row.left), assembly.slot_of(row.right)
            for contact, stream in (sides, sides[::-1]):
                link = None if contact is None else assembly.slots[contact].link
                if link and link.medium == "heat" and stream is not None and (row.component, stream) in arrivals:
                    found[link] = row.component, *arrivals[row.component, stream]
    return found


@cache
def _entropy_noise(fluid: Refrigerant | None) -> float:
    """The fits agree within 0.05. A pseudo-pure blend's straight glide costs about 1 for each K of it."""
    if fluid is None:
        return 0.0
    dome = fluid.saturation((fluid.p_min * fluid.p_max) ** 0.5)
    return 0.3 + 2 * abs(float(dome.vapour.T - dome.liquid.T))
