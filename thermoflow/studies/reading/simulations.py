"""The keywords that a study hands on to `simulate`."""

import inspect
from collections.abc import Mapping
from typing import Any

from thermoflow.errors import InputError, abridged, unknown_name
from thermoflow.studies.cycling.simulation import simulate

_OF_VARIABLES = ("initial", "values", "high", "low")
"""Tables whose keys are variables, with dots of their own."""
_WORDS = {"true": True, "false": False}


def read_keywords(given: Any) -> dict[str, Any]:
    """True stands for the defaults. A key may reach into a table, as 'thermostat.band' does."""
    if given is not True and not isinstance(given, Mapping):
        raise InputError(f"`simulate` takes True or a table of that function's keywords, not {abridged(repr(given))}.")
    return with_settings({}, {} if given is True else given)


def with_settings(keywords: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """A copy, in which each setting has its value. Words of the command line become what they stand for."""
    parameters = inspect.signature(simulate).parameters.values()
    known = [parameter.name for parameter in parameters if parameter.kind == parameter.KEYWORD_ONLY]
    found = dict(keywords)
    for path, value in settings.items():
        if (keyword := str(path).partition(".")[0]) not in known:
            raise unknown_name("setting of a simulation:", keyword, known, f"Choose from: {', '.join(known)}.")
        if isinstance(value, str):
            words = _WORDS | ({"none": False} if path == "thermostat" else {})
            value = int(value) if value.isdecimal() and len(value) < 16 else words.get(value.lower(), value)
        found = _put(found, path, value, path)
    return found


def _put(table: Any, path: str, value: Any, whole: str) -> dict[str, Any]:
    table = _as_table(table, whole)
    key, _, rest = path.partition(".")
    if rest and key in _OF_VARIABLES:
        value = _as_table(table.get(key), whole) | {rest: value}
    elif rest:
        value = _put(table.get(key), rest, value, whole)
    return table | {key: value}


def _as_table(given: Any, path: str) -> dict[str, Any]:
    given = given[0] if isinstance(given, list | tuple) and len(given) == 1 else given
    if given is not None and given is not True and not isinstance(given, Mapping):
        raise InputError(f"{path} is a setting within one table, and not within {abridged(repr(given))}. Give a table.")
    return dict(given) if isinstance(given, Mapping) else {}
