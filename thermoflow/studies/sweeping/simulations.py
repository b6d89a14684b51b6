"""A sweep whose cases are simulations, and whose outputs are their figures."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from thermoflow.errors import InputError, ThermoflowError, located, unknown_name
from thermoflow.results.layout import option_text
from thermoflow.studies.cycling.simulation import simulate
from thermoflow.studies.reading.simulations import with_settings
from thermoflow.studies.sweeping.job import Block, Job
from thermoflow.studies.sweeping.plan import SETTING, Plan
from thermoflow.system import variants_of

_OF_CYCLES = {
    "whole_cycles": "",
    "cycle_length": "s",
    "on_time": "s",
    "off_time": "s",
    "run_fraction": "",
    "mean_power": "W",
    "annual_energy": "J",
}
"""What any run with whole cycles has."""
_PILOTS = (0.0, 1.0, 0.5, 0.25, 0.75)
"""Where in the plan to look for a case that shows which figures there are."""


@dataclass
class _Outcome:
    figures: dict[str, float] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: ThermoflowError | None = None
    complete: bool = False
    """It has all the figures that a longer run would."""


@dataclass
class SimulationJob(Job):
    """`units` are those of the numbers that change."""

    keywords: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    _pilots: dict[str, _Outcome] = field(default_factory=dict)
    slow: ClassVar[bool] = True

    def figures(self, plan: Plan, wanted: list[str]) -> dict[str, str]:
        """The outputs with their units. They depend on the run, so a few cases are run ahead, and kept."""
        for at in dict.fromkeys(round(share * (len(plan) - 1)) for share in _PILOTS):
            case = self._case(plan.part(at, at + 1), 0)
            self._pilots[repr(case)] = self._outcome(case)
            if any(each.complete for each in self._pilots.values()) and (at or not plan.choices):
                break
        pilots = sorted(self._pilots.values(), key=lambda each: -len(each.figures))
        # A fault in all of these is one of the sweep, not of a case.
        if all(isinstance(each.error, InputError) for each in pilots):
            raise InputError(str(pilots[0].error))
        units = {name: unit for each in pilots for name, unit in each.units.items()}
        if not any(each.complete for each in pilots):
            units = {"duration": "s", "energy": "J"} | units | _OF_CYCLES
        if wanted in ([], ["all"]):
            return units
        for name in (name for name in wanted if name not in units):
            with located("The outputs"):
                raise unknown_name("figure of a simulation:", name, units, f"Choose from: {', '.join(units)}.")
        return {name: units[name] for name in wanted}

    def solve(self, cases: Plan) -> Block:
        block = Block(cases, np.full((len(cases), len(self.outputs)), np.nan), [], [])
        for at in range(len(cases)):
            case = self._case(cases, at)
            found = self._pilots.get(repr(case)) or self._outcome(case)
            block.outputs[at] = [found.figures.get(name, np.nan) for name in self.outputs]
            block.reasons.append(" ".join(str(found.error or "").split()))
            block.warnings.append("; ".join(found.warnings))
        return block

    def identity(self, plan: Plan) -> str:
        """It changes with the model, the settings, the cases or the outputs."""
        texts = {name: list(map(option_text, column)) for name, column in (plan.labels | plan.choices).items()}
        facts = self.values, self.free, self.keywords, self.units, self.outputs, texts, plan.is_grid
        digest = hashlib.sha256(repr((facts, variants_of(self.system).blueprint.equations)).encode())
        with suppress(InputError):  # a model that runs in time need not have a steady state
            prepared = variants_of(self.system).prepare(variants_of(self.system).sort(self.values)[0])
            digest.update(prepared.case.problem.residual_function.serialize().encode() + prepared.p.tobytes())
        digest.update(repr(variants_of(self.system).assembly(self.values).fixed).encode())
        for numbers in plan.numbers.values():
            digest.update(numbers.tobytes())
        return digest.hexdigest()[:10]

    def _case(self, cases: Plan, at: int) -> dict[str, Any]:
        case = {name: column[at] for name, column in cases.choices.items()}
        for name, column in cases.numbers.items():
            number, unit = float(column[at]), self.units[name]
            bare = int(number) if number.is_integer() else number
            case[name] = "" if np.isnan(number) else f"{number!r} {unit}" if unit else bare
        return case

    def _outcome(self, case: Mapping[str, Any]) -> _Outcome:
        values = self.values | {name: value for name, value in case.items() if not name.startswith(SETTING)}
        settings = {name.removeprefix(SETTING): value for name, value in case.items() if name.startswith(SETTING)}
        try:
            for name in (name for name, value in case.items() if isinstance(value, str) and not value):
                raise InputError(f"{name} has no value.")
            run = simulate(self.system, values, self.free, **with_settings(self.keywords, settings))
        except ThermoflowError as error:
            # The error of a run may hold its traces.
            return _Outcome(error=(InputError if isinstance(error, InputError) else ThermoflowError)(str(error)))
        complete = "cycle_length" in run or "starts" not in run
        return _Outcome(dict(run), {name: run.unit(name) for name in run}, run.warnings, None, complete)
