"""Method comparison: all indications side by side, and each method's own assumptions and exhibits."""

from __future__ import annotations

from PySide6.QtCore import Signal

from aoe_engine.methods import METHODS
from aoe_engine.project.company import SHARED
from aoe_gui.panels.cost_pattern import CostPatternPanel
from aoe_gui.panels.departures import Departures
from aoe_gui.panels.fee_schedule import FeeTermsPanel
from aoe_gui.panels.method import MethodPanel
from aoe_gui.preferences.display import localised
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import tick_if


class ComparisonTab(Tab):
    key = "comparison"
    title = "Method comparison"
    unwanted_group = "Other methods"
    lesson_wanted = Signal(object)
    """Asks for the walkthrough to teach a method."""

    def make_panels(self) -> None:
        self.panels = {method.id: MethodPanel(self.document, method, self.lesson_wanted.emit) for method in METHODS}
        rates = {method.id: f"selection for {method.name}" for method in METHODS if method.id in SHARED}
        self.panels["costs"] = Departures(self.document, {"trend": "trend", **rates})
        self.panels["methods"] = Departures(self.document, {"method_weights": "weights", "rationale": "rationale"})
        self.panels["cost_pattern"] = CostPatternPanel(self.document)
        self.panels["fee_schedule"] = FeeTermsPanel(self.document)

    def status_of(self, key: str) -> str:
        study = self.document.study
        if key == "cost_pattern":
            return tick_if(bool(study.relied_on) and not self.document.analysis.is_provisional)
        if key == "comparison":
            return localised(study.book.money.text(study.comparison.selected.number))
        if key not in study.runs:
            return ""
        indication = study.runs[key].indication
        return localised(study.book.money.text(indication.reserve.number)) if indication else "needs data"
