"""The tables in which a simulation shows itself."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from thermoflow.results.shown import Table
from thermoflow.units import display_unit
from thermoflow.units.display import shown_number

_MOST_SHOWN = 12


def state_row(
    name: str, unit: str, numbers: Sequence[float], thermostats: Sequence[Mapping[str, Any]], units: str
) -> list[str]:
    """`numbers` are a state's least, mean, most and last values."""
    shown, levels = display_unit(unit, units, numbers[1]), ""
    for thermostat in (each for each in thermostats if each["sensor"] == name):
        on, off = (shown_number(thermostat[key], unit, shown) for key in ("cut_in", "cut_out"))
        levels = f"on at {on}, off at {off}"
    return [name, *(shown_number(number, unit, shown) for number in numbers), shown, levels]


def states_table(rows: list[list[str]], over_cycles: bool, has_thermostat: bool) -> Table:
    header = ["", "least", "mean", "most", "at the end", "", "thermostat" if has_thermostat else ""]
    return Table("States over those cycles" if over_cycles else "States", header, rows, "lrrrrll")


def cycles_table(cycles: Mapping[str, np.ndarray]) -> Table:
    """Of many cycles, the first and the last."""
    times = [name for name in cycles if name != "energy"]
    header = [*(f"{name.removesuffix('_time').replace('_', ' ')} [min]" for name in times), "energy [Wh]"]
    rows = [
        [*(f"{seconds / 60:.1f}" for seconds in row[:-1]), f"{row[-1] / 3600:.1f}"]
        for row in zip(*cycles.values(), strict=True)
    ]
    if len(rows) > _MOST_SHOWN:
        rows = [*rows[: _MOST_SHOWN // 2], ["..."] * len(header), *rows[1 - _MOST_SHOWN // 2 :]]
    return Table("Cycles", header, rows, "r" * len(header))
