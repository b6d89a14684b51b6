"""Explaining a failed solve from what the attempts left behind."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from thermoflow.errors import NoSolutionError, listed
from thermoflow.model.excursions import is_excursion
from thermoflow.model.ports import Role
from thermoflow.solver.continuation import Trail, between
from thermoflow.solver.kernel import Kernel
from thermoflow.solver.scan import Scan
from thermoflow.solver.verdict import Judge
from thermoflow.units import show

_LARGEST_SVD = 600
_THROTTLED = 0.6


@dataclass
class Evidence:
    """Only `stuck` is no solution of anything, so no physical cause is ever read from it."""

    stuck: np.ndarray
    refused: list[np.ndarray] = field(default_factory=list)
    """They solve the equations but are not physical."""
    trail: Trail | None = None
    origin: np.ndarray | None = None
    """The fixed values at which `trail` started."""
    scan: Scan | None = None
    """One that never passed the wanted value."""
    flat_out: tuple[np.ndarray, np.ndarray] | None = None
    """The fixed values and the solution with the machine running all the time, and one temperature changing."""


@dataclass
class _Weakness:
    """The Jacobian's least singular value, with the variables, equations and combination of residuals behind it."""

    strength: float
    variables: str
    equations: str
    combination: np.ndarray


def explain(kernel: Kernel, judge: Judge, evidence: Evidence, named: Mapping[int, str]) -> NoSolutionError:
    """'No solution' comes with the reason why there is none. 'No solution found' claims no more than it says."""
    wanted, trail = kernel.p.copy(), evidence.trail if evidence.trail and evidence.trail.t > 0 else None
    if evidence.scan:
        lines = _out_of_reach(kernel, evidence.scan, named)
    elif falling_short := evidence.flat_out and _falls_short(kernel, judge, *evidence.flat_out):
        lines = falling_short
    elif trail and evidence.origin is not None and (trail.barred or not evidence.refused):
        lines = _edge(kernel, judge, trail, evidence.origin, named)
    elif evidence.refused:
        outputs = kernel.outputs(evidence.refused[-1])
        lines = [f"No physical solution: {judge.objections(outputs)[0]}.", *_signs(kernel, judge, outputs, most=3)]
    else:
        lines = ["No solution found.", *(_singular(kernel, evidence.stuck) or _stuck(kernel, evidence.stuck))]
        lines += _odd_roles(kernel)
    kernel.p[:] = wanted
    if lines[0].startswith("No solution found") or kernel.problem.assembly.network.branched:
        lines.append("The search is not exhaustive, so there may be a solution that it missed.")
    return NoSolutionError("\n".join(lines))


def _odd_roles(kernel: Kernel) -> list[str]:
    routes = (route for circuit in kernel.problem.assembly.network.circuits for route in circuit.routes)
    return [
        f"The role {route.passage.role!r} of {route.component} is none of {listed(get_args(Role))}."
        for route in routes
        if route.passage.role not in (None, *get_args(Role))
    ]


def _falls_short(kernel: Kernel, judge: Judge, p: np.ndarray, x: np.ndarray) -> list[str]:
    assembly, wanted = kernel.problem.assembly, kernel.p.copy()
    rate = int(kernel.problem.fixed[np.abs(p - wanted).argmax()])
    state = next(state for state, slot in assembly.rates.items() if slot == rate)
    kernel.p[:] = p
    outputs, kernel.p[:] = kernel.outputs(x), wanted
    heated = any(space.heating and assembly.names[space.T] == state for space in assembly.roles.spaces.values())
    if (outputs[rate] < 0) != heated:
        return []
    return [
        f"No solution found in which the machine holds {assembly.slots[state].name} at {show(outputs[state], 'K')}.",
        f"Running all the time, it lets that {'fall' if heated else 'rise'} by {3600 * abs(outputs[rate]):.2g} K/h.",
        *_signs(kernel, judge, outputs, most=3),
        f"To see where it settles, fix {assembly.roles.switches[0]} at 1 and free {assembly.slots[state].name}.",
    ]


def _out_of_reach(kernel: Kernel, scan: Scan, named: Mapping[int, str]) -> list[str]:
    slots = kernel.problem.assembly.slots
    lever, target = (named.get(index) or slots[index].name for index in (scan.lever, scan.target))
    inputs, outputs = (
        " to ".join(show(end, slots[index].variable.unit) for end in scan.span(index))
        for index in (scan.lever, scan.target)
    )
    wanted = show(kernel.p[kernel.problem.position[scan.target]], slots[scan.target].variable.unit)
    return [
        f"No solution with {target} = {wanted}.",
        f"As {lever} goes from {inputs}, {target} stays within about {outputs}.",
        "Ask for a value in that range, or free another input.",
    ]


def _edge(kernel: Kernel, judge: Judge, trail: Trail, origin: np.ndarray, named: Mapping[int, str]) -> list[str]:
    """How far the fixed values can go from a solved point towards the wanted ones, and what stops them."""
    wanted, problem = kernel.p.copy(), kernel.problem
    moved = np.flatnonzero(~np.isclose(origin, wanted, rtol=1e-7, atol=0))

    def settings(p: np.ndarray) -> str:
        slots = [(int(problem.fixed[at]), p[at]) for at in moved]
        return listed(
            f"{named.get(index) or problem.assembly.slots[index].name} = "
            f"{show(value, problem.assembly.slots[index].variable.unit)}"
            for index, value in slots
        )

    kernel.p[:] = edge = between(origin, wanted, trail.t)
    outputs = kernel.outputs(trail.reached.x)
    # Where a tube takes all the pressure that there is, the reason is as plain as an objection.
    found = "" if trail.barred or _throttling(kernel, outputs) else " found"
    if found and not trail.ended:
        lines = [f"No solution found with {settings(wanted)}.", f"The nearest one found has {settings(edge)}."]
        return lines + _signs(kernel, judge, outputs)
    lines = [f"No solution{found} with {settings(wanted)}.", f"Solutions end near {settings(edge)}."]
    if trail.barred:
        kernel.p[:] = between(origin, wanted, trail.barred[0])
        objection = judge.objections(kernel.outputs(trail.barred[1]))[0]
        lines.append(f"Beyond that, {objection}.")
        # A component that objects has said enough.
        return lines + _signs(kernel, judge, outputs, but=objection.partition(":")[0])
    return lines + _signs(kernel, judge, outputs) + (_fold(kernel, trail.reached.x, moved, named) if found else [])


def _signs(kernel: Kernel, judge: Judge, outputs: np.ndarray, but: str = "", most: int = 1) -> list[str]:
    """From a solution, never from an iterate."""
    warnings = [text for text in judge.warnings(outputs) if text.partition(":")[0] != but and not is_excursion(text)]
    # A warning that names an option is about how far to trust the model, and no cause of anything.
    options = {name.rpartition(".")[2] for name in kernel.problem.assembly.option_names()}
    warnings = [text for text in warnings if not any(f"Set {option} " in text for option in options)]
    return _throttling(kernel, outputs) or [f"A sign of the cause: {warning}." for warning in warnings[:most]]


def _throttling(kernel: Kernel, outputs: np.ndarray) -> list[str]:
    """The passage that loses most of its pressure, unless it is there for that and free to find its own flow."""
    problem, kept = kernel.problem, {}
    names = problem.assembly.names
    for route in (route for each in problem.assembly.network.circuits if each.refrigerant for route in each.routes):
        inlet, outlet = route.inlets[0].ends[1], route.outlets[0].ends[0]
        forced = route.passage.sized_by and problem.input_place(names[f"{inlet}.m"]) is not None
        if route.passage.role not in ("expand", "compress") or forced:
            kept[route.component] = outputs[names[f"{outlet}.p"]] / outputs[names[f"{inlet}.p"]]
    if not kept or kept[tube := min(kept, key=kept.__getitem__)] > _THROTTLED:
        return []
    return [
        f"{tube} cannot pass more: it loses {100 * (1 - kept[tube]):.0f} % of the pressure at its inlet. "
        "Make it wider or shorter, or ask for less flow."
    ]


def _fold(kernel: Kernel, x: np.ndarray, moved: np.ndarray, named: Mapping[int, str]) -> list[str]:
    """Where the solutions turn back or run away: what cannot take them further, and which inputs could."""
    if (weakest := _weakest_direction(kernel, x)) is None:
        return []
    problem = kernel.problem
    if freed := [name for index, name in named.items() if index not in problem.position]:
        cause, remedy = f"No nearby value of {listed(freed)} reaches further.", "free or change"
    else:
        cause, remedy = f"There the equations lose their hold on {weakest.variables}.", "change"
    # The limit moves with an input as far as that input upsets the combination of equations that has lost its hold.
    residuals, influence = kernel.residuals(x), np.zeros(len(kernel.p))
    slots = [problem.assembly.slots[index] for index in problem.fixed]
    for at in set(range(len(slots))) - set(moved):
        value = kernel.p[at]
        kernel.p[at] += 1e-6 * (30.0 if slots[at].variable.unit == "K" else value)
        influence[at] = weakest.combination.dot(kernel.residuals(x) - residuals)
        kernel.p[at] = value
    levers = [slots[at].name for at in _largest(np.nan_to_num(influence), 4) if influence[at]]
    further = f", or {remedy} what moves it most: {listed(levers, 'or')}" if levers else ""
    return [f"{cause} Stay within that limit{further}."]


def _singular(kernel: Kernel, x: np.ndarray) -> list[str]:
    weakest = _weakest_direction(kernel, x)
    if weakest is None or weakest.strength > 1e-13:
        return []
    return [
        f"The equations {weakest.equations} repeat or contradict each other here, and nothing determines "
        f"{weakest.variables}.",
        "Fix one of those variables, and free a value that those equations compete for.",
    ]


def _weakest_direction(kernel: Kernel, x: np.ndarray) -> _Weakness | None:
    if not 0 < len(x) <= _LARGEST_SVD:
        return None
    _, row_weight, values = kernel.scaled_jacobian(x)
    if not np.isfinite(values).all():
        return None
    problem, matrix = kernel.problem, np.zeros((len(x), len(x)))
    matrix[kernel.entries] = values
    left, singular, right = np.linalg.svd(matrix)
    slots = [problem.assembly.slots[problem.unknown[at]] for at in _largest(right[-1], 12)]
    variables = [slot.name for slot in slots if not slot.private] or [slot.name for slot in slots]
    rows = [repr(problem.assembly.rows[problem.rows[at]].name) for at in _largest(left[:, -1], 4)]
    return _Weakness(singular[-1], listed(variables[:4]), listed(rows), left[:, -1] * row_weight)


def _stuck(kernel: Kernel, x: np.ndarray) -> list[str]:
    problem = kernel.problem
    scale, row_weight, _ = kernel.scaled_jacobian(x)
    misses = kernel.residuals(x) * row_weight
    broken = np.flatnonzero(~np.isfinite(misses))
    failing = listed(
        repr(problem.assembly.rows[problem.rows[at]].name)
        for at in (broken[:3] if len(broken) else _largest(misses, 3))
    )
    lines = [
        f"Where the search ended, these equations {'are not a number' if len(broken) else 'stay unmet'}: {failing}."
    ]
    pressed = np.flatnonzero(np.minimum(x - problem.low, problem.high - x) < 0.02 * scale)
    if limits := [slot.name for at in pressed if not (slot := problem.assembly.slots[problem.unknown[at]]).private]:
        lines.append(f"At their limits: {listed(limits, most=4)}.")
    return [*lines, "Check the values that those equations use, and their units."]


def _largest(vector: np.ndarray, most: int) -> list[int]:
    sizes = np.abs(vector)
    return [int(at) for at in np.argsort(-sizes)[:most] if sizes[at] >= 0.1 * sizes.max()]
