"""The open points in a few words: their count, and the question before an export or a lock."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from aoe_engine.points.point import LEVELS, Point
from aoe_engine.project.model import Project
from aoe_gui.failures import Button, tell

_MOST_LISTED = 6


def serious(points: Sequence[Point]) -> list[Point]:
    return [point for point in points if point.level != "note"]


def counted(points: Sequence[Point]) -> str:
    """Such as "2 open points". Notes are counted only where there is nothing worse."""
    count, kind = (len(worse), "open point") if (worse := serious(points)) else (len(points), "note")
    return f"{count} {kind}{'s' * (count > 1)}" if count else "No open points"


def text_of(project: Project, point: Point) -> str:
    return f"{point.segment}: {point.text}" if point.segment and len(project.segments) > 1 else point.text


def lines(project: Project, points: Sequence[Point], most: int = _MOST_LISTED) -> list[str]:
    listed = [f"{LEVELS[point.level]}. {text_of(project, point)}" for point in points[:most]]
    return listed + [f"And {len(points) - most} more."] * (len(points) > most)


def confirm_despite_points(
    window: QWidget, title: str, project: Project, points: Sequence[Point], question: str
) -> bool:
    """Show what is open, if anything is, and ask."""
    said = "\n\n".join([*lines(project, points), question])
    return not points or tell(window, title, said, Button.Yes | Button.No) == Button.Yes
