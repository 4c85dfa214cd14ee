"""Mango and Allen's refinement: paid AOE against expected rather than actual paid losses."""

from __future__ import annotations

from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.functions import shifted
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, classical_reserve, opening_share, select_ratio
from aoe_engine.methods.method import LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book = work.book
    opening = opening_share(work)
    by_origin = _expected_by_origin(work)
    data = work.exhibit.columns("data", "Expected paid losses by calendar year", book.periods)
    data.hint = "These follow from the selected ultimates and the paid pattern. With no triangles, type them."
    expected = book.calendar_column(data, "expected_paid_losses", "Expected paid losses", by_origin, book.money)
    calibration = Calibration(work, "Paid AOE to expected paid losses")
    paid = calibration.paid_aoe()
    return classical_reserve(work, *select_ratio(calibration, paid, calibration.take(expected)), opening)


def _expected_by_origin(work: Work) -> Expr:
    book = work.book
    developed = if_possible(lambda: book.development("paid_losses"))
    if not developed:
        return UNKNOWN
    reached = developed.pattern_at(book.time.period_ends)
    expected = book.losses.ultimate * (reached - shifted(reached, 1, 0.0))
    axes = (book.origin_years, book.periods)
    grid = work.exhibit.grid("expected", "Expected payments", axes, expected, book.money, extent=book.begun)
    grid.about = "The selected ultimate times the paid pattern's step in the year."
    return book.over_origins(grid)


METHOD = Method(
    id="expected_paid",
    name="Expected paid (Mango-Allen)",
    summary="As paid to paid, but against the payments expected from the ultimates and the paid pattern.",
    assumes="As paid to paid; and the swings of actual payments around the expected ones cause no expense.",
    misleads={key: text for key, text in AMOUNT_METHOD_RISKS.items() if key != "erratic"},
    run=run,
    triangles=LOSSES,
    is_ratio_of_balances=True,
)
