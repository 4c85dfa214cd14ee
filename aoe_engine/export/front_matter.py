"""What the report has ahead of its exhibits: the cover, the summary, the narrative and the interview."""

from __future__ import annotations

from typing import Any

import numpy as np

from aoe_engine.engagement.drafts import Drafts
from aoe_engine.engagement.interview import roles
from aoe_engine.engagement.narrative import TITLES, passage
from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series, years_that_matter
from aoe_engine.exhibit.expression import lift
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.export.binder import Binder
from aoe_engine.export.typesetting import logo_of, picture_of
from aoe_engine.methods import METHODS
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import long_date

_COLUMNS = {
    "selected": "Selected",
    "low": "Low",
    "high": "High",
    "carried": "Carried",
    "difference": "Carried less selected",
}
_OF_A_MEMO = ("summary", "data", "methods", "assumptions", "accounting", "uncertainty", "changes")
_SUMMARY_ROWS = 20  # the segments and the methods that one page has room for
_CHART_WIDTH, _PAYOUT_HEIGHT = 450, 125


def cover(project: Project) -> dict[str, Any]:
    """What the templates need for the cover and the page headings."""
    review = project.review
    return {
        "client": project.client,
        "description": project.description,
        "firm": review.firm,
        "author": review.author,
        "reviewer": review.reviewer,
        "accounting": long_date(project.accounting_date) if project.accounting_date else "",
        "logo": logo_of(review.logo),
        "valued": long_date(project.valuation_date),
        "reviewed": long_date(review.date) if review.date else "",
        "draft": review.status == "draft",
    }


def interview(project: Project, answered_only: bool) -> list[dict[str, Any]]:
    """The interview's questions and answers, grouped by the role of the person who is asked."""
    answers = project.review.answers
    groups: list[dict[str, Any]] = [
        {
            "title": role.title,
            "questions": [
                {"text": each.text, "bears_on": each.bears_on, "answer": answers.get(each.id, "")}
                for each in role.questions
                if answers.get(each.id) or not answered_only
            ],
        }
        for role in roles()
    ]
    return [group for group in groups if group["questions"]]


def narrative(binder: Binder) -> dict[str, Any]:
    """What the report's template needs for the summary page, the narrative's passages and the interview."""
    drafts, money, project = Drafts(binder.catalogue, binder.indexes), binder.money, binder.project
    is_memo = binder.options.size == "brief"
    summary, *others = (
        {
            "title": shown.title,
            "lines": [line for line in shown.text.splitlines() if line.strip()],
            "warning": shown.warning,
        }
        for shown in (passage(drafts, key) for key in (_OF_A_MEMO if is_memo else TITLES))
    )
    keys = [key for key in _COLUMNS if not np.isnan(drafts.total(key))]
    headings = dict(_COLUMNS)
    if drafts.total("margin"):
        headings["difference"] = "Carried less selected with margin"
    rows = [
        [
            project.segments[index].name,
            *(money.text(binder.analysis.outcome(index).figures[key].number) for key in keys),
        ]
        for index in binder.indexes
    ]
    totals = [["Total", *(money.text(drafts.total(key)) for key in keys)]] if len(rows) > 1 else []
    by_segment = [study.comparison.reserves.value[:, 0] for study in drafts.studies]
    reserves = round_half_away(by_segment, binder.analysis.money.decimals).sum(0)
    if binder.options.size != "full":
        reserves[[method not in binder.analysis.methods_in_use for method in METHODS]] = np.nan
    fits = len(rows) + np.isfinite(reserves).sum() <= _SUMMARY_ROWS
    table = []
    if keys and totals and not (is_memo and binder.is_whole):
        table = [["Segment", *(headings[key] for key in keys)], *(rows if fits else []), *totals]
    return {
        "summary": summary,
        "figures": [
            [name, money.text(drafts.total(key))]
            for key, name in (("selected", "Selected reserve"), ("low", "Low estimate"), ("high", "High estimate"))
            if key in keys
        ],
        "table": table,
        "chart": None if is_memo else _comparison(binder, drafts, reserves),
        "payout": None if is_memo else _payout(binder),
        "passages": [each for each in others if each["lines"]],
        "interview": interview(project, answered_only=True) if project.review.answers_in_report and not is_memo else [],
    }


def _comparison(binder: Binder, drafts: Drafts, reserves: Values) -> dict[str, str] | None:
    """A chart of the indication of each method that ran on every segment, added up over the segments."""
    ran = np.flatnonzero(~np.isnan(reserves)).tolist()
    relied_on = {METHODS.index(run.method) for study in drafts.studies for run, _ in study.relied_on}
    if len(ran) < 2 or not relied_on <= set(ran):  # without one that has weight, the chart would mislead
        return None
    series = [Series("Indication", lift(reserves[ran])), Series("Selected", lift(drafts.total("selected")), "level")]
    title = "Reserve by method, over all the segments" if len(drafts.studies) > 1 else "Reserve by method"
    chart = Chart(title, Axis("", [METHODS[row].name for row in ran]), series, binder.analysis.money, lying=True)
    return picture_of(binder.displayed(chart), (_CHART_WIDTH, 68 + 12 * len(ran)), with_figures=True)


def _payout(binder: Binder) -> dict[str, str] | None:
    """A chart of the expected payments by future year, if every segment's reserve has that split."""
    splits = [split for index in binder.indexes if (split := binder.analysis.outcome(index).by_year)]
    if len(splits) < len(binder.indexes) or not (years := max(splits, key=lambda split: split.shape[0]).axes[0]):
        return None
    amounts = np.sum([np.pad(split.value[:, 0], (0, len(years.labels) - split.shape[0])) for split in splits], axis=0)
    count = years_that_matter(amounts)
    series = [Series("Reserve", lift(amounts[:count]))]
    chart = Chart("Expected payments by year", Axis("", years.labels[:count]), series, binder.analysis.money)
    return picture_of(binder.displayed(chart), (_CHART_WIDTH, _PAYOUT_HEIGHT))
