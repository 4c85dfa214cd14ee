"""The cards of a page, one below another. What is not yet in sight is done in slices, between keys and clicks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from aoe_engine.exhibit.table import Table
from aoe_gui.document import Document
from aoe_gui.scheduler import Job, Priority
from aoe_gui.tables.card import Card

_SLICE = 0.04  # seconds
_AFTER_THE_PAINT = 0.015  # seconds


class Cards(QObject):
    """Keeps one card for each table of the page in view, in the page's column."""

    made = Signal(Card)
    caught_up = Signal()
    """Emitted when more of the cards have been made or brought up to date."""

    def __init__(self, document: Document, page: QWidget, column: QVBoxLayout) -> None:
        super().__init__(page)
        self._document, self._page, self._column = document, page, column
        self.so_far: dict[str, Card] = {}
        """The cards that have been made so far, by the key of their table."""
        self._to_show: list[Table] = []
        self._folded: Sequence[str] = ()
        self._first_place = 0
        self._job = Job(document.scheduler, Priority.DRAWING, self.caught_up.emit)

    @property
    def is_behind(self) -> bool:
        """Whether some tables have no card yet, or a card that still shows old figures."""
        return bool(self._to_show)

    def all(self) -> dict[str, Card]:
        """Return every card by the key of its table, after doing whatever was left for later."""
        if self.is_behind:
            self._job.start(self._show_the_rest())
            self._job.finish()
            self.caught_up.emit()
        return self.so_far

    def show(self, tables: Sequence[Table], folded: Sequence[str], first_place: int) -> None:
        """Show these tables, starting at `first_place` in the column. A table that had a card keeps it.

        Cards below the window are brought up to date after the paint. One above the window cannot wait: if it grew
        later, it would move the others.
        """
        self._job.cancel()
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
            self._job.start(self._show_the_rest(), delay=_AFTER_THE_PAINT, turn_length=_SLICE)
        elif tables[kept:]:
            self._to_show = list(tables[kept:])
            self._job.start(self._show_the_rest(), turn_length=_SLICE)
            self._job.run_for(_SLICE)

    def _show_the_rest(self) -> Iterator[None]:
        """Show one of the remaining tables in each step."""
        while self._to_show:
            table = self._to_show.pop(0)
            if table.key in self.so_far:
                self.so_far[table.key].show_table(table)
            else:
                self._put(table, None)
            if self._to_show:
                yield

    def _put(self, table: Table, card: Card | None) -> None:
        """Show a table in its card, or in a new one, and place that after the cards so far."""
        if card:
            card.show_table(table)
        else:
            self.made.emit(card := Card(table, self._document, table.key in self._folded, self._page))
        if self._column.indexOf(card) != (position := self._first_place + len(self.so_far)):
            self._column.removeWidget(card)
            self._column.insertWidget(position, card)
            card.show()
        self.so_far[table.key] = card
