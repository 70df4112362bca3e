"""Nodes with limits, objects with their first copies, and demands period by period."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from cacheopt.costs import cost_unit
from cacheopt.errors import InputError, require, shown
from cacheopt.instances.placement.infeasibility import simple_cause
from cacheopt.instances.placement.network import AssignmentCost, Copy, DataObject, Demand, Network, Node
from cacheopt.instances.records import Count, Edge, Instance
from cacheopt.instances.validation import require_distinct, require_known
from cacheopt.tables import counted

Holders = Mapping[str, Collection[str]]  # for each object, the nodes that hold it


class Placement(Instance, frozen=True, kw_only=True, tag="placement"):
    periods: Count
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...] = ()
    objects: tuple[DataObject, ...]
    initial_copies: tuple[Copy, ...]
    demands: tuple[Demand, ...] = ()
    assignment_costs: tuple[AssignmentCost, ...] = ()

    @cached_property
    def network(self) -> Network:
        flat_prices: dict[str, dict[str, float]] = {}
        for pair in self.assignment_costs:
            flat_prices.setdefault(pair.node, {})[pair.server] = pair.cost
        nodes, objects = {node.id: node for node in self.nodes}, {item.id: item for item in self.objects}
        return Network(self.periods, nodes, objects, self.edges, flat_prices)

    @cached_property
    def initial_holders(self) -> dict[str, tuple[str, ...]]:
        holders: dict[str, list[str]] = {item.id: [] for item in self.objects}
        for copy in dict.fromkeys(self.initial_copies):
            holders[copy.object].append(copy.node)
        return {item: tuple(nodes) for item, nodes in holders.items()}

    @cached_property
    def positive_demands(self) -> list[Demand]:
        """Those that need a server, with repeated records added up."""
        amounts: dict[tuple[str, str, int], float] = defaultdict(float)
        for demand in self.demands:
            amounts[demand.node, demand.object, demand.period] += demand.amount
        return [Demand(*key, amount) for key, amount in amounts.items() if amount > 0]

    @cached_property
    def demands_by_period(self) -> dict[int, list[Demand]]:
        """Only periods with a positive demand are keys."""
        by_period: dict[int, list[Demand]] = {}
        for demand in self.positive_demands:
            by_period.setdefault(demand.period, []).append(demand)
        return by_period

    def validate(self) -> None:
        require(bool(self.nodes), "nodes is empty. List at least one node")
        require_distinct("nodes[{}].id", (node.id for node in self.nodes))
        require_distinct("objects[{}].id", (item.id for item in self.objects))
        for name, fields in _REFERENCES.items():
            for field in fields:
                kind = "object" if field == "object" else "node"
                known = self.network.objects if field == "object" else self.network.nodes
                require_known(
                    f"{name}[{{}}].{field}", (getattr(r, field) for r in getattr(self, name)), kind, known
                )
        require_distinct(
            "assignment_costs[{}]", (f"{pair.node!r} from {pair.server!r}" for pair in self.assignment_costs)
        )
        for position, demand in enumerate(self.demands):
            if demand.period > self.periods:
                raise InputError(
                    f"demands[{position}].period is {demand.period}, after the last period, {self.periods}. "
                    "Raise 'periods' or remove the demand"
                )
        for item, holders in self.initial_holders.items():
            require(bool(holders), f"object {shown(item)} has no initial copy. Add one to initial_copies")

    def infeasibility(self) -> str | None:
        return self._simple_cause

    @cached_property
    def _simple_cause(self) -> str | None:
        return simple_cause(self.network, self.initial_holders, self.demands_by_period)

    def prices(self) -> list[float]:
        """Each term of the cost is a product, and so a multiple of the product of its factors' units."""
        length = _unit(edge.cost for edge in self.edges)
        size = _unit(item.size for item in self.objects)
        load = _unit(self.network.load(demand) for demand in self.positive_demands)
        copied = _unit(item.replication_factor * item.size for item in self.objects)
        factors = [(load, length), (copied, length)]
        for node in self.nodes:
            factors += [
                (node.storage_cost, size),
                (node.processing_cost, load * load),
                (node.replication_cost, 1),
            ]
        prices = [a * b for a, b in factors if a and b] + [pair.cost for pair in self.assignment_costs]
        return [] if any(map(math.isnan, prices)) else prices

    def is_tiny(self) -> bool:
        steps = len(self.objects) * self.periods + len(self.demands)
        return steps << min(len(self.network.servers), 20) <= 500

    def summary(self) -> str:
        counts = {"nodes": len(self.nodes), "objects": len(self.objects), "periods": self.periods}
        return ", ".join(counted(n, name) for name, n in (counts | {"demands": len(self.demands)}).items())


_REFERENCES = {
    "edges": ("source", "target"),
    "initial_copies": ("node", "object"),
    "demands": ("node", "object"),
    "assignment_costs": ("node", "server"),
}


def _unit(values: Iterable[float]) -> float:
    """0 if all are 0, and NaN if they share no unit."""
    positive = [value for value in values if value]
    return (cost_unit(positive) or math.nan) if positive else 0.0


def instance_on(network: Network, periods: int, holders: Holders, demands: Iterable[Demand]) -> Placement:
    """A part of a larger instance: the objects in `holders`, starting from there."""
    flat = network.flat_prices
    return Placement(
        periods=periods,
        nodes=tuple(network.nodes.values()),
        edges=network.edges,
        objects=tuple(network.objects[item] for item in holders),
        initial_copies=tuple(Copy(node, item) for item in holders for node in holders[item]),
        demands=tuple(demands),
        assignment_costs=tuple(AssignmentCost(node, *offer) for node in flat for offer in flat[node].items()),
    )
