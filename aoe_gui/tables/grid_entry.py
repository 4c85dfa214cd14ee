"""A grid whose cells take text, as one step to undo, or say why they do not."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.exhibit.table import Table
from aoe_engine.importing.entry import EntryError, Place, edits_for
from aoe_engine.project.edits import Edit
from aoe_gui.document import Document
from aoe_gui.preferences.display import usual_mark
from aoe_gui.tables.grid_moves import MovingGrid
from aoe_gui.widgets.text import sentence


class EntryGrid(MovingGrid):
    refusal = Signal(str)

    def __init__(self, table: Table, document: Document, parent: QWidget, room: int) -> None:
        super().__init__(table, document.display, parent, room)
        self._document = document
        self._refused_by_click = False

    def enter(self, texts: Mapping[Place, str], verb: str = "Edit") -> bool:
        """Put texts into cells as one step; or say why not, and change nothing."""
        return self._attempt(
            lambda: edits_for(self.cells.layout, texts, usual_mark(), self._document.project.units), verb, texts
        )

    def enter_in_selection(self, text: str, verb: str) -> bool:
        """Put one text into every selected cell that takes input."""
        return self.enter(self._inputs({place: text for row in self._selected() for place in row}), verb)

    def _attempt(self, edits: Callable[[], list[Edit]], verb: str, texts: Mapping[Place, str]) -> bool:
        """Apply edits as one step and return True, or show the refusal beside the cell at fault and return False."""
        table, cell = self.table, self.current_cell
        try:
            in_segment = table.exhibit.segment is not None
            self._document.edit(edits(), f"{verb}: {table.title}", in_segment, cell.address if cell else None)
        except EntryError as error:
            return self._refuse(error.place, str(error))
        except InvalidInputError as error:
            wanted = tuple(map(str, error.path))
            for cell, place in self.cells.layout.places().items():
                path = tuple(map(str, cell.block.path(cell.row, cell.column) or ())) if place in texts else None
                if path is not None and path[: len(wanted)] == wanted:
                    return self._refuse(
                        place, f"{cell.title}: '{texts[place]}' was not taken. {sentence(error.reason)}"
                    )
            return self._refuse(None, sentence(error.reason))
        except AoeError as error:
            return self._refuse(None, str(error))
        self.dismiss_refusal()
        return True

    def _refuse(self, place: Place | None, reason: str) -> bool:
        """Show a reason beside a cell, or clear it if it is empty. Returns False, as the answer of a refused edit."""
        self.refuse_cell(place)
        self._refused_by_click = bool(reason and QApplication.mouseButtons())
        self.refusal.emit(reason)
        return False

    def _selected(self) -> list[list[Place]]:
        """Return the places of the selected rectangle, row by row, or else that of the current cell."""
        ranges = self.selectionModel().selection().toList()
        if not ranges:
            return (
                [[(self.currentIndex().row(), self.currentIndex().column())]] if self.currentIndex().isValid() else []
            )
        columns = range(min(each.left() for each in ranges), max(each.right() for each in ranges) + 1)
        rows = range(min(each.top() for each in ranges), max(each.bottom() for each in ranges) + 1)
        return [[(row, column) for column in columns] for row in rows]

    def _inputs(self, texts: Mapping[Place, str]) -> dict[Place, str]:
        """Keep only the texts whose cells take input."""
        cells = self.cells.layout.cells
        return {
            (r, c): text
            for (r, c), text in texts.items()
            if (cell := cells[r][c]) and cell.block.path(cell.row, cell.column)
        }

    def dismiss_refusal(self) -> None:
        self._refuse(None, "")
