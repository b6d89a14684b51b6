"""A logged test, simulated: what the log imposes on the run, and what it leaves to be compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError, NoSolutionError, listed, unknown_name
from thermoflow.model.component import by_name
from thermoflow.model.variables import Variable
from thermoflow.studies.cycling.simulation import Simulation, simulate
from thermoflow.studies.fitting.signals import Signal
from thermoflow.studies.reading.arguments import quantity, texts
from thermoflow.system import System, variants_of
from thermoflow.tables.logs import POWER, RUNNING


@dataclass(frozen=True)
class Window:
    """On the log's clock. The run lasts from `since` to `until`, and is compared from `settled` on."""

    since: float
    settled: float
    until: float


def read_window(signals: Mapping[str, Signal], since: Any, until: Any, warm_up: Any) -> Window:
    first, last = (pick(signal.times[at] for signal in signals.values()) for pick, at in ((min, 0), (max, -1)))
    start = first if since is None else max(first, quantity("since", since, "s", -np.inf))
    end = last if until is None else min(last, quantity("until", until, "s", -np.inf))
    settled = start + (0.0 if warm_up is None else quantity("warm_up", warm_up, "s", 0.0))
    if settled >= end:
        raise InputError(
            f"`since`, `warm_up` and `until` leave nothing of the log, which runs from {first:g} to {last:g} s."
        )
    return Window(float(start), float(settled), float(end))


class Replay:
    """`measured` is what the runs are compared with. `values` are the user's, and `inputs` columns to impose."""

    def __init__(
        self,
        system: System,
        signals: Mapping[str, Signal],
        window: Window,
        keywords: Mapping[str, Any],
        values: Mapping[str, Any],
        free: Sequence[str],
        inputs: Sequence[str],
    ) -> None:
        self._system, self._free, self.window, self.warnings = system, free, window, list[str]()
        assembly = variants_of(system).assembly(values)
        for name in set(inputs) - signals.keys():
            raise unknown_name("column to take as an input:", name, signals)
        states, slots = _states(assembly), {name: assembly.names.get(name) for name in signals}
        set_here = map(assembly.index, [*inputs, *variants_of(system).sort(values)[1]])
        fixed = (assembly.fixed.keys() | set(set_here)) - set(map(assembly.index, free)) - states
        self.inputs = {name: signals[name] for name in signals if slots[name] in fixed}
        compared = {name: signals[name].between(window.settled, window.until) for name in signals}
        self.measured = {
            name: each for name, each in compared.items() if len(each.times) > 1 and name not in (RUNNING, *self.inputs)
        }
        if not self.measured:
            raise InputError("In that time the log holds nothing that the model solves for. Add, say, the power.")
        imposed = {slots[name] for name in self.inputs}
        self._values = {name: value for name, value in values.items() if assembly.names.get(name, -1) not in imposed}
        self._values |= {name: each.text_at(window.since) for name, each in self.inputs.items()}

        initial = by_name(keywords.get("initial"), "the initial values")
        unset = states - {assembly.names.get(name) for name in initial}
        # A sensor that was read only later says nothing of the start.
        early = {name: each for name, each in signals.items() if each.times[0] <= window.since + 2 * each.spacing}
        initial |= {name: each.text_at(window.since) for name, each in early.items() if slots[name] in unset}
        duration, spacing = window.until - window.since, min(each.spacing for each in self.measured.values())
        self._keywords = {"step": min(max(spacing, duration / 1000), 60.0), **keywords}
        record = [*texts(keywords.get("record"), "the variables to record"), *self.measured]
        self._keywords |= {"duration": duration, "initial": initial}
        self._keywords["record"] = [name for name in dict.fromkeys(record) if name != POWER]
        self.follows_switch = RUNNING in signals and not keywords.get("thermostat")
        if RUNNING in signals and not self.follows_switch:
            self.warnings.append("the logged starts and stops are not replayed, because a thermostat is given")
        if controls := self._controls(signals):
            self._keywords["controls"] = {**(keywords.get("controls") or {}), **controls}
        if self.follows_switch:
            self._keywords["thermostat"] = False

    def run(self, trial: Mapping[str, Any]) -> Simulation:
        return simulate(self._system, self._values | dict(trial), self._free, **self._keywords)

    def predicted(self, run: Simulation) -> dict[str, np.ndarray]:
        """At the measured times. NaN where the run has no value, as a quasi-steady pressure has none at rest."""
        times = run.traces["time"].to_numpy() + self.window.since
        found = {name: each.sampled(times, run.traces[name].to_numpy()) for name, each in self.measured.items()}
        if lacking := [name for name, column in found.items() if np.isnan(column).all()]:
            raise NoSolutionError(f"The run has no value of {listed(lacking)} at any of the logged times.")
        return found

    def _controls(self, signals: Mapping[str, Signal]) -> dict[str, Any]:
        since, until, controls = self.window.since, self.window.until, {}
        corners = {name: each.corners(since, until) for name, each in self.inputs.items()}
        if moving := [name for name, times in corners.items() if np.ptp(self.inputs[name].at(times))]:
            times = np.unique(np.concatenate([corners[name] for name in moving]))
            columns = {name: self.inputs[name].at(times).tolist() for name in moving}
            controls["log"] = {"type": "table", "time": (times - since).tolist(), "values": columns}
        if self.follows_switch:
            times, states = signals[RUNNING].switches(since, until)
            table = {"time": (times - since).tolist(), "values": {RUNNING: states.astype(int).tolist()}}
            controls["log_running"] = {"type": "table", **table, "between": "hold"}
        return controls


def _states(assembly: Assembly) -> set[int]:
    variables = [
        (owner, each) for owner, part in assembly.parts.items() for each in part._declarations(Variable).values()
    ]
    names = [f"{owner}.{variable.rate_of}" for owner, variable in variables if variable.rate_of]
    return {assembly.names[name] for name in names if name in assembly.names}
