"""Random Steiner problems, and their optima by a DP and a MIP that share no code with the package."""

import math

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import block_array, csr_array, eye_array, kron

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


def sparse_problem(seed, directed=False):
    """Near-equal prices. Each terminal hangs on three nodes, for odd seeds at prices in the millions."""
    rng = np.random.default_rng(seed)
    inner, terminals = 22, np.arange(22, 36)
    extra = rng.integers(0, inner, (2, 30))
    tail = np.concatenate([[rng.integers(v) for v in range(1, inner)], extra[0], rng.integers(0, inner, 42)])
    head = np.concatenate([np.arange(1, inner), extra[1], np.repeat(terminals, 3)])
    cost = rng.integers(10, 13, len(tail)) + (head >= inner) * (2_000_000.0 if seed % 2 else 10.0)
    return new_problem(36, tail, head, cost, 0, terminals, directed=directed)


def flow_optimum(problem):
    """A binary for each arc, and a unit of flow to each terminal. For whole prices."""
    tail, head, cost = problem.tail, problem.head, problem.cost
    if not problem.directed:
        tail, head, cost = np.append(tail, head), np.append(head, tail), np.append(cost, cost)
    nodes, arcs = np.eye(len(problem.terminal)), len(cost)
    demand = nodes[problem.terminal] - nodes[problem.root]
    count, flows = len(demand), len(demand) * arcs
    balance = kron(eye_array(count), csr_array((nodes[head] - nodes[tail]).T))
    matrix = block_array([[None, balance], [-kron(np.ones((count, 1)), eye_array(arcs)), eye_array(flows)]])
    rows = LinearConstraint(matrix, np.append(demand, np.full(flows, -1)), np.append(demand, np.zeros(flows)))
    solved = milp(
        np.append(cost, np.zeros(flows)),
        integrality=np.arange(arcs + flows) < arcs,
        constraints=rows,
        options={"mip_rel_gap": 0},
    )
    return problem.paid + cost @ np.rint(solved.x[:arcs])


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
