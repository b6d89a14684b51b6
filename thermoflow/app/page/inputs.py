"""The panel of the main inputs: the refrigerant, the sliders, and the list of what has been changed."""

from typing import Any

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.rows import Row
from thermoflow.app.page.widgets import box, button, icon_button, island, menu_of, text
from thermoflow.app.state.fields import typeset

_USUAL_FLUIDS = ["R600a", "R290", "R134a", "R1234yf", "R1234ze(E)", "R32", "R410A", "R404A", "R407C", "R22"]
_USUAL_FLUIDS += ["R448A", "R449A", "R454B", "R454C", "R513A", "R744", "R717", "R1270", "R170"]


class Inputs:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._session = bench, bench.session
        self._listing, self._changes = island("stack"), island("changes")
        self._rows: list[Row] = []
        self._added: list[str] = []
        self._built: object = None
        self._listed: object = None
        self._values: dict[str, Any] = {}

    def show(self) -> None:
        session, outline = self._session, self._session.outline
        known = outline.quantities if outline else {}
        wanted = [*(outline.main if outline else ()), *self._added, *session.case.changed]
        names = [name for name in dict.fromkeys(wanted) if name in known]
        shape = outline and outline.key, session.units, [(name, session.is_fixed(name)) for name in names]
        if shape != self._built:
            self._built = shape
            self._build(names)
        for row in self._rows:
            row.show()
        self._show_changes()

    def _build(self, names: list[str]) -> None:
        outline = self._session.outline
        with self._listing.clear():
            for name, fluid in outline.refrigerants.items() if outline else ():
                self._fluid(name, fluid)
            self._rows = [Row(self._bench, name, name) for name in names]
            if outline:
                others = [name for name in (*self._bench.inputs(), *self._bench.outputs()) if name not in names]
                menu_of("Add any variable", others, None, self._add, with_input=True).classes("spaced")
            else:
                text("The inputs appear once the model is built.", "hint")

    def _fluid(self, name: str, fluid: str) -> None:
        def choose(event: Any) -> None:
            if event.value and event.value.strip():
                self._built = None  # a name that is refused must not stay in the box
                self._bench.act(self._session.give, {name: event.value.strip()})

        label = "Refrigerant" if name == "refrigerant" else f"Refrigerant of {name.rpartition('.')[0]}"
        options = list(dict.fromkeys([*_USUAL_FLUIDS, fluid]))
        menu = menu_of(label, options, fluid, choose, with_input=True, new_value_mode="add-unique")
        menu.classes("spaced").props["title"] = "Choose one, or type any fluid or blend and press Enter"

    def _add(self, event: Any) -> None:
        if event.value:
            self._added.append(event.value)
            self._bench.draw()

    def _show_changes(self) -> None:
        session, case = self._session, self._session.case
        if self._listed != (listed := (list(case.values), case.free)):
            self._listed, self._values = listed, {}
            with self._changes.clear():
                if case.changed:
                    with box("bar"):
                        text("Changes to the model", "heading grow")
                        button("Reset all", lambda: self._bench.act(session.reset))
                for name in case.changed:
                    with box("bar"):
                        self._values[name] = text("", "grow")
                        icon_button("close", f"Take back {name}", lambda n=name: self._bench.act(session.take_back, n))
        for name, label in self._values.items():
            label.text = f"{name} = {typeset(str(case.values[name]))}" if name in case.values else f"{name} is free"
