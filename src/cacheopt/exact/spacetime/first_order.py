"""Chambolle and Pock's primal-dual iteration on the half-ball LP, over-relaxed and in single precision.

It works only on the *live* arcs, whose shares have come near their cost. Nothing here needs to be exact:
bounds come from `shares`, on all arcs, and plans are checked.
"""

from concurrent.futures import Executor
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.spacetime.balls import REQUEST, Balls

ZERO, ONE, TWO, THREE = (np.float32(number) for number in range(4))
RELAXATION = np.float32(1.8)
_ENTRIES_FOR_A_THREAD = 150_000
_STRIDE, _LONG_RUN = 5, 200  # iterations


class Entries(NamedTuple):
    """The entries of live arcs."""

    first: Ints  # of each ball
    position: Ints  # among all entries
    head: Ints  # counted from the ball's first node, like `tail`
    tail: Ints
    arc: NDArray[np.uint32]  # among the live arcs
    flow: Floats
    share: Floats


class Nodes(NamedTuple):
    first: Ints  # of each ball
    most: int  # in one ball
    weight: Floats  # of each ball: how fast its shares move against its flow
    step: Floats
    potential: Floats


class Arcs(NamedTuple):
    position: Ints  # among all arcs
    cost: Floats
    step: Floats
    use: Floats
    ahead: Floats  # `use`, extrapolated
    total: Floats  # of `use` over the iterations
    load: Floats  # the sum of the shares; a row for each thread


class Iterate(NamedTuple):
    entries: Entries
    nodes: Nodes
    arcs: Arcs


def new_iterate(balls: Balls, live: Flags, cost: Floats, weight: Floats, threads: int) -> Iterate:
    """All flows, uses, shares and potentials are 0. Costs are in units that single precision can hold."""
    arcs, position = np.flatnonzero(live).astype(np.int32), np.flatnonzero(live[balls.arc]).astype(np.int32)
    entries = Entries(
        np.searchsorted(position, balls.first_entry[balls.first_node].astype(np.int32)),
        position,
        np.empty(len(position), np.uint16),
        balls.tail[position],
        (np.cumsum(live, dtype=np.uint32) - np.uint32(1))[balls.arc[position]],
        *np.zeros((2, len(position)), np.float32),
    )
    nodes = Nodes(
        balls.first_node,
        int(np.diff(balls.first_node).max()),
        weight.astype(np.float32),
        *np.zeros((2, balls.first_node[-1]), np.float32),
    )
    parts = max(1, min(threads, len(position) // _ENTRIES_FOR_A_THREAD))
    step, use, ahead, total = np.zeros((4, len(arcs)), np.float32)
    load = np.zeros((parts, len(arcs)), np.float32)
    state = Iterate(entries, nodes, Arcs(arcs, cost.astype(np.float32), step, use, ahead, total, load))
    _set_heads_and_steps(balls, state)
    return state


@kernel
def _set_heads_and_steps(balls: Balls, state: Iterate) -> None:
    """Diagonal preconditioning: each step is inverse to the number of entries that it affects."""
    entries, nodes, arcs = state
    for k in range(len(nodes.weight)):
        base = node = nodes.first[k]
        for e in range(entries.first[k], entries.first[k + 1]):
            while balls.first_entry[node + 1] <= entries.position[e]:
                node += 1
            entries.head[e] = node - base
            nodes.step[node] += 1
            nodes.step[base + entries.tail[e]] += 1
            arcs.step[entries.arc[e]] += nodes.weight[k]
        for node in range(base, nodes.first[k + 1]):
            moves = node >= base + REQUEST and nodes.step[node] > 0
            nodes.step[node] = nodes.weight[k] / nodes.step[node] if moves else 0
    for a in range(len(arcs.step)):
        arcs.step[a] = 1 / arcs.step[a] if arcs.step[a] else 0


def iterate(state: Iterate, count: int, pool: Executor, budget: Budget) -> Floats:
    """Returns each arc's mean use. A long run circles the optimum, so it ends at the mean of its iterates."""
    entries, nodes, arcs = state
    arcs.total[:] = arcs.load[:] = 0
    np.add.at(arcs.load[0], entries.arc, entries.share)
    averaged = (arcs.use, entries.flow, entries.share, nodes.potential) if count >= _LONG_RUN else ()
    totals, strides = [np.zeros_like(values) for values in averaged], 0
    while strides * _STRIDE < count and not (strides and budget.exhausted):
        if len(arcs.load) == 1:
            _iterate_alone(state, _STRIDE)
        else:
            _iterate_in_threads(state, _STRIDE, pool)
        strides += 1
        for total, values in zip(totals, averaged, strict=True):
            total += values
    for total, values in zip(totals, averaged, strict=True):
        values[:] = total / strides
    return arcs.total / np.float32(strides * _STRIDE)


def _iterate_in_threads(state: Iterate, count: int, pool: Executor) -> None:
    entries, _, arcs = state
    parts = len(arcs.load)
    arc_ranges = list(pairwise(np.linspace(0, len(arcs.use), parts + 1).astype(int).tolist()))
    cuts = np.searchsorted(entries.first, np.arange(parts) * len(entries.flow) // parts).tolist()
    ball_ranges = list(pairwise([*cuts, len(entries.first) - 1]))
    for _step in range(count):
        list(pool.map(lambda part: _step_arcs(arcs, *arc_ranges[part]), range(parts)))
        list(pool.map(lambda part: _step_balls(state, part, *ball_ranges[part]), range(parts)))


@kernel
def _iterate_alone(state: Iterate, count: int) -> None:
    for _ in range(count):
        _step_arcs(state.arcs, 0, len(state.arcs.use))
        _step_balls(state, 0, 0, len(state.nodes.weight))


@kernel
def _step_arcs(arcs: Arcs, first: int, last: int) -> None:
    """An arc's use rises while its shares exceed its cost, and falls while they do not."""
    cost, step, use = arcs.cost[first:last], arcs.step[first:last], arcs.use[first:last]
    ahead, total, load = arcs.ahead[first:last], arcs.total[first:last], arcs.load[0][first:last]
    for part in range(1, len(arcs.load)):
        other = arcs.load[part][first:last]
        for a in range(len(use)):
            load[a] += other[a]
            other[a] = ZERO
    for a in range(len(use)):
        moved = min(ONE, max(ZERO, use[a] - step[a] * (cost[a] - load[a])))
        ahead[a] = TWO * moved - use[a]
        use[a] += RELAXATION * (moved - use[a])
        total[a] += moved
        load[a] = ZERO


@kernel
def _step_balls(state: Iterate, part: int, first: int, last: int) -> None:
    """Flows follow the potentials. Shares rise where flow exceeds use, potentials where flow is lacking."""
    entries, nodes, arcs = state
    load, surplus = arcs.load[part], np.zeros(nodes.most, np.float32)
    for k in range(first, last):
        potential = nodes.potential[nodes.first[k] : nodes.first[k + 1]]
        flow_step, share_step = ONE / (THREE * nodes.weight[k]), nodes.weight[k] / TWO
        for e in range(np.uint64(entries.first[k]), np.uint64(entries.first[k + 1])):
            head, tail, arc = entries.head[e], entries.tail[e], entries.arc[e]
            flow, share = entries.flow[e], entries.share[e]
            moved = max(ZERO, flow - flow_step * (share - potential[head] + potential[tail]))
            ahead = TWO * moved - flow
            entries.flow[e] = flow + RELAXATION * (moved - flow)
            share += RELAXATION * (max(ZERO, share + share_step * (ahead - arcs.ahead[arc])) - share)
            entries.share[e] = share
            load[arc] += share
            surplus[head] += ahead
            surplus[tail] -= ahead
        surplus[REQUEST] -= ONE
        step = nodes.step[nodes.first[k] : nodes.first[k + 1]]
        for node in range(len(potential)):
            potential[node] -= RELAXATION * step[node] * surplus[node]
            surplus[node] = ZERO
