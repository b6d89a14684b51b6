"""A tube-by-tube coil, seen from the ends of its tubes."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from thermoflow.plot.arguments import chosen, solved
from thermoflow.plot.profiles import Profile, tube_profiles
from thermoflow.plot.style import COLOURS, GREY, INK, Figure, Scale, new_figure, plain, styled
from thermoflow.results.circuits import supercritical_ports
from thermoflow.results.result import Result

_WIDTH = 9.0


@styled
def circuitry(result: Result, name: str | None = None, *, units: str = "si") -> Figure:
    """Each tube with its number, its leaving quality and its bends. The air comes from below.

    A gas cooler has no quality, so with one the tubes show their temperatures.
    """
    profiles = tube_profiles(solved(result))
    names = chosen(name, profiles, "tube-by-tube coil")
    heights = [1.1 + min(0.5, _WIDTH / profiles[coil]["lane"].max()) * profiles[coil]["row"].max() for coil in names]
    figure, panels = new_figure(len(names), 1, (_WIDTH, min(12, sum(heights) / len(names))), height_ratios=heights)
    label, shades, shown, colours = _shading(result, {coil: profiles[coil] for coil in names}, units)
    for axes, coil in zip(panels, names, strict=True):
        profile = profiles[coil]
        x, y, lanes = profile["lane"] + 0.5 * (profile["row"] % 2 == 0), profile["row"], profile["lane"].max()
        size = min(17.0, 370 / (lanes + 1))
        _bends(axes, profile, x, y, size)
        look = {**colours, "edgecolors": GREY, "linewidths": 0.6, "zorder": 3}
        dots = axes.scatter(x, y, size**2, shades[coil], **look)
        for number, place in enumerate(zip(x, y, strict=True) if size > 8 else (), start=1):
            axes.text(*place, str(number), ha="center", va="center_baseline", fontsize=0.45 * size, zorder=4)
        axes.set(xlim=(0.3, lanes + 1.2), ylim=(0.2, y.max() + 0.8), xticks=[], yticks=[], xlabel="↑ air ↑")
        axes.set_title(f"{plain(coil, 30)}: {Scale('W', units).text(result[f'{coil}.Q'])}")
        axes.spines[:].set_visible(False)
    bar = figure.colorbar(dots, ax=panels, label=label, shrink=0.8, aspect=25, pad=0.01)
    bar.ax.set_ylim(*shown)
    panels[0].legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, fontsize=8)
    return figure


def _shading(
    result: Result, profiles: dict[str, Profile], units: str
) -> tuple[str, dict[str, np.ndarray], tuple[float, float], dict[str, Any]]:
    """The label, each coil's values, their range and their colours. The darkest are left out, to show the numbers."""
    above = {port for circuit in result._layout.refrigerant_circuits for port in supercritical_ports(result, circuit)}
    if not any(f"{coil}.outlet" in above for coil in profiles):
        shades = {coil: profile["x"].clip(0, 1) for coil, profile in profiles.items()}
        return "Quality leaving the tube", shades, (0, 1), {"cmap": "Blues_r", "vmin": -0.7, "vmax": 1.0}
    scale = Scale("K", units)
    shades = {coil: scale(profile["T"]) for coil, profile in profiles.items()}
    low, high = min(map(min, shades.values())), max(map(max, shades.values())) + 0.01
    colours = {"cmap": "Oranges", "vmin": low, "vmax": high + 0.5 * (high - low)}
    return scale.label("Leaving the tube"), shades, (low, high), colours


def _bends(axes: Axes, profile: Profile, x: np.ndarray, y: np.ndarray, size: float) -> None:
    branches = [np.flatnonzero(profile["branch"] == number) for number in np.unique(profile["branch"])]
    branches = [tubes[np.argsort(profile["step"][tubes])] for tubes in branches]
    for number, tubes in enumerate(branches):
        feeding = [
            other[-1] for other in branches if profile["to_junction"][other[0]] == profile["from_junction"][tubes[0]]
        ]
        for pair in [*pairwise(tubes), *((last, tubes[0]) for last in feeding)]:
            axes.plot(x[list(pair)], y[list(pair)], color=COLOURS[number % 6], linewidth=size / 6, zorder=2)
    # The coil's own inlet and outlet are junctions 0 and 1.
    for key, end, junction, label in (("from_junction", 0, 0, "inlet"), ("to_junction", -1, 1, "outlet")):
        ends = [tubes[end] for tubes in branches if profile[key][tubes[0]] == junction]
        look = {"markersize": 1.25 * size, "fillstyle": "none", "color": INK, "label": label}
        axes.plot(x[ends], y[ends], "s" if junction else "o", **look)  # type: ignore[arg-type]
