"""Judging the states of a dynamic circuit."""

from collections.abc import Collection

import numpy as np

from thermoflow.studies.cycling.dynamic.plant import DynamicPlant
from thermoflow.units import show


class Scrutiny:
    """A component's refusals speak of a steady state, so they are not heard. The properties' range always holds."""

    def __init__(self, plant: DynamicPlant) -> None:
        self._plant, self._warned = plant, set[int]()
        self._cells = [
            (owner, each.cells.fluid, plant.places_of(each.cells.p), plant.places_of(each.cells.h))
            for owner, form in plant.transient.forms.items()
            for each in form.fillings
        ]

    def objection(self, x: np.ndarray) -> str | None:
        for owner, fluid, pressures, _ in self._cells:
            if (p := x[pressures].max()) > fluid.p_max:
                return (
                    f"the pressure in {owner} reaches {show(p, 'Pa')}, which is beyond the properties of {fluid.name}. "
                    "Reduce the charge, cool the condenser, open the way, or fit a `pressure_switch`."
                )
        return None

    def extrapolations(self, x: np.ndarray) -> dict[str, str]:
        found = {}
        for owner, fluid, pressures, enthalpies in self._cells:
            if x[pressures].min() < fluid.p_min:
                found["thin"] = f"the pressure in {owner} falls below {show(fluid.p_min, 'Pa')}"
            if x[enthalpies].max() > fluid.h_max:
                found["hot"] = f"the vapour in {owner} is hotter than {fluid.name} is fitted for"
        return {key: f"{text}, where the properties are extrapolated" for key, text in found.items()}

    def warnings(self, point: np.ndarray, idle: Collection[str]) -> dict[str, str]:
        """The components' own, each only once. They are for a machine that has run for a while."""
        assembly, found = self._plant.assembly, {}
        slots, checks = len(assembly.slots), assembly.checks
        for check in map(int, np.flatnonzero(point[slots : slots + len(checks)] > 0)):
            if check not in self._warned and not checks[check].fatal and checks[check].component not in idle:
                self._warned.add(check)
                found[str(check)] = self._plant.built.judge.warning(point, check)
        return found
