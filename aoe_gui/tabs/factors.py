"""Factor selection: development of counts, losses and DCC, and the ultimates selected from it."""

from __future__ import annotations

from aoe_engine.development.factors import DEVELOPED
from aoe_engine.exhibit.needs import needs_of
from aoe_engine.project.data import TRIANGLES
from aoe_gui.tabs.base import Page, Tab

_OTHER_METHODS = "For other methods"


class FactorTab(Tab):
    title = "Factor selection"

    def pages(self) -> list[Page]:
        return [
            *map(self._development, DEVELOPED),
            Page("Ultimate losses", ["ultimates"], _OTHER_METHODS),
            Page("Payout of losses", ["payout"], _OTHER_METHODS),
        ]

    def _development(self, name: str) -> Page:
        book = self.document.study.book
        return Page(
            TRIANGLES[name].title,
            [name],
            "" if name == "reported_counts" else _OTHER_METHODS,
            "✓" * book.triangles[name].has_values,
            lambda: needs_of(lambda: book.development(name)),
            folded=[f"data.{name}"],
        )
