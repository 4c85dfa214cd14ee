"""The transaction-count reserve over a grid of report weights and trends, in live formulas."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import COUNT, FINE, NUMBER, RATIO
from aoe_engine.exhibit.functions import maximum, total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.costing import UnitCost
from aoe_engine.methods.method import Work

_MULTIPLES = np.array([0.6, 0.8, 1.0, 1.2, 1.4])
_SHIFTS = np.array([-0.04, -0.02, 0.0, 0.02, 0.04])
_WEIGHT_CASES = Axis(
    "Report weight", ["40% lower", "20% lower", "As selected", "20% higher", "40% higher"], "weight {}"
)
_TREND_CASES = Axis("Trend", ["−4 points", "−2 points", "As selected", "+2 points", "+4 points"], "trend {}")


def add_weight_and_trend_grid(work: Work, weights: Mapping[str, Expr], unit: UnitCost) -> None:
    book, future = work.book, work.book.future_work
    exhibit = Exhibit("weight_grid", "Sensitivity to the report weight and trend", book.segment, book.segment.name)
    work.appendices.append(exhibit)
    axes = (_WEIGHT_CASES, _TREND_CASES)

    def cases(key: str, title: str, weight: Expr, trend: Expr) -> tuple[Block, Block, Block]:
        table = exhibit.rows(key, title, _TREND_CASES)
        table.lead = Block(table, "Weight", (_WEIGHT_CASES, None), weight, NUMBER, strong=True)
        above = table.add("Trend", trend, RATIO, strong=True)
        grid = table.add(title, None, book.money, _WEIGHT_CASES)
        grid.chosen = (_MULTIPLES[:, None] == 1) & (_SHIFTS == 0)
        return grid, table.lead, above

    tried = weights["report"] * _MULTIPLES[:, None], maximum(-0.99, book.trend + _SHIFTS)
    reserve, weight, trend = cases("reserve", "Reserve by report weight and trend", *tried)
    reporting = cases("reporting", "Reporting part", weight, trend)[0]
    settlement = cases("settlement", "Settlement part", weight, trend)[0]

    years = book.reports.years
    others = [kind for kind in weights if kind != "report"]
    ahead = exhibit.columns("years", "Future work, and the trend factors tried", years)
    reports = ahead.add("Reports", future["report"].table["Total"].T, COUNT)
    rest = total(weights[kind] * future[kind].table["Total"].T for kind in others)
    rest = ahead.add("Other weighted transactions", rest, COUNT)
    exponents = ahead.add("Years of trend", book.time.years_from_latest(len(years.labels))[:, None], NUMBER)
    exponents.about = "From the middle of the latest calendar period to the middle of the future year."
    factors = [
        ahead.add(f"Trend factor, {label.lower()}", (1 + trend[0, case]) ** exponents, FINE)
        for case, label in enumerate(_TREND_CASES.labels)
    ]
    by_trend = exhibit.rows("trends", "Future work at each trend", _TREND_CASES)
    trended_reports, trended_rest = (
        by_trend.add(name, None, COUNT) for name in ("Trended reports", "Trended other work")
    )
    for case, factor in enumerate(factors):
        trended_reports.fill((reports * factor).sum(), case)
        trended_rest.fill((rest * factor).sum(), case)

    cost = exhibit.grid("unit_cost", "Unit cost", axes, _unit_costs(work, weights, unit, weight, trend), book.cost)
    cost.footnote = "selected again by the same rule, with each report weight and trend"
    trend.footnote = "the selected trend, shifted as the heading says"
    reporting.fill(weight * cost * trended_reports)
    settlement.fill(cost * trended_rest)
    reserve.fill(reporting + settlement)
    series = [Series(f"Weight {NUMBER.text(weight.value[row, 0])}", reserve[row, :], "line") for row in (0, 2, 4)]
    axis = Axis("Trend", [RATIO.text(value) for value in trend.value[0]])
    reserve.table.charts.append(Chart("Reserve by trend", axis, series, book.money))


def _unit_costs(work: Work, weights: Mapping[str, Expr], unit: UnitCost, weight: Expr, trend: Expr) -> Expr:
    """The unit cost selected again, by the same rule, in every case. Each case is a column of the same sample."""
    if unit.rate.rule is None:
        return unit.rate.selected
    cases = np.arange(len(_MULTIPLES) * len(_SHIFTS))
    weight_case, trend_case = np.divmod(cases, len(_SHIFTS))
    tried = {**weights, "report": weight.gather(weight_case, 0)}
    volume = total(tried[kind] * unit.counts[kind] for kind in weights)
    gaps = work.book.time.years_to_latest()[unit.calibration.rows, None]
    paid = unit.paid * (1 + trend.gather(0, trend_case)) ** gaps
    ratios = paid / volume
    sample = unit.rate.sample._replace(numerator=paid, denominator=volume, ratios=ratios)
    return sample.average(unit.rate.rule).gather(0, cases.reshape(len(_MULTIPLES), len(_SHIFTS)))
