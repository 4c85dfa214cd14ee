"""Works out a page that runs the review again many times, a little at a time, between the user's keys and clicks.

Another thread would not do: it would share the interpreter with the window, and the segments' half-finished tables.
"""

from __future__ import annotations

from collections.abc import Iterator
from time import monotonic

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from aoe_engine.engagement.catalogue import Catalogue
from aoe_gui.document import Document
from aoe_gui.widgets.text import plain_label

_UNNOTICED = 0.06  # seconds: what is done by then is shown with no notice of waiting


class Waiting(QWidget):
    """It is in view while there is work to do, and works only while it is in view."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._subject: tuple[Catalogue, str, int] | None = None
        self._stages: Iterator[None] = iter(())
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._go_on)
        bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setAccessibleName("Working")
        bar.setFixedSize(120, 8)
        line = QHBoxLayout(self)
        line.addWidget(bar)
        line.addWidget(plain_label("Running the review again for this page. You need not wait for it.", "quiet"), 1)
        self.hide()

    def wait_for(self, key: str) -> bool:
        """Whether an exhibit is ready. If not, the document says `worked_out` when it is."""
        document = self._document
        if self._subject != (subject := (document.catalogue, key, document.index)):
            self._subject, self._stages = subject, document.catalogue.prepare(key, document.index)
            self._work(_UNNOTICED)
        is_ready = document.is_ready(key)
        self.setVisible(not is_ready)
        return is_ready

    def _work(self, seconds: float) -> bool:
        """For at least one stage. True if that was the last."""
        until = monotonic() + seconds
        try:
            return not any(monotonic() >= until for _ in self._stages)
        except Exception:
            self._subject = None
            self.hide()
            raise

    def _go_on(self) -> None:
        if self._work(0):
            self._document.worked_out.emit()
        else:
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # a window that is only minimised goes on
            self._timer.stop()
