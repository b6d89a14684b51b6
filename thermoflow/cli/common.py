"""The work and the output that commands share."""

import json
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from thermoflow.errors import InputError, NoSolutionError, abridged, listed
from thermoflow.ground.atomic import replacing
from thermoflow.results.result import Result
from thermoflow.system import System, load

PICTURES = (".png", ".svg", ".pdf")


def open_model(model: str, plugins: list[Path] | None) -> System:
    run_plugins(plugins)
    return load(model)


def run_plugins(plugins: list[Path] | None) -> None:
    for path in plugins or []:
        if not path.is_file():
            raise InputError(f"There is no plugin file {path}. Check the path.")
        try:
            runpy.run_path(str(path), run_name="thermoflow_plugin")
        except Exception as error:
            raise InputError(f"The plugin {path} failed with {type(error).__name__}: {error}") from None


def assignments(texts: list[str] | None, flag: str = "--set", form: str = "NAME=VALUE") -> dict[str, str]:
    """The names and values in texts such as 'ambient.T=32 degC'."""
    found = {}
    for text in texts or []:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{flag} takes {form}, not {abridged(text)!r}. Quote a value that has a space in it.")
        if name in found:
            raise InputError(f"{flag} gives {name} twice. Keep one.")
        found[name] = value.strip("\"'")
    return found


def pairs(text: str | None, flag: str) -> dict[str, Any]:
    """The settings in a text such as 'every=2 h, duration=20 s'."""
    return dict(assignments([] if text is None else text.split(","), flag, "KEY=VALUE pairs with commas between them"))


def simulation_settings(text: str | None) -> dict[str, Any] | None:
    """Of --simulate."""
    return None if text is None else {} if text.strip() in ("", "default", "defaults") else pairs(text, "--simulate")


def table_hints(columns: list[str] | None, decimal: str | None, sheet: str | None) -> dict[str, Any]:
    return {"columns": assignments(columns, "--column", "HEADING=NAME"), "decimal": decimal, "sheet": sheet}


def check_output(path: Path | None, flag: str, *suffixes: str) -> None:
    """Before the work, so that none is lost to a slip in a file's name."""
    if path and path.suffix.lower() not in suffixes:
        raise InputError(f"{flag} takes a file name that ends in {listed(suffixes, 'or')}, not {str(path)!r}.")
    if path and not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: its folder does not exist. Choose another place.")


@contextmanager
def picture(path: Path | None, plot: str, *arguments: Any, **keywords: Any) -> Iterator[None]:
    """Draw one of `thermoflow.plot`. The file is replaced only if the block, which writes the others, completes."""
    if path is None:
        yield
        return
    with replacing(path) as scratch:
        getattr(import_module("thermoflow.plot"), plot)(*arguments, **keywords).savefig(scratch, dpi=130)
        yield


def solution_json(result: Result) -> dict[str, Any]:
    return {"converged": True, "values": dict(result), "warnings": result.warnings}


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


def print_text(text: str) -> None:
    """Users' own text may hold what the terminal cannot encode."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="replace").decode(encoding))


@contextmanager
def interruptible() -> Iterator[None]:
    """On Ctrl-C, say what was kept."""
    try:
        yield
    except KeyboardInterrupt as stop:
        print("Interrupted.", *getattr(stop, "__notes__", ()), file=sys.stderr)
        raise SystemExit(130) from None


@contextmanager
def failure_as_json(wanted: bool, known: dict[str, Any] | None = None) -> Iterator[None]:
    """With --json, a run that finds no solution still prints its one object."""
    try:
        yield
    except NoSolutionError as error:
        if wanted:
            print_json((known or {}) | {"converged": False, "values": {}, "warnings": [], "error": str(error)})
        raise
