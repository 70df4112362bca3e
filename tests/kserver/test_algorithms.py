import csv

import pytest

import cacheopt
from cacheopt.heuristics.kserver import work_function
from cacheopt.instances.kserver import Spot
from tests.kserver import brute_force
from tests.kserver.samples import at, random_tree, small
from tests.support import THOROUGH, public_data, seeds


@pytest.mark.parametrize("name", ["double-coverage", "aggressive-coverage"])
@pytest.mark.parametrize("seed", seeds(25, 500))
def test_coverage_equals_its_exact_form(seed, name):
    """The lazy cost tells whether floats agree with fractions on who arrives first."""
    instance = random_tree(seed) if seed % 5 else cacheopt.generate("kserver", "line", 25, seed, points=7)
    cost, lazy_cost = brute_force.coverage_costs(instance, name == "aggressive-coverage")
    assert cacheopt.run(instance, name).cost == pytest.approx(cost, rel=1e-9)
    assert cacheopt.run(instance, f"lazy-{name}").cost == pytest.approx(lazy_cost, rel=1e-9)
    assert lazy_cost <= cost * (1 + 1e-9)


@pytest.mark.parametrize("seed", seeds(30, 1000))
def test_the_work_function_as_a_flow_moves_as_its_table_does(seed):
    instance = small(seed, size=25)
    moves = cacheopt.run(instance, "work-function").plan.moves
    assert [(move.request, move.server) for move in moves] == brute_force.work_function_moves(instance)


def test_the_work_function_refuses_what_would_take_too_long(monkeypatch):
    monkeypatch.setattr(work_function, "MAX_ARCS", 10)
    with pytest.raises(cacheopt.InputError, match=r"too many.*greedy"):
        cacheopt.run("example:padded-tree", "work-function")


def test_coverage_refuses_a_metric_that_is_no_tree():
    assert set(cacheopt.compare("example:work-function-tie").skipped) == {
        f"{form}{name}-coverage" for form in ("", "lazy-") for name in ("double", "aggressive")
    }


@pytest.mark.parametrize("seed", seeds(15, 1000))
def test_no_guarantee_is_violated(seed):
    assert not cacheopt.compare(small(seed, size=20)).negative


@pytest.mark.parametrize("seed", seeds(8, 200))
def test_the_paging_guarantees_hold(seed):
    instance = cacheopt.generate("kserver", "paging", 40, seed, servers=4, offline=1 + seed % 4)
    verdicts = [row.verdict for row in cacheopt.compare(instance, ["lru", "fifo", "belady"]).algorithms]
    assert verdicts == ["holds", "holds", "holds" if instance.has_equal_starts else "no-guarantee"]


def test_beladys_anomaly():
    """The textbook's string, on which FIFO does worse with a larger cache."""
    three = cacheopt.load("example:paging-cold-start")
    four = cacheopt.load(three, servers=at(["hub"] * 4))
    assert [cacheopt.run(three, name).faults for name in ("lru", "fifo", "belady")] == [10, 9, 7]
    assert cacheopt.run(four, "fifo").faults == 10


def test_the_published_total_of_faults():
    folder = public_data("paging")
    with (folder / "totals.csv").open() as file:
        (row,) = csv.DictReader(file)
    traces = (cacheopt.convert(path, "trace", cache_size=100) for path in folder.glob(row["files"]))
    assert sum(cacheopt.solve(trace).faults for trace in traces) == int(row["total_optimum"])


@pytest.mark.parametrize("name", ["lru", "fifo"])
def test_the_faults_are_those_of_libcachesim(name):
    paths = sorted(public_data("paging").glob("citi*.txt"))
    libcachesim = pytest.importorskip("libcachesim")
    for path in paths if THOROUGH else paths[:1]:
        cache = getattr(libcachesim, name.upper())(cache_size=100)
        requests = (libcachesim.Request(obj_id=int(page), obj_size=1) for page in path.read_text().split())
        misses = sum(not cache.get(request) for request in requests)
        assert cacheopt.run(cacheopt.convert(path, "trace", cache_size=100), name).faults == misses


def deciding(decide):
    class Own:
        def __init__(self, fleet):
            self.serve = decide

    return Own


def test_an_own_algorithm_may_stop_inside_an_edge():
    own = deciding(lambda node: {0: node, 1: Spot("hub", "b", 0.25)})
    result = cacheopt.run("example:shared-start", own)
    assert (result.cost, result.allowance) == (2.75, "2 servers against 1")


@pytest.mark.parametrize(
    ("decide", "message"),
    [
        (lambda node: 2, "there is no server 2"),
        (lambda node: -1, "there is no server -1"),
        (lambda node: None, "must return a server's number"),
        (lambda node: {}, "no server was put on the requested node"),
        (lambda node: {0: "z"}, "neither a node nor a Spot"),
        (lambda node: {0: node, 1: Spot("a", "b", 0.5)}, "not inside an edge"),
        (lambda node: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_an_illegal_decision_names_its_request(decide, message):
    with pytest.raises(cacheopt.InputError, match=rf"request 0 \(node 'a'\).*{message}"):
        cacheopt.run("example:shared-start", deciding(decide))
