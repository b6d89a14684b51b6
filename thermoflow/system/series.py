"""Solving one case for many values, with nothing spent on a point but the solving."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from thermoflow.errors import ThermoflowError
from thermoflow.solver.filling import Post, Sheet, interpolated
from thermoflow.solver.following import Follower
from thermoflow.system.prepared import Prepared
from thermoflow.units import show

_SHORTEST_LINE = 8
_USUAL_POSTS, _WIDEST_GAP = 11, 24
"""A line of evenly spaced rows is first solved at so many of them, at most so far apart."""
_TELLING = 50
"""From so many rows on, their work tells how much the rest will take."""


class Solved(NamedTuple):
    """A row of `points` starts with every slot. It means nothing where there is a reason."""

    points: np.ndarray
    reasons: dict[int, str]
    warnings: dict[int, list[str]]


class Series:
    """`names` are the inputs that change. Hold `solver.session.LOCK` while it solves."""

    def __init__(self, prepared: Prepared, names: Sequence[str]) -> None:
        self.prepared, self._names = prepared, names
        self._positions = prepared.positions(names)
        assembly, self._ladder = prepared.assembly, prepared.case.ladder
        self._variables = [assembly.slots[assembly.index(name)].variable for name in names]
        self._follower, self._sheet = Follower(self._ladder.kernel), Sheet(self._ladder.kernel)
        self._latest: np.ndarray | None = None
        """The values at which the follower stands."""
        self._count = 0

    def solve(self, rows: np.ndarray, ahead: float) -> Solved:
        """`ahead` counts these rows and those that are still to come."""
        kernel, judge = self._ladder.kernel, self._ladder.judge
        fixed = np.tile(self.prepared.p, (len(rows), 1))
        fixed[:, self._positions] = rows
        solved = Solved(np.full((len(rows), len(kernel.outputs.outputs[0])), np.nan), self._invalid(rows), {})
        for line in _lines(rows):
            kernel.hasten(ahead / self._count if self._count >= _TELLING else 0.0)
            self._count += len(line)
            plain = solved.reasons.keys().isdisjoint(line) and not self._ladder.has_rivals and len(kernel.low)
            if plain and len(line) >= _SHORTEST_LINE:
                self._solve_line(line, fixed, solved)
            else:
                for row in line:
                    self._solve_row(row, fixed[row], solved)
        for row in np.flatnonzero(judge.warned(solved.points)).tolist():
            if row not in solved.reasons:
                solved.warnings[row] = solved.warnings.get(row, []) + judge.warnings(solved.points[row])
        return solved._replace(reasons=dict(sorted(solved.reasons.items())))

    def _solve_line(self, line: range, all_fixed: np.ndarray, solved: Solved) -> None:
        """What a line leaves unsolved is solved row by row."""
        sheet, unknown = self._sheet, self._ladder.problem.unknown
        fixed, points = all_fixed[line.start : line.stop], solved.points[line.start : line.stop]
        count = max(2 + len(line) // _WIDEST_GAP, min(_USUAL_POSTS, len(line) // 4 + 1))
        places, left = np.linspace(0, len(line) - 1, count).round().astype(int).tolist(), np.ones(len(line), dtype=bool)
        if (x := sheet.predicted(fixed)) is None:
            x, left[places] = self._between_posts(line, places, fixed, solved), False
        elif not sheet.posts:
            sheet.refresh(x, fixed, places[1::2])
        if sheet.posts:
            rows = sheet.correct(x, fixed, np.flatnonzero(left), points)
            left[rows[self._ladder.judge.accepted(points[rows])]] = False
        for at in np.flatnonzero(left).tolist():
            if at and not left[at - 1] and line[at - 1] not in solved.reasons:
                self._restart(fixed[at - 1], points[at - 1, unknown])
            x[at] = self._follower.polished if self._solve_row(line[at], fixed[at], solved) else np.nan
        if line[-1] not in solved.reasons:
            self._restart(fixed[-1], x[-1])
        sheet.add(fixed, x)

    def _between_posts(self, line: range, places: list[int], fixed: np.ndarray, solved: Solved) -> np.ndarray:
        """Solve these rows, from the nearer end. Gives the unknowns of all rows, where they can be interpolated."""
        x, posts = np.full((len(line), len(self._ladder.kernel.low)), np.nan), dict[int, Post | None]()
        latest = fixed[0] if self._latest is None else self._latest
        first, last = np.abs(fixed[[0, -1]] - latest) @ (1 / (np.abs(latest) + 1e-30))
        for at in places[:: -1 if last < first else 1]:
            posts[at] = None
            if self._solve_row(line[at], fixed[at], solved):
                x[at], linear = self._follower.polished, self._follower.linear
                posts[at] = Post(at, x[at].copy(), linear.copy()) if linear else None
        for _, group in groupby(map(posts.get, places), bool):
            if run := list(filter(None, group)):
                x[run[0].row : run[-1].row + 1] = interpolated(run)
        self._sheet.posts = list(filter(None, map(posts.get, places)))
        return x

    def _restart(self, p: np.ndarray, x: np.ndarray) -> None:
        self._follower.restart(p, x)
        self._latest = p

    def _solve_row(self, row: int, p: np.ndarray, solved: Solved) -> bool:
        if row in solved.reasons:
            return False
        ladder, follower = self._ladder, self._follower
        if self._latest is not None and not ladder.has_rivals:
            before = self._latest, follower.polished
            if (x := follower.follow(p, 6)) is not None and ladder.judge.accepts(point := ladder.kernel.outputs(x)):
                solved.points[row], self._latest = point, p
                return True
            self._restart(*before)
        try:
            # From cold, so that a row fails just where `solve` would.
            point, _, remarks = self.prepared.session.solve(self.prepared.case, p, ladder.has_rivals)
        except ThermoflowError as error:
            solved.reasons[row] = " ".join(str(error).split())
            return False
        solved.points[row] = point
        self._restart(p, point[ladder.problem.unknown])
        follower.linear = follower.linear or ladder.latest_linear()
        if remarks:
            solved.warnings[row] = remarks
        return True

    def _invalid(self, rows: np.ndarray) -> dict[int, str]:
        found = {}
        for name, variable, column in zip(self._names, self._variables, rows.T, strict=True):
            for at in np.flatnonzero(~((column >= variable.low) & (column <= variable.high) & np.isfinite(column))):
                allowed = variable.allowed() or "a finite number"
                wrong = f"{name} must be {allowed}, not {show(column[at], variable.unit)}."
                found[int(at)] = f"{name} has no value." if np.isnan(column[at]) else wrong
        return found


def _lines(rows: np.ndarray) -> Iterator[range]:
    """The rows, in runs that lie on a straight line at even steps."""
    steps, start = np.diff(rows, axis=0), 0
    turns = np.flatnonzero(~np.isclose(steps[1:], steps[:-1], rtol=1e-6, atol=0).all(axis=1)) + 2
    for turn in turns.tolist():
        if turn - start > 1:
            yield range(start, turn)
            start = turn
    yield range(start, len(rows))
