"""The recurrence on a tree, and cutting planes on any other graph."""

from cacheopt.exact.overlay.routing import quick_plan
from cacheopt.exact.overlay.trees import NAME_FOR, solve_tree
from cacheopt.exact.search import Search
from cacheopt.instances.overlay import Overlay, OverlayPlan

MAX_COLUMNS = 5_000_000


def solve(instance: Overlay, search: Search[OverlayPlan]) -> None:
    if instance.is_tree:
        search.method = NAME_FOR[instance.delivery]
        solve_tree(instance, search)
        return
    network = instance.network
    columns = len(network.readers) * network.node_count + (len(network.sources) + 1) * len(network.graph.tail)
    search.method = "cuts" if columns <= MAX_COLUMNS else "spanning-tree"
    search.offer(quick_plan(instance))
    search.prove(float(network.storage_cost.min()))
    if columns <= MAX_COLUMNS and not search.done:
        from cacheopt.exact.overlay.cutting_planes import solve_by_cuts  # a tree never waits for HiGHS

        solve_by_cuts(instance, search)
