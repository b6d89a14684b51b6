"""The solver ladder: each rung is slower and sturdier than the one before."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

import numpy as np

from thermoflow.assembly.easier import easier_values
from thermoflow.assembly.problem import Problem
from thermoflow.errors import InputError, NoSolutionError
from thermoflow.solver.continuation import between, follow
from thermoflow.solver.diagnosis import Evidence, explain
from thermoflow.solver.first_try import by_differences, with_dense_inverse
from thermoflow.solver.following import Follower
from thermoflow.solver.ipopt import feasible_point
from thermoflow.solver.kernel import Kernel, Linearisation, Square
from thermoflow.solver.newton import Attempt, newton
from thermoflow.solver.scan import Scan
from thermoflow.solver.search import Search
from thermoflow.solver.steady_states import WARM, Found, State, SteadyStates
from thermoflow.solver.verdict import Judge

_EFFORT = 300
"""Jacobians after which no further start is tried. They take about twice as long as building the equations."""


@dataclass
class Aids:
    """What a session can offer beyond the problem itself. A point is a problem's outputs, starting with every slot."""

    anchor: Callable[[], np.ndarray | None] = lambda: None
    """A solved point to continue from."""
    scan: Callable[[], Scan | None] = lambda: None
    anchor_first: bool = False
    named: Mapping[int, str] = field(default_factory=dict)
    single_use: bool = False


class Ladder:
    """Solves one problem for any fixed values."""

    def __init__(self, problem: Problem, judge: Judge) -> None:
        self.problem, self.kernel, self.judge = problem, Kernel(problem), judge
        self._follower = Follower(self.kernel)
        self._latest: np.ndarray | None = None
        """The point at which the follower stands."""

    @cached_property
    def search(self) -> Search:
        return Search(self.kernel)

    @cached_property
    def has_rivals(self) -> bool:
        """Whether it may have several steady states. Its answer must then not depend on what was solved before."""
        return self.problem.assembly.network.branched and self.search.has_rivals

    def solve(self, p: np.ndarray, nearby: np.ndarray | None, aids: Callable[[], Aids] = Aids) -> Found:
        """The first stable and acceptable state that is met, or else an unstable one with a warning.

        A point that follows from a `nearby` one has only its slots. `whole` gives the rest.
        """
        with np.errstate(all="ignore"):
            if nearby is not None and not self.has_rivals and (slots := self._follow(p, nearby)) is not None:
                return Found(slots, WARM, [])
            return self._climb(p, nearby, aids())

    def whole(self, point: np.ndarray) -> np.ndarray:
        """All outputs of a solved point."""
        if len(point) == len(self.kernel.outputs.outputs[0]):
            return point
        kept = self.kernel.p.copy()
        self.kernel.p[:] = point[self.problem.fixed]
        outputs = self.kernel.outputs(point[self.problem.unknown])
        self.kernel.p[:] = kept
        return outputs

    def latest_linear(self) -> Linearisation | None:
        """A Jacobian near the latest solution."""
        return self._follower.linear and self._follower.linear.copy()

    def _follow(self, p: np.ndarray, nearby: np.ndarray) -> np.ndarray | None:
        if nearby is not self._latest:
            self._follower.restart(nearby[self.problem.fixed], nearby[self.problem.unknown])
        self._latest = None
        if (verdict := self._follower.judged(p)) is not None and self.judge.passes(verdict):
            self._latest = verdict[: len(self.problem.assembly.slots)]
        return self._latest

    def _climb(self, p: np.ndarray, nearby: np.ndarray | None, aids: Aids) -> Found:
        evidence, met = Evidence(self.problem.start), SteadyStates(self.kernel, self.judge, p)
        self._follower.linear = None
        self.check_inputs(p)
        for rung, attempt in self._attempts(p, aids, evidence):
            if attempt.converged and (answer := self._consider(rung, attempt, met, evidence)):
                break
        else:
            if not met.states:
                raise self._failure(p, evidence, aids)
            answer = met.states[0]
        if nearby is not None and self.has_rivals:
            self.kernel.p[:] = p
            met.add(WARM, newton(self.kernel, nearby[self.problem.unknown], jacobians=6))
        self.kernel.p[:] = p
        return met.answer(answer)

    def every_state(self, p: np.ndarray, aids: Aids) -> SteadyStates:
        """All that a long search finds, with the answer of `solve` first."""
        first, met = self.solve(p, None, lambda: aids), SteadyStates(self.kernel, self.judge, p)
        met.add(first.method, Attempt(first.point[self.problem.unknown], True))
        with np.errstate(all="ignore"):
            for attempt in self.search.attempts(p):
                met.add("settling", attempt)
            for rung, attempt in self._scanned(p, aids, Evidence(self.problem.start)):
                met.add(rung, attempt)
            for state in met.states:  # it grows on the way
                for attempt in self.search.crossings(p, state.x) if self.problem.assembly.network.branched else ():
                    met.add("search", attempt)
                state.stable = self.search.is_stable(p, state.x)
        return met

    def check_inputs(self, p: np.ndarray) -> None:
        """Refuse fixed values that no solution could make acceptable."""
        self.kernel.p[:] = p
        outputs = self.kernel.outputs(self.problem.start)
        if reasons := self.judge.objections(outputs, self.problem.settled):
            raise InputError(f"The values given cannot work: {reasons[0]}.")

    def _consider(self, rung: str, attempt: Attempt, met: SteadyStates, evidence: Evidence) -> State | None:
        """The stable state that a converged attempt is, or that a machine would move to from it."""
        if (state := met.add(rung, attempt)) is None:
            if not met.states:
                evidence.refused.append(attempt.x)
            return None
        state.stable = not self.problem.assembly.network.branched or self.search.is_stable(met.p, state.x)
        if state.stable:
            self._follower.linear = attempt.linear
            return state
        beyond = [other for each in self.search.escapes(met.p, state.x) if (other := met.add(rung, each))]
        for other in beyond:
            other.stable = self.search.is_stable(met.p, other.x)
        return next((other for other in beyond if other.stable), None)

    def _attempts(self, p: np.ndarray, aids: Aids, evidence: Evidence) -> Iterator[tuple[str, Attempt]]:
        kernel, limit = self.kernel, self.kernel.work + _EFFORT

        def from_guess(boldness: float, jacobians: int = 30, equations: Square = kernel) -> Attempt:
            kernel.p[:] = p
            attempt = newton(equations, kernel.guess(boldness), jacobians=jacobians)
            evidence.stuck = attempt.x
            return attempt

        kernel.p[:] = p
        if aids.single_use and (attempt := by_differences(kernel)) and self.judge.accepts(kernel.outputs(attempt.x)):
            yield "Newton", attempt
        # Among several states, Newton's method would land on any.
        if not self.has_rivals:
            yield "Newton", from_guess(1.0, 12, with_dense_inverse(kernel))
        if not self.has_rivals and not aids.anchor_first:
            yield "Newton from another guess", from_guess(1.35, 12)
        if aids.anchor_first:
            yield from self._continued(p, aids, evidence)
        started = False
        for attempt in self.search.attempts(p):
            started = True
            yield "settling", attempt
            if kernel.work > limit or (len(evidence.refused) > 1 and not self.has_rivals):
                break
        if not aids.anchor_first:
            yield from self._continued(p, aids, evidence)
        for boldness in (1.0, 0.4, 2.0):
            yield "Newton from another guess", from_guess(boldness)
        if not (evidence.trail and evidence.trail.t > 0) and not evidence.scan:
            for point in islice(self._neighbours(p), 1):
                yield "continuation", self._from_anchor(point, p, evidence)
        if (started and self.search.holds) or (evidence.trail and evidence.trail.barred and evidence.trail.t > 0):
            return
        kernel.p[:] = p
        start = kernel.residuals(guess := kernel.guess())
        trail = follow(kernel, guess, lambda t: (1 - t) * start, steps=40)
        yield "homotopy", Attempt(trail.reached.x, trail.t == 1.0, trail.reached.linear)
        evidence.stuck = feasible_point(kernel, guess)
        yield "IPOPT", newton(kernel, evidence.stuck, jacobians=10)

    def _continued(self, p: np.ndarray, aids: Aids, evidence: Evidence) -> Iterator[tuple[str, Attempt]]:
        if (origin := aids.anchor()) is not None:
            yield "continuation", self._from_anchor(origin, p, evidence)
        yield from self._scanned(p, aids, evidence)

    def _scanned(self, p: np.ndarray, aids: Aids, evidence: Evidence) -> Iterator[tuple[str, Attempt]]:
        if (walk := aids.scan()) is not None:
            crossed = False
            for point in walk.crossings(p[self.problem.position[walk.target]]):
                crossed = True
                yield "scan", self._from_anchor(point, p, evidence)
            # An input that moves nothing is better explained as a singular choice.
            evidence.scan = None if crossed or len(set(walk.span(walk.target))) == 1 else walk

    def _neighbours(self, p: np.ndarray) -> Iterator[np.ndarray]:
        """Acceptable points of machines like this one: with another charge or other bores, or under easier values."""
        kernel = self.kernel

        def solved(candidates: Iterator[np.ndarray]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
            for easier in candidates:
                kernel.p[:] = easier
                attempt = newton(kernel, kernel.guess(), jacobians=15)
                if (attempt := attempt if attempt.converged else next(self.search.attempts(easier), attempt)).converged:
                    yield easier, attempt.x

        rebuilt = self.search.partly_settled(p, "charge", "flow")
        for values, x in chain(
            solved(self.search.with_usual_charge(p)), solved(easier_values(self.problem, p)), rebuilt
        ):
            kernel.p[:] = values
            if self.judge.accepts(point := kernel.outputs(x)):
                yield point

    def _from_anchor(self, point: np.ndarray, p: np.ndarray, evidence: Evidence) -> Attempt:
        """A solved point solves this problem too, for its own values of the fixed variables. Move those to `p`."""
        kernel, origin = self.kernel, point[self.problem.fixed]

        def move_to(t: float) -> float:
            kernel.p[:] = between(origin, p, t)
            return 0.0

        steps = 25 if self.has_rivals else 60
        trail = follow(
            kernel, point[self.problem.unknown], move_to, lambda x: self.judge.accepts(kernel.outputs(x)), steps=steps
        )
        evidence.trail, evidence.origin = trail, origin
        return Attempt(trail.reached.x, trail.t == 1.0, trail.reached.linear)

    def _failure(self, p: np.ndarray, evidence: Evidence, aids: Aids) -> NoSolutionError:
        """A cause is read only from solved machines, so some that are like this one are solved first."""
        if not evidence.refused and not evidence.scan and not (evidence.trail and evidence.trail.barred):
            evidence.flat_out = next(self.search.partly_settled(p, "switch"), None)
        self.kernel.p[:] = p
        return explain(self.kernel, self.judge, evidence, aids.named)
