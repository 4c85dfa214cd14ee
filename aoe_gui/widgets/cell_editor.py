"""Typing into one cell of a grid."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QAbstractItemModel, QEvent, QLocale, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from aoe_engine.exhibit.terms import Cell
from aoe_engine.importing.entry import Place
from aoe_engine.importing.numbers import Mark
from aoe_gui.widgets.grid_model import Index

if TYPE_CHECKING:
    from aoe_gui.widgets.grid import Grid

Key, Hint = Qt.Key, QAbstractItemDelegate.EndEditHint
_STEPS: dict[int, tuple[int, int]] = {
    Key.Key_Up: (-1, 0),
    Key.Key_Down: (1, 0),
    Key.Key_Left: (0, -1),
    Key.Key_Right: (0, 1),
}


def usual_mark() -> Mark:
    return "," if QLocale().decimalPoint() == "," else "."


def exact_text(cell: Cell | None) -> str:
    """A cell in full, as the user's own spreadsheet would read it."""
    if cell is None or not cell.known:
        return ""
    text = f"{cell.value * 100:.15g}%" if cell.block.format.percent else f"{cell.value:.15g}"
    return text.replace(".", usual_mark())


class CellEditor(QLineEdit):
    def __init__(self, parent: QWidget, grid: Grid, place: Place) -> None:
        super().__init__(parent)
        self._grid, self._place = grid, place
        self._in_place = True
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFrame(False)

    def start_with(self, text: str, percent: bool) -> None:
        """Start from a key just typed. As in Excel, a percentage shows its sign, and arrows end the edit."""
        self._in_place = False
        self.setText(text + "%" * percent)
        self.setCursorPosition(len(text))
        self.setModified(True)

    def commit(self) -> bool:
        """Text that is refused stays in the editor, to be corrected."""
        if not self.isModified():
            return True
        self.setModified(False)
        taken = self._grid.enter({self._place: self.text().replace("%%", "%")})
        self.setModified(not taken)
        return taken

    def finish(self, key: int, shift: bool) -> bool:
        """Whether the key ends the edit, and so is used up."""
        way = -1 if shift else 1
        steps: dict[int, tuple[int, int]] = {
            Key.Key_Return: (way, 0),
            Key.Key_Enter: (way, 0),
            Key.Key_Tab: (0, 1),
            Key.Key_Backtab: (0, -1),
        }
        step = (steps if self._in_place else steps | _STEPS).get(key)
        if step and self.commit():
            self._grid.closeEditor(self, Hint.NoHint)
            self._grid.step(*step)
        return bool(step)


class CellDelegate(QStyledItemDelegate):
    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = CellEditor(parent, self._grid, (index.row(), index.column()))
        cell = self._grid.cells.cell(index)
        editor.setAccessibleName(cell.title if cell else "")
        return editor

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(self._grid.visualRect(index).adjusted(2, 2, -2, -2))

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        if not editor.isModified():
            editor.setText(exact_text(self._grid.cells.cell(index)))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        editor.commit()

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, CellEditor) and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            return editor.finish(event.key(), shift) or super().eventFilter(editor, event)
        return super().eventFilter(editor, event)
