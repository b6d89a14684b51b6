"""thermoflow beside TESPy and its own first release, with and without machine code.

python benchmarks/speed.py [warm|command|coils|day]
"""

import json
import subprocess
import sys
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

from processes import COMMAND, Cost, measured

HERE = Path(__file__).resolve().parent
FIRST_RELEASE = "d4641a9"
WAYS = {"with native": {"THERMOFLOW_NATIVE": "auto"}, "without": {"THERMOFLOW_NATIVE": "off"}}
scratch = tempfile.TemporaryDirectory()


@cache
def first_release() -> dict[str, str]:
    """The environment in which Python imports it."""
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=HERE.parent, capture_output=True, check=True)
    subprocess.run(["tar", "x", "-C", scratch.name], input=archive.stdout, check=True)
    return {"PYTHONPATH": scratch.name}


def workload(settings: dict[str, str], *words: str) -> tuple[Any, Cost]:
    cost = measured(sys.executable, str(HERE / "workloads.py"), *words, **settings)
    return json.loads(cost.output), cost


def compare(label: str, ours: list[float], theirs: list[float], aim: float) -> None:
    ratio = median(slow / fast for slow, fast in zip(theirs, ours, strict=True))
    print(f"{label}: {median(ours):.2f} s against {median(theirs):.2f} s, {ratio:.1f} times faster (aim {aim})")


def warm() -> None:
    aims = {"sweep": (1000, 500), "top-mount": (150, 60), "scattered": ("none", "none")}
    for at, (way, settings) in enumerate(WAYS.items()):
        for label, row in workload(settings, "warm")[0].items():
            print(
                f"{label}, {way}: {1e6 * row['seconds']:.0f} us against TESPy's {1e3 * row['TESPy']:.0f} ms, "
                f"{row['ratio']:.0f} times faster (aim {aims[label][at]}); "
                f"{row['seconds'] / row['bare']:.1f} times its {row['calls']:.1f} bare calls"
            )


def command() -> None:
    runs = {way: ((COMMAND, "solve", "top-mount"), settings) for way, settings in WAYS.items()}
    runs["TESPy"] = (sys.executable, str(HERE / "tespy_cycle.py")), {}
    rounds = []
    for number in range(7):
        # Whichever follows TESPy is the slower for it, so they take turns at that. The first round fills the caches.
        order = [*[*WAYS][:: 1 if number % 2 else -1], "TESPy"]
        rounds.append({way: measured(*runs[way][0], **runs[way][1]) for way in order})
    del rounds[0]
    for way in WAYS:
        compare(f"The whole command, {way}", *([each[key].seconds for each in rounds] for key in (way, "TESPy")), 6)
    print(f"  in {rounds[0]['without'].megabytes:.0f} MB against {rounds[0]['TESPy'].megabytes:.0f} MB")


def coils() -> None:
    ways = WAYS | {"first": first_release()}
    for settings in ways.values():
        workload(settings, "cold", "1")  # fills the caches
    for factor, count, aim in ((1, 5, 3), (10, 1, 5)):
        rounds = [{way: workload(each, "cold", str(factor)) for way, each in ways.items()} for _ in range(count)]
        for way in WAYS:
            times = ([each[key][0]["seconds"] for each in rounds] for key in (way, "first"))
            compare(f"{90 * factor} tubes, cold, {way}", *times, aim)
        print("  in {:.0f} MB against {:.0f} MB".format(*(rounds[0][way][1].megabytes for way in ("without", "first"))))


def day() -> None:
    workload(first_release(), "day")
    print(
        f"A dynamic day that may have to compile: {workload(WAYS['with native'], 'day', 'dynamic')[0]['seconds']:.1f} s"
    )
    for (way, settings), aim in zip(WAYS.items(), (5, 20), strict=True):
        plain, dynamic = workload(first_release(), "day")[0]["seconds"], workload(settings, "day", "dynamic")
        taken, megabytes = dynamic[0]["seconds"], dynamic[1].megabytes
        print(
            f"A dynamic day, {way}: {taken:.1f} s in {megabytes:.0f} MB, or {taken / plain:.1f} of the first "
            f"release's quasi-steady days of {plain:.1f} s (aim {aim})"
        )


if __name__ == "__main__":
    if not find_spec("llvmlite"):
        raise SystemExit('It needs TESPy and llvmlite. Run: pip install -e ".[benchmarks]"')
    for part in (warm, command, coils, day):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
