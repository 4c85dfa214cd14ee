"""The import dialog: a checklist of the blocks found; and for one of them its source, its result and its choices."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.errors import AoeError
from aoe_engine.importing.loss_run.run import save_set_aside
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.values.dates import typed_date
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.dialogs.importing.checklist import Checklist, in_plain_words
from aoe_gui.dialogs.importing.guess_form import GuessForm
from aoe_gui.dialogs.importing.previews import ResultSide, SourceSide
from aoe_gui.failures import tell
from aoe_gui.widgets.text import button, plain_label, sentence, show_text

_SIZE = QSize(1320, 720)
_MOST_NOTES = 4


def read_plan(parent: QWidget, plan: Plan) -> Plan:
    """Make the plan off the window's thread. Raises `Cancelled` if the user stops it."""
    return run_with_progress(parent, f"Reading {plan.name}…", plan.make)


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, plan: Plan, ask_where: Callable[[], Path | None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import: {plan.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # or the focus on a question would not show
        self._ask_where = ask_where
        self._pending: tuple[Row | None, str, Any] | None = None
        self.row: Row | None = None
        self.message, self.notes = plain_label(role="notice"), plain_label(role="doubt")
        self.message.setMargin(8)
        self.checklist, self.source, self.result_side = Checklist(), SourceSide(), ResultSide()
        self.checklist.chosen.connect(self._show_row)
        self.checklist.ticked.connect(lambda row, is_on: self._choose(row, "take", is_on))
        self.source.marked.connect(self._mark)
        self.summary, self.date = plain_label(role="title", wrap=False), QLineEdit(placeholderText="YYYY-MM-DD")
        self.date.setAccessibleName("The project's valuation date")
        self.date.setMaximumWidth(16 * self.fontMetrics().horizontalAdvance("0"))
        self.date.editingFinished.connect(self._date_typed)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save_button = button("Save the rows set aside…", self._save_set_aside)
        buttons.addButton(self.save_button, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons, len(plan.rows))
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 60)))
        self._show(plan, None, "")

    def _lay_out(self, buttons: QDialogButtonBox, rows: int) -> None:
        head, understood, below = QHBoxLayout(), QWidget(), QWidget()
        head.addWidget(self.summary, 1)
        head.addWidget(plain_label("The project's valuation date", wrap=False))
        head.addWidget(self.date)
        column = QVBoxLayout(understood)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(plain_label("Understood as", "title"))
        column.addWidget(self._scroller)
        sides = QSplitter(childrenCollapsible=False, handleWidth=12)
        for widget in (self.source, self.result_side, understood):
            sides.addWidget(widget)
        sides.setSizes([470, 440, 370])
        column = QVBoxLayout(below)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.message)
        column.addWidget(sides, 1)
        column.addWidget(self.notes)
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        halves.addWidget(self.checklist)
        halves.addWidget(below)
        height = (min(rows, 12) + 2) * (self.fontMetrics().height() + 4)
        halves.setSizes([height, _SIZE.height() - 110 - height])
        layout = QVBoxLayout(self)
        layout.addLayout(head)
        layout.addWidget(halves, 1)
        layout.addWidget(buttons)

    def _show(self, plan: Plan, was: Row | None, key: str) -> None:
        """Show a plan, after a change to `key` in the row `was`.

        The list stays with that row, unless the change answered its question and another row has one.
        """
        self.plan = plan
        same = next(
            (row for row in plan.rows if was and (row.file.source, row.key) == (was.file.source, was.key)), None
        )
        open_rows = [row for row in plan.rows if row.problem]
        marked = [row for row in plan.rows if key == "marked" and row.block and row.block.is_marked]
        stays = [same] if same and (same.problem or not (was and was.problem)) else []
        if same and not same.is_taken and key != "take":  # another block has been chosen in its place
            stays = [row for row in plan.rows if row.is_taken and row.title == same.title]
        rows = (
            *marked[-1:],
            *stays,
            *open_rows,
            *filter(None, [same]),
            *(each for each in plan.rows if each.is_taken),
            *plan.rows,
        )
        row = next(iter(rows), None)
        self.checklist.show_plan(plan, row)
        blocks = [each for each in plan.rows if each.can_be_taken]
        waiting = f" {len(open_rows)} {'need' if len(open_rows) > 1 else 'needs'} your attention." if open_rows else ""
        self.summary.setText(f"{sum(each.is_taken for each in blocks)} of {len(blocks)} blocks are taken.{waiting}")
        date = plan.result.valuation_date if plan.result else plan.choices.valuation_date
        self.date.setText(str(date or ""))
        self.import_button.setEnabled(plan.result is not None)
        self.import_button.setDefault(True)
        self.save_button.setVisible(any(each.run and len(each.run.tallies) > 2 for each in plan.rows))
        self._show_row(row)
        target = self.form.controls.get(row.asked or key) if row else None
        if key == "take" and not (row and row.asked):
            target = self.checklist
        elif not target:
            target = self.import_button if plan.result else self.date
        target.setFocus()

    def _show_row(self, row: Row | None) -> None:
        self.row, plan = row, self.plan
        problem = (row and row.problem) or plan.problem
        text = in_plain_words(problem) if problem else ""
        if row and row.asked in row.made:
            text += f" Settle it on the right, under “{row.made[row.asked].label}”."
        elif getattr(plan.problem, "key", "") == "valuation_date":
            text += " Type the project's valuation date above."
        show_text(self.message, text)
        notes = [*plan.guesses.notes, *((*row.guesses.notes, *row.file.guesses.notes) if row else ())]
        show_text(self.notes, "\n".join(notes[:_MOST_NOTES]) + " ".join(["", *notes[_MOST_NOTES:]])[:900])
        self.source.show_row(row)
        self.result_side.show_row(row, plan.result or plan.project)
        if old := self._scroller.takeWidget():
            old.deleteLater()
        self.form = GuessForm(
            row.made if row else {}, row.asked if row else "", lambda key, value: self._choose(row, key, value)
        )
        self._scroller.setWidget(self.form)
        self._scroller.setMinimumWidth(self.form.minimumSizeHint().width() + 20)

    def _date_typed(self) -> None:
        if self.date.isModified():
            self.date.setModified(False)
            self._choose(None, "valuation_date", self.date.text())

    def _mark(self, place: str) -> None:
        if self.row:
            self._choose(self.row, "marked", (*self.row.file.guesses.choices.marked, place))

    def _choose(self, row: Row | None, key: str, value: Any) -> None:
        """Note a choice, to be taken in a moment: the form is built anew, which must wait until its control is done."""
        if not self._pending:
            self._pending = row, key, value
            QTimer.singleShot(0, self, self._take_the_choice)

    def _take_the_choice(self) -> bool:
        """Make the plan again with the pending choice, if any. Return False if it was refused or cancelled."""
        if not self._pending:
            return True
        row, key, value = self._pending
        try:
            if key == "valuation_date":
                value = typed_date(value) if value.strip() else None
            elif key == "first_year":
                value = int(value) if value.strip().isdigit() else value.strip()
            self._show(read_plan(self, self.plan.with_answer(row, key, value)), row or self.row, key)
        except (Cancelled, AoeError) as error:
            self._show(self.plan, self.row, key)
            if isinstance(error, AoeError):
                show_text(self.message, sentence(str(error)))
            return False
        finally:
            self._pending = None
        return True

    def _save_set_aside(self) -> None:
        runs, path = [row.run for row in self.plan.rows if row.run], self._ask_where()
        if path:
            try:
                run_with_progress(self, f"Writing {path.name}…", lambda progress: save_set_aside(path, runs, progress))
            except AoeError as error:
                tell(self, "Cannot save the rows", str(error))
            except Cancelled:
                pass

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field takes in its text. It must not also import what was shown before."""
        field = self.focusWidget()
        in_field = (
            isinstance(field, QLineEdit) or (isinstance(field, QComboBox) and field.isEditable()) or self._pending
        )
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not in_field:
            self.accept()

    def accept(self) -> None:
        """Take in what was typed, even without Enter, and close if the plan can be applied."""
        self.form.finish_typing()
        self._date_typed()
        if self._take_the_choice() and self.plan.result is not None:
            super().accept()
