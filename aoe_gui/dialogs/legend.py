"""What each mark in the window means, beside a sample drawn as the grids draw it."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from aoe_gui.preferences.display import localised
from aoe_gui.preferences.theme import colours
from aoe_gui.tables.grid_painting import TOO_NARROW, CellPainter, Look
from aoe_gui.widgets.text import plain_label

IN_TABLES = {
    "Typed or imported. Only a ruled cell takes input.": Look("1,250", takes_input=True, typed=True),
    "Calculated. Ctrl+E shows from what.": Look("1,250"),
    "A result or a total.": Look("1,250", strong=True),
    "Typed over a calculated figure. Delete brings that back.": Look(
        "1.350", takes_input=True, typed=True, typed_over=True
    ),
    "Projected.": Look("1,250", projected=True),
    "The average that is selected, or the case as it stands.": Look("1.350", chosen=True),
    "Struck out: no average takes it.": Look("1.350", struck=True),
    "Above the median of its column.": Look("1.420", heat=1),
    "Below the median of its column.": Look("1.280", heat=-1),
    "In doubt. The reason stands below the table.": Look("1,250", flagged=True),
    "It has your note, which the exhibits print.": Look("1,250", noted=True),
    "The walkthrough's step asks you to decide it.": Look("1.350", marked=True),
    "The column is too narrow. Double-click the edge of its heading.": Look(TOO_NARROW),
}
_ELSEWHERE = {
    "✓": "The page has data, and no open point.",
    "!": "The page has open points that could move the reserve. Their number or its reserve follows.",
    "note": "The page has a point that is only worth knowing.",
    "2/5": "So many of the interview's questions are answered.",
    "▲ ▼": "How far the last edit moved the selected reserve.",
}


class _Sample(QWidget):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look._replace(text=localised(look.text))
        self.setFixedSize(10 * self.fontMetrics().horizontalAdvance("0"), self.fontMetrics().height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        artist, box = CellPainter(self.font()), self.rect()
        with QPainter(self) as painter:
            painter.fillRect(box, QColor(colours().paper))
            artist.paint(painter, box, self._look)


class Legend(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Legend")
        form = QFormLayout(self, labelAlignment=Qt.AlignmentFlag.AlignRight)
        form.addRow(plain_label("In tables", "title"))
        for meaning, look in IN_TABLES.items():
            form.addRow(_Sample(look), plain_label(meaning, wrap=False))
        form.addRow(plain_label("In the list of pages, and at the top", "title"))
        for mark, meaning in _ELSEWHERE.items():
            form.addRow(plain_label(mark), plain_label(meaning, wrap=False))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
