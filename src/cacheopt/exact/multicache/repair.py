"""From the caches' separate covers to one good assignment."""

import numpy as np

from cacheopt.compiled import Flags, Ints, kernel
from cacheopt.exact.multicache.arrays import Arrays, States
from cacheopt.exact.multicache.covers import best_cover

_TILT = 1e-7  # breaks ties for few and early requests, which leaves the other caches unbroken stretches


@kernel
def sweep(arrays: Arrays, spanned: Flags, order: Ints, no_rules: Ints, states: States) -> Ints:
    """Give each cache in `order` its best cover against the others as they stand. Returns the servers."""
    n = len(arrays.times)
    servers, paid, offered = np.empty(n, np.int64), np.empty(n), np.empty(n)
    for i in range(n):
        servers[i], paid[i] = _cheapest_server(arrays, spanned, i, -1)
    for j in order:
        for i in range(n):
            if servers[i] == j:
                servers[i], paid[i] = _cheapest_server(arrays, spanned, i, j)
            offered[i] = paid[i] - _TILT * arrays.server_cost[j] * (1 + i / n)
        best_cover(arrays, j, offered, no_rules, states, spanned[j])
        for i in range(n):
            if spanned[j, i] and arrays.delivery[j, i] < paid[i]:
                servers[i], paid[i] = j, arrays.delivery[j, i]
    return servers


@kernel
def _cheapest_server(arrays: Arrays, spanned: Flags, i: int, without: int) -> tuple[int, float]:
    """Where request i is served most cheaply, and at what cost, if the cover of `without` is left out."""
    server, cost = arrays.alone_at[i], arrays.alone[i]
    for j in range(len(spanned)):
        if spanned[j, i] and j != without and arrays.delivery[j, i] < cost:
            server, cost = j, arrays.delivery[j, i]
    return server, cost
