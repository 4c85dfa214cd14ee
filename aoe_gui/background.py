"""Long work off the window's thread, with progress and Cancel."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from aoe_gui.widgets.text import plain_label

T = TypeVar("T")

_UNNOTICED = 0.08  # seconds that work may take before a dialog is worth showing


class Cancelled(Exception):
    """The user stopped the work."""


def run_with_progress(parent: QWidget, text: str, work: Callable[[Callable[[float], None]], T]) -> T:
    """Return the result of `work`, or raise its error. Its callback takes the share done, and raises on Cancel."""
    stop, done = threading.Event(), [0.0]

    def progress(share: float) -> None:
        if stop.is_set():
            raise Cancelled
        done[0] = share

    with ThreadPoolExecutor(1) as worker:
        future = worker.submit(work, progress)
        if not wait([future], _UNNOTICED).done:
            dialog = _Progress(parent, text, stop)
            timer = QTimer(dialog, interval=40)
            timer.timeout.connect(lambda: dialog.accept() if future.done() else dialog.bar.setValue(int(done[0] * 100)))
            timer.start()
            dialog.exec()
            timer.stop()
            dialog.deleteLater()
        return future.result()


class _Progress(QDialog):
    """Stays up after Cancel until the work has stopped."""

    def __init__(self, parent: QWidget, text: str, stop: threading.Event) -> None:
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

    def reject(self) -> None:
        self._stop.set()
        self._label.setText("Stopping…")
