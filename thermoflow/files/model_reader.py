"""Reading model files and part files. They are data: nothing in them is executed."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from thermoflow.errors import InputError, abridged, located, unknown_name
from thermoflow.files import catalogue
from thermoflow.ground.text import decode, read_bytes
from thermoflow.model.blueprint import Blueprint, check_name, parse_chain, system_variable
from thermoflow.model.component import Component, flattened
from thermoflow.model.expressions import split_equation
from thermoflow.model.variables import Option, Variable

FORMAT = 1
"""The version of model and part files that is written, and the newest that is read."""

LARGEST_FILE = 2 * 10**6
DEEPEST = 12
MOST_COMPONENTS = 2000

_MODEL_KEYS = {
    "description": str,
    "base": str,
    "remove": list,
    "disconnect": list,
    "refrigerant": str,
    "connections": list,
    "free": list,
    "components": dict,
    "ports": dict,
    "variables": dict,
    "equations": dict,
    "values": dict,
    "modes": dict,
    "controls": dict,
}
_KINDS: dict[type, str] = {str: "a text in quotes", list: "a list in square brackets", dict: "a table"}


def read_model(path: Path, text: str | None = None) -> Blueprint:
    """`text` takes the place of what the file holds."""
    with located(path):
        document = read_document(path, text)
        if not document.keys() & {"components", "base"}:
            kind = "a part file" if "type" in document else "no model: it has no [components]"
            raise InputError(f"This is {kind}. Give a model, and swap a part into it with --set NAME=FILE.")
        return _Reader(path.parent).system(document)


def read_replacement(name: str, replaced: Component | Blueprint | None) -> Component | Blueprint:
    """A part by name or path, or a component type by name; a type keeps what it can of the replaced settings."""
    types = catalogue.component_types()
    if name in types and name not in catalogue.parts():
        return _keeping(types[name], replaced) if isinstance(replaced, Component) else types[name]()
    if name.isidentifier() and name not in catalogue.parts() and not Path(name).exists():
        remedy = "`thermoflow list` shows the parts and types; or give the path of a part file."
        raise unknown_name("part or component type", name, [*catalogue.parts(), *types], remedy)
    return _Reader(Path()).part({"part": name})


def _keeping(kind: type[Component], replaced: Component) -> Component:
    options = {
        name: value
        for name, value in replaced._given.items()
        if isinstance(getattr(kind, name, None), Option) and getattr(kind, name) is replaced._declared[name]
    }
    # What was an input must still be one: a conductance that the new type computes is not carried over.
    kept = {
        name
        for name, variable in kind(**options)._declarations(Variable).items()
        if variable.default is not None or getattr(replaced._declared.get(name), "default", None) is None
    }
    values = {name: value for name, value in replaced._given.items() if name in kept}
    free = [name for name in replaced._free if name in kept]
    return kind(free=free, refrigerant=replaced._refrigerant, **options, **values)


def read_document(path: Path, text: str | None = None) -> dict[str, Any]:
    """A TOML file whose format version is one that can be read, without that key."""
    try:
        document = tomllib.loads(decode(read_bytes(path, LARGEST_FILE)) if text is None else text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'This is not valid TOML: {error}. A value with a unit needs quotes: length = "2 m".'
        ) from None
    except (RecursionError, ValueError):
        raise InputError("The file is nested too deeply, or holds too long a number. Simplify it.") from None
    _check_depth(document, 0)
    version = document.pop("format", None)
    if type(version) is not int or version < 1:
        raise InputError(f"The file must say its version. Put `format = {FORMAT}` on its first line.")
    if version > FORMAT:
        raise InputError(
            f"The file has format {version}, and this thermoflow reads up to {FORMAT}. Upgrade thermoflow."
        )
    return document


def _check_depth(item: Any, depth: int) -> None:
    if depth > 3 * DEEPEST:
        raise InputError(f"Tables and lists may be nested at most {3 * DEEPEST} deep. Flatten the file.")
    for inner in item.values() if isinstance(item, dict) else item if isinstance(item, list) else ():
        _check_depth(inner, depth + 1)


@dataclass
class _Reader:
    """Paths in a file are relative to `folder`. `count` is shared by a file and all that it includes."""

    folder: Path
    depth: int = 0
    count: list[int] = field(default_factory=lambda: [0])

    def system(self, table: dict[str, Any]) -> Blueprint:
        for key, value in table.items():
            if key not in _MODEL_KEYS:
                raise unknown_name("key", key, _MODEL_KEYS)
            _expect(key, value, _MODEL_KEYS[key])
        blueprint = self._base(table["base"]) if "base" in table else Blueprint()
        blueprint.description = table.get("description", blueprint.description)
        blueprint.refrigerant = table.get("refrigerant", blueprint.refrigerant)
        for name in _names(table, "remove"):
            blueprint.remove(name)
        for chain in _names(table, "disconnect"):
            blueprint.disconnect(parse_chain([chain]))
        for name, entry in table.get("components", {}).items():
            with located(f"components.{abridged(name)}"):
                earlier = blueprint.parts.get(check_name("component", name))
                part = self.part(_expect("it", entry, dict), earlier)
                blueprint.options = {
                    k: v for k, v in blueprint.options.items() if k.removeprefix(f"{name}.") not in entry
                }
                blueprint.replace(name, part)
        with located("connections"):
            for chain in table.get("connections", []):
                blueprint.chains.append(parse_chain(chain if isinstance(chain, list) else [chain]))
        for name, port in table.get("ports", {}).items():
            blueprint.ports[check_name("port", name)] = _expect(f"ports.{name}", port, str)
        for name, entry in table.get("variables", {}).items():
            with located(f"variables.{abridged(name)}"):
                blueprint.variables[name] = _variable(name, _expect("it", entry, dict))
        for name, text in flattened(table.get("equations", {})).items():
            with located(f"equations.{abridged(name)}"):
                split_equation(text)
            blueprint.equations[name] = text
        for name, entry in table.get("modes", {}).items():
            with located(f"modes.{abridged(name)}"):
                settings = {key: value for key, value in _expect("it", entry, dict).items() if key != "free"}
                blueprint.set_mode(name, flattened(settings), _names(entry, "free"))
        for name, entry in table.get("controls", {}).items():
            with located(f"controls.{abridged(name)}"):
                if "file" in _expect("it", entry, dict):
                    entry = entry | {"file": str((self.folder / _expect("file", entry["file"], str)).absolute())}
                blueprint.set_control(name, entry)
        return self._amended(blueprint, flattened(table.get("values", {})), _names(table, "free"))

    def part(self, table: dict[str, Any], earlier: Component | Blueprint | None = None) -> Component | Blueprint:
        """A component by `type`, a file by `part` or `model`, a subsystem written in place, or changes to `earlier`."""
        self.count[0] += 1
        if self.count[0] > MOST_COMPONENTS:
            raise InputError(f"A model may have at most {MOST_COMPONENTS} components. Split it.")
        if table.keys() & {"components", "base"}:
            return self._deeper(self.folder).system(table)
        sources = [key for key in ("type", "part", "model") if key in table]
        if len(sources) > 1 or not (sources or earlier):
            raise InputError('Give one of `type`, `part` and `model`, as in type = "Compressor".')
        settings = flattened({key: table[key] for key in table if key not in (*sources, "description", "free")})
        free, source = _names(table, "free"), "".join(_expect(key, table[key], str) for key in sources)
        if sources == ["type"]:
            component = catalogue.find_type(source)(free=free, **settings)
            component._description = _expect("description", table.get("description", ""), str)
            return component
        if sources or earlier is None:
            path = (catalogue.find_part if sources == ["part"] else catalogue.find_system)(source, self.folder)
            with located(source):
                earlier = self._deeper(path.parent).part(read_document(path))
        if isinstance(earlier, Component):
            return earlier._changed(settings, free)
        return self._amended(earlier, settings, free)

    def _amended(self, blueprint: Blueprint, settings: dict[str, Any], free: list[str]) -> Blueprint:
        for name in list(filter(blueprint.is_part, settings)):
            with located(name):
                blueprint.reshape({name: self.part({"part": settings.pop(name)})})
        blueprint.reshape({name: settings.pop(name) for name in list(settings) if blueprint.reshapes(name)})
        # In two steps: a file may free a variable and keep its value as the guess.
        blueprint.specify(settings, [])
        blueprint.specify({}, free)
        return blueprint

    def _base(self, name: str) -> Blueprint:
        path = catalogue.find_system(name, self.folder)
        with located(name):
            return self._deeper(path.parent).system(read_document(path))

    def _deeper(self, folder: Path) -> "_Reader":
        if self.depth >= DEEPEST:
            raise InputError(f"Files and subsystems may be nested at most {DEEPEST} deep. Does a file include itself?")
        return _Reader(folder, self.depth + 1, self.count)


def _variable(name: str, entry: dict[str, Any]) -> Variable:
    for key in entry.keys() - {"unit", "meaning", "guess"}:
        raise unknown_name("key", key, ["unit", "meaning", "guess"])
    unit, meaning = (_expect(key, entry.get(key, ""), str) for key in ("unit", "meaning"))
    return system_variable(name, unit, meaning, entry.get("guess"))


def _names(table: dict[str, Any], key: str) -> list[str]:
    return [_expect(f"each entry of `{key}`", name, str) for name in _expect(key, table.get(key, []), list)]


def _expect(what: str, value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be {_KINDS[kind]}, not {abridged(repr(value))}.")
    return value
