"""How a run starts: from the steady state, from a soak, or from the end of an earlier run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from thermoflow.errors import InputError, NoSolutionError, abridged
from thermoflow.studies.cycling.controls.reading import Controls
from thermoflow.studies.cycling.dynamic.plant import DynamicPlant
from thermoflow.studies.cycling.dynamic.reversing import ReversingStepper
from thermoflow.studies.cycling.ending import End, read_end
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.cycling.operation import Operation
from thermoflow.studies.cycling.plant import Order, Plant
from thermoflow.studies.cycling.quasi_steady.plant import QuasiSteadyPlant
from thermoflow.studies.cycling.quasi_steady.stepper import QuasiSteadyStepper
from thermoflow.studies.cycling.stepping import Sample
from thermoflow.units import show


def read_start(start: Any, pull_down: bool) -> str | End:
    if pull_down and start not in (None, "soak"):
        raise InputError("A pull-down starts from a soak. Leave out `start` or `pull_down`.")
    if isinstance(start, Simulation):
        return start._end
    if isinstance(start, str | os.PathLike) and os.fspath(start).lower().endswith(".json"):
        return read_end(start)
    if start is not None and not (isinstance(start, str) and start in ("steady", "soak")):
        raise InputError(
            f"`start` is 'steady', 'soak', an earlier run or the file of its end, not {abridged(repr(start))}."
        )
    return "soak" if pull_down else start or "steady"


def begin(
    plant: Plant, controls: Controls, recorded: list[int], start: str | End, initial: Mapping[str, Any], step: float
) -> Operation:
    states = {slot: plant.p[plant.place(slot)] for slot in plant.states}
    if start == "soak":
        states |= {slot: _room_T(plant, controls) for slot in plant.states if plant.unit(slot) == "K"}
    elif isinstance(start, End):
        if lacking := [plant.name(slot) for slot in states if plant.name(slot) not in start.states]:
            raise InputError(
                f"The earlier run has no {lacking[0]}, so it is of another model. Start from a run of this one."
            )
        states = {slot: start.states[plant.name(slot)] for slot in states}
    y = np.array(list((states | plant.read_initial(initial)).values()))
    if isinstance(plant, QuasiSteadyPlant):
        operation = Operation(QuasiSteadyStepper(plant, y, controls.attachments, step), controls, recorded)
    else:
        assert isinstance(plant, DynamicPlant)
        operation = Operation(stepper := ReversingStepper(plant, controls.attachments, step), controls, recorded)
        stepper.y[: len(y)] = y
    order = operation.first_order()
    if isinstance(start, End):
        start.hand_controls_to(operation)
    if plant.dynamic:
        operation.see(_circuit(operation, order, start))
        if stepper.hunts:
            controls.warnings.append(
                "the circuit oscillates under constant conditions, so it has no steady state to start from. "
                "If a valve hunts, make it smaller, or raise its superheat or its bulb_time"
            )
    else:
        operation.see(operation.stepper.settle(Order(order.p, set() if plant.can_rest else plant.machine)))
    return operation


def _circuit(operation: Operation, order: Order, start: str | End) -> Sample:
    stepper, plant, notes = operation.stepper, operation.plant, operation.controls.notes
    assert isinstance(stepper, ReversingStepper) and isinstance(plant, DynamicPlant)
    if plant.positioned(order.options) is not plant:
        # It starts as the model stands, and the controls then move the four-way valve.
        order = Order(plant.p.copy(), order.on)
    if start == "soak":
        return stepper.begin(Order(order.p), _room_T(plant, operation.controls))
    if isinstance(start, End):
        left = plant.positioned(start.positions) if start.cells == plant.cells else plant
        if start.states.keys() >= set(map(left.name, left.all_states)) and start.cells == plant.cells:
            return _resume(stepper, replace(order, options=start.positions), start)
        notes.append("The earlier run had another circuit, so only its spaces carry over. The circuit starts steady.")
    if not (failure := plant.baseline.failure):
        stepper.begin(order, None)
        return stepper.run_steady(order)
    if isinstance(failure, InputError):
        raise failure
    try:
        stepper.begin(Order(order.p), _room_T(plant, operation.controls))
        sample = stepper.run_steady(order)
    except (InputError, NoSolutionError):
        raise NoSolutionError(f'There is no steady state to start from, so try start="soak". {failure}') from None
    operation.controls.warnings.append(
        f"the run starts where the circuit settles, since `solve` fails: {' '.join(str(failure).split())}".rstrip(".")
    )
    return sample


def _resume(stepper: ReversingStepper, order: Order, end: End) -> Sample:
    plant = stepper.plant
    spaces = dict(zip(map(plant.name, plant.states), stepper.y, strict=False))
    stepper.take_up(
        plant.positioned(order.options), end.unknowns | end.states | spaces, stepper.y[len(plant.all_states) :]
    )
    sample = stepper.settle(Order(order.p, set(end.on) & plant.machine, options=order.options))
    for name in (circuit.charge for circuit in plant.transient.circuits if circuit.charge):
        held, wanted = sample.point[plant.assembly.index(name)], plant.baseline.values([name])[name]
        if abs(held / wanted - 1) > 1e-4:
            raise InputError(
                f"The earlier run holds {show(held, 'kg')}, and this model's {name} is {show(wanted, 'kg')}. "
                "Give both the same, or start from the steady state or a soak."
            )
    return sample


def _room_T(plant: Plant, controls: Controls) -> float:
    name = plant.assembly.roles.surroundings or ""
    if plant.assembly.names.get(name) not in plant.problem.position:
        raise InputError("A pull-down needs an Ambient of a fixed temperature to start at. Give `initial` values.")
    ramps = [ramp for ramp in controls.attachments.ramps if ramp.input == name]
    return float(ramps[0].corners(0.0)[1][0] if ramps else plant.p[plant.place(plant.assembly.index(name))])
