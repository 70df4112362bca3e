"""Small random Steiner problems, and their optima by a plain DP that shares no code with the package."""

import math

import numpy as np

from cacheopt.exact.steiner.problem import new_problem

PRICES = [
    lambda rng, count: np.ones(count),
    lambda rng, count: rng.integers(0, 3, count),
    lambda rng, count: rng.integers(1, 20, count),
    lambda rng, count: rng.integers(1, 4, count) + 3_000_000 * (rng.random(count) < 0.5),
    lambda rng, count: rng.integers(0, 9, count) / 10,
    lambda rng, count: 1 + rng.random(count),
    lambda rng, count: 10.0 ** rng.uniform(-9, 9, count),
]


def random_problem(seed, directed=False):
    """Connected from node 0, with loops and parallel links. The seed also picks the kind of prices."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 15))
    extra = rng.integers(0, nodes, (2, rng.integers(0, 3 * nodes)))
    tail = np.append([rng.integers(v) for v in range(1, nodes)], extra[0])
    head = np.append(np.arange(1, nodes), extra[1])
    cost = PRICES[seed % len(PRICES)](rng, len(tail)).astype(float)
    terminals = 1 + rng.permutation(nodes - 1)[: rng.integers(1, 7)]
    return new_problem(nodes, tail, head, cost, 0, terminals, directed=directed)


def covering_problem(seed, directed=False):
    """Each terminal is next to a few of the root's neighbours. As in set covering, the LP leaves a gap."""
    rng = np.random.default_rng(seed)
    hubs, terminals = 9, np.arange(10, 18)
    tail = np.concatenate([np.zeros(hubs, int), *(1 + rng.permutation(hubs)[:3] for _ in terminals)])
    head = np.append(1 + np.arange(hubs), np.repeat(terminals, 3))
    cost = np.append(np.full(hubs, 10.0), np.full(len(tail) - hubs, 20.0))
    cost += PRICES[seed % len(PRICES)](rng, len(tail)) % 3
    return new_problem(18, tail, head, cost, 0, terminals, directed=directed)


def optimum(problem):
    """Dreyfus and Wagner: best[S, v] is the cheapest tree from v to the terminals in S."""
    if problem is None:
        return math.inf
    count = len(problem.terminal)
    distance = np.where(np.eye(count), 0.0, math.inf)
    np.minimum.at(distance, (problem.tail, problem.head), problem.cost)
    if not problem.directed:
        distance = np.minimum(distance, distance.T)
    for via in range(count):
        distance = np.minimum(distance, distance[:, [via]] + distance[[via]])
    others = [v for v in range(count) if problem.terminal[v] and v != problem.root]
    subsets = np.arange(2 ** len(others))
    best = np.zeros((len(subsets), count))
    for subset in range(1, len(subsets)):
        if subset.bit_count() == 1:
            best[subset] = distance[:, others[subset.bit_length() - 1]]
        else:
            halves = subsets[subsets & subset == subsets][1:-1]
            best[subset] = (distance + (best[halves] + best[subset - halves]).min(axis=0)).min(axis=1)
    return problem.paid + best[-1, problem.root]


def as_instance(problem, factor=1):
    links = zip(problem.tail.tolist(), problem.head.tolist(), problem.cost.tolist(), strict=True)
    return {
        "problem": "spacetime",
        "origin": str(problem.root),
        "directed": problem.directed,
        "edges": [{"source": str(u), "target": str(v), "cost": cost * factor} for u, v, cost in links],
        "requests": [{"node": str(v), "time": 0} for v in np.flatnonzero(problem.terminal)],
    }
