"""Nodes, the copies that they start with, and their demand in each period."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.errors import InputError, NotApplicable, require
from cacheopt.instances.records import Cost, Count, Id, Instance, Record
from cacheopt.instances.uniform.network import Network
from cacheopt.instances.validation import require_distinct, require_known
from cacheopt.tables import counted


class Node(Record, frozen=True):
    id: Id
    replication_cost: Cost
    storage_cost: Cost = 0.0


class Copy(Record, frozen=True):
    node: Id


class Demand(Record, frozen=True):
    node: Id
    period: Count
    amount: Cost


class DemandColumns(NamedTuple):
    """The demand records as arrays. A node is its position in the list of nodes."""

    node: Ints
    period: Ints
    amount: Floats


class Uniform(Instance, frozen=True, kw_only=True, tag="uniform"):
    periods: Count
    max_copies: Count | None = None
    nodes: tuple[Node, ...]
    initial_copies: tuple[Copy, ...]
    demands: tuple[Demand, ...] = ()

    @cached_property
    def network(self) -> Network:
        return Network(
            tuple(node.id for node in self.nodes),
            {node.id: node.replication_cost for node in self.nodes},
            {node.id: node.storage_cost for node in self.nodes},
            frozenset(copy.node for copy in self.initial_copies),
            min(self.max_copies or len(self.nodes), len(self.nodes)),
        )

    @cached_property
    def position(self) -> dict[str, int]:
        return {node.id: position for position, node in enumerate(self.nodes)}

    @cached_property
    def demand_columns(self) -> DemandColumns:
        position = self.position
        return DemandColumns(
            np.array([position.get(demand.node, -1) for demand in self.demands], dtype=np.int64),
            np.array([demand.period for demand in self.demands], dtype=np.int64),
            np.array([demand.amount for demand in self.demands], dtype=np.float64),
        )

    @cached_property
    def demands_by_period(self) -> dict[int, dict[str, float]]:
        """In time order, with repeated records added up. Periods without a record are left out."""
        periods: dict[int, dict[str, float]] = {}
        for demand in self.demands:
            amounts = periods.setdefault(demand.period, {})
            amounts[demand.node] = amounts.get(demand.node, 0.0) + demand.amount
        return dict(sorted(periods.items()))

    def demand(self, node: str, period: int) -> float:
        return self.demands_by_period.get(period, {}).get(node, 0.0)

    @property
    def empty_nodes(self) -> list[Node]:
        """Those that start without a copy."""
        return [node for node in self.nodes if node.id not in self.network.initial_copies]

    @property
    def is_plain(self) -> bool:
        """Whether storage is free and copies are not capped, which leaves the nodes independent."""
        return self.network.max_copies == len(self.nodes) and not any(self.network.storage_cost.values())

    def require_plain(self, instead: str) -> None:
        if not self.is_plain:
            raise NotApplicable(f"needs an instance without storage costs or a cap on copies. Use {instead}")

    def validate(self) -> None:
        require(bool(self.nodes), "nodes is empty. List at least one")
        require(bool(self.initial_copies), "initial_copies is empty. Name at least one node")
        require_distinct("nodes[{}].id", (node.id for node in self.nodes))
        require_known("initial_copies[{}].node", (c.node for c in self.initial_copies), "node", self.position)
        if len(self.network.initial_copies) > self.network.max_copies:
            raise InputError(
                f"initial_copies names {len(self.network.initial_copies)} nodes, but max_copies is "
                f"{self.max_copies}. Remove some, or raise max_copies"
            )
        node, period, _ = self.demand_columns
        if node.min(initial=0) < 0:
            require_known("demands[{}].node", (demand.node for demand in self.demands), "node", self.position)
        if period.max(initial=0) > self.periods:
            late = int(np.argmax(period > self.periods))
            raise InputError(
                f"demands[{late}].period must be from 1 to {self.periods}, not {period[late]}. "
                "Mend it, or raise periods"
            )

    def prices(self) -> Floats:
        of_nodes = [*self.network.replication_cost.values(), *self.network.storage_cost.values()]
        return np.concatenate([of_nodes, self.demand_columns.amount])

    def is_tiny(self) -> bool:
        return len(self.nodes) * min(self.periods, 2 * len(self.demands) + 1) <= 150

    def summary(self) -> str:
        sizes = {"nodes": len(self.nodes), "periods": self.periods, "demands": len(self.demands)}
        return ", ".join(counted(count, plural) for plural, count in sizes.items())
