"""A newest origin year whose claims had not all occurred, as at a mid-year valuation or in a policy year."""

from __future__ import annotations

from aoe_engine.claims.book import Book
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import Timeline


def months_occurred(time: Timeline, earned_share: float | None) -> float:
    """How many months' worth of the newest origin year's claims have occurred."""
    newest = int(time.latest_ages[-1])
    return time.elapsed - newest + (newest if earned_share is None else earned_share * time.origin_months)


def share_to_come(book: Book) -> float:
    return 1 - months_occurred(book.time, book.segment.earned_share) / 12


def with_whole_year(project: Project, book: Book) -> Book | None:
    """The book with those claims in it. `None` where their origin periods had not begun, so that nothing develops."""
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
    return Book(project, apply_edits(book.segment, [*edits, (("earned_share",), 1.0)]))
