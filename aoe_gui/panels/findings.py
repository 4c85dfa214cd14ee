"""The findings above the tables of the data checks."""

from __future__ import annotations

from PySide6.QtWidgets import QVBoxLayout

from aoe_engine.engagement.tie_out import all_findings
from aoe_engine.exhibit.needs import Need
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import NeedsList, plain_label

_MOST_FINDINGS = 100
_FIRST_FEW = 3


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


class AllFindingsPanel(Panel):
    """The first of what the data checks found in all the segments, each a link to its cell."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.list, self.summary = NeedsList(role=""), plain_label()
        self.list.setMargin(0)
        layout = QVBoxLayout(self)
        layout.addWidget(self.list)
        layout.addWidget(self.summary)

    def refresh(self) -> None:
        is_ready = self._document.is_ready("tie_out")
        found = all_findings(self._document.analysis) if is_ready else []
        title = f"The data checks found {len(found)} {'figures' if len(found) > 1 else 'figure'} worth a look"
        if len(found) > _FIRST_FEW:
            title += ". Each segment's are under Data checks"
        self.list.show_needs(title, [Need(text, finding.cell) for text, finding in found[:_FIRST_FEW]])
        self.summary.setText("The data checks found nothing." if is_ready else "The data is being checked.")
        self.summary.setVisible(not found)
