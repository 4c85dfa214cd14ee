"""The questions with which a project starts."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from aoe_engine.errors import AoeError
from aoe_engine.importing.values.dates import typed_date
from aoe_engine.project.changes import move_valuation
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.job import suited_to
from aoe_engine.project.model import Holding, Project, new_project, origin_year, usual_valuation
from aoe_engine.project.timeline import MONTH_NAMES
from aoe_gui.dialogs.method_ticks import MethodTicks
from aoe_gui.failures import reason_of
from aoe_gui.widgets.text import button, plain_label, show_text

_HOLDINGS: dict[Holding, str] = {
    "counts": "Claim counts, to type or paste",
    "losses": "Loss triangles, to type or paste",
    "totals": "Only a few totals",
    "fees": "A contract under which an administrator handles the claims",
}
_DECEMBER = 11  # its row in the list of months
_YEARS, _YEARS_OF_TOTALS = 10, 5


class NewProjectDialog(QDialog):
    """The dialog for a new project. Once it is accepted, `project` is that project."""

    project: Project

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New project")
        self.client, self.date = QLineEdit(), QLineEdit(usual_valuation().isoformat())
        self.years = QSpinBox(minimum=1, maximum=100, value=_YEARS)
        self.year_end = QComboBox()
        self.year_end.addItems(MONTH_NAMES)
        self.year_end.setCurrentIndex(_DECEMBER)
        self.year_end.setAccessibleName("The year ends in")
        self.december = button("No, in December", self._choose_december)
        self._year_note = plain_label(role="quiet")
        self._has_own_year_end = False
        self.year_end.activated.connect(self._year_end_chosen)
        self.date.textChanged.connect(self._show_year_end)
        self.has_files = QCheckBox("Files to import")
        self.holds = {key: QCheckBox(text) for key, text in _HOLDINGS.items()}
        self.methods, self._advice = MethodTicks(()), plain_label(role="quiet")
        self.refusal = plain_label(role="refusal")
        self._is_own_choice = self._has_own_years = False
        self.years.valueChanged.connect(lambda: setattr(self, "_has_own_years", True))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.start = buttons.addButton("Start", QDialogButtonBox.ButtonRole.AcceptRole)
        self.start.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = self._form = QFormLayout(self)
        for name, control in (("Client", self.client), ("Valuation date", self.date)):
            form.addRow(name, control)
            control.setAccessibleName(name)
        line = QHBoxLayout()
        line.addWidget(self.year_end)
        line.addWidget(self.december)
        line.addStretch()
        form.addRow("The year ends in", line)
        form.addRow("", self._year_note)
        for at, box in enumerate((self.has_files, *self.holds.values())):
            form.addRow("The client has" if at == 0 else "", box)
            box.clicked.connect(lambda _, box=box: self._ticked(box))
        self.years.setAccessibleName("Years of data")
        form.addRow("Years of data", self.years)
        form.addRow("Methods in use", self._advice)
        form.addRow("", self.methods)
        form.addRow(self.refusal)
        form.addRow(buttons)
        self.methods.clicked.connect(lambda: setattr(self, "_is_own_choice", True))
        self.refusal.hide()
        self._show_year_end()
        self._propose()

    @property
    def _job(self) -> tuple[Holding, ...]:
        return tuple(key for key, box in self.holds.items() if box.isChecked())

    def _year_end_chosen(self) -> None:
        self._has_own_year_end = True
        self._show_year_end()

    def _choose_december(self) -> None:
        self.year_end.setCurrentIndex(_DECEMBER)
        self._year_end_chosen()

    def _show_year_end(self) -> None:
        """Let the year-end follow the valuation date until the user has chosen one, and say what the two mean."""
        try:
            month = typed_date(self.date.text()).month
        except AoeError:
            return  # the date is still being typed
        if not self._has_own_year_end:
            self.year_end.setCurrentIndex(month - 1)
        elapsed = (month - self.year_end.currentIndex() - 1) % 12
        months = f"{elapsed} months" if elapsed > 1 else "one month"
        self._year_note.setText(f"A review {months} into the year." if elapsed else "A review at the year's end.")
        self.december.setVisible(self.year_end.currentIndex() != _DECEMBER)

    def _ticked(self, box: QCheckBox) -> None:
        totals = self.holds["totals"]
        if box is totals:  # a few totals and fuller data rule each other out
            for other in self.holds.values():
                if other is not totals:
                    other.setChecked(False)
        elif box is not self.has_files:
            totals.setChecked(False)
        if not self._has_own_years:
            with QSignalBlocker(self.years):
                self.years.setValue(_YEARS_OF_TOTALS if totals.isChecked() else _YEARS)
        self._propose()

    def _propose(self) -> None:
        if not self._is_own_choice:
            self.methods.tick(suited_to(self._job))
        advice = "These suit that data." if self._job else "With none ticked, they follow the data as it comes in."
        self._advice.setText(f"{advice} You can change them at any time.")
        self.years.setEnabled(bool(self._job) or not self.has_files.isChecked())

    def accept(self) -> None:
        try:
            project = move_valuation(new_project(), typed_date(self.date.text()))
            year_end = self.year_end.currentIndex() + 1
            settings = {
                "client": self.client.text().strip(),
                "year_end_month": year_end,
                "first_origin_year": origin_year(project.valuation_date, year_end) + 1 - self.years.value(),
                "job": self._job,
                "methods": self.methods.ticked if self._is_own_choice else (),
            }
            self.project = apply_edits(project, [((key,), value) for key, value in settings.items()])
        except AoeError as error:
            show_text(self.refusal, reason_of(error))
            return
        super().accept()
