"""The default of `solve` for `spacetime`."""

from cacheopt.exact.search import Search
from cacheopt.exact.spacetime.primal_dual import primal_dual
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan


def solve(instance: SpaceTime, search: Search[SpaceTimePlan]) -> None:
    import importlib.util

    if len(instance.layer_times) == 1 and importlib.util.find_spec("cacheopt.exact.spacetime.one_layer"):
        importlib.import_module("cacheopt.exact.spacetime.one_layer").solve(instance, search)
    else:
        primal_dual(instance, search)
