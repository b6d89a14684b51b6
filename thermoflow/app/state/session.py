"""One tab's work: the case, its history, the pinned case, and the last one that had a solution."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from thermoflow.app.scene import Outline, Scene
from thermoflow.app.state.case import Case, Request, Source, statements

_MOST_STEPS = 200


class Session:
    def __init__(self, case: Case, units: str = "si") -> None:
        self.case, self.units, self.mode = case, units, ""
        self.good: Case | None = None
        self.pinned: Case | None = None
        self.shown: Case | None = None
        """The case that `scene` answers."""
        self.scene = Scene()
        self.outline: Outline | None = None
        self.fixed: dict[int, float] = {}
        self.wants_tables = False
        self.past: list[Case] = []
        self.future: list[Case] = []
        self._gesture = ""
        self._stated: dict[str, Any] = {}

    def change(self, case: Case, gesture: str = "") -> None:
        """The changes of one `gesture`, such as a drag, are undone together."""
        if case == self.case:
            return
        if not gesture or gesture != self._gesture:
            self.past = [*self.past[1 - _MOST_STEPS :], self.case]
        self.future, self._gesture = [], gesture
        self._become(case)

    def end_gesture(self) -> None:
        self._gesture = ""

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def open(self, source: Source) -> None:
        self.change(Case(source))

    def edit(self, text: str) -> None:
        """A value that is rewritten in the text takes the place of a change made to it on the page."""
        before = self._stated = statements(self.case.source.text) or self._stated
        after = statements(text) or before
        rewritten = [name for name in self.case.values if before.get(name) != after.get(name)]
        self.change(replace(self.case.without(rewritten), source=replace(self.case.source, text=text)), "the text")

    def absorb(self, text: str) -> None:
        """Take a text that has the changes written into it."""
        self.change(Case(replace(self.case.source, text=text)))

    def give(self, values: Mapping[str, Any], free: str = "", gesture: str = "") -> None:
        """Fix variables or choose options, and free one in exchange."""
        case = self.case.without(twin for name in values for twin in self._twins(name) if twin != name).giving(values)
        if free:
            case = case.without(self._twins(free))
            quantity = self.outline.quantities.get(free) if self.outline else None
            # What only the page had fixed is free once that is taken back.
            case = case if quantity and quantity.model_value is None else case.freeing(free)
        self.change(case, gesture)

    def swap(self, component: str, part: str) -> None:
        """The new part comes with its own values, and stays in the old one's refrigerant."""
        old = self.outline.parts.get(component) if self.outline else None
        fluid = {f"{component}.refrigerant": old.refrigerant} if old and old.refrigerant else {}
        self.change(self.case.without(self.case.inside(component)).giving({component: part} | fluid))

    def take_back(self, name: str) -> None:
        swapped = self.outline is not None and name in self.outline.parts
        self.change(self.case.without(self.case.inside(name) if swapped else [name]))

    def reset(self) -> None:
        self.change(Case(self.case.source))

    def request(self) -> Request:
        key = self.outline.key if self.outline else ""
        return Request(self.case, self.good, self.pinned, self.units, self.mode, key, self.wants_tables)

    def receive(self, request: Request, scene: Scene) -> None:
        self.shown, self.scene = request.case, scene
        if not _same_model(request.case, self.case):
            return
        self.outline = scene.outline or self.outline
        if scene.fixed is not None:
            self.fixed = scene.fixed
        if not scene.problem:
            self.good = request.case

    def is_fixed(self, name: str) -> bool:
        return self.outline is not None and self.outline.quantities[name].slot in self.fixed

    def value(self, name: str) -> float | None:
        """In SI: what is given, or else what was last solved."""
        quantity = self.outline.quantities.get(name) if self.outline else None
        return self.fixed.get(quantity.slot if quantity else -1, self.scene.picture.numbers.get(name))

    def _twins(self, name: str) -> list[str]:
        """The names under which the case changes this variable."""
        known = self.outline.quantities if self.outline else {}
        slot = known[name].slot if name in known else None
        return [other for other in self.case.changed if other in known and known[other].slot == slot]

    def _step(self, origin: list[Case], destination: list[Case]) -> None:
        if origin:
            destination.append(self.case)
            self._gesture = ""
            self._become(origin.pop())

    def _become(self, case: Case) -> None:
        if not _same_model(case, self.case):  # another machine's result is no earlier result of this one
            self.good, self.outline, self.fixed, self.mode, self._stated = None, None, {}, "", {}
        self.case = case


def _same_model(one: Case, other: Case) -> bool:
    return (one.source.stem, one.source.opened) == (other.source.stem, other.source.opened)
