"""A plain table of text, with some of its cells marked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from aoe_engine.importing.values.numbers import read_number
from aoe_gui.preferences.theme import colours

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_WIDEST = 34  # digits


class _Model(QAbstractTableModel):
    def __init__(
        self,
        rows: Sequence[Sequence[str]],
        headings: Sequence[str],
        labels: Sequence[str],
        marked: Callable[[int, int], bool],
    ) -> None:
        super().__init__()
        self.rows, self.headings, self.labels, self.marked = rows, headings, labels, marked

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        text = row[index.column()] if index.column() < len(row) else ""
        if role == Role.BackgroundRole and self.marked(index.row(), index.column()):
            return QColor(colours().chosen)
        if role == Role.TextAlignmentRole and read_number(text).is_number:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return text if role == Role.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        names = self.headings if orientation == Qt.Orientation.Horizontal else self.labels
        return names[section] if role == Role.DisplayRole and section < len(names) else None


class TextTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setResizeContentsPrecision(40)
        self.show_rows([], [])

    def show_rows(
        self,
        rows: Sequence[Sequence[str]],
        headings: Sequence[str],
        labels: Sequence[str] = (),
        marked: Callable[[int, int], bool] = lambda _row, _column: False,
        widest: int = _WIDEST,
        spills: bool = False,
    ) -> None:
        """Show rows of text, in columns of at most `widest` digits.

        With `spills`, a lone text runs on along its row.
        """
        self.shown = _Model(rows, headings, labels, marked)
        self.setModel(self.shown)
        self.verticalHeader().setVisible(bool(labels))
        self.horizontalHeader().setMaximumSectionSize(widest * self.fontMetrics().horizontalAdvance("0"))
        # A title runs on over the empty cells beside it, as in a spreadsheet, and does not widen its column.
        self.clearSpans()
        for at, row in enumerate(rows if spills else ()):
            filled = [column for column, text in enumerate(row) if text]
            if len(filled) == 1 and filled[0] < len(headings) - 1 and not marked(at, filled[0]):
                self.setSpan(at, filled[0], 1, len(headings) - filled[0])
        self.resizeColumnsToContents()
