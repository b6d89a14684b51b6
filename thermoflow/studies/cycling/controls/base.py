"""What every control is: a small machine of states that amends the order at each event."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar

import numpy as np

from thermoflow.errors import InputError, unknown_name
from thermoflow.studies.cycling.plant import Order, Plant
from thermoflow.studies.cycling.stepping import Watch
from thermoflow.studies.reading.arguments import quantity, texts


class Stage(IntEnum):
    """The order in which controls have their say. A later one sees what the earlier ones want, and may overrule it."""

    CALL = 0
    MODE = 1
    DEFROST = 2
    MACHINE_DELAY = 3
    SHUT_OFF = 4
    SAFETY = 5
    DELAY = 6
    VALUES = 7


@dataclass
class Moment:
    """`point` has the last values of the plant's variables. `met` is the watch that the plant has stopped at."""

    time: float
    running_time: float
    point: np.ndarray
    met: Watch | None
    note: Callable[[str], None]

    def meets(self, watch: Watch) -> bool:
        return watch == self.met or bool(watch.excess(self.point) >= 0)


class Control:
    stage = Stage.VALUES
    remembers: ClassVar[tuple[str, ...]] = ()
    """The attributes that a later run takes over."""
    times: ClassVar[tuple[str, ...]] = ()
    """Those of them that are moments, and count from the new start there."""

    def act(self, now: Moment, order: Order) -> None:
        """It is called again and again at one moment, until no control changes its mind."""

    def watches(self) -> Sequence[Watch]:
        return ()

    def deadline(self, now: Moment, running: bool) -> float:
        """When it must next act of itself."""
        return math.inf

    def memory(self, time: float) -> dict[str, Any]:
        kept = {name: getattr(self, name) for name in self.remembers}
        return kept | {name: kept[name] - time for name in self.times}


def drives(plant: Plant, given: Any, what: str) -> set[str]:
    """Compressors and fans by name. By default, the whole machine."""
    if given is None:
        return plant.machine
    names = texts(given.split() if isinstance(given, str) else given, what)
    for name in names:
        if name not in plant.drives:
            raise unknown_name("compressor or fan", name, plant.drives)
    return set(names)


def seconds(given: dict[str, Any], key: str) -> float:
    return quantity(key, given[key], "s", 0.0)


def require_switch(plant: Plant) -> None:
    if not plant.can_rest:
        raise InputError(
            "It needs a variable `run_time` with which to stop the machine, as in Cabinet and Tank. "
            'A machine without one, such as one that charges a LiquidTank, can be stopped with circuit="dynamic".'
        )
