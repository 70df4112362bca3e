"""The sends and keeps that bring the object to every request."""

from collections.abc import Iterable

from cacheopt.instances.records import Id, Plan, Record, Time


class Transfer(Record, frozen=True):
    """One edge, in the direction of travel."""

    source: Id
    target: Id
    time: Time


class Hold(Record, frozen=True):
    """A copy that stays at `node`, and pays for `end - start` steps."""

    node: Id
    start: Time
    end: Time


class SpaceTimePlan(Plan, frozen=True):
    transfers: tuple[Transfer, ...] = ()
    holds: tuple[Hold, ...] = ()


def tidy_plan(transfers: Iterable[Transfer], holds: Iterable[Hold]) -> SpaceTimePlan:
    """The same plan in time order, without repeats and with adjoining holds made one."""
    joined: list[Hold] = []
    for hold in sorted(holds, key=lambda hold: (hold.node, hold.start)):
        if joined and joined[-1].node == hold.node and joined[-1].end >= hold.start:
            joined[-1] = Hold(hold.node, joined[-1].start, max(joined[-1].end, hold.end))
        elif hold.end > hold.start:
            joined.append(hold)
    return SpaceTimePlan(
        tuple(sorted(dict.fromkeys(transfers), key=lambda transfer: transfer.time)),
        tuple(sorted(joined, key=lambda hold: hold.start)),
    )
