"""A project's open points, worst first, with what each fix is worth."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.lazy import Staged, finished
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points import (
    cost_pattern,
    expense,
    findings,
    judgment,
    misread_figures,
    one_offs,
    origins,
    other_bases,
    roll_forward,
    selections,
    tails,
)
from aoe_engine.points.accepting import acceptance_in_words, acceptances_for, is_accepted
from aoe_engine.points.joining import Remedy
from aoe_engine.points.point import Point, if_it_matters
from aoe_engine.points.trifles import without_trifles
from aoe_engine.project.edits import apply_edits
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.discount import discount_factors
from aoe_engine.results.study import Study

_Finder = Callable[[Study], Iterator[Point]]
_OF_THE_DATA: tuple[_Finder, ...] = (
    expense.years,
    lambda study: expense.within_years(study.book.data),
    expense.scale,
    findings.data_checks,
    selections.failed_developments,
    origins.strays,
    findings.idle_selections,
    roll_forward.not_carried_over,
    roll_forward.history_lost,
)
_OF_THE_RESERVE: tuple[_Finder, ...] = (
    origins.thin_origins,
    origins.first_origin,
    origins.season,
    origins.part_earned,
    origins.report_years,
    tails.late_claims,
    tails.long_run_off,
    tails.few_closings,
    tails.tail_factors,
    tails.older_origins,
    tails.prior_row,
    selections.pure_ibnr,
    selections.trend,
    judgment.unusual_trend,
    judgment.far_from_the_data,
    selections.growth,
    selections.biases,
    cost_pattern.unused,
    cost_pattern.time_open,
    cost_pattern.levels,
    cost_pattern.earlier_ways,
    other_bases.fees,
    other_bases.cost_by_age,
    other_bases.run_off,
)


class OpenPoints:
    """A project's open points, found when first asked for. A segment that an edit did not touch keeps its own."""

    def __init__(self, analysis: Analysis, previous: OpenPoints | None = None) -> None:
        self._analysis = analysis
        kept = previous._of_study if previous else {}
        self._of_study: dict[Study, list[Point]] = {study: kept[study] for study in analysis.studies if study in kept}
        self._all: list[Point] | None = None
        self._effects: dict[tuple[tuple[str | None, str, int], ...], float] = {}

    @property
    def is_ready(self) -> bool:
        return self._all is not None

    def prepare(self) -> Staged[list[Point]]:
        """Find all the points, accepted or not, worst first."""
        if self._all is None:
            found = []
            for study in self._analysis.studies:
                if study not in self._of_study:
                    self._of_study[study] = yield from _of_segment(study)
                    yield
                    _ = study.span
                found += self._of_study[study]
            yield
            shared = yield from self._of_project()
            if any(point.id.startswith(("aoe_out_of_line", "aoe_to_date")) for point in shared):
                found = [point for point in found if not point.id.startswith("spread")]  # the pool is their cause
            found += yield from other_bases.of_the_project(self._analysis)
            found = without_trifles(self._analysis, [*cost_pattern.undecided(self._analysis), *shared, *found])
            self._all = sorted(found, key=lambda point: point.rank)
        return self._all

    @property
    def open(self) -> list[Point]:
        """The points that are not accepted, one for each segment. `joined` makes one doubt of those that are alike."""
        return [point for point in finished(self.prepare()) if not self._is_accepted(point)]

    @property
    def serious(self) -> list[Point]:
        """The open points that are more than a note."""
        return [point for point in self.open if point.level != "note"]

    @property
    def accepted(self) -> list[Point]:
        return [point for point in finished(self.prepare()) if self._is_accepted(point)]

    def _is_accepted(self, point: Point) -> bool:
        return is_accepted(point, acceptances_for(self._analysis.project, point))

    def effect(self, point: Point) -> float:
        """Return how far a point's first fix moves the selected reserve, or NaN if that is not known."""
        return finished(self.pricing(Remedy(((point, point.fixes[0]),)))) if point.fixes else math.nan

    def pricing(self, remedy: Remedy) -> Staged[float]:
        """Work out how far a remedy for these points moves the reserve, with all its parts applied together."""
        key = tuple((point.segment, point.id, point.fixes.index(fix)) for point, fix in remedy.parts)
        if key not in self._effects:
            self._effects[key] = yield from self._moved(remedy)
        return self._effects[key]

    def _moved(self, remedy: Remedy) -> Staged[float]:
        before = self._analysis
        try:
            changed = draft = apply_edits(before.project, [(("review", "status"), "draft")])
            for step in remedy.steps(draft):
                changed = step
                yield
            after = Analysis(changed, before)
        except AoeError:
            return math.nan
        scale = after.project.units / before.project.units
        pairs = []
        for was, now in zip(before.studies, after.studies):
            if now is not was:
                yield
            pairs.append((was.selected, now.selected * scale))
        moves = [new - old for old, new in pairs if not (math.isnan(old) and math.isnan(new))]
        return sum(moves) if moves else math.nan

    def _of_project(self) -> Staged[list[Point]]:
        analysis = self._analysis
        pool = analysis.pool.exhibit
        found = [*misread_figures.aoe_within_years(pool), *expense.pool_years(analysis), *expense.within_years(pool)]
        found += [*expense.units(analysis), *expense.span(analysis)]
        found += [*one_offs.of_the_project(analysis), *expense.pool_basis(analysis)]
        taken = {point.place for point in found}
        total = sum(study.selected for study in analysis.studies if study.selected > 0)
        for id, text, place, fix in selections.of_the_project(analysis):
            remedy = Remedy(((Point(id, "note", text, place), fix),))
            moved = (yield from self._moved(remedy)) / total if total else math.nan
            found += if_it_matters(moved, id, text, place, fix)
        discount = discount_factors(analysis.project, 1).table.exhibit
        found += findings.marked_cells([*pool.tables, *discount.tables, *analysis.flat_fee.tables], taken)
        if not analysis.project.review.firm:
            found.append(Point("firm", "note", "The report names no firm.", "report"))
        return found

    def summary(self) -> list[dict[str, Any]]:
        """Return the points that are not accepted as plain data."""
        return [
            {
                "id": point.id,
                "level": point.level,
                "segment": point.segment,
                "text": f"{point.text} {acceptance_in_words(self._analysis.project, point)}".rstrip(),
                "effect": None if math.isnan(effect := self.effect(point)) else effect,
                "fix": dict(point.fixes[0].values) if point.fixes else None,
            }
            for point in self.open
        ]


def _of_segment(study: Study) -> Staged[list[Point]]:
    """Find one segment's points. While a figure seems misread, the doubts that would follow from it are held back."""
    book = study.book
    yield
    slips = misread_figures.all_of(study)
    found = [*slips, *selections.no_reserve(study)]
    if not all(is_accepted(slip, book.segment.accepted) for slip in slips):
        return [replace(point, segment=book.segment.name) for point in found]
    for finder in _OF_THE_DATA + (_OF_THE_RESERVE if study.relied_on else ()):
        yield
        found += finder(study)
    said = {point.place for point in found} | {Cell(book.trend)}
    tables = [table for _, exhibit in sorted(book.exhibits.items()) for table in exhibit.tables]
    tables += [table for run, _ in study.relied_on for table in run.work.exhibit.own_tables]
    found += findings.with_worth(study, findings.marked_cells(tables, said))
    found += findings.marked_cells([study.selection.selected.table], ())
    return [replace(point, segment=book.segment.name) for point in found]
