"""The page as a whole: the header, the panel of inputs at the side, and one view at a time."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

from nicegui import Client, ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.datasheet import Datasheet
from thermoflow.app.page.editor import Editor
from thermoflow.app.page.figures import Figures
from thermoflow.app.page.header import Header
from thermoflow.app.page.inputs import Inputs
from thermoflow.app.page.inspector import Inspector
from thermoflow.app.page.machine import Machine
from thermoflow.app.page.opening import Opener
from thermoflow.app.page.study_forms import Optimise, Simulate, Sweep
from thermoflow.app.page.tables import Tables
from thermoflow.app.page.widgets import box, island, mark
from thermoflow.app.tab import Tab

_VIEWS: dict[str, Callable[[Bench], Any]] = {
    "Machine": Machine,
    "Tables": Tables,
    "Sweep": Sweep,
    "Optimise": Optimise,
    "Simulate": Simulate,
    "Model file": Editor,
    "Compressor": Datasheet,
}


def add_assets() -> None:
    ui.add_head_html(f"<style>{_asset('workbench.css')}</style><script>{_asset('workbench.js')}</script>")
    ui.colors(primary="#0072b2", negative="#b3261e")


def build(tab: Tab, client: Client) -> None:
    tab.close()  # whatever a page that was reloaded has left running
    bench, first = Bench(tab, client), tab.session.shown is None
    tab.session.wants_tables = False
    opener = Opener(bench)
    with box("workbench") as frame:
        header = Header(bench, opener, lambda busy: mark(frame, "waiting", busy))
        with island("side"):
            side = _Switch(bench, {"Inputs": Inputs, "Component": Inspector}, lambda name: _choose_side(bench, name))
        with island("main"):
            main = _Switch(bench, _VIEWS, bench.show)
            figures = Figures(bench)

    def show() -> None:
        session = bench.session
        if session.outline is None or bench.selected not in session.outline.parts:
            bench.selected = ""
        mark(frame, "out-of-date", bool(session.scene.problem))
        main.show(bench.view)
        side.show("Component" if bench.selected else "Inputs")

    bench.panels = [figures.show, show, header.show]
    tab.on_scene = bench.drawn
    client.on_delete(lambda: tab.close() if tab.on_scene == bench.drawn else None)
    bench.draw()
    tab.follow()
    if first and not tab.launch.chosen:
        opener.choose()


class _Switch:
    """Tabs. Each panel is built when it is first shown, and follows the session only while it is."""

    def __init__(self, bench: Bench, makers: dict[str, Callable[[Bench], Any]], choose: Callable[[str], None]) -> None:
        self._bench, self._makers, self._shown = bench, makers, next(iter(makers))
        self._panels: dict[str, tuple[ui.element, Any]] = {}
        with ui.tabs(on_change=lambda event: None if event.value == self._shown else choose(event.value)) as self._tabs:
            for name in makers:
                ui.tab(name)
        self._tabs.props("dense no-caps align=left narrow-indicator")
        self._room = box("room")

    def show(self, name: str) -> None:
        self._shown = self._tabs.value = name
        if name not in self._panels:
            with self._room, island(f"view view-{name.split()[0].lower()}") as frame:
                self._panels[name] = frame, self._makers[name](self._bench)
        for other, (frame, _) in self._panels.items():
            mark(frame, "absent", other != name)
        self._panels[name][1].show()


def _choose_side(bench: Bench, name: str) -> None:
    parts = bench.session.outline.parts if bench.session.outline else {}
    compressors = [component for component, part in parts.items() if part.role == "compress"]
    bench.select(next(iter(compressors or parts), "") if name == "Component" else "")


@cache
def _asset(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")
