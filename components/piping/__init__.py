"""Lines, vessels and junctions of refrigerant."""

from .four_way import FourWayValve
from .junctions import Merger, Splitter
from .lines import Accumulator, FilterDrier, Line
from .pools import LiquidAccumulator, PhaseSeparator, Receiver
from .stop_valves import CheckValve, ShutOffValve, ThreeWayValve

__all__ = [
    "Accumulator",
    "CheckValve",
    "FilterDrier",
    "FourWayValve",
    "Line",
    "LiquidAccumulator",
    "Merger",
    "PhaseSeparator",
    "Receiver",
    "ShutOffValve",
    "Splitter",
    "ThreeWayValve",
]
