"""Asks for the date of the next review, and says what a roll to it does."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QLineEdit, QWidget

from aoe_engine.engagement.roll import what_rolls
from aoe_engine.errors import AoeError
from aoe_engine.importing.values.dates import typed_date
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import date_of, long_date, month_of
from aoe_gui.failures import reason_of
from aoe_gui.widgets.text import button, plain_label, show_text

_STEPS = {1: "A month on", 3: "A quarter on", 12: "A year on"}


class RollDialog(QDialog):
    """The dialog for a roll forward.

    At first it offers the same step as the last roll took, and `to` is the date chosen.
    """

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle("Roll forward")
        self._project, own = project, month_of(project.valuation_date)
        last_step = own - month_of(project.prior.valuation_date) if project.prior else 12
        self.to = date_of(own + (last_step if last_step > 0 else 12))
        self.date, self.about, self.refusal = QLineEdit(), plain_label(), plain_label(role="refusal")
        self.date.setAccessibleName("New valuation date")
        line = QHBoxLayout()
        line.addWidget(self.date)
        self.steps = {
            months: button(text, partial(self.date.setText, date_of(own + months).isoformat()))
            for months, text in _STEPS.items()
        }
        for step in self.steps.values():
            step.setAutoDefault(False)
            line.addWidget(step)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.start = buttons.addButton("Start the review", QDialogButtonBox.ButtonRole.AcceptRole)
        self.start.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("New valuation date", line)
        for widget in (self.about, self.refusal, buttons):
            form.addRow(widget)
        self.date.textChanged.connect(self._describe)
        self.date.setText(self.to.isoformat())
        self.setMinimumWidth(560)

    def _describe(self) -> None:
        try:
            self.to = date_of(month_of(typed_date(self.date.text())))
            said = [f"This starts a new project, valued at {long_date(self.to)}.", *what_rolls(self._project, self.to)]
            refusal = ""
        except AoeError as error:
            said, refusal = [], reason_of(error)
        show_text(self.about, "\n\n".join([" ".join(said[:-1]), *said[-1:]]).strip())
        show_text(self.refusal, refusal)
        self.start.setEnabled(not refusal)
