"""Factor selection: development of counts, losses and DCC, and the ultimates selected from it."""

from __future__ import annotations

from aoe_engine.development.factors import DEVELOPED
from aoe_engine.exhibit.needs import needs_of
from aoe_engine.project.data import TRIANGLES
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import OTHER, Page, or_nothing_to_do, tick_if

_FROM = {"reported_losses": "case_reserves", "reported_dcc": "paid_dcc"}
"""For a triangle that no method names, the one whose use makes it wanted."""


class FactorTab(Tab):
    title = "Factor selection"

    def pages(self) -> list[Page]:
        group = "" if "paid_losses" in self.document.triangles_in_use else OTHER
        pages = [
            *map(self._development, DEVELOPED),
            Page("Ultimate losses", ["ultimates"], group),
            Page("Payout of losses", ["payout"], group),
        ]
        return or_nothing_to_do(pages, "The methods in use develop no triangle, so there is no factor to select.")

    def _development(self, name: str) -> Page:
        book = self.document.study.book
        return Page(
            TRIANGLES[name].title,
            [name],
            "" if _FROM.get(name, name) in self.document.triangles_in_use else OTHER,
            tick_if(book.triangles[name].has_values),
            lambda: needs_of(lambda: book.development(name)),
            folded=[f"data.{name}"],
        )
