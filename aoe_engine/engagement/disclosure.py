"""The open points as the report and the workbook disclose them."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.sentences import in_currency
from aoe_engine.exhibit.lazy import finished
from aoe_engine.points.accepting import acceptance_in_words
from aoe_engine.points.joining import Doubt, joined
from aoe_engine.points.point import LEVELS
from aoe_engine.points.wording import in_full, remarks, what_it_does


class Disclosed(NamedTuple):
    """One doubt as it is printed, for all its segments. Its `state` is its level in words, or "Accepted"."""

    state: str
    text: str
    remark: str
    """What its fix is worth, and why it is or was accepted."""
    is_open: bool


def disclosed(catalogue: Catalogue, indexes: Collection[int]) -> list[Disclosed]:
    """The points of the project and of these segments: those that are open above a note, then all those accepted."""
    analysis, points = catalogue.analysis, catalogue.points
    project = analysis.project
    covered = {None, *(project.segments[index].name for index in indexes)}

    def worth(doubt: Doubt) -> str:
        if not doubt.remedies:
            return ""
        remedy = doubt.remedies[0]
        if math.isnan(effect := finished(points.pricing(remedy))) or not analysis.money.text(effect).strip("-0."):
            return ""
        by, way = in_currency(project, analysis.money.text(abs(effect))), "raise" if effect > 0 else "lower"
        return f"The likely remedy ({what_it_does(project, doubt, remedy)}) would {way} the reserve by {by}."

    def printed(doubt: Doubt, is_open: bool) -> Disclosed:
        said = (worth(doubt) if is_open else "", remarks(project, doubt, partial(acceptance_in_words, project)))
        state = LEVELS[doubt.level] if is_open else "Accepted"
        return Disclosed(state, in_full(project, doubt, with_advice=False), "\n".join(filter(None, said)), is_open)

    still_open, accepted = (
        joined(point for point in each if point.segment in covered) for each in (points.open, points.accepted)
    )
    found = [printed(doubt, is_open=True) for doubt in still_open if doubt.level != "note"]
    return found + [printed(doubt, is_open=False) for doubt in accepted]


def headline(points: list[Disclosed]) -> str:
    """The warning that stands beside the reserve. It is empty if no point is open."""
    count = sum(each.is_open for each in points)
    if not count:
        return ""
    verdict = ", and it is probably wrong" if any(each.state == LEVELS["stop"] for each in points) else ""
    stands = f"{count} open points stand" if count > 1 else "One open point stands"
    return f"{stands} against this reserve{verdict}. See Open points."
