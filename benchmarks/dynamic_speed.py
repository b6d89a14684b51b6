"""The cost and accuracy of a dynamic circuit: python benchmarks/dynamic_speed.py [PART] [SYSTEM ...]

The parts are cost, building, cells and settling.
"""

import sys
import time
from typing import Any

import thermoflow as tf

REFRIGERATORS = ["top-mount", "no-frost", "static-fridge", "dual-evaporator", "sequential-dual"]
AIR_CONDITIONERS = ["split-ac-capillary", "split-ac-orifice", "split-ac-txv"]
TIMER = {"timer": {"type": "timer", "duration": "20 min", "every": "2 h"}}


def timed(**settings: Any) -> tuple[float, Any]:
    """With building the equations."""
    began = time.process_time()
    run = tf.simulate(tf.load("top-mount"), **settings)
    return time.process_time() - began, run


def cost() -> None:
    day, run = timed(circuit="dynamic")
    print(f"A day of top-mount takes {day:.0f} s")
    print(f"Its charge strays by {run['charge_drift']:.0e}, and its energy balance by {run['energy_imbalance']:.0e}")
    print(f"A week: {timed(circuit='dynamic', duration='7 day')[0] / day:.1f} days (aim 7)", flush=True)
    print(f"Three times the cells: {timed(circuit='dynamic', cells=24)[0] / day:.1f} days (aim 6)", flush=True)


def building() -> None:
    """Up to the first step of the integrator."""
    for name in sys.argv[2:] or ["static-fridge", "split-ac-txv", "top-mount"]:
        times = []
        for count in (8, 8, 48):  # the first also imports
            system, began = tf.load(name), time.process_time()
            tf.simulate(system, circuit="dynamic", start="soak", duration="0.01 s", cells=count, thermostat=False)
            times.append(time.process_time() - began)
        print(
            f"{name} builds in {times[1]:.1f} s, and with six times the cells in {times[2] / times[1]:.1f} times that"
        )


def cells() -> None:
    """A day may end anywhere in a cycle, so the mean power of its whole cycles is compared as well."""
    for name in sys.argv[2:] or REFRIGERATORS + AIR_CONDITIONERS:
        system, controls = tf.load(name), TIMER if name in AIR_CONDITIONERS else None
        coarse, fine = (tf.simulate(system, circuit="dynamic", cells=count, controls=controls) for count in (8, 16))
        changes = (f"{key} {100 * (fine[key] / coarse[key] - 1):+.2f} %" for key in ("energy", "mean_power"))
        print(f"{name}, twice the cells: {', '.join(changes)} (aim 1.5)", flush=True)


def settling() -> None:
    for name in sys.argv[2:] or [*REFRIGERATORS, *AIR_CONDITIONERS, "packaged-ac", "co2-cooler", "heat-pump"]:
        steady = (system := tf.load(name)).solve()
        keys = (
            "compressor.power",
            next(key for key in ("net_capacity", "capacity", "cabinet.cooling") if key in steady),
        )
        for mode in steady.modes or [""]:
            controls = {"turn": {"type": "timer", "duration": "1 h", "mode": mode}} if mode else None
            plant = tf.Plant(system, circuit="dynamic", thermostat=False, controls=controls)
            changes = (f"{key} {100 * (plant[key] / steady[f'{mode}.{key}'.lstrip('.')] - 1):+.1f} %" for key in keys)
            print(f"{name} {mode}: {', '.join(changes)} (aim 3)", flush=True)


if __name__ == "__main__":
    for part in (cost, building, cells, settling):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
