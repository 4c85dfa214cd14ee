"""The exhibits and the open points of one state of a project, each worked out when it is first asked for."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import partial
from itertools import groupby, product

from aoe_engine.engagement.engagement import Engagement, Subject
from aoe_engine.engagement.entries import ExhibitEntry
from aoe_engine.engagement.register import REGISTER
from aoe_engine.exhibit.lazy import Slow, Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.points.listing import OpenPoints
from aoe_engine.project.model import Project
from aoe_engine.results.analysis import Analysis


class Catalogue(Engagement):
    """Builds the exhibits of the register, and keeps them. `index` is the place of a segment."""

    def __init__(self, analysis: Analysis, previous: Catalogue | None = None, other: Project | None = None) -> None:
        super().__init__(analysis, previous, other)
        self.points: OpenPoints = OpenPoints(analysis, previous.points if previous else None)
        self._exhibits: dict[tuple[str, int], Slow[Exhibit | None]] = {}
        if previous and previous.analysis.studies is analysis.studies and previous.other is self.other:
            self.points, self._exhibits = previous.points, previous._exhibits  # only a step was ticked off

    def exhibit(self, key: str, index: int = 0) -> Exhibit | None:
        """The exhibit with this key, if the register has it and there is anything to show."""
        return self._slow(key, index).result if key in REGISTER else None

    def is_ready(self, key: str, index: int) -> bool:
        """Whether an exhibit can be had without a pause that the user would feel."""
        is_slow = key in REGISTER and REGISTER[key].is_slow(Subject(self, index))
        return not is_slow or self._slow(key, index).is_ready

    def prepare(self, key: str, index: int) -> Staged[None]:
        """Work in steps until an exhibit is ready."""
        if not self.is_ready(key, index):
            yield from self._slow(key, index).steps()

    def exported(self) -> Iterator[tuple[ExhibitEntry, int]]:
        """The entries that this project exports, in order, with each segment's own standing together."""
        for scope, entries in groupby(REGISTER.values(), lambda entry: entry.scope):
            indexes = range(len(self.analysis.studies)) if scope == "segment" else [0]
            for index, entry in product(indexes, entries):
                if entry.is_exported(Subject(self, index)):
                    yield entry, index

    def _slow(self, key: str, index: int) -> Slow[Exhibit | None]:
        entry = REGISTER[key]
        place = (key, index if entry.scope == "segment" else 0)
        if place not in self._exhibits:
            self._exhibits[place] = Slow(partial(_built, entry, Subject(self, place[1])))
        return self._exhibits[place]


def _built(entry: ExhibitEntry, subject: Subject) -> Staged[Exhibit | None]:
    made = entry.build(subject)
    return (yield from made) if isinstance(made, Generator) else made
