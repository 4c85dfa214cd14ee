"""The notice on a page whose exhibit runs the review again many times, and the job that works the exhibit out."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from aoe_engine.engagement.catalogue import Catalogue
from aoe_gui.document import Document
from aoe_gui.scheduler import Job, Priority
from aoe_gui.widgets.text import plain_label

_UNNOTICED = 0.06  # seconds: what is done by then is shown with no notice of waiting


class Waiting(QWidget):
    """A notice that is in view while a page's exhibit is not ready. The work goes on only while it is in view."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._subject: tuple[Catalogue, str, int] | None = None
        self._job = Job(document.scheduler, Priority.CALCULATING, self._announce_if_done)
        self._job.pause()
        bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setAccessibleName("Working")
        bar.setFixedSize(120, 8)
        line = QHBoxLayout(self)
        line.addWidget(bar)
        line.addWidget(plain_label("Running the review again for this page. You need not wait for it.", "quiet"), 1)
        self.hide()

    def wait_for(self, key: str) -> bool:
        """Return whether an exhibit is ready. If it is not, the document emits `worked_out` once it is."""
        document = self._document
        if self._subject != (subject := (document.catalogue, key, document.index)):
            self._subject = subject
            self._job.start(self._prepare(*subject))
            self._job.run_for(_UNNOTICED)
        is_ready = document.is_ready(key)
        self.setVisible(not is_ready)
        return is_ready

    def _prepare(self, catalogue: Catalogue, key: str, index: int) -> Iterator[None]:
        """Work the exhibit out. After an error the notice goes, and the next refresh tries again."""
        try:
            yield from catalogue.prepare(key, index)
        except Exception:
            self._subject = None
            self.hide()
            raise

    def _announce_if_done(self) -> None:
        if not self._job.is_active:
            self._document.worked_out.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self._job.resume()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # a window that is only minimised goes on
            self._job.pause()
