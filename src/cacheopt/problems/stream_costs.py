from cacheopt.heuristics.stream_costs import guarantees
from cacheopt.instances.stream_costs import StreamCosts, StreamCostsPlan
from cacheopt.instances.stream_costs.checker import check
from cacheopt.problems.entry import Algorithm, Family, Formulation, Problem

PROBLEM = Problem(
    summary="which requests for a clip share a stream through one cache, and which go direct",
    instance=StreamCosts,
    plan=StreamCostsPlan,
    check=check,
    solve="exact.stream_costs.solve:solve",
    play="heuristics.stream_costs.online:play",
    first_plan="exact.stream_costs.first_plan:first_plan",
    example="premiere",
    default_formulation="textbook",
    formulations={
        "textbook": Formulation(
            "models.stream_costs.textbook", "the multicache IP with a cache and an origin"
        )
    },
    algorithms={
        "dp": Algorithm("exact.stream_costs.solve:solve", "exact", "Pareto fronts of cost and blocks"),
        "scaled-dp": Algorithm(
            "heuristics.stream_costs.scaled_dp:scaled_dp",
            "offline",
            "dp on costs rounded to within `epsilon`",
            guarantee=guarantees.SCALED_DP,
        ),
        "greedy-prefetch": Algorithm(
            "heuristics.stream_costs.greedy_prefetch:GreedyPrefetch",
            "online",
            "fill the dearer half of what the optimum of the moment lacks, and solve again",
            guarantee=guarantees.GREEDY_PREFETCH,
        ),
    },
    families={
        "clients": Family(
            "instances.stream_costs.generators:clients", "half play at once; a small cache", 50
        ),
        "roomy": Family("instances.stream_costs.generators:roomy", "a large cache that is slow to fill", 12),
        "small": Family("instances.stream_costs.generators:small", "a short clip, with every oddity", 5),
    },
)
