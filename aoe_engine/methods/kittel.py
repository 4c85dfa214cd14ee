"""Kittel's refinement: paid AOE against the mean of paid and incurred losses."""

from __future__ import annotations

from aoe_engine.claims.occurrence import outstanding
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.functions import first_known, pick
from aoe_engine.methods.amounts import (
    AMOUNT_METHOD_RISKS,
    PAID_AND_REPORTED,
    classical_reserve,
    opening_share,
    select_ratio,
)
from aoe_engine.methods.loss_base import Base
from aoe_engine.methods.method import LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book, opening = work.book, opening_share(work)
    with_ibnr = opening.table.option("Incurred losses include the change in IBNR", "kittel", "with_ibnr")
    base = Base(work, opening.table)
    change = _change_in_ibnr(work) if with_ibnr else None
    calibration = Calibration(work, "Paid AOE to the mean of paid and incurred losses", measure=PAID_AND_REPORTED)
    paid, losses = base.paid_aoe(calibration), base.paid(calibration)
    incurred = calibration.take(book.calendar["incurred_losses"])
    if change:
        incurred = calibration.table.add(
            "incurred_with_ibnr", "Incurred with IBNR", incurred + calibration.take(change), book.money
        )
    incurred = base.adjusted(calibration, incurred, "incurred", _incurred_dcc(calibration) if base.with_dcc else None)
    mean = calibration.table.add(
        "mean_of_paid_and_incurred", "Mean of paid and incurred", (losses + incurred) / 2, book.money
    )
    return classical_reserve(base, *select_ratio(calibration, paid, mean), opening)


def _incurred_dcc(calibration: Calibration) -> Expr:
    """Return the DCC incurred in the calibration's years. With no case reserves for it, it is incurred as paid."""
    book = calibration.work.book
    return first_known(book.in_period("reported_dcc"), book.paid_dcc)[calibration.rows, 0]


def _change_in_ibnr(work: Work) -> Block:
    book, losses = work.book, work.book.losses
    table = work.exhibit.columns("ibnr", "IBNR by calendar year", book.periods)
    table.notes.append("Where it is not typed, an earlier year's IBNR is what today's ultimates imply that it was.")
    is_latest = [[year == book.time.last_year] for year in book.time.calendar_years]
    derived = pick(is_latest, losses.ibnr, outstanding(book, losses.ultimate, "reported_losses"))
    at_end = book.calendar_column(table, "ibnr_at_end", "IBNR at end", derived, book.money)
    return table.add("change_in_ibnr", "Change in IBNR", at_end - book.opening_balance(at_end), book.money)


METHOD = Method(
    id="kittel",
    name="Kittel",
    summary="Applies the ratio of paid AOE to the mean of paid and incurred losses to the losses left to handle.",
    assumes="Half the work follows losses as they are reported and half as they are paid, in proportion to size.",
    misleads={
        "case_shift": "A change in the strength of case reserves moves incurred losses, and so the ratio.",
        **{key: AMOUNT_METHOD_RISKS[key] for key in ("long_tail", "erratic", "negative_ibnr")},
    },
    run=run,
    triangles=LOSSES,
    is_ratio_of_balances=True,
)
