"""The cards of a page, one below another. What is not yet in sight is done in slices, between keys and clicks."""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from aoe_engine.exhibit.table import Table
from aoe_gui.document import Document
from aoe_gui.tables.card import Card

_SLICE = 0.04  # seconds
_AFTER_THE_PAINT = 15  # milliseconds


class Cards(QObject):
    made = Signal(Card)
    caught_up = Signal()
    """More of the cards are there, or show their table."""

    def __init__(self, document: Document, page: QWidget, column: QVBoxLayout) -> None:
        super().__init__(page)
        self._document, self._page, self._column = document, page, column
        self.so_far: dict[str, Card] = {}
        self._to_show: list[Table] = []
        self._folded: Sequence[str] = ()
        self._first_place = 0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(lambda: self._catch_up(_SLICE))

    @property
    def is_behind(self) -> bool:
        return bool(self._to_show)

    def all(self) -> dict[str, Card]:
        """By the key of its table. Whatever was left for later is done now."""
        self._catch_up(None)
        return self.so_far

    def show(self, tables: Sequence[Table], folded: Sequence[str], first_place: int) -> None:
        """A table keeps its card. One above the window cannot wait: if it grew later, it would move the others."""
        before, self.so_far = self.so_far, {}
        self._folded, self._first_place, self._to_show = folded, first_place, []
        kept = max((at + 1 for at, table in enumerate(tables) if table.key in before), default=0)
        stay_put = [table.key for table in tables] == list(before)
        foot, focused = self._page.visibleRegion().boundingRect().bottom(), self._page.focusWidget() or self._page
        for table in tables[:kept]:
            card = before.pop(table.key, None)
            if card and stay_put and card.y() > foot and not card.isAncestorOf(focused):
                self.so_far[table.key] = card
                self._to_show.append(table)
            else:
                self._put(table, card)
        for card in before.values():
            self._column.removeWidget(card)
            card.hide()
            card.deleteLater()
        if self._to_show:
            self._timer.start(_AFTER_THE_PAINT)
        else:
            self._to_show = list(tables[kept:])
            self._go_on(_SLICE)

    def _catch_up(self, seconds: float | None) -> None:
        if self._to_show:
            self._go_on(seconds)
            self.caught_up.emit()

    def _go_on(self, seconds: float | None) -> None:
        """With at least one table."""
        start = monotonic()
        while self._to_show:
            table = self._to_show.pop(0)
            if table.key in self.so_far:
                self.so_far[table.key].show_table(table)
            else:
                self._put(table, None)
            if seconds is not None and monotonic() - start >= seconds:
                return self._timer.start(0)

    def _put(self, table: Table, card: Card | None) -> None:
        if card:
            card.show_table(table)
        else:
            self.made.emit(card := Card(table, self._document, table.key in self._folded, self._page))
        if self._column.indexOf(card) != (position := self._first_place + len(self.so_far)):
            self._column.removeWidget(card)
            self._column.insertWidget(position, card)
            card.show()
        self.so_far[table.key] = card
