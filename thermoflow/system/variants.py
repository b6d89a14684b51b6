"""A blueprint, and what has been assembled from it for each choice of parts, options and refrigerants."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from thermoflow.assembly.assemble import assemble
from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.network import build_network
from thermoflow.errors import InputError, abridged, listed, located
from thermoflow.files.model_reader import read_replacement
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.component import Component, by_name
from thermoflow.model.variables import Variable
from thermoflow.results.layout import Layout, layout_of
from thermoflow.solver.session import LOCK, Session
from thermoflow.system.prepared import Prepared

Values = Mapping[str, Any]
Names = Iterable[str]
_MOST_VARIANTS = 32


class Variants:
    """`file` is to blame for errors, until the blueprint is edited."""

    def __init__(self, blueprint: Blueprint, file: Path | None = None) -> None:
        self.blueprint, self._file = blueprint, file
        self._sessions: dict[Any, tuple[Session, Layout]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_sessions": {}}

    def edit(self) -> Blueprint:
        """The blueprint, to be changed."""
        self._sessions, self._file = {}, None
        return self.blueprint

    def set(self, values: Values | None, free: Names) -> None:
        shape, numbers = self.sort(values)
        with LOCK:
            blueprint = self.reshaped(shape)
            blueprint.specify(numbers, as_names(free))
            _require_known(blueprint)
            self.blueprint, self._sessions, self._file = blueprint, {}, None

    def sort(self, values: Values | None) -> tuple[dict[str, Any], dict[str, Any]]:
        """Settings that change the equations, and plain numbers."""
        numbers = by_name(values)
        shape = {name: numbers.pop(name) for name in list(numbers) if self.blueprint.reshapes(name)}
        if shape and any(name.startswith(f"{swapped}.") for swapped in shape for name in numbers):
            # A new part brings its own options.
            with LOCK:
                swapped = self.reshaped({name: shape[name] for name in shape if self.blueprint.is_part(name)})
            shape |= {name: numbers.pop(name) for name in list(numbers) if swapped.reshapes(name)}
        return shape, numbers

    def assembled(self, values: Values | None) -> tuple[Session, Layout, dict[str, Any]]:
        """The variant that `values` asks for, whether or not it is well posed, and the plain numbers among them."""
        shape, numbers = self.sort(values)
        key = tuple((name, _identity(value)) for name, value in shape.items())
        with LOCK:
            if key not in self._sessions:
                blueprint = self.reshaped(shape)
                with located(self._file) if self._file and not shape else nullcontext():
                    session = Session(blueprint)
                if len(self._sessions) >= _MOST_VARIANTS:
                    del self._sessions[next(iter(self._sessions))]
                self._sessions[key] = session, layout_of(session.assembly, blueprint.description)
            return *self._sessions[key], numbers

    def assembly(self, values: Values | None) -> Assembly:
        return self.assembled(values)[0].assembly

    def prepare(self, values: Values | None, free: Names = ()) -> Prepared:
        session, layout, numbers = self.assembled(values)
        with LOCK:
            try:
                case = session.case(tuple(numbers), as_names(free))
            except InputError:
                session.assembly.read(numbers)  # a bad value is the plainer fault, so it goes first
                raise
        return Prepared(session, layout, case, case.fixed_values(numbers))

    def prepare_varied(self, values: Values, names: Iterable[str], free: Sequence[str]) -> Prepared:
        """With `names` fixed too, for a study to give them values at their `positions`."""
        assembly, varied, solved = self.assembly(values), {}, []
        for name in names:
            index = assembly.index(name)
            if name in free:
                raise InputError(f"{name} is both varied and freed. Do one or the other.")
            variable = assembly.slots[index].variable
            stand_in = assembly.fixed.get(index, min(max(variable.guess or 1.0, variable.low), variable.high))
            varied[name] = values.get(name, f"{float(stand_in)!r} {variable.unit}")
            solved += [name] * (index not in assembly.fixed and name not in values)
        try:
            return self.prepare({**values, **varied}, free)
        except InputError as error:
            if not solved or not self._is_well_posed(values, free):
                raise
            raise InputError(
                f"The model solves for {listed(solved)}, so it cannot be varied as well. "
                f"Vary an input, or free one in exchange.\n{error}"
            ) from None

    def input_variable(self, assembly: Assembly, name: str) -> Variable:
        if name not in assembly.names and isinstance(name, str) and self.blueprint.reshapes(name):
            raise InputError(
                f"{name} is a choice and not a number, so it has no range. Compare its values with a sweep."
            )
        return assembly.slots[assembly.index(name)].variable

    def input_positions(self, prepared: Prepared, names: Sequence[str]) -> list[int]:
        """The places in `p` of inputs that must have a value already."""
        for name in names:
            self.input_variable(prepared.assembly, name)
            if prepared.assembly.index(name) not in prepared.case.problem.position:
                raise InputError(
                    f"The model solves for {name}, so it is no input. Give it a value, and free another in exchange."
                )
        return prepared.positions(names)

    def _is_well_posed(self, values: Values, free: Names) -> bool:
        try:
            self.prepare(values, free)
        except InputError:
            return False
        return True

    def reshaped(self, shape: Values) -> Blueprint:
        blueprint, changes = self.blueprint.copy(), dict(shape)
        for name in filter(blueprint.is_part, shape):
            scope, head, _ = blueprint.owner(name)
            with located(name):
                changes[name] = as_part(shape[name], scope.parts[head])
        blueprint.reshape(changes)
        return blueprint


class HasVariants:
    """The base of `System`, by which one is recognised as a part of another."""

    _variants: Variants


def as_part(part: object, replaced: Component | Blueprint | None) -> Component | Blueprint:
    if isinstance(part, HasVariants):
        return part._variants.blueprint.copy()
    if isinstance(part, str | os.PathLike):
        return read_replacement(os.fspath(part), replaced)
    if not isinstance(part, Component):
        raise InputError(f"Expected a component, a system, or a part's name or path, not {abridged(repr(part))}.")
    return part


def as_names(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())


def _identity(setting: object) -> Any:
    """What tells one variant of a system from another. A file or a system may have changed since it was last used."""
    if isinstance(setting, HasVariants):
        return repr(setting._variants.blueprint)
    if isinstance(setting, str | os.PathLike):
        return os.fspath(setting), os.path.isfile(setting) and Path(setting).stat().st_mtime_ns
    return setting if callable(setting) or isinstance(setting, Component) else repr(setting)


def _require_known(blueprint: Blueprint) -> None:
    """Check names and values at once where that can be done; a half-built system is checked when it is solved."""
    try:
        build_network(blueprint)
    except InputError:
        return
    assemble(blueprint)
