"""What a change of a date or a period would do to the data, so that the user can be told before it is made."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from aoe_engine.project.data import Balances, Calendar, PriorOrigins
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.retiming import same_periods
from aoe_engine.project.timeline import MONTH_NAMES, Timeline, long_date, timeline_of

_OF_THE_PROJECT = ("valuation_date", "year_end_month", "origin_basis", "evaluations")
_OF_A_SEGMENT = ("origin_months", "age_months")
_ORIGIN_DATES = {"accident": "accident", "fiscal": "accident", "policy": "policy", "report": "report"}


class _Fit(NamedTuple):
    """How the triangles' figures fit a timeline: how many are in use, and how many of their cells are empty."""

    used: int
    empty: int


def harm_of(before: Project, after: Project) -> list[str]:
    """Say in sentences how a change of dates or periods would leave the data unusable. Usually there are none."""
    pairs = list(zip(before.segments, after.segments))
    is_changed = _differ(before, after, _OF_THE_PROJECT) or any(_differ(*pair, _OF_A_SEGMENT) for pair in pairs)
    if not is_changed:
        return []
    # Both are measured on the old figures, so that figures which are set along with the change hide nothing.
    was = _fit([(old, timeline_of(before, old)) for old, _ in pairs])
    now = _fit([(old, timeline_of(after, new)) for old, new in pairs])
    if now.used > was.used:
        return []  # the change brings figures back into use, so it mends an earlier one
    said = []
    if lost := was.used - now.used:
        share = "None of the" if not now.used else f"Only {now.used:,} of the"
        said.append(f"{share} {was.used:,} figures in the triangles would fit their dates. {_without(lost, now)}")
    elif now.empty > was.empty:
        said.append(f"The triangles would have {now.empty - was.empty:,} more cells, for which there are no figures.")
    return [*said, *_misread(before, after)]


def _without(lost: int, now: _Fit) -> str:
    return f"The other {lost:,} would not be used." if now.used else "The triangles would be blank."


def _differ(old: object, new: object, fields: tuple[str, ...]) -> bool:
    return any(getattr(old, field) != getattr(new, field) for field in fields)


def _fit(segments: list[tuple[Segment, Timeline]]) -> _Fit:
    used = cells = 0
    for segment, time in segments:
        for name in segment.filled_triangles:
            rows = getattr(segment.triangles, name)
            used += sum(age in time.places.get(origin, ()) for origin, by_age in rows.items() for age in by_age)
            cells += int(time.holds.sum())
    return _Fit(used, cells - used)


def _misread(before: Project, after: Project) -> Iterator[str]:
    """Say which figures would stay in use, but be taken for something that they are not."""
    old, new, segments = timeline_of(before), timeline_of(after), before.segments
    by_year = [values for each in segments for _, values in (*each.calendar, *each.prior_origins) if values]
    years = {*before.pool.years_of_aoe, *(year for values in by_year for year in values)}
    years.update(year for each in segments for year in each.years_of_aoe)
    has_years = any(each.calendar != Calendar() or each.prior_origins != PriorOrigins() for each in segments)
    has_years |= bool(before.pool.paid_aoe) or any(each.paid for each in before.pool.categories.values())
    if old.year_end_month != new.year_end_month and (years or any(each.filled_triangles for each in segments)):
        was, now = (MONTH_NAMES[each.year_end_month - 1] for each in (old, new))
        yield f"Figures for years that end in {was} would be taken for years that end in {now}."
    elif has_years and (not same_periods(old, new) or (old.part_year and old.valuation != new.valuation)):
        yield "The figures by calendar year would be taken for other months than they are for."
    if dropped := sorted(year for year in years if new.last_year < year <= old.last_year):
        yield f"The figures by calendar year from {dropped[0]} on would not be used."
    if old.valuation != new.valuation and any(each.balances != Balances() for each in segments):
        was, now = (long_date(each.valuation_date) for each in (before, after))
        yield f"The balances at {was} would be taken for those at {now}."
    was, now = (_ORIGIN_DATES[each.origin_basis] for each in (before, after))
    if was != now and any(record.reconciliation for record in before.imports):
        yield f"The loss run's claims were grouped by their {was} date, and would be taken as grouped by {now} date."
