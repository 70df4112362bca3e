"""Better trees for as long as the proof takes: local search under noisy costs, and recombination."""

from collections.abc import Generator, Iterator

import numpy as np

from cacheopt.compiled import Flags, Floats
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.local_search import first_tree, improved
from cacheopt.exact.steiner.presolve import reduced
from cacheopt.exact.steiner.problem import Problem
from cacheopt.exact.steiner.trees import arcs_of

_MOST_NOISE, _LEAST_NOISE = 0.8, 0.02
_FIRST_STEPS = 8
_TREES_RECOMBINED = 3
_SECONDS_PER_STEP = 0.5


def better_trees(problem: Problem, incumbent: Incumbent) -> Iterator[None]:
    """Without end, and ever more slowly: anneal a few trees, and then one within their union."""
    steps = _FIRST_STEPS
    while True:
        union = np.zeros(problem.link_count, np.bool_)
        for _ in range(_TREES_RECOMBINED):
            union |= yield from _anneal(problem, incumbent, steps)
        if part := reduced(problem.keep(union), incumbent):
            yield from _anneal(part, incumbent, 2 * steps)
        steps += steps // 2


def _anneal(problem: Problem, incumbent: Incumbent, steps: int) -> Generator[None, None, Flags]:
    """Fresh noise at each step moves the tree across plateaus. Returns the links of the last tree."""
    start = problem.root if problem.directed else int(incumbent.random.choice(problem.terminals))
    tree = first_tree(problem, incumbent, _noisy_costs(problem, incumbent, _MOST_NOISE), start)
    for noise in (*np.linspace(_MOST_NOISE, _LEAST_NOISE, steps), 0.0):
        tree = improved(problem, incumbent, tree, _SECONDS_PER_STEP, _noisy_costs(problem, incumbent, noise))
        incumbent.work += 2e-4
        yield
    return problem.links_of(arcs_of(tree))


def _noisy_costs(problem: Problem, incumbent: Incumbent, noise: float) -> Floats:
    """The noise is on the nodes, since it is they that decide a tree."""
    graph, factor = problem.graph, 1 + noise * incumbent.random.random(problem.node_count)
    return graph.cost * (factor[graph.tail] + factor[graph.head])
