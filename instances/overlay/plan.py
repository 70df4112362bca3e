"""The copies, the multicast forest, and an update tree for each source."""

from collections.abc import Iterable, Mapping
from typing import Any

from cacheopt.instances.overlay.instance import Overlay
from cacheopt.instances.records import Id, Plan, Record


class MulticastEdge(Record, frozen=True):
    source: Id
    target: Id


class UpdateEdge(Record, frozen=True):
    """An edge of the tree that carries the updates of the node `origin`."""

    origin: Id
    source: Id
    target: Id


class OverlayPlan(Plan, frozen=True):
    copies: tuple[Id, ...]
    multicast_edges: tuple[MulticastEdge, ...] = ()
    update_edges: tuple[UpdateEdge, ...] | None = None  # on a tree they follow from the copies

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in super().to_dict().items() if value is not None}


def named_plan(
    instance: Overlay,
    copies: Iterable[int],
    forest: Iterable[int],
    update_trees: Mapping[int, Iterable[int]] | None,
) -> OverlayPlan:
    """A plan from the positions of its nodes and edges. `update_trees` has the edges of each source."""
    ids, edges = instance.ids, instance.edges
    updates = (
        UpdateEdge(ids[origin], edges[e].source, edges[e].target)
        for origin, tree in (update_trees or {}).items()
        for e in sorted(tree)
    )
    return OverlayPlan(
        tuple(ids[v] for v in sorted(copies)),
        tuple(MulticastEdge(edges[e].source, edges[e].target) for e in sorted(forest)),
        None if update_trees is None else tuple(updates),
    )
