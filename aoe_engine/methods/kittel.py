"""Kittel's refinement: paid AOE against the mean of paid and incurred losses."""

from __future__ import annotations

from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, classical_reserve, opening_share, select_ratio
from aoe_engine.methods.method import LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book = work.book
    opening = opening_share(work)
    calibration = Calibration(work, "Paid AOE to the mean of paid and incurred losses")
    paid = calibration.paid_aoe()
    losses, incurred = (calibration.take(book.calendar[field]) for field in ("paid_losses", "incurred_losses"))
    base = calibration.table.add("Mean of paid and incurred", (losses + incurred) / 2, book.money)
    return classical_reserve(work, *select_ratio(calibration, paid, base), opening)


METHOD = Method(
    id="kittel",
    name="Kittel",
    summary="As paid to paid, but against the mean of paid and incurred losses, which allows for growth.",
    assumes="Half the work follows losses as they are reported and half as they are paid, in proportion to size.",
    misleads={
        "case_shift": "A change in the strength of case reserves moves incurred losses, and so the ratio.",
        **{key: AMOUNT_METHOD_RISKS[key] for key in ("long_tail", "erratic", "negative_ibnr")},
    },
    run=run,
    triangles=LOSSES,
    is_ratio_of_balances=True,
)
