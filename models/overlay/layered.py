"""Each source's updates travel to each demand, by way of the copy that serves it. The strongest LP here."""

import pyomo.environ as pyo

from cacheopt.instances.overlay import Overlay
from cacheopt.models.overlay.core import (
    core_model,
    graph_of,
    net_inflow,
    read_plan,
    serve_readers,
    variable_count,
)
from cacheopt.models.overlay.flow import feed_listeners
from cacheopt.solvers.compiler import mark_whole

__all__ = ["LP_FIRST", "build", "read_plan", "size"]

LP_FIRST = True


def build(instance: Overlay) -> pyo.ConcreteModel:
    """Beside the streams of `feed_listeners`, each source s sends one unit for each demand d:

        news[s, d] into v − news[s, d] out of v = share[d, v] − [v = s]
        news[s, d, a] ≤ updates[s, a]

    share[d, v] is how much of d the copy at v serves: feeds[k, v] for a listener and unicast[k, v] for a
    reader. In exclusive delivery the two are one demand, and their sum is at most stores[v].
    A whole unit must arrive however thinly the copies are spread, which is what `flow` lacks.
    """
    graph = graph_of(instance)
    m = core_model("overlay/layered", instance)
    serve_readers(m, instance)
    feed_listeners(m, graph)
    either = list(m.LISTENERS) if instance.network.exclusive else []
    demands = [("multicast", k) for k in m.LISTENERS] + [("unicast", k) for k in m.READERS]
    m.EITHER = pyo.Set(initialize=either, dimen=1)
    m.DEMANDS = pyo.Set(initialize=[("either", k) for k in either] or demands, dimen=2)
    m.news = pyo.Var(m.SOURCES, m.DEMANDS, m.ARCS, bounds=(0, 1))
    mark_whole(m, m.news)

    def share(kind: str, k: str, v: str) -> pyo.Expression:
        return (m.feeds[k, v] if kind != "unicast" else 0) + (m.unicast[k, v] if kind != "multicast" else 0)

    @m.Constraint(m.EITHER, m.NODES)
    def share_needs_a_copy(m: pyo.Model, k: str, v: str) -> pyo.Expression:
        return share("either", k, v) <= m.stores[v]

    @m.Constraint(m.SOURCES, m.DEMANDS, m.NODES)
    def news_balance(m: pyo.Model, s: str, kind: str, k: str, v: str) -> pyo.Expression:
        return net_inflow(graph, m.news, v, s, kind, k) == share(kind, k, v) - int(v == s)

    @m.Constraint(m.SOURCES, m.DEMANDS, m.ARCS)
    def news_paid_for(m: pyo.Model, s: str, kind: str, k: str, u: str, v: str) -> pyo.Expression:
        return m.news[s, kind, k, u, v] <= m.updates[s, u, v]

    return m


def size(instance: Overlay) -> int:
    network = instance.network
    demands = len(network.readers) + int(network.must_join.sum())
    return variable_count(instance, len(network.listeners) + len(network.sources) * demands)
