from cacheopt.heuristics.multicache import guarantees
from cacheopt.instances.multicache import MultiCache, MultiCachePlan
from cacheopt.instances.multicache.checker import check
from cacheopt.problems.entry import Algorithm, Family, Formulation, Problem

PROBLEM = Problem(
    summary="which of several caches serves each request for one stream",
    instance=MultiCache,
    plan=MultiCachePlan,
    check=check,
    solve="exact.multicache.solve:solve",
    play="heuristics.multicache.online:play",
    first_plan="exact.multicache.completion:nearest",
    example="fifty-requests",
    default_formulation="super-interval",
    formulations={
        "textbook": Formulation("models.multicache.textbook", "the paper's interval IP: small and weak"),
        "window": Formulation("models.multicache.window", "textbook, with each gap near its stream"),
        "super-interval": Formulation(
            "models.multicache.super_interval", "a variable for each super-interval: the best MIP"
        ),
    },
    algorithms={
        "lagrangian": Algorithm(
            "exact.multicache.solve:solve", "exact", "branch and bound with a dynamic program for each cache"
        ),
        "price-and-repair": Algorithm(
            "exact.multicache.solve:price_and_repair",
            "offline",
            "Lagrangian prices and local search: true capacities, and a bound of its own",
        ),
        "nearest": Algorithm(
            "exact.multicache.completion:nearest", "offline", "the cheapest connection for each request"
        ),
        "lp-rounding": Algorithm(
            "heuristics.multicache.rounding:lp_rounding",
            "offline",
            "the paper's rounding of the textbook LP, in caches 4K times as large",
            guarantee=guarantees.LP_ROUNDING,
        ),
        "threshold-rounding": Algorithm(
            "heuristics.multicache.rounding:threshold_rounding",
            "offline",
            "the best single threshold for each cache, in caches 2K times as large",
            guarantee=guarantees.THRESHOLD_ROUNDING,
        ),
        "periodic-rounding": Algorithm(
            "heuristics.multicache.periodic:PeriodicRounding",
            "online",
            "lp-rounding every 4KB steps, with a prefix, in caches 12K times as large",
            needs="a clip_length, and one capacity of at least 1 in all caches with a server cost",
            guarantee=guarantees.PERIODIC_ROUNDING,
            prepare="heuristics.multicache.periodic:require_small",
        ),
    },
    families={
        "square": Family("instances.multicache.generators:square", "`count` caches and an origin", 50),
        "rolling": Family(
            "instances.multicache.generators:rolling",
            "a `clip_length`, and `count` caches of one `capacity`",
            60,
        ),
        "gap": Family("instances.multicache.generators:gap", "`count` equal caches; the textbook LP is 1", 7),
        "triangle": Family("instances.multicache.generators:triangle", "a gap that grows with size", 21),
        "small": Family("instances.multicache.generators:small", "up to three caches, with every oddity", 5),
    },
)
