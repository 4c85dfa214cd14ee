"""What every tab does: an outline of its pages on the left, and the chosen page's tables on the right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.engagement.engagement import Subject
from aoe_engine.engagement.entries import TabKey
from aoe_engine.engagement.register import REGISTER
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.tables.card import Card
from aoe_gui.tables.grid import Grid
from aoe_gui.tabs.cards import Cards
from aoe_gui.tabs.empty_notice import EmptyNotice
from aoe_gui.tabs.page import POINTS, Page, page_of
from aoe_gui.tabs.points_line import PointsLine
from aoe_gui.tabs.waiting import Waiting
from aoe_gui.views import TYPED_ELSEWHERE
from aoe_gui.widgets.outline import FoldedOutline, Outline
from aoe_gui.widgets.text import NeedsList, mark_button


class Tab(QWidget):
    """The base of the five tabs. A tab lists its `pages`, and this class shows the one that is chosen."""

    key: TabKey
    title = ""
    unwanted_group = ""
    """The title of the folded group that holds the pages that the job does not call for."""
    needs_last = False
    """Whether the list of needs stands below the tables, so that they hold still while it changes with each figure."""

    cell_chosen = Signal(object)
    followed = Signal(object)
    view_wanted = Signal(str)
    explain_wanted = Signal()
    menu_wanted = Signal(object, QPoint)
    """Asks for a context menu, with the grid and the place on the screen."""
    selected = Signal(list)
    """Gives the cells that are selected on the page."""
    fold_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.page_key = ""
        self.panels: dict[str, Panel] = {}
        """The panels that stand above the tables of exhibits, by the exhibit's key."""
        self._marked = ("", "")
        self._last_used = ""
        self._stale = True
        self._panel: Panel | None = None
        self._asked_for = ""
        """The key of a table that the page would not show, had a link not led to it."""
        self._pages: list[Page] = []
        self.outline, self.folded_outline = Outline(f"Pages of {self.title}"), FoldedOutline(f"Page of {self.title}")
        self.outline.chosen.connect(self.show_page)
        self.folded_outline.chosen.connect(self.show_page)
        self.outline.enter_pressed.connect(self.enter_grid)
        self.needs, self.empty_notice = NeedsList(), EmptyNotice(self.view_wanted.emit)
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
        self._column.addWidget(self.empty_notice)
        self._column.addWidget(self.needs)
        self._column.addWidget(self.waiting)
        self._column.addStretch(1)
        self._cards = Cards(document, self._content, self._column)
        self._cards.made.connect(self._connect)
        self._cards.caught_up.connect(self._take_in_cards)
        self._lay_out()
        document.changed.connect(self.refresh)
        document.worked_out.connect(self.refresh)
        document.watch.found.connect(self._mark_pages)
        document.replaced.connect(self._first_project)
        document.replaced.connect(self._start_over)

    def _lay_out(self) -> None:
        self.fold = mark_button("«", "Fold the list of pages", self.fold_wanted.emit)
        self.unfold = mark_button("»", "Unfold the list of pages", self.fold_wanted.emit)
        self._side, self._above = QWidget(), QWidget()
        self.side = QVBoxLayout(self._side)
        self.side.setContentsMargins(6, 2, 0, 10)
        self.side.setSpacing(4)
        self.side.addWidget(self.fold, 0, Qt.AlignmentFlag.AlignRight)
        self.side.addWidget(self.outline)
        line = QHBoxLayout(self._above)
        line.setContentsMargins(6, 6, 10, 0)
        line.addWidget(self.unfold)
        line.addWidget(self.folded_outline)
        line.addStretch()
        self._above.hide()
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._side, 0, 0, 2, 1)
        layout.addWidget(self._above, 0, 1)
        layout.addWidget(self.scroller, 1, 1)
        layout.setColumnStretch(1, 1)

    @property
    def cards(self) -> dict[str, Card]:
        """The page's cards by the key of their table. Any that were left for later are made now."""
        return self._cards.all()

    @property
    def is_busy(self) -> bool:
        """Whether more of the page is to come."""
        return self.waiting.isVisible() or self._cards.is_behind

    def pages(self) -> list[Page]:
        """Return the tab's pages for the project and the segment as they are now."""
        return sorted([*self.own_pages(), *self._registered_pages()], key=lambda page: page.rank)

    def own_pages(self) -> list[Page]:
        """Return the pages that are forms or lists, and so are not in the register of exhibits."""
        return []

    def status_of(self, key: str) -> str:
        """Return what stands beside an exhibit's title in the list of pages."""
        return ""

    def _registered_pages(self) -> Iterator[Page]:
        subject = Subject(self.document.catalogue, self.document.index)
        for entry in REGISTER.values():
            if entry.page and entry.page.tab == self.key and entry.applies(subject):
                group = "" if entry.wanted(subject) else self.unwanted_group
                yield page_of(
                    entry.key, entry.page, subject, group, self.status_of(entry.key), self.panels.get(entry.key)
                )

    def make_panels(self) -> None:
        """Make the pages' panels. This is called once a project is open, so that the launch does not wait for them."""

    def _first_project(self) -> None:
        self.document.replaced.disconnect(self._first_project)
        self.make_panels()

    def _start_over(self) -> None:
        self.page_key, self._marked, self._pages, self._asked_for = "", ("", ""), [], ""
        self.outline.start_afresh()
        self.scroller.verticalScrollBar().setValue(0)
        self.start_afresh()

    def start_afresh(self) -> None:
        """Drop the cards, so that the next refresh builds them anew."""
        self._show_tables([], ())

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.refresh()
        self._tell_selection()

    def refresh(self) -> None:
        """Show the document as it is now. A hidden tab waits until it is shown."""
        self._stale = not self.isVisible()
        if self._stale:
            return
        in_use = self._card_in_use()
        top = in_use.y() if in_use else 0
        self._show_page()
        # What comes or goes above the table in use must not move it under the user's hands.
        if in_use and in_use in self._cards.so_far.values():
            self._settle()
            bar = self.scroller.verticalScrollBar()
            bar.setValue(bar.value() + in_use.y() - top)

    def _card_in_use(self) -> Card | None:
        focused = self.window().focusWidget() or self
        return next((card for card in self._cards.so_far.values() if card.isAncestorOf(focused)), None)

    @property
    def _first_place(self) -> int:
        """The position in the page's column at which its panel, or else its first card, stands."""
        return 2 if self.needs_last else 3

    def _show_page(self) -> None:
        pages = self._pages = sorted(self.pages(), key=lambda page: bool(page.group))
        page = next((page for page in pages if page.key == self.page_key), pages[0])
        self.page_key = page.key
        is_ready = self.waiting.wait_for(page.key)
        if page.panel is not self._panel:
            if self._panel:
                self._column.removeWidget(self._panel)
                self._panel.hide()
            if page.panel:
                self._column.insertWidget(self._first_place, page.panel)
                page.panel.show()
            self._panel = page.panel
        if page.panel:
            page.panel.refresh()
        needs = page.needs()
        self.needs.show_needs(page.needs_title, needs)
        tables = [table for key in page.sources for table in self.document.tables(key)]
        if self._asked_for:
            whole = {table.key: table for table in self.document.whole_tables(self._asked_for) if table.blocks}
            tables = [*({table.key: table for table in tables} | whole).values()]
        # A table that is being typed in stays until its new figures are ready, or the next keys would be lost.
        if is_ready or not (card := self._card_in_use()) or card.grid.table.exhibit.segment is not None:
            self._show_tables(sorted(tables, key=lambda table: table.key not in page.first), page.folded)
        self.empty_notice.say(page.empty, page.next_step)
        self.empty_notice.setVisible(is_ready and bool(page.empty) and not (tables or needs))
        self.points_line.setVisible(page.shows_points_line)
        self._mark_pages()

    def _mark_pages(self) -> None:
        """Bring the list of pages and the line on the open points up to date."""
        if self._stale or not self._pages:
            return
        points = self.document.points_in_view
        entries = [page.entry(points) for page in self._pages]
        self.page_list.show_entries(entries, self.page_key)
        self.points_line.refresh()

    def _show_tables(self, tables: Sequence[Table], folded: Sequence[str]) -> None:
        self._cards.show(tables, folded, self._first_place + 1 if self._panel else self._first_place)
        self._take_in_cards()

    def _connect(self, card: Card) -> None:
        card.grid.cell_chosen.connect(self._chosen)
        card.grid.explain_wanted.connect(self.explain_wanted)
        card.grid.menu_wanted.connect(partial(self.menu_wanted.emit, card.grid))
        card.grid.selection_changed.connect(self._tell_selection)

    def _take_in_cards(self) -> None:
        """Give the cards that are there by now their tab order, the walkthrough's marks and the status bar's sums."""
        self._order_tab_stops()
        self.mark(*self._marked)
        self._tell_selection()

    def _tell_selection(self) -> None:
        if self.isVisible():
            self.selected.emit([cell for card in self._cards.so_far.values() for cell in card.grid.selected_cells])

    def _order_tab_stops(self) -> None:
        """Make the Tab key go down the page. Left to itself, it would take the controls in the order they were made."""
        stops = self._panel.controls() if self._panel else []
        for card in self._cards.so_far.values():
            stops += [card.title, *card.options.controls.values(), card.grid]
        stops.insert(len(stops) if self.needs_last else 0, self.needs)
        for earlier, later in pairwise(
            [self.outline, self.folded_outline, self.points_line.show_list, self.empty_notice.button, *stops]
        ):
            QWidget.setTabOrder(earlier, later)

    def show_page(self, key: str) -> None:
        if key != self.page_key:
            self.page_key, self._asked_for = key, ""
            self._show_tables([], ())
        self.refresh()
        self._settle()
        self._last_used = ""
        self.scroller.verticalScrollBar().setValue(0)

    def turn_to(self, key: str) -> None:
        """Choose the page that holds an exhibit while the tab is hidden, so that its last page is not drawn first."""
        wanted = next((page.key for page in self.pages() if page.owns(key)), self.page_key)
        if wanted != self.page_key and not self.has(key):
            self.show_page(wanted)

    def card_of(self, key: str, cell: Cell | None = None) -> Card | None:
        """Return the card that shows a table, or cells of it. If a cell is named, prefer the card that has it."""
        cards = [card for card in self.cards.values() if key in _keys(card.grid.table)]
        with_cell = (card for card in cards if cell and card.grid.place_of(cell.address))
        return next(with_cell, None) or self.cards.get(key) or next(iter(cards), None)

    def reveal(self, key: str, cell: Cell | None = None) -> None:
        """Show the page that holds an exhibit or a table, and in it the table or one cell."""
        if key in TYPED_ELSEWHERE:
            key, cell = self._standing_for(TYPED_ELSEWHERE[key], cell)
        was_there = self.has(key, cell) and not self._stale
        if not was_there:
            self.show_page(next((page.key for page in self.pages() if page.owns(key)), self.page_key))
            if "." in key and not self.has(key, cell):
                self._asked_for = key
                self.refresh()
        card = self.card_of(key, cell)
        if card:
            card.title.setChecked(True)
            self._last_used = card.grid.table.key
        self._settle()
        if not (cell and was_there):
            is_whole_page = cell is None and key == self.page_key
            self.scroller.verticalScrollBar().setValue(card.y() - 10 if card and not is_whole_page else 0)
        if card and cell and (place := card.grid.place_of(cell.address)):
            card.grid.go(*place)
            card.grid.setFocus()
            self._keep_in_sight(card)

    def _standing_for(self, page: str, cell: Cell | None) -> tuple[str, Cell | None]:
        """Return the table and the cell in which a page takes typing for an input, or else just the page."""
        exhibit = self.document.catalogue.exhibit(page) if cell else None
        for block in (block for table in exhibit.tables for block in table.blocks) if exhibit else ():
            for row, source in enumerate(block.stands_for):
                if cell and source.address == cell.address:
                    return block.table.key, Cell(block, row)
        return page, None

    def has(self, key: str, cell: Cell | None = None) -> bool:
        """Return whether the page in view shows this table, and this cell if one is named."""
        card = self.card_of(key, cell)
        return bool(card and (cell is None or card.grid.place_of(cell.address)))

    def offer(self, key: str, block: str, focus: bool) -> None:
        """Put the cursor on the first cell of a block, and bring it into sight."""
        for card in self.cards.values():
            for cell, place in card.grid.cells.layout.places().items():
                if (
                    cell.block.key == block
                    and key in (cell.block.table.key, card.grid.table.key)
                    and cell.block is not card.grid.table.echo
                ):
                    card.grid.go(*place)
                    card.grid.scrollTo(card.grid.currentIndex())
                    self._keep_in_sight(card)
                    if focus:
                        card.grid.setFocus()
                    return

    def fold_outline(self, is_folded: bool) -> None:
        self._side.setVisible(not is_folded)
        self._above.setVisible(is_folded)
        self._mark_pages()

    @property
    def page_list(self) -> Outline | FoldedOutline:
        return self.folded_outline if self._side.isHidden() else self.outline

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
        """Mark the block that the walkthrough asks the user to decide, in the table with this key."""
        self._marked = (key, block)
        for card in self._cards.so_far.values():
            card.grid.mark(block if block and key in _keys(card.grid.table) else "")

    def _settle(self) -> None:
        """Lay the page out now, so that its cards have their places. A card's height follows from its width."""
        for _ in range(4):
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _chosen(self, cell: Cell) -> None:
        for key, card in self._cards.so_far.items():
            if not card.grid.hasFocus():
                card.grid.clearSelection()
                continue
            self._last_used = key
            if not QApplication.mouseButtons():
                self._keep_in_sight(card)
        self.cell_chosen.emit(cell)

    def _keep_in_sight(self, card: Card) -> None:
        centre: QPoint = card.grid.visualRect(card.grid.currentIndex()).center()
        self.scroller.ensureVisible(0, card.grid.viewport().mapTo(self._content, centre).y(), 0, 50)


def _keys(table: Table) -> set[str]:
    """Return a table's own key, and the keys of the tables whose cells it shows."""
    return {table.key, *(block.table.key for block in table.all_blocks)}
