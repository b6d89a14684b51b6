"""What `speed.py` times, each in its own process. It prints JSON. `cold` and `day` run on the first release too."""

import json
import math
import random
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from statistics import median
from typing import Any

import thermoflow as tf

GRID = {"ambient.T": (283.15, 316.15, 100), "condenser.UA": (10, 30, 100)}
ROUNDS = 7


def seconds(work: Callable[[], Any]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def cold(factor: str) -> dict[str, float]:
    """The same faces and circuit lengths, cut into `factor` times as many shorter tubes. Importing counts."""
    values: dict[str, Any] = {}
    for name, (tubes, inches) in {"condenser": (30, 100.5), "evaporator": (15, 32)}.items():
        values |= {f"{name}.tubes_per_row": tubes * int(factor), f"{name}.width": f"{inches / int(factor)} in"}
    return {"seconds": seconds(lambda: tf.load("split-ac-capillary").solve(values))}


def day(circuit: str = "") -> dict[str, float]:
    """With building the equations."""
    system, simulate = tf.load("top-mount"), tf.simulate
    return {"seconds": seconds(partial(simulate, system, duration="24 h", **({"circuit": circuit} if circuit else {})))}


def rooms() -> Iterator[dict[str, float]]:
    """Up and down by about 1 K, and never the same twice."""
    return ({"ambient.T": 305.15 + 3 * math.sin(0.4 * step)} for step in count())


def scattered() -> Iterator[dict[str, float]]:
    """Two inputs at random, so that nothing can be predicted."""
    draw = random.Random(1).uniform
    return ({"ambient.T": draw(303, 307), "charge": draw(0.240, 0.250)} for _ in count())


def warm() -> dict[str, dict[str, float]]:
    """Rivals take turns, and each ratio is the median over the rounds, so that a busy machine slows both alike."""
    from tespy_cycle import Cycle

    rival, cycle = Cycle(), tf.load("basic-cycle")
    for values in islice(rooms(), 10):
        ours, theirs = cycle.solve(values), rival.solve(values["ambient.T"])
        if max(abs(ours[name] / value - 1) for name, value in theirs.items()) > 0.003:
            raise SystemExit("They do not solve the same problem.")

    def solving(solve: Callable[[Any], Any], cases: Iterator[Any], many: int) -> tuple[Callable[[], Any], int]:
        return lambda: [solve(values)["compressor.power"] for values in islice(cases, many)], many

    systems = {"sweep": cycle, "top-mount": tf.load("top-mount"), "scattered": tf.load("top-mount")}
    works = {
        "TESPy": solving(lambda values: rival.solve(values["ambient.T"]), rooms(), 10),
        "sweep": (lambda: tf.sweep(cycle, GRID, workers=1), 10_000),
        "top-mount": solving(systems["top-mount"].solve, rooms(), 300),
        "scattered": solving(systems["scattered"].solve, scattered(), 100),
    }
    rounds, calls = [], {}
    for number in range(2 * ROUNDS):
        if number == ROUNDS:  # by now the code has been compiled, if it will be
            rounds, calls = [], {each: each.calls for system in systems.values() for each in evaluators(system)}
        rounds.append({label: seconds(work) / many for label, (work, many) in works.items()})
    found = {}
    for label, system in systems.items():
        made = {each: (each.calls - calls.get(each, 0)) / (ROUNDS * works[label][1]) for each in evaluators(system)}
        found[label] = {
            "seconds": median(each[label] for each in rounds),
            "TESPy": median(each["TESPy"] for each in rounds),
            "ratio": median(each["TESPy"] / each[label] for each in rounds),
            "calls": sum(made.values()),
            "bare": sum(many * median(seconds(each.run) for _ in range(200)) for each, many in made.items()),
        }
    return found


def evaluators(system: "tf.System") -> list[Any]:
    from thermoflow.system import variants_of

    ladders = variants_of(system).assembled({})[0]._ladders.values()
    return [each for ladder in ladders for each in ladder.kernel._evaluators]


if __name__ == "__main__":
    print(json.dumps({"cold": cold, "day": day, "warm": warm}[sys.argv[1]](*sys.argv[2:])))
