"""The manual, from the pages that ship with the program."""

from __future__ import annotations

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from aoe_engine.files import manual_folder

_ORDER = (
    "tutorial",
    "data",
    "loss-runs",
    "expense",
    "methods",
    "open-points",
    "engagement",
    "exports",
    "command-line",
    "file-format",
    "install",
)
_PICTURE_WIDTH = 760


class _ManualPage(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Load a picture, scaled down: the pictures are screenshots, which are wider than the page."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture, scale = QImage(str(manual_folder() / QUrl(name).path())), self.devicePixelRatioF()
        picture = picture.scaledToWidth(int(_PICTURE_WIDTH * scale), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(scale)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("AOE Workbench manual")
        paths = sorted(manual_folder().glob("*.md"), key=lambda path: (*_ORDER, path.stem).index(path.stem))
        self._texts = {path.name: path.read_text(encoding="utf-8") for path in paths}
        self.contents, self.page = QListWidget(), _ManualPage(openLinks=False)
        self.contents.setAccessibleName("Contents")
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.page.setAccessibleName("Page")
        self.page.document().setDocumentMargin(14)
        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(lambda row: self.page.setMarkdown(list(self._texts.values())[row]))
        self.contents.setCurrentRow(0)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page, 1)
        self.resize(1060, 640)

    def _follow(self, link: QUrl) -> None:
        if link.path() in self._texts:
            self.contents.setCurrentRow(list(self._texts).index(link.path()))
