"""What the reader took each thing to be, as controls that overrule it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from aoe_engine.importing.guesses import Guess
from aoe_gui.widgets.text import plain_label

_FIRST = ("table", "segment", "at", "only", "sheet", "measure", "valuation_date", "units")
_TYPED = {"valuation_date": "YYYY-MM-DD", "first_year": "YYYY", "labels": "Left out"}
"""The choices that are typed, each with the hint in its empty line."""
_OF_THE_TEXT = ("encoding", "separator")


class GuessForm(QWidget):
    """A control for each guess.

    `chosen` is called with a guess's key and its new value, or for a date the text typed.
    """

    def __init__(self, guesses: Mapping[str, Guess], asked: str, chosen: Callable[[str, Any], None]) -> None:
        super().__init__()
        self.controls: dict[str, QWidget] = {}
        self._chosen = chosen
        self._typing: list[Callable[[], None]] = []
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 8, 0)
        form.setVerticalSpacing(4)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

        def rank(key: str) -> tuple[bool, int]:
            """The question comes first, then the main guesses, the others, the columns and the file's format."""
            if key in _FIRST:
                place = _FIRST.index(key)
            elif key in _OF_THE_TEXT:
                place = len(_FIRST) + 2
            elif key.startswith(("list_of", "holds.", "amounts.", "labels.")):
                place = len(_FIRST) + 1
            else:
                place = len(_FIRST)
            return key != asked, place

        for key in sorted(guesses, key=rank):
            guess = guesses[key]
            control = self.controls[key] = (
                self._line(key, guess) if key.partition(".")[0] in _TYPED else self._list(key, guess)
            )
            control.setAccessibleName(guess.label)
            text, role = (f"? {guess.label}", "refusal") if key == asked else (guess.label, "")
            label = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, 220)
            form.addRow(plain_label(label, role, wrap=False), control)

    def _list(self, key: str, guess: Guess) -> QComboBox:
        options = {**guess.options, **({} if guess.value is None else {guess.value: guess.text})}
        box = QComboBox(minimumContentsLength=14, maxVisibleItems=20, placeholderText="Choose")
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItems(list(options.values()))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        box.setCurrentIndex(-1 if guess.value is None else list(options).index(guess.value))
        if key == "segment":  # a name that is typed makes a new segment
            box.setEditable(True)
            box.setCompleter(None)  # type: ignore[arg-type]
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            line, by_text = box.lineEdit(), {text: value for value, text in options.items()}
            assert line
            self._follow(line, lambda text: self._chosen(key, by_text.get(text, text.strip())))
        box.activated.connect(lambda row: self._chosen(key, list(options)[row]))
        return box

    def _line(self, key: str, guess: Guess) -> QLineEdit:
        line = QLineEdit("" if guess.value is None else str(guess.value), placeholderText=_TYPED[key.partition(".")[0]])
        self._follow(line, lambda typed: self._chosen(key, typed))
        return line

    def _follow(self, line: QLineEdit, take: Callable[[str], None]) -> None:
        """Call `take` with a line's text whenever typing in it ends and has changed it."""
        shown = [line.text()]

        def finish() -> None:
            if line.text() != shown[0]:
                shown[0] = line.text()
                take(line.text())

        line.editingFinished.connect(finish)
        self._typing.append(finish)

    def finish_typing(self) -> None:
        for finish in self._typing:
            finish()
