"""The panel of one component: its part, warnings, options, inputs and results."""

from typing import Any

from nicegui import background_tasks, ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.exchange import exchange
from thermoflow.app.page.rows import Row
from thermoflow.app.page.widgets import box, complain, entry, island, markup, menu_of, text
from thermoflow.app.scene import Choice, Outline
from thermoflow.app.state.fields import option_value, typeset
from thermoflow.app.tags import tag
from thermoflow.errors import InputError


class Inspector:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._session = bench, bench.session
        self._box = island("stack inspector")
        self._rows: list[Row] = []
        self._built: object = None
        self._tables: list[tuple[ui.html, ui.expansion, dict[str, str]]] = []
        self._warnings: ui.html | None = None
        self._open = {"Inputs": True, "Results": True}
        """Which sections are unfolded. They stay so from one component to the next."""

    def show(self) -> None:
        session, outline, name = self._session, self._session.outline, self._bench.selected
        if outline is None or name not in outline.parts:
            return
        if (shape := (outline.key, name, session.units, session.scene.mode, set(session.fixed))) != self._built:
            self._built, self._rows, self._tables = shape, [], []
            with self._box.clear():
                self._build(outline, name)
        assert self._warnings is not None
        warnings = [words for owner, words in session.scene.picture.warnings if owner == name]
        self._warnings.content = "".join(tag("p", typeset(words), class_="warning") for words in warnings)
        for row in self._rows:
            row.show()
        for table, section, labels in self._tables:
            if section.value:
                table.content = "".join(self._result(*item) for item in labels.items())

    def _build(self, outline: Outline, name: str) -> None:
        part, session, mode = outline.parts[name], self._session, self._session.scene.mode
        menu_of("Component", list(outline.parts), name, lambda event: self._bench.select(event.value)).classes("spaced")
        own = str(session.case.values.get(name, part.kind))
        swaps = menu_of("Part or type", [own], own, lambda event: self._swap(name, event.value, own))
        background_tasks.create(self._offer(swaps, name, own))
        text(part.description, "hint about", part.description)
        self._warnings = markup()

        def labelled(owner: str) -> dict[str, str]:
            return {n: n.removeprefix(f"{owner}.") for n, each in outline.quantities.items() if each.owner == owner}

        plain, in_mode = labelled(name), labelled(f"{mode}.{name}" if mode else name)
        fixed = {n: label for n, label in plain.items() if session.is_fixed(n)}
        fixed |= {n: f"{label} in {mode}" for n, label in in_mode.items() if mode and session.is_fixed(n)}
        stated = {n: label for n, label in fixed.items() if outline.quantities[n].stated or n in session.case.values}
        stated |= {n: label for n, label in plain.items() if n in session.case.free}
        # A connection's state has a name at each end. It is listed under the one by which it was given.
        defaults = {n: label for n, label in fixed.items() if n not in stated and not outline.quantities[n].port}
        solved = {n: label for n, label in in_mode.items() if not session.is_fixed(n) and n not in stated}
        solved |= {n: label for n, label in plain.items() if mode and f"{mode}.{n}" not in in_mode and n not in fixed}
        results = {n: label for n, label in solved.items() if not outline.quantities[n].port}
        ports = {n: label for n, label in in_mode.items() if outline.quantities[n].port and n not in stated}
        self._section("Inputs", stated, self._fill_rows)
        self._section("Options", part.options, self._fill_options)
        self._section("Inputs at their defaults", defaults, self._fill_rows)
        self._section("Results", results, self._fill_table, f" in the mode {mode}" * bool(mode))
        self._section("States at the ports", ports, self._fill_table)

    def _section(self, title: str, items: dict[str, Any], fill: Any, suffix: str = "") -> None:
        """It is filled when it is first unfolded."""

        def unfold() -> None:
            self._open[title] = section.value
            if section.value and not section.default_slot.children:
                with section:
                    fill(items, section)

        if items:
            section = ui.expansion(f"{title}{suffix} ({len(items)})", value=self._open.get(title, False))
            section.props("dense dense-toggle duration=0").on_value_change(unfold).on_value_change(self.show)
            unfold()

    def _fill_rows(self, labels: dict[str, str], _: ui.expansion) -> None:
        self._rows += [Row(self._bench, name, label, explained=True) for name, label in labels.items()]

    def _fill_table(self, labels: dict[str, str], section: ui.expansion) -> None:
        with island():
            table = markup("results", lambda data: exchange(self._bench, data["variable"]))
        self._tables.append((table, section, labels))

    def _result(self, name: str, label: str) -> str:
        field, verb = self._bench.field(name), "Free" if self._session.is_fixed(name) else "Fix"
        about = "; ".join(filter(None, [field.variable.meaning, field.bounds()]))
        lock = tag("button", verb, data_variable=name, aria_label=f"{verb} {name}")
        value = tag("span", field.number(self._session.value(name)), class_="number")
        cells = tag("span", label, class_="grow"), value, tag("span", typeset(field.unit), class_="hint"), lock
        return tag("div", "", tag("div", "", *cells, class_="bar"), tag("div", about, class_="hint"))

    def _fill_options(self, options: dict[str, Choice], _: ui.expansion) -> None:
        for key, option in options.items():
            name = f"{self._bench.selected}.{key}"
            with box("option"):
                if option.choices:
                    choices = list(dict.fromkeys([*option.choices, option.value]))
                    menu_of(key, choices, option.value, lambda event, n=name: self._choose(n, event.value))
                else:
                    entry(key, option.value).on("change", lambda event, n=name: self._choose(n, event.sender.value))
                text(option.meaning, "hint")

    def _choose(self, name: str, typed: str) -> None:
        try:
            self._bench.act(self._session.give, {name: option_value(typed)})
        except InputError as error:
            complain(error)
        else:
            self._built = None  # a choice that is refused must not stay in its box

    def _swap(self, name: str, part: str, own: str) -> None:
        if part != own:
            self._built = None
            self._bench.act(self._session.swap, name, part)

    async def _offer(self, swaps: ui.select, name: str, own: str) -> None:
        case = self._session.case
        found = await self._bench.ask("replacements", case, name) if self._session.scene.fault != "text" else {}
        if found and not swaps.is_deleted:
            labels = {key: f"{key}: {words}" if key != own else key for key, words in found.items()}
            swaps.set_options({own: own} | labels, value=own)
            swaps.props("popup-content-class=wide-menu")
