"""An instant in the form that the kernels take."""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.instances.multicache.instant import Instant

OPEN, SPANNED, AVOIDED = 0, 1, 2  # what a branch demands of a cache at a request
_MOST_STATES = 8_000_000
_STATES_FOR_A_REQUEST = 4000


class Arrays(NamedTuple):
    times: Ints
    delivery: Floats  # [cache, request]
    capacity: Ints
    server_cost: Floats
    least: Floats  # each request's cheapest delivery
    alone: Floats  # its cost with a stream of its own
    alone_at: Ints  # the cache for that stream


def arrays_of(instant: Instant) -> Arrays:
    return Arrays(
        instant.times,
        np.ascontiguousarray(instant.delivery.T),
        instant.capacity,
        instant.server_cost,
        instant.delivery.min(axis=1),
        instant.alone,
        (instant.delivery + instant.server_cost).argmin(axis=1),
    )


class States(NamedTuple):
    """Scratch room for the states of one dynamic program."""

    blocks: Ints
    profit: Floats
    parent: Ints


def new_states(requests: int) -> States:
    count = min(_MOST_STATES, _STATES_FOR_A_REQUEST * requests)
    return States(np.empty(count, np.int64), np.empty(count), np.empty(count, np.int32))
