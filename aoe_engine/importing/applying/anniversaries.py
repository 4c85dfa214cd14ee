"""Decides whether an import moves a project's diagonals to the anniversaries of its valuation date.

A review that was rolled to mid-year keeps its year-end diagonals, in case only the new one comes. Where a whole history
comes, it is better at anniversaries, which need no interpolation.
"""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.importing.applying.period_lengths import dates_in_use
from aoe_engine.importing.tables.kinds import Piece, Triangle
from aoe_engine.project.data import WHOLES_AND_PARTS
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.retiming import typed_by_period
from aoe_engine.project.timeline import month_of, timeline_of

MOVED = (
    "The earlier diagonals are now at anniversaries of the valuation date, and the selections have moved to those ages."
)


def may_move(project: Project) -> bool:
    """Whether a project rolled to mid-year still awaits its diagonal, and has nothing known only by calendar year."""
    segments, valuation = project.segments, month_of(project.valuation_date)
    return (
        project.prior is not None
        and timeline_of(project).part_year
        and not any(map(typed_by_period, segments))
        and not any(
            valuation in dates_in_use(project, each, name) for each in segments for name in each.filled_triangles
        )
    )


def brings_history(project: Project, pieces: Sequence[Piece]) -> bool:
    """Whether the import has a history at anniversaries for every triangle that the project has.

    A segment that came from a loss run, and is not in this import, is taken to get its own later.
    """
    valuation, brought = month_of(project.valuation_date), dict[str, set[str]]()
    for piece in (piece for piece in pieces if isinstance(piece, Triangle)):
        ends = {end for _, end in piece.cells}
        name = piece.segment if len(project.segments) > 1 else project.segments[0].name
        tables = brought.setdefault(str(name).strip().casefold(), set())
        if len(ends) > 1 and max(ends) == valuation and all((valuation - end) % 12 == 0 for end in ends):
            tables.add(piece.table)
    for tables in brought.values():
        tables.update(*(names for names in WHOLES_AND_PARTS if len(tables.intersection(names)) > 1))

    def is_covered(segment: Segment) -> bool:
        if (key := segment.name.casefold()) not in brought:
            return not segment.filled_triangles or bool(segment.calendar.group1_claims)
        with_history = {name for name in segment.filled_triangles if len(dates_in_use(project, segment, name)) > 1}
        return with_history <= brought[key]

    return any(brought.values()) and all(map(is_covered, project.segments))
