"""What the window shows before a project is open."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QCommandLinkButton, QGridLayout, QVBoxLayout, QWidget

from aoe_engine.examples import EXAMPLES
from aoe_gui.files import FileCommands, recent_files
from aoe_gui.widgets.text import plain_label

_MOST_RECENT = 5


class StartPage(QWidget):
    def __init__(self, files: FileCommands, new: Callable[[], None], import_file: Callable[[], None]) -> None:
        super().__init__()
        self._files = files
        self.new = _choice("New project", "Say what the client has, and start from there.", new)
        self.from_file = _choice(
            "Import files…", "All that the client sent. Or drop the files on this window.", import_file
        )
        self.open = _choice("Open a project…", "Go on with a saved review.", files.open)
        self.examples = {
            name: _choice(*example, partial(files.open_example, name)) for name, example in EXAMPLES.items()
        }
        self.recent: list[QCommandLinkButton] = []
        self._no_recent = plain_label("Projects that you save or open are listed here.", "quiet")
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(32)
        grid.addWidget(plain_label("AOE Workbench", "reserve"), 1, 1, 1, 3)
        about = "Estimate the reserve for adjusting and other expense, and follow every number back to the data."
        grid.addWidget(plain_label(about, "quiet"), 2, 1, 1, 3)
        grid.setRowMinimumHeight(3, 24)
        columns: dict[str, list[QWidget]] = {
            "Start": [self.new, self.from_file, self.open],
            "Examples": [*self.examples.values()],
            "Recent": [self._no_recent],
        }
        for place, (title, widgets) in enumerate(columns.items(), 1):
            self._column = QVBoxLayout()
            for widget in (plain_label(title, "heading"), *widgets):
                self._column.addWidget(widget)
            self._column.addStretch()
            grid.addLayout(self._column, 4, place)
            grid.setColumnStretch(place, 3)
        for place in (0, 4):
            grid.setColumnStretch(place, 1)
        grid.setRowStretch(0, 1)
        grid.setRowStretch(5, 2)

    def showEvent(self, event: QShowEvent) -> None:
        for widget in self.recent:
            widget.deleteLater()
        paths = recent_files()[:_MOST_RECENT]
        self.recent = [_choice(path.stem, str(path.parent), partial(self._files.open, path)) for path in paths]
        for place, widget in enumerate(self.recent, 1):
            self._column.insertWidget(place, widget)
        self._no_recent.setVisible(not paths)
        self.new.setFocus()


def _choice(title: str, text: str, pressed: Callable[[], None]) -> QCommandLinkButton:
    widget = QCommandLinkButton(title.replace("&", "&&"), text)
    widget.setIcon(QIcon())
    widget.setAutoDefault(True)  # so that Enter presses it, as Space does
    widget.clicked.connect(lambda: pressed())
    return widget
