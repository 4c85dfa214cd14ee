"""Segments by tables: what the import brings for each, where it comes from, and what is still missing."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from aoe_engine.importing.files.cells import cell_name
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.plan.slots import Slot, slots_of
from aoe_gui.preferences.theme import colours

_STATES = {
    "asked": "? To be settled",
    "held": "In the project",
    "follows": "From the others",
    "pooled": "From the pool",
    "not needed": "Not needed",
    "missing": "Missing",
}
_MOST_SHOWN = 5
"""With more segments than this, the grid scrolls."""


def _source(row: Row, names_files: bool) -> str:
    """Name a row's place in a few characters."""
    sheet = row.sheet.name if row.sheet else ""
    name = row.file.source.name.rpartition(".")[0] if names_files or not sheet else sheet
    return f"{cell_name(row.areas[0].first)}, {name or row.file.source.name}"


def slot_in_words(slot: Slot) -> str:
    """Say where a slot's table comes from, and what its total is."""
    start = f"{slot.segment}, {slot.title}"
    if slot.row and slot.total is not None:
        return f"{start}: {slot.total:,.0f} for {slot.total_is}. From {slot.row.place}."
    return f"{start}: {_STATES.get(slot.state, 'read').strip('? ').lower()}."


class SlotGrid(QTableWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What the review needs, by segment and table")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        digit = self.fontMetrics().horizontalAdvance("0")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(14 * digit)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        self.verticalHeader().setMaximumWidth(24 * digit)
        self.slots: dict[tuple[int, int], Slot] = {}
        self._segments: list[str] = []
        self._kinds: list[str] = []
        self.currentCellChanged.connect(self._choose)

    def _choose(self, row: int, column: int) -> None:
        if slot := self.slots.get((row, column)):
            self.chosen.emit(slot)

    def show_plan(self, plan: Plan) -> None:
        """Fill the grid. The segments and tables that it had already keep their order, and new ones follow them."""
        slots = slots_of(plan)
        names, titles = dict.fromkeys(slot.segment for slot in slots), {slot.kind: slot.title for slot in slots}
        self._segments = [name for name in dict.fromkeys((*self._segments, *names)) if name in names]
        self._kinds = [kind for kind in dict.fromkeys((*self._kinds, *titles)) if kind in titles]
        self.slots = {(self._segments.index(slot.segment), self._kinds.index(slot.kind)): slot for slot in slots}
        with QSignalBlocker(self):
            self.clearContents()
            self.setRowCount(len(self._segments))
            self.setColumnCount(len(self._kinds))
            self.setVerticalHeaderLabels(self._segments)
            self.setHorizontalHeaderLabels([titles[kind].replace(" ", "\n", 1) for kind in self._kinds])
            for (row, column), slot in self.slots.items():
                self.setItem(row, column, self._item(slot, len(plan.sources) > 1))
        rows = min(self.rowCount(), _MOST_SHOWN) * self.verticalHeader().defaultSectionSize()
        around = self.horizontalHeader().sizeHint().height() + self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(max(self.minimumHeight(), rows + around + 2 * self.frameWidth()))

    def _item(self, slot: Slot, names_files: bool) -> QTableWidgetItem:
        top = _STATES.get(slot.state) or ("Read" if slot.total is None else f"{slot.total:,.0f}")
        item = QTableWidgetItem(f"{top}\n{_source(slot.row, names_files)}" if slot.row else top)
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setData(Qt.ItemDataRole.AccessibleTextRole, slot_in_words(slot))
        if slot.state == "asked":
            item.setBackground(QColor(colours().flagged))
        if slot.state != "read":
            item.setForeground(QColor(colours().warning if slot.state in ("asked", "missing") else colours().quiet))
        return item

    def point_at(self, row: Row | None) -> Slot | None:
        """Mark a slot that the row fills, and return it: the one that is marked already, if the row fills that."""
        filled = [at for at, slot in self.slots.items() if row and slot.row and slot.row.number == row.number]
        marked = (self.currentRow(), self.currentColumn())
        at = marked if marked in filled else next(iter(filled), (-1, -1))
        with QSignalBlocker(self):
            self.setCurrentCell(*at)
        return self.slots.get(at)
