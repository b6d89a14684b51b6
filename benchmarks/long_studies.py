"""The cost of long studies: python benchmarks/long_studies.py"""

import tempfile
from functools import partial
from statistics import median

from processes import COMMAND, measured
from workloads import seconds

import thermoflow as tf


def sweeps_to_file() -> None:
    with tempfile.TemporaryDirectory() as folder:
        common = ("sweep", "basic-cycle", "--workers", "1", "--out", f"{folder}/rows.csv", "--vary")
        axes = [(f"ambient.T=283:316:{lines}", "--vary", "condenser.UA=10:30:100") for lines in (1, 1, 100, 1000)]
        _, start, small, large = (measured(COMMAND, *common, *each) for each in axes)
    ratio = (large.seconds - start.seconds) / (small.seconds - start.seconds)
    print(f"100,000 points to a file: {large.seconds:.1f} s; after the start, {ratio:.1f} times as long as 10,000")
    print(f"  in {large.megabytes:.0f} MB against {small.megabytes:.0f} MB")


def cycling() -> None:
    systems = [tf.load("top-mount") for _ in range(3)]
    first, again = (
        median(seconds(partial(tf.simulate, system, duration="24 h")) for system in systems) for _ in range(2)
    )
    print(f"24 hours of cycling: {first:.1f} s with the build, {again:.1f} s again (aim 5)")


def optimisation() -> None:
    """The widest search of ACRC CR-38, Table 2.3."""
    bounds = {"tube_pitch": (10, 40), "tube_diameter": (4, 7.95), "wire_pitch": (2, 10), "wire_diameter": (0.9, 1.8)}
    vary = {f"condenser.{name}": (low / 1000, high / 1000) for name, (low, high) in bounds.items()}
    bend = "condenser.tube_pitch >= 4 * condenser.tube_diameter"
    taken = seconds(lambda: tf.optimize(tf.load("condensing-unit"), maximize="COP", vary=vary, subject_to=bend))
    print(f"Optimising the sawtooth: {taken:.1f} s with the build (aim 5)")


if __name__ == "__main__":
    # A child's peak memory includes its parent's at the fork, so this goes first.
    sweeps_to_file()
    cycling()
    optimisation()
