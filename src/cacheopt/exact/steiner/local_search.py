"""Good trees: the shortest-path heuristic, then key-path exchange, key-node removal and node insertion."""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.problem import Problem
from cacheopt.exact.steiner.trees import arcs_of, join_terminals, nodes_of, span
from cacheopt.graphs.digraph import Digraph

_SURELY_LESS = 1 - 1e-12
_STEPS_PER_CALL = 5_000_000
_SECONDS_PER_STEP = 2e-8


def first_tree(problem: Problem, incumbent: Incumbent, lengths: Floats, start: int) -> Ints:
    """A tree that is short by `lengths`. It grows from the terminal `start`, but hangs from the root."""
    tree, steps = join_terminals(problem.graph, lengths, problem.terminal, start, np.inf)
    incumbent.work += steps * _SECONDS_PER_STEP
    tree = _respanned(problem, problem.graph, tree)
    incumbent.offer(problem, arcs_of(tree))
    return tree


def improved(
    problem: Problem, incumbent: Incumbent, tree: Ints, seconds: float = np.inf, lengths: Floats | None = None
) -> Ints:
    """A tree that no move makes shorter, unless that takes more than about `seconds` of work.

    `lengths`, if given, take the place of the costs. They are the same both ways along an edge.
    """
    graph = problem.graph if lengths is None else problem.graph._replace(cost=lengths)
    count, stop = problem.node_count, incumbent.work + seconds
    node, unchanged = int(incumbent.random.integers(count)), 0
    while unchanged < count and incumbent.work < stop and not incumbent.done:
        better, tried, steps = _rejoin_first(
            graph, problem.terminal, problem.directed, tree, node, count - unchanged
        )
        incumbent.work += steps * _SECONDS_PER_STEP + 5e-5
        node, unchanged = (node + tried) % count, unchanged + tried
        if len(better):
            tree, unchanged = _respanned(problem, graph, better), 0
        elif unchanged == count and not problem.directed:
            better = _with_insertions(problem, graph, incumbent, tree)
            tree, unchanged = better, count if better is tree else 0
    incumbent.offer(problem, arcs_of(tree))
    return tree


def _respanned(problem: Problem, graph: Digraph, tree: Ints) -> Ints:
    if problem.directed:
        return tree
    return span(graph, nodes_of(tree, problem.terminal), problem.terminal, problem.root)[0]


@kernel
def _rejoin_first(
    graph: Digraph, terminal: Flags, directed: bool, tree: Ints, first: int, most: int
) -> tuple[Ints, int, int]:
    """Take out the key path above a node, or all key paths at it, and join the pieces more cheaply.

    Tries up to `most` nodes from `first` on. Returns a better tree or an empty array, the number of nodes
    tried, and the work done.
    """
    cost, count, removed = graph.cost, len(tree), np.empty(len(tree), np.int64)
    root, children, child, lengths = _survey(graph, terminal, directed, tree)
    tried, work = 0, len(cost) // 8
    while tried < most and work < _STEPS_PER_CALL:
        node = start = (first + tried) % count
        tried += 1
        if tree[node] < 0 or not (terminal[node] or children[node] > 1):
            continue
        while not terminal[start]:
            start = child[start]
        for below in range(1 if terminal[node] else 2):
            size = _key_paths(graph, terminal, tree, children, child, node, below == 1, removed)
            saved = 0.0
            for position in range(size):
                saved += cost[removed[position]]
                _set_length(lengths, removed[position], cost[removed[position]], directed)
            # Growing from below is quicker, since that piece is usually the small one.
            better, steps = join_terminals(
                graph, lengths, terminal, root if directed else start, saved * _SURELY_LESS
            )
            work += steps + count // 4
            if len(better):
                return better, tried, work
            for position in range(size):
                _set_length(lengths, removed[position], 0.0, directed)
    return np.empty(0, np.int64), tried, work


@kernel
def _survey(graph: Digraph, terminal: Flags, directed: bool, tree: Ints) -> tuple[int, Ints, Ints, Floats]:
    """The tree's root, each node's number of children and one of them, and lengths in which it is free."""
    tail, cost, count = graph.tail, graph.cost, len(tree)
    children, child = np.zeros(count, np.int64), np.empty(count, np.int64)
    lengths, root = np.empty(len(cost)), 0
    for arc in range(len(cost)):
        lengths[arc] = cost[arc]
    for v in range(count):
        if tree[v] >= 0:
            children[tail[tree[v]]] += 1
            child[tail[tree[v]]] = v
            _set_length(lengths, tree[v], 0.0, directed)
        elif terminal[v]:
            root = v
    return root, children, child, lengths


@kernel
def _set_length(lengths: Floats, arc: int, length: float, directed: bool) -> None:
    lengths[arc] = length
    if not directed:
        lengths[(arc + len(lengths) // 2) % len(lengths)] = length


@kernel
def _key_paths(
    graph: Digraph,
    terminal: Flags,
    tree: Ints,
    children: Ints,
    child: Ints,
    node: int,
    below: bool,
    arcs: Ints,
) -> int:
    """List the arcs from the node up to the next terminal or fork, and down to them too if `below`."""
    v, size = node, 0
    while v == node or (not terminal[v] and children[v] == 1):
        arcs[size] = tree[v]
        v, size = graph.tail[tree[v]], size + 1
    for position in range(graph.out_start[node], graph.out_start[node + 1]):
        v = graph.head[graph.out_arcs[position]]
        if below and tree[v] == graph.out_arcs[position]:
            while not terminal[v] and children[v] == 1:
                arcs[size] = tree[v]
                v, size = child[v], size + 1
            arcs[size] = tree[v]
            size += 1
    return size


def _with_insertions(problem: Problem, graph: Digraph, incumbent: Incumbent, tree: Ints) -> Ints:
    """The tree itself, or a cheaper one that spans some more nodes."""
    terminal = problem.terminal
    inside = nodes_of(tree, terminal)
    spanned, order = span(graph, inside, terminal, problem.root)
    neighbours = np.bincount(graph.head[inside[graph.tail]], minlength=len(tree))
    candidates = incumbent.random.permutation(np.flatnonzero(~inside & (neighbours > 2)))
    candidates = candidates[: 10 * _STEPS_PER_CALL // len(order)]
    incumbent.work += len(candidates) * len(order) * _SECONDS_PER_STEP / 4
    cost = graph.cost[arcs_of(tree)].sum()
    for node in candidates[_insertion_gains(graph, spanned, order, candidates) > 0]:
        inside = nodes_of(tree, terminal)
        inside[node] = True
        larger = span(graph, inside, terminal, problem.root)[0]
        if (larger_cost := graph.cost[arcs_of(larger)].sum()) < cost * _SURELY_LESS:
            tree, cost = larger, larger_cost
        if incumbent.done:
            break
    return tree


@kernel
def _insertion_gains(graph: Digraph, tree: Ints, order: Ints, candidates: Ints) -> Floats:
    """By how much each candidate would shorten the spanning tree: each cycle loses its longest edge."""
    tail, head, cost, out_start, out_arcs, _, _ = graph
    gains = np.empty(len(candidates))
    longest = np.empty(len(tree))  # edge on a node's path to the candidate, through the part done so far
    for i in range(len(candidates)):
        for v in order:
            longest[v] = np.inf
        gain = 0.0
        for position in range(out_start[candidates[i]], out_start[candidates[i] + 1]):
            arc = out_arcs[position]
            if tree[head[arc]] >= 0 or head[arc] == order[-1]:
                longest[head[arc]] = cost[arc]
                gain -= cost[arc]
        for position in range(len(order) - 1):
            v = order[position]
            parent, through_child = tail[tree[v]], max(cost[tree[v]], longest[v])
            if max(through_child, longest[parent]) < np.inf:
                gain += max(through_child, longest[parent])
            longest[parent] = min(through_child, longest[parent])
        gains[i] = gain
    return gains
