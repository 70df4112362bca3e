"""Reductions that need no bound. Each leaves the optimum as it is.

They follow Duin, "Steiner's problem in graphs", and Polzin and Vahdati Daneshmand, "Improved algorithms
for the Steiner problem in networks".
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints
from cacheopt.exact.steiner.bottleneck import drop_bypassed_edges, drop_long_edges
from cacheopt.exact.steiner.problem import Problem
from cacheopt.graphs.components import components
from cacheopt.graphs.digraph import grouped, reverse
from cacheopt.graphs.dijkstra import paths_from

_STALLED = 0.99  # the share of links left by a round after which no further one pays


def reduce(problem: Problem, budget: Budget) -> Problem | None:
    """The problem once the tests stall, or None if it has no tree."""
    reached = np.isfinite(paths_from(problem.graph, problem.root).distance)
    if not reached[problem.terminal].all():
        return None
    problem = problem.keep(reached[problem.tail])
    while True:
        before = problem.link_count
        for test in DIRECTED_TESTS if problem.directed else UNDIRECTED_TESTS:
            if len(problem.terminals) == 1 or budget.exhausted:
                return problem
            problem = test(problem)
        if problem.link_count > _STALLED * before:
            return problem


def drop_leaves(problem: Problem) -> Problem:
    """A node of degree 1 is of no use unless it is a terminal."""
    leaf = (np.diff(problem.graph.out_start) == 1) & ~problem.terminal
    return problem.keep(~(leaf[problem.tail] | leaf[problem.head]))


def merge_chains(problem: Problem) -> Problem:
    """A path whose inner nodes have degree 2 and are no terminals is used whole or not at all."""
    graph, count = problem.graph, problem.link_count
    inner = (np.diff(graph.out_start) == 2) & ~problem.terminal
    if not inner.any():
        return problem
    first = graph.out_start[:-1][inner]
    chain = components(count, graph.out_arcs[first] % count, graph.out_arcs[first + 1] % count)
    outer = np.flatnonzero(~inner[graph.tail])  # two arcs of each chain: those that leave its ends
    outer = outer[np.argsort(chain[outer % count], kind="stable")]
    chains = chain[outer[::2] % count]
    start, members = grouped(chain, count)
    parts = problem.parts.copy()
    for long in np.flatnonzero(np.diff(start) > 1):
        parts[long] = tuple(problem.parts[members[start[long] : start[long + 1]]])
    cost = np.bincount(chain, problem.cost, count)[chains].astype(np.float64)
    tail, head = graph.tail[outer[::2]], graph.tail[outer[1::2]]
    return replace(problem, tail=tail, head=head, cost=cost, parts=parts[chains]).simple()


def contract_short_edges(problem: Problem) -> Problem:
    """The nearest-vertex and short-link tests.

    Let a path between two terminals cross a cut once, by its cheapest edge. If no other edge of the cut is
    cheaper than the whole path, the path can take its place, so the cheapest edge may be bought. The cuts
    are those around a terminal and around its Voronoi region. All tests rank equal costs alike, so none
    gives up an edge that another has bought.
    """
    graph, count = problem.graph, problem.link_count
    tail, head, cost = graph.tail, graph.head, graph.cost
    distance, _, base = paths_from(graph, problem.terminals)
    ranked = np.argsort(problem.cost, kind="stable")
    ranked = np.stack((ranked, ranked + count), axis=1).ravel()

    crossing = ranked[base[tail[ranked]] != base[head[ranked]]]
    links, next_cost = _two_cheapest(crossing, base[tail[crossing]], cost)
    short = links[distance[tail[links]] + cost[links] + distance[head[links]] <= next_cost]

    to_other_region = np.full(problem.node_count, np.inf)
    np.minimum.at(to_other_region, tail[crossing], cost[crossing] + distance[head[crossing]])
    leaving = ranked[problem.terminal[tail[ranked]]]
    first, next_cost = _two_cheapest(leaving, tail[leaving], cost)
    onward = np.where(base[head[first]] == tail[first], to_other_region[head[first]], distance[head[first]])
    nearest = first[cost[first] + onward <= next_cost]
    return problem.contract(np.unique(np.append(short, nearest) % count))


def _two_cheapest(ranked: Ints, group: Ints, cost: Floats) -> tuple[Ints, Floats]:
    """The first of the ranked arcs in each group, and the cost of the second: infinite if there is none."""
    order = np.argsort(group, kind="stable")
    arcs, first = ranked[order], np.flatnonzero(np.diff(group[order], prepend=-1))
    alone = np.diff(first, append=len(arcs)) == 1
    return arcs[first], np.where(alone, np.inf, cost[arcs[np.minimum(first + 1, len(arcs) - 1)]])


def drop_dead_ends(problem: Problem) -> Problem:
    """An arc is of no use unless it leads on to a terminal other than the root."""
    others = problem.terminals[problem.terminals != problem.root]
    leads_on = np.isfinite(paths_from(reverse(problem.graph), others).distance)
    return problem.keep(leads_on[problem.head])


def contract_only_entries(problem: Problem) -> Problem:
    """The only arc into a terminal is in every arborescence."""
    forced = (np.diff(problem.graph.in_start) == 1) & problem.terminal
    forced[problem.root] = False
    return problem.contract(np.flatnonzero(forced[problem.head]))


Test = Callable[[Problem], Problem]
UNDIRECTED_TESTS: tuple[Test, ...] = (
    drop_long_edges,
    drop_bypassed_edges,
    drop_leaves,
    merge_chains,
    contract_short_edges,
)
DIRECTED_TESTS: tuple[Test, ...] = (drop_dead_ends, contract_only_entries)
