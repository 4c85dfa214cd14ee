"""The log of changes."""

from __future__ import annotations

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QVBoxLayout

from aoe_engine.engagement.record import LOG_HEADINGS, log_rows
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import plain_label
from aoe_gui.widgets.text_table import TextTable

_HEIGHT = 480
_WIDEST = 16  # digits


class _LogTable(TextTable):
    """The log's table. Long texts wrap, so that the effect on the reserve stays in sight."""

    def __init__(self) -> None:
        super().__init__("Log of changes")
        self.setWordWrap(True)
        self.setMinimumHeight(_HEIGHT)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    def show_log(self, rows: list[list[str]]) -> None:
        self.show_rows(rows, LOG_HEADINGS, widest=_WIDEST)
        header = self.horizontalHeader()
        header.setMaximumSectionSize(-1)
        header.setSectionResizeMode(LOG_HEADINGS.index("What"), QHeaderView.ResizeMode.Stretch)
        self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Fit the rows to their texts, but only the rows that can be in sight: a log grows long."""
        first = max(0, self.rowAt(0))
        in_sight = self.height() // self.verticalHeader().defaultSectionSize() + 1
        for row in range(first, min(first + in_sight, self.model().rowCount())):
            self.resizeRowToContents(row)


class LogPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.table = document, _LogTable()
        about = "Every change, newest first, with its effect on the selected reserve. What is undone is not listed."
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(about, "quiet"))
        layout.addWidget(self.table)

    def refresh(self) -> None:
        self.table.show_log(log_rows(self._document.project))
