"""An instance as arrays, with its delivery already applied. Nodes and edges go by their positions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.graphs.digraph import Digraph, digraph


@dataclass(frozen=True)
class Network:
    storage_cost: Floats  # infinite where a node cannot store
    must_join: Flags  # the multicast forest
    unicast_demand: Floats  # 0 where the delivery ignores it
    update_rate: Floats
    ends: Ints  # a row for each edge
    cost: Floats
    update_cost: Floats
    multicast_rate: float
    exclusive: bool  # a node on the forest pays no unicast

    @property
    def node_count(self) -> int:
        return len(self.storage_cost)

    @property
    def stores(self) -> Ints:
        """The nodes that can hold a copy."""
        return np.flatnonzero(np.isfinite(self.storage_cost))

    @property
    def sources(self) -> Ints:
        return np.flatnonzero(self.update_rate)

    @property
    def listeners(self) -> Ints:
        """The nodes that must join the forest or, in exclusive delivery, gain by joining."""
        return np.flatnonzero(self.unicast_demand if self.exclusive else self.must_join)

    @property
    def readers(self) -> Ints:
        """The unicast consumers. If nobody consumes, the first node stands in, so that a copy is needed."""
        readers = np.flatnonzero(self.unicast_demand)
        return readers if len(readers) or self.must_join.any() else np.zeros(1, np.int64)

    @cached_property
    def graph(self) -> Digraph:
        """Edge e gives the arcs 2e and 2e + 1, at its `cost`."""
        return digraph(self.node_count, self.ends.ravel(), self.ends[:, ::-1].ravel(), self.cost.repeat(2))

    def part(self, nodes: Ints, edges: Ints) -> "Network":
        """These nodes and edges alone, numbered by their positions in the two arrays."""
        renumbered = np.zeros(self.node_count, np.int64)
        renumbered[nodes] = np.arange(len(nodes))
        return Network(
            self.storage_cost[nodes],
            self.must_join[nodes],
            self.unicast_demand[nodes],
            self.update_rate[nodes],
            renumbered[self.ends[edges]],
            self.cost[edges],
            self.update_cost[edges],
            self.multicast_rate,
            self.exclusive,
        )
