"""The strip above every view: the key figures, and the diagnosis of a case that fails."""

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.exchange import exchange
from thermoflow.app.page.widgets import box, button, island, mark, markup, text
from thermoflow.app.scene import KeyFigure
from thermoflow.app.state.fields import typeset
from thermoflow.app.tags import tag

_FAULTS = {
    "text": "The model file has an error",
    "input": "This case cannot be solved as it is given",
    "solution": "No solution",
    "stopped": "Not solved",
}


class Figures:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        with island("figures"):
            self._tiles = markup("dated", lambda data: exchange(bench, data["variable"]))
        with island("problem absent").props("role=alert") as self._problem:
            with box("grow"):
                with box("bar"):
                    self._fault = text("", "heading")
                    self._dated = text("Out of date: what is shown is the last case that solved", "flag")
                self._diagnosis = text("", "diagnosis")
            self._edit = button("Edit the file", lambda: bench.show("Model file"))
            self._back = button("Back to that case", self._go_back, "history")

    def show(self) -> None:
        session, scene = self._bench.session, self._bench.session.scene
        self._tiles.content = "".join(map(_tile, scene.picture.figures))
        # The editor shows the errors of its text itself, where they do not push it about.
        mark(self._problem, "absent", not scene.problem or self._bench.view == "Model file")
        self._fault.text, self._diagnosis.text = _FAULTS.get(scene.fault, ""), typeset(scene.problem)
        mark(self._dated, "absent", not scene.picture.numbers)
        mark(self._back, "absent", session.good is None or scene.fault == "text")
        mark(self._edit, "absent", scene.fault != "text")

    def _go_back(self) -> None:
        if good := self._bench.session.good:
            self._bench.act(self._bench.session.change, good)


def _tile(figure: KeyFigure) -> str:
    number, _, unit = typeset(figure.text).replace("-", "\N{MINUS SIGN}", 1).partition(" ")
    return tag(
        "div",
        "",
        tag("div", figure.name, class_="name"),
        tag("div", "", tag("b", number), tag("span", f" {unit}")),
        tag("div", typeset(figure.change), class_="change"),
        class_="tile",
        data_variable=figure.name,
        title=f"{figure.name}: {figure.meaning}. Click to fix it.",
    )
