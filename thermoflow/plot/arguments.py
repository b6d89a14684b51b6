"""Checks on what is handed to a plot, so that a slip gets a message and no traceback."""

from collections.abc import Collection

from thermoflow.errors import InputError, unknown_name
from thermoflow.results.result import Result
from thermoflow.studies.cycling.history import Simulation


def wrong_kind(given: object, wanted: str) -> InputError:
    return InputError(f"This plot takes {wanted}, not {type(given).__name__}.")


def solved(result: object) -> Result:
    if not isinstance(result, Result):
        raise wrong_kind(result, "a result, such as that of `system.solve()`")
    return result


def simulated(run: object) -> Simulation:
    if not isinstance(run, Simulation):
        raise wrong_kind(run, "what `simulate` returns")
    return run


def chosen(name: str | None, available: Collection[str], kind: str) -> list[str]:
    """The one that is named, or all."""
    if not available:
        raise InputError(f"This result has no {kind}, so there is nothing to draw.")
    if name is not None and (not isinstance(name, str) or name not in available):
        raise unknown_name(kind, name, available)
    return list(available) if name is None else [name]
