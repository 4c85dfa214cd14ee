"""What to ask the client for."""

from __future__ import annotations

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.methods import METHODS
from aoe_engine.project.model import MOST_AGES, Project, origin_year
from aoe_engine.project.timeline import long_date
from aoe_gui.widgets.text import plain_label


class RequestDialog(QDialog):
    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle("Data request")
        self.methods = {method.id: QCheckBox(method.name) for method in METHODS}
        self.methods[METHODS[0].id].setChecked(True)
        last = origin_year(project.valuation_date, project.year_end_month)
        earliest = min(project.first_origin_year, last + 1 - MOST_AGES // 12)
        self.first_year = QSpinBox(minimum=earliest, maximum=last, value=project.first_origin_year)
        self.first_year.setAccessibleName("From origin year")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.save_button = buttons.button(QDialogButtonBox.StandardButton.Save)
        grid = QGridLayout()
        for place, box in enumerate(self.methods.values()):
            grid.addWidget(box, place % 7, place // 7)
            box.toggled.connect(lambda: self.save_button.setEnabled(bool(self.chosen)))
        form = QFormLayout()
        form.addRow("From origin year", self.first_year)
        layout = QVBoxLayout(self)
        about = (
            "A blank workbook for the client, with a sheet for each segment, valued at "
            f"{long_date(project.valuation_date)}."
        )
        layout.addWidget(plain_label(f"{about} Ask for the data of these methods:"))
        layout.addLayout(grid)
        layout.addLayout(form)
        layout.addWidget(buttons)

    @property
    def chosen(self) -> list[str]:
        return [key for key, box in self.methods.items() if box.isChecked()]
