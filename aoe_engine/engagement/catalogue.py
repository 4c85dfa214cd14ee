"""Every exhibit that is not part of a segment's own study, each worked out when first asked for."""

from __future__ import annotations

from collections.abc import Callable

from aoe_engine.engagement.change import Since
from aoe_engine.engagement.hindsight import Hindsight
from aoe_engine.engagement.interview import time_worksheet
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.points.listing import OpenPoints
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.scenarios import compare_scenarios
from aoe_engine.results.sources import list_sources
from aoe_engine.results.stages import Staged, finished


class Catalogue:
    def __init__(self, analysis: Analysis, previous: Catalogue | None = None) -> None:
        self.analysis, prior = analysis, analysis.project.prior
        self.change: Since | None = Since(analysis, prior, previous.change if previous else None) if prior else None
        self.points: OpenPoints = OpenPoints(analysis, previous.points if previous else None)
        self._made: dict[tuple[str, int], Exhibit | None] = {}
        self._makers: dict[str, Callable[[int], Exhibit | None]] = {
            "pool": lambda _: analysis.pool.exhibit,
            "discount": lambda _: analysis.discount.table.exhibit,
            "sources": lambda _: list_sources(analysis.project),
            "results": lambda index: analysis.outcome(index).exhibit,
            "minutes": lambda index: time_worksheet(analysis.project.segments[index]),
            "checks": lambda index: analysis.studies[index].checks.exhibit,
        }
        self._staged: dict[str, Callable[[int], Staged[Exhibit | None]]] = {
            "totals": lambda _: self._totals(),
            "tornado": analysis.tornado,
            "scenarios": lambda _: compare_scenarios(analysis),
            "hindsight": Hindsight(analysis).exhibit,
            "report": lambda _: self._behind_the_narrative(),
        }
        if change := self.change:
            self._staged |= {"change": change.exhibit, "total_change": lambda _: change.total_exhibit()}

    def exhibit(self, key: str, index: int = 0) -> Exhibit | None:
        """Any exhibit of the project, or of the segment at `index`."""
        finished(self.prepare(key, index))
        if (key, index) not in self._made:
            make = self._makers.get(key)
            self._made[key, index] = make(index) if make else self.analysis.studies[index].exhibit(key)
        return self._made[key, index]

    def is_ready(self, key: str, index: int) -> bool:
        """Whether an exhibit can be had without running the review again."""
        return key not in self._staged or (key, index) in self._made

    def prepare(self, key: str, index: int) -> Staged[None]:
        if not self.is_ready(key, index):
            made = yield from self._staged[key](index)
            self._made.setdefault((key, index), made)

    def _totals(self) -> Staged[Exhibit]:
        yield from self.analysis.prepare()
        yield from self.analysis.with_ranges()
        return self.analysis.totals

    def _behind_the_narrative(self) -> Staged[None]:
        yield from self.analysis.prepare()
        for index in range(len(self.analysis.studies)):
            yield from self.analysis.tornado(index)
            yield
            self.analysis.outcome(index)
            if self.change:
                yield from self.change.prepare(index)
