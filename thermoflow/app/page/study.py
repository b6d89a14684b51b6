"""What the views of all studies share: a form, a run with its progress and its way out, and the findings."""

import time
from typing import Any, ClassVar

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.charts import Charts
from thermoflow.app.page.tables import tables_html
from thermoflow.app.page.widgets import box, button, island, mark, markup, text
from thermoflow.app.scene import Outcome
from thermoflow.app.state.case import Study
from thermoflow.app.state.fields import typeset
from thermoflow.app.tags import tag
from thermoflow.app.workers import StoppedError
from thermoflow.errors import InputError, ThermoflowError


class StudyView:
    """A subclass builds its `form`, reads its `settings`, and may offer `actions` on the outcome."""

    kind: ClassVar[str]
    verb: ClassVar[str]
    about: ClassVar[str]
    beginning: ClassVar[str] = "Building the model"
    """What it does before it reports any progress."""
    chart_look: ClassVar[str] = ""
    follows_case: ClassVar[bool] = True

    def __init__(self, bench: Bench) -> None:
        self.bench, self.session, self._view = bench, bench.session, bench.view
        self.worker = bench.tab.new_worker()
        self.outcome: Outcome | None = None
        self._study: Study | None = None
        self._built: object = ()
        self._shown: object = None
        self._since: float | None = None
        with island("card form"):
            self._form = box("fields")
            with island("bar run"):
                self._start = button(self.verb, self.run, "play_arrow", main=True)
                self._cancel = button("Cancel", self.worker.stop, "stop").classes("absent")
                self._bar = ui.linear_progress(show_value=False, size="6px").classes("absent")
                self._bar.props("instant-feedback rounded")
                self._status = text(self.about, "hint grow status")
                self._actions = box("bar")
        self._clock = ui.timer(0.2, self._tick, active=False)
        with island("card findings scrolling blank") as self._findings:
            self._messages = markup()
            self._charts = Charts(self.chart_look)
            self._tables = markup("tables")

    def form(self) -> None:
        raise NotImplementedError

    def settings(self) -> dict[str, Any]:
        """The arguments of the public function. An InputError says what the form lacks."""
        raise NotImplementedError

    def actions(self, outcome: Outcome) -> None:
        pass

    def form_key(self) -> object:
        """The form is built anew when this changes."""
        outline = self.session.outline
        return outline and (self.session.case.source.stem, self.session.units, sorted(self.bench.inputs()))

    def explained(self, problem: str) -> str:
        return problem

    def show(self) -> None:
        if (key := self.form_key()) != self._built and self.session.shown == self.session.case:
            self._built = key
            with self._form.clear():
                if key is None:
                    text("The form appears once the model is built.", "hint")
                else:
                    self.form()
        if self.follows_case and self._study and self._study.case.source.stem != self.session.case.source.stem:
            self.clear()
        dated = self.follows_case and self._study is not None and self._study.case != self.session.case
        mark(self._findings, "earlier", dated and self.outcome is not None)
        if self.outcome is not None and (shown := (id(self.outcome), self.session.units)) != self._shown:
            self._shown, found = shown, self.outcome.findings[self.session.units]
            warnings = (tag("p", f"Warning: {typeset(words)}", class_="warning") for words in found.warnings)
            self._messages.content = _problem(self.outcome.problem) + "".join(warnings)
            self._charts.show(found.charts)
            notes = (tag("p", typeset(note), class_="hint") for note in found.notes)
            self._tables.content = tables_html(found.tables) + tag("div", "", *notes, class_="notes")
        mark(self._findings, "blank", self.outcome is None and not self._messages.content)

    async def run(self) -> None:
        if self._since is not None or not self._built:
            return
        try:
            study = Study(self.kind, self.session.case, self.settings())
        except InputError as error:
            return self._fail(str(error))
        self._running(time.monotonic())
        try:
            outcome = await self.worker.call("study", study)
        except StoppedError:
            self._status.text = "Cancelled."
        except ThermoflowError as error:
            self._fail(str(error))
        else:
            self._status.text = f"Done in {time.monotonic() - (self._since or 0):.1f} s."
            self.outcome, self._shown, self._study = outcome, None, study
            self.bench.studies[self._view] = study
            with self._actions.clear():
                self.actions(outcome)
        finally:
            self._running(None)
        self.bench.draw()

    def offer_file(self, label: str, ending: str, content: bytes) -> None:
        name = f"{self.session.case.source.stem}-{ending}"
        button(label, lambda: self.bench.download(name, content), "download")

    def clear(self) -> None:
        self.outcome, self._study, self._status.text = None, None, self.about
        self.bench.studies.pop(self._view, None)
        self._messages.content = self._tables.content = ""
        self._charts.show([])
        self._actions.clear()
        mark(self._findings, "earlier", False)

    def _fail(self, problem: str) -> None:
        self.clear()
        self._messages.content = _problem(self.explained(problem))
        mark(self._findings, "blank", False)

    def _running(self, since: float | None) -> None:
        self._since, self._clock.active = since, since is not None
        for element, shown in ((self._start, False), (self._actions, False), (self._cancel, True), (self._bar, True)):
            mark(element, "absent", shown != (since is not None))
        self.worker.progress = ("", None)
        self._tick()

    def _tick(self) -> None:
        if self._since is not None:
            doing, share = self.worker.progress
            self._bar.props["indeterminate"], self._bar.value = share is None, share or 0.0
            done = "" if share is None else f": {100 * share:.0f} %"
            self._status.text = f"{doing or self.beginning}{done}, {time.monotonic() - self._since:.0f} s"


def _problem(words: str) -> str:
    return tag("p", typeset(words), class_="failure diagnosis", role="alert") if words else ""
