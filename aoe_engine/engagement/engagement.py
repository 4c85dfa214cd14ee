"""An analysis, with the other reviews that it is set against."""

from __future__ import annotations

from typing import NamedTuple

from aoe_engine.claims.book import Book
from aoe_engine.engagement.change import Since
from aoe_engine.engagement.hindsight import Hindsight
from aoe_engine.engagement.peer import Peer
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.lazy import stage
from aoe_engine.project.model import Project, Segment
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study


class Engagement:
    """All that exhibits are built from: the analysis, the prior review, another's estimate and the earlier dates."""

    def __init__(self, analysis: Analysis, previous: Engagement | None = None, other: Project | None = None) -> None:
        """`previous` is from before an edit.

        `other` is compared with in place of the estimate that the project holds.
        """
        self.analysis, prior = analysis, analysis.project.prior
        self.change: Since | None = Since(analysis, prior, previous.change if previous else None) if prior else None
        self.hindsight = Hindsight(analysis)
        self.other = other or analysis.project.peer

    @stage
    def peer(self) -> Peer | str | None:
        """The comparison with another estimate, or why there can be none."""
        try:
            return Peer(self.other, self.analysis.project, ("The other estimate", "This one")) if self.other else None
        except AoeError as error:
            return str(error)


class Subject(NamedTuple):
    """What an exhibit is asked for: an engagement, and the segment at `at`. An exhibit of the project ignores that."""

    engagement: Engagement
    at: int

    @property
    def analysis(self) -> Analysis:
        return self.engagement.analysis

    @property
    def project(self) -> Project:
        return self.analysis.project

    @property
    def segment(self) -> Segment:
        return self.project.segments[self.at]

    @property
    def study(self) -> Study:
        return self.analysis.studies[self.at]

    @property
    def book(self) -> Book:
        return self.study.book
