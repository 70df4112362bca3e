"""`write_report`: one HTML page that needs no other file, no script and no network."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from cacheopt.analysis.audit.answer import Audit, amount
from cacheopt.analysis.audit.durations import in_words
from cacheopt.analysis.compare import Comparison, Standing, compare
from cacheopt.api.result import title
from cacheopt.costs import ROUNDING
from cacheopt.problems import problem_named
from cacheopt.report.charts import bars, ttl_chart
from cacheopt.saving import PathLike, check_destination, note_other_suffix, replacing
from cacheopt.status import Status
from cacheopt.tables import cell_text, percent, printable

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(cell=cell_text, amount=amount, in_words=in_words, printable=printable)


def write_report(subject: Any, path: PathLike) -> None:
    """Write the page for what `audit` or `compare` returned. An instance, or its file, is compared first."""
    check_destination(path)
    note_other_suffix(path, ".html")
    if isinstance(subject, Audit):
        page = _audit_page(subject)
    else:
        page = _comparison_page(subject if isinstance(subject, Comparison) else compare(subject))
    with replacing(path) as scratch:
        scratch.write_bytes(page.encode(errors="backslashreplace"))


def _audit_page(audit: Audit) -> str:
    parts = [
        (
            policy.label,
            {"storage": policy.storage or 0, "transfer": policy.transfer or 0},
            amount(policy.cost),
        )
        for policy in audit.ranking()
        if policy.cost is not None
    ]
    answer, _, advice = audit.sentence().partition(". ")
    return _TEMPLATES.get_template("audit.html").render(
        audit=audit,
        answer=answer + "." * bool(advice),
        advice=advice,
        bars=bars(parts),
        chart=ttl_chart(audit) if audit.best_ttl and audit.requests else None,
    )


def _comparison_page(comparison: Comparison) -> str:
    best = comparison.optimum
    ranked = sorted(
        (row for row in comparison.algorithms if row.cost is not None), key=lambda row: row.cost or 0
    )
    runs = [row.result for row in ranked]
    parts = [(run.method + " *" * bool(run.allowance), run.parts, cell_text(run.cost)) for run in runs]
    if best.cost is not None:
        parts.insert(
            0, ("optimum" if best.status == Status.OPTIMAL else "best plan", best.parts, cell_text(best.cost))
        )
    return _TEMPLATES.get_template("comparison.html").render(
        title=title(best.instance),
        best=best,
        problem=problem_named(best.problem),
        answer=_answer(comparison),
        advice=_advice(ranked),
        allowances=list(dict.fromkeys(run.allowance for run in runs if run.allowance)),
        bars=bars(parts),
        table=comparison.tables()[0],
        names=[row.algorithm for row in comparison.algorithms],
        picture=_picture(comparison),
    )


def _answer(comparison: Comparison) -> str:
    best = comparison.optimum
    if best.status == Status.OPTIMAL:
        return f"The least that any plan can cost is {cell_text(best.cost)}."
    if best.status == Status.FEASIBLE:
        return (
            f"The least that any plan can cost is between {cell_text(best.bound)} and {cell_text(best.cost)}."
        )
    if best.status == Status.INFEASIBLE:
        return f"This instance has no plan: {str(best.reason).rstrip('.')}."
    return "No plan was found, and none was ruled out."


def _advice(ranked: list[Standing]) -> str:
    if not ranked:
        return ""
    first = next((row for row in ranked if not row.result.allowance), ranked[0])
    if first.result.allowance:
        best = f"Allowed {first.result.allowance}, the best algorithm"
    else:
        best = "The best algorithm" if first is ranked[0] else "The best algorithm with no extra allowance"
    broken = [f"{row.algorithm} breaks its guarantee." for row in ranked if row.verdict == "violated"]
    return " ".join(
        [f"{best} is {first.algorithm}, which pays {cell_text(first.cost)}{_excess(first)}.", *broken]
    )


def _excess(row: Standing) -> str:
    proved = row.optimum.status == Status.OPTIMAL
    if row.ratio_low is None or row.ratio_low < 1 + ROUNDING:
        return ""
    more = (
        f"{percent(row.ratio_low - 1)} more" if row.ratio_low < 3 else f"{row.ratio_low:,.1f} times as much"
    )
    return f", {more}" if proved else f", at least {more}"


def _picture(comparison: Comparison) -> str | None:
    """The best plan, as a PNG in base 64."""
    from cacheopt.report.plot import plot

    best = comparison.optimum
    return None if best.plan is None else base64.b64encode(plot(best.instance, best).png(dpi=150)).decode()
