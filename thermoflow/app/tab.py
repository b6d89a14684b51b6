"""A browser's tab on the server: its session, its files and its processes. It keeps the scene up with the case."""

import asyncio
import os
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from thermoflow.app.scene import Scene
from thermoflow.app.state.case import Case, Request, Source
from thermoflow.app.state.files import Files
from thermoflow.app.state.session import Session
from thermoflow.app.workers import StoppedError, Worker
from thermoflow.errors import ThermoflowError, located
from thermoflow.files import catalogue
from thermoflow.ground.text import inspected_by
from thermoflow.system import load, variants_of

_DEFAULT_MODEL = "basic-cycle"
_PATIENCE = 0.4


@dataclass(frozen=True)
class Launch:
    """What the command line asked for, with which every tab starts."""

    case: Case
    units: str = "si"
    opened: frozenset[str] = frozenset()
    """The real paths of the files that it led to."""
    chosen: bool = True
    """Whether it named a model."""
    plugins: tuple[str, ...] = ()
    setup: Callable[[], None] | None = None
    """Runs the plugins."""

    @classmethod
    def of(cls, model: str | None, values: dict[str, str], free: list[str], units: str = "si") -> Self:
        """A model that cannot be read, and a misspelt name or value, are refused here as by every command."""
        name, opened = _DEFAULT_MODEL if model is None else model, list[Path]()
        with inspected_by(opened.append):
            variants = variants_of(load(name))
            if values or free:
                session, _, numbers = variants.assembled(values)
                session.assembly.read(numbers)
                for freed in free:
                    session.assembly.index(freed)
        controls = [control for _, scope in variants.blueprint.scopes() for control in scope.controls.values()]
        opened += [control["file"] for control in controls if "file" in control]
        with located(catalogue.find_system(name)):
            case = Case(Source.named(name), values, tuple(free))
        return cls(case, units, frozenset(map(os.path.realpath, opened)), model is not None)


class Tab:
    def __init__(self, launch: Launch, folder: Path) -> None:
        self.launch, self.session, self.files = launch, Session(launch.case, launch.units), Files(folder, launch.opened)
        self.solver = Worker(self.files, launch.setup)
        self.on_scene: Callable[[], Awaitable[None]] | None = None
        self.busy_since: float | None = None
        self._others: list[Worker] = []
        self._behind = False
        self._task: asyncio.Task[None] | None = None

    def new_worker(self) -> Worker:
        """For long work beside the solver's."""
        self._others.append(Worker(self.files, self.launch.setup, patient=True))
        return self._others[-1]

    def follow(self) -> asyncio.Task[None]:
        """Have the scene catch up with the session. Whatever changes meanwhile is solved once, as it then stands."""
        self._behind = True
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._catch_up())
        return self._task

    def close(self) -> None:
        """End its processes. The session stays, for a page that is loaded again."""
        self.on_scene, self._behind = None, False
        for worker in (self.solver, *self._others):
            worker.stop()
        self._others.clear()

    async def _catch_up(self) -> None:
        while self._behind:
            self._behind, self.busy_since, request = False, time.monotonic(), self.session.request()
            try:
                scene = await self._look(request)
            except StoppedError:
                scene = self._failed("You stopped this solve. Undo, or change an input.", stopped=True)
            except ThermoflowError as error:
                scene = self._failed(str(error), stopped=False)
            if scene is None:
                self._behind = True
                continue
            self.busy_since = None
            self.session.receive(request, scene)
            if self.on_scene:
                await self.on_scene()

    async def _look(self, request: Request) -> Scene | None:
        """A search that fails may take long. It is given up once the user has moved on."""
        call = asyncio.ensure_future(self.solver.call("look", request))
        while not (await asyncio.wait([call], timeout=_PATIENCE))[0]:
            if self.session.case != request.case:
                self.solver.nudge()
        return call.result()

    def _failed(self, problem: str, stopped: bool) -> Scene:
        last = self.session.scene if self.session.good else Scene()
        return replace(last, outline=None, fixed=None, problem=problem, fault="stopped" if stopped else "solution")
