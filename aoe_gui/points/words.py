"""The open points in a few words: their count, and the question before an export or a lock."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from aoe_engine.points.joining import joined
from aoe_engine.points.point import LEVELS, Point
from aoe_engine.points.wording import in_brief
from aoe_engine.project.model import Project
from aoe_gui.failures import Button, tell

_MOST_LISTED = 6


def serious(points: Sequence[Point]) -> list[Point]:
    """Return the points above a note."""
    return [point for point in points if point.level != "note"]


def counted(points: Sequence[Point]) -> str:
    """Return the count in words, such as "2 open points". A doubt counts once, however many segments have it.

    Notes are counted only where there is nothing worse.
    """
    count, kind = (len(joined(worse)), "open point") if (worse := serious(points)) else (len(joined(points)), "note")
    if not count:
        return "No open points"
    return f"{count} {kind}s" if count > 1 else f"1 {kind}"


def lines(project: Project, points: Sequence[Point], most: int = _MOST_LISTED) -> list[str]:
    """Return a line for each of the first doubts, and one that counts the rest."""
    doubts = joined(points)
    listed = [f"{LEVELS[doubt.level]}. {in_brief(project, doubt)}" for doubt in doubts[:most]]
    if len(doubts) > most:
        listed.append(f"And {len(doubts) - most} more.")
    return listed


def confirm_despite_points(
    window: QWidget, title: str, project: Project, points: Sequence[Point], question: str
) -> bool:
    """Return whether to go on. If any points are open, list them and ask the user."""
    said = "\n\n".join([*lines(project, points), question])
    return not points or tell(window, title, said, Button.Yes | Button.No) == Button.Yes
