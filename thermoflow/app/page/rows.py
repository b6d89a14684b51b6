"""A variable's row: its value to type, its slider, and the button that fixes or frees it."""

import asyncio
from typing import Any

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.exchange import exchange
from thermoflow.app.page.widgets import box, entry, icon_button, island, mark, text
from thermoflow.app.state.fields import typeset
from thermoflow.errors import InputError

_ECHO = 0.15


class Row:
    """With `explained`, the meaning and the bounds stand below it, and otherwise they show on hovering."""

    def __init__(self, bench: Bench, name: str, label: str, explained: bool = False) -> None:
        self._bench, self._name, self._field = bench, name, bench.field(name)
        self._session, self._fixed, self._own = bench.session, bench.session.is_fixed(name), False
        self._value: float | None = None
        self._slid = ""
        self._slider: ui.slider | None = None
        meaning = "; ".join(filter(None, [self._field.variable.meaning, self._field.bounds()]))
        with island("variable" if self._fixed else "variable solved") as self._box:
            self._box.props["data-name"] = name
            with box("bar"):
                text(label.replace(".", ".\N{ZERO WIDTH SPACE}"), "name grow", f"{name}: {meaning}")
                self._entry = entry().on("change", self._typed).props("" if self._fixed else "readonly")
                self._entry.props.update({"suffix": typeset(self._field.unit), "aria-label": name})
                icon, verb = ("lock", "Free") if self._fixed else ("lock_open", "Fix")
                icon_button(icon, f"{verb} {name}", lambda: exchange(bench, name))
            if self._fixed:
                span = self._field.span(self._session.value(name) or 0.0)
                self._slider = ui.slider(min=span.low, max=span.high, step=span.step, on_change=self._moved)
                self._slider.props("dense thumb-size=14px track-size=3px").on("change", self._released)
                self._slider.props["aria-label"] = f"Slider of {name}"
            self._complaint = text("", "complaint")
            if explained:
                text(meaning, "hint")

    def show(self) -> None:
        session = self._session
        self._echo()
        mark(self._box, "changed", self._name in session.case.changed)
        # While the case is ahead of the scene, the user's hand knows better.
        if (self._fixed and session.shown != session.case) or (value := session.value(self._name)) == self._value:
            return
        self._value = value
        self._entry.value, self._complaint.text = self._field.number(value, exact=self._fixed), ""
        if self._slider is not None and value is not None:
            self._place(self._slider, value)

    def _place(self, slider: ui.slider, value: float) -> None:
        shown, step = self._field.shown(value), slider.props["step"]
        self._own = True
        if not slider.props["min"] - step <= shown <= slider.props["max"] + step:
            span = self._field.span(value)
            slider.props.update(min=span.low, max=span.high, step=span.step)
        if slider.value is None or abs(slider.value - shown) > step / 100:
            slider.value = shown
        self._own = False

    def _moved(self, event: Any) -> None:
        if not self._own and event.value is not None:
            self._slide(event.value)

    def _released(self, event: Any) -> None:
        self._slide(event.args)
        self._session.end_gesture()

    def _slide(self, number: float) -> None:
        setting = self._field.setting(number)
        if self._session.case.values.get(self._name) != setting:
            # The number follows with the scene, which saves the browser a frame, or else shortly after.
            self._slid, self._value = setting.partition(" ")[0], None
            asyncio.get_running_loop().call_later(_ECHO, self._echo)
            self._bench.act(self._session.give, {self._name: setting}, gesture=self._name)

    def _echo(self) -> None:
        if self._slid and not self._entry.is_deleted:
            self._entry.value, self._slid = self._slid, ""

    def _typed(self) -> None:
        try:
            setting = self._field.read(self._entry.value or "")
        except InputError as error:
            self._complaint.text = typeset(str(error))
        else:
            self._complaint.text, self._value = "", None
            self._bench.act(self._session.give, {self._name: setting})
