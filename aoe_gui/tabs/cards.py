"""The cards of a page, one below another. Those of a long page are made a few at a time, between keys and clicks."""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from aoe_engine.exhibit.table import Table
from aoe_gui.document import Document
from aoe_gui.widgets.card import Card

_SLICE = 0.04  # seconds


class Cards(QObject):
    made = Signal(Card)
    grew = Signal()
    """More of a long page's cards are there."""

    def __init__(self, document: Document, page: QWidget, column: QVBoxLayout) -> None:
        super().__init__(page)
        self._document, self._page, self._column = document, page, column
        self.so_far: dict[str, Card] = {}
        self._to_make: list[Table] = []
        self._folded: Sequence[str] = ()
        self._first_place = 0
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(lambda: self._go_on(_SLICE))

    @property
    def is_growing(self) -> bool:
        return bool(self._to_make)

    def all(self) -> dict[str, Card]:
        """By the key of its table. Any that are still to come are made now."""
        self._go_on(None)
        return self.so_far

    def show(self, tables: Sequence[Table], folded: Sequence[str], first_place: int) -> None:
        """A table keeps the card that it has."""
        before, self.so_far = self.so_far, {}
        self._folded, self._first_place, self._to_make = folded, first_place, []
        kept = [at for at, table in enumerate(tables) if table.key in before]
        at_once = kept[-1] + 1 if kept else 0
        for table in tables[:at_once]:
            self._put(table, before.pop(table.key, None))
        for card in before.values():
            self._column.removeWidget(card)
            card.hide()
            card.deleteLater()
        self._to_make = list(tables[at_once:])
        self._make(_SLICE)

    def _go_on(self, seconds: float | None) -> None:
        if self._to_make:
            self._make(seconds)
            self.grew.emit()

    def _make(self, seconds: float | None) -> None:
        """At least one."""
        start = monotonic()
        while self._to_make:
            self._put(self._to_make.pop(0), None)
            if seconds is not None and monotonic() - start >= seconds:
                return self._timer.start()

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
