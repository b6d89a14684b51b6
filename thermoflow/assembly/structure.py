"""Why a model is not square: the Dulmage-Mendelsohn decomposition, in the user's names."""

from collections.abc import Collection, Iterable, Mapping

import casadi as ca

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.sharing import Sharing
from thermoflow.errors import InputError, listed
from thermoflow.units import show

_USUALLY_FIXED = ("subcooling", "superheat", "T_sat", "Q", "m", "p", "T")


def require_well_posed(assembly: Assembly, fixed: Collection[int], named: Mapping[int, str]) -> None:
    """Raise an error that names the competing specifications and the undetermined variables."""
    import networkx as nx

    residuals = ca.vertcat(*(row.left for row in assembly.rows)) - ca.vertcat(*(row.right for row in assembly.rows))
    # Slots are nodes 0, 1, ... and rows are nodes -1, -2, ...
    rows = [~number for number in range(len(assembly.rows))]
    incidence = nx.Graph()
    incidence.add_nodes_from([*rows, *range(len(assembly.slots))])
    triplet = ca.jacobian_sparsity(Sharing(assembly.repeats).called(residuals), assembly.symbols()).get_triplet()
    incidence.add_edges_from((~row, slot) for row, slot in zip(*triplet, strict=True))
    free = [slot for slot in range(len(assembly.slots)) if slot not in fixed]
    graph = incidence.subgraph([*rows, *free]).copy()
    matching = nx.bipartite.hopcroft_karp_matching(graph, rows)

    _require_not_settled(assembly, fixed, named)
    faults = []
    if spare := [row for row in rows if row not in matching]:
        crowded = _alternating_reach(graph, matching, spare)
        competing = {slot for row in crowded for slot in incidence[row] if slot in fixed}
        faults.append(_too_many(assembly, len(spare), competing, crowded, named))
        held = [space.T for space in assembly.roles.spaces.values() if assembly.names[space.T] in competing]
        if len(held) > max(len(assembly.modes), 1):
            faults.append(
                f"It is to hold {listed(held)}. The run time holds one of them. Each other needs a mode of its own, "
                "or a free damper or speed, or else must be freed."
            )
    if loose := [slot for slot in free if slot not in matching]:
        undetermined = _alternating_reach(graph, matching, loose)
        faults.append(_too_few(assembly, len(loose), undetermined, named))
        if ends := [name for name in _pumped_ends(assembly) if assembly.names[name] in undetermined]:
            faults.append(f"A pump needs the pressure that it works against. Give {listed(ends)}.")
        if shares := [f"{mode}.share" for mode in assembly.modes if assembly.names[f"{mode}.share"] in undetermined]:
            faults.append(f"With more modes than temperatures to hold, a share must be given, such as {shares[-1]}.")
    if faults and (opening := assembly.network.openings()):
        faults.append(opening)
    raise InputError("\n".join(faults) or "Two equations of the model say the same thing. Remove one of them.")


def _pumped_ends(assembly: Assembly) -> list[str]:
    """The pressures of the sinks of open liquid streams that a pump drives."""
    network = assembly.network
    pumped = (each for each in network.circuits if each.liquid and any(r.passage.driven_by for r in each.routes))
    owners = (network.owners[link.ends[1]] for circuit in pumped for link in circuit.links)
    return [f"{name}.p" for name in owners if network.components[name].boundary and f"{name}.p" in assembly.names]


def _require_not_settled(assembly: Assembly, fixed: Collection[int], named: Mapping[int, str]) -> None:
    """No freed input can make room for a value that a component holds constant."""
    for row in assembly.rows:
        if row.component and row.right.is_constant() and (slot := assembly.slot_of(row.left)) in fixed:
            assert slot is not None
            (name,), unit = _names(assembly, [slot], named), assembly.slots[slot].variable.unit
            kind = type(assembly.network.components[row.component]).__name__
            raise InputError(
                f"Over-specified: {name} cannot be given, because {kind} always makes it "
                f"{show(float(row.right), unit)} here. Leave it out, or use a type with geometry, or add a Line."
            )


def _alternating_reach(graph: Mapping[int, Iterable[int]], matching: dict[int, int], unmatched: list[int]) -> set[int]:
    """All nodes on the side of the unmatched ones that could have been left out in their place."""
    reached, frontier = set(unmatched), list(unmatched)
    while frontier:
        for neighbour in graph[frontier.pop()]:
            if (partner := matching[neighbour]) not in reached:
                reached.add(partner)
                frontier.append(partner)
    return reached


def _too_many(assembly: Assembly, count: int, competing: set[int], rows: set[int], named: Mapping[int, str]) -> str:
    surplus = f"Over-specified by {count}"
    if not competing:
        equations = listed(repr(assembly.rows[~row].name) for row in sorted(rows, reverse=True))
        return f"{surplus}: the equations {equations} compete. Remove {count} of them, or a component that sets one."
    # Most fixed variables are hardware, which has defaults. The specifications are the others.
    ranked = sorted(competing, key=lambda slot: (slot not in named, slot not in assembly.stated, slot))
    specifications = [slot for slot in ranked if slot in named or assembly.slots[slot].variable.default is None]
    hardware = [slot for slot in ranked if slot not in specifications]
    if len(specifications) <= count:
        specifications, hardware = ranked[:8], ranked[8:]
    text = f"{surplus}: the values of {listed(_names(assembly, specifications, named), most=12)} compete. Free {count}"
    others = f", or an input that they depend on: {listed(_names(assembly, hardware, named), 'or', most=4)}"
    return f"{text} of them{others if hardware else ''}."


def _too_few(assembly: Assembly, count: int, loose: set[int], named: Mapping[int, str]) -> str:
    def rank(index: int) -> tuple[bool, bool, int, int]:
        slot = assembly.slots[index]
        ending = slot.name.rpartition(".")[2]
        usual = _USUALLY_FIXED.index(ending) if ending in _USUALLY_FIXED else len(_USUALLY_FIXED)
        return index not in named, slot.link is not None, usual, index

    names = _names(assembly, sorted((index for index in loose if not assembly.slots[index].private), key=rank), named)
    return f"Under-specified by {count}: nothing determines {listed(names)}. Fix {count} of them."


def _names(assembly: Assembly, slots: Iterable[int], named: Mapping[int, str]) -> list[str]:
    return [named.get(slot) or assembly.stated.get(slot) or assembly.slots[slot].name for slot in slots]
