"""`audit`: a large log on a star, and a year among cloud regions."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

import cacheopt
from benchmarks.harness import Figure, in_fresh_process, public_data, skipped, timed
from cacheopt.instances.logs import zipf_log

STAR_PRICES: dict[str, Any] = {"transfer_price": 0.02, "storage_price": 0.023}


def star_log(rows: int) -> Any:
    """A month at 30 edge locations, with one object for ten rows. Each object is requested."""
    objects, edges = rows // 10, [f"edge-{number:02d}" for number in range(30)]
    log = zipf_log(rows, objects, edges, days=30, seed=1)
    log.loc[::10, "object"] = [f"/media/{number:06d}" for number in range(objects)]
    return log


def audit_seconds(file: Path) -> float:
    cacheopt.audit("example:cdn", **STAR_PRICES)
    answer, seconds = timed(lambda: cacheopt.audit(file, ttl="1d", **STAR_PRICES))
    assert answer.optimum.status == "optimal"
    return seconds


def star_figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        star_log(300_000).to_csv(small, index=False)
        star_log(3_000_000).to_csv(large, index=False)
        _, peer = timed(lambda: pd.read_csv(large))
        seconds, peak = in_fresh_process(audit_seconds, large)
        tenth, _ = in_fresh_process(audit_seconds, small)
    yield Figure(
        "star: 3,000,000 rows, 300,000 objects, 30 locations",
        "at most 10× `pandas.read_csv`, under 2 GB",
        f"{seconds / peer:.1f}× ({seconds:.3g} s against {peer:.3g} s), {peak:.2f} GB",
        seconds <= 10 * peer and peak < 2,
    )
    yield Figure(
        "star: 3,000,000 rows against 300,000",
        "about 10× as long (at most 15×)",
        f"{seconds / tenth:.1f}× ({seconds:.3g} s against {tenth:.3g} s)",
        seconds <= 15 * tenth,
    )


def cloud_year(prices: Path, rows: int = 100_000, objects: int = 10_000) -> dict[str, Any]:
    """The arguments of `audit` for 20 regions, drawn at random, at their list prices."""
    egress = pd.read_csv(prices / "egress.csv")
    origin, *others = regions = random.Random(1).sample(sorted(set(egress["src"])), 20)
    network = nx.from_pandas_edgelist(egress, "src", "dest", "cost", nx.DiGraph).subgraph(regions)
    return {
        "log": zipf_log(rows, objects, others, days=365, seed=1),
        "network": nx.DiGraph(network),
        "origin": origin,
        "storage_price": 0.023,
        "storage_prices": prices / "storage.csv",
    }


def cloud_figures() -> Iterator[Figure]:
    case, target = "a year: 100,000 rows, 10,000 objects, 20 cloud regions", "within 1% on 120 s"
    prices = public_data("cloud-prices")
    if prices is None:
        yield skipped(case, target)
        return
    cacheopt.audit(**cloud_year(prices, 3000, 10), gap=0.01)
    year = cloud_year(prices) | {"gap": 0.01, "time_limit": 120}
    one, alone = timed(lambda: cacheopt.audit(**year, workers=1))
    two, together = timed(lambda: cacheopt.audit(**year, workers=2))
    gaps = one.optimum.gap or 0.0, two.optimum.gap or 0.0
    yield Figure(case, target, f"{gaps[0]:.2%} in {alone:.1f} s with one worker", gaps[0] <= 0.01)
    yield Figure(
        "the same with two workers",
        "1.6× as fast as one",
        f"{alone / together:.2f}× ({gaps[1]:.2%} in {together:.1f} s)",
        gaps[1] <= 0.01 and alone >= 1.6 * together,
    )


def figures() -> Iterator[Figure]:
    yield from star_figures()
    yield from cloud_figures()
