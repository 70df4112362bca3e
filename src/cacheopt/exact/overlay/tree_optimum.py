"""The best copies and forest on a tree: in O(N) time without unicast, and O(N²) with it."""

from typing import NamedTuple

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints
from cacheopt.exact.overlay.recurrence import (
    CARRIES_MULTICAST,
    IN_FED,
    IN_OFF,
    OUT_NEED,
    STATES,
    UPDATES_GO_DOWN,
    UPDATES_GO_UP,
    Tree,
    cross_edge,
    distances_from,
    merge,
    start,
)
from cacheopt.exact.overlay.regions import NO_SERVER, fill_column, new_column, trace_region
from cacheopt.graphs.rooted_tree import RootedTree, rooted_tree
from cacheopt.instances.overlay.network import Network


class TreeOptimum(NamedTuple):
    cost: float
    copies: Ints
    forest: Ints  # edges


def tree_optimum(network: Network, budget: Budget | None = None) -> TreeOptimum:
    """The network is a tree in which some node can store. Raises Stopped if the budget runs out."""
    count, budget = network.node_count, budget or Budget()
    has_unicast = network.unicast_demand.any()
    rooted = _largest_child_last(network) if has_unicast else rooted_tree(count, network.ends.tolist())
    tree = _numbered_depth_first(network, rooted)
    best, server = np.full((count, STATES), np.inf), np.full((count, STATES), NO_SERVER)
    column = new_column(count)
    if has_unicast:
        _find_best_servers(tree, best, server, budget)
    else:
        fill_column(tree, 0, NO_SERVER, best, column)
        best[0] = column.whole[0, :, 0]

    state, on_forest = np.zeros(count, np.int64), np.zeros(count, np.bool_)
    state[0] = IN_OFF if best[0, IN_OFF] < best[0, IN_FED] * (1 - 1e-13) else IN_FED
    cost, tops = float(best[0, state[0]]), [0]
    while tops:
        top = tops.pop()
        serving = int(server[top, state[top]])
        if has_unicast:
            budget.stop_if_exhausted()
            fill_column(tree, top, serving, best, column)
        tops += trace_region(tree, top, serving, best, column, state, on_forest).tolist()
    copies = rooted.order[state > OUT_NEED]  # in the later states a node alone has a copy inside
    return TreeOptimum(cost, np.sort(copies), rooted.parent_edge[rooted.order[on_forest]])


def _find_best_servers(tree: Tree, best: Floats, server: Ints, budget: Budget) -> None:
    """For each subtree and state, the least cost with a server inside, and that server."""
    count = len(tree.parent)
    distance, no_ceiling = np.zeros(count), np.full(STATES, np.inf)
    spare: Floats = np.empty((STATES, count))
    parts: dict[int, Floats] = {}

    def take_part(v: int) -> Floats:
        if v in parts:
            return parts.pop(v)
        if tree.unicast_demand[v]:
            distances_from(tree, v, 0, distance)
        table = np.empty((STATES, count))
        start(tree, v, distance, v, table)
        return table

    for v in reversed(range(count)):
        budget.stop_if_exhausted()
        table, end = take_part(v), v + int(tree.size[v])
        server[v] = v + table[:, v:end].argmin(axis=1)
        best[v] = table[np.arange(STATES), server[v]]
        if v:
            cross_edge(tree, v, table, best[v], 0, v)
            cross_edge(tree, v, table, no_ceiling, v, end)
            cross_edge(tree, v, table, best[v], end, count)
            parent = int(tree.parent[v])
            merge(take_part(parent), table, spare)
            parts[parent], spare = spare, table


def _largest_child_last(network: Network) -> RootedTree:
    """Going backwards then merges the largest child first, so that only O(log N) tables are ever open."""
    size = rooted_tree(network.node_count, network.ends.tolist()).size
    by_size = np.argsort(size[network.ends].min(axis=1), kind="stable")
    rooted = rooted_tree(network.node_count, network.ends[by_size].tolist())
    return rooted._replace(parent_edge=np.append(by_size, -1)[rooted.parent_edge])


def _numbered_depth_first(network: Network, rooted: RootedTree) -> Tree:
    order = rooted.order
    parent, size, edge = rooted.position[rooted.parent[order]], rooted.size[order], rooted.parent_edge[order]
    length, update_cost = (np.append(costs, 0.0)[edge] for costs in (network.cost, network.update_cost))
    inside, outside = _rates_on_each_side(network.update_rate[order], parent, size)
    rates = np.outer(inside, UPDATES_GO_UP) + np.outer(outside, UPDATES_GO_DOWN)
    edge_cost = update_cost[:, None] * rates + np.outer(network.multicast_rate * length, CARRIES_MULTICAST)
    of_nodes = network.storage_cost[order], network.must_join[order], network.unicast_demand[order]
    return Tree(parent, size, length, edge_cost, *of_nodes, network.exclusive)


def _rates_on_each_side(rate: Floats, parent: Ints, size: Ints) -> tuple[Floats, Floats]:
    """Inside and outside each subtree. A total less the inside would lose a small rate beside a large one."""
    inside, parents = rate.tolist(), parent.tolist()
    for v in range(len(rate) - 1, 0, -1):
        inside[parents[v]] += inside[v]
    earlier, later = np.append(0.0, rate.cumsum()), np.append(rate[::-1].cumsum()[::-1], 0.0)
    return np.array(inside), earlier[:-1] + later[np.arange(len(rate)) + size]
