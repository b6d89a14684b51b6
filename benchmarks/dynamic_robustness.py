"""Runs seeded dynamic circuits through three cycles: python benchmarks/dynamic_robustness.py [FAMILY[=COUNT] ...]

A family is a bundled refrigerator over wide ranges, or a layout of `machines.py`, sized and scattered as in
`robustness.py`. Runs start in turn from the steady state and from a soak. A timer gives the three cycles, since a
random machine may never satisfy a thermostat; every third run of a bundled refrigerator is under its own instead,
for six hours at most.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from machines import draw, fluids_of
from robustness import SEED, load, rated

import thermoflow as tf

BUNDLED = ["top-mount", "no-frost", "static-fridge", "dual-evaporator", "sequential-dual"]
COUNTS = dict.fromkeys(BUNDLED, 20) | {"single": 20, "series": 16, "receiver": 16, "air-loop": 12, "bypass": 6}
COUNTS |= {"two-circuits": 6, "two-fans": 5, "two-plates": 5, "two-one-exchanger": 5, "three": 3}
COUNTS |= {"three-one-exchanger": 3, "cascade": 3}
"""Two hundred runs, with fewer of the families that take long."""
Case = tuple[tf.System, dict[str, float]]


def bundled(name: str, count: int) -> Iterator[Case]:
    system, random = tf.load(name), np.random.default_rng([SEED, BUNDLED.index(name)])
    nominal = system.solve()
    plain = [key for key in nominal if key.count(".") == 1]
    lengths = [key for key in plain if "capillary." in key and key.endswith("_length")]
    speeds = [
        key
        for key in plain
        if key == "compressor.speed" or key.endswith(("evaporator_fan.speed_ratio", "condenser_fan.speed_ratio"))
    ]
    for _ in range(count):
        values = {"ambient.T": random.uniform(283.15, 316.15), "charge": nominal["charge"] * random.uniform(0.7, 1.25)}
        stretch = random.uniform(0.5, 2.0)
        values |= {key: nominal[key] * stretch for key in lengths}
        values |= {key: nominal[key] * random.uniform(0.7, 1.3) for key in speeds}
        # Not every such machine has a steady state to set its damper by.
        yield system, values | {key: nominal[key] for key in ("damper.opening", "damper.fraction") if key in nominal}


def drawn(layout: str, count: int) -> Iterator[Case]:
    systems: dict[str, tuple[tf.System, tf.System]] = {}
    for number in range(5 * count):
        machine = draw(layout, fluid := fluids_of(layout)[number % len(fluids_of(layout))], SEED + number)
        if fluid not in systems:
            systems[fluid] = load(machine.document(machine.aims, machine.bores)), load(rated(machine, {}))
        values = {name: value for name, value in machine.values.items() if name not in machine.free + machine.bores}
        try:
            sized = systems[fluid][0].solve(values | machine.aims, warm=False)
        except tf.NoSolutionError:
            continue
        spreads = dict.fromkeys(machine.charges, (0.75, 1.2)) | dict.fromkeys(machine.bores, (0.85, 1.35))
        yield (
            systems[fluid][1],
            values | {name: sized[name] * machine.random.uniform(*by) for name, by in spreads.items()},
        )


def three_cycles(family: str, number: int, system: tf.System, values: dict[str, float]) -> Any:
    start = ("steady", "soak")[number % 2]
    if family in BUNDLED and number % 3 == 2:
        plant = tf.Plant(system, values, circuit="dynamic", start=start)
        while len(plant.step("1 h").result().cycles) < 3 and plant.time < 6 * 3600:
            pass
        return plant.result()
    timer = {"type": "timer", "duration": "25 min", "every": "55 min"}
    return tf.simulate(system, values, circuit="dynamic", start=start, duration="165 min", controls={"timer": timer})


def run(family: str, count: int) -> None:
    cases, runs, times = (bundled if family in BUNDLED else drawn)(family, count), [], []
    for number, (system, values) in zip(range(count), cases, strict=False):
        started = time.process_time()
        try:
            runs.append(three_cycles(family, number, system, values))
        except tf.ThermoflowError as error:
            print(f"{family} {number}: {error}", file=sys.stderr)
        times.append(time.process_time() - started)
    drift, imbalance = (
        max((each[key] for each in runs), default=np.nan) for key in ("charge_drift", "energy_imbalance")
    )
    figures = f"{len(runs)} of {len(times)} | {drift:.0e} | {imbalance:.0e} | {max(times) / np.median(times):.1f}"
    print(f"| {family} | {figures} |", flush=True)


if __name__ == "__main__":
    print("| family | finished | worst charge drift | worst energy imbalance | longest over median time |")
    for name, _, count in (argument.partition("=") for argument in sys.argv[1:] or COUNTS):
        run(name, int(count or COUNTS.get(name, 3)))
