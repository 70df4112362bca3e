import logging
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import cacheopt
from cacheopt.heuristics.spacetime import Decision
from cacheopt.instances.spacetime import Edge, Request, SpaceTime

DATA = {
    "problem": "spacetime",
    "origin": "1",
    "edges": [{"source": "1", "target": "2", "cost": 40}],
    "requests": [{"node": "2", "time": 1}, {"node": "1", "time": 2}],
}


def test_a_dict_a_class_and_a_graph_give_the_same_instance():
    typed = SpaceTime(
        origin="1", edges=[Edge(1, 2, np.int64(40))], requests=[Request("2", 1.0), Request(1, 2)]
    )
    frame = pd.DataFrame(DATA["requests"])
    graph = cacheopt.load(nx.Graph([(1, 2, {"weight": 40})]), problem="spacetime", origin=1, requests=frame)
    assert cacheopt.load(typed) == cacheopt.load(DATA) == cacheopt.load(graph, nodes=[])


def test_a_typed_instance_is_validated_too():
    with pytest.raises(cacheopt.InputError, match=r"edges\[0\].cost"):
        cacheopt.solve(SpaceTime(origin="a", edges=(Edge("a", "b", -1),)))


@pytest.mark.parametrize("formulation", ["textbook", "single-flow", "half-ball"])
def test_a_row_that_the_user_adds_is_obeyed(formulation):
    model = cacheopt.build_model(DATA, formulation)
    model.no_room = pyo.Constraint(expr=model.uses["1", 1, "1", 2] == 0)
    result = cacheopt.solve(DATA, model=model)
    assert (result.status, result.cost) == ("optimal", 82)
    model.no_money = pyo.Constraint(expr=model.cost.expr <= 50)
    assert cacheopt.solve(DATA, model=model).status == "infeasible"


def test_an_edited_objective_proves_nothing():
    model = cacheopt.build_model(DATA, "textbook")
    model.cost.expr = model.transfer + 100 * model.uses["1", 1, "1", 2] + 1000
    result = cacheopt.solve(DATA, model=model)
    assert (result.status, result.bound) == ("feasible", None)
    assert result.cost >= 82


def test_a_model_that_lost_a_row_gives_no_plan():
    model = cacheopt.build_model(DATA, "textbook")
    model.paid_for.deactivate()
    result = cacheopt.solve(DATA, model=model)
    assert (result.status, result.plan) == ("unknown", None)
    assert "not a valid plan" in result.reason


class Hoarder:
    guarantee = cacheopt.Guarantee(ratio=1.01)

    def __init__(self, network, steps: int = 100):
        self.network, self.steps = network, steps

    def serve(self, request, copies):
        return Decision(self.network.nearest(copies, request.node), {request.node: request.time + self.steps})


def test_a_users_class_runs_with_parameters_and_is_held_to_its_guarantee():
    assert cacheopt.run(DATA, Hoarder, steps=0).cost == 82
    comparison = cacheopt.compare(DATA, [Hoarder])
    assert (comparison.algorithms[0].verdict, comparison.negative) == ("violated", True)
    with pytest.raises(cacheopt.InputError, match="Did you mean 'steps'"):
        cacheopt.run(DATA, Hoarder, step=1)
    with pytest.raises(cacheopt.InputError, match="steps must be a whole number"):
        cacheopt.run(DATA, Hoarder, steps="many")


def test_a_users_function_is_priced_by_the_checker():
    plan = cacheopt.solve(DATA).plan.to_dict()
    assert cacheopt.run(DATA, lambda instance: plan).cost == 42
    with pytest.raises(cacheopt.AlgorithmError, match="invalid plan"):
        cacheopt.run(DATA, lambda instance: {})


def test_a_ratio_is_a_range_until_the_optimum_is_proved():
    comparison = cacheopt.compare(cacheopt.generate("spacetime", size=200), ["store"], gap=0.2)
    row = comparison.algorithms[0]
    assert comparison.optimum.status == "feasible"
    assert (row.ratio_low, row.ratio_high) == (
        row.cost / comparison.optimum.cost,
        row.cost / comparison.optimum.bound,
    )


def test_the_library_is_silent(capfd):
    handlers = list(logging.getLogger().handlers)
    for solver in ("highs", "scip", "cp-sat"):
        cacheopt.solve(DATA, "textbook", solver)
    assert cacheopt.solve("example:backbone-40", "textbook", time_limit=0.3).status == "feasible"
    assert capfd.readouterr() == ("", "")
    assert logging.getLogger().handlers == handlers


def test_a_result_survives_pickling():
    result = cacheopt.run(DATA, "store")
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_compare_goes_on_when_the_optimum_is_too_large(monkeypatch, tmp_path):
    monkeypatch.setattr("cacheopt.exact.spacetime.layers.MAX_ARCS", 1)
    found = cacheopt.compare(DATA)
    assert (found.optimum.status, found.optimum.bound) == ("feasible", 0)
    assert found.optimum.cost == min(row.cost for row in found.algorithms)
    assert "not searched for" in repr(found) and "greedy" in found.skipped
    assert all(row.ratio_high is None and row.verdict != "violated" for row in found.algorithms)


def test_compare_leaves_out_a_slow_algorithm_unless_it_is_named(monkeypatch):
    monkeypatch.setattr("cacheopt.heuristics.kserver.work_function._MOST_QUICK_STEPS", 0)
    assert "--algorithm" in cacheopt.compare("example:shared-start").skipped["work-function"]
    assert cacheopt.compare("example:shared-start", "work-function").algorithms[0].cost
