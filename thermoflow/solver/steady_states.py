"""The distinct steady states that have been met for one set of values."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermoflow.errors import listed
from thermoflow.solver.kernel import Kernel
from thermoflow.solver.newton import Attempt
from thermoflow.solver.verdict import Judge
from thermoflow.units import show

_ALIKE = 1e-4
WARM = "warm Newton"
UNSTABLE = "this steady state is unstable: a real machine would drift away from it"


class Found(NamedTuple):
    """A solved point, the rung that found it, and what the solver has to add to the components' warnings."""

    point: np.ndarray
    method: str
    remarks: list[str]


@dataclass(eq=False)
class State:
    x: np.ndarray
    point: np.ndarray
    method: str
    stable: bool = True


class SteadyStates:
    def __init__(self, kernel: Kernel, judge: Judge, p: np.ndarray) -> None:
        self._kernel, self._judge, self.p = kernel, judge, p
        self.states: list[State] = []

    def add(self, method: str, attempt: Attempt) -> State | None:
        """None unless it is converged, acceptable and new."""
        if not attempt.converged:
            return None
        self._kernel.p[:] = self.p
        point, scale = self._kernel.outputs(attempt.x), self._kernel.scale(attempt.x)
        known = any((np.abs(attempt.x - state.x) < _ALIKE * scale).all() for state in self.states)
        if known or not self._judge.accepts(point):
            return None
        self.states.append(State(attempt.x, point, method))
        return self.states[-1]

    def answer(self, state: State) -> Found:
        remarks = [UNSTABLE] * (not state.stable)
        if others := [other for other in self.states if other is not state]:
            slot = self.telling_slot()
            name, unit = (
                (assembly := self._kernel.problem.assembly).slots[slot].name,
                assembly.slots[slot].variable.unit,
            )
            values = listed(show(other.point[slot], unit) + " (unstable)" * (not other.stable) for other in others)
            remarks.append(
                f"the machine has several steady states: {name} is {show(state.point[slot], unit)} in this one, and "
                f"{values} in {'others' if others[1:] else 'another'}. `thermoflow states` lists them"
            )
        return Found(state.point, state.method, remarks)

    def telling_slot(self) -> int:
        """The COP, or else the unknown in which the states differ most."""
        problem = self._kernel.problem
        if (slot := problem.assembly.names.get("COP")) is not None and slot not in problem.position:
            return slot
        spread = np.ptp([state.x for state in self.states], axis=0) / self._kernel.scale(self.states[0].x)
        public = [not problem.assembly.slots[slot].private for slot in problem.unknown]
        return int(problem.unknown[np.argmax(spread * public)])
