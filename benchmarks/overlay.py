"""Cutting planes against the textbook model, and the largest graphs and trees that are proved in time."""

from collections.abc import Iterator

import cacheopt
from benchmarks.harness import Figure, faster_than, within


def figures() -> Iterator[Figure]:
    instance = cacheopt.generate("overlay", "transit-stub", 90, seed=1)
    yield faster_than(
        "transit-stub, 90 nodes",
        20,
        instance,
        "`textbook`",
        lambda: cacheopt.solve(instance, "textbook").cost,
    )
    yield within("transit-stub, 400 nodes", cacheopt.generate("overlay", "transit-stub", 400, seed=1), 30)
    for delivery in "hybrid", "exclusive":
        instance = cacheopt.generate("overlay", "transit-stub", 200, seed=1, delivery=delivery)
        yield within(f"{delivery} transit-stub, 200 nodes", instance, 30)
    yield within("tree, 100,000 nodes", cacheopt.generate("overlay", "tree", 100_000, seed=1), 30)
    hybrid = cacheopt.generate("overlay", "tree", 10_000, seed=1, delivery="hybrid")
    yield within("hybrid tree, 10,000 nodes", hybrid, 30, gigabytes=1)
