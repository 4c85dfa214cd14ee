"""The list of a tab's pages. Folded, it is a drop-down list above the page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem

from aoe_gui.preferences.theme import colours

_INDENT = 12


class OutlineEntry(NamedTuple):
    """One page in the list. `group` is the title of the folder that holds it, or "" for the top level."""

    key: str
    title: str
    group: str
    status: str
    has_open_points: bool


class Outline(QTreeWidget):
    chosen = Signal(str)
    enter_pressed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName("outline")
        self.setAccessibleName(name)
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(_INDENT)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(4)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Fixed)
        self.page_items: dict[str, QTreeWidgetItem] = {}
        self._groups: dict[str, QTreeWidgetItem] = {}
        self._shown: object = None
        self.currentItemChanged.connect(self._choose)
        self.setExpandsOnDoubleClick(False)
        self.itemClicked.connect(self._open_group)

    def start_afresh(self) -> None:
        """Forget which groups are unfolded, as for a newly opened project."""
        self._groups, self._shown = {}, None

    def show_entries(self, entries: Sequence[OutlineEntry], current: str) -> None:
        with QSignalBlocker(self):
            shape = [(entry.key, entry.title, entry.group) for entry in entries], colours()
            if shape != self._shown:
                self._shown = shape
                self._build(entries)
            for entry in entries:
                self.page_items[entry.key].setText(1, entry.status)
            for name, group in self._groups.items():  # what is open must show while its group is folded
                has_open_points = any(each.group == name and each.has_open_points for each in entries)
                group.setText(1, "!" if has_open_points else "")
            self._fit(entries)
            page, selected = self.page_items[current], self.currentItem()
            if selected is None or (selected is not page and _key(selected)):
                self.setCurrentItem(page)
                self.scrollToItem(page)

    def _fit(self, entries: Sequence[OutlineEntry]) -> None:
        """Make the list wide enough for every name. The marks' column never narrows, so that the page holds still."""
        width = self.fontMetrics().horizontalAdvance
        names = max(max(width(each.title) + (_INDENT if each.group else 0), width(each.group)) for each in entries)
        marks = max(self.columnWidth(1), *(width(each.status) + 8 for each in entries))
        self.setColumnWidth(1, marks)
        self.setFixedWidth(_INDENT + names + 8 + marks + self.verticalScrollBar().sizeHint().width())

    def _build(self, entries: Sequence[OutlineEntry]) -> None:
        opened = {name for name, group in self._groups.items() if group.isExpanded()}
        self.clear()
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance("note") + 8)
        self.page_items, self._groups, root = {}, {}, self.invisibleRootItem()
        for entry in entries:
            if entry.group and entry.group not in self._groups:
                self._groups[entry.group] = _item(root, entry.group, "")
                self._groups[entry.group].setForeground(0, QColor(colours().quiet))
            self.page_items[entry.key] = _item(self._groups.get(entry.group, root), entry.title, entry.key)
        for name, group in self._groups.items():
            group.setExpanded(name in opened)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or item is None:
            super().keyPressEvent(event)
        elif _key(item):
            self.enter_pressed.emit()
        else:
            self._open_group(item)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and _key(item):
            self.chosen.emit(_key(item))

    def _open_group(self, item: QTreeWidgetItem) -> None:
        if not _key(item):
            item.setExpanded(not item.isExpanded())


class FoldedOutline(QComboBox):
    chosen = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(maxVisibleItems=30, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setAccessibleName(name)
        self.activated.connect(lambda row: self.chosen.emit(self.itemData(row)))

    def show_entries(self, entries: Sequence[OutlineEntry], current: str) -> None:
        self.clear()
        for at, entry in enumerate(entries):
            if at and entry.group != entries[at - 1].group:
                self.insertSeparator(self.count())
            self.addItem(f"{entry.title}   {entry.status}".strip(), entry.key)
        self.setCurrentIndex(self.findData(current))


def _item(parent: QTreeWidgetItem, title: str, key: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [title, ""])
    item.setData(0, Qt.ItemDataRole.UserRole, key)
    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


def _key(item: QTreeWidgetItem) -> str:
    """Return the key of an item's page, or "" if the item is a group."""
    return str(item.data(0, Qt.ItemDataRole.UserRole))
