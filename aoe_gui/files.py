"""New, open, save and export, with the questions that they have to ask."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QFileDialog, QMainWindow

from aoe_engine.errors import AoeError
from aoe_engine.examples import example
from aoe_engine.export import export_with_progress, write_binder
from aoe_engine.export.options import ExportOptions
from aoe_engine.locks import STALE, Holder, Lock, beside, writing
from aoe_engine.project.review import user_name
from aoe_engine.project.storage import load_project, save_project
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.bars.status import StatusBar
from aoe_gui.document import Document, busy, with_reserves
from aoe_gui.failures import Button, tell
from aoe_gui.points.words import confirm_despite_points
from aoe_gui.preferences.paper import usual_paper
from aoe_gui.tables.focus import finish_typing

_KINDS = {".aoe": "AOE Workbench project", ".xlsx": "Excel workbook", ".pdf": "PDF"}
_MOST_RECENT = 8

_State = tuple[int, int] | None
"""The time at which a file was last changed and its size, or None if there is no such file."""


def recent_files() -> list[Path]:
    stored = QSettings().value("recent") or []
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


class FileCommands:
    def __init__(self, window: QMainWindow, document: Document, status: StatusBar) -> None:
        self._window, self._document, self._status = window, document, status
        self._lock: Lock | None = None
        self._on_disk: _State = None
        self._heartbeat = QTimer(window, interval=1000 * STALE // 10)
        self._heartbeat.timeout.connect(lambda: self._lock.touch() if self._lock else None)
        document.replaced.connect(self._hold)

    def _hold(self) -> None:
        """Mark the project's file as open, and note its state, to tell later whether someone else has changed it."""
        self.release()
        if path := self._document.path:
            self._lock, self._on_disk = Lock(beside(path, "lock")), _state(path)
            self._lock.take(user_name(), from_other_machines=True)
            self._heartbeat.start()

    def release(self) -> None:
        if self._lock:
            self._lock.release()
        self._lock = self._on_disk = None

    def _holder(self, path: Path) -> Holder | None:
        """Return who else has this file open, if anyone has."""
        lock = Lock(beside(path, "lock"))
        holder = None if self._lock and self._lock.path == lock.path else lock.take()
        lock.release()
        return holder

    def _go_on(self, title: str, question: str) -> bool:
        return tell(self._window, title, question, Button.Yes | Button.No) == Button.Yes

    def open_example(self, name: str) -> None:
        if self.may_leave():
            self._document.replace(example(name))

    def open(self, path: Path | None = None) -> None:
        if not self.may_leave():
            return
        if path is None:
            name, _ = QFileDialog.getOpenFileName(
                self._window, "Open", str(self.folder), f"{_KINDS['.aoe']} (*.aoe *.aoe.bak)"
            )
            if not name:
                return
            path = Path(name)
        try:
            state = _state(path)
            project = run_with_progress(
                self._window, f"Opening {path.name}…", lambda progress: with_reserves(load_project(path), progress)
            )
        except Cancelled:
            return
        except AoeError as error:
            tell(self._window, "Cannot open the project", str(error))
            return
        question = "The one saved last would overwrite the other. Open it here too?"
        if path.suffix.lower() == ".bak":  # saving must not write into the backup
            self._document.replace(project)
        elif not (holder := self._holder(path)) or self._go_on(
            "Open elsewhere", f"{path.name} is open {holder}. {question}"
        ):
            self._document.replace(project, path.absolute())
            self._on_disk = state
            _remember(path)

    def save(self) -> bool:
        return self._save_to(self._document.path or self.ask_where("Save the project", ".aoe"))

    def save_as(self) -> bool:
        return self._save_to(self.ask_where("Save the project as", ".aoe"))

    def _save_to(self, path: Path | None) -> bool:
        if path is None:
            return False
        finish_typing()
        expected = self._on_disk if path == self._document.path else _state(path)
        question = f"{path.name} has been changed on disk since it was opened here. Overwrite it? If not, use Save as."
        try:
            while (found := self._save_if_still(path, expected)) != expected:
                if not self._go_on("Changed on disk", question):
                    return False
                expected = found
        except AoeError as error:
            tell(self._window, "The project is not saved", str(error))
            return False
        self._document.undo_stack.setClean()
        self._document.changed.emit()
        _remember(path)
        self._window.statusBar().showMessage(f"Saved {path}", 8000)
        return True

    def _save_if_still(self, path: Path, expected: _State) -> _State:
        """Save if the file is still as expected, and return the state in which it was found.

        A file that has gone counts as being in the state expected.
        """
        with busy(), writing(path):
            if (found := _state(path)) not in (None, expected):
                return found
            save_project(self._document.project, path)
            self._document.path = path
            self._hold()
        return expected

    def export(self, suffix: str) -> None:
        """Export at the standard size. The user is asked only where to, unless a draft has open points."""
        project, options = self._document.project, ExportOptions(size="standard", paper=usual_paper())
        with busy():
            points = [] if self._document.is_locked else self._document.catalogue.points.serious
        if confirm_despite_points(
            self._window, "Export", project, points, "The export will disclose this. Export all the same?"
        ):
            self._write(suffix, lambda path, progress: export_with_progress(project, path, progress, options))

    def export_with_options(self) -> None:
        from aoe_engine.export.binder import Binder
        from aoe_gui.dialogs.export import ExportDialog

        try:
            prepare = partial(Binder, self._document.project, options=ExportOptions(size="standard"))
            binder = run_with_progress(self._window, "Preparing the exhibits…", prepare)
        except Cancelled:
            return
        dialog = ExportDialog(self._window, binder)
        accepted, suffix = dialog.exec(), dialog.suffix
        dialog.deleteLater()
        if accepted:
            self._write(suffix, partial(write_binder, binder))

    def _write(self, suffix: str, write: Callable[[Path, Callable[[float], None]], None]) -> None:
        if (path := self.ask_where(f"Export to {_KINDS[suffix]}", suffix)) is None:
            return
        try:
            run_with_progress(self._window, f"Writing {path.name}…", partial(write, path))
        except Cancelled:
            self._window.statusBar().showMessage("The export was cancelled. No file was written.", 8000)
        except AoeError as error:
            tell(self._window, "Cannot export", str(error))
        else:
            self._status.offer_to_open(path)

    def may_leave(self) -> bool:
        """Whether the project may be closed: it is saved, or the user gives up the changes."""
        finish_typing()
        if not self._document.modified:
            return True
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = tell(self._window, "Unsaved changes", "Save the changes to this project?", buttons)
        return self.save() if answer == Button.Save else answer == Button.Discard

    @property
    def folder(self) -> Path:
        """The folder in which a file dialog starts."""
        return next((path.parent for path in (self._document.path, *recent_files()) if path), Path.home())

    def ask_where(self, title: str, suffix: str, stem: str = "") -> Path | None:
        """Ask for the name of a file to write, and return its path with `suffix`, or None if the user cancels."""
        document = self._document
        client = re.sub(r'[<>:"/\\|?*]', "", document.project.client).strip() or "AOE"
        stem = stem or (document.path.stem if document.path else f"{client} {document.project.valuation_date}")
        offer = str(self.folder / f"{stem}{suffix}")
        name, _ = QFileDialog.getSaveFileName(self._window, title, offer, f"{_KINDS.get(suffix, 'File')} (*{suffix})")
        if not name or name.lower().endswith(suffix):
            return Path(name) if name else None
        # The dialog asked about overwriting the name without its ending, not this one.
        path = Path(name + suffix)
        question = f"{path.name} exists already. Replace it?"
        return path if not path.exists() or self._go_on(title, question) else None


def _state(path: Path) -> _State:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _remember(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    QSettings().setValue("recent", [str(each) for each in paths][:_MOST_RECENT])
