"""The machine's diagram as SVG, on the arrangement of `plot.graph`. Every text passes through `tag`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from thermoflow.app.tags import tag
from thermoflow.assembly.network import build_network
from thermoflow.errors import InputError
from thermoflow.model.blueprint import Blueprint
from thermoflow.plot import schematic
from thermoflow.plot.schematic import BOX, Connection
from thermoflow.plot.style import GREY, Scale, plain
from thermoflow.results.circuits import supercritical_ports
from thermoflow.results.layout import Topology, port_label, topology_of
from thermoflow.results.result import Result

_SCALE = np.array([100, -100])
"""From inches, which count upwards."""
_CELL = np.array([1.8, 0.8])
"""Lower than on paper, since a screen is short of height."""
_LABEL_POINTS = 9.0
_LARGEST = 1.35
_STATE = ("T", "p", "T_sat", "x", "h", "m", "volume_flow", "relative_humidity")
_LOOKS: dict[str, dict[str, Any]] = schematic.LINES | {"not checked": {"color": GREY, "linewidth": 1.2}}


@dataclass(frozen=True)
class _Plan:
    """All that does not depend on the numbers."""

    roles: dict[str, str]
    centres: dict[str, np.ndarray]
    connections: list[Connection]
    lines: list[str]
    labels: list[tuple[np.ndarray, tuple[str, ...]]]
    """For each connection, where its label stands and which variables it shows."""
    corner: np.ndarray
    size: np.ndarray


_plans: dict[str, _Plan] = {}


def wiring(blueprint: Blueprint) -> tuple[dict[str, str], list[list[str]]]:
    """The components' types, and the connections as they are written."""
    kinds = {name: type(component).__name__ for name, component in blueprint.components().items()}
    chains = [[prefix + end for end in chain] for prefix, scope in blueprint.scopes() for chain in scope.chains]
    return kinds, [list(pair) for chain in chains for pair in pairwise(chain)]


def of_result(whole: Result, mode: str, warnings: list[tuple[str, str]], units: str) -> str:
    modes = whole.modes
    result = modes.get(mode, whole)
    # A component keeps its role, and so its place, in the modes in which it rests.
    roles = {k: v for each in (whole, *modes.values()) for k, v in schematic.roles_of(each._layout).items()}
    connections = schematic.connections_of(result._layout)
    if modes:  # in one order, they have one arrangement
        connections.sort(key=lambda link: (link.kind in ("air", "liquid", "heat"), link.ports))
    return _svg(result._layout, connections, roles, result, warnings, units)


def of_blueprint(blueprint: Blueprint) -> str:
    """Without numbers. A model that is still being connected is drawn as it is written."""
    try:
        topology = topology_of(build_network(blueprint))
        connections = schematic.connections_of(topology)
    except InputError:
        kinds, pairs = wiring(blueprint)
        owners = {end: name for pair in pairs for end in pair for name in kinds if f"{end}.".startswith(f"{name}.")}
        topology = Topology(kinds, [], owners, [], [], [])
        connections = [Connection("not checked", pair) for pair in pairs if owners.keys() >= set(pair)]
    return _svg(topology, connections, schematic.roles_of(topology), None, [], "si")


def _svg(
    topology: Topology,
    connections: list[Connection],
    roles: dict[str, str],
    result: Result | None,
    warnings: list[tuple[str, str]],
    units: str,
) -> str:
    if not 0 < len(topology.components) <= schematic.MOST_COMPONENTS:
        return tag("p", f"The diagram shows from 1 to {schematic.MOST_COMPONENTS} components.", class_="hint")
    if (key := repr((topology.components, connections, roles))) not in _plans:
        if len(_plans) > 32:
            _plans.clear()
        _plans[key] = _plan(topology, connections, roles)
    plan = _plans[key]
    shapes = [*plan.lines, *(() if result is None else _states(plan, result, units))]
    for name, kind in topology.components.items():
        detail = kind if result is None else schematic.duty(result, name, units)
        shapes.append(_box(plan, name, kind, detail, [text for owner, text in warnings if owner == name]))
    frame = " ".join(f"{number:.0f}" for number in (*plan.corner, *plan.size))
    width, height = _LARGEST * plan.size
    limit = f"max-width:{width:.0f}px;max-height:{height:.0f}px"
    picture = tag("svg", "", *shapes, viewBox=frame, style=limit, role="group", aria_label="The machine's diagram")
    legend = [
        tag("span", kind, style=f"--line:{look['color']};--dash:{'dashed' if 'linestyle' in look else 'solid'}")
        for kind, look in _LOOKS.items()
        if any(connection.kind == kind for connection in connections)
    ]
    return tag("div", "", picture, class_="sheet bare" if result is None else "sheet") + tag(
        "div", "", *legend, class_="legend"
    )


def _plan(topology: Topology, connections: list[Connection], roles: dict[str, str]) -> _Plan:
    centres, lines = schematic.arrange(topology, connections, roles, _CELL)
    points = np.vstack([centres - BOX, centres + BOX, *lines])
    across = points[:, 0].min() - 0.15, points[:, 0].max() + 0.15
    placer, labels = schematic.Labels(lines, centres, across, _LABEL_POINTS), []
    for connection, line in zip(connections, lines, strict=True):
        keys: tuple[str, ...] = () if connection.kind in ("heat", "shut", "not checked") else ("T",)
        ends = [topology.owners[port] for port in connection.ports]
        is_refrigerant = connection.kind.endswith(("pressure", "refrigerant"))
        if is_refrigerant and any(roles.get(e) == "compress" or e in topology.boundaries for e in ends):
            keys = ("T", "p")
        spot = placer.place("\n".join(["-00.0 °C"] * len(keys)), line) if keys else line[0]
        labels.append((spot * _SCALE, keys))
        points = np.vstack([points, spot - (0.26, 0.08 * len(keys)), spot + np.array((0.26, 0.08 * len(keys)))])
    points = points * _SCALE
    return _Plan(
        roles,
        dict(zip(topology.components, centres * _SCALE, strict=True)),
        connections,
        [_line(line * _SCALE, connection.kind) for connection, line in zip(connections, lines, strict=True)],
        labels,
        points.min(axis=0) - 10,
        np.ptp(points, axis=0) + 20,
    )


def _line(line: np.ndarray, kind: str) -> str:
    look, head = _LOOKS[kind], ""
    if kind != "heat":
        heading = (line[-1] - line[-2]) / np.linalg.norm(line[-1] - line[-2])
        base, wing = line[-1] - 9 * heading, 4.5 * heading[::-1]
        head = tag("polygon", points=_points([line[-1], base + wing, base - wing]), fill=look["color"])
        line = np.vstack([line[:-1], base + heading])
    width, points = 1.3 * look["linewidth"], _points(line)
    dashes = "5 3" if "linestyle" in look else "none"
    halo = tag("polyline", points=points, stroke="white", stroke_width=f"{width + 3:.1f}")
    own = tag("polyline", points=points, stroke=look["color"], stroke_width=f"{width:.1f}", stroke_dasharray=dashes)
    return halo + own + head


def _states(plan: _Plan, result: Result, units: str) -> Iterator[str]:
    """Each label shows the whole state on hovering."""

    scale = cache(partial(Scale, units=units))
    above = {port for circuit in result._layout.refrigerant_circuits for port in supercritical_ports(result, circuit)}

    def shown(name: str) -> str:
        return scale(result.unit(name)).text(result[name])

    for connection, ((x, y), keys) in zip(plan.connections, plan.labels, strict=True):
        if keys:
            port = connection.ports[0]
            known = [
                key for key in _STATE if f"{port}.{key}" in result and not (port in above and key in ("T_sat", "x"))
            ]
            state = {key: shown(f"{port}.{key}") for key in known}
            lines = [f"leaving {port_label(port)}", *(f"{key} = {text}" for key, text in state.items())]
            rows = [_text(state[key], x, y + 14 * row - 7 * (len(keys) - 1)) for row, key in enumerate(keys)]
            colour = _LOOKS[connection.kind]["color"]
            yield tag("g", "", tag("title", "\n".join(lines)), *rows, class_="state", fill=colour)


def _box(plan: _Plan, name: str, kind: str, detail: str, warnings: list[str]) -> str:
    (x, y), (dx, dy) = plan.centres[name], 100 * BOX
    fill = schematic.FILLS.get(plan.roles.get(name, ""), "white")
    label = plain(name, 30)
    shapes = [
        tag("title", "\n".join([f"{name} ({kind})", *(f"Warning: {text}" for text in warnings)])),
        tag("rect", x=x - dx, y=y - dy, width=2 * dx, height=2 * dy, rx=6, fill=fill),
        _text(label, x, y - 8 * bool(detail), class_="name", **_fitted(label, 14)),
        _text(detail, x, y + 10, class_="detail", **_fitted(detail, 17)) if detail else "",
    ]
    if warnings:
        badge = tag("circle", cx=x + dx - 2, cy=y - dy, r=10), _text("!", x + dx - 2, y - dy)
        shapes.append(tag("g", "", *badge, class_="badge"))
    return tag("g", "", *shapes, data_part=name, class_="part", role="button", tabindex=0, aria_label=name)


def _fitted(text: str, most: int) -> dict[str, Any]:
    """A long text is narrowed to its box."""
    return {"textLength": 200 * BOX[0] - 8, "lengthAdjust": "spacingAndGlyphs"} if len(text) >= most else {}


def _text(text: str, x: float, y: float, **attributes: Any) -> str:
    return tag("text", text, x=x, y=y, **attributes)


def _points(points: Any) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
