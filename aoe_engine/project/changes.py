"""Edits to a project as a whole: settings by key, segments and scenarios."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.project.assumptions import Assumptions, Fees
from aoe_engine.project.company import COMPANY, departing, selection_at, with_company_kept, with_selections_of
from aoe_engine.project.cost_pattern import refuse_uncounted_shares, with_choice_noted
from aoe_engine.project.data import TRIANGLES, Balances
from aoe_engine.project.edits import Edit, Path, apply_edits, validated
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Contract, Project, Scenario, Segment, origin_year, segment_index
from aoe_engine.project.timeline import date_of, month_of


def edit_segment(project: Project, index: int, edits: Iterable[Edit]) -> Project:
    """Apply a user's edits whose paths start inside one segment."""
    return edit_project(project, [(("segments", index, *path), value) for path, value in edits])


def edit_project(project: Project, edits: Iterable[Edit]) -> Project:
    """Apply a user's edits whose paths start in the project, and may lead into its segments.

    An edit of one of the company's selections goes to each segment that follows it.
    """
    shared: list[Edit] = []
    for_all: list[Edit] = []
    own: dict[int, list[Edit]] = {}
    for path, value in edits:
        if path[0] == "segments" and len(path) > 2 and isinstance(path[1], int):
            own.setdefault(path[1], []).append((path[2:], value))
        elif path[0] == COMPANY:
            for_all.append((path[1:], value))
        else:
            shared.append((path, value))
    company, followers = _select_for_all(project, for_all) if for_all else (None, {})
    segments = [
        (("segments", index), _edited(followers.get(index, project.segments[index]), own.get(index, [])))
        for index in {*followers, *own}
    ]
    changed = apply_edits(project, [*shared, *segments])
    may_depart = any(selection_at(path) for each in own.values() for path, _ in each)
    return with_company_kept(project, changed, company) if company or may_depart else changed


def _select_for_all(project: Project, edits: list[Edit]) -> tuple[Assumptions, dict[int, Segment]]:
    """Return the company's selections after some edits, and the segments that follow those edits, by their places.

    A segment whose data does not allow a selection keeps what it has, unless that leaves none to follow.
    """
    by_selection: dict[str, list[Edit]] = {}
    for path, value in edits:
        if not (key := selection_at(path)):
            raise InvalidInputError((COMPANY, *path), "this is not selected for the whole company")
        by_selection.setdefault(key, []).append((path, value))
    try:
        company = with_choice_noted(with_selections_of(project, Assumptions.usual()), edits)
    except InvalidInputError as error:
        raise InvalidInputError((COMPANY, *error.path), error.reason) from error
    followers: dict[int, Segment] = {}
    for key, each in by_selection.items():
        places, refusals = set(range(len(project.segments))) - set(departing(project, key)), []
        for at in sorted(places):
            try:
                followers[at] = _edited(followers.get(at, project.segments[at]), each)
            except InvalidInputError as error:
                refusals.append(error)
        if refusals and len(refusals) == len(places):
            raise InvalidInputError((COMPANY, *refusals[0].path), refusals[0].reason)
    return company, followers


def _edited(segment: Segment, edits: Iterable[Edit]) -> Segment:
    changed = with_choice_noted(segment, list(edits))
    refuse_uncounted_shares(segment, changed)
    return changed


def set_values(project: Project, values: Mapping[str, Any], segment: str | None = None) -> Project:
    """Set values by key, such as `{"weights.report": 3}`. `None` restores the default.

    With no segment named, an assumption goes to every segment. Data belongs to one, which must then be named.
    """
    named = None if segment is None else segment_index(project, segment)
    edits: list[Edit] = []
    for key, value in values.items():
        path = _path_of(key)
        if key == "segments" and value is None:
            raise InvalidInputError(path, "emptying this would erase all the data. Start a new project instead")
        subject = key.removeprefix("notes.").partition(".")[0]
        if subject == "fees":  # the flat fee is the project's, and the fees for a claim are each segment's
            is_shared = key.rpartition(".")[2] in Contract.model_fields
        else:
            is_shared = subject in Project.model_fields and (named is None or subject not in Segment.model_fields)
        if is_shared:
            edits.append((path, value))
        elif named is None and (subject in Assumptions.model_fields or subject not in Segment.model_fields):
            for index in range(len(project.segments)):
                edits.append((("segments", index, *path), value))
        else:
            edits.append((("segments", segment_index(project, segment), *path), value))
    changed = edit_project(project, edits)
    changed = with_segments_renamed(project, changed) if "name" in values else changed
    changed = changed if "units_before" in values else _noting_units(project, changed)
    refuse_if_final(project, changed)
    return changed


def _path_of(key: str) -> Path:
    """Split a key at its dots. The key of a note and the reason for a one-off may hold dots of their own."""
    for start, splits in (("notes.", 1), ("one_offs.", 2), ("pool.one_offs.", 3)):
        if key.startswith(start):
            return tuple(key.split(".", splits))
    return tuple(key.split("."))


def set_project_value(project: Project, path: Path, value: Any) -> Project:
    """Set one of the project's own settings, even where a segment has one of the same name."""
    return _noting_units(project, apply_edits(project, [(path, value)]))


def _noting_units(before: Project, after: Project) -> Project:
    """Changing the units converts nothing, so the project remembers in which its amounts were entered."""
    if after.units == before.units or not holds_amounts(before):
        return after
    entered_in = before.units_before or before.units
    return apply_edits(after, [(("units_before",), None if entered_in == after.units else entered_in)])


def holds_amounts(project: Project) -> bool:
    return project.pool.holds_amounts or any(
        segment.calendar.paid_aoe
        or segment.paid_aoe_by_period
        or segment.balances != Balances()
        or segment.fees != Fees()
        or any(not TRIANGLES[name].is_count for name in segment.filled_triangles)
        for segment in project.segments
    )


def refuse_if_final(before: Project, after: Project) -> None:
    """The only change that a final review takes is to be reopened."""
    if before.review.status == "final" and apply_edits(after, [(("review", "status"), "final")]) != before:
        raise InvalidInputError((), "this review is final, and so locked. Reopen it to change it")


def move_valuation(project: Project, date: dt.date) -> Project:
    """Value at the end of a date's month. If that is before the first origin year, the years move back with it."""
    edits: list[Edit] = [(("valuation_date",), date_of(month_of(date)))]
    if origin_year(date, project.year_end_month) < project.first_origin_year:
        edits.append((("first_origin_year",), project.first_origin_year + date.year - project.valuation_date.year))
    return apply_edits(project, edits)


def add_segment(project: Project, name: str, copy_of: int | None = None) -> Project:
    segment = apply_edits(
        Segment() if copy_of is None else project.segments[copy_of],
        [(("name",), name), (("prior_name",), None), (("past_reserves",), None)],
    )
    return apply_edits(project, [(("segments",), (*project.segments, segment))])


def add_following_segment(project: Project, name: str) -> Project:
    """Add an empty segment that starts with the company's selections."""
    added = add_segment(project, name)
    return apply_edits(added, [(("segments", len(project.segments)), with_selections_of(project, added.segments[-1]))])


def with_segments_renamed(before: Project, after: Project) -> Project:
    """Where a segment's name has changed, so it does in the records of imports and in the narrative as edited."""
    for old, new in ((was.name, now.name) for was, now in zip(before.segments, after.segments) if was.name != now.name):
        after = apply_edits(after, _renaming(after, old, new))
    return after


def _renaming(project: Project, old: str, new: str) -> Iterator[Edit]:
    for at, record in enumerate(project.imports):
        tables = (f"{new}{each[len(old) :]}" if each.startswith(f"{old}: ") else each for each in record.tables)
        yield ("imports", at, "tables"), tuple(tables)
        places: list[tuple[Path, Choices]] = [
            (("choices",), record.choices),
            *((("blocks", key), each) for key, each in (record.blocks or {}).items()),
        ]
        yield from ((("imports", at, *path, "segment"), new) for path, each in places if each.segment == old)
    for key, passage in project.review.narrative.items():
        for field in ("text", "draft"):
            text = re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", lambda _: new, getattr(passage, field))
            yield ("review", "narrative", key, field), text


def remove_segment(project: Project, index: int) -> Project:
    if len(project.segments) == 1:
        raise AoeError("A project needs at least one segment.")
    return apply_edits(project, [(("segments", index), None)])


def save_scenario(project: Project, name: str) -> Project:
    """Keep today's selections, for every segment, under a name."""
    name = name.strip()
    if not name:
        raise InvalidInputError((), "a scenario needs a name")
    edits: list[Edit] = [(("scenarios", name), Scenario(discount=project.discount))]
    for index, segment in enumerate(project.segments):
        kept = validated(Assumptions, {field: getattr(segment, field) for field in Assumptions.model_fields})
        edits.append((("segments", index, "scenarios", name), kept))
    return apply_edits(project, edits)


def remove_scenario(project: Project, name: str) -> Project:
    inside = [(("segments", index, "scenarios", name), None) for index in range(len(project.segments))]
    return apply_edits(project, [(("scenarios", name), None), *inside])


def under_scenario(project: Project, name: str) -> Project:
    """Today's data with a scenario's selections. The past's trend stays, and a segment added since keeps its own."""
    edits: list[Edit] = [(("discount",), project.scenarios[name].discount)]
    for index, segment in enumerate(project.segments):
        if name in segment.scenarios:
            edits += [(("segments", index, field), value) for field, value in segment.scenarios[name]]
            edits += [
                (("segments", index, *path), value) for path, value in _same_past(segment, segment.scenarios[name])
            ]
    return apply_edits(project, edits)


def _same_past(now: Assumptions, scenario: Assumptions) -> list[Edit]:
    """Another trend in a scenario is a what-if on the future, which must not restate past costs."""
    past = now.past_trend if isinstance(now.past_trend, float) else now.trend or 0.0
    is_restated = scenario.past_trend is None and (scenario.trend or 0.0) != past
    return [(("past_trend",), past)] if is_restated else []
