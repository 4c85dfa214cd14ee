"""The import dialog: what the review needs, the questions, and for one block its source, its result and its choices."""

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
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.errors import AoeError
from aoe_engine.importing.guesses import Answer
from aoe_engine.importing.loss_run.run import save_set_aside
from aoe_engine.importing.plan.mapping import column_guesses
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.questions import OpenQuestion, open_questions
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.plan.slots import Slot, could_fill, with_slot_filled
from aoe_engine.importing.values.dates import typed_date
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.dialogs.importing.checklist import Checklist
from aoe_gui.dialogs.importing.guess_form import GuessForm
from aoe_gui.dialogs.importing.previews import ResultSide, SourceSide
from aoe_gui.dialogs.importing.question_list import QuestionList
from aoe_gui.dialogs.importing.slot_grid import SlotGrid, slot_in_words
from aoe_gui.failures import tell
from aoe_gui.widgets.text import button, plain_label, sentence, show_text

_SIZE = QSize(1340, 720)


def read_plan(parent: QWidget, plan: Plan) -> Plan:
    """Make the plan off the window's thread. Raises `Cancelled` if the user stops it."""
    return run_with_progress(parent, f"Reading {plan.name}…", plan.make)


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, plan: Plan, ask_where: Callable[[], Path | None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import: {plan.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # or the focus on a question would not show
        self.plan, self._ask_where = plan, ask_where
        self._pending: tuple[Callable[[], Plan], int, str] | None = None
        self.row: Row | None = None
        self.summary, self.date = plain_label(role="title", wrap=False), QLineEdit(placeholderText="YYYY-MM-DD")
        self.date.setAccessibleName("The project's valuation date")
        self.date.setMaximumWidth(16 * self.fontMetrics().horizontalAdvance("0"))
        self.date.editingFinished.connect(self._date_typed)
        self.grid, self.questions, self.checklist = SlotGrid(), QuestionList(), Checklist()
        self.grid.chosen.connect(self._show_slot)
        self.questions.answered.connect(self._answer)
        self.questions.looked_at.connect(self._show_row)
        self.checklist.chosen.connect(self._show_row)
        self.checklist.ticked.connect(lambda row, is_on: self._choose(row, "take", is_on))
        self.fold = QToolButton(arrowType=Qt.ArrowType.RightArrow)
        self.fold.setObjectName("title")
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._unfold)
        self.tie_out, self.filler = plain_label(role="quiet"), QComboBox(placeholderText="Take it from…")
        self.filler.setAccessibleName("The block to take this table from")
        self.filler.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.filler.setMinimumContentsLength(40)
        self.filler.activated.connect(self._fill_the_slot)
        self.message, self.notes = plain_label(role="refusal"), plain_label(role="doubt")
        self.source, self.result_side = SourceSide(), ResultSide()
        self.source.marked.connect(lambda key, place: self._choose(self.row, key, place))
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save_button = button("Save the rows set aside…", self._save_set_aside)
        buttons.addButton(self.save_button, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 60)))
        self._show(plan, 0, "")

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        head, under_grid, understood = QHBoxLayout(), QHBoxLayout(), QWidget()
        head.addWidget(self.summary, 1)
        head.addWidget(plain_label("The project's valuation date", wrap=False))
        head.addWidget(self.date)
        under_grid.addWidget(self.tie_out, 1)
        under_grid.addWidget(self.filler)
        under_grid.addWidget(self.fold)
        column = QVBoxLayout(understood)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(plain_label("Understood as", "title"))
        column.addWidget(self._scroller)
        sides = QSplitter(childrenCollapsible=False, handleWidth=12)
        for widget in (self.source, self.result_side, understood):
            sides.addWidget(widget)
        sides.setSizes([510, 410, 380])
        layout = QVBoxLayout(self)
        layout.addLayout(head)
        layout.addWidget(self.grid)
        layout.addLayout(under_grid)
        layout.addWidget(self.checklist, 2)
        layout.addWidget(self.questions)
        layout.addWidget(self.message)
        layout.addWidget(sides, 3)
        layout.addWidget(self.notes)
        layout.addWidget(buttons)
        self.checklist.hide()

    def _unfold(self, is_open: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.checklist.setVisible(is_open)

    def _show(self, plan: Plan, number: int, key: str) -> None:
        """Show a plan, after a change to `key` in the row with that number. An answer leads on to the next question."""
        was, before = self.row, {row.number for row in self.plan.rows}
        self.plan, questions = plan, open_questions(plan)
        self.grid.show_plan(plan)
        self.checklist.show_plan(plan)
        self.questions.show_questions(questions, self.width() - 40)
        left_out = sum(not row.is_taken for row in plan.rows)
        self.fold.setText(f"All that the files hold: {left_out:,} of {len(plan.rows):,} left out")
        count = f"{len(questions):,} questions are" if len(questions) > 1 else "One question is"
        self.summary.setText(f"{count} to be settled." if questions else "Tie these totals out, and then import.")
        date = plan.result.valuation_date if plan.result else plan.choices.valuation_date
        self.date.setText(str(date or ""))
        self.import_button.setEnabled(plan.result is not None)
        self.import_button.setDefault(True)
        self.save_button.setVisible(any(each.run and len(each.run.tallies) > 2 for each in plan.rows))
        show_text(self.message, "")
        same = plan.row(number)
        of_its_list = [row for row in plan.rows if was and was.list_key and row.list_key == was.list_key]
        rows = (
            *(row for row in plan.rows if key in ("marked", "lists") and row.number not in before and row.can_be_taken),
            same
            if same and (same.problem or (not (was and was.problem) and (same.is_taken or key == "take")))
            else None,
            *(row for row in of_its_list if row.is_taken and not same),
            *(each.row for each in questions),
            *(row for row in plan.rows if same and row.is_taken and row.kind == same.kind),
            *(row for row in plan.rows if row.tables),
            *plan.rows,
        )
        self._show_row(next(filter(None, rows), None))
        self._focus(key)

    def _focus(self, key: str) -> None:
        """Stay with the control that was used, unless a question waits."""
        target: QWidget | None = self.form.controls.get(key)
        if key == "take" and self.checklist.isVisible():
            target = self.checklist
        elif not key.startswith(("holds.", "labels.")):
            target = next((box for box in self.questions.boxes if box.count()), target)
        (target or (self.import_button if self.plan.result else self.date)).setFocus()

    def _show_slot(self, slot: Slot) -> None:
        """Show a slot's row or, for a gap, offer the blocks that could fill it."""
        if slot.row:
            self._show_row(slot.row, f"{slot.segment}: {slot.title}")
            return
        self._gap, self._fillers = slot, could_fill(self.plan, slot)
        hint = "" if self._fillers else " To take it from a range, select that under Source."
        self.tie_out.setText(slot_in_words(slot) + hint)
        self.filler.clear()
        self.filler.addItems([f"{row.heading[:40] or 'No title'}: {row.place}" for row in self._fillers])
        self.filler.setVisible(bool(self._fillers))

    def _fill_the_slot(self, place: int) -> None:
        row, slot = self._fillers[place], self._gap
        self._change(lambda: with_slot_filled(self.plan, slot, row), row.number, "table")

    def _show_row(self, row: Row | None, first: str = "") -> None:
        self.row, plan = row, self.plan
        slot = self.grid.point_at(row)
        self.checklist.point_at(row)
        self.tie_out.setText(slot_in_words(slot) if slot else "")
        self.filler.hide()
        notes = " ".join([*plan.remarks, *((*row.notes, *row.file.notes) if row else ())])
        replaces = f"{row.replaces}. " if row and row.replaces else ""
        show_text(
            self.notes, self.fontMetrics().elidedText(replaces + notes, Qt.TextElideMode.ElideRight, 3 * self.width())
        )
        self.source.show_row(row)
        self.result_side.show_row(plan.row(row.joined_to) or row if row else None, plan.result or plan.project, first)
        if old := self._scroller.takeWidget():
            old.deleteLater()
        made = {key: guess for key, guess in row.made.items() if not key.startswith("columns.")} if row else {}
        made |= column_guesses(row, plan.rows) if row else {}
        self.form = GuessForm(made, row.asked if row else "", lambda key, value: self._choose(row, key, value))
        self._scroller.setWidget(self.form)
        self._scroller.setMinimumWidth(self.form.minimumSizeHint().width() + 20)

    def _date_typed(self) -> None:
        if self.date.isModified():
            self.date.setModified(False)
            self._choose(None, "valuation_date", self.date.text())

    def _answer(self, question: OpenQuestion, answer: Answer) -> None:
        self.row = question.row
        self._change(lambda: question.answered(self.plan, answer), answer.block or question.about[0], answer.key)

    def _choose(self, row: Row | None, key: str, value: Any) -> None:
        def changed() -> Plan:
            if key == "valuation_date":
                return self.plan.with_answer(row, key, typed_date(value) if value.strip() else None)
            return self.plan.with_answer(row, key, value.strip() if key == "first_year" else value)

        shown = row or self.row
        self._change(changed, shown.number if shown else 0, key)

    def _change(self, changed: Callable[[], Plan], number: int, key: str) -> None:
        """Note a change, to be taken in a moment: the form is built anew, which must wait until its control is done."""
        if not self._pending:
            self._pending = changed, number, key
            QTimer.singleShot(0, self, self._take_the_change)

    def _take_the_change(self) -> bool:
        """Make the plan again with the pending change, if any. Return False if it was refused or cancelled."""
        if not self._pending:
            return True
        changed, number, key = self._pending
        try:
            self._show(read_plan(self, changed()), number, key)
        except (Cancelled, AoeError) as error:
            self._show(self.plan, number, key)
            if isinstance(error, AoeError):
                show_text(self.message, sentence(getattr(error, "reason", str(error))))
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
        if self._take_the_change() and self.plan.result is not None:
            super().accept()
