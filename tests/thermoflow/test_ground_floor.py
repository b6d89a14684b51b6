"""Our graph algorithms against networkx, and our quick operators against CasADi's own."""

import operator

import casadi as ca
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermoflow.arithmetic import Quick, quick
from thermoflow.ground.graphs import Partition, breadth_first, depth_first, in_order, loops, turned


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=20))
def test_graph_algorithms_agree_with_networkx(edges):
    theirs = nx.DiGraph()
    theirs.add_nodes_from(range(10))
    theirs.add_edges_from(edges)
    graph, joined = nx.to_dict_of_lists(theirs), Partition(range(10))
    for edge in edges:
        joined.union(*edge)
    assert set(map(frozenset, joined.parts())) == set(map(frozenset, nx.weakly_connected_components(theirs)))
    strong = {frozenset(part) for part in nx.strongly_connected_components(theirs) if len(part) > 1}
    assert set(map(frozenset, loops(graph))) == strong
    assert depth_first(graph, 0) == list(nx.dfs_preorder_nodes(theirs, 0))
    assert breadth_first(graph, 0)[1:] == [node for _, node in nx.bfs_edges(theirs, 0)]
    assert set(depth_first(turned(graph), 0)[1:]) == nx.ancestors(theirs, 0)
    if nx.is_directed_acyclic_graph(theirs):
        order = in_order(graph)
        assert all(order.index(later) > order.index(earlier) for later, earlier in edges)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "pow", "lt", "le", "gt", "ge"])
def test_quick_symbols_give_the_expressions_of_plain_ones(name):
    apply, column = getattr(operator, name), ca.SX.sym("c", 2)
    others = [2, 0.5, 0.0, np.float64(3), np.array([1.0, 2.0]), ca.DM([1, 2]), ca.SX.sym("b"), column]
    for plain in (ca.SX.sym("a"), column):
        own = quick(ca.SX(plain))
        for other in others:
            assert str(apply(own, other)) == str(apply(plain, other))
            assert str(apply(other, own)) == str(apply(other, plain))
    assert type(apply(ca.SX.sym("b"), own)) is Quick
    assert type(apply(plain, plain)) is ca.SX
