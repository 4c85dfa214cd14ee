"""Long work off the window's thread, with progress and Cancel."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from aoe_gui.widgets.text import plain_label

T = TypeVar("T")

_UNNOTICED = 0.06  # seconds that work may take before a dialog is worth showing
_REST, _BETWEEN_RESTS = 0.002, 0.04  # seconds


class Cancelled(Exception):
    """The user stopped the work."""


def run_with_progress(
    parent: QWidget,
    text: str,
    work: Callable[[Callable[[float], None]], T],
    can_stop: bool = True,
    is_typing: bool = False,
) -> T:
    """Run `work` on another thread, with a dialog of progress if it takes a while. Return its result, or raise its
    error.

    `work` is given a callback that takes the share done, and that raises `Cancelled` once the user has pressed Cancel.
    While the user `is_typing` there is no dialog, which would end the typing and swallow the keys that follow it. The
    window is painted meanwhile, and takes those keys when the work is done.
    """
    stop, done, rested = threading.Event(), [0.0], [time.monotonic()]

    def progress(share: float) -> None:
        if stop.is_set():
            raise Cancelled
        done[0] = share
        # NumPy lets go of the interpreter and takes it back so often that the window may never get its turn.
        if time.monotonic() - rested[0] > _BETWEEN_RESTS:
            time.sleep(_REST)
            rested[0] = time.monotonic()

    with ThreadPoolExecutor(1) as worker:
        future = worker.submit(work, progress)
        is_done = wait([future], _UNNOTICED).done
        if not is_done and is_typing:
            _wait_without_input(future)
        elif not is_done:
            dialog = _Progress(parent, text, stop if can_stop else None)
            timer = QTimer(dialog, interval=40)
            timer.timeout.connect(lambda: dialog.accept() if future.done() else dialog.bar.setValue(int(done[0] * 100)))
            timer.start()
            dialog.exec()
            timer.stop()
            dialog.deleteLater()
        return future.result()


def _wait_without_input(future: Future[T]) -> None:
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: loop.quit() if future.done() else None)
    timer.start()
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    QGuiApplication.restoreOverrideCursor()
    timer.stop()


class _Progress(QDialog):
    """The dialog of progress. After Cancel it stays up until the work has stopped."""

    def __init__(self, parent: QWidget, text: str, stop: threading.Event | None) -> None:
        super().__init__(parent)
        self._stop = stop
        self.setWindowTitle("Working")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setMinimumWidth(380)
        self._label, self.bar = plain_label(text), QProgressBar()
        self.bar.setAccessibleName("Progress")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self._label, self.bar, buttons):
            layout.addWidget(widget)
        buttons.setVisible(stop is not None)

    def reject(self) -> None:
        if self._stop:
            self._stop.set()
            self._label.setText("Stopping…")
