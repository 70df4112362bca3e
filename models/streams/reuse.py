"""One binary for each block that a request might take over from the request before it."""

from collections import Counter, defaultdict

import pyomo.environ as pyo

from cacheopt.instances.streams import Streams, StreamsPlan
from cacheopt.instances.streams.plan import plan_of_hits
from cacheopt.solvers.compiler import mark_whole


def build(instance: Streams) -> pyo.ConcreteModel:
    """hit[i, t]: viewing i finds its block of step t, kept at the end of steps t − gap[i] … t − 1.

        minimise   peak
        such that  (viewings that play at t) − Σ_i hit[i, t] ≤ peak
                   kept[s] = Σ {hit[i, t] : t − gap[i] ≤ s < t} ≤ capacity

    `kept` is written as a running total, so that a hit is in two rows however long its gap is.
    """
    viewings = instance.viewings
    reuses = [(i, t) for i, v in enumerate(viewings) if v.gap for t in range(v.time, v.end)]
    wanted_at, kept_from = defaultdict(list), defaultdict(list)
    for i, t in reuses:
        wanted_at[t].append((i, t))
        kept_from[t - viewings[i].gap].append((i, t))

    m = pyo.ConcreteModel("streams/reuse")
    m.REUSES = pyo.Set(initialize=reuses, dimen=2)
    m.STEPS = pyo.Set(initialize=sorted({*wanted_at, *kept_from, *(v.time for v in viewings)}))
    m.hit = pyo.Var(m.REUSES, domain=pyo.Binary)
    m.kept = pyo.Var(m.STEPS, bounds=(0, min(instance.capacity, len(reuses))))
    m.peak = pyo.Var(domain=pyo.Integers, bounds=(0, len(viewings)))
    mark_whole(m, m.kept)
    playing = _playing(instance, list(m.STEPS))

    @m.Constraint(m.STEPS)
    def misses_within_peak(m: pyo.Model, t: int) -> pyo.Expression:
        return playing[t] - sum(m.hit[reuse] for reuse in wanted_at[t]) <= m.peak

    @m.Constraint(m.STEPS)
    def running_total(m: pyo.Model, t: int) -> pyo.Expression:
        before = 0 if t == m.STEPS.first() else m.kept[m.STEPS.prev(t)]
        taken_in = sum(m.hit[reuse] for reuse in kept_from[t])
        used_up = sum(m.hit[reuse] for reuse in wanted_at[t])
        return m.kept[t] == before + taken_in - used_up

    m.cost = pyo.Objective(expr=m.peak)
    return m


def _playing(instance: Streams, steps: list[int]) -> dict[int, int]:
    changes = Counter(viewing.time for viewing in instance.viewings)
    changes.subtract(viewing.end for viewing in instance.viewings)
    playing, count = {}, 0
    for step in sorted({*steps, *changes}):
        count += changes[step]
        playing[step] = count
    return playing


def read_plan(instance: Streams, model: pyo.ConcreteModel) -> StreamsPlan:
    return plan_of_hits(instance, ((i, t, t + 1) for i, t in model.REUSES if model.hit[i, t].value > 0.5))


def size(instance: Streams) -> int:
    reuses = sum(viewing.end - viewing.time for viewing in instance.viewings if viewing.gap)
    return reuses + min(instance.busy_steps, 2 * reuses + len(instance.viewings)) + 1
