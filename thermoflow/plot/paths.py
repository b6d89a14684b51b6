"""The refrigerant's way round a circuit as pressures and enthalpies, and the dome behind it."""

from dataclasses import dataclass

import numpy as np

from thermoflow.fluids import Refrigerant
from thermoflow.plot.profiles import having
from thermoflow.results.layout import Flow, Way
from thermoflow.results.result import Result

_SAMPLES = 200


@dataclass(frozen=True)
class Curve:
    p: np.ndarray
    h: np.ndarray
    T: np.ndarray
    s: np.ndarray


def curve(fluid: Refrigerant, p: np.ndarray, h: np.ndarray) -> Curve:
    p, h = np.broadcast_arrays(p, h)
    state = fluid.state(p.copy(), h.copy())
    return Curve(p, h, state.T, state.s)


def processes(result: Result, circuit: Flow, fluid: Refrigerant) -> list[Curve]:
    """A curve from each inlet to each outlet of each passage."""
    return [_process(result, fluid, *leg) for leg in legs(circuit)]


def legs(circuit: Flow) -> list[tuple[Way, str, str]]:
    return [(way, inlet, outlet) for way in circuit.passages for inlet in way.inlets for outlet in way.outlets]


def known_states(result: Result, way: Way, inlet: str, outlet: str) -> tuple[np.ndarray, np.ndarray]:
    """Pressures and enthalpies along a leg. Only a capillary knows its states between the ports."""
    p, h = (np.array([result[f"{inlet}.{key}"], result[f"{outlet}.{key}"]]) for key in ("p", "h"))
    if way.role == "expand" and (profile := having(result, "p", "h").get(way.component)):
        return np.insert(p, 1, profile["p"]), np.insert(h, 1, profile["h"])
    return p, h


def _process(result: Result, fluid: Refrigerant, way: Way, inlet: str, outlet: str) -> Curve:
    p, h = known_states(result, way, inlet, outlet)
    if way.role == "compress":
        return Curve(p, h, *(np.array([result[f"{inlet}.{key}"], result[f"{outlet}.{key}"]]) for key in ("T", "s")))
    nodes = np.arange(len(p))
    between = np.union1d(nodes, np.linspace(0, nodes[-1], _SAMPLES))
    return curve(fluid, np.exp(np.interp(between, nodes, np.log(p))), np.interp(between, nodes, h))


def dome(fluid: Refrigerant, quality: float) -> Curve:
    """A line of constant quality up to the critical point.

    The fits end just below that point. Beyond them the dome closes as the cube root of the distance to it.
    """
    fluid = fluid.subcritical
    top = np.log(fluid.p_crit / fluid.p_max)
    p = fluid.p_crit * np.exp(-(np.linspace(np.log(fluid.p_crit / fluid.p_min) ** 0.5, top**0.5, 80) ** 2))
    saturation, width = fluid.saturation(p), np.linspace(1, 0, 12)[1:]
    inside = saturation.state(saturation.liquid.h + quality * saturation.latent_heat)

    def closed(name: str) -> np.ndarray:
        liquid, vapour = getattr(saturation.liquid, name), getattr(saturation.vapour, name)
        line, middle = getattr(inside, name), (liquid[-1] + vapour[-1]) / 2
        tip = middle + (line[-1] - middle) * width
        return np.append(line, fluid.T_crit + (line[-1] - fluid.T_crit) * width**3 if name == "T" else tip)

    return Curve(np.append(p, fluid.p_crit * np.exp(-top * width**3)), closed("h"), closed("T"), closed("s"))


def isotherm(fluid: Refrigerant, T: float) -> tuple[np.ndarray, np.ndarray]:
    """Pressures and enthalpies, from the vapour at the lowest pressure to the liquid at the highest."""
    dew, bubble = fluid.p_max, np.inf
    if fluid.dew_range[1] > T:
        dew, bubble = fluid.dew_pressure(T), fluid.bubble_pressure(T)
    p = np.geomspace(fluid.p_min, dew, 120)
    h = fluid.saturation(p).vapour_enthalpy(T + 0 * p)
    if fluid.curved and fluid.dew_range[1] > T:
        across = np.geomspace(dew, min(bubble, fluid.p_max), 14)[1:-1]
        p, h = np.append(p, across), np.append(h, [_enthalpy_in_dome(fluid, each, T) for each in across])
    if bubble < fluid.p_max:
        liquid = np.geomspace(bubble, fluid.p_max, 25)
        p, h = np.append(p, liquid), np.append(h, fluid.saturation(liquid).liquid_enthalpy(T + 0 * liquid))
    return p, np.where(h < fluid.h_max, h, np.nan)


def _enthalpy_in_dome(fluid: Refrigerant, p: float, T: float) -> float:
    saturation, qualities = fluid.saturation(p), np.linspace(0, 1, 50)
    quality = np.interp(T, saturation.temperature_at(qualities), qualities)
    return float(saturation.liquid.h + quality * saturation.latent_heat)
