"""Importing by menu, by drop and by paste. The reader is loaded when first needed, to keep the start quick."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication, QFileDialog

from aoe_engine.errors import AoeError
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import new_project, segment_index
from aoe_gui.background import Cancelled
from aoe_gui.failures import tell
from aoe_gui.widgets.cell_editor import usual_mark

if TYPE_CHECKING:
    from aoe_gui.window import MainWindow

_FILTER = "Data files (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.xlsb *.ods *.parquet);;All files (*)"


def dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class ImportCommands:
    def __init__(self, window: MainWindow) -> None:
        self._window, self._document = window, window.document
        self._document.takes_paste = self._paste

    def choose_file(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self._window, "Import", str(self._window.files.folder), _FILTER)
        if name:
            self.take(Path(name))

    def take_dropped(self, paths: list[Path]) -> None:
        for path in paths:
            if path.suffix.lower() == ".aoe":
                self._window.files.open(path)
            else:
                self.take(path)

    def take_clipboard(self) -> None:
        self.take(QApplication.clipboard().text())

    def _paste(self, key: str, text: str) -> bool:
        table = key.removeprefix("data.")
        return table in TRIANGLES and text.strip().count("\n") > 0 and self.take(text, table)

    def take(self, origin: Path | str, into: str | None = None) -> bool:
        """Read a file or a text. Text pasted `into` a table needs no dialog if it is plain, and is left to the grid
        if it has no labels of its own: then the answer is false."""
        from aoe_engine.importing.files.sources import Source
        from aoe_engine.importing.plan.plan import Reading
        from aoe_gui.importing.dialog import ImportDialog, attempt

        window, document = self._window, self._document
        if document.is_locked:
            return not into and bool(
                tell(window, "Cannot import", "This review is final, and so locked. Reopen it first.")
            )
        choices = Choices(table=into, merge=True) if into else Choices()
        mark = usual_mark() if isinstance(origin, str) else None
        reading = Reading(Source(origin), document.project, choices, document.segment.name, mark)
        try:
            outcome = attempt(window, reading)
        except Cancelled:
            return True
        if into and not reading.areas:
            return False
        if isinstance(outcome, AoeError) and not reading.sheets:
            tell(window, "Cannot import", str(outcome))
            return True
        if isinstance(outcome, AoeError) or not into or not reading.is_plain:
            dialog = ImportDialog(
                window, reading, outcome, lambda: window.files.ask_where("Save the rows set aside", ".csv", "Set aside")
            )
            accepted, reading, project = dialog.exec(), dialog.reading, dialog.project
            dialog.deleteLater()
            if not accepted or project is None:
                return True
            outcome = project
        if not window.has_project:
            document.replace(new_project())
        first = reading.pieces[0]
        document.change(
            outcome, "Paste" if into else f"Import {reading.source.name}", segment_index(outcome, first.segment)
        )
        if not into:
            window.reveal(f"data.{getattr(first, 'table', 'calendar')}")
        titles = list(dict.fromkeys(piece.title for piece in reading.pieces))
        window.statusBar().showMessage(f"Took in: {', '.join(titles[:6])}{' and more' * (len(titles) > 6)}.", 15000)
        return True

    def write_request(self) -> None:
        from aoe_engine.importing.request import write_request
        from aoe_gui.importing.request_dialog import RequestDialog

        window, project = self._window, self._document.project
        dialog = RequestDialog(window, project)
        accepted, methods, first_year = dialog.exec(), dialog.chosen, dialog.first_year.value()
        dialog.deleteLater()
        if accepted and (path := window.files.ask_where("Save the data request", ".xlsx", "Data request")):
            try:
                write_request(apply_edits(project, [(("first_origin_year",), first_year)]), methods, path)
            except AoeError as error:
                tell(window, "Cannot write the request", str(error))
            else:
                window.statusBar().showMessage(f"Saved {path}")
