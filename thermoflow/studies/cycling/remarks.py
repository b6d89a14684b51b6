"""What a run has to say of itself: what was assumed, what is doubtful, and how well its balances close."""

from collections.abc import Mapping

import numpy as np

from thermoflow.errors import listed
from thermoflow.results.figures import Figure
from thermoflow.studies.cycling.columns import STORED
from thermoflow.studies.cycling.controls.defrost import Defrost
from thermoflow.studies.cycling.controls.sequencing import PressureSwitch
from thermoflow.studies.cycling.operation import Operation
from thermoflow.units import show

_MOST_IMBALANCE, _MOST_DRIFT = 2e-3, 1e-5


def notes_of(operation: Operation, held: Mapping[str, float]) -> list[str]:
    plant, notes = operation.plant, []
    if plant.dynamic:
        notes.append(f"The refrigerant circuit is dynamic, with {plant.cells} cells in a coil.")
    elif any(circuit.refrigerant for circuit in plant.assembly.network.circuits):
        notes.append("The refrigerant circuit is quasi-steady: it follows at once, and stores no heat.")
    if held:
        shown = [f"{name} = {show(value, plant.unit(plant.assembly.index(name)))}" for name, value in held.items()]
        notes.append(f"Held as in the steady state: {listed(shown)}.")
    return notes + operation.controls.notes


def warnings_of(operation: Operation, figures: Mapping[str, Figure]) -> list[str]:
    controls = operation.controls
    warnings = [*controls.warnings, *operation.warnings.values()]
    if any(each.cut_short for each in controls.of_kind(Defrost)):
        warnings.append("a defrost ran out of time before its sensor was warm. Raise its `power` or its `duration`")
    if trips := sum(kind == "pressure switch opens" for _, kind in operation.events):
        switch = controls.of_kind(PressureSwitch)[0].switch
        warnings.append(f"{switch}, {trips} times. Give `pressure_switch` the machine's own `cut_out`")
    if (imbalance := figures.get("energy_imbalance")) and imbalance.value > _MOST_IMBALANCE:
        warnings.append(
            f"the circuit's energy balance is off by {100 * imbalance.value:.2g} %. Check that each dynamic form of "
            "your own conserves energy, and adds what it stores to `stored_energy`"
        )
    if (drift := figures.get("charge_drift")) and drift.value > _MOST_DRIFT:
        warnings.append("the charge does not hold. Check the mass balance in each dynamic form of your own")
    return warnings


def balances_of(log: Mapping[str, np.ndarray]) -> dict[str, Figure]:
    """Of a dynamic circuit. What it gains is counted at its ports, and what it stores by its states."""
    figures = {}
    if "charge" in log:
        drift = np.abs(log["charge"] / log["charge"][0] - 1).max()
        figures["charge_drift"] = Figure(drift, "", "the most by which the charge strays, as a share")
    # A machine that hardly ran is judged against the heat that passed it.
    passed = max(log["energy"][-1] - log["standing"][-1], np.abs(np.diff(log["circuit_gain"])).sum(), 1e3)
    missing = abs(log[STORED][-1] - log[STORED][0] - log["circuit_gain"][-1])
    return figures | {"energy_imbalance": Figure(missing / passed, "", "of the circuit, over the electricity")}
