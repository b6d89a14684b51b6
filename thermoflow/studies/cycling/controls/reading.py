"""From the tables of a model and of a call to the controls of one run."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from thermoflow.errors import InputError, abridged, listed, located, unknown_name
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.component import by_name
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.controls import disturbances
from thermoflow.studies.cycling.controls.base import Control
from thermoflow.studies.cycling.controls.defrost import Defrost
from thermoflow.studies.cycling.controls.schedules import read_table
from thermoflow.studies.cycling.controls.sequencing import Delay, PressureSwitch, ShutOff
from thermoflow.studies.cycling.controls.speeds import PI_KEYS, TwoSpeed, pi_loop
from thermoflow.studies.cycling.controls.thermostats import (
    Caller,
    Calls,
    Thermostat,
    Timer,
    Turns,
    thermostats_of_modes,
)
from thermoflow.studies.cycling.plant import Plant
from thermoflow.studies.reading.arguments import Table, completed, several

_CONTROLS: dict[str, Callable[[Plant, Table], Control]] = {
    "thermostat": Thermostat,
    "timer": Timer,
    "delay": Delay,
    "shut-off": ShutOff,
    "defrost": Defrost,
    "pressure-switch": PressureSwitch,
}
_PULSES = {"door": disturbances.door, "change": disturbances.change, "cycle-loss": disturbances.cycle_loss}
TYPES = [*_CONTROLS, "pi", "two-speed", "table", "load", *_PULSES, "none"]
_ARGUMENTS = {
    "two_speed": "two-speed",
    "pressure_switch": "pressure-switch",
    "doors": "door",
    "defrost": "defrost",
    "changes": "change",
    "cycle_loss": "cycle-loss",
    "loads": "load",
}


@dataclass
class Entry:
    """One control as it was written. `label` is what an error calls it."""

    label: str
    kind: str
    table: Any


def entries(
    blueprint: Blueprint, controls: object, thermostat: Table | bool, shorthands: Mapping[str, Any]
) -> dict[str, Entry]:
    """The model's controls, amended by the call's. `shorthands` are the arguments that stand for one type each."""
    if controls is not None and not isinstance(controls, Mapping):
        example = "{'rest': {'type': 'delay', 'minimum_rest': '5 min'}}"
        raise InputError(f"Give the controls by name, as in {example}, not {abridged(repr(controls))}.")
    found = {}
    for name, table in (blueprint.controls | dict(controls or {})).items():
        with located(label := f"controls.{name}"):
            if not isinstance(table, Mapping):
                raise InputError(f"Give a table with its `type` and its settings, not {abridged(repr(table))}.")
            own = dict(table if "type" in table else blueprint.controls.get(name, {}) | dict(table))
            if (kind := own.pop("type", None)) not in TYPES:
                raise (
                    unknown_name("type", kind, TYPES)
                    if kind
                    else InputError(f"It needs a `type`: {listed(TYPES, 'or', most=20)}.")
                )
        found[str(name)] = Entry(label, kind, own)
    if thermostat is not True:
        found = {
            name: each for name, each in found.items() if each.kind != "thermostat" or each.table.get("runs") == []
        }
    if not isinstance(thermostat, bool):
        found = {"thermostat": Entry("thermostat", "thermostat", thermostat)} | found
    for argument, kind in _ARGUMENTS.items():
        if tables := several(shorthands.get(argument)):
            replaces = kind in ("two-speed", "pressure-switch", "defrost", "cycle-loss")
            found = {name: each for name, each in found.items() if not (replaces and each.kind == kind)}
            found |= {f"{argument} {at}": Entry(argument, kind, table) for at, table in enumerate(tables, start=1)}
    return {name: each for name, each in found.items() if each.kind != "none"}


def driven_inputs(written: Mapping[str, Entry]) -> dict[str, str]:
    """The input of each PI controller, and its sensor."""
    driven: dict[str, str] = {}
    for entry in (each for each in written.values() if each.kind == "pi"):
        with located(entry.label):
            given = completed(entry.table, PI_KEYS)
            if (moved := str(given["input"])) in driven:
                raise InputError(f"Another controller moves {moved} already. Keep one.")
            driven[moved] = str(given["sensor"])
    return driven


def chooses_modes(blueprint: Blueprint, written: Mapping[str, Entry]) -> bool:
    """Whether a control names a mode, or sets an option that the modes set."""
    options = {name for mode in blueprint.modes.values() for name in mode.values if blueprint.reshapes(name)}
    tables = [each.table for each in written.values() if isinstance(each.table, Mapping)]
    values = [table[key] for table in tables for key in ("on", "off", "values") if isinstance(table.get(key), Mapping)]
    return any("mode" in table for table in tables) or any(options & by_name(each).keys() for each in values)


@dataclass
class Controls:
    """By name, in the order in which they act."""

    acting: dict[str, Control] = field(default_factory=dict)
    attachments: Attachments = field(default_factory=Attachments)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    periods: list[float] = field(default_factory=list)
    """Of all that comes again and again."""

    marks: dict[str, int] = field(default_factory=dict)
    """A checksum of each one's table. A later run keeps a control's clock only if that is the same."""

    def of_kind(self, kind: type) -> list[Any]:
        return [control for control in self.acting.values() if isinstance(control, kind)]


def build(plant: Plant, written: dict[str, Entry], wants_thermostat: bool, chosen_modes: bool) -> Controls:
    """Unless the thermostat is off, a model that can be stopped and has nothing to stop it is given one."""
    controls, pulses = Controls(), []
    for name, entry in sorted(written.items(), key=lambda item: item[1].kind == "two-speed"):
        if entry.kind == "two-speed" and wants_thermostat:
            chosen_modes |= _supply_thermostats(plant, controls, chosen_modes)
        with located(entry.label):
            pulses += _add(plant, controls, name, entry)
        controls.marks[name] = zlib.crc32(repr(sorted(map(repr, entry.table.items()))).encode())
    if wants_thermostat:
        chosen_modes |= _supply_thermostats(plant, controls, chosen_modes)
    has_modes = bool(plant.baseline.blueprint.modes)
    acting: dict[str, Control] = {
        "calls": Calls(plant, controls.of_kind(Caller), has_modes and (chosen_modes or plant.dynamic))
    }
    if plant.dynamic and has_modes and not chosen_modes:
        acting["turns"] = Turns(plant)
        controls.notes.append("No thermostat chooses a mode, so each has its steady share of every hour of running.")
    every = acting | {"pulses": disturbances.Pulses(plant, pulses)} | controls.acting
    controls.acting = dict(sorted(every.items(), key=lambda item: item[1].stage))
    repeating: list[Any] = [*pulses, *controls.attachments.loads, *controls.of_kind(Defrost), *controls.of_kind(Timer)]
    controls.periods += [each.every for each in repeating]
    _remark(plant, controls)
    return controls


def _add(plant: Plant, controls: Controls, name: str, entry: Entry) -> list[disturbances.Pulse]:
    kind, table, attachments = entry.kind, entry.table, controls.attachments
    if kind in _PULSES:
        return [_PULSES[kind](plant, table)]
    if kind == "pi":
        attachments.loops.append(pi_loop(plant, name, table))
    elif kind == "load":
        attachments.loads.append(disturbances.warm_load(plant, table))
    elif kind == "table":
        steps, ramps, warnings = read_table(plant, table)
        controls.acting |= {f"{name} {at}": each for at, each in enumerate(steps, start=1)}
        attachments.ramps += ramps
        controls.warnings += warnings
    elif kind == "two-speed":
        controls.acting[name] = TwoSpeed(plant, next(iter(controls.of_kind(Thermostat)), None), table)
    elif kind != "pressure-switch" or plant.dynamic:
        controls.acting[name] = _CONTROLS[kind](plant, table)
    return []


def _supply_thermostats(plant: Plant, controls: Controls, chosen_modes: bool) -> bool:
    """Whether it supplied some that choose the modes."""
    if plant.switch is None or not plant.states or any(caller.runs for caller in controls.of_kind(Caller)):
        return False
    by_mode = (
        thermostats_of_modes(plant) if plant.dynamic and plant.baseline.blueprint.modes and not chosen_modes else {}
    )
    with located("thermostat"):
        for name, table in (by_mode or {"thermostat": {}}).items():
            controls.acting[name] = Thermostat(plant, {key: value for key, value in table.items() if key != "type"})
    if by_mode:
        controls.notes.append(f"Each mode has a thermostat with a band of 4 K. {next(iter(by_mode))} goes first.")
    return bool(by_mode)


def _remark(plant: Plant, controls: Controls) -> None:
    if inner := [prefix[:-1] for prefix, scope in plant.baseline.blueprint.scopes() if prefix and scope.controls]:
        controls.warnings.append(f"the controls of {listed(inner)} are not used. Put them in the outermost model")
    if plant.dynamic:
        return
    if controls.of_kind(ShutOff):
        controls.notes.append(
            "A quasi-steady circuit has no migration, so its shut-off valve and pump-down do nothing."
        )
    if any(each.lacks_sensor for each in controls.of_kind(Defrost)):
        controls.warnings.append(
            'a quasi-steady coil has no temperature, so each defrost lasts its whole `duration`. Use circuit="dynamic"'
        )
