"""The targets of `placement`."""

import csv
from collections.abc import Iterator
from typing import Any

import cacheopt
from benchmarks.harness import Figure, faster_than, public_data, skipped, within

_FORMATS = {"orlib-uncap": "orlib-uncap", "holmberg": "holmberg", "bilde-krarup": "ufllib"}
_SECONDS = 15


def figures() -> Iterator[Figure]:
    cacheopt.solve(cacheopt.generate("placement", size=3, kind="free", nodes=14))  # compiles the kernels
    for seed in 1, 2, 3:
        many = cacheopt.generate("placement", size=2000, seed=seed)
        yield within(f"2,000 objects, seed {seed}", many, seconds=60, gap=0.005)
    for seed in 1, 2, 3:
        full = cacheopt.generate("placement", size=200, seed=seed, kind="full")
        yield within(f"200 objects, `kind=full`, seed {seed}", full, seconds=30, gap=0.01)
    free = cacheopt.generate("placement", size=20, kind="free")
    yield faster_than(
        "20 objects, `kind=free`", 1, free, "`product`", lambda: cacheopt.solve(free, "product").cost
    )
    yield _facility_location()


def _facility_location() -> Figure:
    case = ", ".join(_FORMATS)
    target = f"80% proved at the published optimum on {_SECONDS} s each; the rest enclose it"
    if not all(map(public_data, _FORMATS)):
        return skipped(case, target)
    proved, wrong = {}, []
    for name in _FORMATS:
        proved[name] = []
        for file, result, published in _solved(name):
            slack = 1e-9 * published
            proved[name].append(result.status == "optimal")
            if result.cost is None or not result.bound - slack <= published <= result.cost + slack:
                wrong.append(file)
    everything = [flag for flags in proved.values() for flag in flags]
    share = sum(everything) / len(everything)
    counts = ", ".join(f"{sum(flags)} of {len(flags)}" for flags in proved.values())
    rest = f"NOT enclosed: {', '.join(wrong)}" if wrong else "all enclosed"
    return Figure(case, target, f"{share:.0%} proved ({counts}); {rest}", share >= 0.8 and not wrong)


def _solved(name: str) -> Iterator[tuple[str, Any, float]]:
    folder = public_data(name)
    with (folder / "optima.csv").open() as table:
        for row in csv.DictReader(table):
            instance = cacheopt.convert(folder / row["file"], _FORMATS[name])
            yield row["file"], cacheopt.solve(instance, time_limit=_SECONDS), float(row["optimum"])
