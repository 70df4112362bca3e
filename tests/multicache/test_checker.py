from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cacheopt

EXAMPLE, SWITCH = "example:multicache/example", "example:online-switch"
SERVED = [(0, "east"), (1, "east"), (2, "east"), (3, "origin")]
SPANS = [("east", 0, 2), ("origin", 6, 6)]


def snapshot(served=SERVED, spans=SPANS, time=6):
    return {
        "time": time,
        "assignments": [{"request": request, "cache": cache} for request, cache in served],
        "super_intervals": [{"cache": cache, "start": start, "end": end} for cache, start, end in spans],
    }


def test_a_plan_is_priced_by_its_streams_and_deliveries():
    checked = cacheopt.check(EXAMPLE, {"snapshots": [snapshot()]}).to_dict()
    assert (checked["valid"], checked["cost"], checked["blocks_used"]) == (True, 23, {"east": 2, "origin": 0})


@pytest.mark.parametrize(
    ("snapshots", "reason"),
    [
        ([], "no snapshot"),
        ([snapshot(), snapshot()], "an earlier snapshot"),
        ([snapshot(SERVED[:3])], "requests[3] is not assigned"),
        ([snapshot([*SERVED, (1, "origin")])], "more than once"),
        ([snapshot([*SERVED, (4, "east")])], "does not exist"),
        ([snapshot([(0, "origin"), *SERVED[1:]])], "no connection"),
        ([snapshot(spans=[("east", 0, 1), SPANS[1]])], "in no super-interval"),
        ([snapshot(spans=[("east", 1, 2), SPANS[1]])], "in no super-interval"),
        ([snapshot(spans=[*SPANS, ("east", 4, 6)])], "uses 4 blocks"),
        ([snapshot(spans=[*SPANS, ("east", 6, 4)])], "before its start"),
        ([snapshot(spans=[*SPANS, ("west", 0, 0)])], "no cache"),
    ],
)
def test_a_flaw_is_named(snapshots, reason):
    checked = cacheopt.check(EXAMPLE, {"snapshots": snapshots})
    assert not checked.valid
    assert reason in checked.reason


def test_larger_caches_count_only_when_declared():
    plan = {"snapshots": [snapshot([(i, "east") for i in range(4)], [("east", 0, 6)])]}
    assert not cacheopt.check(EXAMPLE, plan | {"capacity_factor": 1.9}).valid
    checked = cacheopt.check(EXAMPLE, plan | {"capacity_factor": 2})
    assert checked.cost == 16
    assert "2× as large" in repr(checked)


def test_a_clip_that_ends_is_priced_at_its_peak_and_needs_every_snapshot():
    instance = cacheopt.load(EXAMPLE, clip_length=3)
    early, late = snapshot(SERVED[:3], SPANS[:1], time=2), snapshot(SERVED[3:], SPANS[1:])
    assert cacheopt.check(instance, {"snapshots": [early, late]}).cost == 14
    assert "play at time 6" in cacheopt.check(instance, {"snapshots": [early]}).reason
    assert "does not play" in cacheopt.check(instance, {"snapshots": [early, snapshot()]}).reason


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([(0, 10)], "not served at step 11"),
        ([(0, 4), (6, 11)], "not served at step 5"),
        ([(0, 5), (5, 11)], "served twice at step 5"),
        ([(0, 12)], "plays from 0 to 11"),
    ],
)
def test_a_run_serves_each_step_exactly_once(steps, reason):
    instance = cacheopt.load(SWITCH, requests=[{"client": "u", "time": 0}])
    plan = {"assignments": [{"request": 0, "cache": "k0", "start": a, "end": b} for a, b in steps]}
    assert reason in cacheopt.check(instance, plan).reason


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"caches": [{"id": "east", "capacity": 1, "server_cost": 1}] * 2}, r"caches\[1\].id"),
        ({"connections": [{"client": "ann", "cache": "eats", "cost": 1}]}, "east"),
        ({"connections": [{"client": "ann", "cache": "east", "cost": c} for c in (1, 2)]}, "Remove one"),
        ({"requests": [{"client": "ann", "time": 0.5}]}, r"requests\[0\].time"),
        ({"clip_length": 0}, "clip_length"),
    ],
)
def test_bad_input_is_named(change, reason):
    with pytest.raises(cacheopt.InputError, match=reason):
        cacheopt.load(EXAMPLE, **change)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.data())
def test_a_damaged_instance_is_solved_or_refused(data):
    instance = cacheopt.load(EXAMPLE, clip_length=5).to_dict()
    record = data.draw(
        st.sampled_from([instance, *instance["caches"], *instance["requests"], *instance["connections"]])
    )
    odd = st.sampled_from([None, [], {}, "", "east", 0, 2**53, 2**63, 1e-300, 1e100, 1e308])
    record[data.draw(st.sampled_from(sorted(record)))] = data.draw(odd | st.integers() | st.floats())
    with suppress(cacheopt.InputError):
        assert cacheopt.solve(instance).status in ("optimal", "infeasible")
