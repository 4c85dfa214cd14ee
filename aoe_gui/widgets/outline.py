"""The list of a tab's pages, with the tables of the chosen one."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from aoe_gui.theme import colours


class Entry(NamedTuple):
    key: str
    title: str
    group: str
    status: str
    parts: tuple[tuple[str, str], ...]
    """The key and title of each table."""


class Outline(QTreeWidget):
    chosen = Signal(str)
    enter_pressed = Signal()

    def __init__(self, name: str, digits: int) -> None:
        super().__init__()
        self.setObjectName("outline")
        self.setAccessibleName(name)
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setFixedWidth(digits * self.fontMetrics().horizontalAdvance("0") + 20)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(4)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.page_items: dict[str, QTreeWidgetItem] = {}
        self._shown: object = None
        self._parts: dict[str, object] = {}
        self.currentItemChanged.connect(self._choose)
        self.setExpandsOnDoubleClick(False)
        self.itemClicked.connect(self._open_group)

    def show_entries(self, entries: Sequence[Entry], current: str) -> None:
        with QSignalBlocker(self):
            shape = [(entry.key, entry.title, entry.group) for entry in entries], colours()
            if shape != self._shown:
                self._shown = shape
                self._build(entries)
            for entry in entries:
                item = self.page_items[entry.key]
                item.setText(1, entry.status)
                if self._parts.get(entry.key, ()) != entry.parts:
                    self._parts[entry.key] = entry.parts
                    item.takeChildren()
                    for key, title in entry.parts:
                        part = _item(item, title, key)
                        part.setForeground(0, QColor(colours().quiet))
                        part.setFirstColumnSpanned(True)
                    item.setExpanded(True)
            page, selected = self.page_items[current], self.currentItem()
            if selected is None or (page not in (selected, selected.parent()) and _key(selected)):
                self.setCurrentItem(page)
                self.scrollToItem(page)

    def _build(self, entries: Sequence[Entry]) -> None:
        self.clear()
        self.page_items, self._parts = {}, {}
        groups: dict[str, QTreeWidgetItem] = {"": self.invisibleRootItem()}
        for entry in entries:
            if entry.group not in groups:
                groups[entry.group] = _item(groups[""], entry.group, "")
                groups[entry.group].setForeground(0, QColor(colours().quiet))
            self.page_items[entry.key] = _item(groups[entry.group], entry.title, entry.key)
            self.page_items[entry.key].setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if entry.status:
                groups[entry.group].setExpanded(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or item is None:
            super().keyPressEvent(event)
        elif _key(item):
            self.enter_pressed.emit()
        else:
            self._open_group(item)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """A press folds the last page's tables away, so that another entry may come to lie under the pointer."""
        if not event.buttons():
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if item := self.currentItem():
            self.setCurrentItem(item)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and _key(item):
            self.chosen.emit(_key(item))

    def _open_group(self, item: QTreeWidgetItem) -> None:
        if not _key(item):
            item.setExpanded(not item.isExpanded())


def _item(parent: QTreeWidgetItem, title: str, key: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [title, ""])
    item.setData(0, Qt.ItemDataRole.UserRole, key)
    item.setToolTip(0, f"<p>{escape(title)}</p>")
    return item


def _key(item: QTreeWidgetItem) -> str:
    return str(item.data(0, Qt.ItemDataRole.UserRole))
