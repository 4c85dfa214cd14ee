"""The change since the prior review: actual against expected, and the waterfall."""

from __future__ import annotations

import math

from aoe_engine.engagement import against_expected
from aoe_engine.engagement.causes import (
    ADDED,
    JUDGMENT,
    METHOD,
    NEW_AGES,
    NEW_CLAIMS,
    NEW_ORIGIN,
    PRIOR,
    REMOVED,
    Steps,
)
from aoe_engine.engagement.waterfall import ORDER, a_year_on, months_since, steps_of
from aoe_engine.engagement.waterfall_table import add_waterfall
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.lazy import Staged, finished, stage
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import long_date, month_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

_TITLE = "Change since the last review"


class Since:
    """What has changed since the prior review, for an analysis whose project holds one."""

    def __init__(self, analysis: Analysis, prior: Project, earlier: Since | None = None) -> None:
        """`earlier` is the same from before an edit. What the edit did not touch is taken over from it."""
        self.now, self.prior = analysis, prior
        self._steps: dict[int, tuple[Steps, list[str]]] = {}
        names = {segment.name: index for index, segment in enumerate(prior.segments)}
        self.matches = [names.pop(segment.prior_name or "", None) for segment in analysis.project.segments]
        """For each segment, its place in the prior review. A copy of a segment is a new one."""
        self._then: Analysis | None = earlier._then if earlier and earlier.prior is prior else None
        if earlier and self._then and earlier.matches == self.matches and earlier.obstacle == self.obstacle:
            studies = earlier.now.studies
            self._steps = {at: steps for at, steps in earlier._steps.items() if studies[at] is analysis.studies[at]}

    @property
    def has_total(self) -> bool:
        """Whether the whole project's waterfall says more than its one segment's."""
        return len(self.matches) > 1 or len(self.prior.segments) > 1 or self.matches == [None]

    @property
    def then(self) -> Analysis:
        self._then = self._then or Analysis(self.prior)
        return self._then

    @property
    def obstacle(self) -> str:
        """Why the two reviews cannot be compared, if they cannot."""
        now, prior = self.now.project, self.prior
        if now.valuation_date <= prior.valuation_date:
            return f"The prior review is at {long_date(prior.valuation_date)}, which is not before this one."
        if any(getattr(now, key) != getattr(prior, key) for key in ("units", "year_end_month")):
            return "The units or the year's end are not those of the prior review."
        return ""

    def steps(self, index: int) -> tuple[Steps, list[str]]:
        """A segment's waterfall and its notes; no steps if either review has no reserve."""
        finished(self.prepare(index))
        return self._steps[index]

    def prepare(self, index: int) -> Staged[None]:
        if index not in self._steps:
            study, match = self.now.studies[index], self.matches[index]
            notes: list[str] = []
            steps = {}
            if not self.obstacle and study.comparison.selected.complete:
                if match is None:
                    steps = {PRIOR: 0.0, ADDED: self._shown(study)}
                elif self.then.studies[match].comparison.selected.complete:
                    yield from self.then.prepare()
                    steps = yield from steps_of(self.now, index, self.then, match, notes)
            self._steps[index] = steps, notes

    def _shown(self, study: Study) -> float:
        return float(round_half_away(study.comparison.selected.number, self.now.money.decimals))

    @stage
    def total_steps(self) -> Steps:
        parts = [self.steps(index)[0] for index in range(len(self.matches))]
        if not all(parts):
            return {}
        gone = [self._shown(study) for index, study in enumerate(self.then.studies) if index not in self.matches]
        parts += [{PRIOR: amount, REMOVED: -amount} for amount in gone if not math.isnan(amount)]
        last = (METHOD, JUDGMENT, ADDED, REMOVED)
        causes = dict.fromkeys([*ORDER, *(cause for part in parts for cause in part if cause not in last), *last])
        months = month_of(self.now.project.valuation_date) - month_of(self.prior.valuation_date)
        unused = [NEW_CLAIMS, NEW_AGES] if months == 12 else [NEW_ORIGIN]
        causes = {cause: None for cause in causes if cause not in unused or any(cause in part for part in parts)}
        return {cause: round(sum(part.get(cause, 0.0) for part in parts), 9) for cause in causes}

    def exhibit(self, index: int) -> Staged[Exhibit]:
        yield from self.prepare(index)
        study, match = self.now.studies[index], self.matches[index]
        exhibit = Exhibit("change", _TITLE, study.book.segment, study.book.segment.name)
        steps, notes = self.steps(index)
        if steps:
            add_waterfall(exhibit, steps, self.now.money, notes)
        if match is not None and not self.obstacle:
            prior = self.then.studies[match].book
            if a_year_on(study.book, prior):
                against_expected.in_a_year(exhibit, study, prior, self.then.outcome(match), self.now.really_paid(index))
            else:
                onward = months_since(self.then, match, study.book)
                against_expected.in_months(exhibit, study, self.then.studies[match], onward, self.now.pool)
        return exhibit

    def total_exhibit(self) -> Staged[Exhibit]:
        for index in range(len(self.matches)):
            yield from self.prepare(index)
        exhibit = Exhibit("total_change", f"{_TITLE}, all segments", self.now.project, None)
        if self.total_steps:
            add_waterfall(exhibit, self.total_steps, self.now.money, [])
        parts = []
        for index in range(len(self.matches)):
            yield
            parts.append((yield from self.exhibit(index)))
        against_expected.in_all(exhibit, parts)
        return exhibit
