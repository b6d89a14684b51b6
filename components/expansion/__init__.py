"""Valves and orifices, and ideal expansion."""

from .controlled import ElectronicValve, PressureRegulator
from .ejector import Ejector
from .ideal import SimpleCapillary, SuctionLineExchanger, Throttle
from .valves import ShortTubeOrifice, ThermostaticValve

__all__ = [
    "Ejector",
    "ElectronicValve",
    "PressureRegulator",
    "ShortTubeOrifice",
    "SimpleCapillary",
    "SuctionLineExchanger",
    "ThermostaticValve",
    "Throttle",
]
