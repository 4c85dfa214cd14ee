"""The reason for a refusal, beside the cell or the control concerned."""

from __future__ import annotations

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLabel, QWidget

_WIDEST = 76  # digits
_GAP = 3


class Note(QLabel):
    """A label that floats over its parent, so that nothing moves when it comes or goes. A click closes it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, wordWrap=True, textFormat=Qt.TextFormat.PlainText, margin=4)
        self.setObjectName("note")
        self._parent = parent
        self.hide()

    def say_of(self, control: QWidget, text: str) -> None:
        self.say(text, QRect(control.mapTo(self._parent, QPoint()), control.size()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.say("")

    def say(self, text: str, beside: QRect | None = None) -> None:
        """Show a text beside a rectangle in the parent's coordinates. With no text, the note goes away."""
        self.setText(text)
        self.setVisible(bool(text))
        if not text or beside is None:
            return
        metrics, room = self.fontMetrics(), self._parent.visibleRegion().boundingRect()
        room = self._parent.rect() if room.isEmpty() else room
        width = min(metrics.horizontalAdvance(text) + 24, _WIDEST * metrics.horizontalAdvance("0"), room.width() - 8)
        height = self.heightForWidth(width)
        below = beside.bottom() + _GAP
        top = below if below + height <= room.bottom() else beside.top() - _GAP - height
        left = max(_GAP, min(beside.left(), room.right() - width - _GAP))
        self.setGeometry(left, max(room.top(), min(top, room.bottom() - height)), width, height)
        self.raise_()
