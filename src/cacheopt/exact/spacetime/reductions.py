"""Sends that some optimal plan does without. Each argument holds together with the others."""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.instances.spacetime import Network

_TIE = 1 - 1e-14  # prices this near are equal, so that the graph is the same in any unit of cost


def useful_arcs(network: Network) -> list[tuple[str, str]]:
    """If the origin stores for free, no arc is needed that costs as much as fetching from there."""
    if network.storage_cost[network.origin] > 0:
        return list(network.arcs)
    distance, previous = network.paths.tree_from(network.origin)
    arcs = network.arcs.items()
    return [(u, v) for (u, v), cost in arcs if previous.get(v) == u or cost < distance[v] * _TIE]


def cost_of_keeping(has_copy: Flags, times: Floats, rents: Floats) -> Floats:
    """By layer and node: the rent since it last had to have a copy. No dearer send into it is needed."""
    last = latest_before(has_copy)
    return np.where(last >= 0, (times[:, None] - times[last]) * (rents * _TIE), np.inf)


def layers_with_sends(served_by_a_send: Flags, rents: Floats, origin: int) -> Flags:
    """Where all nodes charge the same rent, sends that serve no request of their layer can wait for the next.

    The sender then keeps its copy in place of the receivers, which costs no more.
    """
    paying = np.delete(rents, origin) if rents[origin] == 0 else rents
    return np.asarray(served_by_a_send.any(axis=1) | (paying != paying[:1]).any())


def latest_before(marked: Flags) -> Ints:
    """By layer and node: the latest earlier layer in which the node is marked, or -1."""
    latest = np.full(marked.shape, -1, np.int32)
    latest[1:] = np.where(marked[:-1], np.arange(len(marked) - 1, dtype=np.int32)[:, None], -1)
    return np.maximum.accumulate(latest, out=latest)
