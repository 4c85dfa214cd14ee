"""The line that names the segments that depart from the company's selections, with the way back."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtWidgets import QHBoxLayout

from aoe_engine.exhibit.formats import listed
from aoe_engine.project.company import departing, follow_company
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import button, plain_label

_MOST_NAMED = 4


class Departures(Panel):
    """It is in sight only while some segment departs. `names` has the words for each selection that it watches."""

    def __init__(self, document: Document, names: Mapping[str, str]) -> None:
        super().__init__()
        self.setObjectName("")
        self._document, self._names = document, names
        self.text, self.follow_button = plain_label(), button("Follow the company", self._follow)
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(self.text, 1)
        line.addWidget(self.refusal)
        line.addWidget(self.follow_button)

    def _follow(self) -> None:
        project = self._document.project
        self.attempt(lambda: self._document.change(follow_company(project, list(self._names)), "Follow the company"))

    def refresh(self) -> None:
        project, sentences = self._document.project, []
        for key, name in self._names.items():
            own = [project.segments[at].name for at in departing(project, key)]
            who = listed(own) if len(own) <= _MOST_NAMED else f"{len(own)} segments"
            if own:
                sentences.append(f"{who} {'has its' if len(own) == 1 else 'have their'} own {name}.")
        self.text.setText(" ".join(sentences))
        self.setVisible(bool(sentences))
