"""A four-way valve that moves in a run. Each position has its own plant, which takes over all that the last stored."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.dynamic.plant import DynamicPlant
from thermoflow.studies.cycling.dynamic.stepper import DynamicStepper
from thermoflow.studies.cycling.plant import Order
from thermoflow.studies.cycling.stepping import Sample


class ReversingStepper(DynamicStepper):
    """`plant` is that of the valves' present positions. Orders and samples are in the slots of the first plant."""

    def __init__(self, plant: DynamicPlant, attachments: Attachments, step: float) -> None:
        super().__init__(plant, attachments, step)
        self._first = plant
        self._twins: dict[DynamicPlant, _Twin] = {}

    def settle(self, order: Order) -> Sample:
        if (new := self._first.positioned(order.options)) is not (old := self.plant):
            point, own = super()._point(self.time, self._row()), len(old.all_states)
            known = {slot.name: value for slot, value in zip(old.assembly.slots, point, strict=False)}
            known |= {name: point[slot] for name, slot in old.assembly.names.items()}
            known |= _mirrored(old, new, known)
            self.take_up(new, known, self.y[own:])
        return super().settle(order)

    def take_up(self, plant: DynamicPlant, known: Mapping[str, float], attached: np.ndarray) -> None:
        """Go on with this plant, from these states and unknowns."""
        self.y = np.r_[[known[plant.name(slot)] for slot in plant.all_states], attached]
        self.x = np.nan_to_num([known.get(plant.name(slot), 0.0) for slot in plant.problem.unknown])
        self._adopt(plant)
        if plant is not self._first:
            self._twins.setdefault(plant, _Twin(self._first, plant))

    def _take(self, order: Order) -> None:
        twin = self._twins.get(self.plant)
        super()._take(replace(order, p=twin.inputs(order.p)) if twin else order)

    def _point(self, time: float, row: np.ndarray) -> np.ndarray:
        point, twin = super()._point(time, row), self._twins.get(self.plant)
        return twin.translated(point) if twin else point

    def _sample(self, time: float, row: np.ndarray) -> Sample:
        sample, twin = super()._sample(time, row), self._twins.get(self.plant)
        if not twin:
            return sample
        warnings = {f"turned {key}": text for key, text in sample.warnings.items()}
        return replace(sample, point=twin.translated(sample.point), warnings=warnings)


class _Twin:
    """Where the variables of the first plant are in that of another position."""

    def __init__(self, first: DynamicPlant, other: DynamicPlant) -> None:
        self._own = other.p
        names = {slot.name: at for at, slot in enumerate(other.assembly.slots)} | other.assembly.names
        self._slots = np.array([names.get(slot.name, -1) for slot in first.assembly.slots])
        inputs = [slot for slot in first.problem.position if first.is_input(slot)]
        places = [(first.place(slot), other.problem.position.get(self._slots[slot])) for slot in inputs]
        self._from, self._to = np.array([pair for pair in places if pair[1] is not None]).T

    def inputs(self, p: np.ndarray) -> np.ndarray:
        own = self._own.copy()
        own[self._to] = p[self._from]
        return own

    def translated(self, point: np.ndarray) -> np.ndarray:
        return np.r_[point, np.nan][self._slots]


def _mirrored(old: DynamicPlant, new: DynamicPlant, known: Mapping[str, float]) -> dict[str, float]:
    """The cells of each tube whose flow turns, in their new order. They are cut anew, and keep all that they hold."""
    before, after = _neighbours(old), _neighbours(new)
    turning, found = {owner for pair in before - after for owner in pair}, dict[str, float]()
    for owner, form in old.transient.forms.items():
        if owner not in turning or form.edges is None:
            continue
        edges, count = form.edges, len(form.edges) - 1
        # Rows are the new cells, and columns the old ones.
        shared = np.diff(np.clip(1 - edges[::-1], edges[:-1, None], edges[1:, None]))[:, ::-1]
        totals, means = shared / shared.sum(axis=0), shared / shared.sum(axis=1, keepdims=True)
        columns = {
            each.name: each.relative for each in form.states if not each.gathers and each.symbol.numel() == count
        }
        columns |= {f"{each.holds}_{key}": False for each in form.fillings for key in "ph"}
        for key, adds_up in columns.items() if count > 1 else ():
            names = [f"{owner}.{key}[{at}]" for at in range(1, count + 1)]
            ways = [-1 if key in each.against else 1 for each in (form, new.transient.forms[owner])]
            values = np.array([known[name] for name in names])[:: ways[0]]
            found |= zip(names, ((totals if adds_up else means) @ values)[:: ways[1]], strict=True)
    return found


def _neighbours(plant: DynamicPlant) -> set[tuple[str, ...]]:
    owners = plant.assembly.network.owners
    return {tuple(owners[end] for end in link.ends) for each in plant.transient.circuits for link in each.links}
