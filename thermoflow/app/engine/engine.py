"""A tab's systems and recent results. They are only a cache, so its process may be ended at any time."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from thermoflow.app.engine import diagram, outline
from thermoflow.app.engine.picture import picture_of
from thermoflow.app.scene import Scene
from thermoflow.app.state.case import Case, Request
from thermoflow.app.state.files import Files
from thermoflow.errors import InputError, NoSolutionError, ThermoflowError, located
from thermoflow.files.model_reader import read_model
from thermoflow.ground.text import inspected_by
from thermoflow.model.blueprint import Blueprint
from thermoflow.results.result import Result
from thermoflow.system import System, system_of, variants_of

_MOST_SYSTEMS, _MOST_RESULTS = 4, 8
_Kept = TypeVar("_Kept")


class Engine:
    def __init__(self, files: Files, abandonable: Callable[[], AbstractContextManager[None]] = nullcontext) -> None:
        """Each solve runs within `abandonable`, once what it needs has been built."""
        self.files, self._abandonable = files, abandonable
        self._systems: dict[str, System] = {}
        self._answers: dict[str, Result | ThermoflowError] = {}

    def look(self, request: Request) -> Scene:
        """Solve a case, and give all that the page shows of it."""
        case, scene, blueprint, result = request.case, Scene(fault="text"), None, None
        try:
            with self.opening(case) as (system, values):
                variants = variants_of(system)
                shape, _ = variants.sort(values)
                blueprint, scene.fault = variants.blueprint, "input" if shape else "text"
                blueprint = variants.reshaped(shape) if shape else blueprint
                session, layout, numbers = variants.assembled(values)
                scene.fault = "input"
                if (key := self._key(case.source, shape)) != request.outline_key:
                    scene.outline = outline.outline_of(key, blueprint, session.assembly, layout)
                scene.fixed = outline.inputs_of(session.assembly, numbers, case.free)
            result, scene.fault = self.solve(case), ""
        except ThermoflowError as error:
            scene.problem = self.told(error).removeprefix(f"{case.source.file_name}: ")
            scene.fault = "solution" if isinstance(error, NoSolutionError) else scene.fault
        shown = result if result is not None else self._if_solved(request.good)
        if shown is not None:
            modes = list(shown.modes)
            scene.mode = request.mode if request.mode in modes else next(iter(modes), "")
            scene.picture = picture_of(shown, self._if_solved(request.pinned), request, scene.mode)
        if shown is not None and (result is not None or blueprint is None or self._is_like(request.good, blueprint)):
            scene.diagram = diagram.of_result(shown, scene.mode, scene.picture.warnings, request.units)
        elif blueprint is not None:
            scene.diagram = diagram.of_blueprint(blueprint)
        return scene

    @contextmanager
    def opening(self, case: Case) -> Iterator[tuple[System, dict[str, Any]]]:
        """The case's system and values. Within the block, only files that the user opened can be read."""
        source, own = case.source, self.files.names()

        def load() -> System:
            path = (source.folder or self.files.folder) / source.file_name
            blueprint = read_model(path, source.text)
            # A control's table would otherwise be refused only when it is run.
            for name, control in (item for _, scope in blueprint.scopes() for item in scope.controls.items()):
                if "file" in control:
                    with located(f"controls.{name}: file"):
                        self.files.admit(source, Path(control["file"]))
            return system_of(blueprint)

        with inspected_by(partial(self.files.admit, source)):
            system = _recent(self._systems, self._key(source), load, _MOST_SYSTEMS)
            yield system, {key: str(self.files.folder / v) if v in own else v for key, v in case.values.items()}

    def solve(self, case: Case) -> Result:
        def answer() -> Result | ThermoflowError:
            try:
                with self.opening(case) as (system, values):
                    system.check(values, case.free)
                    with self._abandonable():
                        return system.solve(values, case.free)
            except ThermoflowError as error:
                return error

        if isinstance(found := _recent(self._answers, self._key(case), answer, _MOST_RESULTS), ThermoflowError):
            raise found
        return found

    def replacements(self, case: Case, component: str) -> dict[str, str]:
        """The parts and types that fit in a component's place, with a few words on each."""
        own = {name: str(self.files.folder / name) for name in self.files.stamps(".toml")}
        with self.opening(case):
            return outline.replacements(self._blueprint(case), component, own)

    def model_text(self, case: Case) -> str:
        """A model file that stands alone, with the changes written into it."""
        with self.opening(case) as (system, values):
            changed = system.copy().set(values, case.free)
            for _, scope in variants_of(changed).blueprint.scopes():
                for control in scope.controls.values():
                    if "file" in control:
                        control["file"] = os.path.relpath(control["file"], case.source.folder or self.files.folder)
            return written(changed.save, ".toml").decode()

    def export(self, case: Case, suffix: str, units: str) -> bytes:
        """The report, or the result as data."""
        result = self.solve(case)
        return written(partial(result.report if suffix == ".html" else result.save, units=units), suffix)

    def told(self, error: Exception) -> str:
        """An error's text, in which the tab's files go by their names."""
        text = str(error) if isinstance(error, ThermoflowError) else f"Unexpected {type(error).__name__}: {error}"
        return text.replace(f"{self.files.folder}{os.sep}", "")

    def _blueprint(self, case: Case) -> Blueprint:
        with self.opening(case) as (system, values):
            variants = variants_of(system)
            return variants.reshaped(variants.sort(values)[0])

    def _is_like(self, case: Case | None, blueprint: Blueprint) -> bool:
        """Whether the two have the same diagram."""
        with suppress(InputError):
            return case is not None and diagram.wiring(self._blueprint(case)) == diagram.wiring(blueprint)
        return False

    def _if_solved(self, case: Case | None) -> Result | None:
        with suppress(ThermoflowError):
            return None if case is None else self.solve(case)
        return None

    def _key(self, *parts: object) -> str:
        return hashlib.sha256(repr((parts, self.files.stamps(".toml"))).encode()).hexdigest()


def written(write: Callable[[Path], None], suffix: str) -> bytes:
    """What a function writes to the file that it is given."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder) / f"file{suffix}")
        return path.read_bytes()


def _recent(cache: dict[str, _Kept], key: str, make: Callable[[], _Kept], most: int) -> _Kept:
    cache[key] = found = cache.pop(key) if key in cache else make()
    if len(cache) > most:
        del cache[next(iter(cache))]
    return found
