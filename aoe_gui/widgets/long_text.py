"""A box for sentences, which grows with them and hands them over when it loses the keyboard."""

from __future__ import annotations

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit

from aoe_gui.widgets.options import asks_for_undo


class LongText(QPlainTextEdit):
    entered = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._shown = ""
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()

    def show_text(self, text: str, locked: bool) -> None:
        """Text that is being typed stays, unless the project's own has changed."""
        self.setReadOnly(locked)
        if text != self._shown:
            self._shown = text
            if text != self.toPlainText():
                self.setPlainText(text)

    def _fit(self) -> None:
        lines = max(2, int(self.document().size().height()))
        self.setFixedHeight((lines + 1) * self.fontMetrics().lineSpacing())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self.toPlainText() != self._shown and event.reason() != Qt.FocusReason.PopupFocusReason:
            self.entered.emit(self.toPlainText())

    def event(self, event: QEvent) -> bool:
        """With nothing being typed, Undo is the project's."""
        if asks_for_undo(event) and self.toPlainText() == self._shown:
            event.ignore()
            return True
        return super().event(event)
