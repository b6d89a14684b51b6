"""What happens along each coil and capillary, as charts."""

import numpy as np

from thermoflow.app.engine.columns import column
from thermoflow.app.scene import Axis, Chart, Series
from thermoflow.plot import profiles
from thermoflow.plot.schematic import roles_of
from thermoflow.plot.style import BLUE, GREEN, INK, PURPLE, RED, Scale
from thermoflow.results.result import Result


def profile_charts(result: Result, pinned: Result | None, units: str) -> list[Chart]:
    T, p, length = (Scale(unit, units) for unit in ("K", "Pa", "m"))
    roles, charts = roles_of(result._layout), []
    earlier = {} if pinned is None else profiles.coil_profiles(pinned)
    for name, profile in profiles.coil_profiles(result).items():
        series = _coil(result, name, profile, T, RED if roles.get(name) == "condense" else BLUE)
        if pinned is not None and name in earlier:
            before = _coil(pinned, name, earlier[name], T, PURPLE)[0]
            series.insert(0, Series("pinned", before.x, before.y, PURPLE, "dashed", listed=False))
        charts.append(Chart(name, Axis("Way through [%]", (0, 100)), Axis(T.unit), series))
    earlier = {} if pinned is None else profiles.capillary_profiles(pinned)
    for name, profile in profiles.capillary_profiles(result).items():
        series = [Series("pressure", column(length(profile["z"])), column(p(profile["p"])), INK)]
        if tube := earlier.get(name):
            x, y = column(length(tube["z"])), column(p(tube["p"]))
            series.insert(0, Series("pinned", x, y, PURPLE, "dashed", listed=False))
        charts.append(Chart(name, Axis(length.label("From the inlet")), Axis(p.unit), series))
    return charts


def _coil(result: Result, name: str, profile: profiles.Profile, T: Scale, colour: str) -> list[Series]:
    """The refrigerant's temperature first."""
    if "way" not in profile:
        profile = profiles.reached(profile)
        way = column(100 * profile["position"])
        series = [Series("refrigerant", way, column(T(profile["T"])), colour)]
        if "outside_T" in profile:
            series.append(
                Series(profiles.outer_medium(result, name), way, column(T(profile["outside_T"])), GREEN, "thin")
            )
        return series
    ways, temperatures = [], []
    for tubes in profiles.branches(profile):
        first = int(profile["from_junction"][tubes[0]] == 0)
        ways.append(100 * np.r_[[0.0] * first, profile["way"][tubes]])
        temperatures.append(T(np.r_[[result[f"{name}.inlet.T"]] * first, profile["T"][tubes]]))
    return [
        Series("refrigerant", column(*ways), column(*temperatures), colour),
        Series("air leaving", column(100 * profile["way"]), column(T(profile["air_T"])), GREEN, "points"),
    ]
