"""The transaction-count reserve over a grid of report weights and trends, in live formulas."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.extract import Extract, rows_of
from aoe_engine.exhibit.formats import COUNT, FINE, NUMBER, RATIO, WHOLE_PERCENT
from aoe_engine.exhibit.functions import maximum, total
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.methods.method import CalibratedCost, Work

_MULTIPLES = np.array([0.6, 0.8, 1.0, 1.2, 1.4])
_SHIFTS = np.array([-0.04, -0.02, 0.0, 0.02, 0.04])
_WEIGHT_CASES = Axis(
    "Report weight", ["40% lower", "20% lower", "As selected", "20% higher", "40% higher"], "weight {}"
)
_TREND_CASES = Axis("Trend", ["−4 points", "−2 points", "As selected", "+2 points", "+4 points"], "trend {}")


def weight_and_trend_grid(work: Work, weights: Mapping[str, Expr], unit: CalibratedCost) -> Exhibit:
    """Add an appendix that gives the reserve for five report weights and five trends around the selected ones."""
    book, future = work.book, work.book.future_work
    exhibit = Exhibit("weight_grid", "Sensitivity to the report weight and trend", book.segment, book.segment.name)
    tried = weights["report"] * _MULTIPLES[:, None], maximum(-0.99, book.trend + _SHIFTS)
    axes = _axes_labelled_by_value(weights, tried[0], tried[1])

    def cases(key: str, title: str, weight: Expr, trend: Expr) -> tuple[Block, Block, Block]:
        table = exhibit.rows(key, title, axes[1])
        table.lead = Block(table, "weight", "Weight", (axes[0], None), weight, NUMBER, strong=True)
        above = table.add("trend", "Trend", trend, RATIO, strong=True)
        grid = table.add(key, title, None, book.money, axes[0])
        grid.chosen = (_MULTIPLES[:, None] == 1) & (_SHIFTS == 0)
        return grid, table.lead, above

    reserve, weight, trend = cases("reserve", "Reserve by report weight and trend", *tried)
    reporting = cases("reporting", "Reporting part", weight, trend)[0]
    settlement = cases("settlement", "Settlement part", weight, trend)[0]

    years = book.reports.years
    others = [kind for kind in weights if kind != "report"]
    ahead = exhibit.columns("years", "Future work, and the trend factors tried", years)
    yearly: dict[str, Expr] = {kind: future[kind].table.total_row for kind in weights}
    if book.segment.age_relativity:
        yearly = {kind: (future[kind] * book.relativities.future(len(years.labels))).sum(0) for kind in weights}
        ahead.notes.append("Each origin's work is multiplied by the relativity of its age.")
    reports = ahead.add("reports", "Reports", yearly["report"].T, COUNT)
    rest = total(weights[kind] * yearly[kind].T for kind in others)
    rest = ahead.add("other_weighted_transactions", "Other weighted transactions", rest, COUNT)
    exponents = ahead.add(
        "years_of_trend", "Years of trend", book.time.years_from_latest(len(years.labels))[:, None], NUMBER
    )
    exponents.about = "From the middle of the latest calendar period to the middle of the future year."
    factors = [
        ahead.add(f"trend_factor_{case}", f"Trend factor, {label.lower()}", (1 + trend[0, case]) ** exponents, FINE)
        for case, label in enumerate(_TREND_CASES.labels)
    ]
    by_trend = exhibit.rows("trends", "Future work at each trend", axes[1])
    trended_reports, trended_rest = (
        by_trend.add("reports", "Trended reports", None, COUNT),
        by_trend.add("other_work", "Trended other work", None, COUNT),
    )
    for case, factor in enumerate(factors):
        trended_reports.fill((reports * factor).sum(), case)
        trended_rest.fill((rest * factor).sum(), case)

    cost = exhibit.grid("unit_cost", "Unit cost", axes, _unit_costs(work, weights, unit, weight, trend), book.cost)
    cost.footnote = "selected again by the same rule, with each report weight"
    trend.footnote = "the selected trend, shifted as the heading says"
    reporting.fill(weight * cost * trended_reports)
    settlement.fill(cost * trended_rest)
    reserve.fill(reporting + settlement)
    series = [Series(f"Weight {axes[0].labels[row]}", reserve[row, :], "line") for row in (0, 2, 4)]
    reserve.table.charts.append(Chart("Reserve by trend", axes[1], series, book.money))
    if weights["payment"].number:
        reserve.table.notes.append("A row's label is the weight of a report against that of an interim payment.")
    return exhibit


def in_short(table: Table) -> Extract:
    """Return a table of cases without its row of trends and column of weights, which its labels already give."""
    note = "the transaction-count method, run again with each report weight and trend"
    excerpts = [each._replace(note=note) for each in rows_of(table.blocks[-1])]
    shown = Extract(table.exhibit, table.key, table.title, excerpts, corner="Report weight / Trend", lying=True)
    shown.charts = table.charts
    return shown


def _axes_labelled_by_value(weights: Mapping[str, Expr], tried: Expr, trends: Expr) -> tuple[Axis, Axis]:
    """Label the cases with the weights and trends that they try, unless two labels would then be alike."""
    payment = weights["payment"].number
    ratios = [f"{value / payment:.3g}:1" if payment else f"{value:.3g}" for value in tried.value[:, 0]]
    rates = [WHOLE_PERCENT.text(value, extra=2) for value in trends.value[0]]

    def relabelled(axis: Axis, labels: list[str]) -> Axis:
        return axis._replace(labels=labels, released=axis.labels) if len(set(labels)) == len(labels) else axis

    return relabelled(_WEIGHT_CASES, ratios), relabelled(_TREND_CASES, rates)


def _unit_costs(work: Work, weights: Mapping[str, Expr], unit: CalibratedCost, weight: Expr, trend: Expr) -> Expr:
    """Select the unit cost again, by the same rule, in every case. Each case is a column of the same sample."""
    cases = np.arange(len(_MULTIPLES) * len(_SHIFTS))
    weight_case, trend_case = np.divmod(cases, len(_SHIFTS))
    past = trend.gather(0, trend_case) if work.book.segment.past_trend == "tied" else work.book.past_trend
    tried, grid = {**weights, "report": weight.gather(weight_case, 0)}, cases.reshape(len(_MULTIPLES), len(_SHIFTS))
    return unit.rate.unless_typed(
        lambda rule: unit.selected_again(rule, tried, past).gather(0, grid), unit.rate.selected
    )
