"""Conger and Nolibos's generalised method: expense is spent on opening, maintaining and closing claims."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.claims.occurrence import share_occurred
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.functions import divide, maximum, pick, spread, total
from aoe_engine.exhibit.gaps import refused
from aoe_engine.exhibit.needs import require
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, at_ratio, select_ratio, setting
from aoe_engine.methods.loss_base import Base, lacks_balance
from aoe_engine.methods.method import COUNTS, LOSSES, Calibration, Indication, Method, Work


class _Term(NamedTuple):
    """One stage of the work (opening, maintaining or closing), with its share of the expense.

    `past` is the loss amount that went through the stage in each calendar year, and `left` the amount still to do so.
    """

    share: Block
    past: Block
    left: Block
    by_origin: Expr


def run(work: Work) -> Indication:
    book, exhibit, money = work.book, work.exhibit, work.book.money
    settings = exhibit.figures("settings", "Shares of the expense")
    u1, u2, u3 = (setting(work, settings, f"U{n}: {on}", f"u{n}") for n, on in enumerate(_STAGES, 1))
    shares = settings.add("all_shares", "All shares", u1 + u2 + u3, PERCENT, strong=True)
    simplified = settings.option(
        "Simplified form: the year's ultimate, and no closing share", "conger_nolibos", "simplified"
    )
    wrong_shares = [
        *refused(shares, "shares_not_whole", abs(shares.number - 1) > 1e-9, "U1, U2 and U3 must add up to 100%."),
        *refused(
            u3, "closing_share_in_simplified", simplified and u3.number > 0, "In the simplified form U3 must be 0."
        ),
    ]
    base = Base(work, settings)
    opening, closing = _opening_and_closing(base, settings, u1, u3, simplified)
    paying = _Term(u2, book.calendar["paid_losses"], base.unpaid, base.unpaid_by_origin)

    work.drivers = {"losses_reported": u1, "losses_paid": u2 + u3}
    measure = {"reported_counts": u1, "paid_losses": u2 + u3}
    calibration = Calibration(work, "Paid AOE to the claims basis", measure=measure)
    paid, rows = base.paid_aoe(calibration), calibration.rows
    # A share of 0 needs no data; where the data exists, its term stays in, so that the workbook can change the share.
    terms = [
        term
        for term in (opening, paying, closing)
        if term.share.number > 0 or (term.past.known[rows].all() and term.left.complete and term.by_origin.complete)
    ]
    for share in (u1, u2, u3):
        share.pinned[...] = not any(share is term.share for term in terms)
    require(wrong_shares)
    u1.rests_on("the shares add up to 100%", lambda: (u1 + u2 + u3 - 1) ** 2 <= 1e-18)

    def done(term: _Term) -> Block:
        if term is paying:
            return base.paid(calibration)
        return base.loaded(calibration, calibration.take(term.past), "incurred" if term is opening else "paid")

    basis = calibration.table.add(
        "claims_basis", "Claims basis", total(term.share * done(term) for term in terms), money
    )
    ratio, needs = select_ratio(calibration, paid, basis)
    lacking_balances = base.lacks_split() if u1.number > 0 and not opening.left.complete else []
    if not lacking_balances and u2.number > 0:
        lacking_balances = base.lacks_unpaid()
    require(needs, lacking_balances or lacks_balance(*(term.left for term in terms)))

    table = exhibit.figures("reserve", "Reserve")
    left = table.add(
        "base",
        "Base",
        total(term.share * table.add(term.left.key, term.left.name, term.left, money) for term in terms),
        money,
    )
    indication = at_ratio(work, table, ratio, left, total(term.share * term.by_origin for term in terms))
    if not (simplified or book.time.has_prior) and len(rows) == len(book.time.calendar_years) == len(book.time.years):
        exhibit.annex(lambda part: _other_forms(part, base, ratio, paid, basis, left))
    return indication._replace(unclosed_cost=settings["unclosed_cost"])


_STAGES = ("opening", "maintaining", "closing")


def _opening_and_closing(base: Base, settings: Rows, u1: Block, u3: Block, simplified: bool) -> tuple[_Term, _Term]:
    """Build the terms for opening and for closing claims, which are both measured by the claims' ultimate cost."""
    work, book, losses, money = base.work, base.work.book, base.work.book.losses, base.work.book.money
    of_reported = losses.ultimate - losses.pure_by_origin
    by_report = _ultimate_of_the_year(work) if simplified else _by_counts(work, "reported", of_reported)
    closed_so_far = book.by_period("closed_losses")[:, -1]
    if is_known := closed_so_far.complete:
        by_closing = book.in_period("closed_losses")
    else:
        by_closing = UNKNOWN if simplified else _by_counts(work, "closed", of_reported)
        closed_count = book.by_period("closed_counts")[:, -1]
        reported_count = book.by_period("reported_counts")[:, -1]
        by_counts = divide(of_reported * closed_count, reported_count, 0.0)
        closed_so_far = pick(book.time.is_prior, book.by_period("paid_losses")[:, -1], by_counts)
    data = work.exhibit.columns("data", "Ultimate cost of each year's claims", book.periods)
    data.hint = "These follow from the ultimates and the claim counts. With no triangles, type them."
    reported = book.calendar_column(data, "reported_claims_cost", "Cost of claims reported", by_report, money)
    closed = book.calendar_column(data, "closed_claims_cost", "Cost of claims closed", by_closing, money)
    unclosed_by_origin = losses.ultimate - closed_so_far
    typed = Inputs.at(book.segment, "balances", "unclosed_claims_cost")
    unclosed = settings.add("unclosed_cost", "Cost of claims not closed", unclosed_by_origin.sum(), money, inputs=typed)
    if u3.number > 0 and not (is_known or unclosed.typed.any()):
        found = f"{money.text(unclosed.number)} is put on the claims not closed, from each origin's average claim."
        work.conditions |= {"closed_by_counts": found, "long_tail": ""}
    if base.with_dcc:
        unclosed = settings.add(
            "unclosed_cost_with_dcc", "Cost of claims not closed, with DCC", unclosed * base.load, money
        )

    pure, pure_by_origin = base.pure, base.pure_by_origin
    if (unreported := cost_not_reported(work)) is not None and not _chooses_pure_ibnr(work):
        about = "All ultimate losses, less the cost of all the claims reported."
        pure = settings.add("pure_ibnr", "Pure IBNR", maximum(0, unreported) * base.load, money, about=about)
        pure.flag(
            "reported_above_ultimates",
            unreported.value < 0,
            "The claims reported cost more than all ultimates, so it is taken as 0.",
            True,
        )
        pure_by_origin = spread(pure, pure_by_origin)
    elif u1.number > 0:
        work.pure_ibnr = losses.pure_ibnr
    return _Term(u1, reported, pure, pure_by_origin), _Term(u3, closed, unclosed, unclosed_by_origin * base.load)


def cost_not_reported(work: Work) -> Expr | None:
    """Return all ultimates less the cost of the claims reported, if that cost is typed for the whole history."""
    time, ultimate = work.book.time, work.book.losses.ultimate
    reported = work.exhibit.table("data")["reported_claims_cost"]
    is_whole = reported.typed.all() and time.first_calendar_year == time.first_year and not time.has_prior
    return ultimate.sum() - reported.sum() if is_whole and ultimate.complete else None


def _chooses_pure_ibnr(work: Work) -> bool:
    segment = work.book.segment
    chosen = segment.ultimates
    choices = (segment.balances.pure_ibnr, chosen.pure_ibnr_basis, chosen.pure_ibnr_share, chosen.pure_ibnr_of_ultimate)
    return any(choice is not None for choice in choices)


def _ultimate_of_the_year(work: Work) -> Expr:
    """Return the ultimate of the claims that occurred in each period. In mid-year that is a part of two origins."""
    book = work.book
    occurred = share_occurred(book) - share_occurred(book, book.time.period_months)
    return book.over_origins(book.losses.ultimate * occurred, occurred.value != 0)


def _by_counts(work: Work, event: str, of_reported: Expr) -> Expr:
    """Cost the claims reported (or closed) in each year, at each origin's average for its reported claims."""
    book = work.book
    if not (book.triangles[f"{event}_counts"].has_values and of_reported.known.any()):
        return UNKNOWN
    costs = divide(of_reported * book.steps(f"{event}_counts"), book.by_period("reported_counts")[:, -1], 0.0)
    # The prior origins' payments stand for the cost of their closings, and they are taken to report no more claims.
    share_of_payments = 1.0 if event == "closed" else 0.0
    costs = pick(book.time.is_prior, book.steps("paid_losses") * share_of_payments, costs)
    axes, title = (book.origin_years, book.periods), f"Cost of claims {event}, by origin"
    grid = work.exhibit.grid(event, title, axes, pick(costs.known, costs, UNKNOWN), book.money, extent=book.begun)
    grid.about = f"Ultimate less pure IBNR, for each claim reported so far, times the claims {event} in the year."
    return book.over_origins(grid)


def _other_forms(exhibit: Exhibit, amounts: Base, ratio: Block, paid: Block, basis: Block, base: Block) -> None:
    """Show the expected, Bornhuetter-Ferguson and development forms of the reserve, if the history is complete."""
    money, ultimate = amounts.work.book.money, amounts.ultimate
    if not (basis.complete and ultimate.complete and paid.complete):
        return
    table = exhibit.figures("forms", "The three forms, over the complete history")
    losses = table.add("l_all_ultimate_losses", "L: all ultimate losses", ultimate.sum(), money)
    expense = table.add("m_all_paid_aoe", "M: all paid AOE", paid.sum(), money)
    done = table.add("b_all_claims_basis", "B: all claims basis", basis.sum(), money)
    table.add("expected_w_l_m", "Expected: W × L − M", ratio * losses - expense, money)
    left = table.add(
        "bornhuetter_ferguson", "Bornhuetter-Ferguson: W × (L − B)", ratio * (losses - done), money, strong=True
    )
    table.add("development_m_l_b_1", "Development: M × (L ÷ B − 1)", expense * (losses / done - 1), money)
    table.notes.append("W is the selected ratio.")
    left.flag(
        "forms_differ",
        not np.isclose(losses.number - done.number, base.number, rtol=1e-6),
        "This differs from the reserve, because typed figures differ from those that the triangles give.",
    )


METHOD = Method(
    id="conger_nolibos",
    name="Conger-Nolibos",
    summary="Weights the cost of claims opened, the losses paid and the cost of claims closed, past and future alike.",
    assumes="Handling cost is in proportion to a claim's ultimate size, and is spent in the selected shares.",
    misleads={
        "closed_by_counts": "Understates where large claims close late, if closed claims are costed by their number.",
        "long_tail": "Where large claims settle late, much rests on their taking as much work for each unit of loss.",
        **{key: AMOUNT_METHOD_RISKS[key] for key in ("erratic", "negative_ibnr")},
    },
    run=run,
    triangles=(*COUNTS, *LOSSES),
    is_ratio_of_balances=True,
)
