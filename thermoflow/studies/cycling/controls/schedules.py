"""Inputs that follow a table in time, or that a Python program sets."""

import math
from typing import Any

import numpy as np

from thermoflow.errors import InputError, located
from thermoflow.model.component import by_name
from thermoflow.studies.cycling.attachments import Ramp
from thermoflow.studies.cycling.controls.base import Control, Moment, require_switch
from thermoflow.studies.cycling.controls.thermostats import Caller
from thermoflow.studies.cycling.plant import Order, Plant, Setting
from thermoflow.studies.reading.arguments import Table, completed, quantity
from thermoflow.tables.logs import read_log
from thermoflow.tables.table import Hints

RUNNING = "running"
_KEYS = {"time": None, "values": None, "file": None, "columns": None, "between": "linear", "every": None}


class Steps(Control):
    """Each row's setting holds until the next row."""

    def __init__(self, times: np.ndarray, settings: list[Setting], every: float) -> None:
        self._times, self._settings, self._every = times, settings, every

    def row(self, time: float) -> int:
        within = time + 1e-6 if self._every == math.inf else (time + 1e-6) % self._every
        row = int(np.searchsorted(self._times, within, "right")) - 1
        return row if row >= 0 or time >= self._every else 0

    def act(self, now: Moment, order: Order) -> None:
        order.apply(self._settings[self.row(now.time)])

    def deadline(self, now: Moment, running: bool) -> float:
        start = 0.0 if self._every == math.inf else (now.time + 1e-6) // self._every * self._every
        later = start + self._times[start + self._times > now.time + 1e-6]
        return float(later[0]) if len(later) else start + self._every + self._times[0]


class Replay(Caller):
    """Starts and stops the machine as a table says."""

    def __init__(self, plant: Plant, times: np.ndarray, running: np.ndarray, every: float) -> None:
        require_switch(plant)
        super().__init__(plant, dict.fromkeys(("runs", "mode", "on", "off")))
        kept = np.r_[True, np.diff(running) != 0]
        self._steps, self._running = Steps(times[kept], [], every), running[kept]

    def act(self, now: Moment, order: Order) -> None:
        self.calling = bool(self._running[self._steps.row(now.time)])

    def deadline(self, now: Moment, running: bool) -> float:
        return self._steps.deadline(now, running)


def read_table(plant: Plant, table: Table) -> tuple[list[Control], list[Ramp], list[str]]:
    """Also the warnings of its file."""
    given = completed(table, _KEYS)
    if given["between"] not in ("linear", "hold"):
        raise InputError("`between` must be 'linear' or 'hold'.")
    times, columns, warnings = _from_file(plant, given) if given["file"] is not None else (*_written(given), [])
    every = math.inf if given["every"] is None else quantity("every", given["every"], "s")
    if times[-1] > every:
        raise InputError("It is longer than `every`, after which it starts again. Shorten it, or lengthen that.")
    controls: list[Control] = []
    ramps = []
    for name, column in columns.items():
        known = [at for at, value in enumerate(column) if value == value]
        with located(name):
            if not known:
                raise InputError("It has no value.")
            if name == RUNNING:
                running = np.array(
                    [
                        quantity(name, float(column[at]) if isinstance(column[at], bool) else column[at], "", 0.0, 1.0)
                        > 0.5
                        for at in known
                    ]
                )
                controls.append(Replay(plant, times[known], running.astype(int), every))
                continue
        settings = [plant.setting({name: column[at]}) for at in known]
        if given["between"] == "hold" or name in plant.assembly.option_names():
            changes = [at for at in range(len(known)) if not at or settings[at] != settings[at - 1]]
            controls.append(Steps(times[known][changes], [settings[at] for at in changes], every))
        else:
            values = np.array([value for setting in settings for value in setting.numbers.values()])
            ramps.append(Ramp(name, times[known], values, every))
    return controls, ramps, warnings


def _written(given: Table) -> tuple[np.ndarray, dict[str, Any]]:
    columns = by_name(given["values"])
    if given["time"] is None or not columns:
        raise InputError("Give a list `time` and, in `values`, a list for each input. Or give a `file`.")
    lists = [given["time"], *columns.values()]
    if any(
        isinstance(each, str) or not hasattr(each, "__len__") or len(each) != len(lists[0]) or not len(each)
        for each in lists
    ):
        raise InputError("`time` and each of the `values` must be lists of one length.")
    times = np.array([quantity("time", time, "s", 0.0) for time in given["time"]])
    if (np.diff(times) <= 0).any():
        raise InputError("Its times must rise. For a jump, give two that are a second apart, or between = 'hold'.")
    return times, {name: list(column) for name, column in columns.items()}


def _from_file(plant: Plant, given: Table) -> tuple[np.ndarray, dict[str, Any], list[str]]:
    if given["time"] is not None or given["values"] is not None:
        raise InputError("Give either a `file`, or `time` and `values`.")
    log = read_log(given["file"], plant.assembly, Hints(given["columns"], None, None))
    names = plant.assembly.names
    inputs = [name for name in log.columns if name == RUNNING or (name in names and plant.is_input(names[name]))]
    if not inputs:
        raise InputError(
            "Its file has no column of an input. Name one after a fixed variable, or map it with `columns`."
        )
    units = {name: plant.unit(names[name]) if name in names else "" for name in inputs}
    columns = {name: [f"{float(v)!r} {units[name]}" if v == v else v for v in log.columns[name]] for name in inputs}
    unused = [
        f"the column {name} of the table is no input, and is not used" for name in log.columns if name not in inputs
    ]
    return log.times, columns, [*log.warnings, *unused]


class ByHand(Control):
    """What a program has set. It overrules the model's controls."""

    def __init__(self, plant: Plant) -> None:
        self._plant, self.setting = plant, Setting()
        self.switches: dict[str, bool] = {}

    def set(self, values: dict[str, Any]) -> None:
        plant, values, switches = self._plant, dict(values), dict(self.switches)
        for name in [name for name in values if name == RUNNING or name.removesuffix(".on") in plant.drives]:
            require_switch(plant)
            if (wanted := values.pop(name)) not in (None, True, False):
                raise InputError(f"{name} must be True or False, or None to hand it back to the controls.")
            for drive in plant.machine if name == RUNNING else [name.removesuffix(".on")]:
                switches.pop(drive, None) if wanted is None else switches.update({drive: bool(wanted)})
        mode = plant.mode(values.pop("mode")) if "mode" in values else Setting()
        for setting in (mode, plant.setting(values)):
            self.setting = Setting(self.setting.numbers | setting.numbers, self.setting.options | setting.options)
        self.switches = switches

    def call(self, order: Order) -> None:
        order.on = {name for name in self._plant.machine if self.switches.get(name, name in order.on)}

    def act(self, now: Moment, order: Order) -> None:
        order.apply(self.setting)
