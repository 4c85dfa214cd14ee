"""All that the files hold, in their order, with a tick for each block that is taken."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.project.timeline import long_date
from aoe_gui.preferences.theme import colours
from aoe_gui.widgets.text import sentence

_HEADINGS = ("Take", "Headed", "Table", "Segment", "Units", "Date", "What it replaces; remarks")
_WIDEST = (32, 34, 22, 20, 14, 14)  # digits


def _without_place(text: str, row: Row) -> str:
    """Return a message without the file, sheet or range at its start, which the row already shows."""
    for place in (row.place, row.sheet.where() if row.sheet else "", row.file.source.name):
        text = text.removeprefix(place)
    return sentence(text.lstrip(":, "))


def _remarks(row: Row) -> str:
    if not row.is_taken:
        return f"Left out. {row.left_out}."
    if row.problem:
        cause = getattr(row.problem, "doubt", str(row.problem))
        return f"{'Question' if row.asked else 'Fault'}: {_without_place(cause, row)}"
    if row.joined_to:
        return "Read with another list."
    notes = (_without_place(note, row) for note in row.notes)
    return " ".join([f"{row.replaces}.", *notes] if row.replaces else notes)


def _texts(row: Row, names_files: bool) -> list[str]:
    made, file = row.made if row.is_taken else {}, row.file.source.name
    place = row.place if names_files else row.place.removeprefix(file).removeprefix(", ") or file
    date = made["valuation_date"].value if "valuation_date" in made else None
    return [
        place.replace("sheet '", "").replace("', ", ", "),
        row.heading,
        row.title,
        ", ".join(row.segments),
        made["units"].text if "units" in made and made["units"].value else "",
        long_date(date) if date else "",
        _remarks(row),
    ]


class Checklist(QTreeWidget):
    chosen = Signal(object)
    ticked = Signal(object, bool)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Blocks found")
        self.setHeaderLabels(_HEADINGS)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.header().setSectionResizeMode(len(_HEADINGS) - 1, QHeaderView.ResizeMode.Stretch)
        self.rows: list[Row] = []
        self.currentItemChanged.connect(lambda item: self.chosen.emit(self.row_of(item)) if item else None)
        self.itemChanged.connect(
            lambda item: self.ticked.emit(self.row_of(item), item.checkState(0) == Qt.CheckState.Checked)
        )

    def row_of(self, item: QTreeWidgetItem) -> Row:
        return self.rows[self.indexOfTopLevelItem(item)]

    def show_plan(self, plan: Plan) -> None:
        self.rows = sorted(plan.rows, key=lambda row: row.number)
        position = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            for row in self.rows:
                texts = _texts(row, len(plan.sources) > 1)
                item = QTreeWidgetItem(self, texts)
                if row.can_be_taken:
                    item.setCheckState(0, Qt.CheckState.Checked if row.is_taken else Qt.CheckState.Unchecked)
                if row.problem or not row.is_taken:
                    colour = colours().warning if row.problem else colours().quiet
                    for column in range(len(texts)):
                        item.setForeground(column, QBrush(QColor(colour)))
            for column, widest in enumerate(_WIDEST):
                self.resizeColumnToContents(column)
                self.setColumnWidth(
                    column, min(self.columnWidth(column) + 12, widest * self.fontMetrics().horizontalAdvance("0"))
                )
            self.verticalScrollBar().setValue(position)

    def point_at(self, row: Row | None) -> None:
        if row and (item := self.topLevelItem(self.rows.index(row))):
            with QSignalBlocker(self):
                self.setCurrentItem(item)
