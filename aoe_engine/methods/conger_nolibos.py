"""Conger and Nolibos's generalised method: expense is spent on opening, maintaining and closing claims."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.functions import divide, pick, total
from aoe_engine.exhibit.needs import refused, require
from aoe_engine.methods.amounts import (
    AMOUNT_METHOD_RISKS,
    at_ratio,
    lacks_balance,
    lacks_pure_ibnr,
    select_ratio,
    setting,
)
from aoe_engine.methods.method import COUNTS, LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book, exhibit, losses, money = work.book, work.exhibit, work.book.losses, work.book.money
    settings = exhibit.figures("settings", "Shares of the expense")
    u1, u2, u3 = (setting(work, settings, f"U{n}: {on}", f"u{n}") for n, on in enumerate(_STAGES, 1))
    shares = settings.add("All shares", u1 + u2 + u3, PERCENT, strong=True)
    simplified = settings.option(
        "Simplified form: the year's ultimate, and no closing share", "conger_nolibos", "simplified"
    )
    wrong_shares = [
        *refused(shares, abs(shares.number - 1) > 1e-9, "U1, U2 and U3 must add up to 100%."),
        *refused(u3, simplified and u3.number > 0, "In the simplified form U3 must be 0."),
    ]

    of_reported = losses.ultimate - losses.pure_by_origin
    by_report = _ultimate_of_the_year(work) if simplified else _by_counts(work, "reported", of_reported)
    by_closing = UNKNOWN if simplified else _by_counts(work, "closed", of_reported)
    data = exhibit.columns("data", "Ultimate cost of each year's claims", book.periods)
    data.hint = "These follow from the ultimates and the claim counts. With no triangles, type them."
    reported = book.calendar_column(data, "reported_claims_cost", "Cost of claims reported", by_report, money)
    closed = book.calendar_column(data, "closed_claims_cost", "Cost of claims closed", by_closing, money)
    counts = book.by_period("closed_counts")[:, -1], book.by_period("reported_counts")[:, -1]
    unclosed_by_origin = losses.ultimate - divide(of_reported * counts[0], counts[1], 0.0)
    typed = Inputs.at(book.segment, "balances", "unclosed_claims_cost")
    unclosed = settings.add("Cost of claims not closed", unclosed_by_origin.sum(), money, inputs=typed)

    calibration = Calibration(work, "Paid AOE to the claims basis")
    paid = calibration.paid_aoe()
    rows = calibration.rows
    # A share of 0 needs no data; where the data exists, its term stays in, so that the workbook can change the share.
    terms = [
        (share, history, remaining, by_origin)
        for share, history, remaining, by_origin in (
            (u1, reported, losses.pure_ibnr, losses.pure_by_origin),
            (u2, book.calendar["paid_losses"], losses.unpaid, losses.unpaid_by_origin),
            (u3, closed, unclosed, unclosed_by_origin),
        )
        if share.number > 0 or (history.known[rows].all() and remaining.complete and by_origin.complete)
    ]
    for share in (u1, u2, u3):
        share.pinned[...] = not any(share is term[0] for term in terms)
    require(wrong_shares)
    basis = calibration.table.add("Claims basis", total(u * calibration.take(past) for u, past, _, _ in terms), money)
    ratio, needs = select_ratio(calibration, paid, basis)
    remaining = [term[2] for term in terms]
    unsplit = lacks_pure_ibnr(work) if u1.number > 0 and not losses.pure_ibnr.complete else []
    require(needs, unsplit or lacks_balance(*remaining))

    table = exhibit.figures("reserve", "Reserve")
    base = table.add("Base", total(u * table.add(left.name, left, money) for u, _, left, _ in terms), money)
    indication = at_ratio(work, table, ratio, base, total(u * by_origin for u, _, _, by_origin in terms))
    if not simplified and len(rows) == len(book.time.calendar_years) == len(book.time.years):
        work.later.append(lambda: _other_forms(work, ratio, paid, basis, base))
    return indication


_STAGES = ("opening", "maintaining", "closing")


def _ultimate_of_the_year(work: Work) -> Expr:
    """The origin year's ultimate. Twelve months that end in mid-year take their part of each origin they overlap."""
    book, time = work.book, work.book.time
    starts = np.array([time.year_start(year) for year in time.years])[:, None]
    ends = np.minimum(starts + 12, time.valuation)
    overlap = np.minimum(ends, time.period_ends) - np.maximum(starts, time.period_ends - time.period_months)
    return book.over_origins(book.losses.ultimate * (overlap / (ends - starts)), overlap > 0)


def _by_counts(work: Work, event: str, of_reported: Expr) -> Expr:
    """The cost of the claims reported (or closed) in each year, at each origin's average for its reported claims."""
    book = work.book
    if not (book.triangles[f"{event}_counts"].has_values and of_reported.known.any()):
        return UNKNOWN
    costs = divide(of_reported * book.steps(f"{event}_counts"), book.by_period("reported_counts")[:, -1], 0.0)
    axes, title = (book.origin_years, book.periods), f"Cost of claims {event}, by origin"
    grid = work.exhibit.grid(event, title, axes, pick(costs.known, costs, UNKNOWN), book.money, extent=book.begun)
    grid.about = f"Ultimate less pure IBNR, for each claim reported so far, times the claims {event} in the year."
    return book.over_origins(grid)


def _other_forms(work: Work, ratio: Block, paid: Block, basis: Block, base: Block) -> None:
    money, ultimate = work.book.money, work.book.losses.ultimate
    if not (basis.complete and ultimate.complete and paid.complete):
        return
    table = work.exhibit.figures("forms", "The three forms, over the complete history")
    losses = table.add("L: all ultimate losses", ultimate.sum(), money)
    expense = table.add("M: all paid AOE", paid.sum(), money)
    done = table.add("B: all claims basis", basis.sum(), money)
    table.add("Expected: W × L − M", ratio * losses - expense, money)
    left = table.add("Bornhuetter-Ferguson: W × (L − B)", ratio * (losses - done), money, strong=True)
    table.add("Development: M × (L ÷ B − 1)", expense * (losses / done - 1), money)
    table.notes.append("W is the selected ratio.")
    left.flag(
        not np.isclose(losses.number - done.number, base.number, rtol=1e-6),
        "This differs from the reserve, because typed figures differ from those that the triangles give.",
    )


METHOD = Method(
    id="conger_nolibos",
    name="Conger-Nolibos",
    summary="Weights the cost of claims opened, the losses paid and the cost of claims closed, past and future alike.",
    assumes="Handling cost is in proportion to a claim's ultimate size, and is spent in the selected shares.",
    misleads={key: AMOUNT_METHOD_RISKS[key] for key in ("long_tail", "erratic", "negative_ibnr")},
    run=run,
    triangles=(*COUNTS, *LOSSES),
    is_ratio_of_balances=True,
)
