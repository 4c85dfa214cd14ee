"""The commands of the Review menu."""

from __future__ import annotations

import os
from collections.abc import Callable

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QInputDialog, QPlainTextEdit, QWidget

from aoe_engine.engagement.roll import roll_forward
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.notes import decided_at, note_path
from aoe_engine.project.edits import value_at
from aoe_engine.project.review import user_name
from aoe_gui.background import run_with_progress
from aoe_gui.dialogs.roll import RollDialog
from aoe_gui.document import busy
from aoe_gui.failures import Button, reason_of, tell
from aoe_gui.points.words import confirm_despite_points
from aoe_gui.preferences.paper import usual_paper
from aoe_gui.workspace import Workspace


def use_own_name() -> None:
    """Give the engine the name that the user has chosen for the log, if there is one."""
    if isinstance(name := QSettings().value("user"), str):
        os.environ["AOE_USER"] = name


class ReviewCommands:
    def __init__(self, window: Workspace) -> None:
        use_own_name()
        self._window, self._document = window, window.document

    def note(self) -> None:
        """Ask for a note on the option that has the keyboard, or else on the current cell."""
        window, document = self._window, self._document
        tab = window.current_tab
        cards = [(card.grid.table, card.options.option_at(window.focusWidget())) for card in tab.cards.values()]
        subjects = [(table, option.label, option.path) for table, option in cards if option]
        if not subjects and (grid := tab.enter_grid()) and (cell := grid.current_cell) and (path := decided_at(cell)):
            subjects = [(grid.table, cell.title, path)]
        if not subjects:
            window.statusBar().showMessage(
                "A note belongs to an input, a selection or an option. Go to one first.", 8000
            )
            return
        [(table, about, path)] = subjects
        where, in_segment = note_path(path), table.exhibit.segment is not None
        written = value_at(document.segment if in_segment else document.project, where) or ""
        text, accepted = _ask_for_note(window, about, written)
        if accepted:
            self._attempt(
                "The note is not kept",
                lambda: document.edit([(where, text.strip() or None)], f"Note on {about}", in_segment),
            )

    def finalise(self) -> None:
        with busy():
            points = [
                each for each in self._document.catalogue.points.open if each.level != "note" or each.id == "trend"
            ]
        question = "Mark the review as final all the same?"
        if confirm_despite_points(self._window, "Mark as final", self._document.project, points, question):
            self._attempt("The review is still a draft", lambda: self._set_status("final", "Mark as final"))

    def reopen(self) -> None:
        question = "This review is final. Reopen it? It becomes a draft again, and the log says so."
        if tell(self._window, "Reopen", question, Button.Yes | Button.No) == Button.Yes:
            self._set_status("draft", "Reopen")

    def _set_status(self, status: str, action: str) -> None:
        with busy():
            self._document.edit([(("review", "status"), status)], action, in_segment=False)

    def roll_forward(self) -> None:
        self._attempt("Cannot roll forward", self._roll)

    def _roll(self) -> None:
        window, document = self._window, self._document
        dialog = RollDialog(window, document.project)
        is_wanted, to = dialog.exec(), dialog.to
        dialog.deleteLater()
        if is_wanted and window.files.may_leave():
            with busy():
                document.replace(roll_forward(document.project, to))
            document.undo_stack.resetClean()
            window.guide.start()
            window.statusBar().showMessage("Now drop in the new loss run or diagonal, and the new ledger.")

    def compare(self) -> None:
        self._window.reveal("peer")
        self._window.results.peer.choose_file()

    def ask_name(self) -> None:
        name, accepted = QInputDialog.getText(
            self._window, "Your name", "The log records changes under:", text=user_name()
        )
        if accepted:
            QSettings().setValue("user", name.strip())
            use_own_name()

    def meeting_sheet(self) -> None:
        from aoe_engine.export.meeting import write_meeting_sheet

        window, project, paper = self._window, self._document.project, usual_paper()
        if not (path := window.files.ask_where("Save the meeting sheet", ".pdf", "Meeting sheet")):
            return

        def write() -> None:
            run_with_progress(window, f"Writing {path.name}…", lambda _: write_meeting_sheet(project, path, paper))

        if self._attempt("Cannot write the meeting sheet", write):
            window.statusBar().showMessage(f"Saved {path}")

    def _attempt(self, title: str, act: Callable[[], object]) -> bool:
        """Do something and return True, or show why it was refused and return False."""
        try:
            act()
        except AoeError as error:
            tell(self._window, title, reason_of(error))
            return False
        return True


def _ask_for_note(parent: QWidget, about: str, written: str) -> tuple[str, bool]:
    dialog = QInputDialog(parent)
    dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput)
    dialog.setWindowTitle(f"Note on {about}")
    dialog.setLabelText("It is printed as a footnote. Leave it empty for none:")
    dialog.setTextValue(written)
    for editor in dialog.findChildren(QPlainTextEdit):
        editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.WidgetWidth)
        editor.setTabChangesFocus(True)
    dialog.resize(560, 260)
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return dialog.textValue(), accepted
