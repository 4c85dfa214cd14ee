"""Typing that is under way when a command comes."""

from __future__ import annotations

from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QPlainTextEdit

from aoe_gui.tables.cell_editor import CellEditor


def finish_typing() -> None:
    """Take in what is being typed: a shortcut does not move the focus, which is what would."""
    widget = QApplication.focusWidget()
    if isinstance(widget, CellEditor):
        widget.grid.setFocus()
    elif isinstance(widget, QLineEdit | QAbstractSpinBox | QPlainTextEdit):
        widget.clearFocus()
        widget.setFocus()
