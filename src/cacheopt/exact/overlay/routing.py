"""Good plans on any graph: copies from the recurrence on a spanning tree, then routes over all edges."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.errors import NotApplicable
from cacheopt.exact.overlay.tree_optimum import tree_optimum
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.kruskal import kruskal
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.overlay.network import Network
from cacheopt.models.overlay.pruning import pruned_plan

MAX_SOURCES_TIMES_NODES = 5_000_000  # a plan lists a tree for each source
_MOST_OWN_TREES = 16  # further sources share one
_MOST_NODES_FOR_UNICAST = 2000  # past this, the quadratic recurrence is too slow for a quick plan


@dataclass(frozen=True)
class Guide:
    """How much of each edge an LP uses, from 0 to 1. Routes pay only for the rest."""

    multicast: Floats | float = 0.0
    updates: Mapping[int, Floats] = field(default_factory=dict)  # by source


def quick_plan(instance: Overlay, guide: Guide | None = None) -> OverlayPlan:
    network, guide = instance.network, guide or Guide()
    require_listable(network)
    used = np.maximum(guide.multicast, np.max([np.zeros(len(network.ends)), *guide.updates.values()], axis=0))
    terminals = np.unique(np.concatenate([network.sources, network.listeners, network.readers]))
    edges = spanning_tree(network, network.cost * (1 - used), terminals)
    tree = network.part(np.arange(network.node_count), edges)
    if tree.node_count > _MOST_NODES_FOR_UNICAST:
        all_join = tree.must_join | (tree.unicast_demand > 0)
        tree = replace(tree, must_join=all_join, unicast_demand=np.zeros(tree.node_count))
    optimum = tree_optimum(tree)
    joined = np.intersect1d(network.listeners, tree.ends[optimum.forest])
    return routed_plan(instance, optimum.copies, joined, guide)


def routed_plan(instance: Overlay, copies: Ints, joined: Ints, guide: Guide) -> OverlayPlan:
    """Short trees for these copies. The forest reaches `joined`, and every node that must join."""
    network = instance.network

    def update_tree(terminals: Ints, used: Floats | float) -> Ints:
        return spanning_tree(network, network.update_cost * (1 - used), terminals)

    sources = network.sources.tolist()
    trees = dict.fromkeys(sources, update_tree(copies, 0.0)) if len(sources) > _MOST_OWN_TREES else {}
    for source in sources[:_MOST_OWN_TREES]:
        trees[source] = update_tree(np.append(copies, source), guide.updates.get(source, 0.0))
    joined = np.union1d(joined, np.flatnonzero(network.must_join))
    forest = spanning_tree(network, network.cost * (1 - guide.multicast), joined, roots=copies)
    return pruned_plan(instance, copies, forest, trees, joined)


def spanning_tree(network: Network, lengths: Floats, terminals: Ints, roots: Ints | None = None) -> Ints:
    """Mehlhorn's Steiner tree of the terminals, with every other node hung from its nearest terminal.

    With `roots` it is a forest that joins each terminal to one of them.
    """
    starts = terminals if roots is None else np.append(terminals, roots)
    paths = paths_from(network.graph, starts, lengths.repeat(2))
    region = paths.source if roots is None else np.where(np.isin(paths.source, roots), roots[0], paths.source)
    order = np.argsort(paths.distance[network.ends].sum(axis=1) + lengths, kind="stable")
    bridges = order[kruskal(network.node_count, region[network.ends[order]])]
    return np.append(paths.arc[paths.arc >= 0] // 2, bridges)


def require_listable(network: Network) -> None:
    if len(network.sources) * network.node_count > MAX_SOURCES_TIMES_NODES:
        raise NotApplicable(
            f"{len(network.sources):,} sources times {network.node_count:,} nodes is over the limit of "
            f"{MAX_SOURCES_TIMES_NODES:,} for a plan that lists their update trees. Merge nearby sources, "
            "or solve a spanning tree: on a tree there is no such limit"
        )
