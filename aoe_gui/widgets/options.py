"""Controls for the settings that are not numbers in cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QSpinBox, QWidget

from aoe_engine.exhibit.table import Option
from aoe_engine.project.edits import Path
from aoe_gui.widgets.long_text import LongText, asks_for_undo
from aoe_gui.widgets.text import plain_label

_MOST_IN_A_LINE = 3
_LETTERS_IN_A_LINE = 78  # at half a screen's width


class Options(QWidget):
    """A control for each option. `chosen` is called with an option and its new value.

    A few short options share a line, and others stand as a form.
    """

    def __init__(self, options: Sequence[Option], chosen: Callable[[Option, Any], None]) -> None:
        super().__init__()
        self.controls: dict[Path, QWidget] = {}
        self._chosen, self._options = chosen, {option.path: option for option in options}
        form = self._form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.ExpandingFieldsGrow)
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        line = QHBoxLayout()
        in_line = len(options) <= _MOST_IN_A_LINE and sum(map(_letters, options)) < _LETTERS_IN_A_LINE
        in_line &= not any(option.is_text for option in options)
        for option in options:
            control = self.controls[option.path] = self._control(option)
            control.setAccessibleName(option.label)
            control.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            if not isinstance(control, LongText):
                control.installEventFilter(self)
            label = None if option.kind == "switch" else plain_label(option.label, wrap=False)
            if in_line:
                for widget in filter(None, (label, control)):
                    line.addWidget(widget)
                line.addSpacing(12)
            elif label:
                form.addRow(label, control)
            else:
                form.addRow(control)
        if in_line:
            line.addStretch()
            form.addRow(line)
        self.show_options(options)

    def fits(self, options: Sequence[Option]) -> bool:
        """Return whether these are the options that the controls were made for."""
        return list(self.controls) == [option.path for option in options]

    def show_only_if(self, path: Path, is_needed: bool) -> None:
        """Show or hide an option that has a row of its own."""
        self._form.setRowVisible(self.controls[path], is_needed)

    def option_at(self, control: QWidget | None) -> Option | None:
        return next((self._options[path] for path, each in self.controls.items() if each is control), None)

    def show_options(self, options: Sequence[Option]) -> None:
        for option in options:
            control, self._options[option.path] = self.controls[option.path], option
            with QSignalBlocker(control):
                if isinstance(control, QCheckBox):
                    control.setChecked(option.value)
                elif isinstance(control, QSpinBox):
                    control.setValue(option.value)
                elif isinstance(control, QLineEdit) and control.text() != option.value:
                    control.setText(option.value)
                    control.setCursorPosition(0)
                elif isinstance(control, LongText):
                    control.show_text(option.value, locked=False)
                elif isinstance(control, QComboBox):
                    choices = _with_value(option)
                    if [control.itemText(row) for row in range(control.count())] != list(choices.values()):
                        control.clear()
                        control.addItems(list(choices.values()))
                    control.setCurrentIndex(list(choices).index(option.value))

    def _control(self, option: Option) -> QWidget:
        def choose(value: Any) -> None:
            if value != self._options[option.path].value:
                self._chosen(self._options[option.path], value)

        if option.kind == "switch":
            switch = QCheckBox(option.label)
            switch.toggled.connect(choose)
            return switch
        if option.kind == "whole":
            number = QSpinBox(minimum=min(option.choices), maximum=max(option.choices))
            number.setKeyboardTracking(False)
            number.valueChanged.connect(choose)
            return number
        if option.kind == "choice":
            choice = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
            choice.currentIndexChanged.connect(lambda row: choose(list(_with_value(self._options[option.path]))[row]))
            return choice
        if option.kind == "paragraph":
            paragraph = LongText(option.label)
            paragraph.entered.connect(lambda typed: choose(typed.strip()))
            return paragraph
        text = QLineEdit()
        if option.kind == "date":  # Qt's date control silently keeps the old year when a whole date is typed over it
            text.setMaximumWidth(20 * text.fontMetrics().horizontalAdvance("0"))
        text.editingFinished.connect(lambda: choose(text.text()))
        return text

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the page past a control must not change it, and a control must not swallow the project's Undo."""
        if isinstance(event, QWheelEvent) or (asks_for_undo(event) and not self._is_being_typed_in(watched)):
            event.ignore()
            return True
        return False

    def _is_being_typed_in(self, control: QObject) -> bool:
        return isinstance(control, QLineEdit) and any(
            each is control and control.text() != self._options[path].value for path, each in self.controls.items()
        )


def _letters(option: Option) -> int:
    return len(option.label) + max(map(len, option.choices.values()), default=0)


def _with_value(option: Option) -> dict[Any, str]:
    """Return an option's choices, with its present value among them even if that is not on offer."""
    return {**option.choices, option.value: option.state}
