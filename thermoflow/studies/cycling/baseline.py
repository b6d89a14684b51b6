"""The steady model at the values of a run. It is solved only if it must supply a value."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np

from thermoflow.errors import InputError, NoSolutionError, ThermoflowError, listed
from thermoflow.solver.session import Case
from thermoflow.system import Names, System, Values, variants_of
from thermoflow.system.variants import as_names


class Baseline:
    def __init__(self, system: System, values: Values | None, free: Names) -> None:
        self.system, variants = system, variants_of(system)
        self.session, self.layout, self.numbers = variants.assembled(values)
        self.assembly = assembly = self.session.assembly
        self.shape = variants.sort(values)[0]
        self.blueprint = variants.reshaped(self.shape)
        self.free = as_names(free)
        self.given, self.freed = assembly.read(self.numbers), [assembly.index(name) for name in self.free]
        if both := self.given.keys() & set(self.freed):
            name = assembly.slots[min(both)].name
            raise InputError(f"{name} is both given a value and freed. Do one or the other.")
        self.fixed = {slot: value for slot, value in (assembly.fixed | self.given).items() if slot not in self.freed}

    def stated(self, name: str) -> float | None:
        """The value of a variable that is fixed."""
        return self.fixed.get(self.assembly.names.get(name, -1))

    def values(self, names: Collection[str]) -> dict[str, float]:
        """Fixed or steady values."""
        found = {name: self.stated(name) for name in names}
        if missing := [name for name, value in found.items() if value is None]:
            if isinstance(point := self._solution, ThermoflowError):
                message = f"The steady state is needed for {listed(missing)}, unless you give a value yourself. {point}"
                raise (InputError if isinstance(point, InputError) else NoSolutionError)(message)
            found |= {name: float(point[self.assembly.index(name)]) for name in missing}
        return found  # type: ignore[return-value]

    @property
    def failure(self) -> ThermoflowError | None:
        return self._solution if isinstance(self._solution, ThermoflowError) else None

    @cached_property
    def rough(self) -> np.ndarray:
        """The steady state, or the solver's guess of it where there is none."""
        if not isinstance(self._solution, ThermoflowError):
            return self._solution
        case, p = self._case()
        case.ladder.check_inputs(p)
        kernel = case.ladder.kernel
        kernel.p[:] = p
        return kernel.outputs(kernel.guess())

    def in_mode(self, mode: str, inputs: Collection[str]) -> dict[str, Any]:
        """The options that a mode sets, and the values that it gives to those inputs in which the modes differ."""
        modes, names = self.blueprint.modes, self.assembly.names
        options = {name: value for name, value in modes[mode].values.items() if self.blueprint.reshapes(name)}
        apart = [
            name
            for name in inputs
            if f"{mode}.{name}" in names and any(self._is_own(f"{other}.{name}") for other in modes)
        ]
        own = {
            name: name if self.assembly.slots[names[f"{mode}.{name}"]].shared else f"{mode}.{name}" for name in apart
        }
        numbers = self.values(own.values())
        return options | {name: numbers[spelt] for name, spelt in own.items()}

    def _is_own(self, name: str) -> bool:
        slot = self.assembly.slots[self.assembly.names[name]] if name in self.assembly.names else None
        return slot is not None and not slot.shared

    def _case(self) -> tuple[Case, np.ndarray]:
        assembly, given = self.assembly, self.given
        if not self.freed:
            # A damper's position may be given for the run, though the steady state would find its own.
            given = {slot: value for slot, value in given.items() if slot not in assembly.typical}
            given = {
                slot: value for slot, value in given.items() if slot in assembly.fixed or slot not in assembly.rates
            }
        case = self.session.case(tuple(assembly.slots[slot].name for slot in given), self.free)
        p = case.p.copy()
        p[case.positions] = list(given.values())
        return case, p

    @cached_property
    def _solution(self) -> np.ndarray | ThermoflowError:
        try:
            return self.session.solve(*self._case(), warm=False)[0]
        except (InputError, NoSolutionError) as error:
            return error
