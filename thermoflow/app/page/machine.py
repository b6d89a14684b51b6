"""The machine at a glance: its diagram with the warnings, the p-h diagram, the charge and the profiles."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.charts import Charts
from thermoflow.app.page.widgets import box, icon_button, island, mark, markup
from thermoflow.app.scene import Bar
from thermoflow.app.state.fields import typeset
from thermoflow.app.tags import tag


@contextmanager
def card(name: str) -> Iterator[ui.element]:
    """A panel that can be enlarged to fill its view."""
    with island(f"card {name}") as made:
        yield made
        icon_button("open_in_full", f"Enlarge the {name}", lambda: made.classes(toggle="large")).classes("enlarge")


class Diagram:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._modes = bench, list[str]()
        with card("diagram"):
            self._switch = island("modes")
            with box("beside"):
                with island("drawing"):
                    self._drawing = markup("dated", self._picked)
                with island("warnings"):
                    self._warnings = markup("dated", self._picked)

    def show(self) -> None:
        session, scene = self._bench.session, self._bench.session.scene
        chosen = f'data-part="{self._bench.selected}"'
        self._drawing.content = scene.diagram.replace(chosen, f"{chosen} data-selected")
        self._warnings.content = "".join(
            tag(
                "p",
                "",
                tag("b", f"{owner}: " * bool(owner)),
                tag("span", typeset(words)),
                class_="warning",
                data_part=owner,
            )
            for owner, words in scene.picture.warnings
        )
        if (modes := [scene.mode, *session.outline.modes] if session.outline and scene.mode else []) != self._modes:
            self._modes = modes
            with self._switch.clear():
                if modes:
                    ui.label("Mode")
                    ui.toggle(modes[1:], value=scene.mode, on_change=self._turn).props("dense no-caps unelevated")

    def _turn(self, event: Any) -> None:
        self._bench.act(setattr, self._bench.session, "mode", event.value)

    def _picked(self, data: dict[str, str]) -> None:
        self._bench.select(data["part"])


class Machine:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        with box("upper"):
            self._diagram = Diagram(bench)
            with card("cycle") as self._cycle_card:
                self._cycles = Charts("dated")
        with box("lower") as self._lower:
            with card("shares") as self._bars_card, island("scrolling"):
                self._bars = markup("dated", lambda data: bench.select(data["part"]))
            with card("profiles") as self._profiles_card:
                self._profiles = Charts("dated")

    def show(self) -> None:
        picture = self._bench.session.scene.picture
        self._diagram.show()
        mark(self._cycle_card, "absent", not picture.cycles)
        mark(self._bars_card, "absent", not picture.bars)
        mark(self._profiles_card, "absent", not picture.profiles)
        mark(self._lower, "absent", not (picture.bars or picture.profiles))
        mark(self._lower, "short", not picture.profiles)
        rows = tag("div", "", *map(_bar, picture.bars), class_="bars")
        self._bars.content = tag("div", picture.bars_title, class_="heading") + rows
        self._cycles.show(picture.cycles)
        self._profiles.show(picture.profiles)


def _bar(bar: Bar) -> str:
    marks = [tag("i", style=f"width:{100 * bar.length:.1f}%")]
    if bar.pinned is not None:
        marks.append(tag("u", style=f"left:{100 * bar.pinned:.1f}%", title="pinned"))
    name = tag("span", bar.name, data_part=bar.name, title=bar.name)
    return name + tag("span", "", *marks, class_="track") + tag("span", bar.text, class_="number")
