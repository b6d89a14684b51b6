"""A model's components and variables as the page lists them, its main inputs, and the parts that would fit."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from inspect import getdoc
from typing import Any

from thermoflow.app.scene import Choice, Outline, Part, Quantity
from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.network import build_network
from thermoflow.errors import InputError
from thermoflow.files import catalogue
from thermoflow.files.model_reader import read_replacement
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.component import Component
from thermoflow.model.ports import Passage
from thermoflow.model.variables import Option
from thermoflow.results.layout import Layout, option_text

_MOST_SLIDERS = 9
_SPECIFICATIONS = ("T_sat", "superheat", "subcooling")
_CONDITIONS = ("T", "p", "m", "volume_flow", "relative_humidity", "wet_bulb")
# What an engineer reaches for first, by the component's role.
_LEVERS = {
    "compress": ("speed", "displacement"),
    "expand": ("diameter", "length", "opening", "static_superheat", "exchanger_length"),
    "": ("UA", "speed_ratio", "rated_flow", "plates", "legs", "effectiveness"),
}


def outline_of(key: str, blueprint: Blueprint, assembly: Assembly, layout: Layout) -> Outline:
    components = blueprint.components()
    parts = {name: _part(component) for name, component in components.items()}
    owners = {*components, *layout.components}
    ports = {*layout.owners, *(port.partition(".")[2] for port in layout.owners if layout.modes)}
    quantities = {}
    for name, index in assembly.names.items():
        owner, slot, port = name, assembly.slots[index], name.rpartition(".")[0]
        while owner and owner not in owners:
            owner = owner.rpartition(".")[0]
        quantities[name] = Quantity(
            index,
            slot.variable,
            owner,
            assembly.fixed.get(index),
            assembly.stated.get(index) == name,
            port if port in ports and slot.name.rpartition(".")[2] not in _declared(components, owner, name) else "",
            slot.shared,
        )
    fluids = {f"{prefix}refrigerant": scope.refrigerant for prefix, scope in blueprint.scopes()}
    fluids |= {f"{name}.refrigerant": part.refrigerant for name, part in parts.items()}
    main = _main_inputs(quantities, parts, layout)
    named = {name: fluid for name, fluid in fluids.items() if fluid}
    return Outline(key, blueprint.description, named, parts, quantities, main, list(layout.modes))


def inputs_of(assembly: Assembly, numbers: Mapping[str, Any], free: Iterable[str]) -> dict[int, float]:
    """The fixed slots and their values, whether or not they make a well-posed problem."""
    fixed = dict(assembly.fixed)
    for name in free:
        fixed.pop(assembly.names.get(name, -1), None)
    for name, value in numbers.items():
        with suppress(InputError):
            fixed |= assembly.read({name: value})
    return fixed


def replacements(blueprint: Blueprint, name: str, own: Mapping[str, str]) -> dict[str, str]:
    """Those that do the same job and have the ports which are connected. `own` gives files' paths by their names."""
    old, found = blueprint.components().get(name), {}
    known = catalogue.component_types()
    # The nearest relatives first.
    types = sorted(sorted(k for k in known if "." not in k), key=lambda k: -len({*dir(known[k])} & {*dir(type(old))}))
    for label, source in ({**own} | {each: each for each in [*catalogue.parts(), *types]}).items():
        with suppress(InputError):
            new = read_replacement(source, old)
            if old and isinstance(new, Component) and _jobs(new) & _jobs(old) and new.boundary == old.boundary:
                trial = blueprint.copy()
                trial.reshape({name: new})
                build_network(trial)
                found[label] = _description(new).split(". ")[0].rstrip(".")
    return found


def _declared(components: Mapping[str, Component], owner: str, name: str) -> list[str]:
    """A compartment is a port too, and its temperature is the component's own variable."""
    component = components.get(owner) or components.get(owner.partition(".")[2])
    return [name.rpartition(".")[2]] if component and name.removeprefix(f"{owner}.") in component._declared else []


def _jobs(component: Component) -> set[str]:
    roles = {passage.role for passage in component._declarations(Passage).values() if passage.role}
    return roles or {""}


def _description(component: Component) -> str:
    return component._description or " ".join((getdoc(type(component)) or "").split("\n\n")[0].split())


def _part(component: Component) -> Part:
    options = {}
    for name, option in component._declarations(Option).items():
        value = component._given.get(name, option.default)
        choices = ["true", "false"] if isinstance(option.default, bool) else list(option.choices or ())
        text = json.dumps(value, default=str) if isinstance(value, list | tuple) else option_text(value)
        options[name] = Choice(text, option.meaning, choices)
    kind = type(component).__name__
    return Part(kind, _description(component), min(_jobs(component)), options, component._refrigerant)


def _main_inputs(quantities: dict[str, Quantity], parts: dict[str, Part], layout: Layout) -> list[str]:
    """The conditions, the charge and the specifications, then the usual levers, then whatever else is stated."""
    held = [layout.roles.surroundings, *(space.T for space in layout.roles.spaces.values())]
    boundaries = {name.partition(".")[2] if layout.modes else name for name in layout.boundaries}

    def rank(name: str) -> float:
        quantity, key = quantities[name], name.rpartition(".")[2]
        role = parts[quantity.owner].role if quantity.owner in parts else ""
        if name in held:
            return 0 if name == held[0] else 2
        if not quantity.stated:
            return 99
        if not quantity.owner or key == "circuit_charge":
            return 1
        if quantity.owner not in parts:  # one mode's own
            return 99
        if key in _SPECIFICATIONS or quantity.port:
            return 3
        if quantity.owner in boundaries and key in _CONDITIONS:
            return 3 if key in ("T", "p") else 6
        if key in _LEVERS.get(role, ()):
            return 4 + _LEVERS[role].index(key) / 2
        return 7 if key in _LEVERS[""] else 8

    fixed = [name for name, quantity in quantities.items() if quantity.model_value is not None and rank(name) < 99]
    distinct = {quantities[name].slot: name for name in sorted(fixed, key=rank, reverse=True)}
    return sorted((name for name in fixed if name in distinct.values()), key=rank)[:_MOST_SLIDERS]
