"""An assembled system with all that is kept between solves: its problems, and its last solution."""

import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from thermoflow.assembly.assemble import assemble
from thermoflow.assembly.easier import untraded
from thermoflow.assembly.modes import require_unambiguous
from thermoflow.assembly.problem import Problem
from thermoflow.errors import InputError, NoSolutionError, ThermoflowError
from thermoflow.model.blueprint import Blueprint
from thermoflow.solver.ladder import Aids, Ladder
from thermoflow.solver.scan import Scan
from thermoflow.solver.steady_states import Found, State
from thermoflow.solver.turns import drifts, in_equal_turns
from thermoflow.solver.verdict import Judge

LOCK = threading.RLock()
"""Held while building or solving: CasADi's expression graphs and the kernels' buffers are not thread-safe."""
_MOST_TRADES = 2


@dataclass
class Case:
    """A problem, with the places in `p` of the values that the user names."""

    ladder: Ladder
    p: np.ndarray
    names: tuple[str, ...]
    positions: list[int]
    named: dict[int, str]
    is_own: bool
    """Whether it fixes the same variables as the model itself."""

    @property
    def problem(self) -> Problem:
        return self.ladder.problem

    def fixed_values(self, values: Mapping[str, Any]) -> np.ndarray:
        """`p` for a user's values of `names`."""
        p = self.p.copy()
        for position, number in zip(self.positions, self.problem.assembly.read(values).values(), strict=True):
            p[position] = number
        return p


class _Base(NamedTuple):
    """A solved case to start from."""

    case: Case
    point: np.ndarray


class Session:
    def __init__(self, blueprint: Blueprint) -> None:
        self.assembly = assemble(blueprint)
        self.judge = Judge(self.assembly)
        self.single_use = False
        """Set by a caller that solves once, for which building matters more than the last digits."""
        self.last: np.ndarray | None = None
        self._strayed = False
        self._ladders: dict[frozenset[int], Ladder] = {}
        self._cases: dict[tuple[tuple[str, ...], tuple[str, ...]], Case] = {}
        self._bases: dict[str, _Base | None] = {}

    def case(self, names: Sequence[str], free: Sequence[str] = ()) -> Case:
        """The model with `names` fixed and `free` freed. Each choice is built once."""
        key = tuple(names), tuple(free)
        if key not in self._cases:
            self._cases[key] = self._build_case(*key)
        return self._cases[key]

    def solve(self, case: Case, p: np.ndarray, warm: bool = True) -> Found:
        """A failure changes nothing. A warm solve may give only the slots: see `Ladder.whole`."""
        case.ladder.kernel.hasten()
        last = self.last if warm else None
        # The model as it stands has one answer, whatever was solved before.
        if (own := self._is_own(case, p)) and last is not None and self._strayed:
            last = base.point if (base := self._bases.get("own")) else None
        try:
            found = case.ladder.solve(p, last, lambda: self._aids(case, p, last))
        except NoSolutionError as error:
            raise NoSolutionError(self._in_turns(case, p, str(error))) from None
        self.last, self._strayed = found.point, not own
        if own and not self._bases.get("own"):
            self._bases["own"] = _Base(case, found.point)
        return found

    def every_state(self, case: Case, p: np.ndarray) -> list[State]:
        return case.ladder.every_state(p, self._aids(case, p, None)).states

    def _in_turns(self, case: Case, p: np.ndarray, message: str) -> str:
        """Where nothing is known of why a machine with modes fails, they are solved without their balance."""
        if not self.assembly.modes or not message.startswith("No solution found."):
            return message
        values, rates = in_equal_turns(self.assembly, set(case.problem.position))
        values |= {name: p[at] for name, at in zip(case.names, case.positions, strict=True)}
        freed = [name for slot, name in case.named.items() if slot not in case.problem.position]
        try:
            apart = self.case(list(values), [*freed, *rates])
            p = apart.p.copy()
            p[apart.positions] = list(values.values())
            return drifts(self.assembly, self.judge, apart.ladder.solve(p, None).point, rates) if rates else message
        except InputError:
            return message
        except NoSolutionError as error:
            return str(error)

    def _is_own(self, case: Case, p: np.ndarray) -> bool:
        return case.is_own and not np.count_nonzero(p != case.p)

    def _aids(self, case: Case, p: np.ndarray, last: np.ndarray | None) -> Aids:
        def base() -> _Base | None:
            return (None if self._is_own(case, p) else self._own_base()) or self._plain_base()

        def anchor() -> np.ndarray | None:
            return found.point if (found := base()) else None if case.ladder.has_rivals else last

        # Where inputs are traded for outputs, the answer nearest to the model as it stands is the one meant.
        # A machine with one path has one answer, to which that model is the quickest way.
        first = not case.is_own or not (self._is_own(case, p) or self.assembly.network.branched)
        return Aids(anchor, lambda: self._scan(case, p, base()), first, case.named, self.single_use)

    def _scan(self, case: Case, p: np.ndarray, base: _Base | None) -> Scan | None:
        """Where one input is traded for one output, the base can step through that input."""
        if base is None:
            return None
        ladder, wanted = base.case.ladder, case.problem.position
        fixed = ladder.problem.position.keys()
        levers, targets = fixed - wanted.keys(), wanted.keys() - fixed
        if len(levers) != 1 or not base.point[min(levers)]:
            return None
        values = np.array(
            [p[wanted[index]] if index in wanted else base.point[index] for index in ladder.problem.fixed]
        )
        try:
            start = ladder.whole(ladder.solve(values, base.point, lambda: Aids(lambda: base.point)).point)
        except ThermoflowError:
            return None
        return Scan(ladder.kernel, self.judge, min(levers), min(targets), [start])

    def _own_base(self) -> _Base | None:
        """The model as it stands, solved cold; None if it cannot be."""
        if "own" not in self._bases:
            self._bases["own"] = None
            with suppress(ThermoflowError):
                case = self.case(())
                self._bases["own"] = _Base(case, case.ladder.solve(case.p, None).point)
        return self._bases["own"]

    def _plain_base(self) -> _Base | None:
        """A model that frees inputs to meet outputs, the other way round: with the inputs at their given values."""
        if "plain" not in self._bases:
            self._bases["plain"] = None
            for inputs, outputs in islice(untraded(self.assembly), _MOST_TRADES):
                with suppress(ThermoflowError):
                    case = self.case(list(inputs), outputs)
                    p = case.p.copy()
                    p[case.positions] = list(inputs.values())
                    self._bases["plain"] = _Base(case, case.ladder.solve(p, None).point)
                    break
        return self._bases["plain"]

    def _build_case(self, names: tuple[str, ...], free: tuple[str, ...]) -> Case:
        assembly = self.assembly
        given, freed = ({assembly.index(name): name for name in group} for group in (names, free))
        if both := given.keys() & freed.keys():
            raise InputError(f"{given[min(both)]} is both given a value and freed. Do one or the other.")
        require_unambiguous(assembly, given, freed)
        fixed = frozenset(assembly.fixed.keys() - freed.keys() | given.keys())
        if fixed not in self._ladders:
            self._ladders[fixed] = Ladder(Problem(assembly, fixed, given | freed), self.judge)
        ladder = self._ladders[fixed]
        p = np.array([assembly.fixed.get(int(index), np.nan) for index in ladder.problem.fixed])
        return Case(
            ladder,
            p,
            names,
            [ladder.problem.position[index] for index in given],
            given | freed,
            fixed == assembly.fixed.keys(),
        )
