"""The import dialog: the source beside the result, and every guess open to change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QLineEdit, QScrollArea, QSplitter, QVBoxLayout, QWidget

from aoe_engine.errors import AoeError
from aoe_engine.importing.guesses import TABLES, VARIOUS, Guess, Question
from aoe_engine.importing.plan.plan import Reading
from aoe_engine.importing.plan.selecting import ALL
from aoe_engine.importing.values.dates import typed_date
from aoe_engine.project.model import Project
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.failures import tell
from aoe_gui.importing.guess_form import GuessForm
from aoe_gui.importing.previews import ResultSide, SourceSide
from aoe_gui.widgets.text import button, plain_label, sentence, show_text

_SIZE = QSize(1280, 680)
_MOST_NOTES = 6

Outcome = Project | AoeError


def attempt(parent: QWidget, reading: Reading) -> Outcome:
    """Read off the window's thread. Raises `Cancelled` if the user stops it."""

    def work(progress: Callable[[float], None]) -> Project:
        reading.progress = progress
        return reading.run()

    try:
        return run_with_progress(parent, f"Reading {reading.source.name}…", work)
    except AoeError as error:
        return error


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, reading: Reading, outcome: Outcome, ask_where: Callable[[], Path | None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import: {reading.source.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # or the focus on a question would not show
        self._ask_where = ask_where
        self._guesses: dict[str, Guess] = {}
        self._waiting = False
        self.message, self.notes = plain_label(role="notice"), plain_label(role="doubt")
        self.message.setMargin(10)
        self.source, self.result_side = SourceSide(), ResultSide()
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        understood = QWidget()
        column = QVBoxLayout(understood)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(plain_label("Understood as", "title"))
        column.addWidget(self._scroller)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=12)
        for widget in (self.source, self.result_side, understood):
            splitter.addWidget(widget)
        splitter.setSizes([430, 450, 370])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save_button = button("Save the rows set aside…", self._save_set_aside)
        buttons.addButton(self.save_button, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.message)
        layout.addWidget(splitter, 1)
        layout.addWidget(self.notes)
        layout.addWidget(buttons)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 60)))
        self._show(reading, outcome)

    def _show(self, reading: Reading, outcome: Outcome) -> None:
        self.reading, self.project = reading, None if isinstance(outcome, AoeError) else outcome
        # A failed reading stops short of some guesses. They stay, since one of them may be the cause.
        always = {"table": Guess("Table", reading.choices.table or ALL, {ALL: "As their titles say", **TABLES})}
        self._guesses = {**always, **({} if self.project else self._guesses), **reading.guesses.made}
        notes = reading.guesses.notes
        asked = outcome.key if isinstance(outcome, Question) else ""
        problem = "" if self.project else str(outcome)
        if isinstance(outcome, Question):
            problem = f"{outcome.doubt} Settle it on the right, under “{self._guesses[asked].label}”."
        show_text(self.message, problem)
        show_text(self.notes, "\n".join(notes[:_MOST_NOTES]) + " ".join(["", *notes[_MOST_NOTES:]])[:600])
        self.source.show_reading(reading)
        self.result_side.show_result(reading, self.project)
        self.import_button.setEnabled(self.project is not None)
        self.import_button.setDefault(True)
        run = reading.loss_run
        self.save_button.setVisible(bool(self.project and run and len(run.tallies) > 2))
        self._show_form(asked, asked)

    def _show_form(self, asked: str, focus: str) -> None:
        self._asked = asked
        if old := self._scroller.takeWidget():
            old.deleteLater()
        self.form = GuessForm(self._guesses, asked, self._choose)
        self._scroller.setWidget(self.form)
        self._scroller.setMinimumWidth(self.form.minimumSizeHint().width() + 20)
        self.form.controls.get(focus, self.import_button).setFocus()

    def _choose(self, key: str, value: Any) -> None:
        """The form is built anew, which has to wait until its control has finished with the event."""
        if not self._waiting:
            self._waiting = True
            QTimer.singleShot(0, self, lambda: self._read_with(key, value))

    def _read_with(self, key: str, value: Any) -> None:
        choices = self.reading.guesses.choices  # with those remembered, so that they too can be taken back
        change: dict[str, Any]
        try:
            if key.startswith("columns."):
                change = {"columns": {**choices.columns, key.removeprefix("columns."): value}}
            elif key == "valuation_date":
                change = {key: typed_date(value) if value.strip() else None}
            else:
                change = {key: None if value in (ALL, VARIOUS, "") else value}
            reading = replace(self.reading, choices=choices.model_copy(update=change), remembers=False)
            self._show(reading, attempt(self, reading))
            if not self._asked:
                self.form.controls.get(key, self.import_button).setFocus()
        except Cancelled:
            self._show_form(self._asked, key)
        except AoeError as error:
            show_text(self.message, sentence(str(error)))
            self._show_form(self._asked, key)
        finally:
            self._waiting = False

    def _save_set_aside(self) -> None:
        run, path = self.reading.loss_run, self._ask_where()
        if run and path:
            try:
                run_with_progress(self, f"Writing {path.name}…", lambda progress: run.save_set_aside(path, progress))
            except AoeError as error:
                tell(self, "Cannot save the rows", str(error))
            except Cancelled:
                pass

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field takes in its text. It must not also import what was shown before."""
        in_field = isinstance(self.focusWidget(), QLineEdit) or self._waiting
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not in_field:
            self.accept()

    def accept(self) -> None:
        if self.project is not None and not self._waiting:
            super().accept()
