"""The change since the prior review: actual against expected, and the waterfall."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from aoe_engine.engagement.emergence import MEASURES, happened, projected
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
from aoe_engine.results.study import Study

_EXPECTED = "As the prior review projected it. These values do not recalculate."
_TITLE = "Change since the last review"


class Since:
    """For an analysis whose project holds a prior review."""

    def __init__(self, analysis: Analysis, prior: Project) -> None:
        self.now, self.prior = analysis, prior
        self._steps: dict[int, tuple[Steps, list[str]]] = {}
        names = {segment.name: index for index, segment in enumerate(prior.segments)}
        self.matches = [names.pop(segment.prior_name or "", None) for segment in analysis.project.segments]
        """For each segment, its place in the prior review. A copy of a segment is a new one."""

    @cached_property
    def then(self) -> Analysis:
        return Analysis(self.prior)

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
        if index not in self._steps:
            study, match = self.now.studies[index], self.matches[index]
            notes: list[str] = []
            steps = {}
            if not self.obstacle and study.comparison.selected.complete:
                if match is None:
                    steps = {PRIOR: 0.0, ADDED: self._shown(study)}
                elif self.then.studies[match].comparison.selected.complete:
                    steps = steps_of(self.now.project, study, self.then.studies[match], self.then.outcome(match), notes)
            self._steps[index] = steps, notes
        return self._steps[index]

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

    def exhibit(self, index: int) -> Exhibit:
        study, match = self.now.studies[index], self.matches[index]
        exhibit = Exhibit("change", _TITLE, study.book.segment, study.book.segment.name)
        steps, notes = self.steps(index)
        if steps:
            add_waterfall(exhibit, steps, self.now.money, notes)
        if match is not None and not self.obstacle:
            _actual_against_expected(exhibit, study, self.then.studies[match], self.then.outcome(match))
        return exhibit

    def total_exhibit(self) -> Exhibit:
        exhibit = Exhibit("total_change", _TITLE, self.now.project, None)
        if self.total_steps:
            add_waterfall(exhibit, self.total_steps, self.now.money, [])
        return exhibit


def since(analysis: Analysis) -> Since | None:
    prior = analysis.project.prior
    return Since(analysis, prior) if prior else None


def _actual_against_expected(exhibit: Exhibit, study: Study, prior: Study, outcome: Outcome) -> None:
    now, then = study.book, prior.book
    expected, actual = projected(then, 1), happened(now, then)
    for name in MEASURES:
        if np.isnan(expected[name]).any() or not actual[name].known.any():
            continue
        table = exhibit.columns(name.lower(), f"{name}: actual against expected", then.origin_years)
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
                then.origin_years,
                [Series("Actual", seen), Series("Expected", foreseen, "dots")],
                COUNT,
            )
        )
    if outcome.by_year and study.paid_aoe.known[-1, 0] and not now.time.part_year:
        _expense_against_expected(exhibit, study, float(outcome.by_year.value[0, 0]))


def _expense_against_expected(exhibit: Exhibit, study: Study, expected: float) -> None:
    money = study.book.money
    table = exhibit.columns("expense", "Paid AOE: actual against expected", Axis("", ["On the prior review's origins"]))
    foreseen = table.add("Expected", expected, money, about=_EXPECTED)
    foreseen.snapshot = True
    table.add("Paid on all origins", study.paid_aoe[-1, 0], money)
    splits = [each for exhibit in study.exhibits for each in exhibit.tables if each.key.endswith("paid_by_origin")]
    if not splits:
        table.notes.append("Without counts, the year's expense cannot be split from that on the new origin year.")
        return
    seen = table.add("Actual", splits[0]["Paid AOE"][:-1, 0].sum(), money)
    seen.about = "Expense is not booked by origin, so the year's is split by weighted transactions."
    table.add("Difference", seen - foreseen, money, strong=True)
    table.add("Actual ÷ expected", seen / foreseen, PERCENT)
