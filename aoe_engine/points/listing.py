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
from aoe_engine.points.point import Fix, Point, if_it_matters
from aoe_engine.project.changes import edit_segment, refuse_if_final, set_values
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project, segment_index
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
        self._effects: dict[tuple[str | None, str, int], float] = {}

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
            self._all = sorted([*cost_pattern.undecided(self._analysis), *shared, *found], key=lambda point: point.rank)
        return self._all

    @property
    def open(self) -> list[Point]:
        return [point for point in finished(self.prepare()) if self.reason_for(point) is None]

    @property
    def serious(self) -> list[Point]:
        """The open points that are more than a note."""
        return [point for point in self.open if point.level != "note"]

    @property
    def accepted(self) -> list[Point]:
        return [point for point in finished(self.prepare()) if self.reason_for(point) is not None]

    def reason_for(self, point: Point) -> str | None:
        """Return the reason for which a point was accepted, unless its figures have changed materially since."""
        project = self._analysis.project
        owner = project if point.segment is None else project.segments[segment_index(project, point.segment)]
        return owner.accepted[point.id].reason if point.is_among(owner.accepted) else None

    def effect(self, point: Point, fix: Fix | None = None) -> float:
        """Return how far a fix, by default the first, moves the selected reserve, or NaN if that is not known."""
        fix = fix or next(iter(point.fixes), None)
        return finished(self.pricing(point, fix)) if fix else math.nan

    def pricing(self, point: Point, fix: Fix) -> Staged[float]:
        """Work out a fix's `effect` in stages, a segment at a time."""
        key = (point.segment, point.id, point.fixes.index(fix))
        if key not in self._effects:
            self._effects[key] = yield from self._moved(fix, point.segment)
        return self._effects[key]

    def _moved(self, fix: Fix, segment: str | None) -> Staged[float]:
        before = self._analysis
        try:
            draft = apply_edits(before.project, [(("review", "status"), "draft")])
            after = Analysis(set_values(draft, fix.values, segment), before)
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
        found += one_offs.of_the_project(analysis)
        taken = {point.place for point in found}
        total = sum(study.selected for study in analysis.studies if study.selected > 0)
        for id, text, place, fix in selections.of_the_project(analysis):
            moved = (yield from self._moved(fix, None)) / total if total else math.nan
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
                "text": point.text,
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
    if not all(slip.is_among(book.segment.accepted) for slip in slips):
        return [replace(point, segment=book.segment.name) for point in found]
    for finder in _OF_THE_DATA + (_OF_THE_RESERVE if study.relied_on else ()):
        yield
        found += finder(study)
    said = {point.place for point in found} | {Cell(book.trend)}
    tables = [table for _, exhibit in sorted(book.exhibits.items()) for table in exhibit.tables]
    tables += [table for run, _ in study.relied_on for table in run.work.exhibit.own_tables]
    found += findings.marked_cells(tables, said)
    found += findings.marked_cells([study.selection.selected.table], ())
    return [replace(point, segment=book.segment.name) for point in found]


def action_of(point: Point, reason: str | None) -> str:
    """Return the log's entry for accepting a point or, with no reason, for opening it again."""
    return f"{'Open again' if reason is None else 'Accept'}: {point.text}"


def with_acceptance(project: Project, point: Point, reason: str | None) -> Project:
    """Return the project with a point accepted for that reason. With None, the point is open again."""
    if reason is not None and not reason.strip():
        raise AoeError("Give the reason for accepting this point. It goes into the log and the report.")
    edit = (("accepted", point.id), None if reason is None else point.acceptance(reason.strip()))
    if point.segment is None:
        changed = apply_edits(project, [edit])
    else:
        changed = edit_segment(project, segment_index(project, point.segment), [edit])
    refuse_if_final(project, changed)
    return changed
