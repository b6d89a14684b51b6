"""Test D of an air conditioner, simulated with a dynamic circuit, as Farzad ran it (1990, chapter IV)."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from thermoflow.errors import InputError, listed
from thermoflow.ground.progress import progress
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.rating.bench import Bench, in_test, left_out
from thermoflow.studies.reading.arguments import Table, texts

ON, PERIOD = 360.0, 1800.0
_OVERRUN = 120.0
_STEADY_SPAN = 600.0
"""Long enough for a mean, should a valve hunt."""
_MOST_CYCLES = 10
_REPEATS_WITHIN = 2e-3
_NEARLY = 0.95
_LONGEST_START = 3600.0
_SHUT_DAMPERS = 1e-3
"""The least `draught` of a fan."""
_ROWS = 5.0
_HOLDING, _SEQUENCING = ("pi", "pressure-switch"), ("delay", "shut-off")


class CyclicTest(NamedTuple):
    """The last cycle's energies, and the same circuit's steady powers. `rise_time` is None if it takes too long."""

    cooling: float
    electricity: float
    steady_capacity: float
    steady_power: float
    rise_time: float | None
    runs: dict[str, Simulation]
    notes: list[str]
    warnings: list[str]


def simulated(bench: Bench, conditions: Mapping[str, float], fans: Collection[str]) -> CyclicTest:
    """`conditions` are those of test C, and `fans` the indoor ones."""
    if not fans:
        raise InputError("Test D stops the indoor air, so the model needs an indoor Fan. Add one, or give a number.")
    shut = {name: _SHUT_DAMPERS for fan in fans if (name := f"{fan}.draught") in bench.assembly.names}
    case, own = bench.case({**conditions, **shut}), bench.controls()
    kept = {name: table for name, table in own.items() if table.get("type") in _HOLDING + _SEQUENCING}
    holding = {name: table for name, table in kept.items() if table["type"] in _HOLDING}
    notes = left_out(own, kept)
    if not any(_delays(table, fans) for table in kept.values()):
        kept["overrun of test D"] = {"type": "delay", "of": list(fans), "stop": _OVERRUN}
        notes.append(
            f"In test D, {listed(fans)} runs on for 2 min after each stop, as in the procedure of 1983. "
            "For your unit's own overrun, or for none, give the model a `delay` control of that fan."
        )
    settings: dict[str, Any] = {"thermostat": False, "step": _ROWS, "record": [f"{fan}.on" for fan in fans]}
    with in_test("C"):
        steady = bench.plant(case, holding, **settings).step(_STEADY_SPAN).result()
    capacity, power = (steady.traces[name].iloc[-1] / _STEADY_SPAN for name in ("heat_removed", "energy"))

    # It begins with a rest, so that each period ends just before a start.
    timer = {"timer of test D": {"type": "timer", "at": PERIOD - ON, "duration": ON, "every": PERIOD}}
    cycles, warnings = [], []
    with in_test("D"), progress("Test D", _MOST_CYCLES) as advance:
        plant = bench.plant(case, kept | timer, start=steady, **settings).step(PERIOD - ON)
        for _ in range(_MOST_CYCLES):
            cycles.append(_last_cycle(run := plant.step(PERIOD).result(), settings["record"]))
            advance(1)
            if len(cycles) > 1 and np.allclose(cycles[-2], cycles[-1], rtol=_REPEATS_WITHIN):
                break
        else:
            warnings.append(f"test D does not repeat itself within {_MOST_CYCLES} cycles. The last one is counted")
        if (rise := _rise_time(run, plant.time - PERIOD, capacity)) is None:
            longer = bench.plant(case, kept, start=run, **settings).step(_LONGEST_START).result()
            rise = _rise_time(longer, 0.0, capacity)
    if rise is None:
        warnings.append("an hour after a start, it still lacks more than 5 % of its steady capacity")
    return CyclicTest(*cycles[-1], capacity, power, rise, {"C": steady, "D": run}, notes, warnings)


def _delays(table: Table, fans: Collection[str]) -> bool:
    named = table.get("of")
    delayed = texts(named.split() if isinstance(named, str) else named, "what a delay holds back")
    return table["type"] == "delay" and any(fan in delayed for fan in fans)


def _last_cycle(run: Simulation, switches: list[str]) -> tuple[float, float]:
    """The cooling while air flows, and all the electricity."""
    cycle = run.traces[run.traces["time"] >= run["duration"] - PERIOD - 1e-6]
    blowing = cycle[switches].to_numpy().any(axis=1)[:-1]
    return float(np.diff(cycle["heat_removed"])[blowing].sum()), float(np.ptp(cycle["energy"].to_numpy()))


def _rise_time(run: Simulation, since: float, steady_capacity: float) -> float | None:
    """From the compressor's start until the capacity first rises through 95 % of the steady one."""
    rows = run.traces[(run.traces["time"] >= since - 1e-6) & (run.traces["running"] > 0)]
    time, excess = rows["time"].to_numpy(), rows["net_capacity"].to_numpy() / steady_capacity - _NEARLY
    if not len(rising := np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))):
        return None
    around = slice(rising[0], rising[0] + 2)
    return float(np.interp(0.0, excess[around], time[around]) - time[0])
