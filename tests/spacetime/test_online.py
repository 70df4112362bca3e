import math

import networkx as nx
import pytest

import cacheopt
from cacheopt.heuristics.spacetime import Decision
from tests.support import scaled, seeds


def step_by_step(instance, lease, origin_stays):
    """The cost of an expiry policy, simulated one step at a time. No two requests may share a step."""
    graph = nx.Graph([(edge.source, edge.target, {"weight": edge.cost}) for edge in instance.edges])
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    asked = {request.time: request.node for request in instance.requests}
    expiry, last_asked, cost = {instance.origin: math.inf if origin_stays else 0}, {}, 0
    for time in range(max(asked) + 1):
        if node := asked.get(time):
            fetch = min(distance[holder][node] for holder in expiry)
            expiry[node], last_asked[node] = max(expiry.get(node, 0), time + lease(fetch)), time
            cost += fetch
        last = max(expiry, key=lambda holder: (expiry[holder], last_asked.get(holder, -1)))
        expiry = {holder: until for holder, until in expiry.items() if until >= time + 1 or holder == last}
        cost += len(expiry) * (time < max(asked))
    return cost


def test_store_and_ttl_equal_a_step_by_step_simulation():
    for seed in seeds(15, 100):
        data = cacheopt.generate("spacetime", size=30, seed=seed, nodes=6).to_dict()
        instance = cacheopt.load(data, requests=list({r["time"]: r for r in data["requests"]}.values()))
        assert cacheopt.run(instance, "store").cost == step_by_step(instance, lambda d: d / 2, False)
        assert cacheopt.run(instance, "store", hold=0.125).cost == step_by_step(
            instance, lambda d: d / 8, False
        )
        assert cacheopt.run(instance, "ttl", ttl=7.5).cost == step_by_step(instance, lambda d: 7.5, True)


def test_migrate_pays_for_one_copy_and_its_moves():
    instance = cacheopt.generate("spacetime", size=20, nodes=8)
    stops = [instance.origin] + [request.node for request in instance.requests_in_order]
    parts = cacheopt.run(instance, "migrate").parts
    assert parts["storage"] == instance.layer_times[-1]
    assert parts["transfer"] <= sum(map(instance.network.distance, stops, stops[1:]))


@pytest.mark.parametrize(("family", "algorithm"), [("grid", "store"), ("star", "break-even")])
def test_guarantee_holds_where_it_is_claimed(family, algorithm):
    for seed in seeds(15, 100):
        instance = cacheopt.generate("spacetime", family, size=8, seed=seed)
        assert cacheopt.compare(instance, [algorithm]).algorithms[0].verdict == "holds", seed


def test_nothing_is_claimed_on_a_directed_network_with_several_rents():
    comparison = cacheopt.compare("example:cloud-regions", ["store", "break-even"])
    assert {row.verdict for row in comparison.algorithms} == {"no-guarantee"}


def test_a_dead_end_is_no_plan_and_not_infeasible():
    fork = [{"source": "a", "target": leaf, "cost": 8} for leaf in "bc"]
    requests = [{"node": "b", "time": 0}, {"node": "c", "time": 9}]
    instance = {"problem": "spacetime", "origin": "a", "directed": True, "edges": fork, "requests": requests}
    result = cacheopt.run(instance, "store")
    assert (result.status, result.cost) == ("unknown", None)
    assert "request 1 (node 'c', time 9)" in result.reason


@pytest.mark.parametrize(
    ("decide", "message"),
    [
        (lambda request: Decision(request.node), "holds no copy"),
        (lambda request: Decision("New York", {"Seattle": 99}), "not on the path"),
        (lambda request: Decision("New York", {"New York": -1, request.node: -1}), "last copy"),
        (lambda request: Decision("New York", {request.node: math.nan}), "must be a number"),
        (lambda request: None, "must return a Decision"),
        (lambda request: 1 / 0, r"ZeroDivisionError.*test_online.py, line"),
    ],
)
def test_an_illegal_decision_is_reported_with_its_request(decide, message):
    class Faulty:
        def __init__(self, network):
            pass

        def serve(self, request, copies):
            return decide(request)

    with pytest.raises(cacheopt.AlgorithmError, match=rf"request 0 \(node .*{message}"):
        cacheopt.run("example:abilene", Faulty)


def _path(costs, rent, requests, factor=1):
    edges = [{"source": i, "target": i + 1, "cost": cost * factor} for i, cost in enumerate(costs)]
    wanted = [{"node": node, "time": time} for node, time in requests]
    return {
        "problem": "spacetime",
        "origin": 0,
        "storage_cost": rent * factor,
        "edges": edges,
        "requests": wanted,
    }


@pytest.mark.parametrize("start", [0, 1_700_000_000_000_000])
def test_a_lease_just_short_of_a_step_ends_before_it_at_any_time(start):
    """Times in microseconds leave a float two bits for the fraction."""
    instance = _path([19], 10, [(1, start), (1, start + 2)])
    assert cacheopt.run(instance, "ttl", ttl=1.9).hits == 0
    assert cacheopt.run(instance, "break-even").hits == 0


def test_expiries_in_thirds_tie_and_the_copy_requested_last_stays():
    """Node 1 expires at 0 + 5/3 and node 2 at 1 + 2/3."""
    result = cacheopt.run(_path([10, 4], 3, [(1, 0), (2, 1), (2, 9)]), "store")
    assert result.hits == 1


@pytest.mark.parametrize("seed", seeds(10, 300))
def test_greedy_breaks_ties_alike_in_any_unit(seed):
    instance = cacheopt.generate("spacetime", "grid", size=8, seed=seed)
    tiny = scaled(instance, {"cost", "storage_cost"}, 1e-9 / 3)
    assert cacheopt.run(tiny, "greedy").plan == cacheopt.run(instance, "greedy").plan


def test_the_default_ttl_is_whole_where_the_median_is():
    instance = _path([1, 40], 21, [(1, 0), (2, 0)])  # 1/21 and 41/21
    assert cacheopt.run(instance, "ttl").params["ttl"] == 1
    instance = _path([10, 22], 21, [(1, 0), (2, 0)], factor=1e-9)
    assert cacheopt.run(instance, "ttl").params["ttl"] == 1
