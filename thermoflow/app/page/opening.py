"""Opening a model: a bundled system, a new one, or the user's files."""

from typing import Any

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.widgets import box, button, complain, dialog, markup, text
from thermoflow.app.state.case import Source, statements
from thermoflow.app.state.files import LARGEST_UPLOAD, MOST_FILES
from thermoflow.app.tags import tag
from thermoflow.errors import InputError, listed
from thermoflow.files import catalogue

_LIMIT = f"{LARGEST_UPLOAD // 10**6} MB"


class Opener:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._window: ui.dialog | None = None
        self._upload = ui.upload(
            multiple=True,
            auto_upload=True,
            max_total_size=LARGEST_UPLOAD,
            max_files=MOST_FILES,
            on_multi_upload=self._receive,
            on_rejected=lambda: complain(f"An upload may have at most {_LIMIT} and {MOST_FILES} files."),
        ).classes("absent")
        bench.choose_files = f"() => runMethod({self._upload.id}, 'pickFiles', [])"
        bench.client.run_javascript(f"thermoflow.acceptDrops({self._upload.id})")
        text(f"Drop a model, a part or a compressor's datasheet, of up to {_LIMIT}", "veil")

    def choose(self) -> None:
        with dialog("Open a model", "gallery") as self._window:
            with box("bar"):
                button("Open a file", icon="folder_open", main=True).on("click", js_handler=self._bench.choose_files)
                button("New model", lambda: self._open(Source.new(), "Model file"), "add")
                text(f"Choose a model with the files that it names, or drop them on the page. Up to {_LIMIT}.", "hint")
            with box("systems"):
                for source in map(Source.named, sorted(catalogue.systems())):
                    about = str((statements(source.text) or {}).get("description", ""))
                    card = markup().on("click", lambda chosen=source: self._open(chosen, "Machine"))
                    card.content = tag("button", "", tag("b", source.stem), tag("span", about))

    def _open(self, source: Source, view: str) -> None:
        self._close()
        self._bench.act(self._bench.session.open, source)
        self._bench.selected = ""
        self._bench.show(view)

    def _close(self) -> None:
        if self._window is not None and not self._window.is_deleted:
            self._window.close()

    async def _receive(self, event: Any) -> None:
        bench, uploads = self._bench, [(file.name, await file.read()) for file in event.files]
        self._upload.reset()
        try:
            arrival = bench.tab.files.receive(uploads, bench.session.case.source)
        except InputError as error:
            return complain(error)
        self._close()
        if arrival.model:
            return self._open(arrival.model, "Model file" if bench.view == "Model file" else "Machine")
        if arrival.datasheet:
            bench.datasheet = arrival.datasheet
            bench.show("Compressor")
        if arrival.others:
            ui.notify(f"Kept {listed(arrival.others)}. A model can name it, and a component offers a part that fits.")
            bench.tab.follow()
