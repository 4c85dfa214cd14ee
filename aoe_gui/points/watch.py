"""Keeps the list of open points up to date, a little at a time, once an edit has been painted."""

from __future__ import annotations

from itertools import chain

from PySide6.QtCore import QObject, Signal

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.points.listing import OpenPoints
from aoe_engine.points.point import Point
from aoe_gui.scheduler import Job, Priority, Scheduler

_AFTER_THE_PAINT = 0.02  # seconds


class PointsWatch(QObject):
    """Holds the open points for the whole window, and emits `found` whenever the list is replaced."""

    found = Signal()

    def __init__(self, parent: QObject, scheduler: Scheduler) -> None:
        super().__init__(parent)
        self.open: list[Point] = []
        """The open points as last worked out. While `is_working` they are those of before the edit."""
        self.accepted: list[Point] = []
        self.is_known = False
        """Whether the points have been worked out since the project was opened."""
        self._points: OpenPoints | None = None
        self._job = Job(scheduler, Priority.CALCULATING, self._publish_if_done)

    @property
    def is_working(self) -> bool:
        return self._job.is_active

    def follow(self, catalogue: Catalogue, afresh: bool = False) -> None:
        """Start looking for the points of a new state of the project. With `afresh`, forget the old ones at once.

        Every method is run first. The points need that anyway, and the results then need no waiting for.
        """
        self._points = catalogue.points
        self._job.start(chain(catalogue.analysis.prepare(), catalogue.points.prepare()), delay=_AFTER_THE_PAINT)
        if afresh:
            self.open, self.accepted, self.is_known = [], [], False
            self.found.emit()

    def _publish_if_done(self) -> None:
        if self._points is not None and not self.is_working:
            self.open, self.accepted, self.is_known = self._points.open, self._points.accepted, True
            self.found.emit()
