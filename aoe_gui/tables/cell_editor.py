"""Typing into one cell of a grid."""

from __future__ import annotations

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from aoe_engine.importing.entry import Place
from aoe_gui.preferences.display import exact_text
from aoe_gui.tables.grid_entry import EntryGrid
from aoe_gui.tables.grid_model import Index

Key, Hint = Qt.Key, QAbstractItemDelegate.EndEditHint
_STEPS: dict[int, tuple[int, int]] = {
    Key.Key_Up: (-1, 0),
    Key.Key_Down: (1, 0),
    Key.Key_Left: (0, -1),
    Key.Key_Right: (0, 1),
}


class CellEditor(QLineEdit):
    def __init__(self, parent: QWidget, grid: EntryGrid, place: Place) -> None:
        super().__init__(parent)
        self.grid, self._place = grid, place
        self._in_place = True
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFrame(False)
        self.textChanged.connect(self._widen)

    def _widen(self) -> None:
        """Grow over the neighbours, so that all of a long figure stays in sight."""
        wanted, room = self.fontMetrics().horizontalAdvance(self.text()) + 10, self.grid.viewport().width()
        if self.width() < (width := min(wanted, room)):
            self.setGeometry(min(self.x(), room - width), self.y(), width, self.height())

    def start_with(self, text: str, percent: bool) -> None:
        """Start from a key just typed or, with none, from the cell's figure.

        As in Excel, a percentage shows its sign, and the arrows end an edit that began with a key.
        """
        self._in_place = not text
        figure = text or self.text().removesuffix("%")
        self.setText(f"{figure}%" if percent and figure != "=" else figure)
        self.setCursorPosition(len(figure))
        self.setModified(bool(text))

    def commit(self, to_selection: bool = False) -> bool:
        """Enter the text, and return whether it was taken.

        Text that is refused stays in the editor, to be corrected.
        """
        if not (self.isModified() or to_selection):
            return True
        self.setModified(False)
        text = "" if self.text().strip() == "%" else self.text().replace("%%", "%")
        taken = self.grid.enter_in_selection(text, "Fill") if to_selection else self.grid.enter({self._place: text})
        self.setModified(not taken)
        return taken

    def finish(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        """End the edit if this key does so, and return whether the key is thereby used up."""
        grid, is_enter = self.grid, key in (Key.Key_Return, Key.Key_Enter)
        if key == Key.Key_Escape:
            grid.dismiss_refusal()
        elif key == Key.Key_F2:
            self._in_place = not self._in_place
        if not (is_enter or key in (Key.Key_Tab, Key.Key_Backtab) or (key in _STEPS and not self._in_place)):
            return False
        to_selection = is_enter and bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        way = -1 if key == Key.Key_Backtab or modifiers & Qt.KeyboardModifier.ShiftModifier else 1
        if self.commit(to_selection):
            # An edit that changes the table's rows or columns has closed the editor already.
            if grid.state() == grid.State.EditingState:
                grid.closeEditor(self, Hint.NoHint)
            elif grid.isVisible():
                grid.setFocus()
            if key in _STEPS:
                grid.step(*_STEPS[key])
            elif not is_enter:
                grid.step_along(way)
            elif not to_selection:
                grid.step_down(way, typed=True)
        return True


class CellDelegate(QStyledItemDelegate):
    def __init__(self, grid: EntryGrid) -> None:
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
            return editor.finish(event.key(), event.modifiers()) or super().eventFilter(editor, event)
        return super().eventFilter(editor, event)
