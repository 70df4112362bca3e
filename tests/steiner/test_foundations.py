"""Shortest paths, minimum cuts and the growing LP, against NetworkX and SciPy."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from cacheopt.budget import Budget
from cacheopt.graphs.digraph import digraph, reverse
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.max_flow import min_cut
from cacheopt.solvers.growing_lp import GrowingLp
from cacheopt.solvers.program import Program
from cacheopt.solvers.settings import Settings


def random_graphs():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        peer = nx.gnp_random_graph(12, 0.25, seed=seed, directed=True)
        costs = rng.integers(0, 7, len(peer.edges)) / 7
        nx.set_edge_attributes(peer, dict(zip(peer.edges, costs, strict=True)), "cost")
        yield digraph(12, *zip(*peer.edges, strict=True), costs), peer


def test_distances_from_and_to_the_nearest_source_equal_networkx():
    for graph, peer in random_graphs():
        for ours, theirs in ((graph, peer), (reverse(graph), peer.reverse())):
            paths = paths_from(ours, np.array([0, 5]))
            expected = nx.multi_source_dijkstra_path_length(theirs, {0, 5}, weight="cost")
            assert paths.distance == pytest.approx([expected.get(v, math.inf) for v in range(12)])
            for v in np.flatnonzero(paths.arc >= 0):
                before = ours.tail[paths.arc[v]]
                assert paths.distance[v] == paths.distance[before] + ours.cost[paths.arc[v]]
                assert paths.source[v] == paths.source[before]


def test_minimum_cuts_equal_networkx():
    for graph, peer in random_graphs():
        value, side = min_cut(graph, graph.cost, 0, 11)
        assert value == pytest.approx(nx.maximum_flow_value(peer, 0, 11, capacity="cost"))
        assert side[11] and not side[0]
        assert graph.cost[side[graph.head] & ~side[graph.tail]].sum() == pytest.approx(value)
        assert not min_cut(graph, graph.cost, 0, 11, enough=value / 2)[1].any()


@pytest.mark.parametrize("factor", [1, 1e-9, 1e9])
def test_a_growing_lp_equals_one_that_is_solved_afresh(factor):
    rng = np.random.default_rng(1)
    cost, nothing = rng.random(15), np.zeros(0)
    columns = np.zeros(15), np.ones(15), np.zeros(15, bool)
    lp = GrowingLp(Program(cost * factor, csr_array((0, 15)), nothing, nothing, *columns), Settings())
    for column in range(6):
        lp.add_rows(csr_array(rng.random((4, 15)) * (rng.random((4, 15)) < 0.8)), 1.0)
        lp.set_bounds(np.array([column]), 0.0, 0.25)
        now = lp.program
        afresh = linprog(cost, -now.matrix, -now.row_lower, bounds=np.c_[now.lower, now.upper])
        assert lp.solve(Budget()).bound / factor == pytest.approx(afresh.fun)
        lp.drop_idle_rows(1)
        assert lp.solve(Budget()).bound / factor == pytest.approx(afresh.fun)
    assert lp.row_count < 24
    lp.set_bounds(np.arange(15), 0.0, 0.0)
    assert lp.solve(Budget()).bound == math.inf
