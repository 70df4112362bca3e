"""A log together with its network and prices."""

from dataclasses import dataclass
from functools import cached_property

import msgspec

from cacheopt.analysis.audit.demand import Demand, demand_of
from cacheopt.analysis.audit.routes import Routes, routes_of
from cacheopt.analysis.audit.tariff import Tariff
from cacheopt.errors import shown
from cacheopt.exact.spacetime.reductions import useful_arcs
from cacheopt.instances.logs.log import RequestLog
from cacheopt.instances.records import Edge
from cacheopt.instances.spacetime import SpaceTime


@dataclass(frozen=True)
class Case:
    log: RequestLog
    tariff: Tariff

    @cached_property
    def template(self) -> SpaceTime:
        """Every object's instance, but for its requests."""
        return self.tariff.template(self.log)

    @cached_property
    def pruned(self) -> SpaceTime:
        """The template without the one-way edges that no optimum needs: most of a table of egress prices."""
        if not self.template.directed:
            return self.template
        network = self.template.network
        edges = tuple(Edge(*arc, network.arcs[arc]) for arc in useful_arcs(network))
        return msgspec.structs.replace(self.template, edges=edges)

    @cached_property
    def demand(self) -> Demand:
        return demand_of(self.log, self.template.network, self.tariff.step)

    @cached_property
    def routes(self) -> Routes:
        return routes_of(self.template.network, self.log.node_names)

    def infeasibility(self) -> str | None:
        network = self.template.network
        if self.tariff.topology is None:
            return None
        distances, _ = network.paths.tree_from(network.origin)
        for name, place in zip(self.log.node_names, self.log.first_seen, strict=True):
            if distances[name] == float("inf"):
                return f"{place}: {shown(name)} cannot be reached from the origin {shown(network.origin)}"
        return None
