"""A box for sentences, which grows with them and hands them over when it loses the keyboard."""

from __future__ import annotations

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QPlainTextEdit


def asks_for_undo(event: QEvent) -> bool:
    """Return whether Qt is offering a widget the keys of Undo or Redo, before the menu gets them."""
    keys = QKeySequence.StandardKey
    is_offer = event.type() == QEvent.Type.ShortcutOverride
    return is_offer and isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo))


class LongText(QPlainTextEdit):
    entered = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._shown = ""
        self.textChanged.connect(self._fit)
        self._fit()

    def show_text(self, text: str, locked: bool) -> None:
        """Show the project's text. Text that is being typed stays, unless the project's own has changed."""
        self.setReadOnly(locked)
        if text != self._shown:
            self._shown = text
            if text != self.toPlainText():
                self.setPlainText(text)
                self._fit()

    def _fit(self) -> None:
        """Grow to the height of the paragraphs. The document's own size counts one that is out of sight as one line."""
        document, line = self.document(), self.fontMetrics().lineSpacing()
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        height = sum(self.blockBoundingRect(block).height() for block in blocks)
        self.setFixedHeight(max(2 * line, int(height)) + line)
        self.verticalScrollBar().setValue(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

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
