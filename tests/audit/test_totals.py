"""The audit's totals against sums that share no code with it."""

import random

import networkx as nx
import pandas as pd
import pytest
from pytest import approx

import cacheopt
from cacheopt.heuristics.spacetime import Decision
from cacheopt.instances.logs import zipf_log
from tests.audit.reference import MONTH, STAR, frame, random_case, star_cost, weighted_total
from tests.spacetime.brute_force import optimum
from tests.support import public_data, seeds

DAY = 86400


def test_a_log_worked_by_hand():
    """2 GB at 1 a fetch and 0.1 a day. The gaps are 4 and 26 days, and Tokyo's copy idles for 20."""
    days = [(0, "paris"), (4, "paris"), (10, "tokyo"), (30, "paris")]
    log = frame([(day * DAY, node, "film", 2e9) for day, node in days])
    answer = cacheopt.audit(log, transfer_price=1, storage_price=3, ttl="5d")
    assert (answer.optimum.status, answer.optimum.cost) == ("optimal", approx(2 * 3.4))
    assert {policy.algorithm: policy.cost / 2 for policy in answer.policies} == approx(
        {"origin-only": 4, "keep-everywhere": 7, "break-even": 5.4, "store": 4, "ttl": 4.4}
    )
    assert (answer.best_ttl.seconds, answer.best_ttl.cost) == (0, approx(8))
    assert answer.policy("ttl").hits == 1


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_a_star_costs_the_sum_over_its_gaps(seed):
    log = zipf_log(400, 40, list("abcd"), days=120, lifetime=10, seed=seed).sample(frac=1, random_state=seed)
    rows, answer = list(log.itertuples(index=False)), cacheopt.audit(log, ttl="3d", **STAR)
    assert answer.optimum.status == "optimal"
    assert answer.optimum.cost == answer.optimum.bound == approx(star_cost(rows, **STAR))
    leases = {"ttl": 3 * DAY, "origin-only": 0, "keep-everywhere": 1e18, "break-even": 0.02 * MONTH // 0.023}
    for name, ttl in leases.items():
        assert answer.policy(name).cost == approx(star_cost(rows, **STAR, ttl=ttl))
    for point in [answer.best_ttl, *answer.best_ttl.curve[::9]]:
        assert point.cost == approx(star_cost(rows, **STAR, ttl=point.seconds))


@pytest.mark.parametrize("seed", seeds(20, 600))
def test_the_optimum_on_a_network_is_that_of_brute_force(seed):
    rows, case = random_case(random.Random(seed))
    found = cacheopt.audit(frame(rows), **case).optimum
    assert found.status == "optimal"
    assert found.cost == approx(weighted_total(rows, case, optimum))
    assert found.bound == approx(found.cost, rel=2e-6)


@pytest.mark.parametrize("seed", seeds(8, 300))
def test_policies_pay_what_the_checker_charges_for_their_plans(seed):
    """Every whole TTL is run too, so the best one and the curve are known."""
    rows, case = random_case(random.Random(-seed - 1), horizon=6)
    answer = cacheopt.audit(frame(rows), ttl=2, gap=0.99, **case)

    def paid(name, part=None, **params):
        def price(instance):
            result = cacheopt.run(instance, name, **params)
            return result.price.parts[part] if part else result.cost

        return weighted_total(rows, case, price)

    for policy in answer.policies:
        params = {"ttl": 2} if policy.algorithm == "ttl" else {}
        assert policy.storage == approx(paid(policy.algorithm, "storage", **params)), policy.algorithm
        assert policy.cost == approx(paid(policy.algorithm, **params)), policy.algorithm
    by_ttl = [paid("ttl", ttl=ttl) for ttl in range(6)]
    assert answer.best_ttl.cost == approx(min(by_ttl))
    assert [point.cost for point in answer.best_ttl.curve] == approx(
        [by_ttl[int(point.seconds)] for point in answer.best_ttl.curve]
    )


@pytest.mark.parametrize("seed", seeds(5, 100))
def test_objects_with_two_requests_need_no_solver(seed):
    rng = random.Random(seed)
    _, case = random_case(rng)
    rows = [(rng.randrange(5), rng.choice(list(case["network"])), f"x{at // 2}", 1e9) for at in range(20)]
    found = cacheopt.audit(frame(rows), time_limit=1e-9, **case).optimum
    assert (found.status, found.cost) == ("optimal", approx(weighted_total(rows, case, optimum)))


@pytest.mark.parametrize("seed", seeds(8, 300))
def test_the_costs_by_object_and_by_node_add_up_to_the_totals(seed, monkeypatch):
    def sums(_names, _requests, cost, least):
        return cost.sum(), least.sum()

    monkeypatch.setattr("cacheopt.analysis.audit.auditing._worst", sums)
    rows, case = random_case(random.Random(seed))
    answer = cacheopt.audit(frame(rows), **case)
    totals = approx((answer.best_ttl.cost, answer.optimum.cost))
    assert answer.worst_objects == totals and answer.worst_nodes == totals


@pytest.mark.parametrize("seed", seeds(2, 40))
def test_a_few_regions_at_list_prices_cost_what_brute_force_says(seed, tmp_path):
    rng, prices = random.Random(seed), public_data("cloud-prices")
    egress, storage = pd.read_csv(prices / "egress.csv"), pd.read_csv(prices / "storage.csv")
    regions = rng.sample(sorted(set(egress["src"])), 4)
    egress = egress[egress["src"].isin(regions) & egress["dest"].isin(regions)]
    egress.to_csv(tmp_path / "egress.csv", index=False)
    week = 7 * DAY
    rows = [(week * rng.randrange(20), rng.choice(regions), rng.choice("xyz"), 5e9) for _ in range(14)]
    case = {
        "network": nx.from_pandas_edgelist(egress, "src", "dest", "cost", nx.DiGraph),
        "origin": regions[0],
        "storage_prices": dict.fromkeys(regions, 0.023) | dict(storage.itertuples(index=False)),
    }
    files = {"network": tmp_path / "egress.csv", "storage_prices": prices / "storage.csv"}
    found = cacheopt.audit(frame(rows), origin=regions[0], storage_price=0.023, **files).optimum
    assert (found.status, found.cost) == ("optimal", approx(weighted_total(rows, case, optimum, week)))


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("seed", seeds(3, 40))
def test_every_cost_scales_with_the_prices(seed, factor):
    rows, case = random_case(random.Random(seed))
    plain = cacheopt.audit(frame(rows), ttl=2, **case)
    case["storage_prices"] = {node: factor * price for node, price in case["storage_prices"].items()}
    scaled = cacheopt.audit(frame(rows), ttl=2, transfer_price=factor, **case)
    assert (scaled.optimum.status, scaled.best_ttl.seconds) == ("optimal", plain.best_ttl.seconds)
    for ours, theirs in zip(
        [scaled.optimum, *scaled.policies], [plain.optimum, *plain.policies], strict=True
    ):
        assert ours.cost / factor == approx(theirs.cost)


def test_requests_in_one_step_share_a_fetch():
    """Steps count from the earliest time, so 1.3 is in step 1 and 1.29 is not."""
    log = frame([(1704067200.3 + later, "a", "x", 1e9) for later in (0, 0.99, 1, 59.9, 60)])
    fetches = {
        step: cacheopt.audit(log, transfer_price=1, storage_price=1, step=step).policy("origin-only").cost
        for step in (1, "1m", "1h")
    }
    assert fetches == {1: 4, "1m": 2, "1h": 1}


class KeepTwoSteps:
    def __init__(self, network):
        self.network = network

    def serve(self, request, copies):
        expiry = max(copies.get(request.node, 0), request.time + 2)
        return Decision(self.network.nearest(copies, request.node), {request.node: expiry})


@pytest.mark.parametrize("seed", seeds(3, 40))
def test_a_class_of_the_users_pays_like_the_same_built_in_policy(seed):
    rows, case = random_case(random.Random(seed))
    answer = cacheopt.audit(frame(rows), ttl=2, algorithms=[KeepTwoSteps, "greedy"], **case)
    own, ttl = answer.policy("KeepTwoSteps"), answer.policy("ttl")
    assert (own.storage, own.transfer) == approx((ttl.storage, ttl.transfer))
    assert answer.policy("greedy").cost >= answer.optimum.cost * (1 - 1e-9)
