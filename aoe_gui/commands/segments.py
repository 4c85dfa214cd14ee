"""Adding, renaming, duplicating and removing segments."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QInputDialog, QMainWindow

from aoe_engine.errors import InvalidInputError
from aoe_engine.project.changes import add_following_segment, add_segment, remove_segment, set_values
from aoe_engine.project.model import Project
from aoe_gui.document import Document
from aoe_gui.widgets.text import sentence


class SegmentCommands:
    def __init__(self, window: QMainWindow, document: Document) -> None:
        self._window, self._document = window, document

    def add(self) -> None:
        project = self._document.project
        self._with_name("Add segment", "", partial(add_following_segment, project), len(project.segments))

    def duplicate(self) -> None:
        project, index = self._document.project, self._document.index
        offer = f"{self._document.segment.name} (copy)"
        self._with_name(
            "Duplicate segment", offer, lambda name: add_segment(project, name, index), len(project.segments)
        )

    def rename(self) -> None:
        project, index = self._document.project, self._document.index
        offer = self._document.segment.name
        self._with_name("Rename segment", offer, lambda name: set_values(project, {"name": name}, offer), index)

    def remove(self) -> None:
        """Remove the segment in view. This asks nothing, because it can be undone."""
        index, name = self._document.index, self._document.segment.name
        self._document.change(remove_segment(self._document.project, index), "Remove segment", max(0, index - 1))
        self._window.statusBar().showMessage(f"Removed {name}. Undo brings it back.", 15000)

    def turn(self, way: int) -> None:
        """Show the next segment (1) or the previous one (-1)."""
        self._document.show_segment((self._document.index + way) % len(self._document.project.segments))

    def _with_name(self, title: str, name: str, change: Callable[[str], Project], index: int) -> None:
        """Ask for a name until `change` takes it or the user cancels, and then show the segment at `index`."""
        prompt = "Name of the line of business:"
        while True:
            name, accepted = QInputDialog.getText(self._window, title, prompt, text=name)
            if not accepted:
                return
            try:
                self._document.change(change(name), title, index)
                return
            except InvalidInputError as error:
                prompt = f"{sentence(error.reason)} Another name:"
