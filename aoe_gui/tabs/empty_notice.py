"""What a page says while it has nothing else, with the button that leads to what to do next."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from aoe_engine.engagement.entries import NextStep
from aoe_gui.widgets.text import button, plain_label


class EmptyNotice(QWidget):
    def __init__(self, reveal: Callable[[str], object]) -> None:
        super().__init__()
        self._view = ""
        self.words, self.button = plain_label(role="quiet"), button("", lambda: reveal(self._view))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.words)
        layout.addWidget(self.button, 0, Qt.AlignmentFlag.AlignLeft)

    def say(self, text: str, next_step: NextStep | None) -> None:
        self.words.setText(text)
        self.button.setVisible(next_step is not None)
        if next_step:
            self.button.setText(next_step.label)
            self._view = next_step.view
