"""Collecting the equations of a system: its connections', its components', its circuits' and its own."""

from collections.abc import Iterable
from typing import Any

import casadi as ca

from thermoflow.arithmetic import new_symbol
from thermoflow.assembly.audit import audit_checks
from thermoflow.assembly.equations import Assembly, Check, Slot
from thermoflow.assembly.graph import Circuit, Link, Network, Route
from thermoflow.assembly.idling import add_backwaters, add_idle_component
from thermoflow.assembly.limits import condensing_checks, liquid_checks, range_checks, stopped_fan_checks
from thermoflow.assembly.modes import join_modes, with_modes_apart
from thermoflow.assembly.network import build_network
from thermoflow.assembly.performance import room_humidities, with_performance
from thermoflow.assembly.scopes import add_scope
from thermoflow.assembly.surroundings import find_rooms
from thermoflow.errors import InputError, located
from thermoflow.fluids import air, liquid, refrigerant
from thermoflow.fluids.liquids import USUAL_PRESSURE
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.component import Component
from thermoflow.model.ports import (
    STREAM_VARIABLES,
    AirStream,
    HeatContact,
    LiquidStream,
    Passage,
    Port,
    RefrigerantStream,
)
from thermoflow.model.roles import declared_roles
from thermoflow.model.variables import Variable
from thermoflow.smooth import Expr

_CHARGE = Variable("kg", "mass of refrigerant", low=0.0)


def assemble(blueprint: Blueprint) -> Assembly:
    whole = with_modes_apart(blueprint)
    assembly = _machine(whole, list(blueprint.modes))
    network, roles = assembly.network, assembly.roles
    for circuit in network.circuits:
        add_backwaters(assembly, circuit)
    add_dry_loops(assembly)
    add_room_humidities(assembly)
    for prefix, scope in whole.scopes():
        if prefix or not blueprint.modes:
            in_a_mode = prefix.partition(".")[0] in blueprint.modes
            add_scope(assembly, prefix, scope, with_performance(scope, prefix, network, roles, in_a_mode))
    assembly.checks += audit_checks(assembly)
    if blueprint.modes:
        join_modes(assembly, blueprint)
    return assembly


def _machine(blueprint: Blueprint, modes: list[str]) -> Assembly:
    network = build_network(blueprint)
    assembly = Assembly(network, parts=network.components, modes=modes)
    seen: dict[str, Any] = {}
    for circuit in network.circuits:
        for link in [*circuit.links, *circuit.still]:
            seen |= dict.fromkeys(link.ends, add_stream(assembly, link, circuit))
    for link in network.links:
        if link.medium == "heat":
            seen |= add_contacts(assembly, link)
    idle = {route.component for circuit in network.circuits for route in circuit.idle}
    for name, component in network.components.items():
        with located(name):
            ports = ports_of(network, name, seen, name in idle)
            (add_idle_component if name in idle else add_component)(assembly, name, component, ports)
    name_exposed_ports(assembly)
    for circuit in network.circuits:
        add_mass_balances(assembly, circuit)
    for prefix in [f"{mode}." for mode in modes] or [""]:
        add_charge(assembly, prefix)
    for prefix, _ in blueprint.scopes():
        if prefix and prefix[:-1] not in modes:
            add_subsystem_charge(assembly, prefix)
    assembly.checks += [*condensing_checks(assembly), *stopped_fan_checks(assembly)]
    add_roles(assembly, blueprint)
    return assembly


def add_roles(assembly: Assembly, blueprint: Blueprint) -> None:
    own = [prefix + name for prefix, scope in blueprint.scopes() for name in scope.variables]
    assembly.roles = declared_roles(dict.fromkeys([*assembly.names, *own]), assembly.network.components)
    find_rooms(assembly.network, assembly.roles)


def add_room_humidities(assembly: Assembly) -> None:
    for name, source in room_humidities(assembly.network, assembly.roles).items():
        assembly.add_rows(f"{name} from the roles", assembly.symbol(name), assembly.symbol(source) if source else 0.0)


def add_named(assembly: Assembly, names: list[str], variable: Variable, link: Link | None = None) -> Expr:
    return assembly.add_slot(Slot(names[0], variable, new_symbol(names[0]), link), *names[1:])


def add_stream(assembly: Assembly, link: Link, circuit: Circuit) -> RefrigerantStream | AirStream | LiquidStream:
    variables = STREAM_VARIABLES[circuit.medium]
    if link in circuit.still:
        variables = {name: Variable(item.unit, item.meaning) for name, item in variables.items()}
    symbols = {
        name: add_named(assembly, [f"{end}.{name}" for end in link.ends], variable, link)
        for name, variable in variables.items()
    }
    stream: RefrigerantStream | AirStream | LiquidStream
    if circuit.liquid:
        stream = LiquidStream(liquid(circuit.liquid), symbols)
        assembly.checks += liquid_checks(stream, link.ends[0])
    elif circuit.refrigerant is None:
        stream = AirStream(symbols)
    else:
        stream = RefrigerantStream(refrigerant(circuit.refrigerant), symbols)
        assembly.checks += range_checks(stream, link.ends[0])
    for name, definition in stream.definitions().items():
        assembly.add_rows(f"{link.ends[0]}.{name} from the state", symbols[name], definition)
    assembly.streams[link] = stream
    return stream


def add_contacts(assembly: Assembly, link: Link) -> dict[str, HeatContact]:
    T = add_named(assembly, [f"{end}.T" for end in link.ends], HeatContact.solved["T"], link)
    contacts = {
        end: HeatContact(T, add_named(assembly, [f"{end}.Q"], HeatContact.solved["Q"], link)) for end in link.ends
    }
    first, *others = contacts.values()
    assembly.add_rows(f"heat balance at {link.ends[0]}", first.Q, -others[0].Q if others else 0.0)
    assembly.streams[link] = first
    return contacts


def ports_of(network: Network, name: str, seen: dict[str, Any], idle: bool) -> dict[str, Any]:
    """What a component sees at each port. One that works does not see the branches that are shut."""
    component, found = network.components[name], {}
    still = {link for circuit in network.circuits for link in circuit.still if not idle}
    blocked = {port for passage in component._declarations(Passage).values() for port in passage.blocks}
    for key, port in component._declarations(Port).items():
        streams = [seen[end] for end, link in network.attached[name, key] if link not in still]
        if not streams and network.attached[name, key] and not (port.optional or key in blocked):
            raise InputError(f"It needs a flow at {key}, but a valve shuts that branch. Open it.")
        found[key] = streams if port.many else next(iter(streams), None)
    return found


def add_component(assembly: Assembly, name: str, component: Component, ports: dict[str, Any]) -> None:
    bound = bind(assembly, name, component, ports)
    add_equations(assembly, name, bound, bound.equations())


def bind(assembly: Assembly, name: str, component: Component, ports: dict[str, Any]) -> Component:
    """Add a component's variables, and give the copy of it that writes equations in them."""
    variables = component._declarations(Variable)
    symbols = {key: new_symbol(f"{name}.{key}") for key in variables}
    for key, symbol in symbols.items():
        assembly.add_variable(name, component, key, symbol)
    for key, variable in variables.items():
        if variable.rate_of in variables:
            assembly.rates[assembly.names[f"{name}.{variable.rate_of}"]] = assembly.names[f"{name}.{key}"]
    return component._bound(symbols | ports)


def add_equations(assembly: Assembly, name: str, bound: Component, equations: Iterable[Any]) -> None:
    for equation in equations:
        if not isinstance(equation, tuple) or len(equation) != 3 or not isinstance(equation[0], str):
            raise InputError(f"{type(bound).__name__}.equations must yield `name, left, right`.")
        assembly.add_rows(f"{name}: {equation[0]}", equation[1], equation[2], name)

    remarks = bound._remarks
    for key, variable, column in remarks.unknowns:
        for number, symbol in enumerate(ca.vertsplit(column), start=1):
            label = f"{name}.{key}[{number}]" if column.numel() > 1 else f"{name}.{key}"
            assembly.add_slot(Slot(label, variable, symbol, private=True))
    for column, guesses in remarks.guesses:
        for symbol, guess in zip(ca.vertsplit(column), ca.vertsplit(ca.SX(guesses)), strict=True):
            if (slot := assembly.slot_of(symbol)) is None:
                raise InputError("`start` takes a variable first, not an expression.")
            assembly.suggestions.setdefault(slot, guess)
            assembly.suggested_by.setdefault(name, {})[slot] = guess
    assembly.checks += [Check(ca.SX(condition), text, fatal, name) for condition, text, fatal in remarks.checks]
    assembly.repeats += remarks.repeats
    if remarks.profile:
        assembly.profiles[name] = {key: (unit, ca.SX(column)) for key, (unit, column) in remarks.profile.items()}


def name_exposed_ports(assembly: Assembly) -> None:
    for outer, inner in assembly.network.exposed.items():
        for name, index in list(assembly.names.items()):
            if name.rpartition(".")[0] == inner:
                assembly.names.setdefault(outer + name.removeprefix(inner), index)


def add_mass_balances(assembly: Assembly, circuit: Circuit) -> None:
    """Around a closed circuit one balance follows from the rest. The charge, or a pressure, takes its place."""
    dropped = None
    if circuit.closed:
        dropped = next((route for route in circuit.routes if route.passage.anchors), circuit.routes[0])
        if circuit.medium == "air":
            anchor = dropped.passage.anchors
            level = _variable(assembly, dropped, anchor) if anchor else air.ATMOSPHERE
            name = f"{dropped.component}: pressure of the air loop"
            assembly.add_rows(name, assembly.streams[dropped.outlets[0]].p, level, dropped.component)
        elif circuit.medium == "liquid":
            anchor = dropped.passage.anchors
            level = _variable(assembly, dropped, anchor) if anchor else USUAL_PRESSURE
            name = f"{dropped.component}: pressure of the liquid loop"
            assembly.add_rows(name, assembly.streams[dropped.inlets[0]].p, level, dropped.component)
    for route in circuit.routes:
        if route is not dropped:
            leaving, entering = (sum(assembly.streams[link].m for link in end) for end in (route.outlets, route.inlets))
            assembly.add_rows(f"{route.component}: mass balance of {route.name}", leaving, entering, route.component)


def add_dry_loops(assembly: Assembly) -> None:
    """In a closed loop of air that nothing wets, any humidity would stay as it is. Such a loop is dry."""
    circuits = assembly.network.circuits
    evaporators = {route.component for each in circuits for route in each.routes if route.passage.role == "evaporate"}
    for circuit in circuits:
        if circuit.medium != "air" or not circuit.closed or any(route.passage.anchors for route in circuit.routes):
            continue
        humidities = {assembly.slot_of(assembly.streams[link].w) for link in circuit.links}
        rows = [row for row in assembly.rows if assembly.slot_of(row.left) in humidities]
        passed_on = [row for row in rows if assembly.slot_of(row.right) in humidities]
        drying = evaporators | assembly.roles.drains.keys()
        setting = {row.component for row in rows if assembly.slot_of(row.right) not in humidities} - drying
        if passed_on and not setting and len(rows) >= len(humidities):
            passed_on[0].right, passed_on[0].name = ca.SX(0.0), f"{passed_on[0].component}: humidity of the air loop"


def add_charge(assembly: Assembly, prefix: str) -> None:
    """`charge` is the mass in all closed circuits. Where there are several, each has a `circuit_charge` as well."""
    circuits = [circuit for circuit in assembly.network.circuits if circuit.closed and circuit.refrigerant]
    circuits = [circuit for circuit in circuits if circuit.routes[0].component.startswith(prefix)]
    totals = []
    for circuit in circuits:
        held = {(route.component, route.passage.holds): route for route in circuit.routes + circuit.idle}
        total = sum(_variable(assembly, route, holds) for (_, holds), route in held.items() if holds)
        circuit.charge = f"{prefix}charge"
        if len(circuits) > 1:
            compressors = [route.component for route in circuit.routes if route.passage.role == "compress"]
            members = compressors or [route.component for route in circuit.routes]
            first = next(name for name in assembly.network.components if name in members)
            circuit.charge = f"{first}.circuit_charge"
            own = add_named(assembly, [circuit.charge], _CHARGE)
            assembly.add_rows(f"charge balance of the circuit of {first}", own, total)
            total = own
        totals.append(total)
    if circuits:
        assembly.add_rows("charge balance", add_named(assembly, [f"{prefix}charge"], _CHARGE), sum(totals))


def add_subsystem_charge(assembly: Assembly, prefix: str) -> None:
    circuits = [circuit for circuit in assembly.network.circuits if circuit.charge]
    inside = [each.charge for each in circuits if all(route.component.startswith(prefix) for route in each.routes)]
    if inside:
        total = sum(map(assembly.symbol, inside[1:]), assembly.symbol(inside[0]))
        assembly.add_rows(f"charge of {prefix[:-1]}", add_named(assembly, [f"{prefix}charge"], _CHARGE), total)


def _variable(assembly: Assembly, route: Route, name: str) -> Expr:
    return assembly.symbol(f"{route.component}.{name}")
