"""The forms of a sweep, an optimisation and a simulation."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.study import StudyView
from thermoflow.app.page.widgets import box, button, entry, icon_button, menu_of
from thermoflow.app.scene import Outcome
from thermoflow.app.state.fields import Field, typeset
from thermoflow.errors import InputError, located
from thermoflow.model.variables import Variable

_MOST_CASES, _MOST_CURVES, _MOST_OUTPUTS = 100_000, 14, 12
_HOURS = Field("duration", Variable("s", ""), "h")


class Range:
    """An input and its two ends, which start as those of its slider."""

    def __init__(self, bench: Bench, name: str | None, remove: Callable[["Range"], None] | None = None) -> None:
        self._bench = bench
        with box("group") as self.box:
            self.menu = menu_of("Vary", bench.inputs(), name, self._suggest, with_input=True).classes("wide")
            self._ends = entry("From"), entry("To")
            if remove:
                icon_button("close", "Do not vary this", lambda: remove(self))
        self._suggest()

    def read(self) -> tuple[str, tuple[str, ...]]:
        if not (name := self.menu.value):
            raise InputError("Choose an input to vary.")
        with located(name):
            return name, tuple(self._field.read(end.value or "") for end in self._ends)

    def _suggest(self) -> None:
        if name := self.menu.value:
            field = self._field = self._bench.field(name)
            for end, number in zip(self._ends, field.span(self._bench.session.value(name) or 0.0), strict=False):
                end.value, end.props["suffix"] = f"{number:g}", typeset(field.unit)


class Sweep(StudyView):
    kind, verb = "sweep", "Run the sweep"
    about = "Solves the present case over a range of one input, with a curve for each value of another."

    def form(self) -> None:
        inputs, outputs, outline = self.bench.inputs(), self.bench.outputs(), self.session.outline
        self._range = Range(self.bench, next(iter(inputs), None))
        self._steps = entry("Points", "21").classes("narrow")
        with box("group"):
            others = [*(outline.refrigerants if outline else ()), *inputs]
            self._second = menu_of("A curve for each", others, None, self._suggest, with_input=True, clearable=True)
            self._values = entry("Of these values", placeholder="with commas between").classes("wide")
        self._outputs = _several("Plot", outputs, outputs[:4])

    def settings(self) -> dict[str, Any]:
        name, ends = self._range.read()
        vary: dict[str, Any] = {name: (*ends, _count(self._steps, 2, _MOST_CASES // _MOST_CURVES))}
        if (second := self._second.value) == name:
            raise InputError(f"{name} is varied twice. Choose another input for the curves.")
        if second:
            typed = [word.strip() for word in (self._values.value or "").split(",") if word.strip()]
            if not 0 < len(typed) <= _MOST_CURVES:
                raise InputError(f"Give from 1 to {_MOST_CURVES} values of {second}, with commas between them.")
            with located(second):
                vary[second] = typed if self._is_fluid(second) else [*map(self.bench.field(second).read, typed)]
        if not 0 < len(self._outputs.value or ()) <= _MOST_OUTPUTS:
            raise InputError(f"Choose from 1 to {_MOST_OUTPUTS} results to plot.")
        return {"vary": vary, "outputs": list(self._outputs.value)}

    def actions(self, outcome: Outcome) -> None:
        self.offer_file("Table, in SI", "sweep.csv", outcome.files["sweep.csv"])

    def _is_fluid(self, name: str) -> bool:
        return name.rpartition(".")[2] == "refrigerant"

    def _suggest(self) -> None:
        name, outline, words, unit = self._second.value, self.session.outline, "", ""
        if name and outline and self._is_fluid(name):
            words = ", ".join(dict.fromkeys([outline.refrigerants[name], "R290"]))
        elif name:
            field, value = self.bench.field(name), self.session.value(name) or 0.0
            low, high, step = field.span(value)
            around = (step * round((field.shown(value) + end) / 2 / step) for end in (low, high))
            numbers = sorted({float(f"{number:.6g}") for number in (*around, field.shown(value))})
            words, unit = ", ".join(f"{number:g}" for number in numbers), typeset(field.unit)
        self._values.value, self._values.props["suffix"] = words, unit


class Optimise(StudyView):
    kind, verb, beginning = "optimize", "Optimise", "Searching"
    about = "Finds the best values of some inputs within their bounds, starting from the present case."

    def form(self) -> None:
        outputs = self.bench.outputs()
        with box("group"):
            self._sense = menu_of("Goal", {"maximize": "Maximise", "minimize": "Minimise"}, "maximize")
            first = next(iter(outputs), None)
            self._goal = menu_of("Result or expression", outputs, first, with_input=True, new_value_mode="add-unique")
        self._sense.classes("narrow")
        self._limits = entry("Subject to", placeholder="as in: condenser.subcooling >= 2 K; COP >= 2").classes("grow")
        self._starts = entry("Starts", "1").classes("narrow")
        self._ranges: list[Range] = []
        with box("fields whole"):
            self._list = box("contents")
            button("Vary another", self._add, "add")
        self._add()

    def settings(self) -> dict[str, Any]:
        vary = dict(each.read() for each in self._ranges)
        if not self._goal.value or not vary:
            raise InputError("Choose a result to optimise, and at least one input to vary.")
        if len(vary) < len(self._ranges):
            raise InputError("An input is varied twice. Keep one of its rows.")
        limits = [limit.strip() for limit in (self._limits.value or "").split(";") if limit.strip()]
        more = {"subject_to": limits} if limits else {}
        starts = {"starts": count} if (count := _count(self._starts, 1, 1000)) > 1 else {}
        return {self._sense.value: self._goal.value, "vary": vary, **more, **starts}

    def actions(self, outcome: Outcome) -> None:
        def use() -> None:
            if self.session.outline and outcome.design.keys() <= self.session.outline.quantities.keys():
                fields = {name: self.bench.field(name) for name in outcome.design}
                values = {name: field.setting(field.shown(outcome.design[name])) for name, field in fields.items()}
                self.bench.act(self.session.give, values)
                self.bench.show("Machine")

        button("Use this design", use, "done")
        self.offer_file("Result", "optimum.csv", outcome.files["optimum.csv"])

    def _add(self) -> None:
        unused = [name for name in self.bench.inputs() if all(each.menu.value != name for each in self._ranges)]
        # The surroundings are seldom part of a design.
        unused.sort(key=lambda name: name.endswith((".T", ".p", ".T_sat")))
        with self._list:
            self._ranges.append(Range(self.bench, next(iter(unused), None), self._remove))

    def _remove(self, gone: Range) -> None:
        self._ranges.remove(gone)
        gone.box.delete()


class Simulate(StudyView):
    kind, verb, chart_look = "simulate", "Simulate", "traces"
    about = "Runs the present case in time, under its thermostat and the controls in its file."

    def form(self) -> None:
        self._duration = entry("Duration", "6").props("suffix=h")
        circuits = {"quasi-steady": "Quasi-steady (quick)", "dynamic": "Dynamic"}
        self._circuit = menu_of("Refrigerant circuit", circuits, "quasi-steady")
        self._origin = menu_of("Start", {False: "Steady state", True: "Warm: a pull-down"}, False)
        self._record = _several("Also plot", self.bench.outputs(), [])

    def settings(self) -> dict[str, Any]:
        with located("The duration"):
            duration = _HOURS.read(self._duration.value or "")
        chosen = {
            "circuit": self._circuit.value == "dynamic" and "dynamic",
            "pull_down": self._origin.value,
            "record": list(self._record.value or ()),
        }
        return {"duration": duration} | {key: value for key, value in chosen.items() if value}

    def actions(self, outcome: Outcome) -> None:
        async def report() -> None:
            waiting.props("loading")
            content = await self.bench.ask("run_report", outcome.run, self.session.units, worker=self.worker)
            waiting.props(remove="loading")
            self.bench.download(f"{self.session.case.source.stem}-run.html", content)

        for ending, content in outcome.files.items():
            self.offer_file("Traces, in SI", ending, content)
        waiting = button("Report", report, "download")


def _several(label: str, options: list[str], chosen: list[str]) -> ui.select:
    return menu_of(label, options, chosen, with_input=True, multiple=True).props("use-chips").classes("grow several")


def _count(box: ui.input, low: int, high: int) -> int:
    typed = (box.value or "").strip()
    if not (typed.isdecimal() and len(typed) < 9 and low <= int(typed) <= high):
        raise InputError(f"{box.label} must be a whole number from {low} to {high}.")
    return int(typed)
