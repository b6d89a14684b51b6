"""A refrigerator's energy in a test, from whole cycles of its dynamic circuit and from its defrosts."""

from typing import NamedTuple

import numpy as np

from thermoflow.errors import InputError, NoSolutionError, listed, located
from thermoflow.ground.progress import progress
from thermoflow.results.figures import Figure
from thermoflow.studies.cycling.dae import YEAR
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.cycling.plant import rates_of
from thermoflow.studies.cycling.running import Plant
from thermoflow.studies.rating import own_controls
from thermoflow.studies.rating.bench import Bench, Controls, in_test, left_out
from thermoflow.studies.rating.targets import Setting, at_targets
from thermoflow.studies.reading.arguments import quantity
from thermoflow.units import show

_HOUR = 3600.0
_COUNTED, _COUNTED_WITH_MODES = 2, 4
"""Whole cycles. Two thermostats do not keep step, so their cycles differ."""
_SETTLING = 2 * _HOUR
"""The compressor's shell takes about so long to forget that it ran without a stop."""
_PATIENCE = 12 * _HOUR
"""A machine that has run for so long without a stop is taken to run all the time."""
_LONGEST_REST = 72 * _HOUR
_RECOVERY = 2
"""Calls for the machine after a defrost, the last of which ends the recovery."""
_LITTLE_FROST = 0.02
"""In kg. Melting it takes 2 Wh."""
_FAR = 2.0
"""In K. A correction over more than this is an extrapolation."""


class Span(NamedTuple):
    """Means over a stretch of a run. `power` is corrected, as the temperatures are from `means` to `corrected`."""

    seconds: float
    cycles: int
    power: float
    raw_power: float
    run_time: float
    means: dict[str, float]
    corrected: dict[str, float]


class CycledTests:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._acting = bench, own_controls.acting(bench.controls())
        self._defrosts = {name: table for name, table in self._acting.items() if table.get("type") == "defrost"}
        slots = bench.assembly.slots
        self._rates = {slots[state].name: slots[rate].name for state, rate in rates_of(bench.assembly).items()}
        self._temperatures = [space.T for space in bench.roles.spaces.values()]
        if lacking := [name for name in self._temperatures if name not in self._rates]:
            raise InputError(f"To cycle, {listed(lacking)} needs a heat capacity and a rate of change, as in Cabinet.")
        self.runs: dict[str, Simulation] = {}
        self.warnings: list[str] = []
        self._frosts = False

    def figures(self, setting: Setting, steady: dict[str, Figure]) -> dict[str, Figure]:
        """`steady` has the steady rating's energy and temperatures."""
        if setting.idle and not setting.held:
            return steady
        test, others = setting.test, {name: t for name, t in self._acting.items() if name not in self._defrosts}
        controls = own_controls.centred(self._bench, others, setting)
        with in_test(test):
            plant = self._plant(setting, controls)
            count = _COUNTED_WITH_MODES if self._bench.assembly.modes else _COUNTED
            self.runs[test], marks = _run(plant, f"Test {test}", _SETTLING, count + 1)
        span = self._span(setting, self.runs[test], marks)
        figures = {
            "annual_energy": steady["annual_energy"],
            "steady_annual_energy": steady["annual_energy"]._replace(meaning="without cycles and defrosts"),
            "cycling_power": Figure(span.raw_power, "W", "the mean over the cycles, as simulated"),
            "corrected_power": Figure(span.power, "W", "the same at the temperatures below, with no heat stored"),
            "cycling_run_time": Figure(span.run_time, "", "over the cycles"),
        }
        if span.cycles:
            figures["cycle_length"] = Figure(span.seconds / span.cycles, "s", f"the mean of {span.cycles}")
        power = span.power
        for name, table in self._defrosts.items():
            energy, interval = self._defrost(setting, controls, name, table, span)
            figures[f"{name}.energy"] = Figure(energy, "J", "what one defrost and the recovery from it add")
            figures[f"{name}.interval"] = Figure(interval, "s", "from one to the next")
            power += energy / interval
        figures["annual_energy"] = steady["annual_energy"]._replace(value=power * YEAR)
        for name, mean in span.means.items():
            figures[name] = steady[name]._replace(value=span.corrected[name])
            figures[f"{name}_mean"] = Figure(mean, "K", "over the cycles, before the correction")
        self.warnings += [f"in test {test}, {doubt}" for doubt in _doubts(setting, span)]
        return figures

    def notes(self) -> list[str]:
        notes = [
            "Each energy is from whole cycles, which the steady model corrects for the heat that was stored and for "
            "the distance of the mean temperatures from the targets.",
            *left_out(self._bench.controls(), self._acting),
        ]
        if not self._defrosts:
            return [*notes, "It leaves out defrosting, since the model has no `defrost` control that repeats."]
        if not self._frosts:
            notes.append("Little or no frost gathers, as where a model's air is dry, so a defrost only warms the coil.")
        return [*notes, "Defrosts come at the model's own interval, and not by the standards' rules for adaptive ones."]

    def _plant(self, setting: Setting, controls: Controls, start: Simulation | None = None) -> Plant:
        return self._bench.plant(self._bench.case(setting.conditions, setting.released), controls, start=start)

    def _defrost(self, setting: Setting, controls: Controls, name: str, table: dict, span: Span) -> tuple[float, float]:
        """The energy that it adds and its interval, as in IEC 62552-3: the excess over cycling for as long."""
        with located(f"controls.{name}"):
            every = quantity("every", table["every"], "s")
        interval = every / max(span.run_time, 1e-6) if table.get("timer") == "compressor" else every
        before, label = self.runs[setting.test], f"{setting.test}.{name}"
        # A cycle must begin before it. The wait for the whole interval is worth its time only where frost gathers.
        at = 1.2 * span.seconds / span.cycles if span.cycles else _HOUR
        frost = before.traces.filter(regex=r"\.frost$").to_numpy().sum(axis=1)
        if (frost[-1] - frost[0]) / before["duration"] * interval > _LITTLE_FROST:
            at, self._frosts = max(at, interval - before["duration"]), True
        once = {name: table | {"at": at, "every": None, "timer": "clock"}}
        with in_test(label):
            plant = self._plant(setting, controls | once, before)
            self.runs[label], marks = _run(plant, f"Test {label}", at, _RECOVERY)
        first = next((start for start in _starts(self.runs[label]) if start < at), 0.0)
        whole = self._span(setting, self.runs[label], [first, marks[-1]])
        return (whole.power - span.power) * whole.seconds, interval

    def _span(self, setting: Setting, run: Simulation, marks: list[float]) -> Span:
        rows = run.traces[run.traces["time"].between(marks[0] - 1e-6, marks[-1] + 1e-6)]
        time = rows["time"].to_numpy()
        seconds = time[-1] - time[0]

        def mean(name: str) -> float:
            values = rows[name].to_numpy()
            return float(np.diff(time) @ (values[1:] + values[:-1]) / 2 / seconds)

        def slope(name: str) -> float:
            return float(rows[name].iloc[-1] - rows[name].iloc[0]) / seconds

        means = {name: mean(name) for name in self._temperatures}
        ratio, corrected = self._correction(setting, means, {name: slope(name) for name in means})
        cycles = sum(marks[0] - 1e-6 <= start < marks[-1] - 1e-6 for start in _starts(run))
        power, cycles = slope("energy"), cycles if marks[-1] in _starts(run) else 0
        return Span(seconds, cycles, ratio * power, power, mean("running"), means, corrected)

    def _correction(
        self, setting: Setting, means: dict[str, float], warming: dict[str, float]
    ) -> tuple[float, dict[str, float]]:
        """The factor on the energy for a setting that just meets the targets, and the mean temperatures there.

        A compartment with no control of its own is taken to keep its offset from the steady model.
        """
        bench, cooled = self._bench, [name for name in means if name not in setting.idle]
        found = {name: value for name, value in setting.conditions.items() if name not in means}
        found |= {self._rates[name]: warming[name] for name in cooled}
        found |= {name: means[name] for name in cooled if bench.is_fixed(name)}
        try:
            alike = bench.solve(setting.test, found, setting.idle)
            offsets = dict.fromkeys(means, 0.0) | {name: means[name] - alike[name] for name in cooled}
            targets = {name: target - offsets[name] for name, target in setting.targets.items()}
            wanted = at_targets(bench, setting.test, setting.surroundings, targets).result
        except (InputError, NoSolutionError) as error:
            shown = listed(f"{name} at {show(T, 'K')}" for name, T in means.items())
            raise NoSolutionError(
                f"The simulated cycles have {shown}, and cannot be corrected to the targets, since the steady model "
                f"fails there. Check the model's controls with `simulate`. {error}"
            ) from None
        return wanted["annual_energy"] / alike["annual_energy"], {name: wanted[name] + offsets[name] for name in means}


def _run(plant: Plant, label: str, after: float, count: int) -> tuple[Simulation, list[float]]:
    """Until so many cycles have begun `after` a time, and when they did. Without cycles, the ends of the last hours."""
    with progress(label, count) as advance:
        seen = 0
        while True:
            run = plant.step(max(after - plant.time, _HOUR / 2)).result()
            starts = [start for start in _starts(run) if start >= after]
            advance(len(starts) - seen)
            if (seen := len(starts)) >= count:
                return run, starts
            time, running = (run.traces[name].to_numpy() for name in ("time", "running"))
            unchanged = plant.time - max([after, *time[running != running[-1]][-1:]])
            if unchanged >= (_PATIENCE if running[-1] else _LONGEST_REST) or plant.time > after + count * _LONGEST_REST:
                return run, [plant.time - _PATIENCE / 2, plant.time]


def _starts(run: Simulation) -> list[float]:
    """The times of the calls for the machine, but for one with which the run begins."""
    begun = run.cycles["start"].tolist()
    return [time for time in (*begun, *(begun[-1:] and [begun[-1] + run.cycles["length"].iloc[-1]])) if time > 0]


def _doubts(setting: Setting, span: Span) -> list[str]:
    doubts = []
    for name, mean in span.means.items():
        if (corrected := span.corrected[name]) > setting.targets.get(name, corrected) + 0.01:
            doubts.append(f"{name} stays above its target in the cycles, at {show(corrected, 'K')}")
        if abs(mean - corrected) > _FAR and name not in setting.idle:
            doubts.append(
                f"the controls keep {name} at {show(mean, 'K')} and not at {show(corrected, 'K')}, so the energy is "
                "extrapolated. Check that the machine can reach that, and that a thermostat senses the compartment"
            )
    return doubts
