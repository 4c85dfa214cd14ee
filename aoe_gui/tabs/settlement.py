"""Settlement pattern: open shares, closing shares, and the counts that they project."""

from __future__ import annotations

from dataclasses import replace

from aoe_engine.exhibit.needs import needs_of
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import OTHER, Page, or_nothing_to_do


class SettlementTab(Tab):
    title = "Settlement pattern"

    def pages(self) -> list[Page]:
        book = self.document.study.book
        pages = [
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
            Page("Cost by age", ["age_relativity"]),
            Page("Projected counts", ["run_off"], needs=lambda: needs_of(lambda: book.run_off)),
            Page(
                "Work in past years",
                ["activity", "coverage"],
                folded=["coverage.by_age", "coverage.in_all"],
                empty="This page fills in once there are claim counts.",
            ),
        ]
        methods = self.document.methods_in_use
        is_wanted = any(method.prices_counts for method in methods)
        has_payments = any("transaction_counts" in method.triangles for method in methods)
        unwanted = set() if is_wanted else {page.key for page in pages}
        if not has_payments:
            unwanted.add("closing_share")
        if book.segment.age_relativity:
            unwanted.discard("age_relativity")
        else:
            unwanted.add("age_relativity")
        pages = [replace(page, group=OTHER) if page.key in unwanted else page for page in pages]
        return or_nothing_to_do(pages, "The methods in use project no claim counts, so there is no pattern to select.")
