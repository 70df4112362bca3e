"""The log's requests in steps, object by object: the form that the kernels take."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.errors import require
from cacheopt.instances.spacetime import Network

if TYPE_CHECKING:  # a worker starts sooner without pandas
    from cacheopt.instances.logs.log import RequestLog


class Demand(NamedTuple):
    """The requests for object k are `range(first[k], first[k + 1])`, in time order."""

    first: Ints
    node: Ints  # a position in the network's nodes
    time: Ints
    idle: Ints  # steps to the next request for this object at this node, or else to the end
    recurs: Ints  # 1 if there is such a request, else 0
    gigabytes: Floats  # of each object
    end: int  # the log's last step


def demand_of(log: "RequestLog", network: Network, step: float) -> Demand:
    order = np.lexsort((log.seconds, log.item))
    index = {name: position for position, name in enumerate(network.nodes)}
    node = np.array([index[name] for name in log.node_names], np.int32)[log.node[order]]
    time = _steps(log.seconds, step)[order]
    first = np.concatenate([[0], np.cumsum(np.bincount(log.item, minlength=len(log.object_names)))])
    end = int(time.max(initial=0))
    return Demand(first, node, time, *_idle_spells(first, node, time, end, len(index)), log.gigabytes, end)


def _steps(seconds: Floats, step: float) -> Ints:
    if not len(seconds):
        return np.zeros(0, np.int64)
    start, stop = float(seconds.min()), float(seconds.max())
    require(
        (stop - start) / step < 2**53,
        f"the log runs from second {start:g} to {stop:g}, over 2^53 steps. Mend it, or lengthen --step",
    )
    # As floats, two times that are a whole step apart may differ by a hair less.
    hair = min(2 * float(np.spacing(max(abs(start), abs(stop), step))), step / 100)
    return np.floor((seconds - start + hair) / step).astype(np.int64)


@kernel
def _idle_spells(first: Ints, node: Ints, time: Ints, end: int, node_count: int) -> tuple[Ints, Ints]:
    idle, recurs = np.empty(len(time), np.int64), np.zeros(len(time), np.int8)
    latest = np.full(node_count, -1)
    for item in range(len(first) - 1):
        for request in range(first[item], first[item + 1]):
            idle[request] = end - time[request]
            before = latest[node[request]]
            if before >= first[item]:
                idle[before], recurs[before] = time[request] - time[before], 1
            latest[node[request]] = request
    return idle, recurs


def per_request(demand: Demand, of_objects: Floats) -> Floats:
    return np.repeat(of_objects, np.diff(demand.first))
