"""The page's small building blocks, all in one look."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from nicegui import ui


def box(classes: str = "") -> ui.element:
    return ui.element("div").classes(classes)


def island(classes: str = "") -> ui.element:
    """A box that the browser redraws by itself. A change within a plain one redraws all around it."""
    return ui.element("q-card").props("flat").classes(classes)


def text(words: str, classes: str = "", hint: str = "") -> ui.label:
    return hinted(ui.label(words).classes(classes), hint)


def hinted(element: Any, hint: str) -> Any:
    if hint and element.props.get("title") != hint:
        element.props["title"] = hint
    return element


def button(label: str, action: Any = None, icon: str | None = None, main: bool = False, hint: str = "") -> ui.button:
    look = "unelevated" if main else "flat"
    return hinted(ui.button(label, on_click=action, icon=icon).props(f"{look} dense no-caps").classes("action"), hint)


def icon_button(icon: str, hint: str, action: Any = None) -> ui.button:
    made = ui.button(on_click=action, icon=icon).props("flat dense round").classes("icon")
    made.props["aria-label"] = hint
    return hinted(made, hint)


def entry(label: str = "", value: str = "", placeholder: str = "") -> ui.input:
    made = ui.input(label or None, value=value, placeholder=placeholder or None)
    return made.props("dense outlined stack-label hide-bottom-space no-error-icon spellcheck=false")


def menu_of(label: str, options: Any, value: Any = None, action: Any = None, **more: Any) -> ui.select:
    made = ui.select(options, label=label, value=value, on_change=action, **more)
    made.props("dense outlined options-dense stack-label hide-bottom-space transition-duration=0")
    return made.props("input-debounce=0") if more.get("with_input") else made


def markup(classes: str = "", picked: Callable[[dict[str, str]], Any] | None = None) -> ui.html:
    """For what `tag` has written. `picked` gets the data of the component or variable that is clicked."""
    made = ui.html("", sanitize=False).classes(classes)
    # Not a click: the block may be drawn anew between the button's way down and its way up.
    for event in ("pointerdown", "keydown") if picked else ():
        made.on(event, lambda e: picked and picked(e.args), js_handler="(event) => thermoflow.picked(event, emit)")
    return made


@contextmanager
def dialog(title: str, classes: str = "") -> Iterator[ui.dialog]:
    """It opens at the end of the block, and is gone once it closes."""
    with ui.context.client.content, ui.dialog().props("transition-duration=0") as made, island(f"dialog {classes}"):
        with box("bar"):
            text(title, "title grow")
            icon_button("close", "Close", made.close)
        yield made
    made.on("hide", made.delete)
    made.open()


def complain(problem: object) -> None:
    ui.notify(str(problem), type="negative", multi_line=True, close_button="Close", timeout=12000)


def mark(element: ui.element, name: str, on: bool) -> None:
    """Set or clear a class, with no message to the browser if it is so already."""
    if (name in element.classes) != on:
        element.classes(add=name if on else None, remove=None if on else name)
