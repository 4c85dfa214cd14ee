"""The reserve at each past review."""

from __future__ import annotations

import numpy as np

from aoe_engine.engagement.roll import as_past, history_before
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.functions import join, rounded, shifted, total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.timeline import long_date
from aoe_engine.results.analysis import Analysis

_MOST_SEGMENTS = 6  # side by side


def history(analysis: Analysis) -> Exhibit | None:
    """The exhibit of the reserve at each review up to today's, or `None` if there was no earlier review."""
    project, money = analysis.project, analysis.money
    if not (past := history_before(project)):
        return None
    exhibit = Exhibit("history", "The reserve at each review", project, None)
    dates = Axis("Valued at", [long_date(each.valuation_date) for each in (*past, as_past(analysis))])
    table = exhibit.columns("reserves", "Reserves by valuation date", dates)

    def column(key: str, name: str, earlier: list[float | None], today: Expr) -> Block:
        figures = join([np.array(earlier, dtype=float)[:, None], today], 0)
        return table.add(key, name, figures, money, footnote="as it stood at each review")

    today = [rounded(study.comparison.selected, money.decimals) for study in analysis.studies]
    if 1 < len(today) <= _MOST_SEGMENTS:
        for segment, reserve in zip(project.segments, today):
            earlier = [segment.past_reserves.get(each.valuation_date) for each in past]
            column(f"reserve: {segment.name}", f"Reserve: {segment.name}", earlier, reserve)
    selected = column("selected", "Selected reserve", [each.selected for each in past], total(today))
    table.add("change", "Change", selected - shifted(selected, 0), money, footnote="since the review before")
    series = [Series("Selected", selected)]
    carried = total(study.comparison.figures["carried"] for study in analysis.studies)
    if project.carried_total is not None:
        carried = analysis.carried.table("in_all")["carried"]
    if carried.complete or any(each.carried is not None for each in past):
        shown = column(
            "carried", "Carried reserve", [each.carried for each in past], carried if carried.complete else UNKNOWN
        )
        series.append(Series("Carried", shown, "dots"))
    selected.strong = True
    table.charts.append(Chart("Reserve over time", dates, series, money))
    return exhibit
