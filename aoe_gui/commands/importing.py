"""Importing by menu, by drop and by paste. The reader is loaded when first needed, to keep the start quick."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication, QFileDialog

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.formats import listed
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project, new_project
from aoe_gui.background import Cancelled
from aoe_gui.failures import tell
from aoe_gui.preferences.display import usual_mark
from aoe_gui.preferences.firm import with_own_firm
from aoe_gui.views import TOTALS
from aoe_gui.workspace import Workspace

if TYPE_CHECKING:
    from aoe_engine.importing.plan.plan import Plan

_BY_YEAR = ("data.calendar", "data.calendar_losses", TOTALS)
_FILTER = "Data files (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.xlsb *.ods *.parquet);;All files (*)"


def dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def _dates_of(project: Project) -> list[object]:
    periods = (months for segment in project.segments for months in (segment.origin_months, segment.age_months))
    return [project.valuation_date, project.year_end_month, project.origin_basis, project.evaluations, *periods]


class ImportCommands:
    def __init__(self, window: Workspace) -> None:
        self._window, self._document = window, window.document
        self._document.takes_paste = self._paste
        self._document.imports_again = self._take_again
        self._paths: dict[str, Path] = {}
        """Where each file that was imported in this run is, by its digest. A project keeps only the files' names."""

    def choose_file(self) -> None:
        if paths := self._ask_for_files("Import"):
            self.take(paths)

    def _ask_for_files(self, title: str) -> list[Path]:
        names, _ = QFileDialog.getOpenFileNames(self._window, title, str(self._window.files.folder), _FILTER)
        return [*map(Path, names)]

    def _take_again(self, changed: Project, action: str) -> None:
        """Change dates or periods and import the files again, as one step. If the user stops, nothing changes."""
        from aoe_engine.importing.files.sources import sources_at
        from aoe_engine.importing.plan.plan import Plan
        from aoe_gui.commands.importing_again import choices_for, without_what_they_gave
        from aoe_gui.dialogs.importing.dialog import read_plan

        document = self._document
        found = {record.file: self._paths.get(record.sha256) for record in changed.imports}
        paths = [path for path in found.values() if path and path.is_file()]
        if lacking := [name for name, path in found.items() if path not in paths]:
            if not (chosen := self._ask_for_files(f"Import again: choose {listed(lacking)}")):
                return
            paths = list(dict.fromkeys([*paths, *chosen]))
        try:
            sources = sources_at(paths)
            names = {source.name for source in sources}
            cleared = without_what_they_gave(changed, [each for each in changed.imports if each.file in names])
            choices = choices_for(document.project, changed)
            plan = read_plan(self._window, Plan(sources, cleared, choices, in_view=document.segment.name))
        except Cancelled:
            return
        except AoeError as error:
            tell(self._window, "Cannot import", f"{error}\n\nNothing was changed.")
            return
        if accepted := self._confirmed(plan):
            wanted, before = _dates_of(changed), _dates_of(document.project)
            self._apply(accepted, f"{action}, and import again", reveals=False)
            if any(old != new != now for old, new, now in zip(before, wanted, _dates_of(document.project))):
                tell(self._window, action, "The files' own dates and periods do not allow the change, so they stand.")

    def _confirmed(self, plan: Plan) -> Plan | None:
        """Show a plan in the dialog, and return it as the user leaves it, unless it is cancelled."""
        from aoe_gui.dialogs.importing.dialog import ImportDialog

        window = self._window
        dialog = ImportDialog(
            window, plan, lambda: window.files.ask_where("Save the rows set aside", ".csv", "Set aside")
        )
        accepted, plan = dialog.exec(), dialog.plan
        dialog.deleteLater()
        return plan if accepted else None

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Import a folder", str(self._window.files.folder)):
            self.take([Path(name)])

    def take_dropped(self, paths: list[Path]) -> None:
        for path in (path for path in paths if path.suffix.lower() == ".aoe"):
            self._window.files.open(path)
        if data := [path for path in paths if path.suffix.lower() != ".aoe"]:
            self.take(data)

    def take_clipboard(self) -> None:
        self.take(QApplication.clipboard().text())

    def _paste(self, key: str, text: str) -> bool:
        """Offer the importer several lines pasted into a triangle or a table by year. Return whether it took them."""
        table = "calendar" if key in _BY_YEAR else key.removeprefix("data.")
        return table in (*TRIANGLES, "calendar") and text.strip().count("\n") > 0 and self.take(text, table)

    def take(self, origin: list[Path] | str, into: str | None = None) -> bool:
        """Import files or a text, and return whether that dealt with them.

        Text pasted `into` a table needs no dialog if it is plain. If it has no labels of its own it is left to the
        grid, and the answer is false.
        """
        from aoe_engine.importing.files.sources import Source, sources_at
        from aoe_engine.importing.plan.plan import Plan
        from aoe_gui.dialogs.importing.dialog import read_plan

        window, document = self._window, self._document
        if document.is_locked:
            if into:
                return False
            tell(window, "Cannot import", "This review is final, and so locked. Reopen it first.")
            return True
        choices = Choices(table=into, merge=True) if into else Choices()
        try:
            sources, mark = ([Source(origin)], usual_mark()) if isinstance(origin, str) else (sources_at(origin), None)
            plan = read_plan(
                window, Plan(sources, document.project, choices, in_view=document.segment.name, usual_mark=mark)
            )
            if into and not any(row.can_be_taken for row in plan.rows):
                return False
            if not any(file.sheets for file in plan.files):
                plan.applied()
        except Cancelled:
            return True
        except AoeError as error:
            tell(window, "Cannot import", str(error))
            return True
        if accepted := plan if into and plan.is_plain else self._confirmed(plan):
            self._apply(accepted, "Paste" if into else f"Import {accepted.name}", reveals=not into)
        return True

    def _apply(self, plan: Plan, action: str, reveals: bool) -> None:
        window, project, first = self._window, plan.applied(), plan.tables[0]
        if not window.has_project:
            self._document.replace(with_own_firm(new_project()))
            project = with_own_firm(project)
        digests = {record.file: record.sha256 for record in project.imports}
        for source in (file.source for file in plan.files):
            if source.path and source.name in digests:
                self._paths[digests[source.name]] = source.path.absolute()
        names = [segment.name.casefold() for segment in project.segments]
        name = str(first.segment).strip().casefold()
        self._document.change(project, action, names.index(name) if name in names else None)
        if reveals and name not in names and len(plan.tables) > 1:
            window.reveal("tie_out")
        elif reveals:
            window.reveal(f"data.{getattr(first, 'table', 'calendar')}" if name in names else "pool")
        if reveals:
            window.guide.take_in_import()
        titles = list(dict.fromkeys(table.title for table in plan.tables))
        more = " and more" if len(titles) > 6 else ""
        window.statusBar().showMessage(f"Imported: {', '.join(titles[:6])}{more}.", 15000)

    def write_request(self) -> None:
        from aoe_engine.importing.request import write_request
        from aoe_gui.dialogs.request import RequestDialog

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
