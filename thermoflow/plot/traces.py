"""A simulation against time."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from thermoflow.errors import InputError
from thermoflow.plot.arguments import chosen, simulated
from thermoflow.plot.style import (
    BLUE,
    FAINT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Figure,
    Scale,
    new_figure,
    plain,
    styled,
)
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.reading.arguments import quantity, texts

CHARGE = "Where the charge lies"
_LAYERS = (GREEN, SKY, INK, PURPLE, RED, BLUE)
_USUAL = {"evaporator.charge": BLUE, "condenser.charge": RED, "compressor.charge": PURPLE}
_LEAST_SHARE = 0.03
"""Of the charge. Components that never hold so much are drawn as one."""


@styled
def cycling(
    run: Simulation,
    names: str | Iterable[str] | None = None,
    *,
    since: Any = None,
    until: Any = None,
    units: str = "si",
) -> Figure:
    """The states and the electric power, or the traces that are named, with the thermostats' levels.

    A dynamic run also shows pressures, the metal's temperatures, the charge, frost and defrosts.
    `since` and `until` choose a part of the run.
    """
    window = _Window(simulated(run), since, until, units)
    named = [chosen(name, list(run.traces), "trace")[0] for name in texts(names, "the traces")]
    grouped = run.circuit == "dynamic" and not named
    shown = {name: [name] for name in named} or groups_of(run)
    size = (9.0, 1.6) if grouped else (7.5, 1.7 if len(shown) > 1 else 3.0)
    figure, panels = new_figure(len(shown), 1, size, sharex=True)
    for axes, (title, group) in zip(panels, shown.items(), strict=True):
        scale = window.stack(axes, group) if title == CHARGE else window.lines(axes, group)
        window.mark_defrosts(axes, "defrost" if axes is panels[0] else None)
        axes.set(title=plain(title), ylabel=scale.unit, xlim=window.ends)
        handles, labels = axes.get_legend_handles_labels()
        if grouped:
            order = -1 if title == CHARGE else 1
            axes.legend(handles[::order], labels[::order], loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7.5)
        elif marks := handles[len(group) :]:
            axes.legend(handles=marks, loc="lower right", bbox_to_anchor=(1, 0.95), fontsize=8, ncols=2)
    panels[-1].set_xlabel(f"Time [{window.time_unit}]")
    figure.align_ylabels()
    return figure


def _capacity(run: Simulation) -> list[str]:
    """Of a machine that holds no space at a temperature."""
    spaces = "heat_gained" in run.traces or "heat_lost" in run.traces
    return [name for name in ("net_capacity", "capacity") if name in run.traces][: not spaces]


def groups_of(run: Simulation) -> dict[str, list[str]]:
    """The usual traces, by the title of their panel."""
    if run.circuit != "dynamic":
        return {name: [name] for name in [*run.states, "power", *_capacity(run)]}
    traces, units = run.traces, run.traces.attrs["units"]

    def ending(*ends: str) -> list[str]:
        return [name for name in traces if name.endswith(ends)]

    pressures, metal = ending(".inlet.p", ".outlet.p"), ending(".wall_T", ".shell_T")
    sensors = [each["sensor"] for each in run.thermostats if each["sensor"] not in pressures + metal]
    controlled = list(dict.fromkeys([*run.states, *sensors]))
    groups = {
        "Electric power": ["power"],
        "Capacity": _capacity(run),
        "Pressures": pressures,
        "Temperatures": [name for name in controlled if units[name] == "K"],
        **{name: [name] for name in controlled if units[name] != "K"},
        "Temperatures of the metal": metal,
        CHARGE: run._holdings,
        "Frost": [name for name in ending(".frost") if traces[name].max() > 1e-6 and name not in controlled],
    }
    return {title: names for title, names in groups.items() if names}


class _Window:
    """The rows of a run between two times, and one more at each end, so that the lines reach the edges."""

    def __init__(self, run: Simulation, since: Any, until: Any, units: str) -> None:
        seconds = run.traces["time"].to_numpy()
        start = 0.0 if since is None else quantity("since", since, "s", 0.0)
        end = seconds[-1] if until is None else min(seconds[-1], quantity("until", until, "s"))
        if start >= end and (since is not None or until is not None):
            raise InputError(f"`since` and `until` leave nothing of the run, which lasts {seconds[-1]:g} s.")
        self._rows = slice(max(np.searchsorted(seconds, start, "right") - 1, 0), np.searchsorted(seconds, end) + 1)
        size, self.time_unit = (3600, "h") if end - start > 10800 else (60, "min")
        self._run, self._units, self._traces = run, units, run.traces.iloc[self._rows]
        self._time, self.ends = seconds[self._rows] / size, (start / size, (end or 1.0) / size)

    def lines(self, axes: Axes, names: list[str]) -> Scale:
        traces = self._traces
        scale = Scale(traces.attrs["units"][names[0]], self._units, traces[names], names[0])
        for name in names:
            colour = INK if name == "power" else None
            (line,) = axes.plot(self._time, scale(traces[name]), color=colour, linewidth=1.2, label=_label(name))
            colour = line.get_color() if len(names) > 1 else GREY  # type: ignore[assignment]
            for thermostat in (each for each in self._run.thermostats if each["sensor"] == name):
                for key in ("cut_in", "cut_out"):
                    axes.axhline(scale(thermostat[key]), color=colour, linewidth=0.7, linestyle="--")
        if names == ["power"] and "high_speed" in traces and traces["high_speed"].any():
            high = traces["power"] * traces["high_speed"]
            axes.fill_between(self._time, high, color=ORANGE, alpha=0.5, linewidth=0, label="high speed")
        return scale

    def stack(self, axes: Axes, names: list[str]) -> Scale:
        """The layers are chosen over the whole run, so that each keeps its colour in every window."""
        traces = self._run.traces
        oil = {name: traces.get(f"{name.rpartition('.')[0]}.oil_charge", 0.0) for name in names}
        held = {name: traces[name] - oil[name] for name in names}
        total = traces[names].sum(axis=1).max()
        large = sorted(names, key=lambda name: -held[name].max())[: len(_LAYERS)]
        large = [name for name in names if name in large and held[name].max() > _LEAST_SHARE * total]
        layers = [("in the oil", sum(oil.values()), ORANGE)]
        spare = (colour for colour in _LAYERS if colour not in map(_USUAL.get, large))
        layers += [(_label(n.removesuffix(".charge")), held[n], _USUAL.get(n) or next(spare)) for n in large]
        layers += [("elsewhere", sum(held[name] for name in names if name not in large), FAINT)]
        labels, masses, colours = zip(*(layer for layer in layers if np.max(layer[1]) > 1e-6 * total), strict=True)
        scale = Scale("kg", self._units, total)
        axes.stackplot(self._time, scale(masses)[:, self._rows], labels=labels, colors=colours, linewidth=0)
        return scale

    def mark_defrosts(self, axes: Axes, label: str | None) -> None:
        if self._run.circuit != "dynamic" or not any(kind == "defrost" for _, kind in self._run.events):
            return
        heat, seconds = (self._run._log[name][self._rows] for name in ("heaters", "time"))
        heating = np.r_[False, np.diff(heat) > 1e-3 * np.diff(seconds) + 1e-6, False]
        for start, end in self._time[np.flatnonzero(np.diff(heating))].reshape(-1, 2):
            axes.axvspan(start, end, color=RED, alpha=0.15, linewidth=0, label=label)
            label = None


def _label(name: str) -> str:
    """A legend drops a label that starts with an underscore."""
    return plain(name, 32).lstrip("_")
