"""A compressor from its datasheet: the fit, and putting the part into the machine."""

import re
from typing import Any

from nicegui import background_tasks, ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.study import StudyView
from thermoflow.app.page.widgets import box, button, complain, entry, menu_of, text
from thermoflow.app.scene import Outcome
from thermoflow.app.state.files import LARGEST_UPLOAD, TABLES
from thermoflow.app.state.recipes import part_name
from thermoflow.errors import InputError

# An argument of `fit_compressor` -> its label, and its choices or an example.
_USUAL: dict[str, tuple[str, str | list[str]]] = {
    "refrigerant": ("Refrigerant", "as in: R600a"),
    "displacement": ("Displacement", "as in: 9 cm^3"),
    "speed": ("Speed", "as in: 3000 rpm"),
    "rating": ("Rating", ["ashrae", "ashrae-hbp", "cecomaf", "en12900", "ahri"]),
    "superheat": ("Superheat", "as in: 10 K"),
    "subcooling": ("Subcooling", "as in: 0 K"),
}
_RARE: dict[str, tuple[str, str | list[str]]] = {
    "suction_T": ("Suction temperature", "as in: 32 degC"),
    "liquid_T": ("Liquid temperature", "as in: 32 degC"),
    "mechanism": ("Mechanism", ["reciprocating", "scroll", "screw", "rotary"]),
    "model": ("Model", "if it has several"),
    "sheet": ("Sheet", "of a workbook"),
    "decimal": ("Decimal mark", ["point", "comma"]),
    "temperature_unit": ("Temperature unit", ["degC", "degF"]),
    "speed_unit": ("Speed unit", ["rpm", "Hz"]),
    "evaporating": ("Evaporating range", "-30 degC:10 degC"),
    "condensing": ("Condensing range", "25 degC:60 degC"),
    "speeds": ("Speed range", "30 Hz:90 Hz"),
    "columns": ("Columns", "P2=power [kW]; ..."),
}


class Datasheet(StudyView):
    kind, verb, follows_case = "fit_compressor", "Fit", False
    beginning = "Fitting"
    about = "Fill in only what the file does not say."

    def __init__(self, bench: Bench) -> None:
        self._fields: dict[str, Any] = {}
        self._fitted: object = None
        super().__init__(bench)

    def form_key(self) -> object:
        return True

    def form(self) -> None:
        with box("drop whole").on("click", js_handler=self.bench.choose_files).props("role=button tabindex=0"):
            ui.icon("upload_file")
            self._file = text("", "heading")
            kinds = "Calorimeter tests, a datasheet's table or AHRI 540 / EN 12900 coefficients"
            text(f"{kinds}, as CSV, TSV or xlsx of up to {LARGEST_UPLOAD // 10**6} MB", "hint")
        self._add(_USUAL)
        self._more = ui.expansion("More about the file").props("dense dense-toggle duration=0").classes("whole")
        with self._more, box("fields"):
            self._add(_RARE)

    def show(self) -> None:
        super().show()
        if self._fields:
            name = self.bench.datasheet
            self._file.text = name or "Drop a compressor's datasheet anywhere on the page, or click to choose one"
            if name and (stamp := (name, self.bench.tab.files.stamps(*TABLES)[name])) != self._fitted:
                if self._fitted is not None:  # what was said of one file is not true of the next
                    for field in self._fields.values():
                        field.value = None
                self._fitted = stamp
                background_tasks.create(self.run())

    def settings(self) -> dict[str, Any]:
        if not self.bench.datasheet:
            raise InputError("Drop a datasheet on the page first.")
        given = {key: typed for key, field in self._fields.items() if (typed := (field.value or "").strip())}
        for key in given.keys() & {"evaporating", "condensing", "speeds"}:
            given[key] = tuple(end.strip() for end in given[key].split(":"))
        if "columns" in given:
            pairs = [pair.partition("=") for pair in given["columns"].split(";") if pair.strip()]
            given["columns"] = {heading.strip(): meaning.strip() for heading, _, meaning in pairs}
        return {"data": self.bench.datasheet} | given

    def explained(self, problem: str) -> str:
        """The fit's messages name the command's flags, which are fields here."""
        flags = {"--" + key.lower().replace("_", "-"): key for key in _USUAL | _RARE} | {"--column": "columns"}
        if any(flags.get(flag) in _RARE for flag in re.findall(r"--[a-z-]+", problem)):
            self._more.value = True
        labels = {flag: f"\u201c{(_USUAL | _RARE)[key][0]}\u201d" for flag, key in flags.items()}
        return re.sub(r"--[a-z-]+", lambda flag: labels.get(flag[0], flag[0]), problem)

    def actions(self, outcome: Outcome) -> None:
        name, content = part_name(self.bench.datasheet), outcome.files["part.toml"]

        def use(component: str) -> None:
            try:
                kept = self.bench.tab.files.keep(name, content)
            except InputError as error:
                return complain(error)
            self.bench.act(self.session.swap, component, kept)
            self.bench.selected = component
            self.bench.show("Machine")

        def choose() -> None:
            parts = self.session.outline.parts if self.session.outline else {}
            compressors = [component for component, part in parts.items() if part.role == "compress"]
            if not compressors:
                complain("This model has no compressor to replace. Open one that has, or download the part.")
            elif len(compressors) == 1:
                use(compressors[0])
            else:
                with places.clear():
                    for component in compressors:
                        ui.menu_item(f"In place of {component}", lambda chosen=component: use(chosen))
                places.open()

        with button("Use the part", choose, "done"):
            places = ui.menu().props("no-parent-event")
        button("Part file", lambda: self.bench.download(name, content), "download")

    def _add(self, fields: dict[str, tuple[str, str | list[str]]]) -> None:
        for key, (label, help_) in fields.items():
            made = entry(label, "", help_) if isinstance(help_, str) else menu_of(label, help_, clearable=True)
            self._fields[key] = made.classes("even")
            if isinstance(help_, str):
                made.on("keydown.enter", self.run)
