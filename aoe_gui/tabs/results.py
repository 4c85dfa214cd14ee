"""Results: the selected reserve and its splits, sensitivities, discounting, scenarios and export."""

from __future__ import annotations

from PySide6.QtCore import Signal

from aoe_engine.exhibit.needs import Need
from aoe_engine.results import wind_down
from aoe_gui.engagement.log import LogLead
from aoe_gui.engagement.peer import PeerLead
from aoe_gui.engagement.report_pages import ReportLead
from aoe_gui.engagement.settings import ScheduleLead, accounting_lead, hindsight_lead
from aoe_gui.points.page import PointsPage
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.leads import ScenarioLead
from aoe_gui.tabs.page import POINTS, Page

_MORE = "More"
_WORKING = [f"weight_grid.{key}" for key in ("years", "trends", "unit_cost")]
_OF_SCHEDULE_P = [f"schedule_p.{key}" for key in ("work", "losses", "allocated", "older")]


class ResultsTab(Tab):
    title = "Results"
    place_wanted = Signal(object)
    """The open point whose place is to be shown."""

    def make_leads(self) -> None:
        document = self.document
        self.scenarios, self.points = ScenarioLead(document), PointsPage(document)
        self.points.place_wanted.connect(self.place_wanted)
        self.hindsight, self.report, self.log = hindsight_lead(document), ReportLead(document), LogLead(document)
        self.accounting, self.schedule, self.peer = (
            accounting_lead(document),
            ScheduleLead(document),
            PeerLead(document),
        )

    def pages(self) -> list[Page]:
        study = self.document.study
        main, project = study.runs["transaction_count"], self.document.project
        is_discounted = bool(project.discount.rate or project.discount.curve)
        return [
            Page("Selected reserve", ["results"], needs=lambda: study.comparison.needs, judges=True),
            Page("Open points", [POINTS], lead=self.points),
            *([Page("All segments", ["totals"])] if len(self.document.project.segments) > 1 else []),
            Page(
                "Weight × trend",
                ["weight_grid"],
                "" if main.method in self.document.methods_in_use else _MORE,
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
            Page(
                "Discounting",
                ["discount"],
                _MORE * (not is_discounted),
                folded=["discount.curve"] * (not is_discounted),
            ),
            Page("Scenarios", ["scenarios"], _MORE * (not project.scenarios), lead=self.scenarios),
            *self._since(),
            *self._other_jobs(),
            Page("Hindsight", ["hindsight"], _MORE, lead=self.hindsight),
            Page("Report", ["report"], lead=self.report, judges=True),
            Page("Log of changes", ["log"], lead=self.log),
        ]

    def _since(self) -> list[Page]:
        change = self.document.catalogue.change
        if change is None:
            return []
        empty = change.obstacle or "The comparison needs a selected reserve in both reviews."
        own = Page("Since last review", ["change"], needs=lambda: self.document.study.comparison.needs, empty=empty)
        return [
            own,
            *[Page("Since then, in all", ["total_change"], empty=empty)] * change.has_total,
            Page("Past reviews", ["history"]),
        ]

    def _other_jobs(self) -> list[Page]:
        document, project = self.document, self.document.project
        schedule = _MORE * (not project.schedule_p.wanted)

        def needs() -> list[Need]:
            return document.study.comparison.needs

        return [
            Page(
                "Accounting date",
                ["accounting"],
                _MORE * (not project.accounting_date),
                needs=needs,
                lead=self.accounting,
                folded=["accounting.claims", "accounting.curves"],
            ),
            Page("Run-off basis", ["wind_down"], _MORE * (not wind_down.is_wanted(document.segment)), needs=needs),
            Page("Schedule P", ["schedule_p"], schedule, needs=needs, lead=self.schedule, folded=_OF_SCHEDULE_P),
            *[Page("Schedule P, all lines", ["schedule_p_total"], schedule)] * (len(project.segments) > 1),
            Page("Peer review", ["peer"], _MORE * (not document.catalogue.other), lead=self.peer),
        ]
