"""When claims occurred, set against the calendar periods. In mid-year, and by policy year, that is not their origin."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.functions import first_known, pick


def current_or_prior(book: Book, name: str, current: bool) -> Expr:
    """A triangle's movement in each calendar period: on the claims that occurred in it, or on the earlier ones."""
    if not book.triangles[name].has_values:
        return UNKNOWN
    time, steps = book.time, book.steps(name)
    is_current = np.equal.outer(time.years, time.calendar_years) & ~time.is_prior
    moved = book.over_origins(steps, book.begun & (is_current == current))
    if book.earning.by_claim_age and not time.part_year and (book.earning.rows or time.elapsed < 12):
        late = _on_new_claims_of_old_origins(book, name)
        moved = moved + late if current else moved - late
    return pick(steps.known.any(0, keepdims=True, where=book.begun).T, moved, UNKNOWN)


def _on_new_claims_of_old_origins(book: Book, name: str) -> Expr:
    """A triangle's movement in each calendar period on claims that occurred in it but belong to an older origin."""
    time, rows = book.time, np.arange(len(book.time.origins))[:, None]
    at_start = time.period_ends - 12 - time.starts[:, None]
    is_older = np.array(time.years)[time.year_of_origin][:, None] < np.array(time.calendar_years)

    def movement(triangle: Expr) -> Expr:
        before, after = (triangle.gather(rows, np.searchsorted(time.ages, at_start + months)) for months in (0, 12))
        return after - pick(at_start > 0, before, 0.0)

    whole, developed = movement(book.triangles[name]), book.developed.get(name)
    new = pick(at_start <= 0, whole, 0.0)
    for row in book.earning.rows:
        age = int(time.latest_ages[row])
        if book.earning.even_share(age) < 1 or book.earning.is_split(age):
            assumed = whole * developed.share_on_occurred(row) if developed else UNKNOWN
            measured = movement(triangle) if (triangle := book.occurred(name, age)) else UNKNOWN
            new = pick(at_start == age, whole - first_known(measured, assumed, whole), new)
    return new.sum(0, is_older).T


def share_occurred(book: Book, earlier: np.ndarray | int = 0) -> Expr:
    """By origin year, the share of today's ultimate that had occurred at each period's end, or months earlier."""
    time, earning = book.time, book.earning
    ages = time.period_ends - earlier - time.valuation + time.year_ages[:, None]
    then, now = (lift(earning.even_share(each, 12)) for each in (ages, time.year_ages[:, None]))
    lead = book.developed.get("reported_losses") or book.developed.get("paid_losses")
    if lead and lead.occurred.measured.any():
        for row in earning.rows:
            age, share = time.latest_ages[row], lead.occurred.earned[row, 0]
            then, now = pick(ages == age, share, then), pick(time.year_ages[:, None] == age, share, now)
    return pick(time.is_prior, 1.0, then / now)


def outstanding(book: Book, ultimate: Expr, triangle: str) -> Expr:
    """The ultimate of the claims that had occurred by each calendar period's end, less the triangle at that date."""
    return book.over_origins(ultimate * share_occurred(book) - book.by_period(triangle), book.begun)
