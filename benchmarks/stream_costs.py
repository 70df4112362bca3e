"""`stream-costs`: dp on many requests and on very long clips, and the pace on small instances."""

from collections.abc import Iterator

import cacheopt
from benchmarks.harness import Figure, timed, within
from benchmarks.streams import in_finer_blocks


def figures() -> Iterator[Figure]:
    instance = cacheopt.generate("stream-costs", size=2000, seed=1)
    yield in_finer_blocks("2,000 requests", instance)
    yield within("2,000 requests", instance, seconds=10)
    small = [cacheopt.generate("stream-costs", "roomy", 8, seed=seed) for seed in range(500)]
    _, seconds = timed(lambda: [(cacheopt.solve(one), cacheopt.run(one, "greedy-prefetch")) for one in small])
    pace = 60 * len(small) / seconds
    yield Figure("8 requests, `solve` and `greedy-prefetch`", "2,000 a minute", f"{pace:,.0f}", pace >= 2000)
