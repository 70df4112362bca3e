"""Tests that a plan's edges join what they must, and prices them as listed."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cacheopt.errors import shown
from cacheopt.instances.overlay.instance import Edge, Overlay
from cacheopt.instances.overlay.plan import MulticastEdge, OverlayPlan, UpdateEdge
from cacheopt.instances.price import InvalidPlan, Price

Links = dict[str, dict[str, Edge]]  # for each node, the edge to each neighbour


def check(instance: Overlay, plan: OverlayPlan) -> Price:
    links = _links(instance.edges)
    copies = _copies(instance, plan)
    forest = {
        _edge(links, listed, "multicast_edges", position)
        for position, listed in enumerate(plan.multicast_edges)
    }
    on_forest = _reached(_links(forest), copies)
    for node in instance.nodes if instance.delivery != "exclusive" else ():
        if node.multicast_demand and node.id not in on_forest:
            raise InvalidPlan(f"multicast_edges do not join the consumer {shown(node.id)} to a copy")
    if plan.update_edges is None and instance.is_tree:
        updates = _implied_updates(instance, links, copies)
    else:
        updates = _listed_updates(instance, links, copies, plan.update_edges or ())
    parts = {
        "storage": math.fsum(copies.values()),
        "updates": math.fsum(updates),
        "multicast": instance.multicast_rate * math.fsum(edge.cost for edge in forest),
    }
    if instance.delivery != "multicast":
        distance = _distances(links, copies)
        exempt = on_forest if instance.delivery == "exclusive" else {}
        paying = (node for node in instance.nodes if node.id not in exempt)
        parts["unicast"] = math.fsum(node.unicast_demand * distance[node.id] for node in paying)
    return Price(parts, {"copy_count": len(copies)})


def _copies(instance: Overlay, plan: OverlayPlan) -> dict[str, float]:
    """The storage cost of each."""
    if not plan.copies:
        raise InvalidPlan("copies is empty, but some node must hold the object")
    costs = {}
    for position, name in enumerate(plan.copies):
        if name not in instance.index:
            raise InvalidPlan(f"copies[{position}]: there is no node {shown(name)}")
        node = instance.nodes[instance.index[name]]
        if not node.can_store:
            raise InvalidPlan(f"copies[{position}]: node {shown(name)} cannot store")
        costs[name] = node.storage_cost
    return costs


def _listed_updates(
    instance: Overlay, links: Links, copies: Iterable[str], update_edges: Iterable[UpdateEdge]
) -> Iterator[float]:
    trees = defaultdict(set)
    for position, listed in enumerate(update_edges):
        if listed.origin not in instance.index:
            raise InvalidPlan(f"update_edges[{position}]: there is no node {shown(listed.origin)}")
        trees[listed.origin].add(_edge(links, listed, "update_edges", position))
    for node in instance.nodes:
        if node.update_rate:
            reached = _reached(_links(trees[node.id]), [node.id])
            for copy in copies:
                if copy not in reached:
                    raise InvalidPlan(
                        f"update_edges do not join the source {shown(node.id)} to the copy at {shown(copy)}"
                    )
            yield node.update_rate * math.fsum(map(_update_cost, trees[node.id]))


def _implied_updates(instance: Overlay, links: Links, copies: Iterable[str]) -> Iterator[float]:
    """Hang the tree from a copy. An edge carries the updates from below it, or all if a copy is below."""
    rate_below = {node.id: node.update_rate for node in instance.nodes}
    all_rates = math.fsum(rate_below.values())
    copy_below = set(copies)
    for node, parent in reversed(_reached(links, [min(copies)]).items()):
        if parent is not None:
            yield _update_cost(links[node][parent]) * (all_rates if node in copy_below else rate_below[node])
            rate_below[parent] += rate_below[node]
            if node in copy_below:
                copy_below.add(parent)


def _update_cost(edge: Edge) -> float:
    return edge.cost if edge.update_cost is None else edge.update_cost


def _links(edges: Iterable[Edge]) -> Links:
    links: Links = defaultdict(dict)
    for edge in edges:
        links[edge.source][edge.target] = links[edge.target][edge.source] = edge
    return links


def _edge(links: Links, listed: MulticastEdge | UpdateEdge, field: str, position: int) -> Edge:
    if listed.target not in links[listed.source]:
        ends = f"{shown(listed.source)} and {shown(listed.target)}"
        raise InvalidPlan(f"{field}[{position}]: there is no edge between {ends}")
    return links[listed.source][listed.target]


def _reached(links: Links, starts: Iterable[str]) -> dict[str, str | None]:
    """In the order found, each with the node from which it was reached."""
    reached: dict[str, str | None] = dict.fromkeys(starts)
    frontier = list(reached)
    while frontier:
        node = frontier.pop()
        for neighbour in links[node]:
            if neighbour not in reached:
                reached[neighbour] = node
                frontier.append(neighbour)
    return reached


def _distances(links: Links, copies: Iterable[str]) -> dict[str, float]:
    """From each node to its nearest copy."""
    distance: dict[str, float] = {}
    queue = sorted((0.0, copy) for copy in copies)
    while queue:
        length, node = heapq.heappop(queue)
        if node not in distance:
            distance[node] = length
            for neighbour, edge in links[node].items():
                if neighbour not in distance:
                    heapq.heappush(queue, (length + edge.cost, neighbour))
    return distance
