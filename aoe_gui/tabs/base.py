"""What every tab does: an outline of its pages on the left, and the chosen page's tables on the right."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.point import Point
from aoe_gui.document import Document
from aoe_gui.failures import reason_of
from aoe_gui.points.line import PointsLine
from aoe_gui.points.words import serious
from aoe_gui.tabs.waiting import Waiting
from aoe_gui.widgets.card import Card
from aoe_gui.widgets.grid import Grid
from aoe_gui.widgets.outline import Entry, Outline
from aoe_gui.widgets.text import NeedsList, plain_label, show_text

POINTS = "points"
"""The key of the page of open points."""
_TICK = "✓"


class Lead(QFrame):
    """A panel that stands above a page's tables."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("lead")
        self.refusal = plain_label(role="refusal")
        self.refusal.hide()

    def attempt(self, act: Callable[[], object]) -> bool:
        """Do something to the project, or say why not."""
        try:
            act()
        except AoeError as error:
            show_text(self.refusal, reason_of(error))
            return False
        show_text(self.refusal, "")
        return True

    def refresh(self) -> None:
        """Show the document as it is now."""

    def controls(self) -> list[QWidget]:
        return [
            each
            for each in self.findChildren(QWidget)
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus and each.window() is self.window() and not each.focusProxy()
        ]


@dataclass(frozen=True)
class Page:
    """`sources` are the keys of exhibits or of single tables. The first is also the page's own key."""

    title: str
    sources: Sequence[str]
    group: str = ""
    status: str = ""
    needs: Callable[[], list[Need]] = list
    needs_title: str = "Still needed"
    lead: Lead | None = None
    folded: Sequence[str] = ()
    shown_with: Sequence[str] = ()
    """Exhibits whose tables come with the sources, and have their home here."""
    empty: str = ""
    """What to say if the page has nothing else."""
    judges: bool = False
    """Whether the reserve is judged here, so that the page says what is open."""

    @property
    def key(self) -> str:
        return self.sources[0]

    def owns(self, key: str) -> bool:
        return key in self.sources or key.partition(".")[0] in (*self.sources, *self.shown_with)

    def marked(self, points: Sequence[Point]) -> str:
        """Its status. With an open point it has no tick, and with one above a note it says so."""
        own = [point for point in points if any(map(self.owns, (point.view, *point.also_at)))]
        rest = self.status.replace(_TICK, "")
        if worse := serious(own):
            return f"! {rest or len(worse)}"
        return "note" if own and self.status == _TICK else self.status


class Tab(QWidget):
    title = ""
    outline_width = 25
    """In digits."""
    needs_last = False
    """Where the list changes with every figure typed, it stands below the tables, so that they hold still."""

    cell_chosen = Signal(object)
    followed = Signal(object)
    view_wanted = Signal(str)
    explain_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.page_key = ""
        self.cards: dict[str, Card] = {}
        self._marked = ("", "")
        self._last_used = ""
        self._stale = True
        self._lead: Lead | None = None
        self._entries: list[tuple[Page, tuple[tuple[str, str], ...]]] = []
        self.outline = Outline(f"Pages of {self.title}", self.outline_width)
        self.outline.chosen.connect(self.reveal)
        self.outline.enter_pressed.connect(self.enter_grid)
        self.needs, self._empty = NeedsList(), plain_label(role="quiet")
        self.waiting = Waiting(document)
        self.needs.followed.connect(self.followed)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._content = QWidget()
        self.scroller.setWidget(self._content)
        self._column = QVBoxLayout(self._content)
        self._column.setContentsMargins(6, 10, 10, 10)
        self._column.setSpacing(10)
        self.points_line = PointsLine(document, lambda: self.view_wanted.emit(POINTS))
        self._column.addWidget(self.points_line)
        self._column.addWidget(self._empty)
        self._column.addWidget(self.needs)
        self._column.addWidget(self.waiting)
        self._column.addStretch(1)
        self.side = QVBoxLayout()
        self.side.setContentsMargins(6, 10, 0, 10)
        self.side.addWidget(self.outline)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.side)
        layout.addWidget(self.scroller, 1)
        document.changed.connect(self.refresh)
        document.worked_out.connect(self.refresh)
        document.watch.found.connect(self._mark_pages)
        document.replaced.connect(self._first_project)
        document.replaced.connect(self._start_over)

    def pages(self) -> list[Page]:
        raise NotImplementedError

    def make_leads(self) -> None:
        """Called once a project is open, so that the launch does not wait for forms."""

    def _first_project(self) -> None:
        self.document.replaced.disconnect(self._first_project)
        self.make_leads()

    def _start_over(self) -> None:
        self.page_key, self._marked, self._entries = "", ("", ""), []
        self.scroller.verticalScrollBar().setValue(0)
        self.start_afresh()

    def start_afresh(self) -> None:
        """Drop the cards, so that the next refresh builds them anew."""
        self._show_tables([], ())

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.refresh()

    def refresh(self) -> None:
        """A hidden tab waits until it is shown."""
        self._stale = not self.isVisible()
        if self._stale:
            return
        in_use = next(
            (card for card in self.cards.values() if card.isAncestorOf(self.window().focusWidget() or self)), None
        )
        top = in_use.y() if in_use else 0
        self._show_page()
        # What comes or goes above the table in use must not move it under the user's hands.
        if in_use and in_use in self.cards.values():
            self._settle()
            bar = self.scroller.verticalScrollBar()
            bar.setValue(bar.value() + in_use.y() - top)

    @property
    def _first_place(self) -> int:
        return 2 if self.needs_last else 3

    def _show_page(self) -> None:
        pages = self.pages()
        page = next((page for page in pages if page.key == self.page_key), pages[0])
        self.page_key = page.key
        is_ready = self.waiting.wait_for(page.key)
        if page.lead is not self._lead:
            if self._lead:
                self._column.removeWidget(self._lead)
                self._lead.hide()
            if page.lead:
                self._column.insertWidget(self._first_place, page.lead)
                page.lead.show()
            self._lead = page.lead
        if page.lead:
            page.lead.refresh()
        needs = page.needs()
        self.needs.show_needs(page.needs_title, needs)
        tables = [table for key in page.sources for table in self.document.tables(key) if _worth_showing(table)]
        self._show_tables(tables, page.folded)
        self._order_tab_stops()
        self._empty.setText(page.empty)
        self._empty.setVisible(is_ready and bool(page.empty) and not (tables or needs))
        parts = tuple((table.key, table.title) for table in tables) if len(tables) > 2 else ()
        self.points_line.setVisible(page.judges)
        self._entries = [(each, parts if each is page else ()) for each in pages]
        self._mark_pages()

    def _mark_pages(self) -> None:
        if self._stale or not self._entries:
            return
        points = self.document.points_in_view
        entries = [Entry(each.key, each.title, each.group, each.marked(points), parts) for each, parts in self._entries]
        self.outline.show_entries(entries, self.page_key)
        self.points_line.refresh()

    def _show_tables(self, tables: Sequence[Table], folded: Sequence[str]) -> None:
        before, self.cards = self.cards, {}
        for position, table in enumerate(tables, self._first_place + bool(self._lead)):
            if card := before.pop(table.key, None):
                card.show_table(table)
            else:
                card = Card(table, self.document, table.key in folded)
                card.grid.cell_chosen.connect(self._chosen)
                card.grid.explain_wanted.connect(self.explain_wanted)
                card.grid.addActions(self.actions())
                card.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            if self._column.indexOf(card) != position:
                self._column.removeWidget(card)
                self._column.insertWidget(position, card)
                card.show()
            card.grid.marked = self._marked[1] if table.key == self._marked[0] else ""
            self.cards[table.key] = card
        for card in before.values():
            self._column.removeWidget(card)
            card.hide()
            card.deleteLater()

    def _order_tab_stops(self) -> None:
        """Tab goes down the page. Left to itself, it would take the controls in the order they were made."""
        stops = self._lead.controls() if self._lead else []
        for card in self.cards.values():
            stops += [card.title, *card.options.controls.values(), card.grid]
        stops.insert(len(stops) if self.needs_last else 0, self.needs)
        for earlier, later in pairwise([self.outline, self.points_line.show_list, *stops]):
            QWidget.setTabOrder(earlier, later)

    def reveal(self, key: str, cell: Cell | None = None) -> None:
        """Show the page that holds an exhibit or a table, and in it the table or one cell."""
        was_there = key in self.cards and not self._stale
        if not was_there:
            page = next((page for page in self.pages() if page.owns(key)), None)
            if page and page.key != self.page_key:
                self.page_key = page.key
                self._show_tables([], ())
            self.refresh()
        card = self.cards.get(key)
        if card:
            card.title.setChecked(True)
        self._settle()
        self._last_used = key
        if not (cell and was_there):
            self.scroller.verticalScrollBar().setValue(card.y() - 10 if card and (cell or key != self.page_key) else 0)
        if card and cell and (place := card.grid.cells.layout.places().get(cell)):
            card.grid.go(*place)
            card.grid.setFocus()
            self._keep_in_sight(card)

    def offer(self, key: str, block: str, focus: bool) -> None:
        """Put the cursor on the first cell of a block, and bring it into sight."""
        card = self.cards.get(key)
        places = card.grid.cells.layout.places() if card else {}
        place = next((place for cell, place in places.items() if cell.block.name == block), None)
        if card and place:
            card.grid.go(*place)
            card.grid.scrollTo(card.grid.currentIndex())
            self._keep_in_sight(card)
            if focus:
                card.grid.setFocus()

    def enter_grid(self) -> Grid | None:
        """Give the focus to the grid that a command means: the one last used or opened, or else the page's first."""
        grids = {key: card.grid for key, card in self.cards.items() if card.grid.isVisible()}
        if isinstance(focused := self.window().focusWidget(), Grid) and focused in grids.values():
            return focused
        if isinstance(focused, QLineEdit | QAbstractSpinBox | QPlainTextEdit):
            return None
        grid = grids.get(self._last_used) or next(iter(grids.values()), None)
        if grid:
            grid.setFocus()
        return grid

    def mark(self, key: str, block: str) -> None:
        self._marked = (key, block)
        for each, card in self.cards.items():
            card.grid.marked = block if each == key else ""
            card.grid.viewport().update()

    def _settle(self) -> None:
        """Lay the page out now, so that its cards have their places. A card's height follows from its width."""
        for _ in range(4):
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _chosen(self, cell: Cell) -> None:
        self._last_used = cell.block.table.key
        for key, card in self.cards.items():
            if key != cell.block.table.key:
                card.grid.clearSelection()
            elif not QApplication.mouseButtons():
                self._keep_in_sight(card)
        self.cell_chosen.emit(cell)

    def _keep_in_sight(self, card: Card) -> None:
        centre: QPoint = card.grid.visualRect(card.grid.currentIndex()).center()
        self.scroller.ensureVisible(0, card.grid.viewport().mapTo(self._content, centre).y(), 0, 50)


def _worth_showing(table: Table) -> bool:
    return bool(table.blocks) and (
        table.has_values or bool(table.options) or any(block.inputs for block in table.blocks)
    )
