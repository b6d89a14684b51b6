"""The model file's text, with its errors, beside the diagram that it makes."""

import asyncio
from typing import Any

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.machine import Diagram
from thermoflow.app.page.widgets import box, button, island, mark, text
from thermoflow.app.state.blame import line_of
from thermoflow.app.state.fields import typeset
from thermoflow.app.state.files import LARGEST_TEXT

_PAUSE = 0.5
"""Seconds without a key, after which the text is read."""


class Editor:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._session = bench, bench.session
        self._text, self._line = self._session.case.source.text, 0
        self._pending: asyncio.TimerHandle | None = None
        with island("card editor"):
            with box("bar"):
                self._name = text("", "heading grow")
                button("Download this text", self._download, "download")
            self._editor = ui.codemirror(
                self._text, language="TOML", theme="githubLight", line_wrapping=True, on_change=self._typed
            )
            with box("bar overlaid") as self._overlaid:
                self._count = text("", "grow")
                hint = "The text is written anew, without its comments"
                button("Write them in", self._absorb, hint=hint)
                button("Discard them", lambda: bench.act(self._session.reset))
            with box("verdict") as self._verdict:
                self._where = button("", lambda: self._editor.reveal_line(self._line))
                self._words = text("", "diagnosis grow")
        self._diagram = Diagram(bench)

    def show(self) -> None:
        case, scene = self._session.case, self._session.scene
        if case.source.text != self._text:  # by undoing, or by opening another
            self._text = self._editor.value = case.source.text
        self._name.text = case.source.file_name
        mark(self._overlaid, "absent", not case.changed)
        self._count.text = f"The changes made on the page apply on top of this text: {', '.join(case.changed)}"
        mark(self._verdict, "bad", bool(scene.problem))
        self._words.text = typeset(scene.problem) or "The model is well posed, and has a solution."
        line = (line_of(scene.problem, self._text) if scene.fault == "text" else None) or 0
        mark(self._where, "absent", not line)
        if line != self._line:
            self._line, self._where.text = line, f"Line {line}"
            self._editor.decorations = [{"kind": "line", "line": line, "class": "faulty"}] if line else []
        self._diagram.show()

    def _typed(self, event: Any) -> None:
        if self._pending:
            self._pending.cancel()
        if event.value != self._text:
            self._pending = asyncio.get_running_loop().call_later(_PAUSE, self._read, event.value)

    def _read(self, typed: str) -> None:
        if len(typed) > LARGEST_TEXT:
            self._words.text = (
                f"A model may have at most {LARGEST_TEXT // 1000} kB, so this text is not read. Split it."
            )
            mark(self._verdict, "bad", True)
        else:
            self._text = typed
            self._bench.act(self._session.edit, typed)

    def _download(self) -> None:
        self._bench.download(self._session.case.source.file_name, self._editor.value)

    async def _absorb(self) -> None:
        case = self._session.case
        if (written := await self._bench.ask("model_text", case)) and case == self._session.case:
            self._bench.act(self._session.absorb, written)
