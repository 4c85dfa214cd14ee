"""Copies of unsaved work, and their recovery after a crash."""

from __future__ import annotations

import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, QTimer, Signal
from PySide6.QtWidgets import QMainWindow

from aoe_engine.errors import AoeError
from aoe_engine.files import write_file
from aoe_engine.locks import Lock, beside
from aoe_engine.project.model import Project
from aoe_engine.project.storage import load_project, project_bytes
from aoe_engine.project.timeline import long_date
from aoe_gui.document import Document
from aoe_gui.failures import Button, tell

PAUSE = 3000  # milliseconds from a change to its copy


def data_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation), "AOE Workbench")


class Autosave(QObject):
    """Keeps a copy of a window's unsaved work.

    The copy is named at random, and locked for as long as the program runs.
    """

    _failed = Signal(str)

    def __init__(self, window: QMainWindow, document: Document, folder: Path) -> None:
        super().__init__(window)
        self._window, self._document, self._folder = window, document, folder
        self._copy = folder / f"{uuid.uuid4().hex}.aoe"
        self._lock: Lock | None = None
        self._worker = ThreadPoolExecutor(1, "autosave")
        self._timer = QTimer(self, singleShot=True, interval=PAUSE)
        self._timer.timeout.connect(self.keep)
        self._failed.connect(self._say_failed)
        document.changed.connect(self._changed)
        document.undo_stack.cleanChanged.connect(self._changed)

    def _changed(self) -> None:
        if not self._document.modified:
            self.keep()
        elif not self._timer.isActive():
            self._timer.start()

    def keep(self) -> Future[None]:
        """Bring the copy up to date, on another thread: the project never changes, so that is safe."""
        self._timer.stop()
        document = self._document
        if not document.modified:
            return self._worker.submit(_remove, self._copy)
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        if not self._lock:
            self._lock = Lock(self._copy.with_suffix(".lock"))
            self._lock.take()
        return self._worker.submit(self._write, document.project, document.path)

    def _write(self, project: Project, path: Path | None) -> None:
        try:
            write_file(self._copy.with_suffix(".txt"), str(path or "").encode(errors="replace"))
            write_file(self._copy, project_bytes(project))
        except AoeError as error:
            self._failed.emit(str(error))

    def _say_failed(self, reason: str) -> None:
        self._window.statusBar().showMessage(f"Unsaved work could not be copied for recovery, so save soon. {reason}")

    def close(self) -> None:
        """Remove the copy. The window has closed in good order, so the work is saved or was given up."""
        self._timer.stop()
        self._document.changed.disconnect(self._changed)
        self._document.undo_stack.cleanChanged.disconnect(self._changed)
        self._worker.submit(_remove, self._copy).result()
        if self._lock:
            self._lock.release()

    def offer_recovery(self) -> bool:
        """Ask about each copy that a crash left, until one is taken. Cancel keeps it for another time."""
        for copy in sorted(self._folder.glob("*.aoe")):
            if copy != self._copy and not (lock := Lock(copy.with_suffix(".lock"))).take():
                recovered = self._offer(copy)
                lock.release()
                if recovered:
                    return True
        return False

    def _offer(self, copy: Path) -> bool:
        try:
            project = load_project(copy)
        except AoeError:
            return False  # from a newer version, which can still recover it
        name = ""
        with suppress(OSError, ValueError):
            name = copy.with_suffix(".txt").read_text(encoding="utf-8")
        what = f"{project.client or 'a project'} at {long_date(project.valuation_date)}"
        if name:
            what += f" ({name})"
        question = f"AOE Workbench stopped with unsaved changes to {what}. Open them?"
        answer = tell(self._window, "Recover", question, Button.Open | Button.Discard | Button.Cancel)
        if answer == Button.Open:
            self._document.replace(project, Path(name) if name else None)
            self._document.undo_stack.resetClean()
            self.keep().result()
        if answer == Button.Discard or self._copy.exists():
            _remove(copy)
        return answer == Button.Open


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".txt"), beside(copy, "tmp"), beside(copy, "writing")):
        with suppress(OSError):
            path.unlink()
