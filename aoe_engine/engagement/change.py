"""The change since the prior review: actual against expected, and the waterfall."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.emergence import MEASURES, Emergence
from aoe_engine.engagement.exposure import share_to_come
from aoe_engine.engagement.waterfall import (
    ADDED,
    JUDGMENT,
    METHOD,
    ORDER,
    PRIOR,
    REMOVED,
    Steps,
    add_waterfall,
    steps_of,
)
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import COUNT, PERCENT, round_half_away
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import long_date, month_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.outcome import Outcome
from aoe_engine.results.stages import Staged, finished
from aoe_engine.results.study import Study

_EXPECTED = "As the prior review projected it. These values do not recalculate."
_TITLE = "Change since the last review"


class Since:
    """For an analysis whose project holds a prior review."""

    def __init__(self, analysis: Analysis, prior: Project, earlier: Since | None = None) -> None:
        """`earlier` is from before an edit. What that did not touch is taken over."""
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
        if month_of(now.valuation_date) - month_of(prior.valuation_date) != 12:
            return f"The prior review is at {long_date(prior.valuation_date)}, which is not one year before this one."
        if any(getattr(now, key) != getattr(prior, key) for key in ("units", "year_end_month", "evaluations")):
            return "The units, the year's end or the evaluation dates are not those of the prior review."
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

    @cached_property
    def total_steps(self) -> Steps:
        parts = [self.steps(index)[0] for index in range(len(self.matches))]
        if not all(parts):
            return {}
        gone = [self._shown(study) for index, study in enumerate(self.then.studies) if index not in self.matches]
        parts += [{PRIOR: amount, REMOVED: -amount} for amount in gone if not math.isnan(amount)]
        last = (METHOD, JUDGMENT, ADDED, REMOVED)
        labels = dict.fromkeys([*ORDER, *(label for part in parts for label in part if label not in last), *last])
        return {label: round(sum(part.get(label, 0.0) for part in parts), 9) for label in labels}

    def exhibit(self, index: int) -> Staged[Exhibit]:
        yield from self.prepare(index)
        study, match = self.now.studies[index], self.matches[index]
        exhibit = Exhibit("change", _TITLE, study.book.segment, study.book.segment.name)
        steps, notes = self.steps(index)
        if steps:
            add_waterfall(exhibit, steps, self.now.money, notes)
        if match is not None and not self.obstacle:
            prior = self.then.studies[match].book
            _counts_against_expected(exhibit, Emergence(study.book, prior))
            _expense_against_expected(exhibit, study, prior, self.then.outcome(match))
        return exhibit

    def total_exhibit(self) -> Staged[Exhibit]:
        for index in range(len(self.matches)):
            yield from self.prepare(index)
        exhibit = Exhibit("total_change", f"{_TITLE}, all segments", self.now.project, None)
        if self.total_steps:
            add_waterfall(exhibit, self.total_steps, self.now.money, [])
        return exhibit


def _counts_against_expected(exhibit: Exhibit, emergence: Emergence) -> None:
    expected, actual, origins = emergence.projected(), emergence.happened(), emergence.origins
    for name in MEASURES:
        if np.isnan(expected[name]).any() or not actual[name].known.any():
            continue
        table = exhibit.columns(name.lower(), f"{name}: actual against expected", origins)
        table.notes += emergence.notes
        foreseen = table.add("Expected", expected[name], COUNT, total=True, about=_EXPECTED)
        foreseen.snapshot = True
        seen = table.add(
            "Actual", actual[name], COUNT, total=True, footnote="from today's triangles, in the year since"
        )
        table.add("Difference", seen - foreseen, COUNT, total=True, strong=True)
        table.total(table.add("Actual ÷ expected", seen / foreseen, PERCENT), table.total(seen) / table.total(foreseen))
        table.charts.append(
            Chart(
                f"{name} in the year",
                origins,
                [Series("Actual", seen), Series("Expected", foreseen, "dots")],
                COUNT,
            )
        )


def _expense_against_expected(exhibit: Exhibit, study: Study, prior: Book, outcome: Outcome) -> None:
    if not (outcome.by_year and study.paid_aoe.known[-1, 0]) or study.book.time.part_year:
        return
    money = study.book.money
    table = exhibit.columns("expense", "Paid AOE: actual against expected", Axis("", study.book.periods.labels[-1:]))
    foreseen = table.add("Expected on prior claims", float(outcome.by_year.value[0, 0]), money, about=_EXPECTED)
    foreseen.snapshot = True
    table.add("Paid on all claims", study.paid_aoe[-1, 0], money)
    splits = [each for exhibit in study.exhibits for each in exhibit.tables if each.key.endswith("paid_by_origin")]
    if not splits or share_to_come(prior):
        table.notes.append("The data does not split the year's expense between the prior review's claims and new ones.")
        return
    seen = table.add("Actual on prior claims", splits[0]["Paid AOE"][:-1, 0].sum(), money)
    seen.about = "Expense is not booked by origin, so the year's is split by weighted transactions."
    table.add("Difference", seen - foreseen, money, strong=True)
    table.add("Actual ÷ expected", seen / foreseen, PERCENT)
