"""The square system that is left once it is known which variables are fixed.

Variables that are merely equal are merged, and those that one equation gives outright are substituted. What remains are
the unknowns `x`, the fixed values `p`, and as many residuals as unknowns.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.assembly.definitions import choose_definitions
from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.graph import Circuit
from thermoflow.assembly.guesses import guess_rules
from thermoflow.assembly.reach import reach_of
from thermoflow.assembly.sharing import Sharing
from thermoflow.assembly.structure import require_well_posed
from thermoflow.ground.graphs import Partition
from thermoflow.smooth import Expr


class Problem:
    """One choice of fixed variables, as CasADi functions of the unknowns `x` and the fixed values `p`.

    `fixed` and `unknown` list their slots, `rows` the assembly's rows that are residuals.
    """

    def __init__(self, assembly: Assembly, fixed: Collection[int], named: Mapping[int, str]) -> None:
        """`named` has the user's names for the slots just fixed or freed; an error message puts them first."""
        self.assembly = assembly
        self.fixed = np.array(sorted(fixed), dtype=int)
        self.position = {int(index): position for position, index in enumerate(self.fixed)}
        slots, rows = assembly.slots, assembly.rows

        self._leader, pending = self._merge_aliases()
        definitions, repeats = choose_definitions(assembly, self._substitutable(pending), self._leader)
        self.unknown = np.array(sorted(set(self._leader) - self.position.keys() - definitions.keys()), dtype=int)
        self._places = {int(index): place for place, index in enumerate(self.unknown)}
        self.rows = sorted(set(pending) - set(definitions.values()))

        self.x, self.p = (_stack(slots[i].symbol for i in part) for part in (self.unknown, self.fixed))
        self._defined = definitions
        self._symbols = assembly.symbols()
        self._values = self._substituted_values()
        self.sharing = Sharing(repeats, self.opened)

        sides = _stack(rows[i].left for i in self.rows) - _stack(rows[i].right for i in self.rows)
        columns = [column for profile in assembly.profiles.values() for _, column in profile.values()]
        outputs = _stack([self._symbols, *(check.condition for check in assembly.checks), *columns])
        both = ca.densify(self.opened(ca.vertcat(sides, outputs)))
        # Merging common subexpressions takes longer than a solve, unless that is the long search of a branched machine.
        both = ca.cse(both) if assembly.network.branched else both
        self.open_residuals, self._outputs = ca.vertsplit(both, [0, len(self.rows), both.numel()])
        if len(self.rows) != len(self.unknown) or (self.rows and ca.sprank(self._pattern) < len(self.rows)):
            require_well_posed(assembly, self.position.keys(), named)
        reaches = [reach_of(assembly, index, self._typical.get(index)) for index in self.unknown.tolist()]
        self.start, self.relative, self.floor, self.low, self.high = np.reshape(reaches, (-1, 5)).T.copy()

    def place(self, slot: int | None) -> int | None:
        """Where in `x` a slot is, or one that it merely equals. None if it is fixed or substituted."""
        return None if slot is None else self._places.get(self._leader[slot])

    def input_place(self, slot: int) -> int | None:
        """The same in `p`."""
        return self.position.get(self._leader[slot])

    def reduce(self, expression: Expr) -> Expr:
        """An expression in the assembly's variables, rewritten in `x` and `p` alone."""
        return self.sharing.expanded(self.opened(expression))

    @cached_property
    def residuals(self) -> Expr:
        return self.sharing.expanded(self.open_residuals)

    @cached_property
    def values(self) -> Expr:
        """Every slot in terms of `x` and `p`."""
        return self.sharing.expanded(self._values)

    @cached_property
    def outputs(self) -> Expr:
        """Every slot, then every check's condition, then the profiles' columns."""
        return self.sharing.expanded(self._outputs)

    def opened(self, expression: Expr) -> Expr:
        """As `reduce`, but the results of repeats stay in it as symbols, for `sharing` to fill in."""
        return ca.substitute(expression, self._symbols, self._values)

    @cached_property
    def _pattern(self) -> ca.Sparsity:
        """Through calls, it would cost more than the Jacobian does."""
        if self.assembly.repeats:
            return self.jacobian_function.sparsity_out(0)
        return ca.jacobian_sparsity(self.open_residuals, self.x)

    def _substituted_values(self) -> Expr:
        slots, rows, symbols = self.assembly.slots, self.assembly.rows, self._symbols
        leaders = symbols[self._leader]
        if not self._defined:
            return leaders
        rights = ca.substitute(ca.vertcat(*(rows[row].right for row in self._defined.values())), symbols, leaders)
        defined = [slots[index].symbol for index in self._defined]
        return ca.substitute_inplace(defined, ca.vertsplit(rights), [leaders], False)[1][0]

    @cached_property
    def residual_function(self) -> ca.Function:
        return self._function("residuals", self.open_residuals)

    @cached_property
    def jacobian_function(self) -> ca.Function:
        """The sparse derivative of the residuals by `x`."""
        owners = [self.assembly.rows[row].component for row in self.rows]
        pattern = None if self.assembly.repeats else self._pattern
        return self._function("jacobian", self.sharing.jacobian(self.open_residuals, self.x, owners, pattern))

    @cached_property
    def output_function(self) -> ca.Function:
        """The `outputs`, and the residuals."""
        return self._function("outputs", self._outputs, self.open_residuals)

    @cached_property
    def verdict_function(self) -> ca.Function:
        """Every slot and then every fatal check, and the residuals: all that is needed to accept a solution."""
        count = len(self.assembly.slots)
        fatal = [at for at, check in enumerate(self.assembly.checks, start=count) if check.fatal]
        return self._function("verdict", self._outputs[[*range(count), *fatal], 0], self.open_residuals)

    @cached_property
    def settled(self) -> np.ndarray:
        """Which outputs the fixed values alone decide."""
        varying = self.output_function.which_depends("i0", ["o0"], 1, True) if len(self.unknown) else False
        return ~np.broadcast_to(np.array(varying, dtype=bool), self.output_function.nnz_out(0))

    @cached_property
    def floating(self) -> dict[int | None, Circuit]:
        """The place in `x` of one temperature in each closed loop of air or liquid that has none to go by.

        The guess leaves it at its start: a coil that follows its own air would run away.
        """
        assembly, found = self.assembly, dict[int | None, Circuit]()
        routes = [route for circuit in assembly.network.circuits for route in circuit.routes]
        evaporators = {route.component for route in routes if route.passage.role == "evaporate"}
        for circuit in assembly.network.circuits:
            if not circuit.refrigerant and circuit.closed:
                leaders = {self._leader[assembly.names[f"{link.ends[1]}.T"]]: link for link in circuit.links}
                if circuit.liquid and leaders.keys() & {self._leader[slot] for slot in assembly.suggestions}:
                    continue
                ranks = {
                    leader: (leader not in self._typical, assembly.network.owners[link.ends[1]] not in evaporators)
                    for leader, link in leaders.items()
                    if self.place(leader) is not None
                }
                if ranks and not leaders.keys() & self.position.keys():
                    found[self.place(min(ranks, key=ranks.__getitem__))] = circuit
        return found

    @cached_property
    def _typical(self) -> dict[int, float]:
        """Where leaders start: at a value that the model gives to one of their class, or at a component's guess."""
        own = {at: slot.variable.guess for at, slot in enumerate(self.assembly.slots) if not slot.link}
        known = own | self.assembly.fixed | self.assembly.typical
        ordered = [*own, *self.assembly.fixed, *self.assembly.typical]
        return {self._leader[at]: value for at in ordered if (value := known[at]) is not None}

    @cached_property
    def guess_function(self) -> ca.Function:
        """A better guess from the last one, `p` and a boldness of about 1."""
        boldness = ca.SX.sym("boldness")
        known = {index for index, leader in enumerate(self._leader) if leader in self.position}
        chosen: dict[int, Expr] = {}
        for index, rule in guess_rules(self.assembly, known, boldness).items():
            # A rule that merely repeats an alias says nothing.
            source = self.assembly.slot_of(rule)
            repeats = source is not None and self._leader[source] == self._leader[index]
            if not repeats and self.place(index) not in self.floating:
                chosen.setdefault(self._leader[index], rule)
        rules = _stack(chosen.get(i, self.assembly.slots[i].symbol) for i in self.unknown)
        return self.sharing.function("guess", [self.x, self.p, boldness], [ca.densify(self.opened(rules))])

    def function_of(self, name: str, expression: Expr) -> ca.Function:
        """A column in the assembly's variables."""
        return self._function(name, ca.densify(self.opened(expression)))

    def _function(self, name: str, *outputs: Expr) -> ca.Function:
        return self.sharing.function(name, [self.x, self.p], outputs)

    def _is_kept(self, index: int) -> bool:
        """Whether a free variable stays an unknown of its own: it then needs a guess, and keeps the Jacobian sparse."""
        slot = self.assembly.slots[index]
        hardly_varies = slot.link and slot.link.medium in ("air", "liquid") and slot.variable.unit in ("Pa", "")
        return slot.variable.guess is not None and not hardly_varies

    def _merge_aliases(self) -> tuple[list[int], list[int]]:
        """The slot that stands for each slot, and the rows that are not plain equalities."""
        assembly = self.assembly
        classes = Partition(range(len(assembly.slots)))
        anchored, pending = set(self.position), []
        for number, row in enumerate(assembly.rows):
            first, second = assembly.slot_of(row.left), assembly.slot_of(row.right)
            roots = set[int]() if first is None or second is None else {classes[first], classes[second]}
            if len(roots) == 2 and not roots <= anchored:
                classes.union(*roots)
                if roots & anchored:
                    anchored.add(classes[min(roots)])
            else:
                pending.append(number)
        leader = list(range(len(assembly.slots)))
        for members in classes.parts():
            best = min(members, key=lambda index: (index not in self.position, not self._is_kept(index), index))
            for index in members:
                leader[index] = best
        return leader, pending

    def _substitutable(self, pending: list[int]) -> dict[int, int]:
        """The first row that gives each slot outright, where that need not stay an unknown."""
        assembly, chosen = self.assembly, dict[int, int]()
        for number in pending:
            if (index := assembly.slot_of(assembly.rows[number].left)) is not None:
                leader = self._leader[index]
                if leader not in self.position and not self._is_kept(leader):
                    chosen.setdefault(leader, number)
        return chosen


def _stack(expressions: Iterable[Expr]) -> Expr:
    return ca.vertcat(ca.SX(0, 1), *expressions)
