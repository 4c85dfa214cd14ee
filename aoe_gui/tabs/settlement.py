"""Settlement pattern: open shares, closing shares, and the counts that they project."""

from __future__ import annotations

from aoe_engine.exhibit.needs import needs_of
from aoe_gui.tabs.base import Page, Tab


class SettlementTab(Tab):
    title = "Settlement pattern"

    def pages(self) -> list[Page]:
        book = self.document.study.book
        return [
            Page("Open shares", ["open_share"], needs=lambda: needs_of(lambda: book.open_shares)),
            Page(
                "Closing shares",
                ["closing_share"],
                needs=lambda: book.lacks_triangle("transaction_counts"),
                needs_title="To measure the closing shares, enter",
                folded=["closing_share.closings"],
            ),
            Page(
                "Late claims",
                ["late_claims", "payment_rate"],
                needs=lambda: needs_of(lambda: book.open_shares),
                folded=["payment_rate.ratios"],
            ),
            Page("Projected counts", ["run_off"], needs=lambda: needs_of(lambda: book.run_off)),
            Page("Work in past years", ["activity", "coverage"], folded=["coverage.by_age", "coverage.in_all"]),
        ]
