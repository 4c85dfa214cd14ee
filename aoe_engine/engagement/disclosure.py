"""The open points as the report and the workbook disclose them."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.sentences import in_currency
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.points.point import LEVELS, Point


class Disclosed(NamedTuple):
    """One point as it is printed. Its `state` is its level in words, or "Accepted"."""

    state: str
    text: str
    remark: str
    """What its fix is worth, or why it was accepted."""
    is_open: bool


def disclosed(catalogue: Catalogue, indexes: Collection[int]) -> list[Disclosed]:
    """The points of the project and of these segments: those that are open above a note, then all those accepted."""
    analysis, points = catalogue.analysis, catalogue.points
    project = analysis.project
    covered = {None, *(project.segments[index].name for index in indexes)}

    def text(point: Point) -> str:
        return f"{point.segment}: {point.finding}" if point.segment and len(project.segments) > 1 else point.finding

    def worth(point: Point) -> str:
        if math.isnan(effect := points.effect(point)) or not analysis.money.text(effect).strip("-0."):
            return ""
        by = in_currency(project, analysis.money.text(abs(effect)))
        remedy = uncapitalised(point.fixes[0].label)
        return f"The likely remedy ({remedy}) would {'raise' if effect > 0 else 'lower'} the reserve by {by}."

    found = [
        Disclosed(LEVELS[each.level], text(each), worth(each), True)
        for each in points.serious
        if each.segment in covered
    ]
    return found + [
        Disclosed("Accepted", text(each), f"Reason: {points.reason_for(each)}", False)
        for each in points.accepted
        if each.segment in covered
    ]


def headline(points: list[Disclosed]) -> str:
    """The warning that stands beside the reserve. It is empty if no point is open."""
    count = sum(each.is_open for each in points)
    if not count:
        return ""
    verdict = ", and it is probably wrong" if any(each.state == LEVELS["stop"] for each in points) else ""
    stands = f"{count} open points stand" if count > 1 else "One open point stands"
    return f"{stands} against this reserve{verdict}. See Open points."
