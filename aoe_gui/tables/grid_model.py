"""A table's layout as a Qt model."""

from __future__ import annotations

from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from aoe_engine.exhibit.layout import Layout, cell_text
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell
from aoe_gui.preferences.display import Display

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable


class GridModel(QAbstractTableModel):
    def __init__(self, table: Table, display: Display, parent: QObject) -> None:
        super().__init__(parent)
        self.display = display
        self.layout = Layout(table)
        self.headings = self.layout.headings
        self.shape = (len(self.layout.cells), len(self.headings))

    def show_table(self, table: Table) -> bool:
        """Take a new table, and return whether its rows or columns differ from the old one's."""
        layout = Layout(table)
        reshaped = (layout.row_labels, layout.headings) != (self.layout.row_labels, self.headings)
        if reshaped:
            self.beginResetModel()
        self.layout, self.headings, self.shape = layout, layout.headings, (len(layout.cells), len(layout.headings))
        if reshaped:
            self.endResetModel()
        return reshaped

    def cell(self, index: Index) -> Cell | None:
        return self.layout.cells[index.row()][index.column()] if index.isValid() else None

    def rowCount(self, parent: Index | None = None) -> int:
        return self.shape[0]

    def columnCount(self, parent: Index | None = None) -> int:
        return self.shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        cell = self.cell(index)
        return _EDITABLE if cell and cell.block.path(cell.row, cell.column) else _SELECTABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.cell(index)
        if cell is None:
            return None
        if role == Role.DisplayRole:
            return self.display.text(cell)
        if role == Role.AccessibleTextRole:
            return " ".join([f"{cell.title}: {cell_text(cell) or 'empty'}.", *_remarks(cell)])
        if role == Role.ToolTipRole and (remarks := _remarks(cell)):
            return f"<p>{escape(' '.join(remarks))}</p>"
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        labels = self.headings if orientation == Qt.Orientation.Horizontal else self.layout.row_labels
        return labels[section] if role == Role.DisplayRole and section < len(labels) else None


def _remarks(cell: Cell) -> list[str]:
    block, at = cell.block, (cell.row, cell.column)
    states = (("Struck out.", block.struck[at]), ("Selected.", block.chosen[at]))
    return [*([block.flags[at].text] if at in block.flags else []), *(text for text, holds in states if holds)]
