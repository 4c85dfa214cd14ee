"""Starting a job, and changing its methods and its years."""

from __future__ import annotations

import math

from aoe_engine.errors import AoeError
from aoe_engine.project.changes import move_valuation
from aoe_engine.project.job import is_totals_only
from aoe_engine.project.timeline import date_of, long_date, month_of
from aoe_gui.commands.importing import ImportCommands
from aoe_gui.commands.review import ReviewCommands
from aoe_gui.dialogs.methods import MethodsDialog
from aoe_gui.dialogs.new_project import NewProjectDialog
from aoe_gui.failures import Button, reason_of, tell
from aoe_gui.preferences.firm import with_own_firm
from aoe_gui.workspace import Workspace


class JobCommands:
    def __init__(self, window: Workspace, imports: ImportCommands, review: ReviewCommands) -> None:
        self._imports, self._review = imports, review
        self._window, self._document = window, window.document

    def new(self) -> None:
        window = self._window
        if not window.files.may_leave():
            return
        dialog = NewProjectDialog(window)
        if dialog.exec():
            self._document.replace(with_own_firm(dialog.project))
            if is_totals_only(dialog.project):
                window.guide.start_at("data")
            if dialog.has_files.isChecked():
                self._imports.choose_file()
        dialog.deleteLater()

    def choose_methods(self) -> None:
        dialog = MethodsDialog(self._window, self._document)
        dialog.exec()
        dialog.deleteLater()

    def add_earlier_year(self) -> None:
        """Add an origin year to the project, or to the segment if it has years of its own.

        The calendar years are the project's, so they are extended to cover it.
        """
        document = self._document
        own, shared = document.segment.first_origin_year, document.project.first_origin_year
        first = (own or shared) - 1
        edits = [(("segments", document.index, "first_origin_year"), first)] if own else []
        try:
            document.edit([*edits, (("first_origin_year",), min(first, shared))], f"Add {first}", in_segment=False)
        except AoeError as error:
            tell(self._window, "Cannot add a year", reason_of(error))

    def add_later_year(self) -> None:
        """Move the valuation date on by a year, or roll forward.

        Once there is a reserve, a later year is the next review: the balances belong to this one's date.
        """
        window, document = self._window, self._document
        if not math.isnan(document.analysis.selected):
            self._review.roll_forward()
            return
        date = date_of(month_of(document.project.valuation_date) + 12)
        question = f"A later year moves the valuation date to {long_date(date)}. Move it?"
        if tell(window, "Add a later year", question, Button.Yes | Button.No) == Button.Yes:
            try:
                document.change(move_valuation(document.project, date), "Valuation date")
            except AoeError as error:
                tell(window, "Cannot add a year", reason_of(error))
