"""Plots of results and studies. Each takes one call and returns a matplotlib figure."""

from thermoflow.plot.bars import charge, exergy, losses, sensitivity
from thermoflow.plot.cycle_diagrams import ph, ts
from thermoflow.plot.logs import replay
from thermoflow.plot.profiles import capillary, coils
from thermoflow.plot.scatter import pareto, parity
from thermoflow.plot.schematic import graph
from thermoflow.plot.sweeps import contour, sweep
from thermoflow.plot.traces import cycling
from thermoflow.plot.tubes import circuitry

__all__ = [
    "capillary",
    "charge",
    "circuitry",
    "coils",
    "contour",
    "cycling",
    "exergy",
    "graph",
    "losses",
    "pareto",
    "parity",
    "ph",
    "replay",
    "sensitivity",
    "sweep",
    "ts",
]
