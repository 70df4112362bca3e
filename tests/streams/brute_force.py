"""`streams` from its definition, one block and one step at a time."""

from collections import Counter
from itertools import combinations


def kept_blocks(holds):
    """Each (step, block) such that the block is kept at the end of the step."""
    return {
        (hold.start + block - hold.first_block + later, block)
        for hold in holds
        for block in range(hold.first_block, hold.last_block + 1)
        for later in range(hold.duration)
    }


def requests_of(instance):
    """The distinct (time, position of the clip), in order."""
    ids = [clip.id for clip in instance.clips]
    return sorted({(r.time, ids.index(r.clip) if r.clip else 0) for r in instance.requests})


def wanted_by_step(instance):
    requests, lengths = requests_of(instance), [clip.length for clip in instance.clips]
    horizon = max((time + lengths[clip] for time, clip in requests), default=0)
    return [{(c, t - a + 1) for a, c in requests if a <= t < a + lengths[c]} for t in range(horizon)]


def optimum(instance):
    """Tries every content of the cache at every step. Keeping as much as fits never hurts."""
    steps = wanted_by_step(instance)
    peaks = {frozenset(): 0}
    for t, wanted in enumerate(steps):
        useful, after = set().union(*steps[t + 1 :]), {}
        for held, peak in peaks.items():
            peak, available = max(peak, len(wanted - held)), (held | wanted) & useful
            for kept in map(frozenset, combinations(available, min(instance.capacity, len(available)))):
                after[kept] = min(peak, after.get(kept, peak))
        peaks = after
    return min(peaks.values())


def cost(instance, plan):
    """None if the plan is invalid."""
    kept = {
        (step, (position, block))
        for position, clip in enumerate(instance.clips)
        for step, block in kept_blocks(hold for hold in plan.holds if hold.clip == clip.id)
    }
    wanted = {(step, block) for step, blocks in enumerate(wanted_by_step(instance)) for block in blocks}
    held = {(step + 1, block) for step, block in kept}
    fullest = max(Counter(step for step, _ in kept).values(), default=0)
    if kept - held - wanted or fullest > instance.capacity + plan.auxiliary_blocks:
        return None
    return max(Counter(step for step, _ in wanted - held).values(), default=0)


def intervals(instance, t):
    """In rank order, each from its highest block down."""
    ranked, previous = [], {}
    for a, c in requests_of(instance):
        if a <= t and c in previous:
            ranked.append((a - previous[c], a, c))
        previous[c] = a
    return [
        [(c, block) for block in range(min(instance.clips[c].length, t - a + gap + 1), t - a + 1, -1)]
        for gap, a, c in sorted(ranked)
    ]


def greedy_interval(instance, t, available):
    entries = [block for interval in intervals(instance, t) for block in interval]
    prefixes = {(clip, block) for clip, block in available if block <= instance.capacity}
    return available & set(entries[: instance.capacity]) | prefixes


def lookahead_greedy(instance, t, available):
    entries = []
    for interval in intervals(instance, t):
        if len(entries) + len(interval) > instance.capacity:
            break
        entries += interval
    kept = available & set(entries)
    others = sorted(available - kept, key=lambda item: item[::-1])
    return kept | set(others[: instance.capacity - len(kept)])


def simulated(instance, rule):
    """The peak and the total of the misses of an online rule."""
    held, misses = set(), []
    for t, wanted in enumerate(wanted_by_step(instance)):
        misses.append(len(wanted - held))
        held = rule(instance, t, held | wanted)
    return max(misses, default=0), sum(misses)
