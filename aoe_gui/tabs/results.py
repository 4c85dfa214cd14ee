"""Results: the selected reserve and its splits, sensitivities, discounting, scenarios and export."""

from __future__ import annotations

from aoe_gui.document import Document
from aoe_gui.tabs.base import Page, Tab
from aoe_gui.tabs.leads import ScenarioLead

_WORKING = [f"weight_grid.{key}" for key in ("years", "trends", "unit_cost")]


class ResultsTab(Tab):
    title = "Results"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.scenarios = ScenarioLead(document)

    def pages(self) -> list[Page]:
        study = self.document.study
        main = study.runs["transaction_count"]
        return [
            Page("Selected reserve", ["results"], needs=lambda: study.comparison.needs),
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
        ]
