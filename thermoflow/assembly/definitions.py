"""Which variables can be substituted, and in what order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain

import casadi as ca
import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError
from thermoflow.ground.graphs import in_order, loops
from thermoflow.model.repeats import Repeat, form_of


def choose_definitions(
    assembly: Assembly, candidates: Mapping[int, int], leader: Sequence[int]
) -> tuple[dict[int, int], list[Repeat]]:
    """Of the rows that give a slot outright, those that form no loop; and the repeats. Each needs only earlier ones."""
    forms = list(map(form_of, assembly.repeats))
    # A repeat is one node, with a negative number.
    repeats = -1 - np.arange(len(forms))
    arguments = [ca.vertcat(ca.vec(form.columns), form.common) for form in forms]
    users = np.r_[list(candidates), np.repeat(repeats, [each.numel() for each in arguments])].astype(int)
    used = np.r_[leader, np.repeat(repeats, [form.results.numel() for form in forms])].astype(int)
    needs: dict[int, dict[int, None]] = {node: {} for node in [*candidates, *repeats.tolist()]}
    if len(users):
        rights = ca.vertcat(*(assembly.rows[number].right for number in candidates.values()), *arguments)
        symbols = ca.vertcat(assembly.symbols(), *(ca.vec(form.results) for form in forms))
        rows, columns = ca.jacobian_sparsity(rights, symbols).get_triplet()
        for user, source in zip(users[rows].tolist(), used[columns].tolist(), strict=True):
            if source in needs:
                needs[user][source] = None
    dropped = [node for node, sources in needs.items() if node in sources]
    while True:
        if min(dropped, default=0) < 0:
            raise InputError("A repeat's `one` takes what its own `every` gave. Put an unknown in between.")
        for node in dropped:
            del needs[node]
        needs = {node: {each: None for each in sources if each in needs} for node, sources in needs.items()}
        degree = Counter(chain(*needs.values())) + Counter({node: len(sources) for node, sources in needs.items()})
        if not (dropped := [max(sorted(loop), key=lambda node: (node >= 0, degree[node])) for loop in loops(needs)]):
            break
    order = in_order(needs)
    return {node: candidates[node] for node in order if node >= 0}, [assembly.repeats[-1 - n] for n in order if n < 0]
