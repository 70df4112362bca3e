"""Points of the `textbook` LP: an optimal one, or any that a user brings."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from cacheopt.compiled import Floats, Ints
from cacheopt.errors import InputError, NoPlan, NotApplicable, require
from cacheopt.instances.multicache.instant import Instant
from cacheopt.solvers.program import Program
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status

__all__ = ["Point"]

MAX_PAIRS = 1_000_000
_SOLVER_SLACK = 1e-6


class Point(NamedTuple):
    """Arrays [i, j], for the requests in time order and the caches as listed."""

    x: Floats  # j serves i
    y: Floats  # a stream starts at i
    z: Floats  # the gap before i is stored


def lp_optimum(instant: Instant, solver: Solver) -> tuple[Point, float]:
    """An optimal point and its value."""
    if instant.delivery.size > MAX_PAIRS:
        raise NotApplicable(
            f"its LP would have {3 * instant.delivery.size:,} variables, "
            f"over the limit of {3 * MAX_PAIRS:,}. Use price-and-repair"
        )
    solution = solver.solve(_textbook_lp(instant))
    if solution.status != Status.OPTIMAL or solution.values is None:
        solver.budget.stop_if_exhausted()
        raise NoPlan(f"the LP solver ended with the status {solution.status.value}")
    return Point(*solution.values.reshape(3, *instant.delivery.shape)), max(0.0, solution.bound)


def _textbook_lp(instant: Instant) -> Program:
    """The LP of `models.multicache.textbook`. An online run solves hundreds, too many to build in Pyomo."""
    n, caches = instant.delivery.shape
    x, y, z = np.arange(3 * n * caches).reshape(3, n, caches)
    request, cache = np.indices((n, caches))
    room = np.maximum(instant.capacity, 1)
    served_once, fits, fed, spanned = request, n + cache, n + caches + x, n + caches + y
    entries: list[tuple[Ints, Ints, Floats | float]] = [
        (served_once, x, 1),
        (fits, z, instant.gaps[:, None] / np.sqrt(room)),
        (fed, z, 1),
        (fed[1:], z[:-1], -1),
        (fed[1:], y[:-1], -1),
        (spanned, x, 1),
        (spanned, y, -1),
        (spanned, z, -1),
    ]
    rows, columns, values = np.hstack([np.reshape(np.broadcast_arrays(*entry), (3, -1)) for entry in entries])
    row_upper = np.concatenate([np.ones(n), instant.capacity / np.sqrt(room), np.zeros(2 * x.size)])
    matrix = sparse.csr_array((values, (rows.astype(int), columns.astype(int))), (len(row_upper), 3 * x.size))
    matrix.eliminate_zeros()
    delivery = np.where(instant.connected, instant.delivery, 0)
    return Program(
        cost=np.concatenate([delivery.ravel(), np.tile(instant.server_cost, n), np.zeros(z.size)]),
        matrix=matrix,
        row_lower=np.concatenate([np.ones(n), np.full(len(row_upper) - n, -np.inf)]),
        row_upper=row_upper,
        lower=np.zeros(3 * x.size),
        upper=np.concatenate([instant.connected.ravel(), np.ones(2 * x.size)]),
        integer=np.zeros(3 * x.size, dtype=bool),
    )


def require_feasible(instant: Instant, point: Point) -> None:
    """Raise InputError unless the point meets the LP's rows, as nearly as a solver's would."""
    for name, values in point._asdict().items():
        require(
            np.shape(values) == instant.delivery.shape,
            f"{name} must have a row for each request and a column for each cache: "
            f"{instant.delivery.shape}, not {np.shape(values)}",
        )
    x, y, z = (np.asarray(values, dtype=np.float64) for values in point)
    excess = {
        "0 ≤ x, y, z ≤ 1": np.abs(np.array([x, y, z]) - 0.5).max(axis=0) - 0.5,
        "x = 0 without a connection": x * ~instant.connected,
        "Σ_j x[i, j] = 1": np.abs(x.sum(axis=1) - 1),
        "Σ_i Δ[i] z[i, j] ≤ B[j]": (instant.gaps @ z - instant.capacity) / np.maximum(instant.capacity, 1),
        "z[i, j] ≤ z[i − 1, j] + y[i − 1, j]": z - np.pad(y + z, ((1, 0), (0, 0)))[:-1],
        "x[i, j] ≤ y[i, j] + z[i, j]": x - y - z,
    }
    for row, amounts in excess.items():
        if broken := np.argwhere(~(amounts <= _SOLVER_SLACK)).tolist():
            raise InputError(f"the point breaks {row} at {broken[0]}. Give a feasible point of the LP")


def tightened(instant: Instant, point: Point) -> Point:
    """The point without a solver's slack, which could leave a request just short of every threshold."""
    x, y, z = (np.clip(np.asarray(values, dtype=np.float64), 0, 1) for values in point)
    x *= instant.connected
    x /= x.sum(axis=1, keepdims=True)
    z[0] = 0
    needed = np.maximum(x, np.roll(z, -1, axis=0))
    return Point(x, np.maximum(y, needed - z), z)
