"""A user's file is treated like a built-in name, and its faults come back with an instance."""

import os
import signal

import pytest

import cacheopt
from cacheopt.analysis.lab import bench
from cacheopt.heuristics.uniform.counter import Counter
from tests.support import command, command_json

MINE = """
from cacheopt.heuristics.spacetime import Decision
from cacheopt.heuristics.spacetime.ttl import OriginOnly
from cacheopt.heuristics.uniform import guarantees
from cacheopt.heuristics.uniform.counter import Counter

class Same(Counter):
    guarantee = guarantees.COUNTER

class Illegal(OriginOnly):
    '''Believes that whoever was served last still has a copy.'''
    last = None

    def serve(self, request, copies):
        decision = super().serve(request, copies)
        source, self.last = self.last or decision.source, request.node
        return decision._replace(source=source) if not self._network.directed else decision

class Raises(OriginOnly):
    served = 0

    def serve(self, request, copies):
        self.served += 1
        print("noise", 1 / (3 - self.served))
        return super().serve(request, copies)
"""


@pytest.fixture(autouse=True)
def own_file(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)


def test_a_copy_of_a_built_in_gets_the_same_answer():
    search = ("worst-case", "uniform", "--evaluations", 60, "--algorithm")
    theirs, ours = (command_json(*search, name) for name in ("mine.py:Same", "counter"))
    assert (theirs["instance"], theirs["ratio"]) == (ours["instance"], ours["ratio"])


@pytest.mark.parametrize("lab", ["validate", "worst-case"])
@pytest.mark.parametrize(
    ("name", "requests", "fault"),
    [("Illegal", 2, "holds no copy"), ("Raises", 3, "ZeroDivisionError: division by zero (mine.py, line")],
)
def test_a_fault_is_reported_with_its_request_and_saved(lab, name, requests, fault):
    printed = command_json(lab, "spacetime", "--algorithm", f"mine.py:{name}", exit_code=1)
    (row,) = printed.get("algorithms", [printed])
    assert row["verdict"] == "failed"
    assert f"request {requests - 1} (node" in row["reason"]
    assert fault in row["reason"]
    assert len(cacheopt.load(row["file"]).requests) == requests
    again = command("run", row["file"], "--algorithm", f"mine.py:{name}")
    assert again.exit_code == 1
    assert row["reason"] in again.stderr


def test_an_invalid_plan_is_a_failure():
    (tally,) = cacheopt.validate("uniform", lambda instance: {"holds": []}).algorithms
    assert (tally.verdict, tally.file) == ("failed", None)
    assert "invalid plan" in tally.reason


def test_an_endless_run_is_a_failure(monkeypatch):
    def endless(instance):
        while True:
            pass

    monkeypatch.setattr(bench, "PATIENCE", 0.1)
    assert "did not finish" in cacheopt.worst_case("uniform", endless).reason


def test_a_fault_in_the_guarantee_is_blamed_on_it():
    class Mine(Counter):
        guarantee = cacheopt.Guarantee(ratio=lambda trial: trial.details["missing"])

    with pytest.raises(cacheopt.AlgorithmError, match="the guarantee of Mine: KeyError"):
        cacheopt.validate("uniform", Mine)


def test_the_output_never_replaces_the_algorithm(tmp_path):
    assert command("worst-case", "uniform", "-a", "mine.py:Same", "-o", "mine.py").exit_code == 2
    assert (tmp_path / "mine.py").read_text() == MINE


def test_ctrl_c_ends_with_the_worst_so_far():
    def press_ctrl_c(progress):
        if progress.done == 20:
            os.kill(os.getpid(), signal.SIGINT)

    found = cacheopt.worst_case("uniform", "counter", progress=press_ctrl_c)
    assert (found.stopped_by, found.evaluations) == ("interrupt", 20)
    assert found.ratio >= 1
