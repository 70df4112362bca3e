from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.instances.placement.checker import check
from cacheopt.problems.entry import Algorithm, Family, Format, Formulation, Problem

_FAMILIES = "instances.placement.generators"
_READERS = "instances.placement.facility_location"

PROBLEM = Problem(
    summary="which nodes hold many objects in each period, with capacities and congestion",
    instance=Placement,
    plan=PlacementPlan,
    check=check,
    solve="exact.placement.solve:solve",
    play="heuristics.placement.online:play",
    first_plan="exact.placement.local_search:first_plan",
    example="ordinary",
    default_formulation="product",
    formulation_for={"cp-sat": "square"},
    formulations={
        "textbook": Formulation(
            "models.placement.textbook", "a variable for each pair of demands: large and weak"
        ),
        "product": Formulation("models.placement.product", "the load times each assignment, and tangents"),
        "outer-approximation": Formulation(
            "models.placement.outer_approximation", "tangents only, with more added until they suffice"
        ),
        "square": Formulation("models.placement.square", "the square as it is, for cp-sat and whole loads"),
    },
    algorithms={
        "keep-initial": Algorithm(
            "heuristics.placement.keep_initial:KeepInitial", "online", "never copy or delete"
        ),
        "myopic": Algorithm("heuristics.placement.horizon:Myopic", "online", "solve each period on its own"),
        "rolling-horizon": Algorithm(
            "heuristics.placement.horizon:rolling_horizon",
            "offline",
            "solve the next `window` periods and keep the first",
        ),
        "local-search": Algorithm(
            "exact.placement.local_search:local_search",
            "offline",
            "plan one object at a time in the room that the others leave",
        ),
        "lagrangian": Algorithm(
            "exact.placement.lagrangian:lagrangian",
            "offline",
            "price the limits and the load: a plan and a bound for many objects",
        ),
        "dp": Algorithm(
            "exact.placement.dp:dp",
            "exact",
            "a table over the holders of all objects",
            "at most 4096 states, or independent objects on at most 12 storing nodes",
        ),
    },
    families={
        "catalogue": Family(
            f"{_FAMILIES}:catalogue",
            "size objects on `nodes` over `periods`; `kind` is free, storage or full",
            6,
        ),
        "facilities": Family(
            f"{_FAMILIES}:facilities", "size customers and `sites`, perhaps `capacitated`", 12
        ),
        "small": Family(f"{_FAMILIES}:small", "up to three nodes, with every oddity", 5),
    },
    formats={
        "orlib-uncap": Format(
            f"{_READERS}:read_orlib_uncap", "OR-Library facility location, without capacities"
        ),
        "orlib-cap": Format(
            f"{_READERS}:read_orlib_cap",
            "the same with capacities and whole demands; `capacity` replaces them",
        ),
        "holmberg": Format(
            f"{_READERS}:read_holmberg", "Holmberg's single-source capacitated facility location"
        ),
        "ufllib": Format(f"{_READERS}:read_ufllib", "facility location in UflLib's simple format"),
    },
)
