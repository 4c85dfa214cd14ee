"""Johnson's method: a cost per claim reported or open in a year."""

from __future__ import annotations

import numpy as np

from aoe_engine.development.fitting import fit_line
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, FINE, NUMBER, RATIO
from aoe_engine.exhibit.functions import exp, ln, pick
from aoe_engine.exhibit.gaps import refused
from aoe_engine.exhibit.needs import require
from aoe_engine.methods.costing import (
    COUNT_METHOD_RISKS,
    add_up,
    cost_grid,
    cost_levels,
    require_counts_and_expense,
    trended_rate,
)
from aoe_engine.methods.method import COUNTS, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book, settings = work.book, work.book.segment.johnson
    inputs = work.exhibit.figures("settings", "Settings")
    inputs.option("Count claims open at the year's", "johnson", "open_at", choices={"end": "End", "start": "Start"})
    typed = {settings.trend: "Typed here"} if isinstance(settings.trend, float) else {}
    inputs.option("Trend", "johnson", "trend", choices={"segment": "The segment's", "fitted": "Fitted", **typed})
    trend = inputs.add("trend_used", "Trend used", None, RATIO, inputs=Inputs.at(book.segment, "johnson", "trend"))
    if settings.trend == "segment":
        trend.fill(book.trend)
        trend.keep_calculated()  # its own trend would apply to the past years too
    else:
        work.trend = trend
    require_counts_and_expense(work, isinstance(settings.unit_cost, float))

    at_start = settings.open_at == "start"
    calibration = Calibration(work, "Unit cost by calendar year", measure={"report": 1.0, "maintenance": 1.0})
    paid, reported = calibration.paid_aoe(), calibration.take(book.calendar["reported_claims"])
    pending = calibration.take(book.calendar["open_at_start" if at_start else "open_claims"])
    of_year = book.time.period_months[calibration.rows, None] / 12
    volume = calibration.table.add("units_of_work", "Units of work", reported + pending * of_year, COUNT)
    if settings.trend == "fitted":
        trend.fill(_fitted_trend(calibration, paid / volume))
        reason = "A fitted trend needs three or more years with paid AOE and counts. Type a trend instead."
        require(refused(trend, "too_few_years", ~trend.known, reason))
    work.drivers = {"report": 1.0, "maintenance": 1.0}
    past = work.trend or book.past_trend
    rate = trended_rate(calibration, "unit_cost", "Unit cost", paid, volume, past, "johnson", "unit_cost")
    require(calibration.needs(rate))
    work.ratios.append(rate.selected)

    table, index = cost_levels(work, trend, "Unit cost in each future year")
    cost = table.add("unit_cost", "Unit cost", rate.selected * index, book.cost)
    future = book.reports.new + (book.run_off.open_at_start if at_start else book.run_off.open_at_end)
    return add_up(work, {"Expense": cost_grid(work, "expense", "Future expense", future * cost)})


def _fitted_trend(calibration: Calibration, unit_cost: Expr) -> Expr:
    """Fit an exponential trend to the unit costs of the years that are not left out. It needs three of them."""
    book, table = calibration.work.book, calibration.table
    actual = table.add("untrended_cost", "Unit cost", unit_cost, book.cost)
    left_out = calibration.left_out(actual, ("johnson",))
    kept = np.array([[not book.segment.johnson.excluded.get(year, year in left_out)] for year in calibration.years])
    x: Block = table.add(
        "x_years_from_latest", "x: years from latest", -book.time.years_to_latest()[calibration.rows, None], NUMBER
    )
    y = table.add("y_ln_unit_cost", "y: ln(unit cost)", pick(kept, ln(actual), UNKNOWN), FINE)
    if y.known.sum() < 3:
        return UNKNOWN
    fit = calibration.work.exhibit.figures("trend_fit", "Fitted trend")
    _, slope = fit_line(fit, x, y)
    return fit.add("fitted_trend", "Fitted trend", exp(slope) - 1, RATIO, strong=True)


METHOD = Method(
    id="johnson",
    name="Johnson",
    summary="Sets paid AOE against the claims reported in the year plus those open, and projects both.",
    assumes="Opening a claim costs the same as keeping one open for a year; payments and closings add nothing.",
    misleads={"long_tail": "Overstates where many claims stay open for years with little done.", **COUNT_METHOD_RISKS},
    run=run,
    triangles=COUNTS,
    prices_counts=True,
)
