"""What the count methods share: a unit cost from past years, trended and applied to projected work."""

from __future__ import annotations

from collections.abc import Mapping

from aoe_engine.claims.activity import KINDS
from aoe_engine.development.averages import CalendarRate
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, Operand, lift
from aoe_engine.exhibit.formats import FINE, NUMBER
from aoe_engine.exhibit.functions import pick, total
from aoe_engine.exhibit.gaps import refused
from aoe_engine.exhibit.needs import Need, needs_of, require
from aoe_engine.exhibit.table import Rows, add_totals
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.method import CalibratedCost, Calibration, Indication, Work

COUNT_METHOD_RISKS = {
    "late_work": "Understates if a late claim takes more work than an early one.",
    "closing_speed": "A change in closing speed distorts both the unit cost and the projection.",
    "falling_counts": "Counts that fall with age hide claims that took work and closed without payment.",
    "one_year": "One year of paid AOE may not be typical.",
    "no_trend": "Understates if costs rise and no trend is applied.",
}


def require_counts_and_expense(work: Work, typed_cost: bool) -> None:
    """Name at once everything basic that a count method lacks."""
    if needs := needs_of(lambda: work.book.run_off):
        require(needs, [] if typed_cost else work.lacks_paid_aoe())


def trend_to_latest(calibration: Calibration, trend: Expr) -> Block:
    """Add the factors that bring each calendar year's cost to the level of the latest period."""
    table, time = calibration.table, calibration.work.book.time
    years = table.add("years_of_trend", "Years of trend", time.years_to_latest()[calibration.rows, None], NUMBER)
    years.about = "From the middle of the period to the middle of the latest."
    return table.add("trend_to_latest_year", "Trend to latest year", (1 + trend) ** years, FINE)


def trended_rate(
    calibration: Calibration, key: str, name: str, paid: Block, volume: Block, trend: Expr, *path: str
) -> CalendarRate:
    """Select a cost per unit of volume, at the cost level of the latest calendar period."""
    book = calibration.work.book
    if not book.time.years_to_latest()[calibration.rows].any():
        return calibration.select(key, name, paid, volume, book.cost, *path)
    to_latest = trend_to_latest(calibration, trend)
    return calibration.select(key, name, paid * to_latest, volume, book.cost, *path, trended=True)


def calibrate(work: Work, weights: Mapping[str, Operand], path: str, by_age: bool = False) -> CalibratedCost:
    """Select a unit cost from each calendar year's paid AOE ÷ its weighted transactions."""
    book = work.book
    calibration = Calibration(work, "Unit cost by calendar year", measure=weights)
    paid = calibration.paid_aoe()
    counts = {kind: calibration.take(book.history.counts[kind]) for kind in weights}
    for kind, block in counts.items():
        block.idle = lift(weights[kind]).number == 0
    volume = total(weights[kind] * counts[kind] for kind in weights)
    weighted = calibration.table.add("weighted_transactions", "Weighted transactions", volume, counts["report"].format)
    priced: Mapping[str, Expr] = counts
    if by_age:
        priced = _weighted_by_age(calibration, counts)
        volume = total(weights[kind] * priced[kind] for kind in weights)
        footnote = "the same, with each origin's work × the relativity of its age in that year"
        weighted = calibration.table.add(
            "weighted_by_age", "Weighted by age", volume, weighted.format, footnote=footnote
        )
    rate = trended_rate(calibration, "unit_cost", "Unit cost", paid, weighted, book.past_trend, path, "unit_cost")
    impossible: list[Need] = []
    if rate.rule:
        reason = "The year has more closings than payments and closings together. Correct it, or strike the year out."
        impossible = refused(
            counts["payment"], "too_many_closings", (counts["payment"].value < -1e-9) & ~rate.sample.struck, reason
        )
        rate.selected.rests_on(
            "no year has more closings than payments and closings together",
            lambda: pick(rate.sample.struck, UNKNOWN, counts["payment"] >= -1e-9),
        )
    if by_age and rate.rule and paid.has_values and not weighted.has_values:
        text = "To price by age: open and transaction counts by origin, for a year with paid AOE."
        require([Need(text, Cell(book.triangles["transaction_counts"]))])
    require(calibration.needs(rate), impossible)
    work.ratios.append(rate.selected)
    work.drivers = weights
    return CalibratedCost(calibration, paid, priced, rate)


def _weighted_by_age(calibration: Calibration, counts: Mapping[str, Block]) -> dict[str, Expr]:
    """Multiply each kind's yearly count by its mean relativity by age.

    A mean is used because a year's total may be typed over that of its origins.
    """
    means = calibration.work.book.relativities.means.result
    return {kind: count * means[kind][calibration.rows, 0] for kind, count in counts.items()}


def cost_levels(work: Work, trend: Expr, title: str) -> tuple[Rows, Block]:
    """Start a table by future year. Returns the table and its row of trend factors."""
    book = work.book
    years = book.reports.years
    table = work.exhibit.rows("costs", title, years)
    ahead = table.add("years_of_trend", "Years of trend", book.time.years_from_latest(len(years.labels)), NUMBER)
    ahead.about = "From the middle of the latest calendar period to the middle of the future year."
    return table, table.add("trend_factor", "Trend factor", (1 + trend) ** ahead, FINE)


def cost_grid(work: Work, key: str, name: str, costs: Expr) -> Block:
    """Add a table of future expense by origin year and future year, with its totals."""
    book = work.book
    axes = (book.origin_years, book.reports.years)
    grid = work.exhibit.grid(key, name, axes, costs, book.money, extent=book.reports.running, projected=True)
    add_totals(grid)
    return grid


def price_transactions(work: Work, costs: Mapping[str, Expr], by_age: bool = False) -> Indication:
    """Work out the reserve from today's cost of each kind of transaction."""
    future = work.book.future_work
    table, index = cost_levels(work, work.book.trend, "Cost of a transaction in each future year")
    priced = {}
    for kind, cost in costs.items():
        each = table.add(f"cost_per_{kind}", f"Cost per {KINDS[kind].one.lower()}", cost * index, work.book.cost)
        each.idle = cost.number == 0 and kind != "report"
        priced[kind] = future[kind] * each
    if by_age:
        priced = {kind: each * work.book.relativities.future(index.shape[1]) for kind, each in priced.items()}
    reporting = cost_grid(work, "reporting", "Cost of reporting", priced.pop("report"))
    settlement = cost_grid(work, "settlement", "Cost of settlement", total(priced.values()))
    indication = add_up(work, {"Reporting": reporting, "Settlement": settlement})
    return indication._replace(for_reports=indication.parts[0])


def add_up(work: Work, parts: Mapping[str, Block]) -> Indication:
    """Add up the reserve from its parts, each of which is a `cost_grid`."""
    book, exhibit = work.book, work.exhibit
    if len(parts) == 1:
        [grid] = parts.values()
        by_origin, by_year = grid.table.total_of(grid), grid.table.total_row
        reserve = exhibit.figures("reserve", "Reserve").add(
            "reserve", "Reserve", grid.table.grand_total, book.money, strong=True
        )
        grid.table.charts.append(_chart(work, parts))
        return Indication(reserve, lambda: (by_origin, by_year))
    origins = exhibit.columns("by_origin", "Reserve by origin", book.origin_years)
    years = exhibit.rows("by_year", "Reserve by future year", book.reports.years)
    summary = exhibit.figures("reserve", "Reserve")
    columns = [
        origins.add(grid.key, name, grid.table.total_of(grid), book.money, total=True) for name, grid in parts.items()
    ]
    rows = [years.add(grid.key, name, grid.table.total_row, book.money) for name, grid in parts.items()]
    amounts = [
        summary.add(f"{grid.key}_reserve", f"{name} reserve", grid.table.grand_total, book.money)
        for name, grid in parts.items()
    ]
    years.charts.append(_chart(work, parts))
    by_origin = origins.add("reserve", "Reserve", total(columns), book.money, total=True, strong=True)
    by_year = years.add("reserve", "Reserve", total(rows), book.money, strong=True)
    return Indication(
        summary.add("reserve", "Reserve", total(amounts), book.money, strong=True),
        lambda: (by_origin, by_year),
        amounts,
    )


def _chart(work: Work, parts: Mapping[str, Block]) -> Chart:
    series = [Series(name, grid.table.total_row) for name, grid in parts.items()]
    return Chart("Expense by future year", work.book.reports.years, series, work.book.money)
