"""One line on the open points, for the pages where a reserve is judged. It is always there, so that nothing moves."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from aoe_engine.points.joining import joined
from aoe_engine.points.point import Point
from aoe_engine.points.wording import other_segments
from aoe_gui.document import Document
from aoe_gui.points.words import counted, serious
from aoe_gui.widgets.text import button, plain_label, set_role


class PointsLine(QWidget):
    def __init__(self, document: Document, show_list: Callable[[], object]) -> None:
        super().__init__()
        self._document, self._label, self.said = document, plain_label(wrap=False), ""
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.show_list = button("Open points", show_list)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.addWidget(self._label, 1)
        layout.addWidget(self.show_list)

    def refresh(self) -> None:
        worse = serious(self._document.points_in_view)
        here = " for this segment" if len(self._document.project.segments) > 1 else ""
        none = (
            f"No open points{here}, other than notes." if self._document.watch.is_known else "Looking for open points…"
        )
        self.said = f"! {counted(worse)}{here}. {self._with_its_segments(worse[0])}" if worse else none
        set_role(self._label, "doubt" if worse else "quiet")
        self._fit()

    def _with_its_segments(self, point: Point) -> str:
        """Return a point's text, after the other segments that share the doubt."""
        [doubt] = [each for each in joined(self._document.watch.open) if any(own is point for own in each.points)]
        others = [each for each in doubt.points if each is not point]
        return f"Here and in {other_segments(others)}: {point.text}" if others else point.text

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        self._label.setText(self.fontMetrics().elidedText(self.said, Qt.TextElideMode.ElideRight, self._label.width()))
