"""Collecting the equations of a system whose refrigerant circuit is dynamic."""

from dataclasses import dataclass, field, replace
from typing import Any

import casadi as ca

from thermoflow.assembly import assemble
from thermoflow.assembly.equations import Assembly, Slot
from thermoflow.assembly.graph import Circuit, Link
from thermoflow.assembly.network import build_network
from thermoflow.assembly.performance import with_performance
from thermoflow.assembly.scopes import add_scope
from thermoflow.errors import InputError, listed, located
from thermoflow.fluids import refrigerant
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.cells import TurningStream
from thermoflow.model.component import Component
from thermoflow.model.in_time import SWITCH, InTime
from thermoflow.model.ports import Port
from thermoflow.model.variables import Variable
from thermoflow.smooth import Expr


@dataclass
class State:
    """One state: its rate, its value at rest, and a change of it that is large."""

    rate: Expr
    start: Expr
    scale: Expr
    relative: bool = False
    gathers: bool = False


@dataclass
class Transient:
    """The states are slots of the `assembly` that no row decides. Those that components declare come first."""

    assembly: Assembly
    states: dict[int, State] = field(default_factory=dict)
    forms: dict[str, InTime] = field(default_factory=dict)
    """What each component that has a dynamic form wrote it with."""
    usual_flows: dict[int, Circuit] = field(default_factory=dict)
    from_steady: dict[int, str] = field(default_factory=dict)
    """Slots that take the steady value of a variable."""
    whether_given: dict[int, str] = field(default_factory=dict)
    """Slots that are 1 if the steady model fixes a variable."""
    meaningless: set[int] = field(default_factory=set)
    """The steady variables that the dynamic forms do without."""
    stored: int = -1
    """The slot with the energy that the circuits' components store."""
    gain: Expr = 0.0
    """The rate at which they gain it, seen from outside."""
    component_rows: int = 0
    """The rows from here on are the system's own."""

    @property
    def circuits(self) -> list[Circuit]:
        return list(self.usual_flows.values())


def assemble_in_time(blueprint: Blueprint, cells: int) -> Transient:
    """Of a model with modes, this is the machine itself, whose valves the controls move."""
    blueprint = replace(blueprint, modes={})
    network = build_network(blueprint, valves_move=True)
    assembly = Assembly(network, parts=network.components)
    transient, seen = Transient(assembly), dict[str, Any]()
    _require_forms(network.components)
    for circuit in network.circuits:
        usual = _add_usual_flow(transient, circuit) if circuit.refrigerant else None
        for link in circuit.links:
            air = usual is None
            stream = (
                assemble.add_stream(assembly, link, circuit) if air else _add_stream(assembly, link, circuit, usual)
            )
            seen |= dict.fromkeys(link.ends, stream)
    for link in network.links:
        if link.medium == "heat":
            seen |= assemble.add_contacts(assembly, link)
    for name, component in network.components.items():
        with located(name):
            _add_component(transient, name, component, assemble.ports_of(network, name, seen, False), cells)
    assemble.name_exposed_ports(assembly)
    for circuit in network.circuits:
        if not circuit.refrigerant:
            assemble.add_mass_balances(assembly, circuit)
    assemble.add_charge(assembly, "")
    for prefix, _ in blueprint.scopes():
        if prefix:
            assemble.add_subsystem_charge(assembly, prefix)
    assemble.add_roles(assembly, blueprint)
    _add_roles_in_time(transient)
    assemble.add_dry_loops(assembly)
    assemble.add_room_humidities(assembly)
    _add_energy(transient)
    transient.component_rows = len(assembly.rows)
    for prefix, scope in blueprint.scopes():
        # Values come from the steady state, which may have found some of them.
        own = replace(with_performance(scope, prefix, network, assembly.roles, in_time=True), values={}, free=[])
        add_scope(assembly, prefix, scope, own)
    declared = {
        state: State(assembly.slots[rate].symbol, assembly.slots[state].symbol, None)
        for state, rate in assembly.rates.items()
    }
    transient.states = declared | transient.states
    return transient


def _require_forms(components: dict[str, Component]) -> None:
    lacking = [
        f"{name} ({type(part).__name__})"
        for name, part in components.items()
        if type(part).dynamics is Component.dynamics and _needs_form(part)
    ]
    if lacking:
        raise InputError(
            f"A dynamic circuit needs the geometry of every component that the refrigerant passes, and must be able to "
            f"stop every fan. There is no dynamic form of {listed(lacking)}. Swap in a part that has a geometry, or "
            "give a component of your own a method `dynamics`, or leave the circuit quasi-steady."
        )


def _needs_form(part: Component) -> bool:
    if any(port.medium == "refrigerant" for port in part._declarations(Port).values()):
        return True
    return _draws_power(part) and bool(part._declarations(Port))


def _draws_power(part: Component) -> bool:
    """While the machine runs. What has a state of its own is never switched off."""
    variables = part._declarations(Variable)
    stores = any(item.rate_of for item in variables.values())
    return not stores and any((item.role or key) == "power" for key, item in variables.items())


def _add_usual_flow(transient: Transient, circuit: Circuit) -> Expr:
    transient.usual_flows[len(transient.assembly.slots)] = circuit
    slot = Slot("usual flow", Variable("kg/s", "usual flow"), ca.SX.sym("usual_flow"), private=True)
    return transient.assembly.add_slot(slot)


def _add_stream(assembly: Assembly, link: Link, circuit: Circuit, usual_flow: Expr) -> TurningStream:
    symbols = {
        name: assemble.add_named(assembly, [f"{end}.{name}" for end in link.ends], variable, link)
        for name, variable in (TurningStream.solved | TurningStream.derived).items()
    }
    stream = assembly.streams[link] = TurningStream(refrigerant(str(circuit.refrigerant)), symbols, usual_flow)
    for name, definition in stream.definitions().items():
        assembly.add_rows(f"{link.ends[0]}.{name} from the state", symbols[name], definition)
    return stream


def _add_component(transient: Transient, name: str, component: Component, ports: dict[str, Any], cells: int) -> None:
    assembly = transient.assembly
    bound = assemble.bind(assembly, name, component, ports)
    if type(component).dynamics is Component.dynamics:
        assemble.add_equations(assembly, name, bound, bound.equations())
        if _draws_power(component):
            assembly.fixed[len(assembly.slots)] = 1.0
            assembly.add_slot(Slot(f"{name}.on", SWITCH, ca.SX.sym("on")))
        return
    form = bound.in_time = transient.forms[name] = InTime(bound, cells)
    equations = list(bound.dynamics() or ())
    for left in (equation[1] for equation in equations if isinstance(equation, tuple) and len(equation) == 3):
        # A guess keeps a variable an unknown. In time that is needed only where the wall's temperature is implicit.
        slot = assembly.slot_of(left) if isinstance(left, ca.SX) and left.is_scalar() else None
        if slot is not None and (own := assembly.slots[slot]).variable.unit != "K" and not own.link:
            own.variable = replace(own.variable, guess=None)
    _require_own_form(type(component), bound._remarks.wrote_equations)
    for key, variable, symbol in form.variables:
        if variable.default is not None:
            assembly.fixed[len(assembly.slots)] = variable.default
        assembly.add_slot(Slot(f"{name}.{key}", variable, symbol))
    for asked, slots in ((form.steady_values, transient.from_steady), (form.given_values, transient.whether_given)):
        for key, symbol in asked.items():
            slots[len(assembly.slots)] = f"{name}.{key}"
            assembly.add_slot(Slot(f"{name}.steady_{key}", Variable("", key), symbol, private=True))
    for stored in form.states:
        if stored.rate is None:
            raise InputError(f"Its state {stored.name} has no rate. Give it one with `evolve`, `follow` or `gain`.")
        count = stored.symbol.numel()
        columns = [
            ca.SX(part) + ca.SX.zeros(count) for part in (stored.symbol, stored.rate, stored.start, stored.scale)
        ]
        for number, (symbol, *parts) in enumerate(zip(*map(ca.vertsplit, columns), strict=True), start=1):
            if (slot := assembly.slot_of(symbol)) is None:
                slot, label = len(assembly.slots), f"{name}.{stored.name}" + f"[{number}]" * (count > 1)
                assembly.add_slot(Slot(label, stored.variable, symbol, private=True))
            transient.states[slot] = State(parts[0], parts[1], parts[2], stored.relative, stored.gathers)
    assemble.add_equations(assembly, name, bound, [*equations, *form.equations])


def _require_own_form(kind: type[Component], wrote_equations: bool) -> None:
    """A subclass that changes the equations, and inherits a dynamic form that ignores them, would be wrong."""
    for base in kind.__mro__:
        if "dynamics" in vars(base) or wrote_equations:
            return
        if "equations" in vars(base):
            raise InputError(
                f"{base.__name__} has equations of its own, which the dynamic form that it inherits does not know. "
                "Give it a method `dynamics` too."
            )


def _add_roles_in_time(transient: Transient) -> None:
    for name, form in transient.forms.items():
        for key, variable, _ in form.variables:
            if variable.role:
                transient.assembly.roles.add(name, variable.role, f"{name}.{key}")


def _add_energy(transient: Transient) -> None:
    assembly, roles = transient.assembly, transient.assembly.roles
    network = assembly.network
    members = dict.fromkeys(route.component for circuit in transient.circuits for route in circuit.routes)
    transient.stored = len(assembly.slots)
    stored = assembly.add_slot(Slot("stored energy", Variable("J", "stored"), ca.SX.sym("stored"), private=True))
    assembly.add_rows("stored energy", stored, sum(transient.forms[name].stored_energy for name in members))
    gain = ca.SX(0.0)
    for name in members:
        gain += transient.forms[name].other_gains
        gain += sum(map(assembly.symbol, [*roles.powers.get(name, ()), *roles.continuous.get(name, ())]))
        gain -= sum(map(assembly.symbol, roles.drains.get(name, ())))
    for link in network.links:
        inside = [end for end in link.ends if network.owners[end] in members]
        if link.medium == "heat":
            gain += sum(assembly.symbol(f"{end}.Q") for end in inside)
        elif len(inside) == 1:
            gain += assembly.streams[link].m * assembly.streams[link].h * (1 if inside[0] == link.ends[1] else -1)
    transient.gain = gain
