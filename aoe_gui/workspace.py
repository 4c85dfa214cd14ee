"""What the window shows of a project, and the ways to get about in it: the header, the five tabs and the side panel."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.exhibit.terms import Address, Cell
from aoe_engine.files import resource
from aoe_engine.methods.method import Method
from aoe_engine.points.point import Point
from aoe_engine.project.model import new_project
from aoe_gui.bars.find import FindBar, Match
from aoe_gui.bars.header import HeaderBar
from aoe_gui.bars.status import StatusBar
from aoe_gui.dialogs.legend import Legend
from aoe_gui.document import Document
from aoe_gui.files import FileCommands
from aoe_gui.guide.explain_panel import ExplainPanel
from aoe_gui.guide.panel import GuidePanel
from aoe_gui.preferences.theme import apply_theme
from aoe_gui.tables.grid import Grid
from aoe_gui.tabs.base import Tab
from aoe_gui.tabs.comparison import ComparisonTab
from aoe_gui.tabs.data import DataTab
from aoe_gui.tabs.factors import FactorTab
from aoe_gui.tabs.page import POINTS
from aoe_gui.tabs.results import ResultsTab
from aoe_gui.tabs.settlement import SettlementTab
from aoe_gui.widgets.text import button, mark_button

_PANEL_WIDTH = 300
_ROOM_FOR_A_PANEL = 1050
_NARROWEST = 640  # half of a small laptop's screen
_SIZE = QSize(1500, 950)


class Workspace(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        QApplication.styleHints().colorSchemeChanged.connect(self.repaint_in_theme)
        self.setWindowIcon(QIcon(str(resource("icons", "aoe.svg"))))
        self.document = document = Document(self)
        self.status = StatusBar(self.show_legend)
        self.setStatusBar(self.status)
        self.files = FileCommands(self, document, self.status)
        self.setMinimumWidth(_NARROWEST)
        self.data, self.comparison, self.results = DataTab(document), ComparisonTab(document), ResultsTab(document)
        self.pages: list[Tab] = [
            self.data,
            FactorTab(document),
            SettlementTab(document),
            self.comparison,
            self.results,
        ]
        self.guide, self.explanation = GuidePanel(document), ExplainPanel(document)
        self.finder = FindBar(document, self.pages)
        self._awaited: tuple[str, str, QWidget | None] | None = None
        """The table and the block that a step is to offer once they are worked out, and what had the keyboard."""
        self._is_narrow, self._folds_outline = False, False
        self.segment_menu = QMenu("&Segment", self)
        self.header = HeaderBar(document, self.segment_menu, self.show_points)
        self.tabs, self.panel = QTabWidget(), QTabWidget()
        self._workspace = self._lay_out()
        self._stack = QStackedWidget()
        self._start = QStackedWidget()
        """The place for the start page, which `MainWindow` fills."""
        self._stack.addWidget(self._start)
        self._stack.addWidget(self._workspace)
        self.setCentralWidget(self._stack)
        apply_theme()  # only now, or Qt would style each widget anew whenever it is put into another
        self._connect()
        self.resize(self.screen().availableSize().boundedTo(_SIZE))
        if self.size() != _SIZE:  # the title bar would push the window's foot off the screen
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _lay_out(self) -> QWidget:
        for tab in self.pages:
            self.tabs.addTab(tab, tab.title)
        self.panel.addTab(self.guide, "Walkthrough")
        self.panel.addTab(self.explanation, "Explain")
        self.panel.setMinimumWidth(260)
        self.close_panel = mark_button("✕", "Close the side panel", lambda: self._show_panel(None))
        self.panel.setCornerWidget(self.close_panel)
        self._openers = QWidget()
        line = QHBoxLayout(self._openers)
        line.setContentsMargins(0, 0, 10, 2)
        line.addWidget(button("Walkthrough", self.toggle_guide))
        line.addWidget(button("Explain", self.show_explanation))
        self.tabs.setCornerWidget(self._openers)
        splitter = self._splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.tabs)
        splitter.addWidget(self.panel)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([1000, _PANEL_WIDTH])
        workspace = QWidget()
        column = QVBoxLayout(workspace)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.header)
        column.addWidget(self.finder)
        column.addWidget(splitter, 1)
        self._restore_panel()
        return workspace

    def _connect(self) -> None:
        for tab in self.pages:
            tab.followed.connect(self.go_to)
            tab.view_wanted.connect(self.reveal)
            tab.cell_chosen.connect(self.explanation.show_cell)
            tab.explain_wanted.connect(self.show_explanation)
            tab.selected.connect(self.status.add_up)
            tab.fold_wanted.connect(self.toggle_outline)
            self.guide.marked.connect(tab.mark)
        self.finder.found.connect(self._show_match)
        self.finder.closed.connect(lambda: self.current_tab.enter_grid())
        self.comparison.lesson_wanted.connect(self.learn)
        self.status.exported.connect(self.guide.tick_export)
        self.results.place_wanted.connect(self._go_to_point)
        self.explanation.go_to.connect(self.go_to)
        self.guide.opened.connect(self._open_step)
        self.document.worked_out.connect(self._offer_if_awaited)
        self.document.revisited.connect(self.go_to)
        self.guide.text.followed.connect(self.go_to)
        self.document.replaced.connect(self._enter_project)
        self.document.changed.connect(self._show_state)
        self.document.undo_stack.cleanChanged.connect(self._show_unsaved)

    @property
    def current_tab(self) -> Tab:
        return self.pages[self.tabs.currentIndex()]

    @property
    def has_project(self) -> bool:
        return self._stack.currentWidget() is self._workspace

    def show_tab(self, tab: Tab) -> None:
        self.tabs.setCurrentWidget(tab)
        tab.page_list.setFocus()

    def reveal(self, key: str, cell: Cell | None = None) -> None:
        """Show an exhibit or a table in the tab where it is at home, unless it is on the page in view."""
        tab = self.current_tab
        if not tab.has(key, cell):
            tab = next((each for each in self.pages if any(page.owns(key) for page in each.pages())), tab)
        if tab is not self.current_tab:
            tab.turn_to(key)
        self.tabs.setCurrentWidget(tab)
        tab.reveal(key, cell)

    def go_to(self, address: Address) -> None:
        """Show the cell at an address, in its own segment."""
        names = [segment.name for segment in self.document.project.segments]
        if address[0] in names:
            self.document.show_segment(names.index(str(address[0])))
        self.reveal(address[1], self.document.cell(address))

    def _show_match(self, match: Match) -> None:
        self.tabs.setCurrentWidget(match.tab)
        if match.page != match.tab.page_key:
            match.tab.show_page(match.page)
        match.tab.reveal(match.key, match.cell)

    def show_legend(self) -> None:
        (self.findChild(Legend) or Legend(self)).show()

    def show_points(self) -> None:
        self.reveal(POINTS)

    def _go_to_point(self, point: Point) -> None:
        names = [segment.name for segment in self.document.project.segments]
        if point.segment in names:
            self.document.show_segment(names.index(point.segment))
        self.reveal(point.view, None if isinstance(point.place, str) else self.document.cell(point.place.address))
        if point.view == "project":
            self.data.form.offer(tuple(key.split(".")) for fix in point.fixes for key in fix.values)

    def walk(self, step: Callable[[], None]) -> None:
        """Open the walkthrough, and make one of its moves."""
        self._show_panel(self.guide)
        step()

    def learn(self, method: Method) -> None:
        self.walk(lambda: self.guide.learn(method))

    def _open_step(self, view: str, table: str, block: str) -> None:
        """Show a step's page, and offer the cells to decide as soon as the page has them."""
        self.reveal(view)
        self._awaited = (table, block, self.focusWidget()) if block else None
        self._offer_if_awaited()

    def _offer_if_awaited(self) -> None:
        """The keyboard goes to the cells, unless the user is working the side panel with it or has moved on."""
        if self._awaited and self.document.is_ready(self._awaited[0].partition(".")[0]):
            (table, block, focused), self._awaited = self._awaited, None
            in_panel = self.guide.isAncestorOf(focused or self)
            if self.focusWidget() is focused:
                self.current_tab.offer(table, block, focus=not in_panel)

    def focus_next_table(self, way: int) -> None:
        tab = self.current_tab
        stops: list[QWidget] = [tab.page_list, *(card.grid for card in tab.cards.values() if card.grid.isVisible())]
        if self.panel.isVisible():
            stops.append(self.panel.tabBar())
        focused = self.focusWidget()
        following = (stops.index(focused) + way) % len(stops) if focused in stops else 0
        stops[following].setFocus(Qt.FocusReason.TabFocusReason)

    def show_explanation(self) -> None:
        self._show_panel(self.explanation)

    def toggle_guide(self) -> None:
        self._show_panel(None if self.guide.isVisible() else self.guide)

    def _show_panel(self, page: QWidget | None, remember: bool = True) -> None:
        self.panel.setVisible(page is not None)
        self._openers.setVisible(page is None and not self._is_narrow)
        if page:
            self.panel.setCurrentWidget(page)
        if remember and page is not self.explanation:
            QSettings().setValue("walkthrough", page is not None)

    def repaint_in_theme(self) -> None:
        apply_theme()
        self.redraw()

    def redraw(self) -> None:
        """Build every table anew, after a change of theme, zoom or units of display."""
        grid = self.focusWidget()
        cell = grid.current_cell if isinstance(grid, Grid) else None
        for tab in self.pages:
            tab.start_afresh()
        self.document.changed.emit()
        if cell:
            self.go_to(cell.address)

    def toggle_outline(self) -> None:
        self._fold_outline(not self._folds_outline)

    def _fold_outline(self, is_folded: bool) -> None:
        self._folds_outline = is_folded
        for tab in self.pages:
            tab.fold_outline(is_folded)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """At half a screen's width the list of pages folds, and the side panel goes below."""
        super().resizeEvent(event)
        if (is_narrow := self.width() < _ROOM_FOR_A_PANEL) != self._is_narrow:
            self._is_narrow = is_narrow
            self.header.set_narrow(is_narrow)
            self._fold_outline(is_narrow)
            self._splitter.setOrientation(Qt.Orientation.Vertical if is_narrow else Qt.Orientation.Horizontal)
            self._splitter.setSizes([1000, _PANEL_WIDTH])
            if is_narrow:
                self._show_panel(None, remember=False)
            else:
                self._restore_panel()

    def _restore_panel(self) -> None:
        self._show_panel(self.guide if QSettings().value("walkthrough", True, bool) else None)

    def close_project(self) -> None:
        if self.files.may_leave():
            self.document.replace(new_project())
            self._show(self._start)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_leave())

    def _enter_project(self) -> None:
        self.tabs.setCurrentIndex(0)
        self._show(self._workspace)
        self.current_tab.page_list.setFocus()

    def _show(self, page: QWidget) -> None:
        self._stack.setCurrentWidget(page)
        self._show_state()

    def _show_state(self) -> None:
        self.status.legend.setVisible(self.has_project)
        path, is_open = self.document.path, self.has_project
        name = (path.name if path else "Untitled").replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – AOE Workbench" if is_open else "AOE Workbench[*]")

    def _show_unsaved(self, clean: bool) -> None:
        self.setWindowModified(not clean)
