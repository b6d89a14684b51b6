"""Water, glycols and brines: where they enter and leave, and what moves, carries, mixes and stores them."""

from .ends import LiquidSink, LiquidSource
from .pipework import LiquidMixer, LiquidSplitter, LiquidTank, Pipe
from .pumps import CurvePump, Pump

__all__ = ["CurvePump", "LiquidMixer", "LiquidSink", "LiquidSource", "LiquidSplitter", "LiquidTank", "Pipe", "Pump"]
