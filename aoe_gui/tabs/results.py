"""Results: the selected reserve and its splits, sensitivities, discounting, scenarios and export."""

from __future__ import annotations

from PySide6.QtCore import Signal

from aoe_gui.panels.log import LogPanel
from aoe_gui.panels.named_lists import ScenarioPanel
from aoe_gui.panels.peer import PeerPanel
from aoe_gui.panels.points import PointsPanel
from aoe_gui.panels.report import ReportPanel
from aoe_gui.panels.settings import SchedulePanel, accounting_panel, hindsight_panel
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import POINTS, Page


class ResultsTab(Tab):
    key = "results"
    title = "Results"
    unwanted_group = "More"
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
        self.panels = {
            "scenarios": self.scenarios,
            "hindsight": self.hindsight,
            "report": self.report,
            "accounting": self.accounting,
            "schedule_p": self.schedule,
            "peer": self.peer,
        }

    def own_pages(self) -> list[Page]:
        return [
            Page("Open points", [POINTS], panel=self.points, rank=20),
            Page("Log of changes", ["log"], panel=self.log, rank=1000),
        ]
