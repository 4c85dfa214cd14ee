"""The plan's rows, with a tick for each that is taken. Those that need an answer come first."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from aoe_engine.errors import AoeError
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.project.timeline import long_date
from aoe_gui.theme import colours

_HEADINGS = ("Take", "Table", "Segment", "Units", "Date", "What it replaces, or why not")
_WIDEST = (44, 24, 22, 14, 14)  # digits


def in_plain_words(error: AoeError) -> str:
    """Without the remedy for the command line."""
    return str(getattr(error, "doubt", error))


def _texts(row: Row, names_files: bool) -> list[str]:
    made, file = row.made, row.file.source.name
    place = row.place if names_files else row.place.removeprefix(file).removeprefix(", ") or file
    place = place.replace("sheet '", "").replace("', ", ", ")
    if not row.is_taken:
        return [place, row.title, ", ".join(row.segments), "", "", row.left_out]
    date = made["valuation_date"].value if "valuation_date" in made else None
    outcome = row.replaces or "Nothing"
    if row.problem:
        outcome = f"{'?' if row.asked else '!'} {in_plain_words(row.problem).removeprefix(row.place).lstrip(':, ')}"
    elif row.joined_to:
        outcome = f"Read with {row.joined_to.place}"
    units = made["units"].text if "units" in made and made["units"].value else ""
    return [place, row.title, ", ".join(row.segments), units, long_date(date) if date else "", outcome]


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

    def show_plan(self, plan: Plan, current: Row | None) -> None:
        self.rows = sorted(plan.rows, key=lambda row: (not row.problem, not row.can_be_taken))
        position = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            for row in self.rows:
                texts = _texts(row, len(plan.sources) > 1)
                item = QTreeWidgetItem(self, texts)
                if row.can_be_taken:
                    item.setCheckState(0, Qt.CheckState.Checked if row.is_taken else Qt.CheckState.Unchecked)
                if colour := colours().warning if row.problem else "" if row.is_taken else colours().quiet:
                    for column in range(len(texts)):
                        item.setForeground(column, QBrush(QColor(colour)))
            for column, widest in enumerate(_WIDEST):
                self.resizeColumnToContents(column)
                self.setColumnWidth(
                    column, min(self.columnWidth(column) + 12, widest * self.fontMetrics().horizontalAdvance("0"))
                )
            self.verticalScrollBar().setValue(position)
            if current and (shown := self.topLevelItem(self.rows.index(current))):
                self.setCurrentItem(shown)
