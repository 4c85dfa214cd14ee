"""Sets how long a segment's origins are, and how far apart its evaluations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.tables.kinds import Triangle, age_step
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.timeline import PERIOD_NAMES, timeline_of


def dates_in_use(project: Project, segment: Segment, table: str) -> set[int]:
    """The evaluation dates at which a triangle has figures that the project uses."""
    time, cells = timeline_of(project, segment), getattr(segment.triangles, table)
    ages = time.ages.tolist()
    return {
        int(time.evaluated[row, column])
        for row, column in zip(*time.holds.nonzero())
        if ages[column] in cells.get(time.origins[row], ())
    }


def fit_period_lengths(project: Project, segment: Segment, triangles: Sequence[Triangle]) -> Segment:
    """Give a segment the origin length and the age step of its new triangles, or refuse those that do not fit."""
    if not triangles:
        return segment
    kept = [
        name
        for name in segment.filled_triangles
        if name not in {piece.table for piece in triangles if not piece.merges}
    ]
    length = segment.origin_months if kept else triangles[0].origin_months
    for piece in triangles:
        if piece.origin_months != length:
            raise AoeError(
                f"{piece.where}: its origins are {PERIOD_NAMES[piece.origin_months]}s, but the other triangles of "
                f"'{segment.name}' are by {PERIOD_NAMES[length]}. Import it into another segment."
            )
    steps = list(filter(None, map(age_step, triangles)))
    if kept:
        steps.append(segment.age_months)
    step = min([length, *(steps or [segment.age_months])])
    dates = {name: dates_in_use(project, segment, name) for name in kept if step < segment.age_months}
    last_of_each = {piece.table: piece for piece in triangles if TRIANGLES[piece.table].nature == "period"}
    dates |= {name: {end for _, end in piece.cells} for name, piece in last_of_each.items()}
    for name, ends in dates.items():
        # A year's events would pass for those of its last quarter.
        if TRIANGLES[name].nature == "period" and step < _least_gap(ends):
            raise AoeError(
                f"{triangles[0].where}: {TRIANGLES[name].title.lower()} are for {_least_gap(ends)} months at a time, "
                f"but another triangle of '{segment.name}' is by {PERIOD_NAMES[step]}. Give both at the same ages."
            )
    return apply_edits(segment, [(("origin_months",), length), (("age_months",), step)])


def _least_gap(ends: Iterable[int]) -> int:
    return min((later - earlier for earlier, later in pairwise(sorted(ends))), default=0)
