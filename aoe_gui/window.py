"""The main window: the workspace with its commands, its menus and the start page."""

from __future__ import annotations

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from aoe_gui.commands.cell_menu import cell_menu
from aoe_gui.commands.importing import ImportCommands, dropped_files
from aoe_gui.commands.job import JobCommands
from aoe_gui.commands.menus import Menus, text_of
from aoe_gui.commands.review import ReviewCommands
from aoe_gui.start_page import StartPage
from aoe_gui.tables.grid import Grid
from aoe_gui.widgets.text import button
from aoe_gui.workspace import Workspace

_IMPORTS, _EXPORTS = ("import_files", "request"), ("export", "export_excel", "export_pdf")


class MainWindow(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.imports, self.review = ImportCommands(self), ReviewCommands(self)
        self.job = JobCommands(self, self.imports, self.review)
        self.menus = Menus(self, self.imports, self.review, self.job)
        self.buttons = {}
        """The buttons below the lists of pages, by the key of the action that each triggers."""
        for tab, keys in ((self.data, _IMPORTS), (self.comparison, ["methods"]), (self.results, _EXPORTS)):
            for key in keys:
                action = self.menus.by_key[key]
                self.buttons[key] = button(text_of(action), action.trigger)
                tab.side.addWidget(self.buttons[key])
        for page in self.pages:
            page.menu_wanted.connect(self._show_cell_menu)
        self.guide.command_wanted.connect(lambda key: self.menus.by_key[key].trigger())
        self.start_page = StartPage(self.files, self.job.new, self.imports.choose_file)
        self._start.addWidget(self.start_page)
        self.setAcceptDrops(True)
        self._show(self._start)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        """The dialog waits until the drop is over, or the program that the file came from would hang meanwhile."""
        paths = dropped_files(event.mimeData())
        QTimer.singleShot(0, self, lambda: self.imports.take_dropped(paths))
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def _show_cell_menu(self, grid: Grid, at: QPoint) -> None:
        grid.setFocus()
        cell_menu(grid, self.menus.by_key, self.document.is_locked).popup(at)

    def _show_state(self) -> None:
        super()._show_state()
        self.menus.enable(self.has_project)
