from cacheopt.exact.mip import solve_formulation
from cacheopt.exact.search import Search
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan


def solve(instance: SpaceTime, search: Search[SpaceTimePlan]) -> None:
    from cacheopt.models.spacetime import half_ball

    search.method = "half-ball"
    solve_formulation(instance, search, half_ball)
