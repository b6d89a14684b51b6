"""Where an unknown starts, by what its changes are measured, and how far it is sought."""

from typing import NamedTuple

import numpy as np

from thermoflow.assembly.equations import Assembly

# For each unit: a usual value, and the change that counts as large where the value itself is no guide.
_USUAL = {"K": 293.15, "Pa": 5e5, "kg/s": 1e-3, "J/kg": 3e5, "W": 100.0, "kg": 0.1, "delta K": 3.0, "delta Pa": 10.0}
_SCALE = {"K": 20.0, "delta K": 20.0, "J/kg": 5e4, "W": 10.0, "delta Pa": 10.0, "kg/s": 1e-5, "": 0.1, "kg": 1e-3}


class Reach(NamedTuple):
    """A change is large if it is the share `relative` of the value, and `floor` at the least."""

    start: float
    relative: float
    floor: float
    low: float
    high: float


def reach_of(assembly: Assembly, index: int, typical: float | None) -> Reach:
    slot = assembly.slots[index]
    variable, unit, fluid = slot.variable, slot.variable.unit, assembly.fluid(index)
    usual = float(np.clip(_USUAL.get(unit, 1.0), variable.low, variable.high))
    start = next(each for each in (typical, variable.guess, usual) if each is not None)
    relative, floor = 1.0, _SCALE.get(unit, 0.01 * abs(start) or 1e-6)
    if unit in ("K", "J/kg"):
        relative = 0.0
    elif unit == "Pa" and slot.link and slot.link.medium == "air":
        relative, floor = 0.0, 100.0
    elif unit == "kg/s" and slot.link and slot.link.medium == "air":
        floor = 2e-3
    elif unit == "" and start:
        floor = min(floor, abs(start))
    # A bound that a solution may sit on is relaxed; one that is then crossed is reported by name.
    reach = max(abs(start), floor)
    low = variable.low if variable.low > 0 else variable.low - 20 * reach
    high = variable.high + 2 * reach
    if fluid and unit == "Pa":
        low, high = 0.02 * fluid.p_min, 4 * fluid.p_crit
    elif fluid and unit == "J/kg":
        span = fluid.h_max - fluid.h_min
        low, high, start = fluid.h_min - 0.2 * span, fluid.h_max + 2 * span, fluid.h_min + 0.5 * span
    return Reach(start, relative, floor, low, high)
