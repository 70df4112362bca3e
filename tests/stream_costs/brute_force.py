"""`stream-costs` from its definition, in exact fractions and one cell and one step at a time."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise, product

from tests.streams.brute_force import kept_blocks


def prices(instance):
    """For each distinct time, in order: what its requests pay inside a super-interval, and outside."""
    inside, direct = Counter(), Counter()
    for request in instance.requests:
        inside[request.time] += Fraction(min(request.cache_cost, request.direct_cost))
        direct[request.time] += Fraction(request.direct_cost)
    stream = Fraction(instance.server_cost)
    return {time: (inside[time], min(direct[time], stream + inside[time])) for time in sorted(inside)}


def playing_at(instance, step):
    return {
        time: pair for time, pair in prices(instance).items() if time <= step < time + instance.clip_length
    }


def best_at(instance, step):
    """The least cost, and the super-intervals that the rule for ties picks. Tries every set of gaps."""
    playing, options = playing_at(instance, step), []
    gaps = list(pairwise(playing))
    for stored in product((0, 1), repeat=len(gaps)):
        intervals = []
        for (earlier, later), is_stored in zip(gaps, stored, strict=True):
            if is_stored:
                intervals.append(
                    (intervals.pop()[0] if intervals and intervals[-1][1] == earlier else earlier, later)
                )
        blocks = sum(end - start for start, end in intervals)
        if blocks <= instance.capacity:
            paid = (pair[not any(a <= time <= b for a, b in intervals)] for time, pair in playing.items())
            options.append(
                (Fraction(instance.server_cost) * len(intervals) + sum(paid), blocks, stored, intervals)
            )
    cost, _, _, intervals = min(options)
    return cost, intervals


def optimum(instance):
    return float(max((best_at(instance, time)[0] for time in prices(instance)), default=0))


def step_cost(instance, step, held, kept):
    """`held` are the blocks before the step, and `kept` those at its end."""
    paid = (pair[step - time + 1 not in held | kept] for time, pair in playing_at(instance, step).items())
    return float(Fraction(instance.server_cost) * len(kept - held) + sum(paid))


def cost_of_holds(instance, holds):
    """None if they do not fit."""
    kept = kept_blocks(holds)
    horizon = max([*(step for step, _ in kept), *(time + instance.clip_length for time in prices(instance))])
    contents = [{block for t, block in kept if t == step} for step in range(-1, horizon + 1)]
    if max(map(len, contents)) > instance.capacity:
        return None
    return max(step_cost(instance, step, *pair) for step, pair in enumerate(pairwise(contents)))


def greedy_prefetch(instance):
    """The cost of each step from the first request on."""
    times = list(prices(instance))
    held, recompute_at, costs = set(), times[0], []
    for step in range(times[0], times[-1] + instance.clip_length):
        cells = set(held)
        if step == recompute_at:
            cells, queues, longest = _recomputed(instance, step, held)
            recompute_at += max(1, longest - longest // 2)
        cells |= {queue.pop(0) for queue in queues if queue}
        cells = {cell for cell in cells if step - cell + 2 <= instance.clip_length}
        costs.append(step_cost(instance, step, {step - u + 1 for u in held}, {step - u + 2 for u in cells}))
        held = cells
    return costs


def _recomputed(instance, step, held):
    excess = Counter({time: outside - inside for time, (inside, outside) in prices(instance).items()})
    kept, queues, longest = set(), [], 0
    for start, end in best_at(instance, step)[1]:
        cells = range(start + 1, end + 1)
        kept |= held & set(cells)
        missing = [u for u in cells if u not in held]
        halves = missing[len(missing) // 2 :], missing[: len(missing) // 2]
        weights = {u: instance.server_cost if u + 1 in held and u < end else excess[u] for u in missing}
        queues.append(max(halves, key=lambda half: sum(weights[u] for u in half)))
        longest = max(longest, len(missing))
    return kept, [*queues, list(range(step + 1, step + 1 + longest // 2))], longest
