"""The default of `solve`: the closed form, or each node alone, or else the min-cost flow."""

import math

import numpy as np

from cacheopt.exact.search import Search
from cacheopt.exact.uniform.closed_form import closed_form
from cacheopt.exact.uniform.first_plan import first_plan
from cacheopt.exact.uniform.relaxation import relaxed
from cacheopt.exact.uniform.shortest_paths import cheapest_flow
from cacheopt.exact.uniform.stages import plan_of, stages_of
from cacheopt.instances.uniform import Uniform, UniformPlan


def solve(instance: Uniform, search: Search[UniformPlan]) -> None:
    if instance.is_plain:
        closed_form(instance, search)
        return
    stages = stages_of(instance)
    search.method = "node-by-node"
    held, bound = relaxed(stages, np.zeros(len(stages.ends)))
    holders = held.sum(axis=1)
    is_a_plan = holders.min() >= 1 and holders.max() <= stages.max_copies
    search.offer(plan_of(instance, stages, held) if is_a_plan else first_plan(instance))
    search.prove(bound)

    # A prohibitive price would drown the others in rounding. A second round is needed only after such a one.
    ceiling = math.inf
    while not search.done and 4 * search.cost < ceiling:
        search.method, ceiling = "shortest-paths", 2 * search.cost
        search.report()
        capped = stages.capped(ceiling)
        held, tolls = cheapest_flow(capped, search)
        search.offer(plan_of(instance, stages, held))
        if ceiling <= 1e4 * search.cost:  # else the tolls are too coarse for their bound to be trusted
            search.prove(relaxed(capped, tolls)[1])
