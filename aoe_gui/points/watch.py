"""Keeps the list of open points up to date, a little at a time, once an edit has been painted."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from PySide6.QtCore import QObject, QTimer, Signal

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.points.listing import OpenPoints
from aoe_engine.points.point import Point

_AFTER_THE_PAINT = 20  # milliseconds


class PointsWatch(QObject):
    found = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.open: list[Point] = []
        """As last worked out. While `is_working` they are those of before the edit."""
        self.accepted: list[Point] = []
        self.is_known = False
        """Whether they have been worked out since the project was opened."""
        self._points: OpenPoints | None = None
        self._stages: Iterator[None] = iter(())
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._go_on)

    @property
    def is_working(self) -> bool:
        return self._timer.isActive()

    def follow(self, catalogue: Catalogue, afresh: bool = False) -> None:
        """Every method is run first. The points need that anyway, and the results then need no waiting for."""
        self._points, self._stages = catalogue.points, chain(catalogue.analysis.prepare(), catalogue.points.prepare())
        self._timer.start(_AFTER_THE_PAINT)
        if afresh:
            self.open, self.accepted, self.is_known = [], [], False
            self.found.emit()

    def _go_on(self) -> None:
        assert self._points
        if next(self._stages, self) is None:
            self._timer.start(0)
        else:
            self.open, self.accepted, self.is_known = self._points.open, self._points.accepted, True
            self.found.emit()
