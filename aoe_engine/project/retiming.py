"""A segment brought from one timeline to another: at a later date, or with its diagonals at other months."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from aoe_engine.project.assumptions import Assumptions, SelectionByAge
from aoe_engine.project.edits import Edit, Path, apply_edits, value_at
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.nature import TRENDED, paths_rolled
from aoe_engine.project.timeline import Timeline, timeline_of

_Between = Callable[[float, float, float], float]
"""Interpolates between the values at two ages, at a share of the way from the first to the second."""


def years_of_trend(old: Timeline, new: Timeline) -> float:
    """The years from the middle of one latest calendar period to the other's, which is where typed costs stand."""
    return float(new.valuation - old.valuation - (new.period_months[-1] - old.period_months[-1]) / 2) / 12


def same_periods(old: Timeline, new: Timeline) -> bool:
    """Whether a whole calendar period ends in the same month."""
    return _period_end(old) == _period_end(new)


def _period_end(time: Timeline) -> int:
    return 12 if time.at_year_ends else time.elapsed


def typed_by_period(segment: Segment) -> set[str]:
    """The figures by calendar period that cannot be cut anew, as paid AOE and those from a loss run can."""
    names = {name for name, values in segment.calendar if values and not name.startswith(("paid_aoe", "group"))}
    return names | {name for name, values in segment.prior_origins if values}


def retimed(segment: Segment, old: Timeline, new: Timeline, fitted_trend: float | None = None) -> Segment:
    """Bring a segment to a new timeline. `fitted_trend` is that of Johnson's method, where it fits its own."""
    edits = [*_unfit_figures(segment, old, new)]
    for within in [(), *(("scenarios", name) for name in segment.scenarios)]:
        owner = value_at(segment, within)
        own = (*_trended(owner, years_of_trend(old, new), fitted_trend), *_at_new_ages(owner, old, new))
        edits += [((*within, *path), value) for path, value in own]
    return apply_edits(segment, edits)


def on_anniversaries(project: Project) -> Project:
    """Prepare a review that awaits its data for a history at anniversaries of the valuation date."""
    moved = apply_edits(project, [(("evaluations",), "anniversary")])
    segments = (retimed(each, timeline_of(project, each), timeline_of(moved, each)) for each in project.segments)
    span = project.paid_aoe_span or "year_to_date"
    return apply_edits(moved, [(("segments",), tuple(segments)), (("paid_aoe_span",), span)])


def cells_of(time: Timeline) -> set[tuple[str, int]]:
    return {(origin, age) for origin, ages in time.places.items() for age in ages}


def _unfit_figures(segment: Segment, old: Timeline, new: Timeline) -> Iterator[Edit]:
    """Clear a part year's figures, which would pass for the whole year's, and those that are for other months."""
    lost = cells_of(old) - cells_of(new)
    for name in segment.filled_triangles if lost else ():
        rows = getattr(segment.triangles, name).items()
        kept = {origin: {age: row[age] for age in row if (origin, age) not in lost} for origin, row in rows}
        yield ("triangles", name), {origin: row for origin, row in kept.items() if row}
    by_period = [("calendar", name) for name, values in segment.calendar if values and name != "paid_aoe"]
    by_period += [("prior_origins", name) for name, values in segment.prior_origins if values]
    if not same_periods(old, new):
        yield from ((path, None) for path in by_period)
    elif old.part_year:
        yield from (((*path, old.last_year), None) for path in by_period)
    if old.elapsed != new.elapsed:
        yield from (((field,), None) for field in ("occurred", "durations", "durations_occurred"))


def _trended(owner: Assumptions, years: float, fitted_trend: float | None) -> Iterator[Edit]:
    """Raise each typed cost by so many years of the trend that its method takes."""
    for path in paths_rolled(type(owner), TRENDED):
        if isinstance(cost := value_at(owner, path), float):
            own = owner.johnson.trend if path[0] == "johnson" else None
            own = fitted_trend if own == "fitted" else own
            yield path, cost * (1 + (own if isinstance(own, float) else owner.trend or 0.0)) ** years


def _in_a_line(first: float, second: float, part: float) -> float:
    return first + part * (second - first)


def _decaying(first: float, second: float, part: float) -> float:
    return float(first * (second / first) ** part) if first > 0 and second > 0 else _in_a_line(first, second, part)


def _of_factors(first: float, second: float, part: float) -> float:
    return math.exp(_decaying(math.log(first), math.log(second), part))


def _of_a_pattern(first: float, second: float, part: float) -> float:
    return 1 - _decaying(1 - first, 1 - second, part)


def _at_new_ages(owner: Assumptions, old: Timeline, new: Timeline) -> Iterator[Edit]:
    step = old.age_months
    if shift := int(new.cycle_ages[0] - old.cycle_ages[0]) % step:
        move = _AgeShift(shift, step, old.origin_months, int(old.cycle_ages[0]), _of_factors)
        for name, selection in owner.development:
            yield from move.edits(selection, ("development", name))
            yield ("development", name, "benchmark"), move.typed(selection.benchmark, selection.benchmark)
    if shift := (_period_end(new) - _period_end(old)) % 12:
        for name, between in (("open_share", _decaying), ("closing_share", _in_a_line), ("payment_rate", _in_a_line)):
            yield from _AgeShift(shift, 12, 12, _period_end(old), between).edits(getattr(owner, name), (name,))
    if shift := (new.elapsed - old.elapsed) % 12:
        yield from (((field,), None) for field in ("earned_share", "earned_by_age"))
        for field in ("reporting_pattern", "paid_pattern"):
            shares = getattr(owner.new_york, field)
            yield ("new_york", field), _AgeShift(shift, 12, 12, old.elapsed, _of_a_pattern).typed(shares, shares)


class _AgeShift:
    """Every age becomes `shift` months older, and a typed value moves that far toward the next age's selection.

    Before the age `whole` an origin is still filling, which tells nothing of a later age. What is typed for those ages
    stays where it is, for when the same month comes round again.
    """

    def __init__(self, shift: int, step: int, whole: int, first: int, between: _Between) -> None:
        self._shift, self._step, self._whole, self._first, self._between = shift, step, whole, first, between

    def edits(self, selection: SelectionByAge, path: Path) -> Iterator[Edit]:
        selected = selection.prior | {age: each for age, each in selection.by_age.items() if isinstance(each, float)}
        yield (*path, "by_age"), self.typed(selection.by_age, selected)
        yield (*path, "prior"), self._moved(selection.prior, selection.prior)
        struck = {
            origin: {age + self._shift: flag for age, flag in row.items()} for origin, row in selection.excluded.items()
        }
        yield (*path, "excluded"), struck

    def typed(self, values: Mapping[int, Any], selected: Mapping[int, float]) -> dict[int, Any]:
        kept = {age: each for age, each in values.items() if age <= self._whole or not self._is_on_cycle(age)}
        return dict(sorted((kept | self._moved(values, selected)).items()))

    def _is_on_cycle(self, age: int) -> bool:
        return (age - self._first) % self._step == 0

    def _moved(self, values: Mapping[int, Any], selected: Mapping[int, float]) -> dict[int, Any]:
        return {
            age + self._shift: each
            if isinstance(each, str)
            else round(self._between(each, selected.get(age + self._step, each), self._shift / self._step), 6)
            for age, each in values.items()
            if self._is_on_cycle(age) and (isinstance(each, str) or age >= self._whole)
        }
