"""Tests a plan against the capacities that it declares, and prices it at its peak."""

from fractions import Fraction

from cacheopt.errors import shown
from cacheopt.instances.multicache.instance import MultiCache
from cacheopt.instances.multicache.plan import MultiCachePlan
from cacheopt.instances.multicache.replay_checker import check_run
from cacheopt.instances.multicache.snapshot_checker import check_snapshots
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.tables import counted


def check(instance: MultiCache, plan: MultiCachePlan) -> Price:
    is_run = plan.holds is not None or plan.assignments is not None
    if plan.snapshots and (plan.holds or plan.assignments or plan.prefix):
        raise InvalidPlan("a plan has either snapshots, or holds, assignments and a prefix, but not both")
    is_run = is_run and not plan.snapshots
    peak = check_run(instance, plan) if is_run else check_snapshots(instance, plan.snapshots or ())
    factor = plan.capacity_factor
    numerator, denominator = Fraction(str(factor)).as_integer_ratio()  # so that 1.1 × 10 is 11
    for cache in instance.caches:
        if peak.blocks[cache.id] * denominator > cache.capacity * numerator:
            raise InvalidPlan(
                f"cache {shown(cache.id)} uses {peak.blocks[cache.id]} blocks, "
                f"but its capacity is {cache.capacity}{f' × {factor:g}' if factor > 1 else ''}"
            )
    fullest = max((peak.blocks[c.id] / c.capacity for c in instance.caches if c.capacity), default=0.0)
    details = {"capacity_factor": factor, "capacity_used": round(fullest, 6), "blocks_used": peak.blocks}
    if instance.clip_length is not None:
        details["peak_step"] = peak.time
    return Price({"streams": peak.streams, "delivery": peak.delivery}, details, _allowance(plan, is_run))


def _allowance(plan: MultiCachePlan, is_run: bool) -> str | None:
    extras = [f"caches {plan.capacity_factor:g}× as large"] if plan.capacity_factor > 1 else []
    if is_run and plan.prefix:
        extras.append(f"{counted(plan.prefix, 'blocks')} preloaded")
    # A run can reuse what a finished request left behind, which no snapshot may.
    return ", ".join(extras) or ("to keep any blocks" if is_run else None)
