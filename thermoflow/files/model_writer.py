"""Writing model files and part files."""

import os
from numbers import Integral, Real
from typing import Any

import tomli_w

from thermoflow.errors import InputError, located
from thermoflow.files import catalogue
from thermoflow.files.model_reader import FORMAT
from thermoflow.ground.atomic import write_text
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.component import Component


def write_model(part: Blueprint | Component, path: str | os.PathLike[str], comment: str = "") -> None:
    """A system becomes a model file, and a single component a part file."""
    heading = "".join(f"# {''.join(filter(str.isprintable, line))}".rstrip() + "\n" for line in comment.splitlines())
    write_text(path, heading + tomli_w.dumps({"format": FORMAT} | _table(part)))


def _table(part: Blueprint | Component) -> dict[str, Any]:
    if isinstance(part, Component):
        head = {
            "type": catalogue.type_name(type(part)),
            "description": part._description,
            "refrigerant": part._refrigerant,
            "free": list(part._free),
        }
        return _without_blanks(head) | _settings(part._given)
    components = {}
    for name, inner in part.parts.items():
        with located(name):
            components[name] = _table(inner)
    variables = {
        name: _without_blanks({"unit": item.unit, "meaning": item.meaning, "guess": item.guess})
        for name, item in part.variables.items()
    }
    return _without_blanks(
        {
            "description": part.description,
            "refrigerant": part.refrigerant,
            "connections": [" -> ".join(chain) for chain in part.chains],
            "free": part.free,
            "values": _settings(part.options | part.values),
            "ports": part.ports,
            "variables": variables,
            "equations": part.equations,
            "modes": {
                name: _settings(mode.values) | _without_blanks({"free": mode.free}) for name, mode in part.modes.items()
            },
            "controls": {name: _settings(_without_none(table)) for name, table in part.controls.items()},
            "components": components,
        }
    )


def _without_blanks(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value not in (None, "", [], {})}


def _without_none(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value is not None}


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    settings = {}
    for name, value in given.items():
        with located(name):
            settings[name] = _plain(value)
    return settings


def _plain(value: Any) -> Any:
    if isinstance(value, str | bool):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if hasattr(value, "magnitude"):
        return f"{value.magnitude} {value.units:D}"
    if isinstance(value, dict):
        return _settings(value)
    if hasattr(value, "__iter__"):
        return [_plain(item) for item in value]
    raise InputError("A model file cannot hold a Python function. Choose a named one to save, and pass yours to solve.")
