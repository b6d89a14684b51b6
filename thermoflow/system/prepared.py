"""A system assembled and ready to solve."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.results.layout import Layout
from thermoflow.results.result import Result
from thermoflow.solver.session import LOCK, Case, Session
from thermoflow.solver.steady_states import UNSTABLE, WARM, Found


@dataclass
class Prepared:
    """One variant with one choice of fixed variables, whose values are `p`. Studies work on this."""

    session: Session
    layout: Layout
    case: Case
    p: np.ndarray

    @property
    def assembly(self) -> Assembly:
        return self.session.assembly

    def positions(self, names: Iterable[str]) -> list[int]:
        """The places of fixed variables in `p`."""
        return [self.case.problem.position[self.assembly.index(name)] for name in names]

    def check(self) -> None:
        with LOCK:
            self.case.ladder.check_inputs(self.p)

    def solve(self, p: np.ndarray, warm: bool = True) -> Result:
        with LOCK:
            return self._result(self.session.solve(self.case, p, warm))

    def every_state(self) -> list[tuple[Result, bool]]:
        """Each steady state that a long search finds, and whether it is stable."""
        with LOCK:
            states = self.session.every_state(self.case, self.p)
        return [(self._result(Found(s.point, s.method, [UNSTABLE] * (not s.stable))), s.stable) for s in states]

    def _result(self, found: Found) -> Result:
        ladder = self.case.ladder

        def rest() -> tuple[np.ndarray, list[str]]:
            with LOCK:
                point = ladder.whole(found.point)
            return point, found.remarks + ladder.judge.warnings(point)

        if found.method == WARM:
            return Result(self.layout, found.point, ladder.problem.position, rest, found.method)
        point, warnings = rest()
        return Result(self.layout, point, ladder.problem.position, warnings, found.method)
