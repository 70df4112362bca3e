"""The Steiner solver and each of its exact methods, against a plain DP and published optima."""

import itertools

import networkx as nx
import numpy as np
import pytest

import cacheopt
from cacheopt.budget import Budget
from cacheopt.costs import cost_unit
from cacheopt.exact.search import Search
from cacheopt.exact.steiner import dual_ascent, subset_dp
from cacheopt.exact.steiner.branch_and_cut import branch_and_cut
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.local_search import first_tree, improved
from cacheopt.exact.steiner.trees import arcs_of
from cacheopt.instances.price import Price
from cacheopt.solvers.solver import Solver
from tests.spacetime import brute_force as step_by_step
from tests.steiner.brute_force import (
    as_instance,
    covering_problem,
    flow_optimum,
    optimum,
    random_problem,
    sparse_problem,
)
from tests.support import published_optima, seeds, thorough_only


def promised(problem):
    """The optimum: exact if the prices share a unit, even in the millions, and else to one part in 1e6."""
    return pytest.approx(optimum(problem), rel=1e-12 if cost_unit(problem.cost) else 1e-6)


def incumbent_of(problem):
    """Its plans are sets of links."""

    def check(links):
        graph = nx.DiGraph() if problem.directed else nx.Graph()
        graph.add_edges_from(zip(problem.tail[links], problem.head[links], strict=True))
        assert nx.descendants(graph, problem.root) | {problem.root} >= set(problem.terminals)
        return Price({"links": problem.cost[links].sum()})

    unit = 1.0 if cost_unit(problem.cost) == 1 else None
    return Incumbent(Search(check, unit, Solver()), lambda links: links)


def run_alone(method, problem):
    """Without presolving, and from a tree that is long on purpose."""
    incumbent, simple = incumbent_of(problem), problem.simple()
    first_tree(simple, incumbent, simple.graph.cost.max() - simple.graph.cost, simple.root)
    dual = dual_ascent.ascend(simple, simple.root, np.zeros(simple.node_count), Budget())
    if dual.bound > incumbent.limit:
        incumbent.prove(dual.bound)
    else:
        for _ in method(simple, dual, incumbent):
            pass
    return incumbent.search


def hypercube(dimension):
    """Every other corner is a terminal. Such problems are known to be hard."""
    corners = range(2**dimension)
    pairs = [(u, u | 1 << i) for u, i in itertools.product(corners, range(dimension)) if not u >> i & 1]
    return {
        "problem": "spacetime",
        "origin": "0",
        "edges": [{"source": str(u), "target": str(v), "cost": 1} for u, v in pairs],
        "requests": [{"node": str(v), "time": 0} for v in corners if v.bit_count() % 2 == 0],
    }


def test_the_plain_dp_equals_trying_every_set_of_holders():
    problems = [random_problem(seed, directed=seed % 2 == 1) for seed in range(40)]
    for problem in (problem for problem in problems if problem.node_count <= 6):
        assert optimum(problem) == pytest.approx(step_by_step.optimum(cacheopt.load(as_instance(problem))))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", [subset_dp.subset_dp, branch_and_cut])
def test_each_exact_method_alone_proves_the_optimum(method, directed):
    for seed, draw in itertools.product(seeds(14, 300), (random_problem, covering_problem)):
        problem = draw(seed, directed)
        search = run_alone(method, problem)
        assert (search.status, search.cost) == ("optimal", promised(problem)), seed


def test_a_dp_that_runs_out_of_room_proves_nothing_false(monkeypatch):
    monkeypatch.setattr(subset_dp, "_MAX_LABELS", 64)
    monkeypatch.setattr(subset_dp, "_STEPS_PER_CALL", 1)
    problems = [covering_problem(seed) for seed in range(10)]
    searches = [run_alone(subset_dp.subset_dp, problem) for problem in problems]
    assert all(s.bound <= optimum(p) * (1 + 1e-12) for s, p in zip(searches, problems, strict=True))
    assert any(search.status == "feasible" for search in searches)


def test_the_dp_is_exact_when_only_some_cuts_are_on_incumbent(monkeypatch):
    monkeypatch.setattr(dual_ascent, "_LOGGED_NODES", 8)
    for seed in range(10):
        problem = covering_problem(seed)
        search = run_alone(subset_dp.subset_dp, problem)
        assert (search.status, search.cost) == ("optimal", promised(problem))


@pytest.mark.parametrize("directed", [False, True])
def test_local_search_takes_a_long_tree_close_to_the_optimum(directed):
    ratios = []
    for seed in range(2, 300, 7):
        problem = random_problem(seed, directed).simple()
        incumbent, cost = incumbent_of(random_problem(seed, directed)), problem.graph.cost
        tree = improved(problem, incumbent, first_tree(problem, incumbent, cost.max() - cost, problem.root))
        ratios.append(cost[arcs_of(tree)].sum() / optimum(problem))
    assert min(ratios) >= 1 and np.mean(ratios) < 1.02


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("factor", [1, 1e-9, 1e9])
def test_solve_proves_the_optimum_in_any_unit(factor, directed):
    for seed, draw in itertools.product(seeds(14, 200), (random_problem, covering_problem)):
        problem = draw(1000 + seed, directed)
        result = cacheopt.solve(as_instance(problem, factor))
        assert (result.status, result.method) == ("optimal", "steiner"), seed
        assert result.cost / factor == promised(problem), seed


@thorough_only
@pytest.mark.parametrize("directed", [False, True])
def test_with_too_many_terminals_for_the_plain_dp_solve_equals_a_flow_model(directed):
    for seed in range(10):
        problem = sparse_problem(seed, directed)
        best = flow_optimum(problem)
        result = cacheopt.solve(as_instance(problem))
        assert (result.status, result.cost) == ("optimal", best), seed
        search = run_alone(branch_and_cut, problem)
        assert (search.status, search.cost) == ("optimal", best), seed


@pytest.mark.parametrize("gap", [0.02, 0.2])
def test_a_gap_never_lifts_the_bound_above_the_optimum(gap):
    for seed in seeds(14, 200):
        problem = covering_problem(seed, directed=seed % 2 == 1)
        result, best = cacheopt.solve(as_instance(problem), gap=gap), optimum(problem)
        assert result.bound <= best * (1 + 1e-12) and result.gap <= gap, seed
        assert result.status != "optimal" or result.cost == promised(problem), seed


def test_no_requests_cost_nothing():
    result = cacheopt.solve({"problem": "spacetime", "origin": "a", "nodes": [{"id": "a"}]})
    assert (result.status, result.cost) == ("optimal", 0)


def test_a_time_limit_leaves_a_plan_and_a_bound():
    result = cacheopt.solve(hypercube(8), time_limit=0.3)
    assert result.status == "feasible" and 0 <= result.bound < result.cost


def test_a_gap_ends_the_search_and_the_same_seed_gives_the_same_plan():
    first, second = (cacheopt.solve(hypercube(6), gap=0.06) for _ in range(2))
    assert first.bound <= 39 <= first.cost and first.gap <= 0.06  # the optimum of SteinLib's hc6u
    assert first.plan == second.plan


@pytest.mark.parametrize(
    ("folder", "pattern"),
    [
        ("steinlib", "b[01]*.stp"),
        ("steinlib", "i080-[0-2]*.stp"),
        ("steinlib-directed", "*.stp"),
        ("pace2018", "instance0[015]?.gr"),
    ],
)
def test_published_optima_are_proved(folder, pattern):
    optima = {path: cost for path, cost in published_optima(folder).items() if path.match(pattern)}
    assert optima
    for path, cost in optima.items():
        result = cacheopt.solve(path)
        assert (result.status, result.cost) == ("optimal", cost), path.name


@thorough_only
@pytest.mark.parametrize("folder", ["steinlib", "pace2018"])
def test_no_published_optimum_is_contradicted(folder):
    for path, cost in published_optima(folder).items():
        result = cacheopt.solve(path, time_limit=2)
        assert result.bound <= cost <= result.cost, path.name
        assert result.status == "feasible" or result.cost == cost, path.name
