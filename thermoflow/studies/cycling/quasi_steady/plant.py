"""The steady model with its states given and their rates free."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError, listed, located
from thermoflow.solver.session import Case, Session
from thermoflow.studies.cycling.baseline import Baseline
from thermoflow.studies.cycling.plant import Plant, rates_of
from thermoflow.system import System, system_of

_MOST_TRIALS = 20
_without_modes: WeakKeyDictionary[Session, System] = WeakKeyDictionary()


class QuasiSteadyPlant(Plant):
    """`case` has the states and the switch fixed and the rates free, so solving it gives the rates while running.

    `driven` maps each input that a controller moves to what it senses. Where the controls choose between a model's
    modes, or move its valves, `options` says for which of their positions this plant stands.
    """

    dynamic = False
    undoes = False
    """Whether it cools what the run's first plant heats, or the reverse."""

    def __init__(
        self,
        baseline: Baseline,
        driven: Mapping[str, str],
        initial: Mapping[str, Any],
        options: Mapping[str, Any] | None,
    ) -> None:
        self.baseline, self._driven, self._initial = baseline, driven, initial
        own = baseline if options is None else _in_one_position(baseline, options)
        self.session, self.layout, self.assembly = own.session, own.layout, own.assembly
        self.rates, self.switch = rates_of(self.assembly), _switch_of(self.assembly)
        self.case = self._running_case(own.given, own.freed)
        self.problem = self.case.problem
        self.drives = [name for name in self.assembly.roles.powers if name not in stores(self)] * self.can_rest

        known = self.read_initial(initial) | own.fixed | ({} if self.switch is None else {self.switch: 1.0})
        missing = {int(slot): self.name(slot) for slot in self.problem.fixed if slot not in known}
        steady = baseline.values(missing.values())
        known |= {slot: steady[name] for slot, name in missing.items()}
        self.held = {name: known[slot] for slot, name in missing.items() if slot not in self.rates}
        self.p = np.array([known[int(slot)] for slot in self.problem.fixed])
        self.case.ladder.check_inputs(self.p)

    def positioned(self, options: Mapping[str, Any]) -> "QuasiSteadyPlant":
        with located(f"With {listed(f'{name} = {value!r}' for name, value in options.items())}"):
            other = QuasiSteadyPlant(self.baseline, self._driven, self._initial, options)
        other.undoes = other.supplies_heat != self.supplies_heat
        return other

    def _running_case(self, given: dict[int, float], freed: list[int]) -> Case:
        assembly = self.assembly
        own = set(assembly.fixed)
        # A design is solved once. The hardware that it finds then stays, and what it aimed for is released.
        designed = freed and len(given.keys() - own) == len(own.intersection(freed))
        fixed = own if designed else own - set(freed) | given.keys()
        for moved, sensed in self._driven.items():
            # So is the aim that a controller now has.
            fixed = fixed - {assembly.names.get(sensed)} | {assembly.index(moved)}
        switch = () if self.switch is None else (self.switch,)
        fixed = fixed.union(self.rates, switch) - set(self.rates.values())
        # With a rate for each state, a damper no longer has a steady balance to meet.
        spare = max(0, len(assembly.slots) - len(assembly.rows) - len(fixed))
        loose = [slot for slot in dict.fromkeys([*assembly.typical, *freed]) if slot not in fixed]
        loose = [slot for slot in loose if slot not in self.rates.values()]
        for held in islice(combinations(loose, spare), _MOST_TRIALS):
            with suppress(InputError):
                return self._case(fixed.union(held))
        try:
            return self._case(fixed)
        except InputError as error:
            raise InputError(f"With its states given and their rates free, the model is ill-posed. {error}") from None

    def _case(self, fixed: set[int]) -> Case:
        own = self.assembly.fixed.keys()
        added, dropped = ([self.name(slot) for slot in sorted(slots)] for slots in (fixed - own, own - fixed))
        return self.session.case(added, dropped)


def _in_one_position(baseline: Baseline, options: Mapping[str, Any]) -> Baseline:
    """A model with modes starts in its first."""
    blueprint, modes = baseline.blueprint, baseline.blueprint.modes
    if baseline.session not in _without_modes:
        _without_modes[baseline.session] = system_of(replace(blueprint.copy(), modes={}))
    first = {name: value for mode in list(modes.values())[:1] for name, value in mode.values.items()}
    shape = {name: value for name, value in first.items() if blueprint.reshapes(name)} | dict(options)
    numbers = {name: value for name, value in baseline.numbers.items() if name.partition(".")[0] not in modes}
    free = [name for name in baseline.free if name.partition(".")[0] not in modes]
    return Baseline(_without_modes[baseline.session], shape | numbers, free)


def stores(plant: Plant) -> list[str]:
    """The components that have states."""
    states = [plant.name(slot) for slot in plant.states]
    return [part for part in plant.assembly.parts if any(name.startswith(f"{part}.") for name in states)]


def _switch_of(assembly: Assembly) -> int | None:
    """The variable that is 1 while the machine runs and 0 while it rests. Without one it always runs."""
    found = {assembly.index(name): name for name in assembly.roles.switches}
    if len(found) > 1:
        raise InputError(
            f"One thermostat cannot switch {listed(found.values())}. Put the compartments in one Cabinet, "
            'or give each a thermostat and use circuit="dynamic".'
        )
    return next(iter(found), None)
