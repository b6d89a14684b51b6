"""Fixed values under which a model that fails is likely to work. The way back from them shows what stops it."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.problem import Problem


def easier_values(problem: Problem, p: np.ndarray) -> Iterator[np.ndarray]:
    """With less of every given flow of refrigerant, with wider lines, and with smaller compressors."""
    assembly = problem.assembly
    circuits = [circuit for circuit in assembly.network.circuits if circuit.refrigerant]
    flows = {problem.input_place(assembly.names[f"{link.ends[0]}.m"]) for each in circuits for link in each.links}
    lines = (route for each in circuits for route in each.routes if not route.passage.role and route.passage.sized_by)
    bores = {problem.input_place(assembly.index(f"{line.component}.{line.passage.sized_by}")) for line in lines}
    compressors = (route.component for each in circuits for route in each.routes if route.passage.role == "compress")
    sizes = (assembly.names.get(f"{name}.displacement") for name in compressors)
    swept = {problem.input_place(slot) for slot in sizes if slot is not None}
    for places, factor in ((flows, 0.1), (flows, 0.003), (bores, 3.0), (bores, 12.0), (swept, 0.15)):
        if chosen := [place for place in places if place is not None]:
            easier = p.copy()
            easier[chosen] *= factor
            yield easier


def untraded(assembly: Assembly) -> Iterator[tuple[dict[str, float], list[str]]]:
    """Ways to undo a model's own specifications: freed inputs to fix at their given values, and outputs to free."""
    edges = tuple(f"{name}." for name, part in assembly.parts.items() if part.boundary)
    charges = {name for circuit in assembly.network.circuits for name in (circuit.charge, "charge")}
    fixed = (assembly.slots[slot] for slot in assembly.fixed)
    outputs = [
        s.name for s in fixed if s.variable.default is None and not s.name.startswith(edges) and s.name not in charges
    ]
    freed = [slot for slot in assembly.typical if slot not in assembly.fixed and slot not in assembly.rates]
    for chosen in combinations(freed, len(outputs)) if outputs else ():
        yield {assembly.slots[slot].name: assembly.typical[slot] for slot in chosen}, outputs
