"""Kruskal's spanning forest, in an order that the caller chooses."""

from collections.abc import Iterable


def kruskal(node_count: int, edges: Iterable[tuple[int, int]]) -> list[int]:
    """The places in `edges` of those that close no cycle with earlier ones. Give the shortest first."""
    leader = list(range(node_count))

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    taken: list[int] = []
    for place, (u, v) in enumerate(edges):
        if (a := find(u)) != (b := find(v)):
            leader[a] = b
            taken.append(place)
            if len(taken) == node_count - 1:
                break
    return taken
