"""The targets of the ratio lab. A search stops at its target, so the time shows how much room there is."""

from collections.abc import Iterator

import cacheopt
from benchmarks.harness import Figure, timed

SEEDS = range(3)
SECONDS = 40
SEARCHES = [  # problem, algorithm, size, ratio
    ("uniform", "counter", 10, 1.9),
    ("uniform", "peak-always", 10, 50),
    ("spacetime", "store", 12, 3),
    ("kserver", "greedy", 30, 10),
    ("overlay", "mdg", 8, 50),
    ("stream-costs", "greedy-prefetch", 8, 4),
]


def figures() -> Iterator[Figure]:
    for search in SEARCHES:
        yield _reached(*search)
    for name in cacheopt.reproduce().studies:
        found, seconds = timed(lambda name=name: cacheopt.reproduce(name, time_limit=75))
        outcome = {True: "agrees", False: "does NOT agree", None: "cut short"}[found.agrees]
        yield Figure(
            f"`reproduce {name}`",
            "agrees, in about a minute",
            f"{outcome}, {seconds:.1f} s",
            bool(found.agrees),
        )


def _reached(problem: str, algorithm: str, size: int, ratio: float) -> Figure:
    found = [
        cacheopt.worst_case(problem, algorithm, size=size, seed=seed, target=ratio, time_limit=SECONDS)
        for seed in SEEDS
    ]
    replayed = [cacheopt.run(f.instance, algorithm).cost / cacheopt.solve(f.instance).cost for f in found]
    rate = 60 * sum(f.evaluations for f in found) / sum(f.seconds for f in found)
    return Figure(
        f"`worst-case {problem}`, `{algorithm}`, size {size}",
        f"ratio {ratio:g} in {SECONDS} s from each of {len(SEEDS)} seeds",
        f"at least {min(replayed):.3g} in at most {max(f.seconds for f in found):.1f} s; "
        f"{round(rate, -3):,.0f} exact solves a minute",
        min(replayed) >= ratio,
    )
