"""The system: what users build, change, solve and save."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from thermoflow.assembly.network import build_network
from thermoflow.errors import InputError, abridged, located, unknown_name
from thermoflow.files import catalogue
from thermoflow.files.model_reader import read_model
from thermoflow.files.model_writer import write_model
from thermoflow.model.blueprint import Blueprint, check_name, parse_chain, system_variable
from thermoflow.model.component import Component, by_name
from thermoflow.model.expressions import split_equation
from thermoflow.results.result import Result
from thermoflow.results.shown import display
from thermoflow.system.variants import HasVariants, Names, Values, Variants, as_names, as_part

if TYPE_CHECKING:
    import networkx as nx


class System(HasVariants):
    """Components and their connections, with any variables and equations of the system's own."""

    def __init__(self, refrigerant: str | None = None, description: str = "") -> None:
        self._variants = Variants(Blueprint(description, refrigerant))

    def __repr__(self) -> str:
        parts = ", ".join(self._blueprint.parts)
        return f"<System {self._blueprint.description or self._blueprint.refrigerant or ''}: {parts}>"

    def _repr_html_(self) -> str:
        return display().system_html(self)

    def add(self, name: str, part: "Component | System | str") -> Self:
        """Add a component, a copy of another system as a subsystem, or a part by its name or path."""
        if check_name("component", name) in self._blueprint.parts or name in self._blueprint.variables:
            raise InputError(f"The name {name} is taken. Choose another, or swap with set({{{name!r}: ...}}).")
        with located(name):
            self._variants.edit().parts[name] = as_part(part, None)
        return self

    def connect(self, *ports: str) -> Self:
        """Join ports in the order of flow. A component's name stands for its inlet and outlet, 'coil.air' for its
        air_inlet and air_outlet. 'a -> b -> c' is the same as 'a', 'b', 'c'."""
        self._variants.edit().chains.append(parse_chain(ports))
        return self

    def disconnect(self, *ports: str) -> Self:
        """Undo connections, spelled as they were made, so that something else can go in between."""
        self._variants.edit().disconnect(parse_chain(ports))
        return self

    def remove(self, name: str) -> Self:
        """Take a component out, with its connections."""
        self._variants.edit().remove(name)
        return self

    def expose(self, name: str, port: str) -> Self:
        """Give an inner port a name by which it is connected when this system is a subsystem."""
        self._variants.edit().ports[check_name("port", name)] = port
        return self

    def variable(self, name: str, unit: str = "", meaning: str = "", *, guess: Any = None) -> Self:
        """Declare a variable of the system's own, in an SI unit. It is free until given a value."""
        with located(name):
            variable = system_variable(name, unit, meaning, guess)
        self._variants.edit().variables[name] = variable
        return self

    def equation(self, text: str, name: str | None = None) -> Self:
        """Add an equation such as 'COP = evaporator.Q / total(power)'. One of the same name is replaced."""
        left, _ = split_equation(text)
        if name is None:
            name = left if left not in self._blueprint.equations else f"{left} ({len(self._blueprint.equations) + 1})"
        self._variants.edit().equations[name] = text
        return self

    def mode(self, name: str, values: Values | None = None, free: Names = ()) -> Self:
        """Declare one of the turns in which the machine works, by the options and values that hold in it."""
        self._variants.edit().set_mode(name, by_name(values), as_names(free))
        return self

    def control(self, name: str, type: str | None = None, **settings: Any) -> Self:
        """Add a control for `simulate`, such as a "thermostat". With no `type` it amends one; "none" removes it."""
        with located(name):
            self._blueprint.set_control(name, ({} if type is None else {"type": type}) | settings)
        return self

    def set(self, values: Values | None = None, free: Names = ()) -> Self:
        """Change the model for good: fix and free variables, swap parts, choose options or the refrigerant."""
        self._variants.set(values, free)
        return self

    def component(self, name: str) -> Component:
        """One of the system's components, to use in another system."""
        components = self._blueprint.components()
        if name not in components:
            raise unknown_name("component", name, components)
        return components[name]

    def copy(self) -> Self:
        twin = type(self)()
        twin._variants = Variants(self._blueprint.copy())
        return twin

    def solve(self, values: Values | None = None, free: Names = (), *, warm: bool = True) -> Result:
        """Solve with `values` fixed and `free` freed, leaving the model as it is.

        The last solution is tried as the start unless `warm` is false.
        """
        prepared = self._variants.prepare(values, free)
        return prepared.solve(prepared.p, warm)

    def check(self, values: Values | None = None, free: Names = ()) -> None:
        """Raise the error that `solve` would for bad connections, names, values or a wrong count of specifications."""
        self._variants.prepare(values, free).check()

    def graph(self) -> "nx.MultiDiGraph":
        """Components as nodes, and connections as edges with their `medium` and `ports`."""
        return build_network(self._blueprint).graph()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a model file that stands alone: parts and subsystems are written into it."""
        write_model(self._blueprint, path)

    @property
    def _blueprint(self) -> Blueprint:
        return self._variants.blueprint


def load(model: str | os.PathLike[str]) -> System:
    """A bundled system by its name, or a model file by its path."""
    file = catalogue.find_system(model)
    return system_of(read_model(file), file)


def system_of(blueprint: Blueprint, file: Path | None = None) -> System:
    system = System()
    system._variants = Variants(blueprint, file)
    return system


def variants_of(system: object) -> Variants:
    if not isinstance(system, System):
        raise InputError(f"A study takes a system first, as from tf.load('top-mount'), not {abridged(repr(system))}.")
    return system._variants
