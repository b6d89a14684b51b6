"""Machines that work in turns: a copy of the machine for each mode, joined into one by their shares of the time.

A name with a mode in front is that copy's. The plain name is the one value that all copies share, where it is hardware,
a condition, a charge or something that is stored. Otherwise it is the mean over the time for which the machine runs.
A store's rate is such a mean, so it is steady over all the turns and in none alone.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import casadi as ca

from thermoflow.assembly.audit import Breach
from thermoflow.assembly.equations import Assembly, Check, Slot
from thermoflow.assembly.network import build_network
from thermoflow.assembly.performance import with_performance
from thermoflow.assembly.scopes import add_scope
from thermoflow.assembly.surroundings import find_rooms
from thermoflow.errors import InputError, located
from thermoflow.model.blueprint import Blueprint, Mode
from thermoflow.model.roles import declared_roles
from thermoflow.model.variables import Variable

_FLOWS = ("W", "kg/s", "m^3/s")
_FIGURES = ("COP", "heating_COP", "capacity", "net_capacity", "total_power")
_RATE_GUESS = 1e-3


def with_modes_apart(blueprint: Blueprint) -> Blueprint:
    """Each mode as a subsystem, with its own options."""
    for prefix, scope in blueprint.scopes():
        if prefix and scope.modes:
            raise InputError(f"{prefix[:-1]} has modes, which only the outermost system may have. Declare them there.")
    if not blueprint.modes:
        return blueprint
    whole = Blueprint()
    for name, mode in blueprint.modes.items():
        if name in blueprint.parts or name in blueprint.variables:
            raise InputError(f"The name {name} is both a mode's and a component's or a variable's. Rename one.")
        copy = replace(blueprint.copy(), modes={}, variables={}, equations={}, values={}, free=[], ports={})
        with located(f"modes.{name}"):
            if swapped := next(filter(copy.is_part, mode.values), None):
                raise InputError(f"A mode cannot swap {swapped}. It changes options and values.")
            copy.reshape({key: value for key, value in mode.values.items() if copy.reshapes(key)})
        whole.parts[name] = copy
    return whole


def join_modes(assembly: Assembly, blueprint: Blueprint) -> None:
    """Add the shares and the plain names, and give the assembly the roles and the equations of the model as a whole."""
    copies = _copies(assembly)
    network = build_network(blueprint)
    roles = declared_roles(dict.fromkeys([*copies, *blueprint.variables]), network.components)
    find_rooms(network, roles)
    own = {f"{name}.{key}" for name, mode in blueprint.modes.items() for key in (*mode.values, *mode.free)}
    own |= {*blueprint.values, *blueprint.free}
    charges = _charges(assembly)
    _add_shares(assembly)

    plain, rates = dict[tuple[int, ...], int](), assembly.rates
    for key, slots in copies.items():
        if key in _FIGURES or key in blueprint.variables:
            continue
        if (alike := plain.get(tuple(slots.values()))) is not None:
            assembly.names[key] = alike
            continue
        plain[tuple(slots.values())] = len(assembly.slots)
        first = next(iter(slots.values()))
        is_input = first in assembly.fixed or first in assembly.typical or key in blueprint.values
        is_kept = first in rates or key in roles.switches or key in charges
        # What a controller moves is each mode's own, once it is freed.
        is_input &= not (
            assembly.slots[first].variable.role == "control" and (first in assembly.typical or key in blueprint.free)
        )
        sharing = {mode: slot for mode, slot in slots.items() if f"{mode}.{key}" not in own}
        if first not in rates.values() and (is_input or is_kept) and sharing:
            _share(assembly, key, list(sharing.values()))
        else:
            _average(assembly, key, slots, is_rate=first in rates.values())
            if key in blueprint.free:
                assembly.specify({}, [f"{mode}.{key}" for mode in slots])

    # One compressor serves every space, so they have one run time.
    for other in roles.switches[1:]:
        assembly.add_rows(f"{other} is {roles.switches[0]}", assembly.symbol(other), assembly.symbol(roles.switches[0]))
    del roles.switches[1:]
    tops = {slot: top for slots, top in plain.items() for slot in slots}
    assembly.rates = {tops[state]: tops[rate] for state, rate in rates.items()}
    assembly.parts, assembly.roles = network.components, roles
    assembly.checks = _checks_over_modes(assembly, tops)
    for name, mode in blueprint.modes.items():
        with located(f"modes.{name}"):
            _specify(assembly, blueprint, name, mode)
    add_scope(assembly, "", blueprint, with_performance(blueprint, "", network, roles))


def _copies(assembly: Assembly) -> dict[str, dict[str, int]]:
    """For each plain name, its slot in each mode that has it."""
    found = defaultdict[str, dict[str, int]](dict)
    for name, slot in assembly.names.items():
        mode, _, key = name.partition(".")
        found[key][mode] = slot
    return found


def _charges(assembly: Assembly) -> set[str]:
    """The plain names of the charges that bind the modes together. Ideal coils hold none, whatever their states."""
    constant = {assembly.slot_of(row.left) for row in assembly.rows if row.right.is_constant()}
    return {
        circuit.charge.partition(".")[2]
        for circuit in assembly.network.circuits
        for route in circuit.routes
        if circuit.charge and route.passage.role in ("condense", "evaporate") and route.passage.holds
        if assembly.index(f"{route.component}.{route.passage.holds}") not in constant
    }


def _add_shares(assembly: Assembly) -> None:
    variable = Variable("", "share of the running time spent in this mode", guess=1 / len(assembly.modes), low=0.0)
    for mode in assembly.modes:
        assembly.typical[len(assembly.slots)] = 1 / len(assembly.modes)
        share = assembly.add_slot(Slot(f"{mode}.share", variable, ca.SX.sym("share")))
        reason = "it would need less than no time, since the other modes do more than its work. Change a set point"
        assembly.checks.append(Check(share < -1e-8, reason, True, mode))
    assembly.add_rows("the shares of the modes", sum(assembly.symbol(f"{mode}.share") for mode in assembly.modes), 1.0)


def _share(assembly: Assembly, key: str, slots: list[int]) -> None:
    top, first = len(assembly.slots), slots[0]
    symbol = assembly.add_slot(Slot(key, assembly.slots[first].variable, ca.SX.sym(key)))
    _hand_over(assembly, key, slots, top)
    for slot in slots:
        copy = assembly.slots[slot]
        copy.variable, copy.shared = replace(copy.variable, default=None), True
        assembly.add_rows(f"{copy.name} is {key}", copy.symbol, symbol)


def _average(assembly: Assembly, key: str, slots: dict[str, int], is_rate: bool) -> None:
    """A flow counts as zero where a mode lacks it. Anything else is the mean over the modes that have it."""
    top, variable = len(assembly.slots), assembly.slots[next(iter(slots.values()))].variable
    mean = variable if is_rate else Variable(variable.unit, variable.meaning)
    blurred = len(slots) > 1 and not is_rate and variable.unit not in _FLOWS
    symbol = assembly.add_slot(Slot(key, mean, ca.SX.sym(key), blurred=blurred))
    if is_rate:
        _hand_over(assembly, key, list(slots.values()), top)
        for slot in slots.values():
            assembly.slots[slot].variable = Variable(variable.unit, variable.meaning, guess=_RATE_GUESS)
            _suggest_rate(assembly, slot)
    shares = {mode: assembly.symbol(f"{mode}.share") for mode in slots}
    total = sum(shares[mode] * assembly.slots[slot].symbol for mode, slot in slots.items())
    if len(slots) < len(assembly.modes) and variable.unit not in _FLOWS:
        total = total / sum(shares.values()) if len(slots) > 1 else assembly.slots[next(iter(slots.values()))].symbol
    assembly.add_rows(f"{key} over the modes", symbol, total)


def _suggest_rate(assembly: Assembly, slot: int) -> None:
    """From its balance. Were the modes' rates to start alike, nothing would tell their shares apart."""
    name, rate = assembly.slots[slot].name, assembly.slots[slot].symbol
    for row in assembly.rows:
        if name.startswith(f"{row.component}.") and ca.depends_on(balance := row.left - row.right, rate):
            assembly.suggestions.setdefault(slot, rate - balance / ca.jacobian(balance, rate))


def _hand_over(assembly: Assembly, key: str, slots: list[int], top: int) -> None:
    """What the model says of the copies, it now says of the plain name."""
    for slot in slots:
        for table in (assembly.fixed, assembly.typical):
            if slot in table:
                table[top] = table.pop(slot)
        if assembly.stated.pop(slot, None):
            assembly.stated[top] = key


def _checks_over_modes(assembly: Assembly, tops: dict[int, int]) -> list[Check]:
    """A space is judged over all the turns, since it may rest in some. A check on shared values is made once too."""
    kept = []
    for check in assembly.checks:
        mode, _, plain = check.component.partition(".")
        part = assembly.parts.get(plain)
        symbols = ca.symvar(check.condition) if part and part.boundary and not isinstance(check, Breach) else []
        slots = [slot for slot in map(assembly.slot_of, symbols) if slot is not None and slot in tops]
        is_space = any(space.T.startswith(f"{plain}.") for space in assembly.roles.spaces.values())
        if not slots or len(slots) < len(symbols) or not (is_space or all(assembly.slots[at].shared for at in slots)):
            kept.append(check)
        elif mode == assembly.modes[0]:
            means = ca.vertcat(*(assembly.slots[tops[slot]].symbol for slot in slots))
            kept.append(
                replace(check, condition=ca.substitute(check.condition, ca.vertcat(*symbols), means), component=plain)
            )
    return kept


def _specify(assembly: Assembly, blueprint: Blueprint, name: str, mode: Mode) -> None:
    if len(switches := assembly.roles.switches) == 1:
        time = Variable("", "share of all the time spent in this mode")
        symbol = assembly.add_slot(Slot(f"{name}.run_time", time, ca.SX.sym("run_time")))
        assembly.add_rows(f"time of {name}", symbol, assembly.symbol(f"{name}.share") * assembly.symbol(switches[0]))
    numbers = {f"{name}.{key}": value for key, value in mode.values.items() if not blueprint.reshapes(key)}
    assembly.specify(numbers, [f"{name}.{key}" for key in mode.free])


def require_unambiguous(assembly: Assembly, given: Mapping[int, str], freed: Mapping[int, str]) -> None:
    """A value or a freedom that comes with one solve cannot change what the modes share."""
    for slot, name in given.items():
        if assembly.slots[slot].blurred:
            raise InputError(
                f"{name} differs from mode to mode. Give it for one, as {assembly.modes[0]}.{name}, or put it into "
                "the model, where it holds in every mode."
            )
    for slot, name in freed.items():
        if assembly.slots[slot].shared:
            mode, _, key = name.partition(".")
            raise InputError(f'All modes share {key}. Free that, or put free = ["{key}"] into the table of {mode}.')
