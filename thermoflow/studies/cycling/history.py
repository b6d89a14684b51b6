"""What a simulation found: its traces, its cycles and their means."""

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from thermoflow.errors import InputError, ThermoflowError
from thermoflow.ground.atomic import write_text
from thermoflow.results.figures import Figure, Figures
from thermoflow.results.shown import Table, display
from thermoflow.studies.cycling.columns import STORED, holdings
from thermoflow.studies.cycling.controls.speeds import TwoSpeed
from thermoflow.studies.cycling.controls.thermostats import Caller, Thermostat
from thermoflow.studies.cycling.dae import YEAR
from thermoflow.studies.cycling.dynamic.losses import Losses, Period, cycling_losses
from thermoflow.studies.cycling.ending import end_of
from thermoflow.studies.cycling.operation import HEAD, Operation
from thermoflow.studies.cycling.remarks import balances_of, notes_of, warnings_of
from thermoflow.studies.cycling.run_tables import cycles_table, state_row, states_table

if TYPE_CHECKING:
    import pandas as pd

_LOGGED = {
    "time": "s",
    "running": "",
    "high_speed": "",
    "power": "W",
    "energy": "J",
    "heat_gained": "J",
    "heat_removed": "J",
}
_WHEN_HEATED = {"heat_gained": "heat_lost", "heat_removed": "heat_supplied"}
_MEAN_FLOWS = {
    "heat_gained": ("mean_load", "heat gained by the compartments"),
    "heat_removed": ("mean_cooling", "heat taken from what it cools; any difference is stored"),
    "heat_lost": ("mean_load", "heat lost by the heated spaces"),
    "heat_supplied": ("mean_heating", "heat given to what it heats; any difference is stored"),
}
_CYCLE = {"start": "s", "length": "s", "on_time": "s", "off_time": "s", "high_speed_time": "s", "energy": "J"}
_FLOWS = ("W", "kg/s", "m^3/s")


class Simulation(Figures):
    """The figures of a run by name, in SI, with its `traces` and `cycles` as pandas tables.

    A cycle lasts from one call of the thermostat to the next. The first depends on the initial values, so the means
    are over the whole cycles after it. Without such a cycle there are no means.
    """

    def __init__(self, operation: Operation, columns: dict[str, int], pull_down: bool, failure: str = "") -> None:
        plant, controls = operation.plant, operation.controls
        self.circuit = "dynamic" if plant.dynamic else "quasi-steady"
        self.states = [plant.name(slot) for slot in plant.states]
        self.held = {name: value for name, value in plant.held.items() if name not in controls.attachments.inputs_moved}
        """What was free in the steady state, and the value at which it was held."""
        self.events = list(operation.events)
        """The time and the kind of each, such as start, stop, high speed, door, warm load, defrost or change."""
        self.thermostats: list[dict[str, Any]] = [
            {"sensor": each.name, "cut_in": each.cut_in, "cut_out": each.cut_out}
            for each in controls.of_kind(Thermostat)
        ]
        self.thermostat = next(iter(self.thermostats), None)
        self._holdings = holdings(plant) if plant.dynamic else []
        self._description = plant.baseline.blueprint.description
        self._end, self._operation = end_of(operation), operation

        self._read(operation, columns)
        starts = operation.starts
        self._counted = slice(starts[1], starts[-1] + 1) if len(starts) > 2 else slice(None)
        cycles = any(caller.runs for caller in controls.of_kind(Caller)) or len(starts) > 1
        running = self._integral("running")[-1]
        figures = self._overall(running if cycles else None, pull_down)
        figures |= (self._means() if len(starts) > 2 else {}) | (balances_of(self._log) if plant.dynamic else {})
        warnings = [f"it is incomplete. {failure}".rstrip(".")] * bool(failure) + warnings_of(operation, figures)
        if len(starts) <= 2 and cycles and not failure:
            warnings.append(self._without_cycles(running))
        super().__init__(figures, notes_of(operation, self.held), warnings)

    def __getstate__(self) -> dict[str, Any]:
        """A copy, or one that is sent to another process, leaves the equations behind."""
        self._known_losses()
        return vars(self) | {"_operation": None}

    def _read(self, operation: Operation, columns: dict[str, int]) -> None:
        plant, starts = operation.plant, operation.starts
        self._log = dict(
            zip([*HEAD, *operation.stepper.dae.energies, *columns], np.array(operation.rows).T, strict=True)
        )
        self._units = _LOGGED | {name: plant.unit(slot) for name, slot in columns.items() if name != STORED}
        self._traces = {name: self._log[name] for name in self._units}
        for name in columns:
            if self._units.get(name) in _FLOWS:
                self._traces[name] = np.nan_to_num(self._traces[name])
        totals = {"running": self._integral("running"), "high": self._integral("high_speed", self._traces["running"])}
        time, energy = (self._traces[name][starts] for name in ("time", "energy"))
        on, high = (np.diff(total[starts]) for total in totals.values())
        per_cycle = [time[:-1], np.diff(time), on, np.diff(time) - on, high, np.diff(energy)]
        self._cycles = dict(zip(_CYCLE, per_cycle, strict=True))
        if not plant.balanced_spaces():
            del self._traces["heat_gained"]
            if not plant.capacity:
                del self._traces["heat_removed"]
        if plant.supplies_heat:
            self._traces = {_WHEN_HEATED.get(name, name): trace for name, trace in self._traces.items()}
            self._units |= dict.fromkeys(_WHEN_HEATED.values(), "J")
        if not operation.controls.of_kind(TwoSpeed):
            del self._traces["high_speed"], self._cycles["high_speed_time"]

    @cached_property
    def losses(self) -> Losses:
        """The cycling loss of a dynamic circuit by its causes, over the cycles that the means are of."""
        log = {name: trace[self._counted] for name, trace in self._log.items()}
        if self.circuit != "dynamic" or self._counted.start is None or self._operation is None:
            raise InputError('Losses need whole cycles of a dynamic circuit. Use circuit="dynamic", and run longer.')
        if not log["heat_removed"][-1] > log["heat_removed"][0]:
            raise InputError("The model has no space or room whose cooling or heating a loss could be measured by.")
        if any(order.options for order in self._operation.orders):
            raise InputError("A four-way valve moves in this run, so no one steady state is a yardstick for it.")
        means = {name: self._mean(name) for name in self.states}
        means |= {
            name: self._mean(name, self._traces["running"])
            for name in self._operation.controls.attachments.inputs_moved
        }
        period = Period(
            {name: trace[:-1] for name, trace in log.items()}, {n: np.diff(t) for n, t in log.items()}, means
        )
        return cycling_losses(self._operation.plant, self._operation.orders, period)  # type: ignore[arg-type]

    def save_end(self, path: str | os.PathLike[str]) -> None:
        """Write the last state as a JSON file, which a later run takes as its `start`."""
        self._end.save(path)

    def report(self, path: str | os.PathLike[str], units: str = "si") -> None:
        """Write one HTML page with the figures, the cycling loss and the plots."""
        display().write_run_report(self, path, units)

    @cached_property
    def traces(self) -> "pd.DataFrame":
        """A row for each time, and two where something jumps. `attrs["units"]` has each column's SI unit.

        A quasi-steady machine at rest has no flows and no powers, and its pressures and temperatures are not numbers.
        """
        return _frame(self._traces, self._units)

    @cached_property
    def cycles(self) -> "pd.DataFrame":
        """A row for each whole cycle. `attrs["units"]` has each column's SI unit."""
        return _frame(self._cycles, _CYCLE)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the traces in SI, with the units in the header."""
        if not os.fspath(path).lower().endswith(".csv"):
            raise InputError(f"The traces are written as CSV. Give a name that ends in .csv, not {os.fspath(path)!r}.")
        header = [f"{name} [{unit}]" if (unit := self._units[name]) else name for name in self._traces]
        rows = np.array(list(self._traces.values())).T.tolist()
        lines = [header, *([f"{number:.10g}" if number == number else "" for number in row] for row in rows)]
        write_text(path, "".join(",".join(line) + "\n" for line in lines))

    def _tables(self, units: str) -> list[Table]:
        tables = [self._list("Simulation", list(self), units)]
        if self.states:
            rows = [state_row(n, self._units[n], self._range(n), self.thermostats, units) for n in self.states]
            tables.append(states_table(rows, self._counted.start is not None, bool(self.thermostat)))
        if losses := self._known_losses():
            tables += losses._tables(units)
        return tables + ([cycles_table(self._cycles)] if len(self._cycles["start"]) else [])

    def _known_losses(self) -> Losses | None:
        try:
            return self.losses
        except ThermoflowError:
            return None

    def to_dict(self) -> dict[str, Any]:
        cycles = [
            dict(zip(self._cycles, map(float, row), strict=True)) for row in zip(*self._cycles.values(), strict=True)
        ]
        return super().to_dict() | {
            "thermostat": self.thermostat,
            "held": self.held,
            **({"losses": dict(losses)} if (losses := self._known_losses()) else {}),
            "final": {name: float(self._traces[name][-1]) for name in self.states},
            "cycles": cycles,
            "events": [{"time": time, "kind": kind} for time, kind in self.events],
        }

    def _integral(self, name: str, weight: Any = 1.0) -> np.ndarray:
        trace = self._traces[name] * weight
        return np.r_[0.0, np.cumsum(np.diff(self._traces["time"]) * (trace[1:] + trace[:-1]) / 2)]

    def _mean(self, name: str, weight: Any = 1.0) -> float:
        """Over the counted cycles."""
        ends = np.arange(len(self._traces["time"]))[self._counted][[0, -1]]
        time = self._integral("running") if np.ndim(weight) else self._traces["time"]
        return float(np.diff(self._integral(name, weight)[ends])[0] / max(np.diff(time[ends])[0], 1e-9))

    def _overall(self, running: float | None, pull_down: bool) -> dict[str, Figure]:
        figures = {
            "duration": Figure(self._traces["time"][-1], "s", "time simulated"),
            "energy": Figure(self._traces["energy"][-1], "J", "electricity in that time"),
        }
        if running is not None:
            figures["starts"] = Figure(sum(kind == "start" for _, kind in self.events), "", "starts of the machine")
            figures["running_time"] = Figure(running, "s", "time for which it ran")
        if self.thermostat:
            sensor, cut_out = self._traces[self.thermostat["sensor"]], self.thermostat["cut_out"]
            short = (sensor - cut_out) * np.sign(self.thermostat["cut_in"] - cut_out)
            if pull_down and len(reached := np.flatnonzero(short <= 1e-6)):
                figures["pull_down_time"] = Figure(self._traces["time"][reached[0]], "s", "to the first cut-out")
        return figures

    def _means(self) -> dict[str, Figure]:
        mean = {name: column[1:].mean() for name, column in self._cycles.items()}
        power = mean["energy"] / mean["length"]
        figures = {
            "whole_cycles": Figure(len(self._cycles["start"]) - 1, "", "after the first; the means below are theirs"),
            "cycle_length": Figure(mean["length"], "s", "from one cut-in to the next"),
            "on_time": Figure(mean["on_time"], "s", "running, in a cycle"),
            "off_time": Figure(mean["off_time"], "s", "at rest, in a cycle"),
            "run_fraction": Figure(mean["on_time"] / mean["length"], "", "share of the time that the machine runs"),
            "mean_power": Figure(power, "W", "electric power"),
            "annual_energy": Figure(power * YEAR, "J", "electricity in a year of such cycles"),
        }
        if "high_speed_time" in mean and mean["on_time"]:
            share = mean["high_speed_time"] / mean["on_time"]
            figures["high_speed_fraction"] = Figure(share, "", "share of the running time at the high speed")
        for trace, (name, meaning) in _MEAN_FLOWS.items():
            if trace in self._traces:
                heat, time = (np.diff(self._traces[key][self._counted][[0, -1]])[0] for key in (trace, "time"))
                figures[name] = Figure(heat / time, "W", meaning)
        return figures

    def _without_cycles(self, running: float) -> str:
        if running >= self._traces["time"][-1] * (1 - 1e-9):
            return "the machine never stops, so there are no cycles. Lengthen the duration, or lighten the load"
        return "there is no whole cycle after the first, and so no means. Lengthen the duration"

    def _range(self, name: str) -> list[float]:
        trace = self._traces[name]
        return [trace[self._counted].min(), self._mean(name), trace[self._counted].max(), trace[-1]]


def _frame(columns: dict[str, np.ndarray], units: dict[str, str]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(columns)
    frame.attrs["units"] = {name: units[name] for name in columns}
    return frame
