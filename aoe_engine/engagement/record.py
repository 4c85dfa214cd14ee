"""The log of changes, and the lock on a final review."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from itertools import islice

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.narrative import TITLES, stale_passages
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.formats import money_format
from aoe_engine.project.changes import refuse_if_final
from aoe_engine.project.differences import LOGGED, differences
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project
from aoe_engine.project.review import Acceptance, Change, Passage, log_entry
from aoe_engine.results.analysis import Analysis

_MOST_CHANGES = 12


def changes_between(before: Project, after: Project) -> Iterator[Change]:
    yield from differences(before, after, LOGGED)
    yield from _acceptances(before.accepted, after.accepted, "")
    if before.peer is not after.peer and before.peer != after.peer:
        yield _presence("Comparison with another estimate", after.peer is not None)
    yield from _passages(before.review.narrative, after.review.narrative)
    for name in sorted(set(before.scenarios) ^ set(after.scenarios)):
        yield _presence(f"Scenario {name}", name in after.scenarios)
    for name in sorted(set(before.scenarios) & set(after.scenarios)):
        if len(before.segments) == len(after.segments) and _scenario(before, name) != _scenario(after, name):
            yield Change(what=f"Scenario {name}", before="present", after="replaced")
    old, new = ({segment.name: segment for segment in each.segments} for each in (before, after))
    renamed = len(old) == len(new)
    pairs = zip(before.segments, after.segments) if renamed else ((old[name], new[name]) for name in new if name in old)
    for name in () if renamed else sorted(set(old) ^ set(new)):
        yield _presence(f"Segment {name}", name in new)
    for was, segment in pairs:
        where = f"{segment.name}: " if len(new) > 1 else ""
        yield from _acceptances(was.accepted, segment.accepted, where)
        for change in differences(was, segment, LOGGED):
            yield change.model_copy(update={"what": where + change.what})


def _acceptances(before: Mapping[str, Acceptance], after: Mapping[str, Acceptance], where: str) -> Iterator[Change]:
    for key in {**before, **after}:
        if before.get(key) != after.get(key):
            old, new = (each[key].reason if key in each else "open" for each in (before, after))
            yield Change(what=f"{where}Open point", before=old, after=new)


def _passages(before: Mapping[str, Passage], after: Mapping[str, Passage]) -> Iterator[Change]:
    for key in {**before, **after}:
        old, new = (each[key].text if key in each else "the draft" for each in (before, after))
        if old == new and before.get(key) != after.get(key):
            old, new = "in doubt", "checked"
        yield from differences(old, new, LOGGED, path=("narrative", TITLES.get(key, key).lower()))


def _scenario(project: Project, name: str) -> list[object]:
    return [project.scenarios[name], *(segment.scenarios.get(name) for segment in project.segments)]


def without_ticks(project: Project) -> Project:
    """The project without the walkthrough's ticks, which are the reader's own, and no part of the review."""
    segments = tuple(segment.model_copy(update={"steps_done": {}}) for segment in project.segments)
    return project.model_copy(update={"segments": segments})


def _presence(what: str, is_there: bool) -> Change:
    return Change(what=what, before="none" if is_there else "present", after="added" if is_there else "removed")


def logged(before: Analysis, after: Analysis, action: str) -> Project:
    """The later project, with an entry for the step that led to it. Raises if that step is not allowed."""
    if before.project.review.status == "final":
        refuse_if_final(without_ticks(before.project), without_ticks(after.project))
    changes = changes_between(before.project, after.project)
    listed = tuple(islice(changes, _MOST_CHANGES))
    if not listed:
        return after.project
    project = after.project
    if project.review.status == "final":
        if stale := [passage.title for passage in stale_passages(Catalogue(after))]:
            raise AoeError(
                f"The review cannot be final while edited text may hold old figures. Read again: {', '.join(stale)}."
            )
        project = apply_edits(project, [(("review", "date"), project.review.date or dt.date.today())])
    entry = log_entry(
        action,
        changes=listed,
        more=sum(1 for _ in changes),
        reserve_before=_reserve(before),
        reserve_after=_reserve(after),
    )
    return apply_edits(project, [(("review", "log"), (*project.review.log, entry))])


def with_entry(before: Project, after: Project, action: str) -> Project:
    """The same as `logged`, for a caller that has no analyses at hand."""
    earlier = Analysis(before)
    return logged(earlier, Analysis(after, earlier), action)


def _reserve(analysis: Analysis) -> float | None:
    return None if math.isnan(analysis.selected) else analysis.selected_as_displayed


LOG_HEADINGS = ("When", "Action", "What", "From", "To", "Effect", "Reserve", "Who")


def log_rows(project: Project) -> list[list[str]]:
    """The log as text, newest first, with a row for each change."""
    money, rows = money_format(project.units), []
    for entry in reversed(project.review.log):
        before, after = entry.reserve_before, entry.reserve_after
        moved = None if before is None or after is None else after - before
        effect = "" if moved is None else money.text(moved)
        if moved is not None and moved > 0:
            effect = f"+{effect}"
        changes = [[change.what, change.before, change.after] for change in entry.changes] or [["", "", ""]]
        if entry.more:
            changes.append([f"and {entry.more:,} more", "", ""])
        rows.append(
            [
                f"{entry.when:%Y-%m-%d %H:%M}",
                entry.action,
                *changes[0],
                effect,
                "none" if after is None else money.text(after),
                entry.who,
            ]
        )
        rows += [["", "", *change, "", "", ""] for change in changes[1:]]
    return rows
