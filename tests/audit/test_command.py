"""The command, its refusals, and how it ends early."""

import json
import signal

import networkx as nx
import pytest
from pytest import approx

import cacheopt
from cacheopt.instances.logs import zipf_log
from tests.audit.reference import STAR, frame
from tests.audit.samples import SAMPLES
from tests.support import command, command_json

PRICES = ["--transfer-price", 0.02, "--storage-price", 0.023]
REGIONS = {"network": "example:regions", "origin": "us-east", "storage_price": 0.023}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(SAMPLES["csv"])
    (tmp_path / "access.log").write_text(SAMPLES["common"])
    (tmp_path / "links.csv").write_text("source,target,cost\nhome,fra,0.02\nfra,nrt,0.09\nx,y,1\n")
    (tmp_path / "typo.csv").write_text("source,target,cost\nhome,fra,0.02\nfra,nrt1,0.09\n")


def test_the_json_is_what_python_returns(tmp_path):
    printed = command_json("audit", "example:cdn", *PRICES, "--ttl", "1d12h", "-o", "saved.json")
    assert printed == json.loads((tmp_path / "saved.json").read_text())
    returned = cacheopt.audit("example:cdn", ttl=129_600, **STAR).to_dict()
    assert printed | {"seconds": 0} == json.loads(json.dumps(returned)) | {"seconds": 0}
    assert (printed["requests"], printed["skipped"], printed["optimum"]["gap"]) == (20_000, {}, 0)
    names = [policy["algorithm"] for policy in printed["policies"]]
    assert names == ["origin-only", "keep-everywhere", "break-even", "store", "ttl"]
    assert printed["optimum"]["cost"] < printed["best_ttl"]["cost"] < printed["policies"][-1]["cost"]


def test_people_are_told_the_answer_what_was_left_out_and_what_is_not_modelled():
    text = " ".join(command("audit", "-", *PRICES, stdin=SAMPLES["common"]).stdout.split())
    assert text.startswith("The least this log could have cost is ")
    assert "Left out 1 row: not a GET (first: standard input, line 2)" in text
    assert "Not modelled: capacity limits" in text


def test_a_storage_price_that_fits_no_node_is_pointed_out():
    log = frame([(0, node, "x", 1e9) for node in ("K\u00f6ln", "Paris")])
    answer = cacheopt.audit(log, **STAR, storage_prices={"Ko\u0308ln": 1, "Pariss": 2})
    assert "no price for 'Paris', and an unused one for 'Pariss'" in answer.assumptions[0]


def test_a_column_may_be_nested_in_json_lines():
    lines = "".join(json.dumps({"ts": 1, "request": {"uri": uri}}) + "\n" for uri in "aba")
    ran = command("audit", "-", *PRICES, "--column", "object=request.uri", stdin=lines)
    assert "3 requests for 2 objects" in ran.stdout


def test_odd_names_stay_text():
    log = frame([(day * 86400, "a", "[red]\x1b[2J", 1e9) for day in (0, 1, 2, 90)])
    text = str(cacheopt.audit(log, **STAR))
    assert "[red]" in text and "\x1b" not in text


def test_the_transfer_price_multiplies_the_edges():
    options = ["--network", "links.csv", "--origin", "home", "--storage-price", 0, "--transfer-price", 1e9]
    assert command_json("audit", "log.csv", *options)["optimum"]["cost"] == approx(900 * 0.02 + 2500 * 0.11)


def test_a_location_that_the_origin_cannot_reach_is_a_negative_answer():
    options = ["--network", "links.csv", "--origin", "x", "--storage-price", 1]
    optimum = command_json("audit", "log.csv", *options, exit_code=1)["optimum"]
    assert optimum["status"] == "infeasible" and "line 2: 'fra' cannot be reached" in optimum["reason"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("log.csv --transfer-price 1", "give --storage-price"),
        ("log.csv --storage-price 1", "give --transfer-price"),
        ("log.csv --storage-price -1 --transfer-price 1", "storage price must be from 0"),
        ("log.csv --storage-price 1 --transfer-price nan", "transfer price must be from 0"),
        ("log.csv --storage-price 1 --transfer-price 1 --ttl soon", "ttl must be seconds"),
        ("log.csv --storage-price 1 --transfer-price 1 --step 0", "step must be from"),
        ("log.csv --storage-price 1 --transfer-price 1 --column node", "WHAT=HEADING"),
        ("log.csv --storage-price 1 --transfer-price 1 --algorithm stor", "Did you mean 'store'"),
        ("log.csv --storage-price 1 --transfer-price 1 -o log.csv", "would be overwritten"),
        ("log.cvs --storage-price 1 --transfer-price 1", "Did you mean 'log.csv'"),
        ("log.csv access.log --storage-price 1 --transfer-price 1", "has no node column"),
        ("log.csv --storage-price 1 --network links.csv", "needs --origin"),
        ("log.csv --storage-price 1 --network links.csv --origin hom", "Did you mean 'home'"),
        (
            "log.csv --storage-price 1 --network typo.csv --origin home",
            "line 3: the network has no node 'nrt'",
        ),
        ("access.log --storage-price 1 --network links.csv --origin home", "--clients"),
    ],
)
def test_a_refusal_names_the_mend(arguments, message):
    ran = command("audit", *arguments.split())
    assert ran.exit_code == 2 and message in ran.stderr and not ran.stdout


def test_a_star_given_as_a_network_costs_the_same():
    log, star = zipf_log(300, 30, list("abc"), days=200), nx.star_graph("oabc")
    given = cacheopt.audit(log, network=star, origin="o", edge_cost="hops", **STAR)
    assert given.optimum.cost == approx(cacheopt.audit(log, **STAR).optimum.cost)


def test_a_gap_and_a_time_limit_end_with_the_optimum_between_bound_and_plan():
    least = cacheopt.audit("example:regions", **REGIONS).optimum
    near = cacheopt.audit("example:regions", gap=0.05, **REGIONS).optimum
    cut = cacheopt.audit("example:regions", time_limit=1e-9, **REGIONS).optimum
    assert (least.status, cut.status, cut.stopped_by) == ("optimal", "feasible", "time-limit")
    assert near.gap <= 0.05 and near.stopped_by is None
    for found in (near, cut):
        assert found.bound <= least.cost * (1 + 1e-9) and least.bound <= found.cost * (1 + 1e-9)


def test_workers_give_the_answer_of_one_process():
    options = {"gap": 0.01, "algorithms": ["migrate"], **REGIONS}
    here, apart = (cacheopt.audit("example:regions", workers=count, **options) for count in (None, 2))
    assert here.to_dict() | {"seconds": 0} == apart.to_dict() | {"seconds": 0}


def pressing_ctrl_c_at(stage):
    pressed = []

    def watch(progress):
        if progress.stage.startswith(stage) and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    return watch


def test_ctrl_c_ends_with_the_policies_and_the_best_plan_so_far():
    answer = cacheopt.audit("example:regions", progress=pressing_ctrl_c_at("objects"), **REGIONS)
    assert (answer.optimum.status, answer.optimum.stopped_by) == ("feasible", "interrupt")
    assert answer.optimum.bound < answer.optimum.cost <= answer.best_ttl.cost


def test_ctrl_c_while_reading_gives_no_answer_for_half_a_log(tmp_path):
    (tmp_path / "more.csv").write_text(SAMPLES["csv"])
    with pytest.raises(KeyboardInterrupt):
        cacheopt.audit(["log.csv", "more.csv"], progress=pressing_ctrl_c_at("reading"), **STAR)


def test_an_algorithm_that_ran_out_of_time_has_no_cost():
    policy = cacheopt.audit("log.csv", algorithms=["greedy"], time_limit=1e-9, **STAR).policy("greedy")
    assert policy.cost is None and "stopped after 0 of 2 objects" in policy.reason


@pytest.mark.parametrize(("days", "is_short"), [(26, True), (27, False)])
def test_a_log_shorter_than_the_break_even_time_says_so(days, is_short):
    """At these prices a fetch buys 30 × 0.02 / 0.023 = 26.1 days of storage."""
    log = frame([(0, "fra", "a", 1), (days * 86400, "fra", "b", 1)])
    found = cacheopt.audit(log, transfer_price=0.02, storage_price=0.023)
    assert ("a longer TTL may be best" in " ".join(found.caveats())) == is_short
