"""How every target is measured: warm, by the wall clock, and beside its peer in the same run."""

import multiprocessing
import os
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import cacheopt

T = TypeVar("T")


@dataclass(frozen=True)
class Figure:
    case: str
    target: str
    measured: str
    met: bool | None  # None where it could not be measured


def public_data(name: str) -> Path | None:
    folder = os.environ.get("CACHEOPT_DATA")
    return Path(folder) / name if folder and (Path(folder) / name).exists() else None


def skipped(case: str, target: str, missing: str = "CACHEOPT_DATA") -> Figure:
    return Figure(case, target, f"skipped: needs {missing}", None)


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def in_fresh_process(function: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The result of a module-level function, and the peak memory of its process in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def _with_peak(function: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    result = function(*arguments)
    status = Path("/proc/self/status")  # getrusage would count the parent's peak too
    lines = status.read_text().splitlines() if status.exists() else []
    kilobytes = next((float(line.split()[1]) for line in lines if line.startswith("VmHWM")), float("nan"))
    return result, kilobytes * 1024 / 1e9


def faster_than(case: str, factor: float, instance: Any, peer_name: str, peer: Callable[[], float]) -> Figure:
    """The default `solve` against a peer, which returns the optimum that it proves."""
    cacheopt.solve(instance)
    ours, seconds = timed(lambda: cacheopt.solve(instance.to_dict()))
    peer_cost, peer_seconds = timed(peer)
    agree = ours.status == "optimal" and abs(ours.cost - peer_cost) <= 1e-6 * ours.cost
    measured = f"{peer_seconds / seconds:,.0f}× ({seconds:.3g} s against {peer_seconds:.3g} s)"
    target = f"as fast as {peer_name}" if factor == 1 else f"{factor:g}× as fast as {peer_name}"
    return Figure(
        case,
        target,
        measured + ("" if agree else "; the optima DIFFER"),
        agree and peer_seconds >= factor * seconds,
    )


def within(
    case: str, instance: Any, seconds: float, gap: float = 0, gigabytes: float | None = None
) -> Figure:
    """The default `solve`, asked for `gap` on a time limit. Gap 0 means proved."""
    (status, reached, took), peak = in_fresh_process(_solved, instance.to_dict(), seconds, gap)
    target = f"{f'within {100 * gap:g}%' if gap else 'proved'} on {seconds:g} s"
    measured = f"{'proved' if status == 'optimal' else f'{100 * reached:.2f}%'} in {took:.1f} s"
    met = status == "optimal" or (gap > 0 and reached <= gap)
    if gigabytes is not None:
        target, measured = f"{target}, under {gigabytes:g} GB", f"{measured}, {peak:.2f} GB"
        met = met and peak < gigabytes
    return Figure(case, target, measured, met)


def _solved(data: dict[str, Any], seconds: float, gap: float) -> tuple[str, float, float]:
    result = cacheopt.solve(data, time_limit=seconds, gap=gap)
    return result.status.value, 1.0 if result.gap is None else result.gap, result.seconds
