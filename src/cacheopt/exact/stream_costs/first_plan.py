"""A plan that takes no search: cache nothing."""

from cacheopt.instances.stream_costs import Snapshot, StreamCosts, StreamCostsPlan


def first_plan(instance: StreamCosts) -> StreamCostsPlan:
    return StreamCostsPlan(tuple(Snapshot(playing.time, ()) for playing in instance.playing_sets))
