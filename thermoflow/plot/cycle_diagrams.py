"""The cycle on the log p-h and the T-s diagram."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from thermoflow.errors import InputError
from thermoflow.fluids import Refrigerant, refrigerant
from thermoflow.plot import paths
from thermoflow.plot.arguments import solved
from thermoflow.plot.style import BLUE, COLOURS, FAINT, GREY, INK, Figure, Scale, new_figure, plain, styled
from thermoflow.results.layout import Flow, port_label
from thermoflow.results.result import Result

_AXES = {
    "h": ("Specific enthalpy", "J/kg"),
    "p": ("Pressure", "Pa"),
    "s": ("Specific entropy", "J/(kg K)"),
    "T": ("Temperature", "K"),
}
_SAME_POINT = 0.012
"""States nearer than this share of the axes get one number."""

Results = Result | Mapping[str, Result]


@styled
def ph(result: Results, *, units: str = "si") -> Figure:
    """The cycle on a log p-h diagram, with a panel for each circuit. A dict of results by label is overlaid."""
    return _diagram(result, "h", "p", units, _isotherms)


@styled
def ts(result: Results, *, units: str = "si") -> Figure:
    """The cycle on a T-s diagram, with a panel for each circuit. A dict of results by label is overlaid."""
    return _diagram(result, "s", "T", units, _isobars)


@dataclass
class _Chart:
    axes: Axes
    fluid: Refrigerant
    x: str
    y: str
    scales: dict[str, Scale]

    def shown(self, curve: paths.Curve) -> np.ndarray:
        return np.column_stack([self.scales[key](getattr(curve, key)) for key in (self.x, self.y)])

    def shares(self, points: np.ndarray) -> np.ndarray:
        """Points from 0 to 1 across the axes."""
        return (self.axes.transScale + self.axes.transLimits).transform(points)

    def guide(self, points: np.ndarray, label: str, end: int) -> None:
        """A faint line, labelled where its first or last stretch is in view."""
        self.axes.plot(*points.T, color=FAINT, linewidth=0.6, zorder=1)
        fine = np.linspace(0, len(points) - 1, 1000)
        points = np.column_stack([np.interp(fine, np.arange(len(points)), column) for column in points.T])
        inside = points[(np.abs(self.shares(points) - 0.5) < (0.48, 0.485)).all(axis=1)]
        if len(inside):
            side: dict[str, Any] = {"ha": "right", "va": "bottom" if end == 0 else "top"}
            self.axes.annotate(label, inside[end], fontsize=7, color=GREY, rotation=90 * (end == 0), **side)


def _diagram(given: Results, x: str, y: str, units: str, guides: Callable[[_Chart, Result, Flow], None]) -> Figure:
    if isinstance(given, Result) and given._layout.modes:
        given = given.modes
    several = isinstance(given, Mapping) and not isinstance(given, Result) and len(given) > 0
    labelled: Mapping[Any, Any] = given if several else {"": given}
    results = {label: solved(result) for label, result in labelled.items()}
    circuits = [result._layout.refrigerant_circuits for result in results.values()]
    fluids = [[refrigerant(circuit.fluid) for circuit in own] for own in circuits]
    if not fluids[0]:
        raise InputError("This result has no refrigerant circuit, so there is nothing to draw.")
    if len({tuple(fluid.canonical_name for fluid in own) for own in fluids}) > 1:
        raise InputError("Results share a diagram only if they have the same refrigerants. Draw them one at a time.")
    scales = {key: Scale(unit, units) for key, (_, unit) in _AXES.items()}
    figure, panels = new_figure(len(fluids[0]), 1, (8.0, 4.4))
    for axes, fluid, compared in zip(panels, fluids[0], zip(*circuits, strict=True), strict=True):
        chart, pairs = _Chart(axes, fluid, x, y, scales), list(zip(results.values(), compared, strict=True))
        cycles = [[chart.shown(curve) for curve in paths.processes(*pair, fluid)] for pair in pairs]
        states = [_states(chart, *pair) for pair in pairs]
        _frame(chart, np.vstack([points for group in (*cycles, states) for points in group]))
        guides(chart, *pairs[0])
        for number, (lines, points) in enumerate(zip(cycles, states, strict=True)):
            colour = COLOURS[number % len(COLOURS)]
            for line in lines:
                axes.plot(*line.T, color=colour)
            axes.plot(*points.T, "o", color=colour, markersize=3.5)
        if several:
            handles = [Line2D([], [], color=COLOURS[number % len(COLOURS)]) for number in range(len(results))]
            axes.legend(handles, [*map(plain, results)], loc="upper left", bbox_to_anchor=(1, 1))
        else:
            _number_states(chart, *pairs[0], cycles[0])
        first = port_label(compared[0].connections[0][0])
        axes.set_title(plain(fluid.name if len(panels) == 1 else f"{fluid.name}, circuit of {first}"))
    return figure


def _states(chart: _Chart, result: Result, circuit: Flow) -> np.ndarray:
    keys = chart.x, chart.y
    return np.array([[chart.scales[key](result[f"{port}.{key}"]) for key in keys] for port, _ in circuit.connections])


def _frame(chart: _Chart, cycle: np.ndarray) -> None:
    """The dome, and axes that hold it and the cycle."""
    axes, logarithmic = chart.axes, chart.y == "p"
    lines = {quality: chart.shown(paths.dome(chart.fluid, quality)) for quality in (0, 0.2, 0.4, 0.6, 0.8, 1)}
    low, high = cycle[:, 1].min(), max(cycle[:, 1].max(), lines[0][-1, 1])
    if logarithmic:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 5 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.set_ylim(low / (high / low) ** 0.22, high * (high / low) ** 0.05)
    else:
        axes.set_ylim(low - 0.15 * (high - low), high + 0.1 * (high - low))
    edges = np.vstack([lines[0], lines[1]])
    across = np.append(cycle[:, 0], edges[edges[:, 1] > axes.get_ylim()[0], 0])
    axes.set_xlim(across.min() - 0.04 * np.ptp(across), across.max() + 0.12 * np.ptp(across))
    axes.fill(*np.vstack([lines[0], lines[1][::-1]]).T, color="#f3f6f9", zorder=0)
    for quality, line in lines.items():
        style, colour, width = ("-", GREY, 1.2) if quality in (0, 1) else (":", FAINT, 0.7)
        axes.plot(*line.T, style, color=colour, linewidth=width, zorder=1.5)
    axes.grid(False)
    xlabel, ylabel = (chart.scales[key].label(_AXES[key][0]) for key in (chart.x, chart.y))
    axes.set(xlabel=xlabel, ylabel=ylabel)


def _isotherms(chart: _Chart, result: Result, circuit: Flow) -> None:
    scale, fluid = chart.scales["T"], chart.fluid
    temperatures = [result[f"{port}.T"] for port, _ in circuit.connections]
    span = np.array([min(temperatures) - 10, max(*temperatures, fluid.T_crit) + 10])
    for shown in MaxNLocator(8, steps=[1, 2, 4, 5, 10]).tick_values(*scale(span)):
        T = float(np.interp(shown, scale(span), span, left=np.nan, right=np.nan))
        if fluid.dew_range[0] < T:
            p, h = paths.isotherm(fluid, T)
            label = f"{shown + 0.0:g} {scale.unit}".replace("-", "\N{MINUS SIGN}")
            chart.guide(np.column_stack([chart.scales["h"](h), chart.scales["p"](p)]), label, 0)


def _isobars(chart: _Chart, result: Result, circuit: Flow) -> None:
    pressures = [result[f"{port}.p"] for port, _ in circuit.connections]
    # The labels of two that differ only by friction would overlap.
    for p in (min(pressures), max(pressures))[min(pressures) > 0.9 * max(pressures) :]:
        line = paths.curve(chart.fluid, np.array(p), np.linspace(chart.fluid.h_min, chart.fluid.h_max, 600))
        chart.guide(chart.shown(line), chart.scales["p"].text(p), -1)


def _number_states(chart: _Chart, result: Result, circuit: Flow, lines: list[np.ndarray]) -> None:
    """Number the distinct states in the order of flow, and list them beside the axes."""
    points = _states(chart, result, circuit)
    places, distinct = chart.shares(points), list[int]()
    for index, place in enumerate(places):
        if all(np.hypot(*(place - places[other])) > _SAME_POINT for other in distinct):
            distinct.append(index)
    if circuit.closed:  # by custom, state 1 enters the compressor
        entering = {port for way in circuit.passages if way.role == "compress" for port in way.inlets}
        last = max((index for index, ports in enumerate(circuit.connections) if ports[1] in entering), default=0)
        first = max(index for index in distinct if index <= last)
        distinct.sort(key=lambda index: index != first)
    steps = np.linspace(0, 1, 40)[:, None]
    drawn = [chart.shares(line) for line in (*lines, *(chart.shown(paths.dome(chart.fluid, x)) for x in (0, 1)))]
    taken = np.vstack([places, *(line if len(line) > 2 else line[0] + steps * (line[1] - line[0]) for line in drawn)])
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    directions, aspect = np.column_stack([np.cos(angles), np.sin(angles)]), np.array([400, 260])
    key = []
    for number, index in enumerate(distinct, start=1):
        # The number goes on the side with the most room.
        spots = places[index] + 10 * directions / aspect
        best = np.linalg.norm((spots[:, None] - taken) * aspect, axis=2).min(axis=1).argmax()
        taken = np.vstack([taken, spots[best]])
        chart.axes.annotate(
            str(number),
            points[index],
            10 * directions[best],
            textcoords="offset points",
            ha="center",
            va="center",
            color=BLUE,
            weight="bold",
        )
        port = circuit.connections[index][0]
        state = ", ".join(chart.scales[name].text(result[f"{port}.{name}"]) for name in ("T", "p"))
        key.append((number, f"{plain(port_label(port), 30)}\n{state}"))
    _key(chart.axes, key)


def _key(axes: Axes, entries: list[tuple[int, str]]) -> None:
    step = min(27.0, 250 / len(entries))
    place: dict[str, Any] = {"xy": (1, 1), "xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    axes.annotate("State leaving", xytext=(12, 0), fontsize=8, color=GREY, **place)
    for row, (number, text) in enumerate(entries):
        down = -16 - step * row
        axes.annotate(str(number), xytext=(12, down), fontsize=8, color=BLUE, weight="bold", **place)
        line = text if step > 21 else text.replace("\n", ": ")
        axes.annotate(line, xytext=(27, down), fontsize=min(8, 0.8 * step), color=INK, **place)
