"""The digraph behind `cuts`, in which a path leads from a source through a copy to a demand.

Each node v of the network appears three times: in the update layer, as a store, and in the multicast layer.

    update layer ──stores[v]──▶ store of v ──stores[v]──▶ multicast layer
    (updates[s])                    │ unicast[k, v]          (multicast)
                                    ▼                            │ joins[k], in exclusive delivery
                                   sink ◀────────────────────────┘

A listener that must join is reached in the multicast layer, and a reader at the sink. One digraph serves
every pair of a source and a demand: only the variable on each arc differs. Variables go by column numbers.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.graphs.digraph import digraph
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.instances.overlay.network import Network

CLOSED = -1  # in place of a column, on an arc that this pair cannot use


class Pair(NamedTuple):
    source: int  # a place in `Layers.sources`
    reader: int | None  # a place in `Layers.readers`, or None for a listener
    target: int  # the demand's node in the digraph


class Layers:
    def __init__(self, network: Network) -> None:
        self.network, self.readers = network, network.readers
        count, arcs = network.node_count, network.graph
        # Without a source nothing would ask for a path to a demand, so one of rate 0 stands in.
        self.sources = network.sources if len(network.sources) else np.zeros(1, np.int64)

        self.column_count = 0
        self.stores = self._new_columns(count)
        self.multicast = self._new_columns(len(arcs.tail))
        self.updates = self._new_columns(len(self.sources), len(arcs.tail))
        self.joins = self._new_columns(len(network.listeners) * network.exclusive)
        self.unicast = self._new_columns(len(self.readers), count)

        update, store, multicast = np.arange(3 * count).reshape(3, count)
        sink = np.full(count, 3 * count)
        tails = np.concatenate([arcs.tail, update, store, multicast[arcs.tail], store, multicast])
        heads = np.concatenate([arcs.head, store, multicast, multicast[arcs.head], sink, sink])
        self.graph = digraph(3 * count + 1, tails, heads, np.zeros(len(tails)))
        self._closed = np.full(count, CLOSED)

        demands: list[tuple[int | None, int]] = [(None, v) for v in multicast[network.must_join].tolist()]
        demands += [(reader, 3 * count) for reader in range(len(self.readers))]
        self.pairs = [Pair(source, *demand) for demand in demands for source in range(len(self.sources))]

    def _new_columns(self, *shape: int) -> Ints:
        columns = self.column_count + np.arange(np.prod(shape)).reshape(shape)
        self.column_count += columns.size
        return columns

    def columns(self, pair: Pair) -> Ints:
        """The variable on each arc."""
        unicast = joins = self._closed
        if pair.reader is not None:
            unicast = self.unicast[pair.reader]
            if len(self.joins):
                joins = self._closed.copy()
                joins[self.readers[pair.reader]] = self.joins[pair.reader]
        in_layers = self.updates[pair.source], self.stores, self.stores, self.multicast
        return np.concatenate([*in_layers, unicast, joins])

    def entering(self, side: Flags) -> Ints:
        """The arcs that lead into this set of nodes."""
        return np.flatnonzero(side[self.graph.head] > side[self.graph.tail])

    def costs(self) -> Floats:
        """Of each column; infinite for one that needs a copy where none can be."""
        network, cost = self.network, np.zeros(self.column_count)
        cost[self.stores] = network.storage_cost
        cost[self.multicast] = network.multicast_rate * network.graph.cost
        cost[self.updates] = np.outer(network.update_rate[self.sources], network.update_cost.repeat(2))
        barred = np.where(np.isinf(network.storage_cost), np.inf, 0.0)
        for columns, reader in zip(self.unicast, self.readers, strict=True):
            cost[columns] = (
                network.unicast_demand[reader] * paths_from(network.graph, reader).distance + barred
            )
        return cost

    def single_entries(self) -> list[Ints]:
        """The variables on the arcs into each node of the multicast layer, and into each reader's sink."""
        arcs = self.network.graph
        into_nodes = np.split(self.multicast[arcs.in_arcs], arcs.in_start[1:-1])
        rows = [np.append(columns, store) for columns, store in zip(into_nodes, self.stores, strict=True)]
        return rows + [np.append(columns, self.joins[k : k + 1]) for k, columns in enumerate(self.unicast)]
