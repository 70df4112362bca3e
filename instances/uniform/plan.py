"""Which nodes hold the object, and when."""

from collections.abc import Iterable

from cacheopt.instances.records import Id, Plan, Record, Time


class Hold(Record, frozen=True):
    """Held in the periods `start` to `end`, both included."""

    node: Id
    start: Time
    end: Time


class UniformPlan(Plan, frozen=True):
    holds: tuple[Hold, ...] = ()


def plan_holding(held: Iterable[tuple[str, int]]) -> UniformPlan:
    """The plan in which exactly these (node, period) pairs hold the object."""
    holds: list[Hold] = []
    for node, period in sorted(held):
        if holds and (holds[-1].node, holds[-1].end + 1) == (node, period):
            holds[-1] = Hold(node, holds[-1].start, period)
        else:
            holds.append(Hold(node, period, period))
    return UniformPlan(tuple(sorted(holds, key=lambda hold: hold.start)))
