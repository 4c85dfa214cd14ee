"""Accepting a doubt, and whether an acceptance still holds: after an edit, or in a later review."""

from __future__ import annotations

import math
from collections.abc import Mapping

from aoe_engine.errors import AoeError
from aoe_engine.points.joining import Doubt
from aoe_engine.points.point import LEVELS, Point
from aoe_engine.points.wording import in_brief
from aoe_engine.project.changes import refuse_if_final
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.model import Project, segment_index
from aoe_engine.project.review import Acceptance
from aoe_engine.project.timeline import long_date

CHANGED = 0.10  # of a point's figure: past this an accepted point comes back


def is_accepted(point: Point, acceptances: Mapping[str, Acceptance]) -> bool:
    """Say whether the point was accepted, and that still holds."""
    return point.id in acceptances and not _why_lapsed(point, acceptances[point.id])


def _why_lapsed(point: Point, accepted: Acceptance) -> str:
    """Return why an acceptance no longer holds, or nothing if it does.

    The figures are set against those that were accepted, however many reviews ago, so that a slow drift adds up.
    """
    now = _acceptance(point, accepted.reason)
    if point.rank < list(LEVELS).index(accepted.level):
        return "it has become more serious"
    if accepted.carried_from:
        if point.is_of_its_date or not (point.figures or point.level == "note"):
            return "it has to be judged in each review"
        if accepted.row not in (None, now.row):
            return "it is now about another figure"
    alike = (math.isclose(a, b, rel_tol=CHANGED) for a, b in zip(now.figures, accepted.figures))
    if len(now.figures) != len(accepted.figures) or not all(alike):
        return f"its figures have moved by over {CHANGED:.0%}"
    return ""


def _acceptance(point: Point, reason: str) -> Acceptance:
    figures = tuple(float(figure) if math.isfinite(figure) else 0.0 for figure in point.figures)
    row = None if isinstance(point.place, str) else int(point.place.row)
    return Acceptance(reason=reason, level=point.level, figures=figures, row=row)


def acceptances_for(project: Project, point: Point) -> Mapping[str, Acceptance]:
    """Return the acceptances of the point's segment, or those of the project for one of its own points."""
    return (project if point.segment is None else project.segments[segment_index(project, point.segment)]).accepted


def last_reason(project: Project, doubt: Doubt) -> str:
    """Return the reason for which a doubt was accepted before, if there is just one."""
    saved = (acceptances_for(project, point).get(point.id) for point in doubt.points)
    reasons = {each.reason for each in saved if each}
    return reasons.pop() if len(reasons) == 1 else ""


def acceptance_in_words(project: Project, point: Point) -> str:
    """Say why a point was accepted and, if that no longer holds, why it is open again. It is empty if it never was."""
    if not (accepted := acceptances_for(project, point).get(point.id)):
        return ""
    review = f"the review at {long_date(accepted.carried_from)}" if accepted.carried_from else ""
    if why := _why_lapsed(point, accepted):
        when = f"in {review}" if review else "earlier"
        return f"It was accepted {when}, and is open again because {why}. The reason then: {accepted.reason}"
    return f"Reason, from {review}: {accepted.reason}" if review else f"Reason: {accepted.reason}"


def action_of(project: Project, doubt: Doubt, reason: str | None) -> str:
    """Return the log's entry for accepting a doubt or, with no reason, for opening it again."""
    return f"{'Open again' if reason is None else 'Accept'}: {in_brief(project, doubt)}"


def with_acceptance(project: Project, doubt: Doubt, reason: str | None) -> Project:
    """Return the project with a doubt accepted for that reason in all its segments. With None, it is open again."""
    if reason is not None and not reason.strip():
        raise AoeError("Give the reason for accepting this point. It goes into the log and the report.")
    edits: list[Edit] = []
    for point in doubt.points:
        owner = () if point.segment is None else ("segments", segment_index(project, point.segment))
        edits.append(((*owner, "accepted", point.id), None if reason is None else _acceptance(point, reason.strip())))
    changed = apply_edits(project, edits)
    refuse_if_final(project, changed)
    return changed
