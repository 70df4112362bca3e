"""`plot`: a picture of a plan."""

import importlib
from typing import Any

from cacheopt.api.checking import check
from cacheopt.api.loading import Source, load
from cacheopt.api.result import Result
from cacheopt.api.solving import solve
from cacheopt.errors import InputError
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.report.curves import draw_curves
from cacheopt.report.figures import Picture, new_figure, save_figure
from cacheopt.saving import PathLike
from cacheopt.tables import cell_text


def plot(instance: Source, plan: Any = None, path: PathLike | None = None) -> Picture:
    """A Matplotlib figure of a plan or result, by default the optimum. `path` saves a PNG, SVG or PDF.

    Given an answer of `validate`, `worst_case` or `reproduce` in place of an instance, it draws the ratios.
    """
    figure = (
        draw_curves(instance.curves) if hasattr(instance, "curves") else _drawn_plan(load(instance), plan)
    )
    if path is not None:
        save_figure(figure, path)
    return figure


def _drawn_plan(instance: Instance, plan: Any) -> Picture:
    plan = solve(instance) if plan is None else plan
    checked = check(instance, plan)
    if checked.price is None:
        reason = plan.reason if isinstance(plan, Result) and plan.reason else checked.reason
        raise InputError(f"there is no valid plan to draw: {reason}")
    heading = f"{plan.method} ({plan.status.value})" if isinstance(plan, Result) else "plan"
    heading += f": cost {cell_text(checked.cost)}"
    if len(checked.price.parts) > 1:
        parts = (f"{name.replace('_', ' ')} {part:,.6g}" for name, part in checked.price.parts.items())
        heading += f" = {' + '.join(parts)}"
    if checked.price.allowance:
        heading += f"\nallowed {checked.price.allowance}"
    picture = importlib.import_module(f"cacheopt.report.pictures.{problem_named(instance.problem).package}")
    with new_figure() as figure:
        picture.draw(figure, instance, checked.plan)
        figure.suptitle(heading, fontsize=11, wrap=True)
    return figure
