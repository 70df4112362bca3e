"""A plan that takes no search: cache nothing."""

from cacheopt.instances.streams import Streams, StreamsPlan


def first_plan(instance: Streams) -> StreamsPlan:
    return StreamsPlan()
