"""The four exact algorithms on trees. They differ only in the instances that they take."""

from dataclasses import replace

import numpy as np

from cacheopt.errors import NotApplicable, shown
from cacheopt.exact.overlay.tree_optimum import TreeOptimum, tree_optimum
from cacheopt.exact.search import Search
from cacheopt.graphs.rooted_tree import edges_above, rooted_tree
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.overlay.plan import named_plan

NAME_FOR = {"multicast": "xmdt", "hybrid": "hdt", "exclusive": "mx-hdt"}
MAX_NODES_WITH_UNICAST = 150_000  # the time grows with the square
_MOST_LISTED_UPDATES = 100_000  # sources × nodes
_INSTANT_NODES = 500


def mdt(instance: Overlay, search: Search[OverlayPlan]) -> None:
    _require_tree(instance, "multicast")
    for node in instance.nodes:
        if not node.multicast_demand:
            raise NotApplicable(
                f"needs multicast_demand at every node, and {shown(node.id)} has none. Use xmdt"
            )
    solve_tree(instance, search)


def xmdt(instance: Overlay, search: Search[OverlayPlan]) -> None:
    _require_tree(instance, "multicast")
    solve_tree(instance, search)


def hdt(instance: Overlay, search: Search[OverlayPlan]) -> None:
    _require_tree(instance, "hybrid")
    solve_tree(instance, search)


def mx_hdt(instance: Overlay, search: Search[OverlayPlan]) -> None:
    _require_tree(instance, "exclusive")
    solve_tree(instance, search)


def _require_tree(instance: Overlay, delivery: str) -> None:
    if not instance.is_tree:
        raise NotApplicable("needs a tree, and this graph has a cycle. Use solve, which takes any graph")
    if instance.delivery != delivery:
        raise NotApplicable(
            f"needs {delivery} delivery, and this instance has {instance.delivery}. "
            f"Use {NAME_FOR[instance.delivery]}"
        )


def solve_tree(instance: Overlay, search: Search[OverlayPlan]) -> None:
    network = instance.network
    takes_a_while = network.unicast_demand.any() and network.node_count > _INSTANT_NODES
    if takes_a_while:
        _require_size(instance)
        _offer_without_unicast(instance, search)
    optimum = tree_optimum(network, search.budget if takes_a_while else None)
    search.offer(tree_plan(instance, optimum))
    search.prove(optimum.cost)


def _require_size(instance: Overlay) -> None:
    if len(instance.nodes) > MAX_NODES_WITH_UNICAST:
        raise NotApplicable(
            f"a tree with unicast demand may have {MAX_NODES_WITH_UNICAST:,} nodes, and this one has "
            f"{len(instance.nodes):,}. Merge nearby nodes, or use multicast delivery: xmdt has no limit"
        )


def _offer_without_unicast(instance: Overlay, search: Search[OverlayPlan]) -> None:
    """A plan and a bound in linear time, for a search that is cut short."""
    network = instance.network
    free_unicast = replace(network, unicast_demand=np.zeros(network.node_count))
    search.prove(tree_optimum(free_unicast).cost)
    all_join = replace(free_unicast, must_join=network.must_join | (network.unicast_demand > 0))
    search.offer(tree_plan(instance, tree_optimum(all_join)))


def tree_plan(instance: Overlay, optimum: TreeOptimum) -> OverlayPlan:
    """The update edges are left out where they would be very many."""
    is_short = len(instance.network.sources) * len(instance.nodes) <= _MOST_LISTED_UPDATES
    copies = optimum.copies.tolist()
    updates = update_trees(instance, copies) if is_short else None
    return named_plan(instance, copies, optimum.forest.tolist(), updates)


def update_trees(instance: Overlay, copies: list[int]) -> dict[int, list[int]]:
    """In a tree, the edges that join each source to the copies."""
    network = instance.network
    tree = rooted_tree(network.node_count, network.ends.tolist(), root=copies[0])
    return {source: edges_above(tree, [source, *copies]).tolist() for source in network.sources.tolist()}
