"""A newest origin year whose claims had not all occurred, as at a mid-year valuation or in a policy year."""

from __future__ import annotations

from aoe_engine.claims.book import Book
from aoe_engine.project.edits import Edit


def share_to_come(book: Book) -> float:
    """The share of the newest origin year's claims that had not yet occurred at the valuation date."""
    time, earning = book.time, book.earning
    unearned = 0.0
    for row in earning.rows:
        if time.year_of_origin[row] == time.year_of_origin[-1]:
            typed = earning.typed(row)
            unearned += 1 - (typed.number if typed else float(earning.even_share(time.latest_ages[row])))
    not_begun = (12 - time.elapsed) // time.origin_months
    return (unearned + not_begun) * time.origin_months / 12


def with_whole_year(book: Book) -> Book | None:
    """The book with the newest origin year in full, including the claims still to occur.

    It is `None` where the origin periods of those claims had not begun, so that there is nothing to develop.
    """
    to_come, ultimates, year = share_to_come(book), book.segment.ultimates, book.time.last_year
    if not to_come:
        return book
    if book.time.origin_months < 12:
        return None
    typed = {
        ("ultimates", "counts", year): ultimates.counts.get(str(year)),
        ("ultimates", "losses", year): ultimates.losses.get(year),
        ("ultimates", "dcc", year): ultimates.dcc.get(year),
        ("premium", year): book.segment.premium.get(year),
    }
    edits: list[Edit] = [(path, value / (1 - to_come)) for path, value in typed.items() if value]
    return book.with_edits(edits, whole_years=True)
