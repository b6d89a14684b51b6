"""The p-h diagram of each circuit, as a chart."""

import math
from functools import lru_cache

import numpy as np

from thermoflow.app.engine.columns import column
from thermoflow.app.scene import Axis, Chart, Series
from thermoflow.fluids import refrigerant
from thermoflow.plot import paths
from thermoflow.plot.style import BLUE, FAINT, GREY, PURPLE, Scale, plain
from thermoflow.results.layout import Flow, port_label
from thermoflow.results.result import Result
from thermoflow.units import convert

_ROUND_PRESSURES = [digit * 10.0**power for power in range(-2, 6) for digit in (1, 2, 5)]
_FINE_PRESSURES = [digit * 10.0**power for power in range(-2, 6) for digit in (1, 1.5, 2, 3, 4, 5, 6, 8)]
_ENTHALPY_STEP = {"si": 50, "ip": 20}
_ISOTHERMS = {"si": ("degC", range(-120, 241, 20)), "ip": ("degF", range(-200, 441, 40))}

Ends = tuple[float, float]


def cycle_charts(result: Result, pinned: Result | None, units: str) -> list[Chart]:
    h, p, charts = Scale("J/kg", units), Scale("Pa", units), []
    earlier = [] if pinned is None else pinned._layout.refrigerant_circuits
    for number, circuit in enumerate(result._layout.refrigerant_circuits):
        cycles, fluids = [_cycle(result, circuit, units, "now")], [circuit.fluid]
        if pinned is not None and number < len(earlier):
            other = earlier[number]
            label = "pinned" if other.fluid == circuit.fluid else f"pinned, {plain(other.fluid, 20)}"
            cycles, fluids = [_cycle(pinned, other, units, label), *cycles], [*fluids, other.fluid]
        across, up = _frame(cycles, fluids, units)
        series = [*_backdrop(circuit.fluid, units, up), *cycles, _states(result, circuit, units)]
        if fluids[-1] != circuit.fluid:
            dome = _dome(fluids[-1], units)
            series.append(Series("", column(dome[0]), column(dome[1]), PURPLE, "guide", listed=False))
        ticks = [
            tick for tick in (_ROUND_PRESSURES if up[1] > 12 * up[0] else _FINE_PRESSURES) if up[0] <= tick <= up[1]
        ]
        axes = Axis(h.label("Enthalpy"), across), Axis(p.label("Pressure"), up, ticks)
        charts.append(Chart(plain(circuit.fluid, 40), *axes, series))
    return charts


def _cycle(result: Result, circuit: Flow, units: str, name: str) -> Series:
    curves = [paths.known_states(result, *leg) for leg in paths.legs(circuit)]
    h, p = Scale("J/kg", units), Scale("Pa", units)
    x, y = column(*(h(curve[1]) for curve in curves)), column(*(p(curve[0]) for curve in curves))
    return Series(name, x, y, BLUE, listed=False) if name == "now" else Series(name, x, y, PURPLE, "dashed")


def _states(result: Result, circuit: Flow, units: str) -> Series:
    scales = {"T": Scale("K", units), "p": Scale("Pa", units), "h": Scale("J/kg", units)}
    ports = [port for port, _ in circuit.connections]
    x, y = (column(scales[key]([result[f"{port}.{key}"] for port in ports])) for key in ("h", "p"))
    notes = [
        f"leaving {port_label(port)}\n"
        + ", ".join(scale.text(result[f"{port}.{key}"]) for key, scale in scales.items())
        for port in ports
    ]
    return Series("states", x, y, BLUE, "points", notes, listed=False)


def _frame(cycles: list[Series], fluids: list[str], units: str) -> tuple[Ends, Ends]:
    """In round numbers, so that the axes stand still while the cycle moves."""
    h, p = (np.array([v for cycle in cycles for v in getattr(cycle, key) if v is not None]) for key in "xy")
    domes = np.hstack([_dome(fluid, units) for fluid in fluids])
    low = max((tick for tick in _ROUND_PRESSURES if tick < p.min() / 1.25), default=p.min() / 2)
    high = 1.2 * domes[1].max()
    high *= 1.25 ** max(math.ceil(math.log(1.08 * p.max() / high, 1.25)), 0)
    h, step = np.append(h, domes[0][domes[1] > low]), _ENTHALPY_STEP[units]
    return (step * math.floor(h.min() / step), step * math.ceil(h.max() / step + 0.2)), (low, float(high))


@lru_cache(maxsize=16)
def _dome(name: str, units: str) -> np.ndarray:
    liquid, vapour = (paths.dome(refrigerant(name), quality) for quality in (0, 1))
    h, p = (np.r_[getattr(liquid, key)[::2], getattr(vapour, key)[::-2]] for key in "hp")
    return np.array([Scale("J/kg", units)(h), Scale("Pa", units)(p)])


@lru_cache(maxsize=16)
def _isotherms(name: str, units: str) -> dict[int, np.ndarray]:
    fluid, (unit, temperatures), lines = refrigerant(name), _ISOTHERMS[units], {}
    for shown in temperatures:
        if fluid.dew_range[0] < (T := convert(shown, unit, "K")) < fluid.T_crit + 100:
            p, h = paths.isotherm(fluid, T)
            points = np.array([Scale("J/kg", units)(h), Scale("Pa", units)(p)])
            # Every eighth point will do, but for the corners at the dome.
            steps = np.abs(np.nan_to_num(np.diff(h, prepend=h[0], append=h[-1]))) > 6e3
            kept = steps[:-1] | steps[1:] | (np.arange(len(h)) % 8 == 0)
            kept[-1] = True
            lines[shown] = points[:, kept]
    return lines


@lru_cache(maxsize=64)
def _backdrop(name: str, units: str, up: Ends) -> list[Series]:
    """The dome and the isotherms. They are labelled in its middle or, for a transcritical cycle, at the top."""
    dome, lines, levels = _dome(name, units), _isotherms(name, units), {}
    liquid, vapour = np.hsplit(dome, 2)
    for shown, (h, p) in lines.items():
        label = f"{shown} {Scale('K', units).unit}".replace("-", "\N{MINUS SIGN}")
        if up[1] > 1.3 * dome[1].max() and p[-1] > (level := 0.93 * up[1]) and shown % 40 == 0:
            levels[label] = np.interp(level, p, h), level
        middle = (np.interp(p, liquid[1], liquid[0]) + np.interp(p, vapour[1, ::-1], vapour[0, ::-1])) / 2
        for at in np.flatnonzero(np.diff(h > middle) & np.isfinite(h[:-1]))[:1]:
            if 1.05 * up[0] < p[at] < 0.8 * dome[1].max():
                levels[label] = middle[at], p[at]
    spots = np.reshape([*levels.values()], (-1, 2))
    x, y = (column(*(line[axis] for line in lines.values())) for axis in (0, 1))
    return [
        Series("", column(dome[0]), column(dome[1]), GREY, "dome", listed=False),
        Series("", x, y, FAINT, "guide", listed=False),
        Series("", column(spots[:, 0]), column(spots[:, 1]), GREY, "words", [*levels], listed=False),
    ]
