"""Results: the selected reserve and its splits, sensitivities, discounting, scenarios and export."""

from __future__ import annotations

from PySide6.QtCore import Signal

from aoe_engine.exhibit.needs import Need
from aoe_engine.results import wind_down
from aoe_gui.panels.log import LogPanel
from aoe_gui.panels.named_lists import ScenarioPanel
from aoe_gui.panels.peer import PeerPanel
from aoe_gui.panels.points import PointsPanel
from aoe_gui.panels.report import ReportPanel
from aoe_gui.panels.settings import SchedulePanel, accounting_panel, hindsight_panel
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import POINTS, Page

_MORE = "More"
_WORKING = [f"weight_grid.{key}" for key in ("years", "trends", "unit_cost")]
_OF_SCHEDULE_P = [f"schedule_p.{key}" for key in ("work", "losses", "allocated", "older")]


def _more_unless(is_in_use: object) -> str:
    """Return the group of a page that is folded away until the job uses it."""
    return "" if is_in_use else _MORE


class ResultsTab(Tab):
    title = "Results"
    place_wanted = Signal(object)
    """Asks for the place of an open point to be shown."""

    def make_panels(self) -> None:
        document = self.document
        self.scenarios, self.points = ScenarioPanel(document), PointsPanel(document)
        self.points.place_wanted.connect(self.place_wanted)
        self.hindsight, self.report, self.log = hindsight_panel(document), ReportPanel(document), LogPanel(document)
        self.accounting, self.schedule, self.peer = (
            accounting_panel(document),
            SchedulePanel(document),
            PeerPanel(document),
        )

    def pages(self) -> list[Page]:
        study = self.document.study
        main, project = study.runs["transaction_count"], self.document.project
        is_discounted = bool(project.discount.rate or project.discount.curve)
        return [
            Page("Selected reserve", ["results"], needs=lambda: study.comparison.needs, shows_points_line=True),
            Page("Open points", [POINTS], panel=self.points),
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
                _more_unless(is_discounted),
                folded=[] if is_discounted else ["discount.curve"],
            ),
            Page("Scenarios", ["scenarios"], _more_unless(project.scenarios), panel=self.scenarios),
            *self._since(),
            *self._other_jobs(),
            Page("Hindsight", ["hindsight"], _MORE, panel=self.hindsight),
            Page("Report", ["report"], panel=self.report, shows_points_line=True),
            Page("Log of changes", ["log"], panel=self.log),
        ]

    def _since(self) -> list[Page]:
        """Return the pages that compare this review with earlier ones, if it was rolled forward from one."""
        change = self.document.catalogue.change
        if change is None:
            return []
        empty = change.obstacle or "The comparison needs a selected reserve in both reviews."
        own = Page("Since last review", ["change"], needs=lambda: self.document.study.comparison.needs, empty=empty)
        return [
            own,
            *([Page("Since then, in all", ["total_change"], empty=empty)] if change.has_total else []),
            Page("Past reviews", ["history"]),
        ]

    def _other_jobs(self) -> list[Page]:
        """Return the pages for the other bases of the reserve, for Schedule P and for a peer review."""
        document, project = self.document, self.document.project
        schedule = _more_unless(project.schedule_p.wanted)

        def needs() -> list[Need]:
            return document.study.comparison.needs

        return [
            Page(
                "Accounting date",
                ["accounting"],
                _more_unless(project.accounting_date),
                needs=needs,
                panel=self.accounting,
                folded=["accounting.claims", "accounting.curves"],
            ),
            Page("Run-off basis", ["wind_down"], _more_unless(wind_down.is_wanted(document.segment)), needs=needs),
            Page("Schedule P", ["schedule_p"], schedule, needs=needs, panel=self.schedule, folded=_OF_SCHEDULE_P),
            *([Page("Schedule P, all lines", ["schedule_p_total"], schedule)] if len(project.segments) > 1 else []),
            Page("Peer review", ["peer"], _more_unless(document.catalogue.other), panel=self.peer),
        ]
