import random
from bisect import bisect_right

import pytest

import cacheopt
from cacheopt.analysis.reproductions.stream_costs import ERRATA
from cacheopt.heuristics.stream_costs import Decision
from cacheopt.instances.stream_costs.checker import replayed, step_costs
from tests.stream_costs import brute_force
from tests.support import seeds

EXAMPLE = "example:stream-costs/example"


def deciding(decide):
    class Own:
        def __init__(self, cache):
            self.decide = decide

    return Own


def costs_by_step(instance, plan):
    """From the first request to the end of the last."""
    costs = step_costs(replayed(instance, plan.holds)[0])
    steps, end = list(costs), instance.groups[-1].time + instance.clip_length
    return [costs[steps[bisect_right(steps, step) - 1]] for step in range(steps[0], end)]


@pytest.mark.parametrize(("family", "trials"), [("small", 60), ("roomy", 10)])
def test_each_step_of_greedy_prefetch_costs_what_its_rule_does_cell_by_cell(family, trials):
    for seed in range(trials):
        instance = cacheopt.generate("stream-costs", family, 5, seed=seed)
        plan = cacheopt.run(instance, "greedy-prefetch").plan
        assert costs_by_step(instance, plan) == brute_force.greedy_prefetch(instance), seed


@pytest.mark.parametrize("seed", seeds(6, 30))
def test_the_plan_costs_at_each_step_what_any_decisions_do(seed):
    """The plan leaves out the unused tails of blocks, which must not change what is fetched or hit."""
    instance = cacheopt.load(cacheopt.generate("stream-costs", "small", seed=seed), capacity=99)
    rng, length, costs = random.Random(seed), instance.clip_length, []

    def at_random(moment):
        now, held = moment.time, {cell for cells in moment.held for cell in cells}
        kept = {cell for cell in held if rng.random() < 0.9}
        added = {cell for cell in range(now - length, now + 2) if cell not in kept and rng.random() < 0.3}
        blocks = {now - cell + 2 for cell in kept | added if now - cell + 2 <= length}
        costs.append(brute_force.step_cost(instance, now, {now - cell + 1 for cell in held}, blocks))
        return Decision([range(u, u + 1) for u in kept], [[range(u, u + 1)] for u in added], wait=1)

    assert costs_by_step(instance, cacheopt.run(instance, deciding(at_random)).plan) == costs


@pytest.mark.parametrize("family", ["small", "roomy", "clients"])
def test_the_guarantees_hold(family):
    for seed in seeds(8, 200):
        comparison = cacheopt.compare(cacheopt.generate("stream-costs", family, 10, seed=seed))
        assert [row.verdict for row in comparison.algorithms] == ["holds", "holds"], seed


def test_a_run_below_the_optimum_is_not_taken_for_it():
    """Block 1 is left over from the first request, and the optimum may not use that."""
    free, dear = {"cache_cost": 0, "direct_cost": 0}, {"cache_cost": 3, "direct_cost": 9}
    instance = cacheopt.load(EXAMPLE, clip_length=1, requests=[{"time": 0} | free, {"time": 3} | dear])
    keeps_block_one = deciding(lambda now: Decision(queues=[[range(now.time + 1, now.time + 4)]], wait=9))
    comparison = cacheopt.compare(instance, [keeps_block_one])
    run = comparison.algorithms[0].result
    assert (run.cost, comparison.optimum.cost, comparison.optimum.status) == (5, 8, "optimal")
    assert run.allowance


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        (None, r"step 0 \(after the request at time 0\): decide must return a Decision"),
        (Decision(queues=[[range(1, 5)]]), "4 cells are kept or queued, but there is room for 3"),
        (Decision(queues=[[range(2, 3)]]), "cell 2 cannot be added at step 0"),
        (Decision(queues=[[range(1, 2)], [range(1, 3)]]), "queued already"),
        (Decision(queues=[range(1, 3)]), "must be a list of ranges"),
        (Decision(wait=0), "wait must be"),
    ],
)
def test_an_illegal_decision_is_reported_with_its_step(decision, message):
    with pytest.raises(cacheopt.InputError, match=message):
        cacheopt.run(EXAMPLE, deciding(lambda moment: decision))


@pytest.mark.parametrize("erratum", ERRATA, ids=lambda erratum: erratum.place)
def test_an_erratum_appears(erratum):
    appears, figures = erratum.show()
    assert appears, figures
