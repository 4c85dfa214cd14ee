"""Settlement pattern: open shares, closing shares, and the counts that they project."""

from __future__ import annotations

from aoe_gui.panels.departures import Departures
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import OTHER, Page, or_nothing_to_do


class SettlementTab(Tab):
    key = "settlement"
    title = "Settlement pattern"
    unwanted_group = OTHER

    def make_panels(self) -> None:
        names = {
            "open_share_average": "average of the open shares",
            "closing_share_average": "average of the closing shares",
            "late_claims": "rule for the last age",
        }
        self.panels = {"closing": Departures(self.document, names)}

    def pages(self) -> list[Page]:
        reason = "The methods in use project no claim counts, so there is no pattern to select."
        return or_nothing_to_do(super().pages(), reason)
