"""What a component declares, as plain data and as rows of text. `describe` and the component reference share them."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from inspect import cleandoc
from typing import Any

from thermoflow.errors import InputError
from thermoflow.model.component import Component
from thermoflow.model.ports import Port
from thermoflow.model.variables import POSITIVE, Declaration, Option, Variable
from thermoflow.results.layout import option_text
from thermoflow.units.display import display_unit, shown_number

Entry = dict[str, Any]
Sheet = dict[str, Any]
"""`type`, `description`, and an entry for each name under `ports`, `options` and `variables`. Numbers are in SI."""


def own_doc(kind: type[Component]) -> str:
    return cleandoc(kind.__doc__ or "")


def type_sheet(kind: type[Component], options: Mapping[str, Any] | None = None) -> Sheet:
    """A type with its defaults. What only another choice of an option brings has that choice as `only_with`."""
    options = options or {}
    declared = _declared(kind, options)
    conditions: dict[str, list[str]] = {}
    for name, option in list(declared.items()):
        choices = _choices(option) if isinstance(option, Option) and name not in options else []
        variants = {choice: _declared(kind, {**options, name: choice}) for choice in choices}
        for key, item in {key: item for variant in variants.values() for key, item in variant.items()}.items():
            declared.setdefault(key, item)
            if len(having := [choice for choice in choices if key in variants[choice]]) < len(choices):
                conditions.setdefault(key, []).append(f"{name} = {' or '.join(having)}")
    sheet = _sheet(kind, declared)
    for group in ("ports", "options", "variables"):
        for name in sheet[group].keys() & conditions.keys():
            sheet[group][name]["only_with"] = " and ".join(conditions[name])
    return sheet


def component_sheet(component: Component, fixed: Mapping[str, float] | None = None) -> Sheet:
    """One component with its values. `fixed` takes the place of its own, where a model has the last word."""
    sheet = _sheet(type(component), component._declared)
    sheet["description"] = component._description or sheet["description"]
    if fixed is None:
        fixed = {name: value for name, value in component._fixed.items() if name not in component._free}
    for name, entry in sheet["variables"].items():
        entry["value"] = fixed.get(name)
    for name, entry in sheet["options"].items():
        entry["value"] = option_text(component._given[name]) if name in component._given else entry["default"]
    return sheet


def variable_entry(variable: Variable) -> Entry:
    low, high = (bound if math.isfinite(bound) else None for bound in (variable.low, variable.high))
    return {"unit": variable.unit, "meaning": variable.meaning, "default": variable.default, "low": low, "high": high}


def variable_row(name: str, entry: Entry, units: str) -> list[str]:
    """The name, the value or default if it is fixed, the unit, the bounds and the meaning."""
    unit, value = entry["unit"], entry.get("value", entry["default"])
    size = value or entry["default"] or math.inf
    shown = display_unit(unit, "si" if name.endswith("power") else units, size)

    def number(si: float) -> str:
        text = shown_number(si, unit, shown)
        return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text

    low, high = entry["low"], entry["high"]
    if low == POSITIVE:
        bounds = "> 0" * (unit != "K") + (f", <= {number(high)}" if high is not None else "")
    elif low is not None and high is not None:
        bounds = f"{number(low)} to {number(high)}"
    else:
        bounds = f">= {number(low)}" if low is not None else f"<= {number(high)}" if high is not None else ""
    return [name, "" if value is None else number(value), shown, bounds.lstrip(", "), _meaning(entry)]


def option_row(name: str, entry: Entry) -> list[str]:
    """The name, the value or default, and the meaning with the choices."""
    choices = f" ({', '.join(entry['choices'])})" if entry["choices"] else ""
    counts = f" ({entry['low']} to {entry['high']})" if "low" in entry else ""
    return [name, entry.get("value", entry["default"]) or "(not set)", _meaning(entry) + choices + counts]


def port_row(name: str, entry: Entry) -> list[str]:
    notes = [entry["medium"] + (f" {entry['direction']}" if entry["direction"] else "")]
    notes += ["any number"] * entry["many"] + ["optional"] * (entry["optional"] and not entry["many"])
    return [name, ", ".join(notes + ([f"with {entry['only_with']}"] if "only_with" in entry else []))]


def _meaning(entry: Entry) -> str:
    return entry["meaning"] + (f"; with {entry['only_with']}" if "only_with" in entry else "")


def _sheet(kind: type[Component], declared: Mapping[str, Declaration]) -> Sheet:
    def each(sort: type) -> Iterator[tuple[str, Any]]:
        return ((name, item) for name, item in declared.items() if isinstance(item, sort))

    return {
        "type": kind.__name__,
        "description": own_doc(kind),
        "ports": {
            name: {key: value for key, value in vars(port).items() if key != "liquid"} for name, port in each(Port)
        },
        "options": {name: _option_entry(option) for name, option in each(Option)},
        "variables": {name: variable_entry(variable) for name, variable in each(Variable)},
    }


def _option_entry(option: Option) -> Entry:
    entry = {"meaning": option.meaning, "default": option_text(option.default), "choices": _choices(option)}
    return entry if entry["choices"] or option.read else entry | {"low": option.low, "high": option.high}


def _choices(option: Option) -> list[str]:
    return list(option.choices or (("true", "false") if isinstance(option.default, bool) else ()))


def _declared(kind: type[Component], options: Mapping[str, Any]) -> dict[str, Declaration]:
    """A type that cannot be made until some option is given still has its class's declarations."""
    with suppress(InputError):
        return dict(kind(**options)._declared)
    names = dict.fromkeys(name for base in reversed(kind.__mro__) for name in vars(base))
    return {name: item for name in names if isinstance(item := getattr(kind, name, None), Declaration)}
