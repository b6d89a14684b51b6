"""A system as plain description: what the assembler reads and what a model file stores."""

import keyword
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Self

from thermoflow.errors import InputError, abridged, located, unknown_name
from thermoflow.model.component import Component
from thermoflow.model.variables import Option, Variable
from thermoflow.units.parser import parse_unit

MOST_MODES = 12


@dataclass
class Mode:
    """One of the turns in which a machine works: the options and values that hold in it, and what it solves for."""

    values: dict[str, Any] = field(default_factory=dict)
    free: list[str] = field(default_factory=list)


@dataclass
class Blueprint:
    """`values`, `free` and `options` override the components' own settings, and outlast a swap of the component."""

    description: str = ""
    refrigerant: str | None = None
    parts: dict[str, "Component | Blueprint"] = field(default_factory=dict)
    chains: list[list[str]] = field(default_factory=list)
    ports: dict[str, str] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    equations: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    free: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    modes: dict[str, Mode] = field(default_factory=dict)
    controls: dict[str, dict[str, Any]] = field(default_factory=dict)
    """What acts on the machine in a simulation, as it was written. A steady state knows nothing of it."""

    def copy(self) -> Self:
        """An independent description. Components never change, so they are shared."""
        return replace(
            self,
            parts={name: part.copy() if isinstance(part, Blueprint) else part for name, part in self.parts.items()},
            chains=[list(chain) for chain in self.chains],
            ports=dict(self.ports),
            variables=dict(self.variables),
            equations=dict(self.equations),
            values=dict(self.values),
            free=list(self.free),
            options=dict(self.options),
            modes={name: Mode(dict(mode.values), list(mode.free)) for name, mode in self.modes.items()},
            controls=deepcopy(self.controls),
        )

    def scopes(self, prefix: str = "") -> Iterator[tuple[str, "Blueprint"]]:
        """Every subsystem with the prefix of its names, innermost first, and last the system itself."""
        for name, part in self.parts.items():
            if isinstance(part, Blueprint):
                yield from part.scopes(f"{prefix}{name}.")
        yield prefix, self

    def components(self, prefix: str = "") -> dict[str, Component]:
        """All components by full name."""
        found: dict[str, Component] = {}
        for name, part in self.parts.items():
            found |= part.components(f"{prefix}{name}.") if isinstance(part, Blueprint) else {prefix + name: part}
        return found

    def owner(self, name: str) -> tuple["Blueprint", str, str]:
        """The innermost system that a dotted name lies in, the next word of the name, and the rest."""
        head, _, rest = name.partition(".")
        part = self.parts.get(head)
        return part.owner(rest) if rest and isinstance(part, Blueprint) else (self, head, rest)

    def is_part(self, name: str) -> bool:
        scope, head, rest = self.owner(name)
        return not rest and head in scope.parts

    def specify(self, values: Mapping[str, Any], free: Sequence[str]) -> None:
        """Fix and free variables; the later word on a variable replaces the earlier."""
        if both := set(values) & set(free):
            raise InputError(f"{min(both)} is both given a value and freed. Do one or the other.")
        self.values |= values
        self.free = [name for name in dict.fromkeys([*self.free, *free]) if name not in values]

    def remove(self, name: str) -> None:
        """Take a part out, with its connections and whatever is fixed or freed in it."""
        if name not in self.parts:
            raise unknown_name("component to remove", name, self.parts)
        del self.parts[name]

        def inside(dotted: str) -> bool:
            return dotted.partition(".")[0] == name

        self._cut(lambda first, second: inside(first) or inside(second))
        holders: list[Blueprint | Mode] = [self, *self.modes.values()]
        for holder in holders:
            holder.values = {key: value for key, value in holder.values.items() if not inside(key)}
            holder.free = [key for key in holder.free if not inside(key)]
        self.options = {key: value for key, value in self.options.items() if not inside(key)}

    def set_mode(self, name: str, values: Mapping[str, Any], free: Sequence[str]) -> None:
        """Add a mode, or change one."""
        mode = self.modes.setdefault(check_name("mode", name), Mode())
        mode.values |= values
        mode.free = [key for key in dict.fromkeys([*mode.free, *free]) if key in free or key not in values]
        if len(self.modes) > MOST_MODES:
            raise InputError(f"A model may have at most {MOST_MODES} modes. Join some.")

    def set_control(self, name: str, table: Mapping[str, Any]) -> None:
        """Add a control, or amend one by a table that has no `type`. The type 'none' removes it."""
        earlier = {} if "type" in table else self.controls.get(check_name("control", name), {})
        if not isinstance((whole := earlier | deepcopy(dict(table))).get("type"), str):
            raise InputError('It needs a `type`, such as type = "thermostat".')
        self.controls[check_name("control", name)] = whole
        if whole["type"] == "none":
            del self.controls[name]

    def disconnect(self, chain: Sequence[str]) -> None:
        """Undo connections, which are spelled as they were made."""
        made = {" -> ".join(pair) for existing in self.chains for pair in pairwise(existing)}
        unwanted = list(pairwise(chain))
        for text in map(" -> ".join, unwanted):
            if text not in made:
                raise unknown_name("connection", text, made)
        self._cut(lambda *pair: pair in unwanted)

    def _cut(self, unwanted: Callable[[str, str], bool]) -> None:
        pieces = []
        for chain in self.chains:
            pieces.append([chain[0]])
            for first, second in pairwise(chain):
                if unwanted(first, second):
                    pieces.append([])
                pieces[-1].append(second)
        self.chains = [piece for piece in pieces if len(piece) > 1]

    def reshapes(self, name: str) -> bool:
        """Whether setting this name changes the equations: a part, an option or a refrigerant.

        So does an input that the modes have shared so far, when it is set for one of them.
        """
        scope, head, rest = self.owner(name)
        if head in scope.modes and rest:
            owner, part_name, key = scope.owner(rest)
            variable = getattr(owner.parts.get(part_name), "_declared", {}).get(key)
            is_own = rest in scope.modes[head].values or name in scope.values
            return scope.reshapes(rest) or (
                isinstance(variable, Variable) and variable.default is not None and not is_own
            )
        part = scope.parts.get(head)
        if not rest:
            return head == "refrigerant" or part is not None
        return isinstance(part, Component) and (rest == "refrigerant" or rest in part._declarations(Option))

    def reshape(self, changes: Mapping[str, Any]) -> None:
        """Apply settings for which `reshapes` holds; a part's name takes a component or a blueprint."""
        settings: dict[str, dict[str, Any]] = {}
        for name, value in changes.items():
            scope, head, rest = self.owner(name)
            if head in scope.modes:
                scope.modes[head].values[rest] = value
            elif rest:
                if scope.modes and all(f"{head}.{rest}" in mode.values for mode in scope.modes.values()):
                    first = f"{next(iter(scope.modes))}.{name}"
                    raise InputError(f"Every mode sets {name} itself. Set it for one of them, as {first}.")
                settings.setdefault(name.removesuffix(f".{rest}"), {})[rest] = value
                scope.options[f"{head}.{rest}"] = value
            elif head == "refrigerant":
                scope.refrigerant = value
            else:
                scope.replace(head, value)
        for name, chosen in settings.items():
            scope, head, _ = self.owner(name)
            part = scope.parts[head]
            assert isinstance(part, Component)
            with located(name):
                scope.parts[head] = part._changed(chosen)

    def replace(self, name: str, part: "Component | Blueprint") -> None:
        """Put a part in. Of the options chosen for the old one, it takes those that it can, and the rest lapse."""
        for key in [key for key in self.options if key.startswith(f"{name}.")]:
            value = self.options.pop(key)
            if isinstance(part, Component):
                with suppress(InputError):
                    part = part._changed({key.partition(".")[2]: value})
                    self.options[key] = value
        self.parts[name] = part


def check_name(kind: str, name: object) -> str:
    """A name must work in dotted names and in equations."""
    if not isinstance(name, str) or not name.isidentifier() or not name.isascii() or name.startswith("_"):
        raise InputError(f"{name!r} cannot name a {kind}. Use letters, digits and underscores, starting with a letter.")
    if keyword.iskeyword(name) or name in ("refrigerant", "charge", "pi"):
        raise InputError(f"{name!r} is reserved and cannot name a {kind}. Choose another name.")
    return name


def parse_chain(ports: Sequence[object]) -> list[str]:
    """The ports of a chain, from names and texts such as 'a -> b'."""
    chain = [name.strip() for port in ports for name in (port.split("->") if isinstance(port, str) else [""])]
    if len(chain) < 2 or not all(chain):
        given = abridged(", ".join(map(repr, ports)))
        raise InputError(f"A connection joins two or more ports by name, as in 'compressor -> condenser', not {given}.")
    return chain


def system_variable(name: str, unit: str, meaning: str, guess: Any) -> Variable:
    check_name("variable", name)
    scale = parse_unit(unit.removeprefix("delta "))
    if abs(scale.factor - 1) > 1e-12 or scale.offset:
        raise InputError(
            f"Variables hold SI values, and {unit!r} is no SI unit. Declare it in W, Pa, K, kg/s or the like."
        )
    variable = Variable(unit, meaning)
    return variable if guess is None else replace(variable, guess=variable.parse(guess))
