"""What the page's panels share: the tab, the choice of view and component, and the way to act on the session."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from nicegui import Client, ui

from thermoflow.app.page.widgets import complain
from thermoflow.app.state.case import Study
from thermoflow.app.state.fields import Field
from thermoflow.app.tab import Tab
from thermoflow.app.workers import StoppedError, Worker
from thermoflow.errors import ThermoflowError


class Bench:
    def __init__(self, tab: Tab, client: Client) -> None:
        self.tab, self.session, self.client = tab, tab.session, client
        self.view, self.selected = "Machine", ""
        self.studies: dict[str, Study] = {}
        """The study that each view shows."""
        self.datasheet = ""
        self.panels: list[Callable[[], None]] = []
        """Each brings its part of the page up to date."""
        self.choose_files = "() => {}"
        """The script that opens the browser's dialog for files. It must run within the click."""

    def act(self, change: Callable[..., Any], *arguments: Any, **keywords: Any) -> None:
        """Change the session, and let the page follow."""
        change(*arguments, **keywords)
        self.tab.follow()

    def draw(self) -> None:
        with self.client:
            for panel in self.panels:
                panel()

    async def drawn(self) -> None:
        """Wait for the browser, so that one which is slower than the solver is sent no queue of scenes."""
        self.draw()
        with suppress(TimeoutError):
            await self.client.run_javascript("0", timeout=1)

    def show(self, view: str) -> None:
        self.view, self.session.wants_tables = view, view == "Tables"
        self.session.end_gesture()
        self.draw()
        if self.session.wants_tables:
            self.tab.follow()

    def select(self, component: str) -> None:
        self.selected = component
        self.draw()

    def field(self, name: str) -> Field:
        assert self.session.outline is not None
        quantity = self.session.outline.quantities[name]
        size = self.session.value(name) if quantity.model_value is None else quantity.model_value
        return Field.of(name, quantity.variable, self.session.units, size)

    def inputs(self) -> list[str]:
        """The fixed variables, the likeliest first."""
        if (outline := self.session.outline) is None:
            return []
        stated = [name for name, quantity in outline.quantities.items() if quantity.stated]
        return self._distinct([*outline.main, *self.session.case.values, *stated, *outline.quantities], fixed=True)

    def outputs(self) -> list[str]:
        """The variables that are solved for, the likeliest first."""
        if (outline := self.session.outline) is None:
            return []
        own = [name for name, quantity in outline.quantities.items() if not quantity.port]
        figures = [figure.name for figure in self.session.scene.picture.figures]
        return self._distinct([*figures, *own, *outline.quantities], fixed=False)

    async def ask(self, call: str, *arguments: Any, worker: Worker | None = None) -> Any:
        """The engine's answer; or None, once the user has been told why there is none."""
        try:
            return await (worker or self.tab.solver).call(call, *arguments)
        except StoppedError:
            return None
        except ThermoflowError as error:
            with self.client:
                complain(error)
            return None

    def download(self, name: str, content: bytes | str | None) -> None:
        if content is not None:
            with self.client:
                ui.download.content(content.encode() if isinstance(content, str) else content, name)

    def _distinct(self, names: list[str], fixed: bool) -> list[str]:
        known = self.session.outline.quantities if self.session.outline else {}
        return [name for name in dict.fromkeys(names) if name in known and self.session.is_fixed(name) == fixed]
