"""The system's graph: a box for each component and a line for each connection."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon

from thermoflow.assembly.network import build_network
from thermoflow.errors import InputError
from thermoflow.plot.arguments import wrong_kind
from thermoflow.plot.placement import Edge, place
from thermoflow.plot.routing import PITCH, Point, Router
from thermoflow.plot.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, Figure, Scale, new_figure, plain, styled
from thermoflow.results.layout import Flow, Topology, topology_of
from thermoflow.results.result import Result
from thermoflow.system import System, variants_of

MOST_COMPONENTS = 100

LINES: dict[str, dict[str, Any]] = {
    "high pressure": {"color": RED, "linewidth": 2.0},
    "middle pressure": {"color": PURPLE, "linewidth": 2.0},
    "low pressure": {"color": BLUE, "linewidth": 2.0},
    "refrigerant": {"color": INK, "linewidth": 2.0},
    "shut": {"color": GREY, "linewidth": 1.2, "linestyle": (0, (1, 1.5))},
    "air": {"color": GREEN, "linewidth": 1.2},
    "liquid": {"color": INK, "linewidth": 1.2},
    "heat": {"color": ORANGE, "linewidth": 1.2, "linestyle": (0, (3, 1.5))},
}
_CLOSENESS = {"air": 1.0, "liquid": 1.0, "heat": 0.4}
FILLS = {"condense": "#fbe5d6", "evaporate": "#dcedf7", "compress": "#e4e6e9", "expand": "#e4e6e9"}
# The customary places, as on the p-h diagram.
_PULLS = {"condense": (0, 1.5), "evaporate": (0, -1.5), "compress": (1, 0), "expand": (0, 0)}
# In inches: the cell of the grid, and half a box.
_CELL, BOX = np.array([1.8, 0.95]), np.array([0.56, 0.22])


@dataclass(frozen=True)
class Connection:
    kind: str
    ports: list[str]


@styled
def graph(system: System | Result, *, units: str = "si") -> Figure:
    """The components and their connections. For a result, with the temperatures, duties and powers."""
    if not isinstance(system, System | Result):
        raise wrong_kind(system, "a system or a result")
    result = system if isinstance(system, Result) else None
    topology = (
        system._layout if isinstance(system, Result) else topology_of(build_network(variants_of(system).blueprint))
    )
    names, temperature = list(topology.components), Scale("K", units)
    roles, connections = roles_of(topology), connections_of(topology)
    centres, lines = arrange(topology, connections, roles)
    figure, axes = _sheet(np.vstack([centres - BOX, centres + BOX, *lines]))
    for name, centre in zip(names, centres, strict=True):
        detail = duty(result, name, units) if result else topology.components[name]
        _box(axes, centre, name, detail, FILLS.get(roles.get(name, ""), "white"))
    labels = Labels(lines, centres, axes.get_xlim())
    for connection, line in zip(connections, lines, strict=True):
        look = LINES[connection.kind]
        _arrow(axes, line, look, headed=connection.kind != "heat")
        text = "" if result else _port_names(topology, connection)
        if result and connection.kind not in ("heat", "shut"):
            text = temperature.text(result[f"{connection.ports[0]}.T"])
        if text:
            x, y = labels.place(text, line)
            axes.text(x, y, text, ha="center", va="center", fontsize=7.5, color=look["color"], zorder=5)
    kinds = [kind for kind in LINES if any(connection.kind == kind for connection in connections)]
    if kinds:
        handles = [Line2D([], [], **LINES[kind]) for kind in kinds]
        figure.legend(handles, kinds, loc="lower center", ncols=len(kinds), fontsize=8, borderaxespad=0.2)
    return figure


def roles_of(topology: Topology) -> dict[str, str]:
    return {way.component: way.role for circuit in topology.circuits for way in circuit.passages if way.role}


def arrange(
    topology: Topology, connections: list[Connection], roles: dict[str, str], cell: np.ndarray = _CELL
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The centre of each component's box and the corners of each connection's line, in inches."""
    names = list(topology.components)
    if len(names) > MOST_COMPONENTS:
        raise InputError(f"A graph shows at most {MOST_COMPONENTS} components, not {len(names)}. Draw the subsystems.")
    ends = [[names.index(topology.owners[port]) for port in connection.ports] for connection in connections]
    cells, ways = _arranged(
        tuple((a, b, _CLOSENESS.get(link.kind, 1.6)) for (a, b), link in zip(ends, connections, strict=True)),
        tuple(_PULLS.get(roles.get(name, ""), (0, 0)) for name in names),
    )
    return cells * cell, [_in_inches(way, cell) for way in ways]


def connections_of(topology: Topology) -> list[Connection]:
    """The refrigerant's come first, so that they get the straightest lines."""
    found = [link for circuit in topology.refrigerant_circuits for link in _by_pressure(circuit)]
    found += [Connection("shut", ports) for ports in topology.shut]
    others = [flow for flow in topology.circuits if flow.medium != "refrigerant"]
    found += [Connection(flow.medium, ports) for flow in others for ports in flow.connections]
    return found + [Connection("heat", ports) for ports in topology.contacts]


def _by_pressure(circuit: Flow) -> list[Connection]:
    """Connections share a level unless something compresses or expands between them."""
    level = {port: number for number, ports in enumerate(circuit.connections) for port in ports}
    for way in circuit.passages:
        if way.role not in ("compress", "expand"):
            joined = {level[port] for port in way.inlets + way.outlets}
            level = {port: min(joined) if number in joined else number for port, number in level.items()}
    above, below = set[int](), set[int]()
    for way in circuit.passages:
        if way.role in ("compress", "expand"):
            # A second inlet is an injection port, between the two ends, or an ejector's suction, below both.
            first, second = way.inlets[:1], way.inlets[1:]
            if way.role == "compress":
                higher, lower = way.outlets + second, way.inlets
            else:
                higher, lower = first + way.outlets * len(second), way.outlets + second
            above.update(level[port] for port in higher)
            below.update(level[port] for port in lower)
    kinds = [["refrigerant", "low pressure"], ["high pressure", "middle pressure"]]
    return [
        Connection(kinds[level[ports[0]] in above][level[ports[0]] in below], ports) for ports in circuit.connections
    ]


@lru_cache(maxsize=32)
def _arranged(edges: tuple[Edge, ...], pulls: tuple[tuple[float, float], ...]) -> tuple[np.ndarray, list[list[Point]]]:
    cells = place(len(pulls), edges, np.array(pulls))
    router = Router(cells)
    # Short connections go first among their kind: a long one loses less by a detour.
    order = sorted(range(len(edges)), key=lambda i: (abs(cells[edges[i][0]] - cells[edges[i][1]]).sum(), -edges[i][2]))
    ways = {index: router.route(*edges[index][:2]) for index in order}
    return cells, [ways[index] for index in range(len(edges))]


def _in_inches(way: list[Point], size: np.ndarray) -> np.ndarray:
    """The corners of a way. Tracks are spread evenly over a box and over the gap, and the ends lie on the outline."""
    points = np.array(way, dtype=float)
    headings = np.diff(points, axis=0)
    points[0] += headings[0] / 2
    points[-1] -= headings[-1] / 2
    corners = points[np.r_[True, np.diff(headings, axis=0).any(axis=1), True]]
    cell, track = np.divmod(corners + 1.5, PITCH)
    inside = [
        np.interp(track[:, axis], (0, 3, PITCH), (-BOX[axis], BOX[axis], size[axis] - BOX[axis])) for axis in (0, 1)
    ]
    return cell * size + np.column_stack(inside)


def _sheet(points: np.ndarray) -> tuple[Figure, Axes]:
    """A figure whose coordinates are inches."""
    low, high = points.min(axis=0) - (0.5, 0.5), points.max(axis=0) + np.array((0.5, 0.2))
    spare = max(4.5 - (high[0] - low[0]), 0) / 2
    figure, (axes,) = new_figure(size=(high[0] - low[0] + 2 * spare, high[1] - low[1]))
    figure.set_layout_engine("none")
    axes.set(position=(0, 0, 1, 1), xlim=(low[0] - spare, high[0] + spare), ylim=(low[1], high[1]))
    axes.set_axis_off()
    return figure, axes


def _box(axes: Axes, centre: np.ndarray, name: str, detail: str, fill: str) -> None:
    shape: dict[str, Any] = {
        "boxstyle": "round,pad=0,rounding_size=0.05",
        "facecolor": fill,
        "edgecolor": GREY,
        "linewidth": 0.9,
    }
    axes.add_patch(FancyBboxPatch(centre - BOX, *(2 * BOX), zorder=3, **shape))
    name, detail, (x, y) = plain(name, 28), plain(detail, 28), centre
    size = min(8.5, 115 / len(name))
    axes.text(x, y + 0.075 * bool(detail), name, ha="center", va="center", fontsize=size, weight="bold")
    if detail:
        axes.text(x, y - 0.095, detail, ha="center", va="center", fontsize=min(7.5, 130 / len(detail)), color=GREY)


def duty(result: Result, name: str, units: str) -> str:
    if abs(power := result._power(name)) > 1e-9:
        return f"power {Scale('W', units, name='power').text(power)}"
    for key, word in (("Q", "heat"), ("cooling", "cooling")):
        if abs(value := result.get(f"{name}.{key}", 0.0)) > 1e-9:
            return f"{word} {Scale(result.unit(f'{name}.{key}'), units, name=key).text(value)}"
    return ""


def _port_names(topology: Topology, connection: Connection) -> str:
    """What the model file has to say besides the components' names, such as 'branch'."""
    words = []
    for port in connection.ports:
        word = port.removeprefix(topology.owners[port]).rstrip("0123456789")
        words.append(word.removesuffix("inlet").removesuffix("outlet").removesuffix("heat").strip("._"))
    return "\n".join(plain(word, 20) for word in dict.fromkeys(words) if word not in ("", "air", "liquid"))


def _arrow(axes: Axes, line: np.ndarray, look: dict[str, Any], headed: bool) -> None:
    if headed:
        heading = (line[-1] - line[-2]) / np.linalg.norm(line[-1] - line[-2])
        base, wing = line[-1] - 0.085 * heading, 0.04 * heading[::-1]
        axes.add_patch(Polygon([line[-1], base + wing, base - wing], color=look["color"], linewidth=0, zorder=4))
        line = np.vstack([line[:-1], base + 0.01 * heading])
    axes.plot(*line.T, color="white", linewidth=look["linewidth"] + 2.5, solid_capstyle="butt")
    axes.plot(*line.T, solid_capstyle="butt", **look)


class Labels:
    """Puts each label beside its line, where it covers the least. `size` is that of the type, in points."""

    def __init__(self, lines: list[np.ndarray], centres: np.ndarray, across: Any, size: float = 7.5) -> None:
        self._across, self._letter = across, size / 7.5 * np.array([0.029, 0.06])
        pieces = [np.array([line[i], line[i + 1]]) for line in lines for i in range(len(line) - 1)]
        self._taken = [(centre - BOX, centre + BOX) for centre in centres]
        self._taken += [(piece.min(axis=0) - 0.025, piece.max(axis=0) + 0.025) for piece in pieces]

    def place(self, text: str, line: np.ndarray) -> np.ndarray:
        rows = text.split("\n")
        half, spots = self._letter * (max(map(len, rows)), len(rows)), []
        for start, end in pairwise(line):
            aside = (half + 0.04) * (start == end)
            spots += [start + share * (end - start) + side * aside for share in (0.45, 0.25, 0.7) for side in (1, -1)]
        low, high = (np.array(corner) for corner in zip(*self._taken, strict=True))
        left, right = self._across

        def covered(spot: np.ndarray) -> float:
            overlap = (np.minimum(high, spot + half) - np.maximum(low, spot - half)).clip(0).prod(axis=1).sum()
            return overlap + (not left + half[0] < spot[0] < right - half[0])

        spot = min(spots, key=covered)
        self._taken.append((spot - half, spot + half))
        return spot
