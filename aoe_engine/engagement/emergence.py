"""What a review projected, beside what then happened."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.needs import if_possible

MEASURES = ("Reports", "Closings", "Transactions")


def projected(then: Book, years: int) -> dict[str, np.ndarray]:
    """By measure, for each of the earlier book's origin years, over its first future years."""
    reports, work = if_possible(lambda: then.reports), if_possible(lambda: then.future_work)
    unknown = np.full((len(then.time.years), 1), np.nan)
    grids = (
        reports.new.value if reports else unknown,
        work["closing"].value if work else unknown,
        work["closing"].value + work["payment"].value if work else unknown,
    )
    return {name: grid[:, :years].sum(1, keepdims=True) for name, grid in zip(MEASURES, grids)}


def happened(now: Book, then: Book) -> dict[str, Expr]:
    """The same from today's triangles, for the time since the earlier book's valuation date."""
    rows = np.array(then.time.years)[:, None] - now.time.first_year
    since = now.time.period_ends > then.time.valuation
    on_cycle = then.time.valuation in now.time.period_ends

    def moved(name: str) -> Expr:
        by_period = now.by_period(name)
        before = by_period.gather(rows, int(since.argmax()) - 1) if on_cycle else then.by_period(name).value[:, -1:]
        return by_period.gather(rows, len(since) - 1) - before

    transactions = now.by_period("transaction_counts").sum(1, since).gather(rows, 0) if on_cycle else UNKNOWN
    return dict(zip(MEASURES, (moved("reported_counts"), moved("closed_counts"), transactions)))
