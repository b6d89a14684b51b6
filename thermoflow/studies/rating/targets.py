"""The setting of a refrigerator's controls at which it meets the targets of a test."""

from contextlib import suppress
from typing import NamedTuple

from thermoflow.errors import InputError, NoSolutionError
from thermoflow.results.result import Result
from thermoflow.studies.rating.bench import Bench

SLACK = 1e-6
_TRICKLE = 1e-3
"""The load in W of a compartment that needs no cooling. At none at all, the air in its duct would have no state."""


class Setting(NamedTuple):
    """The compartments `held` are at their targets, and the `idle` ones stay below theirs with no cooling.

    `conditions` adds what that takes to the test's `surroundings`.
    """

    test: str
    surroundings: dict[str, float]
    targets: dict[str, float]
    held: list[str]
    idle: list[str]
    conditions: dict[str, float]
    released: list[str]
    result: Result


def at_targets(bench: Bench, test: str, conditions: dict[str, float], targets: dict[str, float]) -> Setting:
    """The warmest setting of the controls that leaves no compartment above its target, if there is one.

    Where a compartment with no control of its own is too warm, it is held at its target and a controlled one let go.
    """
    controlled = [name for name in targets if bench.is_fixed(name)]
    loads = {space.T: space.load for space in bench.roles.spaces.values() if space.load}

    def holding(held: list[str], idle: list[str]) -> Setting:
        released = [name for name in controlled if name not in held]
        fixed = conditions | {name: targets[name] for name in held} | {loads[name]: _TRICKLE for name in idle}
        return Setting(test, conditions, targets, held, idle, fixed, released, bench.solve(test, fixed, released))

    def first_setting() -> Setting:
        try:
            return holding(controlled, [])
        except (InputError, NoSolutionError):
            warmest_first = sorted(loads.keys() & controlled, key=lambda name: (-targets[name], name))
            for idle in (warmest_first[: count + 1] for count in range(len(warmest_first))):
                with suppress(NoSolutionError, InputError):
                    trial = holding([name for name in controlled if name not in idle], idle)
                    if all(trial.result[name] <= targets[name] + SLACK for name in idle):
                        return trial
                    break
            raise

    best = first_setting()
    for _ in targets:
        excess, warmest = max((best.result[name] - target, name) for name, target in targets.items())
        if excess <= SLACK:
            break
        trials = []
        for name in best.held:
            with suppress(NoSolutionError, InputError):
                trial = holding([warmest if other == name else other for other in best.held], best.idle)
                if trial.result[name] <= targets[name] + SLACK:
                    trials.append(trial)
        if not trials:
            break
        best = min(trials, key=lambda trial: trial.result["annual_energy"])
    return best
