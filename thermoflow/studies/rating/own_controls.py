"""A refrigerator's own controls, as they act in an energy test."""

from typing import Any

from thermoflow.errors import located
from thermoflow.studies.rating.bench import Bench, Controls
from thermoflow.studies.rating.targets import Setting
from thermoflow.studies.reading.arguments import quantity

_USE = ("door", "load", "change", "table", "cycle-loss", "none")
_LEVELS = ("cut_in", "cut_out")


def acting(own: Controls) -> Controls:
    """Without what stands for the machine's use, and without a defrost that comes only once."""
    once = [name for name, table in own.items() if table.get("type") == "defrost" and table.get("every") is None]
    return {name: table for name, table in own.items() if table.get("type") not in _USE and name not in once}


def centred(bench: Bench, controls: Controls, setting: Setting) -> Controls:
    """With the levels of each control that senses a compartment moved to the test's temperature for it."""
    spaces = {name: space.T for name, space in bench.roles.spaces.items()}
    spellings = {name.rpartition(".")[2]: T for name, T in spaces.items()} | spaces | {T: T for T in spaces.values()}
    centres = {T: setting.targets[T] if T in setting.idle else setting.result[T] for T in spaces.values()}
    usual = min(spaces.values(), key=lambda T: (T in setting.idle, not bench.is_fixed(T)))
    moved = {name: dict(table) for name, table in controls.items()}
    callers = [table for table in moved.values() if table.get("type") in ("thermostat", "timer")]
    if not bench.assembly.modes and all(table.get("runs") == [] for table in callers):
        moved = {"thermostat of the test": {"type": "thermostat"}} | moved
    shifts: dict[str, float] = {}
    for name, table in moved.items():
        if table.get("type") == "thermostat" and (T := spellings.get(str(table.setdefault("sensor", usual)))):
            with located(f"controls.{name}"):
                shifts.setdefault(T, _centre(table, centres[T], bench.modelled(T)))
        elif table.get("type") == "pi" and (T := spellings.get(str(table.get("sensor")))):
            table["set_point"] = centres[T]
    for name, table in moved.items():
        T = spellings.get(str(table.get("sensor") or next(iter(shifts), None)))
        if T and table.get("type") == "two-speed" and table.get("reach") is not None:
            shift = shifts.get(T, centres[T] - (bench.modelled(T) or centres[T]))
            table["reach"] = quantity(f"controls.{name}.reach", table["reach"], "K") + shift
    return moved


def _centre(table: dict[str, Any], centre: float, modelled: float | None) -> float:
    """Gives the shift. A thermostat with a band alone centres itself on the steady state."""
    if any(table.get(key) is None for key in _LEVELS):
        return centre - (modelled or centre)
    levels = {key: quantity(key, table[key], "K") for key in _LEVELS}
    shift = centre - sum(levels.values()) / 2
    table |= {key: level + shift for key, level in levels.items()}
    return shift
