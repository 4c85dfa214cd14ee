"""The open points in a few words: their count, and the question before an export or a lock."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from aoe_engine.points.point import LEVELS, Point
from aoe_engine.project.model import Project
from aoe_gui.failures import Button, tell

_MOST_LISTED = 6


def serious(points: Sequence[Point]) -> list[Point]:
    """Return the points above a note."""
    return [point for point in points if point.level != "note"]


def counted(points: Sequence[Point]) -> str:
    """Return the count in words, such as "2 open points". Notes are counted only where there is nothing worse."""
    count, kind = (len(worse), "open point") if (worse := serious(points)) else (len(points), "note")
    if not count:
        return "No open points"
    return f"{count} {kind}s" if count > 1 else f"1 {kind}"


def text_of(project: Project, point: Point) -> str:
    """Return a point's text, after the name of its segment if the project has several."""
    return f"{point.segment}: {point.text}" if point.segment and len(project.segments) > 1 else point.text


def lines(project: Project, points: Sequence[Point], most: int = _MOST_LISTED) -> list[str]:
    """Return a line for each of the first points, and one that counts the rest."""
    listed = [f"{LEVELS[point.level]}. {text_of(project, point)}" for point in points[:most]]
    if len(points) > most:
        listed.append(f"And {len(points) - most} more.")
    return listed


def confirm_despite_points(
    window: QWidget, title: str, project: Project, points: Sequence[Point], question: str
) -> bool:
    """Return whether to go on. If any points are open, list them and ask the user."""
    said = "\n\n".join([*lines(project, points), question])
    return not points or tell(window, title, said, Button.Yes | Button.No) == Button.Yes
