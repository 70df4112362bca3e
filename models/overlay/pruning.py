"""A solver may switch on whatever is free. A plan keeps only what serves somebody."""

from collections.abc import Mapping

from cacheopt.compiled import Ints
from cacheopt.graphs.rooted_tree import edges_above, rooted_tree
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.overlay.network import Network
from cacheopt.instances.overlay.plan import named_plan


def pruned_plan(
    instance: Overlay, copies: Ints, forest: Ints, trees: Mapping[int, Ints], listeners: Ints
) -> OverlayPlan:
    """Drop the copies that some source does not reach, then the edges that lead to no copy or listener."""
    network = instance.network
    rooted = {
        source: rooted_tree(network.node_count, network.ends[trees[source]].tolist(), source)
        for source in network.sources.tolist()
    }
    for tree in rooted.values():
        copies = copies[tree.depth[copies] >= 0]
    updates = {source: trees[source][edges_above(tree, copies)].tolist() for source, tree in rooted.items()}
    forest = _pruned_forest(network, copies, forest, listeners)
    return named_plan(instance, copies.tolist(), forest.tolist(), updates)


def _pruned_forest(network: Network, copies: Ints, forest: Ints, listeners: Ints) -> Ints:
    root = network.node_count
    edges = network.ends[forest].tolist() + [(root, copy) for copy in copies.tolist()]
    tree = rooted_tree(root + 1, edges, root)
    kept = edges_above(tree, listeners[tree.depth[listeners] >= 0])
    return forest[kept[kept < len(forest)]]
