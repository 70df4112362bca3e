"""A connected network whose nodes read the object, update it, and may hold a copy."""

from functools import cached_property
from typing import Literal

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.costs import cost_unit
from cacheopt.errors import InputError, require, shown
from cacheopt.graphs.rooted_tree import rooted_tree
from cacheopt.instances.overlay.network import Network
from cacheopt.instances.records import Cost, Id, Instance, Record
from cacheopt.instances.validation import require_distinct, require_known
from cacheopt.tables import counted

Delivery = Literal["multicast", "hybrid", "exclusive"]


class Node(Record, frozen=True):
    id: Id
    storage_cost: Cost = 0.0
    can_store: bool = True
    multicast_demand: bool = False
    unicast_demand: Cost = 0.0
    update_rate: Cost = 0.0


class Edge(Record, frozen=True):
    source: Id
    target: Id
    cost: Cost
    update_cost: Cost | None = None  # by default its `cost`


class Overlay(Instance, frozen=True, kw_only=True, tag="overlay"):
    delivery: Delivery = "hybrid"
    multicast_rate: Cost = 1.0
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...] = ()

    @cached_property
    def ids(self) -> list[str]:
        return [node.id for node in self.nodes]

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each node."""
        return {name: position for position, name in enumerate(self.ids)}

    @property
    def is_tree(self) -> bool:
        return len(self.edges) == len(self.nodes) - 1

    @cached_property
    def network(self) -> Network:
        nodes, edges, index = self.nodes, self.edges, self.index
        exclusive, pays_unicast = self.delivery == "exclusive", self.delivery != "multicast"
        return Network(
            storage_cost=np.array([node.storage_cost if node.can_store else np.inf for node in nodes]),
            must_join=np.array([node.multicast_demand and not exclusive for node in nodes]),
            unicast_demand=np.array([node.unicast_demand * pays_unicast for node in nodes]),
            update_rate=np.array([node.update_rate for node in nodes]),
            ends=np.array([(index[e.source], index[e.target]) for e in edges], np.int64).reshape(-1, 2),
            cost=np.array([edge.cost for edge in edges]),
            update_cost=np.array([e.cost if e.update_cost is None else e.update_cost for e in edges]),
            multicast_rate=self.multicast_rate,
            exclusive=exclusive,
        )

    def validate(self) -> None:
        require(bool(self.nodes), "nodes is empty. List at least one node")
        require_distinct("nodes[{}].id", self.ids)
        require_known("edges[{}].source", (edge.source for edge in self.edges), "node", self.index)
        require_known("edges[{}].target", (edge.target for edge in self.edges), "node", self.index)
        self._validate_graph()
        for position, node in enumerate(self.nodes if self.delivery == "exclusive" else ()):
            if node.multicast_demand and not node.unicast_demand:
                raise InputError(
                    f"nodes[{position}] ({shown(node.id)}) has multicast_demand but no unicast_demand, so "
                    "exclusive delivery would serve it for nothing. Give it a positive unicast_demand"
                )

    def _validate_graph(self) -> None:
        first: dict[tuple[int, int], int] = {}
        for position, (u, v) in enumerate(self.network.ends.tolist()):
            if u == v:
                raise InputError(f"edges[{position}] is a loop at {shown(self.ids[u])}. Remove it")
            earlier = first.setdefault((u, v) if u < v else (v, u), position)
            if earlier != position:
                raise InputError(
                    f"edges[{position}] is parallel to edges[{earlier}]: both join {shown(self.ids[u])} and "
                    f"{shown(self.ids[v])}. Edges have no direction, so keep one"
                )
        depth = rooted_tree(len(self.nodes), first).depth
        if depth.min() < 0:
            raise InputError(
                f"the graph is not connected: no path joins {shown(self.ids[0])} and "
                f"{shown(self.ids[depth.argmin()])}. Add an edge, or make each part an instance of its own"
            )

    def infeasibility(self) -> str | None:
        return None if any(node.can_store for node in self.nodes) else "no node can store a copy"

    def prices(self) -> Floats:
        network = self.network
        prices = [network.storage_cost[network.stores], network.multicast_rate * network.cost]
        for rates, costs in (
            (network.update_rate, network.update_cost),
            (network.unicast_demand, network.cost),
        ):
            if rates.any():
                unit = cost_unit(rates)
                if unit is None:
                    return np.zeros(0)
                prices.append(unit * costs)
        return np.concatenate(prices)

    def is_tiny(self) -> bool:
        return len(self.nodes) <= 12

    def summary(self) -> str:
        sizes = f"{counted(len(self.nodes), 'nodes')}, {counted(len(self.edges), 'edges')}"
        return f"{sizes}, {self.delivery} delivery"
