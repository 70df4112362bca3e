"""The default of `solve`: each object alone if they separate; else prices, and for few objects the MIP."""

from cacheopt.exact.mip import solve_formulation
from cacheopt.exact.placement.catalogue import Catalogue
from cacheopt.exact.placement.independent import solve_each_object
from cacheopt.exact.placement.lagrangian import price_and_plan
from cacheopt.exact.search import Search
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.models import MAX_VARIABLES
from cacheopt.models.placement import product, textbook

FEW_OBJECTS = 60  # with more, the gap that prices leave is smaller than the MIP's
SMALL_MODEL = 10_000  # variables; worth a MIP however many objects there are


def solve(instance: Placement, search: Search[PlacementPlan]) -> None:
    search.method = "independent"
    if not instance.objects:
        search.offer(PlacementPlan())
        return
    catalogue = Catalogue(instance, search.settings.seed)
    if catalogue.separates:
        solve_each_object(catalogue, search)
        return
    search.method = "lagrangian"
    price_and_plan(catalogue, search)
    needs_mip = len(instance.objects) <= FEW_OBJECTS or search.plan is None
    if not search.done and product.size(instance) <= (MAX_VARIABLES if needs_mip else SMALL_MODEL):
        search.method, search.reason = "product", None
        solve_formulation(instance, search, product)
        # The big M of `product` hides a tiny load beside a huge one. `textbook` has none.
        if not search.done and textbook.size(instance) <= SMALL_MODEL:
            search.method = "textbook"
            solve_formulation(instance, search, textbook)
