import itertools
import random

import networkx as nx
import numpy as np
import pytest

import cacheopt
from cacheopt.budget import Budget
from cacheopt.compiled import interpreted_if
from cacheopt.exact.kserver import solve, sparse_flow
from cacheopt.exact.kserver.first_bound import first_bound
from cacheopt.graphs.centroids import centroid_hubs
from cacheopt.instances.kserver import KServer
from tests.kserver import brute_force
from tests.kserver.samples import at, random_tree, small
from tests.support import assert_proved, published_optima, scaled, seeds, thorough_only


@pytest.mark.parametrize("seed", seeds(40, 1000))
def test_the_default_equals_brute_force(seed):
    instance = small(seed, size=12)
    assert_proved(cacheopt.solve(instance), brute_force.optimum(instance))
    assert_proved(cacheopt.run(instance, "augmenting-paths"), brute_force.optimum(instance))


@pytest.mark.parametrize("seed", seeds(8, 400))
def test_every_formulation_has_a_whole_lp(seed):
    instance = small(seed)
    optimum = brute_force.optimum(instance)
    for name in ["textbook", "sparse", *["hub"] * instance.space.is_tree]:
        assert cacheopt.bound(instance, name).bound == pytest.approx(optimum)
        assert_proved(cacheopt.solve(instance, name), optimum)


@pytest.mark.parametrize("solver", ["min-cost-flow", "cp-sat", "glop"])
@pytest.mark.parametrize("name", ["textbook", "sparse", "hub"])
def test_or_tools_agrees(name, solver):
    assert_proved(cacheopt.solve("example:padded-tree", name, solver=solver), 21)


@thorough_only
def test_the_min_cost_flow_solver_takes_irrational_lengths():
    instance = cacheopt.generate("kserver", "euclidean", 100)
    result = cacheopt.solve(instance, solver="min-cost-flow")
    assert (result.status, result.cost) == ("optimal", pytest.approx(cacheopt.solve(instance).cost))


@pytest.fixture
def hub_network(monkeypatch):
    """The default method takes the network that it keeps for large trees."""
    monkeypatch.setattr(KServer, "is_tiny", lambda self: False)
    monkeypatch.setattr(solve, "_SPARSE_ARCS_PER_VISIT", 0)
    monkeypatch.setattr("cacheopt.api.solving.interpreted_if", lambda tiny: interpreted_if(True))


@pytest.mark.parametrize("seed", seeds(25, 500))
def test_the_hub_network_equals_brute_force(seed, hub_network):
    instance = random_tree(seed, requests=15)
    assert_proved(cacheopt.solve(instance), brute_force.optimum(instance))


@pytest.mark.parametrize("kind", ["euclidean", "manhattan"])
def test_distances_that_are_not_stored_give_the_same_optimum(kind, monkeypatch):
    instance = cacheopt.generate("kserver", kind, 25, servers=3)
    monkeypatch.setattr(sparse_flow, "_MOST_POINTS_WORTH_A_TABLE", 0)
    assert_proved(cacheopt.solve(instance), cacheopt.bound(instance, "sparse").bound)


@pytest.mark.parametrize("seed", seeds(10, 300))
def test_lengths_of_very_different_sizes_are_still_proved(seed):
    rng, data = random.Random(seed), random_tree(seed, requests=10).to_dict()
    for edge in data["edges"]:
        edge["cost"] = rng.random() * 10 ** rng.choice([-12, -6, 0, 9])
    instance = cacheopt.load(data)
    result, optimum = cacheopt.solve(instance), brute_force.optimum(instance)
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum, rel=1e-6, abs=0))


@pytest.mark.parametrize("network", ["sparse", "hub"])
@pytest.mark.parametrize("seed", seeds(2, 100))
def test_a_search_that_is_cut_short_has_a_plan_and_a_true_bound(seed, network, monkeypatch, request):
    instance = cacheopt.generate("kserver", "shallow", 20, seed, servers=5, offline=0)
    optimum = cacheopt.solve(instance).cost
    if network == "hub":
        request.getfixturevalue("hub_network")
    for looks in range(9):
        left = itertools.chain([60.0] * looks, itertools.repeat(0.0))
        monkeypatch.setattr(Budget, "remaining", property(lambda self, left=left: next(left)))
        result = cacheopt.solve(instance)
        assert result.bound <= optimum <= result.cost


@pytest.mark.parametrize("seed", seeds(10, 2000))
def test_the_bound_that_takes_no_search_is_true(seed):
    instance = small(seed, size=12)
    assert first_bound(instance) <= brute_force.optimum(instance) * (1 + 1e-12)


def test_with_no_time_at_all_there_is_still_a_bound():
    """Of each three requests one needs a trip of at least 1; the optimum makes one in every two."""
    nodes = [{"id": name, "x": x} for x, name in enumerate("abc")]
    data = {"problem": "kserver", "nodes": nodes, "servers": at("ab"), "requests": at("abc" * 10)}
    assert cacheopt.solve(data, time_limit=0).bound == 10


def test_no_requests_and_one_node_cost_nothing():
    point = {"problem": "kserver", "nodes": [{"id": "a"}], "servers": at("aa"), "offline_servers": at("a")}
    for data in (point, point | {"requests": at("aa")}, small(0).to_dict() | {"requests": []}):
        comparison = cacheopt.compare(data)
        assert {comparison.optimum.cost, *(row.cost for row in comparison.algorithms)} == {0}
        assert not comparison.negative
        assert cacheopt.solve(data, "sparse").cost == 0


def test_hub_refuses_a_metric_that_is_no_tree():
    with pytest.raises(cacheopt.InputError, match=r"needs a tree or a line.*sparse"):
        cacheopt.solve("example:work-function-tie", "hub")


@pytest.mark.parametrize("seed", seeds(3, 50))
def test_any_two_vertices_share_a_hub_on_their_path(seed):
    rng = random.Random(seed)
    parent = np.array([0, *(rng.randrange(max(0, v - 3), v) for v in range(1, 30))])
    length = np.array([0.0, *(rng.randint(0, 9) for _ in parent[1:])])
    with interpreted_if(True):
        hubs, legs = centroid_hubs(parent, length)
    graph = nx.Graph((v, int(parent[v]), {"weight": length[v]}) for v in range(1, 30))
    assert hubs.shape[1] <= 5
    for a, row in nx.all_pairs_dijkstra_path_length(graph):
        for b, distance in row.items():
            assert (legs[a] + legs[b])[(hubs[a] == hubs[b]) & (hubs[a] >= 0)].min() == distance


def test_published_optima():
    for path, optimum in published_optima("kserver").items():
        assert_proved(cacheopt.solve(path), optimum)


@thorough_only
@pytest.mark.parametrize("family", ["tree", "euclidean", "manhattan"])
def test_compiled_code_agrees_with_the_lp_in_any_unit(family):
    instance = cacheopt.generate("kserver", family, 1500 if family == "tree" else 250)
    optimum = cacheopt.bound(instance, "hub" if family == "tree" else "sparse").bound
    for factor in (1, 1e-9, 1e9):
        result = cacheopt.solve(scaled(instance, {"cost", "x", "y"}, factor))
        assert (result.status, result.cost / factor) == ("optimal", pytest.approx(optimum))


@thorough_only
def test_a_large_graph_equals_brute_force():
    rng, graph = random.Random(0), nx.grid_2d_graph(15, 15)
    edges = [{"source": str(a), "target": str(b), "cost": rng.randint(0, 20) / 10} for a, b in graph.edges]
    nodes = at(map(str, rng.choices(list(graph), k=200)))
    instance = cacheopt.load(
        {"problem": "kserver", "edges": edges, "servers": nodes[:2], "requests": nodes[2:]}
    )
    assert_proved(cacheopt.solve(instance), brute_force.optimum(instance))
