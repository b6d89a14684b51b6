"""Solves random stand-alone machines cold: python benchmarks/robustness.py [COUNT] [LAYOUT ...]

Each is sized, and then its charges and bores are scattered. One that the ladder refuses goes to a slow, separate
search, and counts as a miss if that finds a solution. The files of misses are kept in the folder `missed`.
"""

import sys
import tempfile
import time
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from machines import LAYOUTS, Machine, draw, fluids_of
from proof import has_solution

import thermoflow as tf
from thermoflow.system import Prepared, variants_of

SEED = 1996
FRESH = 3
"""So many files of each layout are also loaded anew, to time them and to see that they give the same answer."""


def load(document: dict[str, Any]) -> tf.System:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "machine.toml")).write_text(tomli_w.dumps(document))
        return tf.load(path)


@cache
def equations(layout: str, refrigerant: str, sizing: bool) -> Prepared:
    """Building them takes longer than solving, so the files of a layout share them. They share no solution."""
    machine = draw(layout, refrigerant, 0)
    document = machine.document(machine.aims, machine.bores) if sizing else rated(machine, {})
    return variants_of(load(document)).prepare({})


def rated(machine: Machine, hardware: dict[str, float]) -> dict[str, Any]:
    return machine.document(dict.fromkeys(machine.charges, 0.05) | hardware, [])


def cold(prepared: Prepared, values: dict[str, float]) -> tuple[np.ndarray, np.ndarray | None]:
    """The fixed values, and the point if one is found."""
    names, position, p = prepared.assembly.names, prepared.case.problem.position, prepared.p.copy()
    for name, value in values.items():
        if names[name] in position:
            p[position[names[name]]] = value
    try:
        return p, prepared.case.ladder.solve(p, None).point
    except tf.NoSolutionError:
        return p, None


def afresh(document: dict[str, Any]) -> tuple[float, float | None]:
    started = time.process_time()
    try:
        COP = load(document).solve()["COP"]
    except tf.NoSolutionError:
        COP = None
    return time.process_time() - started, COP


def run(layout: str, count: int) -> None:
    tally, times, building = Counter[str](), [], []
    fluids = fluids_of(layout)
    solved: dict[str, list[np.ndarray]] = {refrigerant: [] for refrigerant in fluids}
    for number in range(count):
        refrigerant = fluids[number % len(fluids)]
        machine = draw(layout, refrigerant, SEED + number)
        sizing, rating = (equations(layout, refrigerant, sized) for sized in (True, False))
        if (sized := cold(sizing, machine.values | machine.aims)[1]) is None:
            tally["not sized"] += 1
            continue
        spreads = dict.fromkeys(machine.charges, (0.75, 1.2)) | dict.fromkeys(machine.bores, (0.85, 1.35))
        names = sizing.assembly.names
        hardware = {name: sized[names[name]] * machine.random.uniform(*spread) for name, spread in spreads.items()}
        ladder, document = rating.case.ladder, rated(machine, hardware)
        ladder.kernel.guess(), ladder.kernel.entries  # builds what is left to build
        started = time.process_time()
        p, point = cold(rating, machine.values | hardware)
        times.append(time.process_time() - started)
        if len(building) < FRESH:
            whole, COP = afresh(document)
            assert (COP is None) == (point is None) and (point is None or point[names["COP"]] == COP), document
            building.append(whole - times[-1])
        if point is not None:
            tally["solved"] += 1
            solved[refrigerant].append(point)
        elif has_solution(ladder.kernel, ladder.judge, p, [sized, *solved[refrigerant][-2:]], number):
            tally["missed"] += 1
            Path("missed").mkdir(exist_ok=True)
            Path("missed", f"{layout}-{number}.toml").write_text(tomli_w.dumps(document))
        else:
            tally["none found"] += 1
    easy = np.median(building) + np.quantile(times, 0.1)
    ratios = (np.median(building) + np.quantile(times, [0.5, 1.0])) / easy
    counts = " | ".join(str(tally[key]) for key in ("solved", "missed", "none found", "not sized"))
    print(f"| {layout} | {counts} | {ratios[0]:.1f} | {ratios[1]:.1f} |", flush=True)


if __name__ == "__main__":
    print("| layout | solved | missed | none found by either | not sized | median time | longest |")
    for name in sys.argv[2:] or LAYOUTS:
        run(name, int(sys.argv[1]) if sys.argv[1:] else 100)
        equations.cache_clear()
