"""The bar at the top: the model, the state of the solver, undoing, pinning, units and downloads."""

import time
from collections.abc import Callable
from typing import Any

from nicegui import ui

from thermoflow.app.page import exports
from thermoflow.app.page.bench import Bench
from thermoflow.app.page.opening import Opener
from thermoflow.app.page.widgets import box, button, hinted, icon_button, island, mark, text
from thermoflow.app.state.fields import typeset

_SLOW, _STOPPABLE = 0.4, 2.0
"""Seconds after which a solve shows that it is under way, and offers a way out."""


class Header:
    def __init__(self, bench: Bench, opener: Opener, on_busy: Callable[[bool], None]) -> None:
        self._bench, self._on_busy, session = bench, on_busy, bench.session
        with island("header bar"):
            text("thermoflow", "brand")
            button("Open", opener.choose, "folder_open")
            self._name, self._about = text("", "model"), text("", "about grow")
            with island("bar"):
                self._state = text("", "state").props("role=status")
                self._stop = button("Stop", bench.tab.solver.stop, "stop").classes("absent")
            self._undo = icon_button("undo", "Undo", lambda: bench.act(session.undo))
            self._redo = icon_button("redo", "Redo", lambda: bench.act(session.redo))
            self._pin = button("Pin", self._pin_this, "push_pin", hint="Keep this case to compare with")
            with box("bar pinned absent") as self._pinned:
                self._back = button("Pinned", lambda: bench.act(session.change, session.pinned or session.case))
                icon_button("close", "Unpin", lambda: bench.act(setattr, session, "pinned", None))
            units = ui.toggle({"si": "SI", "ip": "IP"}, value=session.units, on_change=self._set_units)
            hinted(units.props("dense unelevated"), "SI or inch-pound units")
            button("Code", lambda: exports.show_code(bench), "code", hint="The Python and the command for this screen")
            exports.download_menu(bench)
        ui.keyboard(self._key, ignore=["input", "select", "textarea"])
        ui.timer(0.25, self._show_state)

    def show(self) -> None:
        session, source = self._bench.session, self._bench.session.case.source
        self._name.text = source.stem + " (edited)" * source.edited
        self._about.text = session.outline.description if session.outline else ""
        hinted(self._about, self._about.text)
        self._undo.enabled, self._redo.enabled = bool(session.past), bool(session.future)
        self._pin.enabled = session.good is not None and not session.scene.problem
        mark(self._pinned, "absent", session.pinned is None)
        if pinned := session.pinned:
            changes = [f"{name} = {typeset(str(value))}" for name, value in pinned.values.items()]
            lines = [
                pinned.source.stem,
                *changes,
                *(f"{name} is free" for name in pinned.free),
                "Click to go back to it.",
            ]
            hinted(self._back, "\n".join(lines))
        self._show_state()

    def _show_state(self) -> None:
        session, since = self._bench.session, self._bench.tab.busy_since
        spent, scene = 0.0 if since is None else time.monotonic() - since, session.scene
        if busy := (spent > _SLOW or session.shown is None or session.shown.source.stem != session.case.source.stem):
            words = "Solving" + f", {spent:.0f} s" * (spent > _STOPPABLE)
        elif scene.problem:
            words = "Out of date" if scene.picture.numbers else "Not solved"
        else:
            count = len(scene.picture.warnings)
            words = "Solved" + f", {count} warning{'s' * (count > 1)}" * bool(count)
        self._state.text = words
        self._on_busy(busy)
        mark(self._state, "busy", busy)
        mark(self._state, "bad", not busy and bool(scene.problem))
        mark(self._state, "warned", not busy and not scene.problem and bool(scene.picture.warnings))
        mark(self._stop, "absent", spent < _STOPPABLE)

    def _pin_this(self) -> None:
        self._bench.act(setattr, self._bench.session, "pinned", self._bench.session.good)

    def _set_units(self, event: Any) -> None:
        self._bench.act(setattr, self._bench.session, "units", event.value)

    def _key(self, event: Any) -> None:
        key, session = event.key.name.lower(), self._bench.session
        if self._bench.view == "Model file":  # the editor has these keys
            return
        if event.action.keydown and (event.modifiers.ctrl or event.modifiers.meta) and key in ("z", "y"):
            self._bench.act(session.redo if key == "y" or event.modifiers.shift else session.undo)
