"""Mango and Allen's refinement: paid AOE against expected rather than actual paid losses."""

from __future__ import annotations

from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.functions import first_known, pick, shifted
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, PAID, classical_reserve, opening_share, select_ratio
from aoe_engine.methods.loss_base import Base
from aoe_engine.methods.method import LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book = work.book
    opening = opening_share(work)
    base = Base(work, opening.table)
    by_origin = _expected(work, "paid_losses", book.losses.ultimate)
    dcc = first_known(_expected(work, "paid_dcc", book.losses.ultimate_dcc), book.paid_dcc) if base.with_dcc else None
    data = work.exhibit.columns("data", "Expected paid losses by calendar year", book.periods)
    data.hint = "These follow from the selected ultimates and the paid pattern. With no triangles, type them."
    expected = book.calendar_column(data, "expected_paid_losses", "Expected paid losses", by_origin, book.money)
    calibration = Calibration(work, "Paid AOE to expected paid losses", measure=PAID)
    paid = base.paid_aoe(calibration)
    dcc_of_years = dcc[calibration.rows, 0] if dcc else None
    losses = base.adjusted(calibration, calibration.take(expected), "paid", dcc_of_years)
    return classical_reserve(base, *select_ratio(calibration, paid, losses), opening)


def _expected(work: Work, triangle: str, ultimate: Expr) -> Expr:
    """Return the payments that a triangle's pattern expects in each calendar period, given the ultimates."""
    book = work.book
    developed = if_possible(lambda: book.development(triangle))
    if not developed:
        return UNKNOWN
    reached = developed.pattern_at(book.time.period_ends)
    expected = pick(book.time.is_prior, book.steps(triangle), ultimate * (reached - shifted(reached, 1, 0.0)))
    key, title = ("expected", "Expected payments") if triangle == "paid_losses" else ("expected_dcc", "Expected DCC")
    grid = work.exhibit.grid(key, title, (book.origin_years, book.periods), expected, book.money, extent=book.begun)
    grid.about = "The selected ultimate times the paid pattern's step in the year."
    return book.over_origins(grid)


METHOD = Method(
    id="expected_paid",
    name="Expected paid (Mango-Allen)",
    summary="Applies the ratio of paid AOE to the payments that the paid pattern expects to the losses left.",
    assumes="Expense follows the size of losses, but not the swings of actual payments around the expected ones.",
    misleads={key: text for key, text in AMOUNT_METHOD_RISKS.items() if key != "erratic"},
    run=run,
    triangles=LOSSES,
    is_ratio_to_payments=True,
    is_ratio_of_balances=True,
)
