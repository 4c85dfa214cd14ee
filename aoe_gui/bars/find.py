"""Find: a figure, a label or a table's title, on any page of the segment in view."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit

from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.terms import Cell
from aoe_gui.document import Document
from aoe_gui.preferences.display import exact_text, usual_mark
from aoe_gui.tabs.base import Tab
from aoe_gui.widgets.text import button, mark_button, plain_label


class Match(NamedTuple):
    """A place where the text was found: a page, one of its tables by `key`, or one cell of that."""

    tab: Tab
    page: str
    key: str
    cell: Cell | None = None


class FindBar(QFrame):
    found = Signal(object)
    closed = Signal()

    def __init__(self, document: Document, tabs: Sequence[Tab]) -> None:
        super().__init__()
        self.setObjectName("header")
        self._document, self._tabs = document, tabs
        self._matches: list[Match] | None = None
        self._at = -1
        self.text = QLineEdit(placeholderText="A figure, a label or the name of a table")
        self.text.setAccessibleName("Find")
        self.count = plain_label(role="quiet", wrap=False)
        line = QHBoxLayout(self)
        line.setContentsMargins(14, 4, 8, 4)
        steps = button("Next", lambda: self.step(1)), button("Previous", lambda: self.step(-1))
        for widget in (plain_label("Find"), self.text, *steps, self.count):
            line.addWidget(widget)
        line.addStretch()
        line.addWidget(mark_button("✕", "Close Find", self._close))
        self.text.textChanged.connect(self._forget)
        document.changed.connect(self._forget)
        document.replaced.connect(self.hide)
        self.hide()

    def open(self) -> None:
        self.show()
        self.text.selectAll()
        self.text.setFocus()

    def _close(self) -> None:
        self.hide()
        self.closed.emit()

    def _forget(self) -> None:
        self._matches = None
        self.count.clear()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
            self.text.setFocus()
        elif event.key() == Qt.Key.Key_Escape:
            self._close()

    def step(self, way: int) -> None:
        """Go to the next match (1) or the previous one (-1). The first is one on the page in view, if that has any."""
        if not (wanted := self.text.text().strip().casefold()):
            self.open()
            return
        self.show()
        if self._matches is None:
            self._matches = [match for tab in self._tabs for match in self._in(tab, wanted)]
            here = (
                at for at, each in enumerate(self._matches) if each.tab.isVisible() and each.page == each.tab.page_key
            )
            first = next(here, 0)
            self._at = first - 1 if way > 0 else first
        if not self._matches:
            self.count.setText("Not found in this segment")
            return
        self._at = (self._at + way) % len(self._matches)
        self.count.setText(f"{self._at + 1} of {len(self._matches)}")
        self.found.emit(self._matches[self._at])

    def _in(self, tab: Tab, wanted: str) -> Iterator[Match]:
        for page in tab.pages():
            tables = [table for key in page.sources for table in self._document.tables(key)]
            if wanted in page.title.casefold() and not any(wanted in each.title.casefold() for each in tables):
                yield Match(tab, page.key, page.key)
            for table in tables:
                cells = self._cells(Layout(table), wanted)
                if wanted in table.title.casefold():
                    yield Match(tab, page.key, table.key)
                else:
                    yield from (Match(tab, page.key, cell.block.table.key, cell) for cell in cells)

    def _cells(self, layout: Layout, wanted: str) -> Iterator[Cell]:
        """Yield the cells that match by figure, and the first cell of each row or column that matches by label.

        A figure is found by the start of it, as shown or in full, with or without separators.
        """
        digits = _bare(wanted)
        if re.fullmatch(r"-?[\d.,]+%?", digits):
            for cell in layout.places():
                texts = (_bare(self._document.display.text(cell)), exact_text(cell))
                if (
                    cell.known
                    and cell.block is not layout.table.echo
                    and any(text.startswith(digits) for text in texts)
                ):
                    yield cell
        lines = (*zip(layout.row_labels, layout.cells), *zip(layout.column_labels, zip(*layout.cells)))
        for label, cells in lines:
            if wanted in re.sub(r"^\(\d+\) ", "", label).casefold() and (first := next(filter(None, cells), None)):
                yield first


def _bare(figure: str) -> str:
    """Return a figure without its spaces, dollar sign and separators of thousands."""
    return re.sub(rf"[\s'’$]|{re.escape('.' if usual_mark() == ',' else ',')}", "", figure)
