"""Which tube feeds which. Tubes are numbered from 1, row by row, starting with the row that the air meets first."""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from thermoflow.kit import InputError, abridged, listed

MOST_TUBES = 2000
INLET, OUTLET = "inlet", "outlet"

_FORM = 'Give each branch as a list of tubes, with a name at an end where it splits or merges: [[1, 2, "a"], ["a", 3]].'


class Branch(NamedTuple):
    """Tubes in series, between two junctions."""

    start: str
    tubes: list[int]
    end: str


def read_branches(value: Any) -> list[Branch]:
    """From lists, or from a text such as '1 2 a; a 3 4; a 5 6'."""
    paths = [path for path in value.split(";") if path.strip()] if isinstance(value, str) else value
    if not isinstance(paths, list | tuple) or len(paths) > MOST_TUBES:
        raise InputError(_FORM)
    return [_branch(path) for path in paths]


def _branch(path: Any) -> Branch:
    if isinstance(path, str):
        path = [int(word) if word.isdecimal() and len(word) < 9 else word for word in re.findall(r"[^\s,>-]+", path)]
    items: list[Any] = list(path) if isinstance(path, list | tuple | range | np.ndarray) else []
    start = items.pop(0) if items and isinstance(items[0], str) else INLET
    end = items.pop() if items and isinstance(items[-1], str) else OUTLET
    numbered = all(isinstance(item, Integral) and not isinstance(item, bool) for item in items)
    if not items or not numbered or not (start.isidentifier() and end.isidentifier()):
        raise InputError(f"Cannot read the branch {abridged(repr(path))}. {_FORM}")
    return Branch(start, [int(item) for item in items], end)


def generated(rows: int, per_row: int, circuits: int, counterflow: bool) -> list[Branch]:
    """Circuits of equal length, as nearly as may be. Each keeps to a band of the face and winds through it by rows."""
    if circuits > rows * per_row:
        raise InputError(f"{rows * per_row} tubes cannot make {circuits} circuits. Give fewer circuits, or more tubes.")
    by_lane = [(row, lane) for lane in range(per_row) for row in range(rows)]
    branches = []
    for band in np.array_split(by_lane, circuits):
        places = sorted(band.tolist(), key=lambda at: (at[0], at[1] * (-1) ** at[0]), reverse=counterflow)
        branches.append(Branch(INLET, [row * per_row + lane + 1 for row, lane in places], OUTLET))
    return branches


def checked(branches: list[Branch], count: int) -> list[Branch]:
    """The branches in the order of flow, if they pass every tube once on the way from the inlet to the outlet."""
    uses = Counter(tube for branch in branches for tube in branch.tubes)
    if strays := [tube for tube in uses if not 1 <= tube <= count]:
        raise InputError(f"There is no tube {strays[0]}: the coil has tubes 1 to {count}. Check the circuitry.")
    if twice := [tube for tube, times in uses.items() if times > 1]:
        raise InputError(f"The circuitry uses tube {twice[0]} twice. To split or merge there, name a junction.")
    if skipped := [str(tube) for tube in range(1, count + 1) if tube not in uses]:
        raise InputError(f"The circuitry skips tube{'s' * (len(skipped) > 1)} {listed(skipped)}. Put each in a branch.")
    graph: TopologicalSorter[str] = TopologicalSorter({INLET: [], OUTLET: []})
    for branch in branches:
        graph.add(branch.end, branch.start)
    try:
        order = {junction: at for at, junction in enumerate(graph.static_order())}
    except CycleError as error:
        tube = next(branch.tubes[0] for branch in branches if [branch.start, branch.end] == error.args[1][:2])
        raise InputError(
            f"The circuitry loops back to tube {tube}. Every branch must lead on towards the outlet."
        ) from None
    starts, ends = {branch.start for branch in branches}, {branch.end for branch in branches}
    for branch in branches:
        if branch.start != INLET and (branch.start == OUTLET or branch.start not in ends):
            raise InputError(f"Nothing feeds tube {branch.tubes[0]}. End a branch at the junction {branch.start!r}.")
        if branch.end != OUTLET and (branch.end == INLET or branch.end not in starts):
            raise InputError(f"Tube {branch.tubes[-1]} leads nowhere. Start a branch at the junction {branch.end!r}.")
    return sorted(branches, key=lambda branch: order[branch.start])
