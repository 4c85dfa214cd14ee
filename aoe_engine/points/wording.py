"""A doubt in words: said once, with its segments, and with each one's figures where they differ.

Texts are compared here only to avoid repeating them. Which points are one doubt is decided in `joining.py`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from aoe_engine.exhibit.formats import listed, uncapitalised
from aoe_engine.points.joining import Doubt, Remedy
from aoe_engine.points.point import Point
from aoe_engine.project.model import Project

_FIGURE = re.compile(r"(\d{4}(?:, \d{4})* and \d{4}\b|[-+−]?\d+(?:[,.]\d+)*%?)")  # a list of years counts as one
_FEW = 4  # segments, which are named even where their number would do


def segments_of(project: Project, points: Sequence[Point]) -> str:
    """Name the points' segments. The result is empty for a point of the project, and in a project of one segment."""
    names = [point.segment for point in points if point.segment]
    if len(project.segments) == 1:
        return ""
    return f"all {len(names)} segments" if len(names) == len(project.segments) > _FEW else listed(names)


def in_full(project: Project, doubt: Doubt, with_advice: bool = True) -> str:
    """Say a doubt, in a line for each wording that it has. Segments that differ only in figures share a line."""
    lines = []
    for alike in _grouped(doubt.points, _without_figures).values():
        (text, first), *others = _grouped(alike, lambda point: point.finding).items()
        said = [_named(project, first, text)]
        if others:
            said.append(_other_figures(project, text, others))
        if with_advice and first[0].advice:
            said.append(first[0].advice)
        lines.append(" ".join(said))
    return "\n".join(lines)


def in_brief(project: Project, doubt: Doubt) -> str:
    """Say a doubt as it is in its first segment, and in which others it stands."""
    first, *others = doubt.points
    text = _named(project, [first], first.text)
    return f"{text} It also stands in {other_segments(others)}." if others else text


def other_segments(points: Sequence[Point]) -> str:
    """Name a few segments, or count many."""
    return f"{len(points)} other segments" if len(points) > _FEW else listed([str(each.segment) for each in points])


def remarks(project: Project, doubt: Doubt, remark_on: Callable[[Point], str]) -> str:
    """Say each remark on a doubt's points once, after the names of its segments unless it is on all of them."""
    found = _grouped(doubt.points, remark_on)
    if len(found) == 1:
        return next(iter(found))
    return "\n".join(_named(project, points, text) for text, points in found.items() if text)


def label_of(remedy: Remedy) -> str:
    """Return the words on a remedy's button."""
    labels = {fix.label for _, fix in remedy.parts}
    return labels.pop() if len(labels) == 1 else "Fix each with its own figure"


def what_it_does(project: Project, doubt: Doubt, remedy: Remedy) -> str:
    """Say a remedy as a clause. It names segments unless it is the same in all of the doubt's."""
    labels = {point.segment: uncapitalised(fix.label) for point, fix in remedy.parts}
    found = _grouped((point for point, _ in remedy.parts), lambda point: labels[point.segment])
    if len(found) == 1 and len(remedy.parts) == len(doubt.points):
        return next(iter(found))
    return "; ".join(f"for {segments_of(project, points)}, {label}" for label, points in found.items())


def _without_figures(point: Point) -> str:
    return _FIGURE.sub("#", point.finding) + point.advice


def _grouped(points: Iterable[Point], text_of: Callable[[Point], str]) -> dict[str, list[Point]]:
    found: dict[str, list[Point]] = {}
    for point in points:
        found.setdefault(text_of(point), []).append(point)
    return found


def _named(project: Project, points: Sequence[Point], text: str) -> str:
    names = segments_of(project, points)
    if names and len(points) == len(project.segments) > _FEW:
        return f"In {names}: {text}"
    return f"{names}: {text}" if names else text


def _other_figures(project: Project, text: str, others: Sequence[tuple[str, list[Point]]]) -> str:
    """Name the other segments, each with its figure if only one figure of `text` differs."""
    own, theirs = _FIGURE.findall(text), [_FIGURE.findall(each) for each, _ in others]
    places = [at for at, figure in enumerate(own) if any(each[at] != figure for each in theirs)]

    if len(places) == 1:
        named = [f"{segments_of(project, points)} ({each[places[0]]})" for each, (_, points) in zip(theirs, others)]
        segments = "; ".join(named) if any(len(points) > 1 for _, points in others) else listed(named)
        instead = "" if len(own) == 1 else f", with their own figure for {own[places[0]]}"
        return f"The same holds for {segments}{instead}."
    named_alone = segments_of(project, [each for _, points in others for each in points])
    return f"The same holds, with other figures, for {named_alone}."
