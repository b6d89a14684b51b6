"""The equations of a quasi-steady plant that runs, rests, or has one of its circuits at rest."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import casadi as ca
import networkx as nx
import numpy as np

from thermoflow.assembly.problem import Problem
from thermoflow.errors import InputError, listed
from thermoflow.smooth import Expr
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.dae import YEAR, Dae, Parts
from thermoflow.studies.cycling.plant import Plant
from thermoflow.studies.cycling.quasi_steady.plant import QuasiSteadyPlant, stores

_SAMPLES = 64


@dataclass
class Equations:
    dae: Dae
    live: np.ndarray
    """Which of the problem's outputs mean anything."""


_built: WeakKeyDictionary[Problem, dict[object, Equations]] = WeakKeyDictionary()


def equations_of(
    plant: QuasiSteadyPlant, running: bool, stopped: frozenset[str], attachments: Attachments
) -> Equations:
    """Built once for each problem, whatever its values. `stopped` are drives that rest while others run."""
    known, key = _built.setdefault(plant.problem, {}), (running, stopped, attachments.key, plant.undoes)
    if key not in known:
        known[key] = _build(plant, running, stopped, attachments)
    return known[key]


def _build(plant: QuasiSteadyPlant, running: bool, stopped: Collection[str], attachments: Attachments) -> Equations:
    """At rest, only the unknowns that the rates need are kept, so the refrigerant circuit is not solved.

    A circuit that rests beside one that runs is still solved, but its spaces and the meter do not feel it.
    """
    problem, assembly = plant.problem, plant.assembly
    residuals, values, unserved = problem.residuals, problem.values, _unserved(plant, stopped)
    if plant.switch is not None:
        switch = problem.p[plant.place(plant.switch)]
        resting = ca.substitute(residuals, switch, ca.SX(0.0))
        residuals, values = ca.substitute([residuals, values], [switch], [ca.SX(float(running))])
        for state, rate in plant.rates.items():
            if plant.name(state).startswith(tuple(f"{space}." for space in unserved)):
                rows = ca.jacobian_sparsity(residuals, assembly.slots[rate].symbol).row()
                residuals[rows] = resting[rows]
    flows = _flows(plant, values, running, stopped, unserved)
    rates = values[list(plant.rates.values())]
    everything = list(range(len(problem.unknown)))
    wanted = ca.vertcat(rates, *flows.values())
    rows, unknowns = (everything, everything) if running else _needed(problem, residuals, wanted)
    sensed = [values[assembly.index(loop.sensor)] * running for loop in attachments.loops]
    parts = Parts(plant.states, unknowns, residuals[rows, 0], rates, flows, ca.vertcat(ca.SX(0, 1), *sensed))
    live = np.ones(problem.output_function.nnz_out(0), dtype=bool) if running else _live(plant, unknowns)
    if stopped:
        idle = tuple(f"{name}." for name in _resting_with(plant, stopped))
        for index, slot in enumerate(assembly.slots):
            live[index] = index in problem.position or not slot.name.startswith(idle)
        live[[plant.slot_in(space, "cooling") for space in unserved if assembly.roles.spaces[space].cooling]] = False
        live[len(assembly.slots) :][: len(assembly.checks)] = [f"{c.component}." not in idle for c in assembly.checks]
    return Equations(Dae(plant, parts, attachments, _SAMPLES), live)


def _resting_with(plant: Plant, stopped: Collection[str]) -> set[str]:
    """Those components, and the circuits whose compressors are among them."""
    circuits = [
        {route.component for route in each.routes} for each in plant.assembly.network.circuits if each.refrigerant
    ]
    return set(stopped).union(*(members for members in circuits if members & set(stopped)))


def _unserved(plant: Plant, stopped: Collection[str]) -> list[str]:
    """The spaces whose coils all rest."""
    network, resting, found = plant.assembly.network, _resting_with(plant, stopped), []
    for name, space in plant.assembly.roles.spaces.items() if stopped else ():
        links = [link for link in network.links if any(end.startswith(f"{name}.") for end in link.ends)]
        links += [link for each in network.circuits if set(each.links) & set(links) for link in each.links]
        coils = {route.component for route in plant.routes("condense" if space.heating else "evaporate")}
        coils &= {network.owners[end] for link in links for end in link.ends}
        if coils & resting and coils - resting:
            raise InputError(
                f"Both {min(coils & resting)} and {min(coils - resting)} serve {name}, and a quasi-steady simulation "
                'cannot stop just one of them. Use circuit="dynamic".'
            )
        found += [name] * bool(coils & resting)
    if cascades := resting & _resting_with(plant, set(plant.compressors) - set(stopped)):
        raise InputError(f'The circuits that meet in {min(cascades)} can only stop together. Use circuit="dynamic".')
    return found


def _flows(
    plant: QuasiSteadyPlant, values: Expr, running: bool, stopped: Collection[str], unserved: list[str]
) -> dict[str, Expr]:
    assembly, roles = plant.assembly, plant.assembly.roles

    def total(names: Iterable[str | None]) -> Expr:
        return sum((values[assembly.index(name)] for name in names if name), ca.SX(0.0))

    if plant.switch is not None and "annual_energy" in assembly.names.keys() - assembly.supplied:
        power = total(["annual_energy"]) / YEAR
    else:
        power = total(
            name for part in (assembly.parts if running else stores(plant)) for name in roles.powers.get(part, ())
        )
        power += total(roles.continuous_powers())
    spaces, lost = plant.balanced_spaces(), [roles.spaces[name] for name in unserved]
    duty = total(space.cooling or space.heating for space in spaces) - total(s.cooling or s.heating for s in lost)
    duty += total([plant.capacity]) * (-1 if plant.undoes else 1)
    return {
        "energy": power - total(name for part in stopped for name in roles.powers[part]),
        "heat_gained": total(space.load for space in spaces),
        "heat_removed": running * duty,
    }


def _live(plant: Plant, unknowns: list[int]) -> np.ndarray:
    problem, slots = plant.problem, plant.assembly.slots
    links = [slots[slot].link for slot in problem.unknown[unknowns]]
    if ports := [link.ends[0] for link in links if link and link.medium == "refrigerant"]:
        raise InputError(
            f"With run_time at 0 the rates or annual_energy still depend on the refrigerant at "
            f"{listed(dict.fromkeys(ports), most=2)}, which then stands still. Multiply its effect by run_time."
        )
    outputs = problem.outputs
    if plant.switch is not None:
        outputs = ca.substitute(outputs, problem.p[plant.place(plant.switch)], ca.SX(0.0))
    live = np.ones(outputs.numel(), dtype=bool)
    rows, columns = (np.array(part, dtype=int) for part in ca.jacobian_sparsity(outputs, problem.x).get_triplet())
    live[rows[~np.isin(columns, unknowns)]] = False
    # A fan's power and flow follow from fixed values alone, but it rests with the rest of the machine.
    boundaries = [name for name, part in plant.assembly.parts.items() if part.boundary]
    awake = tuple(f"{name}." for name in [*stores(plant), *boundaries])
    for index, slot in enumerate(slots):
        moving = slot.link is not None and slot.link.medium != "heat"
        if index not in problem.position and (moving or ("." in slot.name and not slot.name.startswith(awake))):
            live[index] = False
    checks = plant.assembly.checks
    live[len(slots) :][: len(checks)] &= np.array([check.component not in plant.drives for check in checks], dtype=bool)
    return live


def _needed(problem: Problem, residuals: Expr, wanted: Expr) -> tuple[list[int], list[int]]:
    """The fewest rows and unknowns that decide `wanted`."""
    uses = nx.Graph()
    rows, columns = ca.jacobian_sparsity(residuals, problem.x).get_triplet()
    # Rows are numbered below zero, to tell them from the unknowns.
    uses.add_edges_from((-1 - row, column) for row, column in zip(rows, columns, strict=True))
    partner = nx.bipartite.hopcroft_karp_matching(uses, {-1 - row for row in rows})
    needed, pending = set[int](), set(ca.jacobian_sparsity(wanted, problem.x).get_triplet()[1])
    while pending:
        needed.add(column := pending.pop())
        if column not in partner:
            name = problem.assembly.slots[problem.unknown[column]].name
            raise InputError(f"With run_time at 0 no equation decides {name}. Give it a value.")
        pending |= set(uses[partner[column]]) - needed
    return sorted(-1 - partner[column] for column in needed), sorted(needed)
