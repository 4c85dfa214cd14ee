"""Panels for the settings of the project that a page's exhibit needs: hindsight, the accounting date and Schedule P."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QVBoxLayout

from aoe_engine.exhibit.table import Exhibit, Option, Table
from aoe_engine.importing.values.dates import typed_date
from aoe_engine.project.timeline import date_of, month_of
from aoe_engine.results.schedule_p import description
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.options import Options
from aoe_gui.widgets.text import button, plain_label


class SettingsPanel(Panel):
    """A sentence and a form. `offer` adds the form's options to the table that it is given."""

    def __init__(self, document: Document, about: str, offer: Callable[[Table], object]) -> None:
        super().__init__()
        self._document, self._offer = document, offer
        self.form = Options(self._options(), self._set)
        self.column = QVBoxLayout(self)
        for widget in (plain_label(about, "quiet"), self.form, self.refusal):
            self.column.addWidget(widget)

    def _options(self) -> list[Option]:
        form = Exhibit("settings", "", self._document.project, None).figures("form", "")
        self._offer(form)
        return form.options

    def _set(self, option: Option, value: Any) -> None:
        def enter() -> None:
            taken = value
            if option.kind == "date":
                taken = date_of(month_of(typed_date(value))) if value.strip() else None
            self._document.edit([(option.path, taken)], option.label, in_segment=False)

        self.attempt(enter)
        self.refresh()

    def refresh(self) -> None:
        self.form.show_options(self._options())


def hindsight_panel(document: Document) -> SettingsPanel:
    about = (
        "How would the methods have done in earlier years? Choose one year or more: the data is cut back, and the "
        "review runs again on its selection rules alone. The result also goes into the exports."
    )
    return SettingsPanel(
        document, about, lambda form: form.option("Years to cut back", "review", "hindsight_years", choices=range(11))
    )


def accounting_panel(document: Document) -> SettingsPanel:
    about = (
        "Do the books close after the data does? Type their date, up to 24 months on, and the reserve is projected to "
        "it. The report then states both dates."
    )
    panel = SettingsPanel(document, about, lambda form: form.date_option("Accounting date", "accounting_date"))
    if isinstance(line := panel.form.controls["accounting_date",], QLineEdit):
        line.setPlaceholderText("YYYY-MM-DD")
    return panel


class SchedulePanel(SettingsPanel):
    def __init__(self, document: Document) -> None:
        about = (
            "Paid and unpaid AOE by accident year, to copy into the annual statement. The columns go by name: check "
            "them against this year's form."
        )
        super().__init__(document, about, self._offer_choices)
        self.paragraph = plain_label()
        self.copy = button("Copy the paragraph", lambda: QApplication.clipboard().setText(self.paragraph.text()))
        self.column.addWidget(self.paragraph)
        self.column.addWidget(self.copy, 0, Qt.AlignmentFlag.AlignLeft)

    @staticmethod
    def _offer_choices(form: Table) -> None:
        form.option("Put Schedule P in the exports", "schedule_p", "wanted")
        form.option(
            "Allocate paid AOE", "schedule_p", "rule", choices={"work": "By claim work", "older": "By the older rule"}
        )
        form.option(
            "Unpaid AOE is",
            "schedule_p",
            "unpaid",
            choices={"selected": "The selected reserve", "carried": "The carried reserve"},
        )

    def refresh(self) -> None:
        super().refresh()
        document = self._document
        self.paragraph.setText(description(document.project, [document.analysis.schedule(document.index)]))
