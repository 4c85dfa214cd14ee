"""Method comparison: all indications side by side, and each method's own assumptions and exhibits."""

from __future__ import annotations

from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Run
from aoe_gui.panels.method import MethodPanel
from aoe_gui.preferences.display import localised
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.page import Page


class ComparisonTab(Tab):
    title = "Method comparison"

    def make_panels(self) -> None:
        self.panels = {method.id: MethodPanel(self.document, method) for method in METHODS}

    def pages(self) -> list[Page]:
        study = self.document.study
        return [
            Page(
                "Compare and select",
                ["comparison"],
                status=localised(study.book.money.text(study.comparison.selected.number)),
                needs=lambda: study.comparison.needs,
                folded=["comparison.others", "comparison.range"],
                shows_points_line=True,
            ),
            *map(self._method, study.runs.values()),
        ]

    def _method(self, run: Run) -> Page:
        study, method = self.document.study, run.method
        status = study.book.money.text(run.indication.reserve.number) if run.indication else "needs data"
        return Page(
            method.name,
            [method.id],
            group="" if method in self.document.methods_in_use else "Other methods",
            status=localised(status),
            needs=lambda: run.needs,
            needs_title="This method still needs",
            panel=self.panels[method.id],
            shown_with=["assumptions"] if method is METHODS[0] else [],
        )
