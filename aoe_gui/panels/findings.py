"""The findings above the tables of the data checks."""

from __future__ import annotations

from PySide6.QtWidgets import QVBoxLayout

from aoe_engine.exhibit.needs import Need
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import NeedsList, plain_label

_MOST_FINDINGS = 100


class FindingsPanel(Panel):
    """What the data checks found, each a link to its cell."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list, self._none = NeedsList(role=""), plain_label("The checks below found nothing.")
        layout = QVBoxLayout(self)
        layout.addWidget(self.list)
        layout.addWidget(self._none)

    def refresh(self) -> None:
        findings = [Need(each.text, each.cell) for each in self._document.study.checks.findings[:_MOST_FINDINGS]]
        self.list.show_needs("Worth a look", findings)
        self._none.setVisible(not findings)
