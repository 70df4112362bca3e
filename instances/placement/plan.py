"""Who holds what and when, where each new copy comes from, and who serves each demand."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from cacheopt.instances.placement.instance import Holders, Placement
from cacheopt.instances.records import Id, Plan, Record, Time


class Hold(Record, frozen=True):
    """Held from period `start` to period `end`, both included."""

    object: Id
    node: Id
    start: Time
    end: Time


class Transfer(Record, frozen=True):
    object: Id
    source: Id
    target: Id
    period: Time


class Assignment(Record, frozen=True):
    object: Id
    node: Id
    server: Id
    period: Time


class PlacementPlan(Plan, frozen=True):
    holds: tuple[Hold, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    assignments: tuple[Assignment, ...] = ()


class Decision(NamedTuple):
    """One period of a plan.

    An object that `holders` leaves out stays where it is. A demand that `servers` leaves out goes to its
    cheapest holder, and a new copy that `sources` leaves out comes from the nearest earlier holder.
    """

    holders: Holders = MappingProxyType({})
    servers: Mapping[tuple[str, str], str] = MappingProxyType({})  # by (node, object)
    sources: Mapping[tuple[str, str], str] = MappingProxyType({})  # by (node, object)


def plan_from(instance: Placement, decisions: Sequence[Decision]) -> PlacementPlan:
    """`decisions` has one entry for each period."""
    network, holders = instance.network, dict[str, Sequence[str]](instance.initial_holders)
    since = {(item, node): 1 for item in holders for node in holders[item]}
    holds: list[Hold] = []
    transfers, assignments = [], []
    for period, decision in enumerate(decisions, 1):
        for item, nodes in decision.holders.items():
            before, holders[item] = holders[item], list(nodes)
            holds += (
                Hold(item, node, since.pop((item, node)), period - 1) for node in before if node not in nodes
            )
            for node in nodes:
                if (item, node) not in since:
                    since[item, node] = period
                    source = decision.sources.get((node, item)) or network.nearest(before, node)
                    transfers.append(Transfer(item, source, node, period))
        for demand in instance.demands_by_period.get(period, ()):
            server = decision.servers.get((demand.node, demand.object))
            server = server or network.cheapest(holders[demand.object], demand)
            assignments.append(Assignment(demand.object, demand.node, server, period))
    holds += (Hold(item, node, start, instance.periods) for (item, node), start in since.items())
    holds = sorted((hold for hold in holds if hold.end), key=lambda hold: (hold.object, hold.start))
    return PlacementPlan(tuple(holds), tuple(transfers), tuple(assignments))


def decision_in(plan: PlacementPlan, period: int) -> Decision:
    holders: dict[str, list[str]] = {}
    for hold in plan.holds:
        if hold.start <= period <= hold.end:
            holders.setdefault(hold.object, []).append(hold.node)
    return Decision(holders, {(a.node, a.object): a.server for a in plan.assignments if a.period == period})
