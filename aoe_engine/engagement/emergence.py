"""What a review projected, beside what then happened."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.exposure import with_whole_year
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.needs import if_possible

MEASURES = {"reports": "Reports", "closings": "Closings", "transactions": "Transactions"}


class Emergence:
    """The claim counts projected and seen between an earlier book (`then`) and today's (`now`).

    Both are by measure and origin year, and cover the same claims.
    """

    def __init__(self, now: Book, then: Book) -> None:
        whole, year = with_whole_year(then), then.time.last_year
        self._now, self._then = now, whole or then
        self._years = [
            each
            for each in then.time.years
            if each >= max(now.time.first_year, then.time.first_year) and (whole or each < year)
        ]
        self.origins = Axis(then.origin_years.title, [str(each) for each in self._years], "origin {}")
        self.notes: list[str] = []
        if whole is None:
            self.notes.append("The origin year that was under way is left out: its counts now include later claims.")
        elif whole is not then:
            self.notes.append("The origin year that was under way is projected in full, with its later claims.")

    def projected(self) -> dict[str, np.ndarray]:
        """What the earlier book projected up to today, by measure. Part of a future year is taken in proportion."""
        then = self._then
        reports, work = if_possible(lambda: then.reports), if_possible(lambda: then.future_work)
        # With nothing to select closing shares from, the projection has no interim payments to compare.
        has_payments = then.calendar["transactions"].has_values or (then.closing_shares.selected.value < 1).any()
        grids = (
            reports.new.value if reports else None,
            work["closing"].value if work else None,
            work["closing"].value + work["payment"].value if work and has_payments else None,
        )
        years = (self._now.time.valuation - then.time.valuation) / 12
        rows = np.array(self._years, dtype=int) - then.time.years[0]

        def so_far(grid: np.ndarray | None) -> np.ndarray:
            if grid is None or not len(rows):
                return np.full((max(len(rows), 1), 1), np.nan)
            return np.asarray((grid[rows] * np.clip(years - np.arange(grid.shape[1]), 0, 1)).sum(1, keepdims=True))

        return dict(zip(MEASURES, map(so_far, grids)))

    def happened(self) -> dict[str, Expr]:
        """What today's triangles show since the earlier book's date, by measure."""
        now, then, years = self._now, self._then, np.array(self._years, dtype=int)[:, None]
        if not self._years:
            return dict.fromkeys(MEASURES, UNKNOWN)
        rows, since = years - now.time.years[0], now.time.period_ends > then.time.valuation
        on_cycle = then.time.valuation in now.time.period_ends

        def moved(name: str) -> Expr:
            by_period = now.by_period(name)
            latest = by_period.gather(rows, len(since) - 1)
            if on_cycle:
                return latest - by_period.gather(rows, int(since.argmax()) - 1)
            return latest - lift(then.by_period(name).value[years - then.time.years[0], -1])

        transactions = now.by_period("transaction_counts").sum(1, since).gather(rows, 0) if on_cycle else UNKNOWN
        return dict(zip(MEASURES, (moved("reported_counts"), moved("closed_counts"), transactions)))
