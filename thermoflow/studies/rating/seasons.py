"""The seasonal COP of EN 14825 for the average climate. Temperatures are in C, as in the standard."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

DESIGN, BIVALENT, _NO_LOAD = -10, -7, 16
_HOURS = np.r_[
    [1, 25, 23, 24, 27, 68, 91, 89, 165, 173, 240, 280, 320],
    [357, 356, 303, 330, 326, 348, 335, 315, 215, 169, 151, 105, 74],
]
"""At each whole degree from the design temperature up. They are as in a public calculator for the edition of 2018."""


class Point(NamedTuple):
    """The capacity at one outdoor temperature, and the COP there with the loss by cycling."""

    capacity: float
    COP: float


def share_of_load(outdoors: float) -> float:
    return (outdoors - _NO_LOAD) / (DESIGN - _NO_LOAD)


def cycling_factor(running: float, degradation: float, heats_water: bool) -> float:
    """On the COP of a unit that runs for this share of the time. For water, a `degradation` of 1 is no loss."""
    running = min(running, 1.0)
    return running / (degradation * running + 1 - degradation) if heats_water else 1 - degradation * (1 - running)


def season(points: Mapping[int, Point], design_load: float) -> tuple[float, float]:
    """The COP of the active mode, and the share of the heat that an electric back-up heater gives."""
    outdoors, known = np.arange(DESIGN, _NO_LOAD), sorted(points)
    load = design_load * (outdoors - _NO_LOAD) / (DESIGN - _NO_LOAD)
    capacity, COP = (np.interp(outdoors, known, column) for column in zip(*map(points.__getitem__, known), strict=True))
    slope = (points[known[-1]].COP - points[known[-2]].COP) / (known[-1] - known[-2])
    COP += slope * np.maximum(outdoors - known[-1], 0)
    backup = np.maximum(load - capacity, 0.0)
    return float(_HOURS @ load / (_HOURS @ ((load - backup) / COP + backup))), float(_HOURS @ backup / (_HOURS @ load))
