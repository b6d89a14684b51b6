"""Acausal models of refrigerators and other vapour-compression machines, solved with no initial guesses."""

import importlib as _importlib
import typing as _typing
from pathlib import Path as _Path

if _typing.TYPE_CHECKING:
    from thermoflow import kit, plot, smooth
    from thermoflow.errors import InputError, NoSolutionError, ThermoflowError
    from thermoflow.fluids import air
    from thermoflow.fluids.refrigerant import refrigerant
    from thermoflow.model.component import Component, Equations
    from thermoflow.model.ports import Passage, Port
    from thermoflow.model.variables import POSITIVE, Option, Variable
    from thermoflow.results.result import Result
    from thermoflow.results.storage import load_result
    from thermoflow.studies.charge_correction import correct_charge
    from thermoflow.studies.cycling.running import Plant
    from thermoflow.studies.cycling.simulation import simulate
    from thermoflow.studies.design.optimization import optimize
    from thermoflow.studies.design.pareto_front import pareto
    from thermoflow.studies.exergy_balance import exergy
    from thermoflow.studies.fitting.calibration import fit
    from thermoflow.studies.fitting.compressor import fit_compressor
    from thermoflow.studies.rating import rate
    from thermoflow.studies.sensitivities import sensitivity
    from thermoflow.studies.steady_states import steady_states
    from thermoflow.studies.sweeping.sweeps import sweep
    from thermoflow.studies.uncertainty.propagation import uncertainty
    from thermoflow.system import System, load

# Python started in a checkout imports this folder in place of the installed one. Its siblings must come with it.
if ((_checkout := _Path(__file__).parent.parent) / "systems" / "top-mount.toml").is_file():
    __path__.append(str(_checkout))

__all__ = [
    "POSITIVE",
    "Component",
    "Equations",
    "InputError",
    "NoSolutionError",
    "Option",
    "Passage",
    "Plant",
    "Port",
    "Result",
    "System",
    "ThermoflowError",
    "Variable",
    "air",
    "correct_charge",
    "exergy",
    "fit",
    "fit_compressor",
    "kit",
    "load",
    "load_result",
    "optimize",
    "pareto",
    "plot",
    "rate",
    "refrigerant",
    "sensitivity",
    "simulate",
    "smooth",
    "steady_states",
    "sweep",
    "uncertainty",
]

# Each name is imported on first use, to keep the start quick.
_HOMES = {
    "errors": ("InputError", "NoSolutionError", "ThermoflowError"),
    "fluids": ("air", "refrigerant"),
    "model.component": ("Component", "Equations"),
    "model.ports": ("Passage", "Port"),
    "model.variables": ("POSITIVE", "Option", "Variable"),
    "results.result": ("Result",),
    "results.storage": ("load_result",),
    "studies.design.optimization": ("optimize",),
    "studies.design.pareto_front": ("pareto",),
    "studies.sensitivities": ("sensitivity",),
    "studies.cycling.running": ("Plant",),
    "studies.cycling.simulation": ("simulate",),
    "studies.uncertainty.propagation": ("uncertainty",),
    "studies.fitting.calibration": ("fit",),
    "studies.fitting.compressor": ("fit_compressor",),
    "studies.sweeping.sweeps": ("sweep",),
    "studies.exergy_balance": ("exergy",),
    "studies.steady_states": ("steady_states",),
    "studies.rating": ("rate",),
    "studies.charge_correction": ("correct_charge",),
    "system": ("System", "load"),
}


def __getattr__(name: str) -> object:
    if name in ("components", "kit", "plot", "smooth"):
        return _importlib.import_module(f"{__name__}.{name}")
    for home, names in _HOMES.items():
        if name in names:
            found = globals()[name] = getattr(_importlib.import_module(f"{__name__}.{home}"), name)
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "components"]
