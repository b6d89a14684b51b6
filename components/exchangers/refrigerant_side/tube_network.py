"""The unknown flows, pressures and enthalpies of a coil's tubes, and the balances where its branches meet."""

from collections import Counter, defaultdict

import casadi as ca
import numpy as np

from thermoflow.kit import POSITIVE, Component, Equations, Expr

from .circuitry import INLET, OUTLET, Branch


class TubeNetwork:
    """`m`, `p_in`, `p_out`, `h_in` and `h_out` are columns with a row for each tube, in the order of their numbers."""

    def __init__(self, coil: Component, branches: list[Branch]) -> None:
        self._branches = branches
        inlet, outlet = coil["inlet"], coil["outlet"]
        shares, self._ways = _even_flow(branches)
        self._shares = coil.unknown("flow_share", "", ca.DM(shares), low=POSITIVE)

        def between(name: str, ways: list[float]) -> Expr:
            first, last = getattr(inlet, name), getattr(outlet, name)
            unit, low = ("Pa", POSITIVE) if name == "p" else ("J/kg", -np.inf)
            return (
                coil.unknown(f"tube_{name}", unit, first + (last - first) * ca.DM(ways), low) if ways else ca.SX(0, 1)
            )

        ends = {branch.end: self._ways[branch.tubes[-1]] for branch in reversed(branches) if branch.end != OUTLET}
        self._junctions = {
            name: at for at, name in enumerate(dict.fromkeys([INLET, OUTLET, *(b.end for b in branches)]))
        }
        tubes, inner = sorted(self._ways), [tube for branch in branches for tube in branch.tubes[:-1]]
        at_junctions = [ends[name] for name in list(self._junctions)[2:]]
        # The states at the junctions come first, and then those behind tubes.
        p = ca.vertcat(inlet.p, outlet.p, between("p", at_junctions + [self._ways[tube] for tube in inner]))
        self._h = h = ca.vertcat(inlet.h, outlet.h, between("h", at_junctions + [self._ways[tube] for tube in tubes]))
        p_places = {tube: at for at, tube in enumerate(inner, start=len(self._junctions))}
        rows: dict[int, list[int]] = {}
        for number, branch in enumerate(branches):
            p_in = h_in = self._junctions[branch.start]
            for tube in branch.tubes:
                p_out, h_out = p_places.get(tube, self._junctions[branch.end]), len(self._junctions) + tube - 1
                rows[tube], p_in, h_in = [number, p_in, p_out, h_in, h_out], p_out, h_out
        sources, places = (inlet.m * self._shares, p, p, h, h), zip(*(rows[tube] for tube in tubes), strict=True)
        self.m, self.p_in, self.p_out, self.h_in, self.h_out = (
            source[list(at), 0] for source, at in zip(sources, places, strict=True)
        )

    def junctions(self) -> Equations:
        arriving: dict[str, Expr] = defaultdict(float, {INLET: 1.0})
        leaving: dict[str, Expr] = defaultdict(float)
        carried: dict[str, Expr] = defaultdict(float)
        for branch, share in zip(self._branches, ca.vertsplit(self._shares), strict=True):
            leaving[branch.start] += share
            arriving[branch.end] += share
            carried[branch.end] += share * self.h_out[branch.tubes[-1] - 1]
        for name, total in leaving.items():
            yield f"flow through {name}", total - arriving[name], 0.0
        for name, total in carried.items():
            yield f"mixing at {name}", total / arriving[name], self._h[self._junctions[name]]

    def places(self, per_row: int) -> dict[str, tuple[str, Expr]]:
        """Profile columns: where each tube is, its branch, that branch's junctions, and its way through the coil."""
        numbers = self._junctions
        found = {
            tube: [
                (tube - 1) // per_row + 1,
                (tube - 1) % per_row + 1,
                at,
                step,
                numbers[branch.start],
                numbers[branch.end],
            ]
            for at, branch in enumerate(self._branches, start=1)
            for step, tube in enumerate(branch.tubes, start=1)
        }
        table = ca.DM(np.array([[tube, *found[tube], self._ways[tube]] for tube in sorted(found)]))
        names = ("tube", "row", "lane", "branch", "step", "from_junction", "to_junction", "way")
        return {name: ("", column) for name, column in zip(names, ca.horzsplit(table), strict=True)}


class OnePath:
    """All tubes in a row, by how far along their way they lie. In time, parallel branches are taken as alike."""

    def __init__(self, branches: list[Branch]) -> None:
        shares, ways = _even_flow(branches)
        self._shares = {tube: share for branch, share in zip(branches, shares, strict=True) for tube in branch.tubes}
        self._tubes = sorted(ways, key=ways.__getitem__)

    def stretches(self, rows: int, per_row: int) -> list[list[tuple[float, float]]]:
        """The parts of the path that lie in each row, across the face."""
        count = len(self._tubes)
        return [[(at / count, (at + 1) / count) for at in row] for row in self._places().reshape(rows, per_row)]

    def spread(self, edges: np.ndarray) -> np.ndarray:
        """For each tube by its number, the weights that interpolate between the middles of the cells."""
        middles, ways = (edges[:-1] + edges[1:]) / 2, (self._places() + 0.5) / len(self._tubes)
        return np.array([np.interp(ways, middles, one) for one in np.eye(len(middles))]).T

    def _places(self) -> np.ndarray:
        return np.argsort(self._tubes)

    def circuits(self, edges: np.ndarray) -> Expr:
        """How many tubes lie side by side between these edges."""
        passed = np.r_[0, np.cumsum([self._shares[tube] for tube in self._tubes])]
        lengths = np.diff(np.interp(edges * len(self._tubes), np.arange(len(passed)), passed))
        return ca.DM(np.diff(edges) * len(self._tubes) / lengths)


def _even_flow(branches: list[Branch]) -> tuple[list[float], dict[int, float]]:
    """Each branch's share if every junction divides evenly, and how far along its way each tube's exit lies."""
    arriving, fan_out = defaultdict(float, {INLET: 1.0}), Counter(branch.start for branch in branches)
    behind, ahead, shares = defaultdict[str, int](int), defaultdict[str, int](int), []
    for branch in branches:
        shares.append(arriving[branch.start] / fan_out[branch.start])
        arriving[branch.end] += shares[-1]
        behind[branch.end] = max(behind[branch.end], behind[branch.start] + len(branch.tubes))
    for branch in reversed(branches):
        ahead[branch.start] = max(ahead[branch.start], ahead[branch.end] + len(branch.tubes))
    ways = {
        tube: (behind[branch.start] + step) / (behind[branch.start] + len(branch.tubes) + ahead[branch.end])
        for branch in branches
        for step, tube in enumerate(branch.tubes, start=1)
    }
    return shares, ways
