"""Deemer's loss-activity method: paid AOE against all the movement in losses and DCC."""

from __future__ import annotations

from aoe_engine.claims.book import Book
from aoe_engine.claims.occurrence import current_or_prior
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.functions import first_known, total
from aoe_engine.exhibit.needs import require
from aoe_engine.exhibit.table import Columns
from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, PAID_AND_REPORTED, at_ratio, select_ratio
from aoe_engine.methods.loss_base import lacks_balance
from aoe_engine.methods.method import LOSSES, Calibration, Indication, Method, Work

_MOVEMENTS = {
    "current_reported": ("Current origin, reported losses", "reported_losses"),
    "current_dcc_paid": ("Current origin, paid DCC", "paid_dcc"),
    "current_dcc_reported": ("Current origin, reported DCC", "reported_dcc"),
    "prior_reported": ("Prior origins, reported losses", "reported_losses"),
    "prior_paid": ("Prior origins, paid losses", "paid_losses"),
    "prior_dcc_paid": ("Prior origins, paid DCC", "paid_dcc"),
    "prior_dcc_reported": ("Prior origins, reported DCC", "reported_dcc"),
}


def run(work: Work) -> Indication:
    book, losses, money = work.book, work.book.losses, work.book.money
    data = work.exhibit.columns("data", "Loss activity by calendar year", book.periods)
    data.hint = "These follow from the triangles; with none, type them. Shocks are optional."
    moved = {field: _movement(book, data, field) for field in _MOVEMENTS}
    moved["prior_paid"].keep_calculated()  # Ohlsson's method has a column for the same input
    shock = book.calendar_column(data, "shock_activity", "Shock activity", None, money)
    shock_aoe = book.calendar_column(data, "shock_aoe", "Shock AOE", None, money)

    past = ["current_reported", "prior_reported", "prior_paid"]
    future = [(losses.ibnr, losses.ibnr_by_origin), (losses.unpaid, losses.unpaid_by_origin)]
    if moved["current_dcc_reported"].has_values or moved["prior_dcc_reported"].has_values:
        data.notes.append("DCC has case reserves, so it is treated exactly as losses are.")
        past += ["current_dcc_reported", "prior_dcc_reported", "prior_dcc_paid"]
        future += [
            (losses.unreported_dcc, losses.unreported_dcc_by_origin),
            (losses.unpaid_dcc, losses.unpaid_dcc_by_origin),
        ]
    elif any(each.has_values for each in (moved["current_dcc_paid"], moved["prior_dcc_paid"], losses.unpaid_dcc)):
        past += ["current_dcc_paid", "prior_dcc_paid"]
        future += [(losses.unpaid_dcc, losses.unpaid_dcc_by_origin)]
    else:
        data.notes.append("The data has no DCC, so it is left out of past and future activity alike.")

    calibration = Calibration(work, "Paid AOE to loss activity", measure=PAID_AND_REPORTED)
    table, rows = calibration.table, calibration.rows
    paid = calibration.paid_aoe()
    activity = table.add("activity", "Activity", total(calibration.use(moved[field]) for field in past), money)
    if shock.has_values or shock_aoe.has_values:
        paid = table.add(
            "paid_aoe_less_shocks", "Paid AOE less shocks", paid - first_known(shock_aoe[rows, 0], 0.0), money
        )
        activity = table.add(
            "activity_less_shocks", "Activity less shocks", activity - first_known(shock[rows, 0], 0.0), money
        )
    ratio, needs = select_ratio(calibration, paid, activity)
    require(needs, lacks_balance(*(balance for balance, _ in future)))

    work.drivers = {"losses_reported": 1.0, "losses_paid": 1.0}
    result = work.exhibit.figures("reserve", "Reserve")
    base = result.add(
        "future_activity",
        "Future activity",
        total(result.add(each.key, each.name, each, money) for each, _ in future),
        money,
    )
    base.about = "IBNR counts twice on purpose: once when it is reported, and again when it is paid."
    return at_ratio(work, result, ratio, base, total(by_origin for _, by_origin in future))


def _movement(book: Book, table: Columns, field: str) -> Block:
    """Add the column for one of `_MOVEMENTS`, which is typed or else derived from its triangle."""
    name, triangle = _MOVEMENTS[field]
    derived = current_or_prior(book, triangle, current=field.startswith("current"))
    return book.calendar_column(table, field, name, derived, book.money)


METHOD = Method(
    id="loss_activity",
    name="Loss activity (Deemer)",
    summary="Sets paid AOE against the year's reported and paid losses and DCC, and applies that to the future's.",
    assumes="Work follows the money that is reported and paid, and inflation moves expense and losses alike.",
    misleads={
        "case_shift": "A change in the strength of case reserves counts as activity, although it takes little work.",
        **{key: AMOUNT_METHOD_RISKS[key] for key in ("long_tail", "erratic", "negative_ibnr")},
    },
    run=run,
    triangles=(*LOSSES, "paid_dcc"),
    is_ratio_of_balances=True,
)
