"""What to ask the client for."""

from __future__ import annotations

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.project.job import wanted_methods
from aoe_engine.project.model import MOST_AGES, Project, origin_year
from aoe_engine.project.timeline import long_date
from aoe_gui.dialogs.method_ticks import MethodTicks
from aoe_gui.widgets.text import plain_label


class RequestDialog(QDialog):
    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle("Data request")
        self.methods = MethodTicks(wanted_methods(project))
        last = origin_year(project.valuation_date, project.year_end_month)
        earliest = min(project.first_origin_year, last + 1 - MOST_AGES // 12)
        self.first_year = QSpinBox(minimum=earliest, maximum=last, value=project.first_origin_year)
        self.first_year.setAccessibleName("From origin year")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.save_button = buttons.button(QDialogButtonBox.StandardButton.Save)
        self.methods.clicked.connect(lambda: self.save_button.setEnabled(bool(self.chosen)))
        form = QFormLayout()
        form.addRow("From origin year", self.first_year)
        layout = QVBoxLayout(self)
        about = (
            "A blank workbook for the client, with a sheet for each segment, valued at "
            f"{long_date(project.valuation_date)}."
        )
        layout.addWidget(plain_label(f"{about} Ask for the data of these methods:"))
        layout.addWidget(self.methods)
        layout.addLayout(form)
        layout.addWidget(buttons)

    @property
    def chosen(self) -> list[str]:
        return list(self.methods.ticked)
