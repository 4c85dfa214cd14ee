"""Every exhibit that is not part of a segment's own study, each worked out when first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from aoe_engine.engagement.change import Since
from aoe_engine.engagement.hindsight import Hindsight
from aoe_engine.engagement.history import history
from aoe_engine.engagement.interview import time_worksheet
from aoe_engine.engagement.peer import Peer
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.points.listing import OpenPoints
from aoe_engine.project.model import Project
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.scenarios import compare_scenarios
from aoe_engine.results.sources import list_sources
from aoe_engine.results.stages import Staged, finished

_DISCOUNTED = ("results", "discount", "accounting", "schedule_p")
"""They share one table of discount factors, which is as long as any method of any segment needs."""
_AT_ONCE = 3  # segments whose methods can run without a pause being felt


class Catalogue:
    def __init__(self, analysis: Analysis, previous: Catalogue | None = None, other: Project | None = None) -> None:
        """`other` is compared with in place of the estimate that the project holds for that."""
        self.analysis, prior = analysis, analysis.project.prior
        self.change: Since | None = Since(analysis, prior, previous.change if previous else None) if prior else None
        self.points: OpenPoints = OpenPoints(analysis, previous.points if previous else None)
        self.other = other or analysis.project.peer
        self._made: dict[tuple[str, int], Exhibit | None] = {}
        self._makers: dict[str, Callable[[int], Exhibit | None]] = {
            "pool": lambda _: analysis.pool.exhibit,
            "discount": lambda _: analysis.discount.table.exhibit,
            "sources": lambda _: list_sources(analysis.project),
            "results": lambda index: analysis.outcome(index).exhibit,
            "minutes": lambda index: time_worksheet(analysis.project.segments[index]),
            "checks": lambda index: analysis.studies[index].checks.exhibit,
            "accounting": lambda index: onward.exhibit if (onward := analysis.outcome(index).onward) else None,
            "wind_down": lambda index: analysis.studies[index].wind_down.exhibit,
            "schedule_p": lambda index: analysis.schedule(index).exhibit,
        }
        self._staged: dict[str, Callable[[int], Staged[Exhibit | None]]] = {
            "totals": lambda _: self._after_every_method(lambda: analysis.totals, with_ranges=True),
            "history": lambda _: self._after_every_method(lambda: history(analysis)),
            "schedule_p_total": lambda _: self._after_every_method(lambda: analysis.schedule_total.exhibit),
            "peer": lambda _: self._against_peer(),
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
        if key in _DISCOUNTED:
            return self.analysis.unprepared <= _AT_ONCE
        return key not in self._staged or (key, index) in self._made

    def prepare(self, key: str, index: int) -> Staged[None]:
        if self.is_ready(key, index):
            return
        if key in _DISCOUNTED:
            yield from self.analysis.prepare()
        else:
            made = yield from self._staged[key](index)
            self._made.setdefault((key, index), made)

    @cached_property
    def peer(self) -> Peer | str | None:
        """The comparison with another estimate, or why there can be none."""
        try:
            return Peer(self.other, self.analysis.project, ("The other estimate", "This one")) if self.other else None
        except AoeError as error:
            return str(error)

    def _against_peer(self) -> Staged[Exhibit | None]:
        return (yield from self.peer.exhibit()) if isinstance(self.peer, Peer) else None

    def _after_every_method(
        self, make: Callable[[], Exhibit | None], with_ranges: bool = False
    ) -> Staged[Exhibit | None]:
        yield from self.analysis.prepare()
        if with_ranges:
            yield from self.analysis.with_ranges()
        for index in range(len(self.analysis.studies)):
            yield
            self.analysis.outcome(index)
        yield
        return make()

    def _behind_the_narrative(self) -> Staged[None]:
        yield from self.analysis.prepare()
        yield from self.prepare("peer", 0)
        for index in range(len(self.analysis.studies)):
            yield from self.analysis.tornado(index)
            yield
            self.analysis.outcome(index)
            if self.change:
                yield from self.change.prepare(index)
