"""Every exhibit that is not part of a segment's own study, each worked out when first asked for."""

from __future__ import annotations

from collections.abc import Callable

from aoe_engine.engagement.change import Since
from aoe_engine.engagement.hindsight import Hindsight
from aoe_engine.engagement.interview import time_worksheet
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.scenarios import compare_scenarios
from aoe_engine.results.sources import list_sources


class Catalogue:
    def __init__(self, analysis: Analysis, previous: Catalogue | None = None) -> None:
        self.analysis, prior = analysis, analysis.project.prior
        self.change: Since | None = Since(analysis, prior, previous.change if previous else None) if prior else None
        self._hindsight = Hindsight(analysis)
        self._made: dict[tuple[str, int], Exhibit | None] = {}
        self._makers: dict[str, Callable[[int], Exhibit | None]] = {
            "totals": lambda _: analysis.totals,
            "total_change": lambda _: self.change.total_exhibit() if self.change else None,
            "scenarios": lambda _: compare_scenarios(analysis),
            "pool": lambda _: analysis.pool.exhibit,
            "discount": lambda _: analysis.discount.table.exhibit,
            "sources": lambda _: list_sources(analysis.project),
            "results": lambda index: analysis.outcome(index).exhibit,
            "tornado": analysis.tornado,
            "change": lambda index: self.change.exhibit(index) if self.change else None,
            "hindsight": self._hindsight.exhibit,
            "minutes": lambda index: time_worksheet(analysis.project.segments[index]),
            "checks": lambda index: analysis.studies[index].checks.exhibit,
        }

    def exhibit(self, key: str, index: int = 0) -> Exhibit | None:
        """Any exhibit of the project, or of the segment at `index`."""
        if (key, index) not in self._made:
            make = self._makers.get(key)
            self._made[key, index] = make(index) if make else self.analysis.studies[index].exhibit(key)
        return self._made[key, index]
