"""Points on what lies past the triangles: claims still open, development still to come, and older origins."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.claims.coverage import ENOUGH
from aoe_engine.claims.payout import years_of_tail
from aoe_engine.claims.shares import by_age
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import COUNT, FACTOR, PERCENT, listed, uncapitalised
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.point import (
    MATERIAL,
    Fix,
    Point,
    edits_of,
    if_it_matters,
    key_of,
    moved_by,
    offer,
    prices_counts,
)
from aoe_engine.results.study import Study

LOW_SHARE, FEW = 0.15, 10  # a closing share, and the closings that it rests on
LONG = 20  # mean years left
LONGEST_TAIL = 3.0  # times the last year's development
STILL_MOVING = 1.0005  # the last factor, from which a tail is tried


def late_claims(study: Study) -> Iterator[Point]:
    """Doubt how the oldest claims are treated: ages with no closings, and closing all past the triangle in a year."""
    book, segment = study.book, study.book.segment
    if not prices_counts(study):
        return
    if not segment.payment_rate.where_no_closings and (book.closing_shares.by_rule.value == 0).any():
        text = "Some ages have payments but no closings, and take their payments from another age's closing share."
        fix = Fix("Let those payments follow open claims", {"payment_rate.where_no_closings": None})
        yield from offer(study, "no_closings", text, "payment_rate.selection", fix)
    at_last_age = book.age_steps(book.ages_followed)[:, :-1] >= book.ages_selected - 1
    left = book.run_off.open_at_start.value * at_last_age
    if segment.late_claims.rule == "next_year" and left.sum() >= 1:
        late, now = book.late_claims, left[:, 0].sum()
        text = (
            f"{COUNT.text(now)} claims are open at the triangle's last age, and {COUNT.text(left.sum() - now)} more "
            "will be when they reach it. All are taken to close in the following year"
        )
        fix = Fix("Close that share each year", {"late_claims.rule": "yearly_share"}, "yearly_share")
        if late.is_measured:
            moved = moved_by(study, fix.values)
            # Few claims close at those ages, so a closing share says little of the payments there.
            if book.calendar["transactions"].has_values and not segment.closing_share.by_age:
                fix = fix._replace(
                    values={**fix.values, "payment_rate.from_age": segment.payment_rate.from_age or late.from_age}
                )
            is_typed = segment.late_claims.closing_share or segment.late_claims.years_left
            source = "by the selection" if is_typed else "at the oldest ages"
            text += f", but {source} {PERCENT.text(late.closing_share.number)} close in a year."
            yield from if_it_matters(moved, "late_claims", text, Cell(late.closing_share), fix)
        else:
            text += ". The data does not show how fast they close.\nType a share."
            moved = moved_by(study, {**fix.values, "late_claims.closing_share": 0.5})
            yield from if_it_matters(moved, "late_claims", text, Cell(late.closing_share))


def long_run_off(study: Study) -> Iterator[Point]:
    """Doubt a slow closing share past the triangle.

    Claims that are open for life close faster as their claimants age, which the triangle cannot show.
    """
    book, chosen = study.book, study.book.segment.late_claims
    if chosen.rule != "yearly_share" or chosen.closing_share or chosen.years_left or not prices_counts(study):
        return
    share = book.late_claims.closing_share
    if 0 < share.number < 0.5:
        years = 1 / share.number - 0.5
        text = (
            f"At {PERCENT.text(share.number)} a year, the claims past the triangle stay open for {COUNT.text(years)} "
            "more years on average. If they close faster as they age, that overstates.\nAsk, and type the years left."
        )
        moved = moved_by(study, {"late_claims.years_left": years / 2})
        yield from if_it_matters(moved, "long_run_off", text, Cell(share), level="check" if years > LONG else "note")


def few_closings(study: Study) -> Iterator[Point]:
    """Doubt a low closing share that rests on a handful of closings.

    Payments are counted from closings, so such a share multiplies whatever it meets.
    """
    book = study.book
    if not prices_counts(study):
        return
    shares = book.closing_shares.selected
    closings = np.nansum(by_age(book, book.closing_shares.counted).value, 0)
    is_thin = (shares.value < LOW_SHARE) & (closings < FEW) & ~shares.typed & ~book.payment_rates.known
    if is_thin.any() and shares.axes[1]:
        cell = Cell(shares, 0, int(is_thin.argmax()))
        age = int(shares.axes[1].labels[cell.column])
        text = (
            f"The closing share at {age} months is {PERCENT.text(cell.value)}, on {COUNT.text(closings[cell.column])} "
            f"closed, so each closing projected there brings {COUNT.text(1 / cell.value - 1)} payments."
        )
        fix = Fix(
            "Let payments follow open claims from that age",
            {"payment_rate.from_age": min(age, book.late_claims.from_age)},
        )
        yield from offer(study, "few_closings", text, cell, fix)


def tail_factors(study: Study) -> Iterator[Point]:
    """Doubt a triangle that still develops at its last age but has no tail, and a paid tail all paid in one year."""
    book = study.book
    for name, developed in book.developed.items():
        settings, factors = getattr(book.segment.development, name), developed.selected.value[0]
        seen = np.flatnonzero(factors[:-1] != 1)
        empty = book.years_before_the_book * 12 // book.time.age_months
        last_step = len(factors) - 2 - empty  # the last factor that the book's own origins show
        if book.time.off_cycle:
            last_step -= 1
        if book.time.has_prior:
            last_step -= 1
        reaches_the_end = len(seen) and seen[-1] >= last_step
        if developed.needs or settings.tail != 1 or not reaches_the_end:
            continue
        yearly = float(np.prod(factors[max(0, seen[-1] + 1 - 12 // book.time.age_months) : seen[-1] + 1]))
        if yearly < STILL_MOVING:
            continue
        key, ages = f"development.{name}", book.time.cycle_ages
        first_fitted = max(0, min((len(ages) - empty) // 2, seen[-1] - 2))
        fit = {f"{key}.tail": "exponential", f"{key}.fit_from": int(ages[first_fitted])}
        fix, moved = Fix("Fit a tail", fit), moved_by(study, fit)
        # A curve through a few uneven factors can run on for decades, which is more than they show.
        fitted = book.with_edits(edits_of(fit)).developed[name]
        if not fitted.selected.value[0, -1] - 1 <= LONGEST_TAIL * (yearly - 1) or np.isnan(moved):
            fix = Fix("Repeat that factor as the tail", {f"{key}.tail": round(yearly, 4)})
            moved = moved_by(study, fix.values)
        fixes = [fix] if seen[-1] > 0 else []  # the first step of development says nothing of the tail's size
        text = (
            f"The {uncapitalised(book.triangles[name].name)} still develop by {FACTOR.text(yearly)} in their last "
            "year, but have no tail."
        )
        # The last factor rests on one origin. It is more than a note if the years before it bear it out.
        steps = 12 // book.time.age_months
        ends = [end for end in (seen[-1] + 1 - steps, seen[-1] + 1 - 2 * steps) if end >= steps]
        is_steady = all(np.prod(factors[end - steps : end]) - 1 >= (yearly - 1) / 2 for end in ends)
        cell = Cell(developed.selected, 0, len(factors) - 1)
        yield from if_it_matters(moved, f"tail:{name}", text, cell, *fixes, level="check" if is_steady else "note")
    paid = if_possible(lambda: book.development("paid_losses"))
    by_amounts = any(not run.method.prices_counts for run, _ in study.relied_on)
    if paid and by_amounts and book.segment.payout_tail_years == 1 and (years := years_of_tail(paid)) > 1:
        text = f"The paid tail is all paid in one year, where the pattern suggests {years}. That moves no total."
        yield Point("payout_tail", "note", text, "payout.tail", (Fix("Spread it", {"payout_tail_years": None}),))


def older_origins(study: Study) -> Iterator[Point]:
    """Point out what origins older than the triangles would mean for the averages and for the reserve."""
    book, first = study.book, study.book.time.first_year
    calibrations = study.averaged
    began = Fix(f"The book began in {first}", {"complete_history": True})
    if book.segment.complete_history:
        if any(len(each.years) > 1 for each in calibrations):
            text = (
                f"Every year counts, as if the book began in {first}. But the early years' ratios are high, as they "
                "are where those years also paid for older origins."
            )
            fix = Fix("Leave out the years that the triangles do not cover", {"complete_history": None})
            yield from offer(study, "years_covered", text, calibrations[0].table.key, fix)
        return
    short = [each for each in calibrations if each.covered]
    struck = {year for each in short if each.rate for year in np.array(each.years)[each.rate.sample.struck[:, 0]]}
    if struck:
        text = (
            f"The averages leave out {listed([*map(str, sorted(struck))])}: the triangles cover under {ENOUGH:.0%} of "
            f"that work{'' if book.time.has_prior else f', if the book is older than {first}'}."
        )
        ratios = next(each.rate.sample.ratios for each in short if each.rate)
        assert isinstance(ratios, Block)
        fixes = () if book.time.has_prior else (began,)
        worth = moved_by(study, began.values) if fixes else np.nan
        yield Point("years_left_out", "note", text, Cell(ratios), fixes, (len(struck),), worth=worth)
    if book.segment.filled_triangles and not book.time.has_prior:
        is_older = bool(short) or book.segment.complete_history is False
        yield from _missing_prior(study, [] if is_older else [began])


def _missing_prior(study: Study, fixes: list[Fix]) -> Iterator[Point]:
    """Estimate what origins before the triangles would add, and raise a point if that is material.

    In a steady book, each older origin has as many claims open as the oldest will have at that age.
    """
    book, time = study.book, study.book.time
    text = f"If the book has origins before {time.first_year}, their claims are not reserved for."
    if prices_counts(study):
        share, rate = book.late_claims.closing_share.number, book.late_claims.payment_rate.number
        oldest = book.run_off.open_now.value[book.years_before_the_book, 0]
        if not (book.late_claims.is_measured and (opened := round(oldest * (1 - share) / max(share, 0.05)))):
            return
        before = opened + oldest
        estimate = {
            f"prior_origins.open_counts.{time.last_year - 1}": before,
            f"prior_origins.open_counts.{time.last_year}": opened,
            f"prior_origins.transaction_counts.{time.last_year}": round(oldest + rate * (before + opened) / 2),
            "late_claims.rule": "yearly_share",
        }
        note = f"Our estimate from the claims of {time.first_year}: the client gave no counts for the earlier years."
        estimate |= {f"notes.{each}": note for each in estimate if each.startswith("prior_origins")}
        text += (
            f" If they ran like those of {time.first_year}, about {COUNT.text(opened)} would still be open.\nAsk for "
            "their counts, and type them in the row Prior. The estimate is noted as yours in the report."
        )
        moved = opened / max(book.run_off.closings.value.sum(), 1) / max(share, 0.05)
        fixes.append(Fix("Estimate their open claims and payments", estimate, "estimate"))
    else:
        losses = book.losses
        is_typed = losses.unpaid.typed.any() or losses.case.typed.any()
        moved = (
            0.0
            if is_typed or not losses.unpaid.number > 0
            else losses.unpaid_by_origin.value[0, 0] / losses.unpaid.number
        )
        text += (
            f" {time.first_year} still has {PERCENT.text(moved)} of the unpaid losses.\nEnter the older ones as Prior."
        )
    if moved > MATERIAL:
        yield Point("older_origins", "check", text, "data.prior", tuple(fixes), (moved,))


def prior_row(study: Study) -> Iterator[Point]:
    """Doubt the row Prior if it has no figure at the valuation date, or one that has more than doubled."""
    book = study.book
    name = "open_counts" if prices_counts(study) else "case_reserves"
    if book.time.has_prior and not (row := book.prior[name]).known[0, -1]:
        text = (
            f"The prior origins have no {row.name.lower()} at the valuation date, so what is left of them is not known."
        )
        yield Point("prior_row", "check", text, Cell(row, 0, row.shape[1] - 1))
    elif book.time.has_prior and row.known.sum() > 1:
        (before, latest), cell = row.value[row.known][-2:], Cell(row, 0, row.shape[1] - 1)
        if latest > 2 * before:
            low, high = row.format.text(before), row.format.text(latest)
            text = f"The prior origins' {row.name.lower()} rise from {low} to {high}."
            yield from if_it_matters(moved_by(study, {key_of(cell): before}), "prior_row", text, cell)
