"""Leaving out the notes that are worth too little to read."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.points.accepting import acceptances_for, is_accepted
from aoe_engine.points.joining import joined
from aoe_engine.points.point import Point
from aoe_engine.results.analysis import Analysis

TRIFLE = 0.005  # of the total reserve
_OF_EARLIER_VERSIONS = {
    "policy_years",
    "part_years",
    "no_closings",
    "years_covered",
    "pool_weights",
    "pool_years",
    "empty_ages",
    "gives_way",
}
"""The ids of the points that offer an old file today's default, which nothing else would tell its user of."""


def without_trifles(analysis: Analysis, points: Sequence[Point]) -> list[Point]:
    """Drop each doubt that is a note wherever it stands, and is worth a trifle in all those segments together.

    A note whose worth is not known stays. So does one that is accepted, since the report discloses it.
    """
    reserves: dict[str | None, float] = {
        study.book.segment.name: study.selected for study in analysis.studies if study.selected > 0
    }
    total = reserves[None] = sum(reserves.values())
    dropped = {
        id(point)
        for doubt in joined(points)
        if doubt.level == "note"
        and doubt.id not in _OF_EARLIER_VERSIONS
        and sum(abs(each.worth) * reserves.get(each.segment, total) for each in doubt.points) < TRIFLE * total
        for point in doubt.points
        if not is_accepted(point, acceptances_for(analysis.project, point))
    }
    return [point for point in points if id(point) not in dropped]
