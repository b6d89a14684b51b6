"""Results as JSON files, which every later release must read."""

import json
import math
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from thermoflow.errors import InputError, abridged, located
from thermoflow.ground.text import as_path, decode, read_bytes
from thermoflow.model.ports import STREAM_VARIABLES, HeatContact, RefrigerantStream
from thermoflow.model.roles import Roles, Space, roles_by_name
from thermoflow.results.layout import Flow, Layout, Way
from thermoflow.results.result import Result

FORMAT = 1
"""The version of result files that is written, and the newest that is read."""

LARGEST_FILE = 50 * 10**6
_KIND = "thermoflow result"

# What format 1 holds. A list stands for any number of its one item, the key `str` for any names, and a tuple for a
# choice. Other keys are passed over, so that a later release can add some without a new format.
_SHAPE = {
    "description": str,
    "method": str,
    "warnings": [str],
    "values": {str: float},
    "variables": {str: {"unit": str, "meaning": str, "fixed": bool, "model_value": (float, None), "default": bool}},
    "profiles": {str: {str: {"unit": str, "values": [(float, None)]}}},
    "components": {str: {"type": str, "description": str, "boundary": bool, "ports": [str], "options": {str: str}}},
    "circuits": [
        {
            "fluid": str,
            "closed": bool,
            "liquid": (bool, None),
            "connections": [[str]],
            "passages": [{"component": str, "role": str, "inlets": [str], "outlets": [str]}],
        }
    ],
    "contacts": [[str]],
    "equations": [str],
    "shut": [[str]],
    "modes": [str],
}
_LATER_KEYS: dict[str, Any] = {"shut": [], "modes": []}
# Where a file has no `roles`, the variables' names give them.
_ROLES = {
    "surroundings": (str, None),
    "indoors": (str, None),
    "spaces": {str: dict.fromkeys(vars(Space()), (str, None)) | {"T": str}},
    "powers": {str: [str]},
    "continuous": {str: [str]},
    "drains": {str: [str]},
    "switches": [str],
}
_WORDS = {str: "a text", float: "a finite number", bool: "true or false", list: "a list", dict: "an object"}


def as_json(result: Result, units: str = "si") -> bytes:
    """Always in SI, whatever the `units`."""
    layout = result._layout
    document = {
        "kind": _KIND,
        "format": FORMAT,
        "description": layout.description,
        "converged": True,
        "method": result.method,
        "warnings": result.warnings,
        "values": dict(result),
        "variables": {
            name: {
                "unit": layout.units[index],
                "meaning": layout.meanings[index],
                "fixed": index in result._fixed,
                "model_value": layout.model_values.get(index),
                "default": index in layout.defaults,
            }
            for name, index in layout.names.items()
        },
        "profiles": {
            name: {
                key: {
                    "unit": layout.profiles[name][key][0],
                    "values": [v if math.isfinite(v) else None for v in c.tolist()],
                }
                for key, c in columns.items()
            }
            for name, columns in result.profiles.items()
        },
        "components": {
            name: {
                "type": kind,
                "description": layout.parts.get(name, ""),
                "boundary": name in layout.boundaries,
                "ports": [port for port, owner in layout.owners.items() if owner == name],
                "options": layout.options[name],
            }
            for name, kind in layout.components.items()
        },
        "circuits": [asdict(circuit) for circuit in layout.circuits],
        "contacts": layout.contacts,
        "equations": layout.equations,
        "shut": layout.shut,
        "modes": layout.modes,
        "roles": layout.roles.as_data(),
    }
    return f"{_lines(document, 2)}\n".encode()


def _lines(item: Any, depth: int, indent: str = "\n") -> str:
    """JSON with one line for each entry down to `depth`, so that two files can be compared line by line."""
    if not depth or not item or not isinstance(item, dict):
        return json.dumps(item, allow_nan=False)
    entries = (f"{indent} {json.dumps(key)}: {_lines(inner, depth - 1, indent + ' ')}" for key, inner in item.items())
    return f"{{{','.join(entries)}{indent}}}"


def load_result(path: str | os.PathLike[str]) -> Result:
    """A result that `Result.save` or `thermoflow solve --out` wrote as JSON. It needs neither its model nor plugins."""
    file = as_path(path)
    with located(file):
        if file.suffix.lower() in (".csv", ".xlsx", ".html"):
            raise InputError("Only a result that was saved as .json can be loaded. Save it again in that form.")
        document = _LATER_KEYS | _read(decode(read_bytes(file, LARGEST_FILE)))
        _check_shape(document, _SHAPE, "")
        result = _result(document)
        _check_references(result._layout)
        return result


def _read(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        if _KIND in text[:200]:
            place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
            raise _damaged(f"its JSON breaks off or is garbled{place}") from None
        document = None
    if not isinstance(document, dict) or document.get("kind") != _KIND:
        raise InputError(
            "This is no saved result. Write one with `result.save('FILE.json')` or `thermoflow solve --out FILE.json`."
        )
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise _damaged("its `format` is missing or no whole number")
    if version > FORMAT:
        raise InputError(
            f"The file has format {version}, and this thermoflow reads up to {FORMAT}. Upgrade thermoflow."
        )
    return document


def _damaged(fault: str) -> InputError:
    return InputError(f"The file is damaged: {abridged(fault, 160)}. Restore it, or solve the model and save it again.")


def _check_shape(item: Any, shape: Any, place: str) -> None:
    if isinstance(shape, tuple):
        return None if item is None else _check_shape(item, shape[0], place)
    kind = shape if isinstance(shape, type) else type(shape)
    if not (type(item) in (int, float) and abs(item) < 1e300 if kind is float else type(item) is kind):
        raise _damaged(f"{place} is missing or is not {_WORDS[kind]}")
    if kind is list:
        for index, inner in enumerate(item):
            _check_shape(inner, shape[0], f"{place}[{index}]")
    elif kind is dict:
        for key in item if str in shape else shape:
            _check_shape(item.get(key), shape.get(str) or shape[key], f"{place}/{key}".lstrip("/"))


def _result(document: dict[str, Any]) -> Result:
    values, components = document["values"], document["components"]
    for name in values.keys() ^ document["variables"].keys():
        raise _damaged(f"{name} is in only one of `values` and `variables`")
    variables, numbers = [document["variables"][name] for name in values], list(values.values())
    profiles: dict[str, dict[str, tuple[str, int, int]]] = {}
    for name, columns in document["profiles"].items():
        for key, column in columns.items():
            start = len(numbers)
            numbers += [math.nan if value is None else value for value in column["values"]]
            profiles.setdefault(name, {})[key] = column["unit"], start, len(numbers)
    layout = Layout(
        components={name: entry["type"] for name, entry in components.items()},
        boundaries=[name for name, entry in components.items() if entry["boundary"]],
        owners={port: name for name, entry in components.items() for port in entry["ports"]},
        circuits=[_flow(circuit) for circuit in document["circuits"]],
        contacts=document["contacts"],
        equations=document["equations"],
        roles=_roles(document),
        shut=document["shut"],
        modes=document["modes"],
        description=document["description"],
        names={name: index for index, name in enumerate(values)},
        units=[entry["unit"] for entry in variables],
        meanings=[entry["meaning"] for entry in variables],
        profiles=profiles,
        model_values={i: own for i, entry in enumerate(variables) if (own := entry.get("model_value")) is not None},
        defaults=frozenset(index for index, entry in enumerate(variables) if entry["default"]),
        options={name: entry["options"] for name, entry in components.items()},
        parts={name: entry["description"] for name, entry in components.items() if entry["description"]},
    )
    fixed = {index for index, entry in enumerate(variables) if entry["fixed"]}
    return Result(layout, np.array(numbers, dtype=float), fixed, document["warnings"], document["method"])


def _roles(document: dict[str, Any]) -> Roles:
    if "roles" not in document:
        return roles_by_name(document["values"], document["components"])
    _check_shape(document["roles"], {}, "roles")
    _check_shape({"continuous": {}} | document["roles"], _ROLES, "roles")
    roles = Roles.from_data(document["roles"])
    for name in sorted(set(roles.variables()) - document["values"].keys()):
        raise _damaged(f"it lacks the variable {name}")
    return roles


def _flow(entry: dict[str, Any]) -> Flow:
    ways = [Way(way["component"], way["role"], way["inlets"], way["outlets"]) for way in entry["passages"]]
    return Flow(entry["fluid"], entry["closed"], entry["connections"], ways, entry.get("liquid") is True)


def _check_references(layout: Layout) -> None:
    """Tables and plots take for granted that connections join ports, and that those have their variables."""
    groups: list[tuple[list[list[str]], dict[str, Any]]] = [
        (layout.contacts, HeatContact.solved),
        (layout.shut, RefrigerantStream.derived),
    ]
    for circuit in layout.circuits:
        groups.append((circuit.connections, STREAM_VARIABLES[circuit.medium]))
        ports = {port for ends in circuit.connections for port in ends}
        if not ports or any(not ports.issuperset(way.inlets + way.outlets) for way in circuit.passages):
            raise _damaged(f"a circuit of {circuit.fluid} lacks a connection")
    for connections, keys in groups:
        for ends in connections:
            if len(ends) != 2 or not layout.owners.keys() >= set(ends):
                raise _damaged(f"the connection {ends} does not join two of the components' ports")
            for name in sorted({f"{port}.{key}" for port in ends for key in keys} - layout.names.keys()):
                raise _damaged(f"it lacks the variable {name}")
    for mode in layout.modes:
        for name in [f"{mode}.share", *(f"{mode}.{name}" for name in layout.roles.variables())]:
            if name not in layout.names:
                raise _damaged(f"it lacks the variable {name}")
