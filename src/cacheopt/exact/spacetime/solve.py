"""The default of `solve` for `spacetime`."""

from cacheopt.exact.search import Search
from cacheopt.exact.spacetime import one_layer
from cacheopt.exact.spacetime.primal_dual import primal_dual
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan


def solve(instance: SpaceTime, search: Search[SpaceTimePlan]) -> None:
    if len(instance.layer_times) == 1:
        one_layer.solve(instance, search)
    else:
        primal_dual(instance, search)
