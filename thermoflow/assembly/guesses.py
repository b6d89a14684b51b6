"""The starting guess, as one expression for each variable in terms of the others. The solver iterates them.

Passages that neither compress nor expand join their links into pressure levels. A level saturates a little beyond the
temperature of whatever its coils exchange heat with. Enthalpies follow from the passages' roles, flows from the
compressors and fans, and everything else from the equation that has the variable on its left.
"""

from collections.abc import Collection
from statistics import mean

import casadi as ca

from thermoflow.assembly.equations import Assembly, Row
from thermoflow.assembly.graph import Link, Route
from thermoflow.ground.graphs import Partition, depth_first, turned
from thermoflow.smooth import Expr

# For each role: the usual approach to the other medium, and a saturation temperature for when there is none.
_APPROACH = {"condense": 12.0, "evaporate": -9.0}
_USUAL_T = {"condense": 313.15, "evaporate": 253.15}
_THROTTLING = 3.0
_CARRIED = {"refrigerant": ("h",), "air": ("p", "T", "w"), "liquid": ("p", "T")}
_EXIT_QUALITY = {"condense": -0.02, "evaporate": 1.02}


def guess_rules(assembly: Assembly, known: Collection[int], boldness: Expr) -> dict[int, Expr]:
    """A rule for each slot that has one, the most trusted first.

    `known` holds the slots that are fixed or equal to a fixed one. `boldness` scales the approaches.
    """
    rules: dict[int, Expr] = {}

    def offer(symbol: Expr, rule: Expr) -> None:
        index = assembly.slot_of(symbol)
        if index is not None and index not in known and index not in rules:
            rules[index] = rule if isinstance(rule, ca.SX) else ca.SX(rule)

    def is_known(symbol: Expr) -> bool:
        return assembly.slot_of(symbol) in known

    circuits = [circuit for circuit in assembly.network.circuits if circuit.refrigerant]
    links = [link for circuit in circuits for link in circuit.links]
    routes = [route for circuit in circuits for route in circuit.routes]
    streams = assembly.streams

    for link, pressure in _Levels(assembly, links, routes, known, boldness).pressures().items():
        offer(streams[link].p, pressure)
    for stream in (streams[link] for link in links):
        dome = stream.saturation
        if is_known(stream.x):
            offer(stream.h, dome.liquid.h + stream.x * dome.latent_heat)
        elif is_known(stream.T):
            vapour = stream.T > (dome.liquid.T + dome.vapour.T) / 2
            offer(stream.h, ca.if_else(vapour, dome.vapour_enthalpy(stream.T), dome.liquid_enthalpy(stream.T)))
    for circuit in assembly.network.circuits:
        for stream in (streams[link] for link in circuit.links if not circuit.refrigerant):
            if is_known(stream.volume_flow):
                offer(stream.m, stream.volume_flow / stream.specific_volume)

    for route in (route for circuit in assembly.network.circuits if circuit.liquid for route in circuit.routes):
        # Between two given temperatures, a liquid's flow is the one that carries the duty.
        inlet, outlet, duty = streams[route.inlets[0]], streams[route.outlets[0]], f"{route.component}.Q"
        if is_known(inlet.T) and is_known(outlet.T) and duty in assembly.names:
            change = ca.fmax(ca.fabs(outlet.h - inlet.h), 100.0)
            offer(inlet.m, ca.fmax(ca.fabs(assembly.symbol(duty)), 10.0) / change)

    # A compressor's flow goes before any other component's word on it.
    compressors = {route.component for route in routes if route.passage.role == "compress"}
    flows = {assembly.slot_of(streams[link].m) for link in links}
    explicit = [
        (index, row)
        for row in assembly.rows
        if (index := assembly.slot_of(row.left)) is not None and assembly.slot_of(row.right) is None
    ]
    for index, row in explicit:
        if row.component in compressors and index in flows:
            offer(row.left, row.right)
    for route in routes:
        for link, share in _shares(assembly, route, routes, explicit).items():
            offer(streams[link].m, share * sum(streams[inlet].m for inlet in route.inlets))
    for index, suggestion in assembly.suggestions.items():
        offer(assembly.slots[index].symbol, suggestion)
    for route in routes:
        for link in route.outlets:
            if (enthalpy := _enthalpy_by_role(assembly, route, link, routes)) is not None:
                offer(streams[link].h, enthalpy)
    for index, row in explicit:
        slot = assembly.slots[index]
        if slot.link or slot.variable.guess is None:
            offer(row.left, row.right)

    for route in (route for circuit in assembly.network.circuits for route in circuit.routes):
        inlets, outlets = ([streams[link] for link in side] for side in (route.inlets, route.outlets))
        for outlet in outlets:
            offer(outlet.m, sum(inlet.m for inlet in inlets) / len(outlets))
            for name in _CARRIED[route.inlets[0].medium]:
                offer(getattr(outlet, name), sum(getattr(inlet, name) for inlet in inlets) / len(inlets))
    for route in routes:
        quality = 1.1 if route.passage.role in ("compress", "condense") else -0.02
        for stream in (streams[link] for link in route.inlets):
            offer(stream.h, stream.saturation.liquid.h + quality * stream.saturation.latent_heat)
    return rules


def _shares(assembly: Assembly, route: Route, routes: list[Route], explicit: list[tuple[int, Row]]) -> dict[Link, Expr]:
    """Branches divide what reaches them as their restrictions would, if each has one that says what it passes."""
    if len(route.outlets) < 2 or route.passage.holds:
        return {}
    passes = {index: row.right for index, row in explicit} | assembly.suggestions
    following = {link: other for other in routes for link in other.inlets}
    flows = {}
    for outlet in route.outlets:
        link = outlet
        while (after := following.get(link)) and not after.passage.role and len(after.inlets + after.outlets) == 2:
            link = after.outlets[0]
        flow = passes.get(assembly.slot_of(assembly.streams[link].m) or 0)
        if flow is None or not after or after.passage.role != "expand":
            return {}
        flows[outlet] = ca.fabs(flow)
    return {link: flow / sum(flows.values()) for link, flow in flows.items()}


def _enthalpy_by_role(assembly: Assembly, route: Route, link: Link, routes: list[Route]) -> Expr:
    role, inlet, dome = route.passage.role, assembly.streams[route.inlets[0]], assembly.streams[link].saturation
    if role == "compress":
        # Near the critical point the dome says little of the discharge.
        return ca.fmax(
            dome.vapour.h + 0.25 * dome.latent_heat,
            inlet.h + 0.2 * dome.fluid.transcritical * inlet.saturation.latent_heat,
        )
    if role in _EXIT_QUALITY:
        # Coils in series share the change of phase.
        remaining = 1 + _like_coils_after(route, routes)
        return inlet.h + (dome.liquid.h + _EXIT_QUALITY[role] * dome.latent_heat - inlet.h) / remaining
    return None


def _like_coils_after(route: Route, routes: list[Route]) -> int:
    following = {link: other for other in routes for link in other.inlets}
    count, current = 0, route
    for _ in routes:
        current = following.get(current.outlets[0], route)
        if current is route or current.passage.role not in (None, route.passage.role):
            break
        count += current.passage.role is not None
    return count


class _Levels:
    """The pressure levels of all refrigerant circuits, and a saturation temperature for each."""

    def __init__(
        self, assembly: Assembly, links: list[Link], routes: list[Route], known: Collection[int], boldness: Expr
    ) -> None:
        self._assembly, self._routes, self._known, self._boldness = assembly, routes, known, boldness
        joined = Partition(links)
        self._bypasses = []
        for route in sorted(routes, key=lambda route: route.passage.one_way):
            ends = {joined[link] for link in route.inlets + route.outlets}
            parted = ({joined[r.inlets[0]], joined[r.outlets[0]]} for r in routes if r.passage.role == "expand")
            # A check valve beside a regulator leaves that a little pressure to work with.
            if route.passage.one_way and len(ends) == 2 and ends in parted:
                self._bypasses.append(route)
            elif route.passage.role not in ("compress", "expand"):
                joined.union(*ends)
        self._level = {link: joined[link] for link in links}
        self._members: dict[Link, list[Link]] = {}
        for link in links:
            self._members.setdefault(joined[link], []).append(link)

    def pressures(self) -> dict[Link, Expr]:
        streams = self._assembly.streams
        given = {level: self._given_pressure(level) for level in self._members}
        temperatures = {
            level: self._coil_temperature(level) if p is None else streams[level].fluid.saturation(p).vapour.T
            for level, p in given.items()
        }
        for before, after in ((self._level[r.inlets[0]], self._level[r.outlets[0]]) for r in self._bypasses):
            if temperatures[after] is None and temperatures[before] is not None:
                temperatures[after] = temperatures[before] - _THROTTLING
        for ejector in (r for r in self._routes if r.passage.role == "expand" and len(r.inlets) > 1):
            drawn, lifted = self._level[ejector.inlets[-1]], self._level[ejector.outlets[0]]
            if temperatures[lifted] is None and temperatures[drawn] is not None:
                temperatures[lifted] = temperatures[drawn] + _THROTTLING
        self._fill_in(temperatures)
        for level, pressure in given.items():
            if pressure is None:
                fluid = streams[level].fluid
                estimate = fluid.dew_pressure(ca.SX(temperatures[level]))
                highest = (1.6 if fluid.transcritical else 0.85) * fluid.p_crit
                given[level] = ca.fmin(ca.fmax(estimate, 1.2 * fluid.p_min), highest)
        return {link: given[level] for link, level in self._level.items()}

    def _given_pressure(self, level: Link) -> Expr:
        for stream in (self._assembly.streams[link] for link in self._members[level]):
            if self._assembly.slot_of(stream.p) in self._known:
                return stream.p
            if self._assembly.slot_of(stream.T_sat) in self._known:
                return stream.fluid.dew_pressure(stream.T_sat)
        return None

    def _coils(self, level: Link) -> list[Route]:
        return [r for r in self._routes if r.passage.role in _APPROACH and self._level[r.inlets[0]] == level]

    def _coil_temperature(self, level: Link) -> Expr:
        """Beyond the warmest medium that it condenses against, or the coldest that it evaporates against."""
        estimate = None
        for route in self._coils(level):
            role = str(route.passage.role)
            for link in self._assembly.network.media_around(route.component):
                T = self._assembly.streams[link].T + _APPROACH[role] * self._boldness
                estimate = T if estimate is None else (ca.fmax if role == "condense" else ca.fmin)(estimate, T)
        return estimate

    def _fill_in(self, temperatures: dict[Link, Expr]) -> None:
        """A level with nothing to go by lies between those above and below it, or at a usual value at either end."""
        rises = []
        for route in self._routes:
            first, second = self._level[route.inlets[0]], self._level[route.outlets[0]]
            if first != second:
                rises.append((first, second) if route.passage.role == "compress" else (second, first))
            if route.passage.role == "compress":
                # Vapour is injected between the suction and the discharge.
                for port in {self._level[link] for link in route.inlets[1:]} - {first, second}:
                    rises += [(first, port), (port, second)]
        # In a cascade, one circuit condenses against another that evaporates.
        cascades = [
            (self._level[cold.inlets[0]], self._level[hot.inlets[0]])
            for hot in self._routes
            for cold in self._routes
            if hot.component == cold.component and (hot.passage.role, cold.passage.role) == ("condense", "evaporate")
        ]
        rung = {level: level for level in self._members} | {hot: cold for cold, hot in cascades}
        above = {level: [rung[high] for low, high in rises if rung[low] == level] for level in rung.values()}
        below = turned(above)
        open_levels = [level for level, T in temperatures.items() if T is None]
        anchors = {rung[level]: T for level, T in temperatures.items() if T is not None}
        throttled = {
            self._level[r.outlets[0]]: self._level[r.inlets[0]] for r in self._routes if r.passage.role == "expand"
        }
        for level in above:
            if level not in anchors and not (below[level] and above[level]):
                anchors[level] = _USUAL_T["condense" if below[level] else "evaporate"]
                # Behind a regulator the pressure is a little below that of the evaporator before it.
                if (before := temperatures.get(throttled.get(level, level))) is not None:
                    anchors[level] = ca.fmin(anchors[level], before - _THROTTLING)
        for level in open_levels:
            ends = [
                [anchors[other] for other in depth_first(side, rung[level])[1:] if other in anchors]
                for side in (below, above)
            ]
            between = [sum(end) / len(end) for end in ends if end] or [mean(_USUAL_T.values())]
            T = anchors.get(rung[level], sum(between) / len(between))
            temperatures[level] = T + sum(6.0 * ((level == hot) - (level == cold)) / 2 for cold, hot in cascades)
