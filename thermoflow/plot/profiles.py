"""What happens along a coil or a capillary, from the tables in `result.profiles`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from thermoflow.plot.arguments import chosen, solved
from thermoflow.plot.style import BLUE, GREEN, GREY, INK, RED, Figure, Scale, new_figure, plain, styled
from thermoflow.results.result import Result

Profile = dict[str, np.ndarray]


def having(result: Result, *columns: str) -> dict[str, Profile]:
    """The profiles with all these columns, less any column that is not as long as the first of them."""
    found = {}
    for name, profile in result.profiles.items():
        length = len(profile.get(columns[0], ()))
        even = {key: column for key, column in profile.items() if len(column) == length}
        if length and even.keys() >= set(columns):
            found[name] = even
    return found


def coil_profiles(result: Result) -> dict[str, Profile]:
    return having(result, "position", "T") | tube_profiles(result)


def tube_profiles(result: Result) -> dict[str, Profile]:
    return having(result, "row", "lane", "branch", "step", "from_junction", "to_junction", "way", "T", "air_T", "x")


def capillary_profiles(result: Result) -> dict[str, Profile]:
    return having(result, "z", "p", "T", "x")


def reached(profile: Profile) -> Profile:
    """A zone that the refrigerant never reaches has no length, and temperatures that mean nothing."""
    steps = np.diff(profile["position"], prepend=-1, append=2) > 1e-5
    return {key: column[steps[:-1] | steps[1:]] for key, column in profile.items()}


def branches(profile: Profile) -> list[np.ndarray]:
    """The tubes of each branch, in the order of flow."""
    members = [np.flatnonzero(profile["branch"] == branch) for branch in np.unique(profile["branch"])]
    return [tubes[np.argsort(profile["step"][tubes])] for tubes in members]


def outer_medium(result: Result, coil: str) -> str:
    return next((kind for kind in ("air", "liquid") if f"{coil}.{kind}_inlet.T" in result), "outside")


@styled
def coils(result: Result, name: str | None = None, *, units: str = "si") -> Figure:
    """The temperatures of the refrigerant and of the air along each coil, or along the one that is named."""
    profiles, scale = coil_profiles(solved(result)), Scale("K", units)
    names = chosen(name, profiles, "coil with a profile")
    roles = {way.component: way.role for flow in result._layout.refrigerant_circuits for way in flow.passages}
    figure, panels = new_figure(len(names), size=(4.4, 3.4) if len(names) > 1 else (6.0, 3.6))
    for axes, coil in zip(panels, names, strict=True):
        profile, colour = profiles[coil], RED if roles.get(coil) == "condense" else BLUE
        if "way" in profile:
            _tubes(axes, profile, scale, colour, result[f"{coil}.inlet.T"])
        else:
            _zones(axes, reached(profile), scale, colour, outer_medium(result, coil))
        axes.set(xlim=(0, 100), xlabel="Way through the coil [%]", ylabel=scale.label("Temperature"))
        duty = f": {Scale('W', units).text(result[f'{coil}.Q'])}" if f"{coil}.Q" in result else ""
        axes.set_title(plain(coil, 30) + duty)
        axes.legend()
    return figure


def _zones(axes: Axes, profile: Profile, scale: Scale, colour: str, medium: str) -> None:
    position, T = 100 * profile["position"], scale(profile["T"])
    axes.plot(position, T, color=colour, label="refrigerant")
    if "outside_T" in profile:
        outside = scale(profile["outside_T"])
        axes.plot(
            position,
            outside,
            color=GREEN,
            linewidth=1.3,
            label=medium,
        )
        axes.fill_between(position, T, outside, color=colour, alpha=0.07, linewidth=0)


def _tubes(axes: Axes, profile: Profile, scale: Scale, colour: str, inlet_T: float) -> None:
    for number, tubes in enumerate(branches(profile)):
        hidden = "_" * (number > 0)
        way, T, air = 100 * profile["way"][tubes], scale(profile["T"][tubes]), scale(profile["air_T"][tubes])
        axes.plot(way, air, "o", color=GREEN, markersize=2.5, label=f"{hidden}air leaving each tube")
        if profile["from_junction"][tubes[0]] == 0:
            way, T = np.r_[0, way], np.r_[scale(inlet_T), T]
        axes.plot(way, T, color=colour, linewidth=1.2, label=f"{hidden}refrigerant")


@styled
def capillary(result: Result, name: str | None = None, *, units: str = "si") -> Figure:
    """Pressure, temperature and quality along each capillary tube, or along the one that is named."""
    profiles = capillary_profiles(solved(result))
    names = chosen(name, profiles, "capillary")
    figure, panels = new_figure(3 * len(names), len(names), (6.4 if len(names) == 1 else 4.4, 1.8), sharex="col")
    length, pressure, temperature = (Scale(unit, units) for unit in ("m", "Pa", "K"))
    for column, tube in enumerate(names):
        profile, (top, middle, bottom) = profiles[tube], panels[column :: len(names)]
        z = length(profile["z"])
        top.plot(z, pressure(profile["p"]), color=INK)
        middle.plot(z, temperature(profile["T"]), color=RED, label="capillary")
        bottom.plot(z, profile["x"].clip(0, 1), color=INK)
        if (outlet := result.get(f"{tube}.outlet.p")) is not None:
            top.axhline(pressure(outlet), color=GREY, linewidth=0.8, linestyle="--")
            _note(top, f"outlet, {pressure.text(outlet)}", (0, pressure(outlet)))
        soldered = z[np.isfinite(profile.get("suction_T", z * np.nan))]
        if len(soldered):
            middle.plot(z, temperature(profile["suction_T"]), color=BLUE, label="suction gas, flowing back")
            for axes in (top, middle, bottom):
                span = axes.axvspan(soldered[0], soldered[-1], color=BLUE, alpha=0.07, linewidth=0)
            middle.legend(loc="lower left", fontsize=8)
            bottom.legend([span], ["soldered to the suction line"], loc="upper left", fontsize=8)
        _mark_flash_point(bottom, z, profile["x"], length)
        facts = [Scale("kg/s", units).text(result[f"{tube}.inlet.m"])] if f"{tube}.inlet.m" in result else []
        if f"{tube}.exit_mach" in result:
            facts.append("choked" if result[f"{tube}.exit_mach"] > 0.99 else "not choked")
        top.set(title=f"{plain(tube, 30)}: {', '.join(facts)}", ylabel=pressure.label("Pressure"), ylim=(0, None))
        middle.set(ylabel=temperature.label("Temperature"))
        bottom.set(xlabel=length.label("Distance from the inlet"), ylabel="Quality")
    figure.align_ylabels()
    return figure


def _mark_flash_point(axes: Axes, z: np.ndarray, x: np.ndarray, length: Scale) -> None:
    boiling = np.flatnonzero(x > 5e-4)
    if len(boiling) and boiling[0] > 0:
        place = z[boiling[0] - 1]
        axes.plot(place, 0, "o", color=INK)
        pointer = {"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "relpos": (0.5, 0)}
        _note(axes, f"flashes at\n{place:.2f} {length.unit}", (place, 0), 30, ha="center", arrowprops=pointer)


def _note(axes: Axes, text: str, point: tuple[float, float], lift: float = 3, **look: Any) -> None:
    axes.annotate(text, point, (0, lift), textcoords="offset points", fontsize=8, color=GREY, **look)
