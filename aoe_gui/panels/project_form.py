"""The client, the dates and the shape of the triangles."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

from PySide6.QtWidgets import QVBoxLayout

from aoe_engine.errors import InvalidInputError
from aoe_engine.exhibit.formats import COUNT, listed, units_text
from aoe_engine.exhibit.table import Exhibit, Option
from aoe_engine.importing.values.dates import typed_date
from aoe_engine.project.changes import edit_segment, holds_amounts, move_valuation, refuse_if_final, set_project_value
from aoe_engine.project.edits import Path
from aoe_engine.project.model import Project
from aoe_engine.project.redating import harm_of
from aoe_engine.project.timeline import MONTH_NAMES, origin_label
from aoe_engine.project.units import converted
from aoe_gui.document import Document
from aoe_gui.failures import Button, tell
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.note import Note
from aoe_gui.widgets.options import Options
from aoe_gui.widgets.text import plain_label, sentence, show_text

_PERIODS = {12: "Year", 6: "Half-year", 3: "Quarter", 1: "Month"}
_YEARS = range(1901, 2200)


class ProjectForm(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._is_asking = False
        self.note, self._unused = Note(self), plain_label(role="doubt")
        self.project = Options(self._project_options(), self._set_project)
        self.segment = Options(self._segment_options(), self._set_segment)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 12)
        for widget in (plain_label("Project", "title"), self.project):
            layout.addWidget(widget)
        layout.addSpacing(8)
        for widget in (plain_label("This segment's triangles", "title"), self.segment, self._unused):
            layout.addWidget(widget)

    def refresh(self) -> None:
        self.project.show_options(self._project_options())
        self.segment.show_options(self._segment_options())
        self.project.show_only_if(("paid_aoe_span",), self._document.study.book.time.elapsed < 12)
        self.note.say("")
        show_text(self._unused, "\n".join(f"! {need.text}" for need in self._document.study.book.unused))

    def offer(self, paths: Iterable[Path]) -> None:
        """Give the keyboard to the first of these settings that is in sight."""
        controls = {**self.project.controls, **self.segment.controls}
        if shown := [controls[path] for path in paths if path in controls and controls[path].isVisible()]:
            shown[0].setFocus()

    def _project_options(self) -> list[Option]:
        project = self._document.project
        form = Exhibit("project", "", project, None).figures("form", "")
        form.option("Client", "client")
        form.option("Description", "description")
        form.date_option("Valuation date", "valuation_date")
        form.option("The year ends in", "year_end_month", choices=dict(enumerate(MONTH_NAMES, 1)))
        form.option("First origin year", "first_origin_year", choices=_YEARS)
        form.option("Currency", "currency")
        form.option("Amounts are in", "units", choices={1: "Whole units", 1000: "Thousands", 1000000: "Millions"})
        bases = {basis: f"{basis.title()} year" for basis in ("accident", "policy", "report", "fiscal")}
        form.option("Origin", "origin_basis", choices=bases)
        evaluations = {"anniversary": "Anniversaries of the valuation date", "year_end": "Year-ends"}
        form.option("Earlier diagonals are at", "evaluations", choices=evaluations)
        spans = {
            None: "Not yet asked",
            "twelve_months": "Twelve months",
            "year_to_date": "The year, the latest to date",
        }
        form.option("A year's paid AOE is for", "paid_aoe_span", choices=spans)
        return form.options

    def _segment_options(self) -> list[Option]:
        project = self._document.project
        form = Exhibit("segment", "", self._document.segment, None).figures("form", "")
        years = range(min(project.first_origin_year, project.valuation_date.year - 40), project.valuation_date.year + 1)
        form.option(
            "First origin year", "first_origin_year", choices={None: "As the project", **{y: str(y) for y in years}}
        )
        form.option("Each origin is a", "origin_months", choices=_PERIODS)
        length = self._document.segment.origin_months
        parts = {
            months: origin_label(months, length, 12).partition(" ")[2] or "Whole year"
            for months in range(0, 12, length)
        }
        form.option("The first origin is", "months_skipped", choices=parts)
        form.option("Claims are evaluated every", "age_months", choices=_PERIODS)
        history = {None: "As its ratios suggest", True: "With the first origin", False: "Before the first origin"}
        form.option("The book began", "complete_history", choices=history)
        return form.options

    def _set_project(self, option: Option, value: Any) -> None:
        try:
            if option.kind == "date":
                self._change(move_valuation(self._document.project, typed_date(value)), option.label)
                self.refresh()
            elif option.path == ("units",) and holds_amounts(self._document.project):
                self._change_units(value)
            else:
                self._change(set_project_value(self._document.project, option.path, value), option.label)
        except InvalidInputError as error:
            self._refuse(self.project, option, error)

    def _change(self, changed: Project, action: str) -> None:
        """Make a change. If it would leave the data unusable, say so first, and offer to import the files again."""
        document = self._document
        if self._is_asking:
            return  # the question took the focus from a line of text, which reports its value once more
        refuse_if_final(document.project, changed)
        if not (harm := harm_of(document.project, changed)):
            document.change(changed, action)
            return
        text, names = " ".join(harm), {Button.No: "Change it anyway"}
        if files := list(dict.fromkeys(record.file for record in changed.imports)):
            names[Button.Yes] = "Change it and import again…"
            text += f"\n\nImporting {listed(files)} again replaces the tables that came from there, on the new dates."
        else:
            text += "\n\nThe figures would have to be entered again. Undo brings the old dates back."
        self._is_asking = True
        try:
            answer = tell(self, "This change does not fit the data", text, reduce(or_, names, Button.Cancel), names)
            if answer == Button.Yes:
                document.imports_again(changed, action)
            elif answer == Button.No:
                document.change(changed, action)
        finally:
            self.refresh()
            self._is_asking = False

    def _change_units(self, units: int) -> None:
        project = self._document.project
        old, new = (units_text(project.currency, each) for each in (project.units, units))
        sample = 1_250_000 / project.units
        before, after = (COUNT.text(each, extra=3) for each in (sample, sample * project.units / units))
        question = (
            f"Convert the amounts from {old} to {new}?\n\nYes keeps their worth: {before} becomes {after}.\n"
            f"No keeps the figures, for amounts that were in {new} all along."
        )
        answer = tell(self, "Change the units", question, Button.Yes | Button.No | Button.Cancel)
        if answer == Button.Yes:
            self._document.change(converted(project, units), f"Convert the amounts to {new}")
        elif answer == Button.No:
            self._document.edit([(("units",), units), (("units_before",), None)], "Amounts are in", in_segment=False)
        self.refresh()

    def _set_segment(self, option: Option, value: Any) -> None:
        edits = [(option.path, value)]
        if option.path == ("origin_months",):
            edits += [(("age_months",), min(value, self._document.segment.age_months)), (("months_skipped",), 0)]
        try:
            self._change(edit_segment(self._document.project, self._document.index, edits), option.label)
        except InvalidInputError as error:
            self._refuse(self.segment, option, error)

    def _refuse(self, options: Options, option: Option, error: InvalidInputError) -> None:
        if option.kind != "text":
            self.refresh()
        self.note.say_of(options.controls[option.path], f"{option.label}: {sentence(error.reason)}")
