"""Results: the selected reserve and its splits, sensitivities, discounting, scenarios and export."""

from __future__ import annotations

from PySide6.QtCore import Signal

from aoe_gui.engagement.hindsight import HindsightLead
from aoe_gui.engagement.log import LogLead
from aoe_gui.engagement.report_pages import ReportLead
from aoe_gui.points.page import PointsPage
from aoe_gui.tabs.base import POINTS, Page, Tab
from aoe_gui.tabs.leads import ScenarioLead

_WORKING = [f"weight_grid.{key}" for key in ("years", "trends", "unit_cost")]


class ResultsTab(Tab):
    title = "Results"
    place_wanted = Signal(object)
    """The open point whose place is to be shown."""

    def make_leads(self) -> None:
        document = self.document
        self.scenarios, self.points = ScenarioLead(document), PointsPage(document)
        self.points.place_wanted.connect(self.place_wanted)
        self.hindsight, self.report, self.log = HindsightLead(document), ReportLead(document), LogLead(document)

    def pages(self) -> list[Page]:
        study = self.document.study
        main = study.runs["transaction_count"]
        return [
            Page("Selected reserve", ["results"], needs=lambda: study.comparison.needs, judges=True),
            Page("Open points", [POINTS], lead=self.points),
            *([Page("All segments", ["totals"])] if len(self.document.project.segments) > 1 else []),
            Page(
                "Weight × trend",
                ["weight_grid"],
                needs=lambda: main.needs,
                needs_title="The transaction-count method still needs",
                folded=_WORKING,
            ),
            Page(
                "Tornado",
                ["tornado"],
                needs=lambda: study.comparison.needs,
                empty="None of the assumptions tried here moves the methods that have a weight.",
            ),
            Page("Discounting", ["discount"]),
            Page("Scenarios", ["scenarios"], lead=self.scenarios),
            *self._since(),
            Page("Hindsight", ["hindsight"], lead=self.hindsight),
            Page("Report", ["report"], lead=self.report, judges=True),
            Page("Log of changes", ["log"], lead=self.log),
        ]

    def _since(self) -> list[Page]:
        change = self.document.catalogue.change
        if change is None:
            advice = "To compare with last year, open last year's project and choose Roll forward in the Review menu."
            return [Page("Since last review", ["change"], empty=advice)]
        empty = change.obstacle or "The comparison needs a selected reserve in both reviews."
        own = Page("Since last review", ["change"], needs=lambda: self.document.study.comparison.needs, empty=empty)
        return [own, *[Page("Since then, all segments", ["total_change"], empty=empty)] * change.has_total]
