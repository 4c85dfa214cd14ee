"""Factor selection: development of counts, losses and DCC, and the ultimates selected from it."""

from __future__ import annotations

from aoe_engine.development.factors import DEVELOPED
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import OTHER, Page, or_nothing_to_do, tick_if


class FactorTab(Tab):
    key = "factors"
    title = "Factor selection"
    unwanted_group = OTHER

    def pages(self) -> list[Page]:
        reason = "The methods in use develop no triangle, so there is no factor to select."
        return or_nothing_to_do(super().pages(), reason)

    def status_of(self, key: str) -> str:
        return tick_if(key in DEVELOPED and self.document.study.book.triangles[key].has_values)
