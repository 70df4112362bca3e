"""Every reduction keeps the optimum, with ties, free links and prices of very mixed sizes."""

import numpy as np
import pytest

from cacheopt.budget import Budget
from cacheopt.exact.steiner.dual_ascent import affordable_arcs, ascend
from cacheopt.exact.steiner.reductions import DIRECTED_TESTS, UNDIRECTED_TESTS, reduce
from tests.steiner.brute_force import optimum, random_problem
from tests.support import seeds

SEEDS = seeds(70, 1000)


@pytest.mark.parametrize("test", [*UNDIRECTED_TESTS, *DIRECTED_TESTS], ids=lambda test: test.__name__)
def test_each_reduction_alone_keeps_the_optimum_and_often_applies(test):
    shrunk = 0
    for seed in SEEDS:
        problem = random_problem(seed, directed=test in DIRECTED_TESTS)
        simple = problem.simple()
        smaller = test(simple)
        assert optimum(smaller) == pytest.approx(optimum(problem), rel=1e-12), seed
        shrunk += smaller.link_count < simple.link_count
    assert shrunk > len(SEEDS) / 5


@pytest.mark.parametrize("directed", [False, True])
def test_reductions_together_keep_the_optimum_and_know_their_original_links(directed):
    for seed in SEEDS:
        problem = random_problem(seed, directed)
        smaller = reduce(problem.simple(), Budget())
        assert optimum(smaller) == pytest.approx(optimum(problem), rel=1e-12), seed
        links = smaller.original_links(np.ones(smaller.link_count, bool))
        assert problem.cost[links].sum() == pytest.approx(smaller.paid + smaller.cost.sum(), rel=1e-12)


@pytest.mark.parametrize("directed", [False, True])
def test_dual_ascent_bounds_the_optimum_and_rules_out_no_optimal_tree(directed):
    for seed in SEEDS:
        problem = random_problem(seed, directed).simple()
        best, root = optimum(problem), problem.root if directed else int(problem.terminals[-1])
        dual = ascend(problem, root, np.zeros(problem.node_count), Budget())
        slack = best * (1 + 1e-12) - dual.bound
        assert slack >= 0 and dual.cuts.price.sum() == pytest.approx(dual.bound), seed
        left = affordable_arcs(problem.graph, problem.terminal, root, dual.reduced, slack)
        assert optimum(problem.keep(problem.links_of(left))) == pytest.approx(best, rel=1e-12), seed
