"""What stays fixed when a machine runs in time: its hardware and its conditions, but not what it was designed for."""

from collections.abc import Collection, Iterable

import casadi as ca

from thermoflow.assembly.sharing import Sharing
from thermoflow.assembly.transient import Transient
from thermoflow.errors import InputError, listed


def held_in_time(transient: Transient, given: Collection[int], driven: Collection[int]) -> tuple[set[int], list[int]]:
    """The slots to fix, and the system's own rows that must be left out. `given` are fixed in the steady state.

    Every input is held, unless the steady state frees it and an equation of the system names it, and no control has it
    `driven`. A given output, or an equation of the system, holds in time only where something is left to decide by it.
    """
    assembly = transient.assembly
    slots, rows, count = assembly.slots, assembly.rows, transient.component_rows
    sides = ca.vertcat(*(row.left for row in rows)) - ca.vertcat(*(row.right for row in rows))
    sides = Sharing(assembly.repeats).called(sides)
    uses: list[list[int]] = [[] for _ in rows]
    for row, column in zip(*ca.jacobian_sparsity(sides, assembly.symbols()).get_triplet(), strict=True):
        uses[row].append(column)
    used = {slot for row in uses[:count] for slot in row}
    used_by_system = {slot for row in uses[count:] for slot in row}
    inputs = {at for at, slot in enumerate(slots) if slot.variable.default is not None} - set(assembly.rates.values())
    fixed = inputs - (used_by_system - set(given)) | set(driven)
    fixed |= transient.states.keys() | transient.usual_flows.keys() | transient.from_steady.keys()
    fixed |= transient.whether_given.keys()
    transient.meaningless = _meaningless(transient, used)
    fixed |= {assembly.index(name) for name in assembly.roles.switches} | transient.meaningless

    matching = _Matching(fixed)
    if unmet := [rows[at] for at in range(count) if not matching.add(uses[at])]:
        names = listed(dict.fromkeys(row.component or row.name for row in unmet))
        raise InputError(
            f"In time, nothing is left for the equation {unmet[0].name!r} to decide. Check the dynamic form of "
            f"{names}: two volumes need a flow resistance between them."
        )
    defined = {assembly.slot_of(row.left) for row in rows[count:]}
    conditions = [slot for slot in given if slot not in fixed | defined and not _is_of_the_circuit(transient, slot)]
    fixed |= {slot for slot in conditions if slot not in used and matching.add([slot])}
    dropped = [at for at in range(count, len(rows)) if not matching.add(uses[at])]
    fixed |= {slot for slot in conditions if slot in used and matching.add([slot])}
    undecided = [at for at in range(len(slots)) if at not in fixed]
    # What is still open stays as in the steady state: first the inputs, then the system's own variables.
    for slot in sorted(undecided, key=lambda at: (at not in inputs, at in used)):
        if len(matching.partner) + len(matching.known) < len(slots) and matching.add([slot]):
            if _is_of_the_circuit(transient, slot) and slot not in inputs:
                raise InputError(f"In time, no equation decides {slots[slot].name}. Complete its dynamic form.")
            fixed.add(slot)
    return fixed, dropped


def _meaningless(transient: Transient, used: Collection[int]) -> set[int]:
    assembly = transient.assembly
    return {
        assembly.index(f"{name}.{key}")
        for name, form in transient.forms.items()
        for key, item in form._component._declared.items()
        if f"{name}.{key}" in assembly.names and getattr(item, "default", 0.0) is None
    } - {*used, *transient.states}


def _is_of_the_circuit(transient: Transient, slot: int) -> bool:
    """Whether it follows from what the circuit stores."""
    assembly, own = transient.assembly, transient.assembly.slots[slot]
    if own.link:
        ends = [assembly.parts[assembly.network.owners[end]] for end in own.link.ends]
        return own.link.medium == "refrigerant" and not any(part.boundary for part in ends)
    owner = own.name.rpartition(".")[0]
    carries = any(route.component == owner for circuit in transient.circuits for route in circuit.routes)
    return carries or own.name.endswith("charge")


class _Matching:
    """Equations are added one by one, each only if it can be given an unknown of its own."""

    def __init__(self, known: Iterable[int]) -> None:
        self.known = set(known)
        self.partner: dict[int, int] = {}
        self._rows: list[list[int]] = []

    def add(self, slots: list[int]) -> bool:
        self._rows.append([slot for slot in slots if slot not in self.known])
        reached: dict[int, tuple[int, int | None]] = {}
        queue: list[tuple[int, int | None]] = [(len(self._rows) - 1, None)]
        for row, held in queue:
            for slot in self._rows[row]:
                if slot in reached:
                    continue
                reached[slot] = row, held
                if slot not in self.partner:
                    freed: int | None = slot
                    while freed is not None:
                        self.partner[freed], freed = reached[freed]
                    return True
                queue.append((self.partner[slot], slot))
        return False
