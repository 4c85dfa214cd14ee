"""Factor selection: development of counts, losses and DCC, and the ultimates selected from it."""

from __future__ import annotations

from aoe_engine.development.factors import DEVELOPED
from aoe_gui.panels.departures import Departures
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import OTHER, Page, or_nothing_to_do, tick_if


class FactorTab(Tab):
    key = "factors"
    title = "Factor selection"
    unwanted_group = OTHER

    def make_panels(self) -> None:
        of_losses = {"paid_average": "average for paid losses", "reported_average": "average for reported losses"}
        self.panels = {
            "to_come": Departures(self.document, {"count_average": "average"}),
            "losses": Departures(self.document, of_losses),
        }

    def pages(self) -> list[Page]:
        reason = "The methods in use develop no triangle, so there is no factor to select."
        return or_nothing_to_do(super().pages(), reason)

    def status_of(self, key: str) -> str:
        return tick_if(key in DEVELOPED and self.document.study.book.triangles[key].has_values)
