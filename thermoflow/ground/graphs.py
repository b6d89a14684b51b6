"""The few graph algorithms that every solve needs. Importing networkx for them took an eighth of a whole command.

A graph maps each node to its successors. The order of a result follows from that of the graph.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from graphlib import TopologicalSorter
from typing import Generic, TypeVar

Node = TypeVar("Node", bound=Hashable)


class Partition(Generic[Node]):
    """Disjoint sets. Indexing by a member gives the one that stands for its set."""

    def __init__(self, members: Iterable[Node]) -> None:
        self._parents = {member: member for member in members}

    def __getitem__(self, member: Node) -> Node:
        parents = self._parents
        while (parent := parents[member]) != member:
            parents[member] = member = parents[parent]
        return member

    def union(self, *members: Node) -> None:
        for member in members[1:]:
            self._parents[self[member]] = self[members[0]]

    def parts(self) -> list[list[Node]]:
        found: dict[Node, list[Node]] = {}
        for member in self._parents:
            found.setdefault(self[member], []).append(member)
        return list(found.values())


def depth_first(graph: Mapping[Node, Iterable[Node]], *starts: Node) -> list[Node]:
    """All that can be reached from each start in turn, beginning with it."""
    return [node for node, entering in _walk(graph, starts) if entering]


def breadth_first(graph: Mapping[Node, Iterable[Node]], start: Node) -> list[Node]:
    """The same, with the nearest first."""
    found, seen = [start], {start}
    for node in found:  # it grows on the way
        for other in graph.get(node, ()):
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found


def turned(graph: Mapping[Node, Iterable[Node]]) -> dict[Node, list[Node]]:
    """With every edge the other way round."""
    found: dict[Node, list[Node]] = {node: [] for node in graph}
    for node, successors in graph.items():
        for other in successors:
            found.setdefault(other, []).append(node)
    return found


def in_order(graph: Mapping[Node, Iterable[Node]]) -> list[Node]:
    """Each node after its successors. There must be no loop."""
    return list(TopologicalSorter(graph).static_order())


def loops(graph: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """The strongly connected parts with more than one node, by Kosaraju's method."""
    backwards, seen = turned(graph), set[Node]()
    finished = [node for node, entering in _walk(graph, graph) if not entering]
    parts = ([node for node, entering in _walk(backwards, [root], seen) if entering] for root in reversed(finished))
    return [part for part in parts if len(part) > 1]


def _walk(
    graph: Mapping[Node, Iterable[Node]], starts: Iterable[Node], seen: set[Node] | None = None
) -> Iterator[tuple[Node, bool]]:
    """Each node that is not yet `seen`, as it is entered and as it is left."""
    seen = set() if seen is None else seen
    path: list[Node] = []
    choices = [iter(starts)]
    while choices:
        for node in choices[-1]:
            if node not in seen:
                seen.add(node)
                yield node, True
                path.append(node)
                choices.append(iter(graph.get(node, ())))
                break
        else:
            choices.pop()
            if path:
                yield path.pop(), False
