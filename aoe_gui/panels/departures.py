"""The line that names the segments that depart from the company's selections, with the way back."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtWidgets import QHBoxLayout

from aoe_engine.exhibit.formats import listed
from aoe_engine.project.company import departing, follow_company
from aoe_engine.project.data import TRIANGLES
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import button, plain_label, set_role

_MOST_NAMED = 4


class Departures(Panel):
    """`names` has the words for each selection that it watches.

    It keeps its room while every segment follows, so that no table moves under the user's hands.
    """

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

    def _departing(self, key: str) -> list[int]:
        """A segment with no counts cannot take the company's pattern, so it has not chosen to depart from that."""
        project = self._document.project
        has_counts = [any(TRIANGLES[name].is_count for name in each.filled_triangles) for each in project.segments]
        return [at for at in departing(project, key) if key != "pattern" or has_counts[at]]

    def _follow(self) -> None:
        project = self._document.project
        for key in self._names:
            project = follow_company(project, [key], self._departing(key))
        self.attempt(lambda: self._document.change(project, "Follow the company"))

    def refresh(self) -> None:
        project, sentences = self._document.project, []
        for key, name in self._names.items():
            own = [project.segments[at].name for at in self._departing(key)]
            who = listed(own) if len(own) <= _MOST_NAMED else f"{len(own)} segments"
            if own:
                sentences.append(f"{who} {'has its' if len(own) == 1 else 'have their'} own {name}.")
        self.text.setText(" ".join(sentences) or "No segment departs from the company's selection.")
        set_role(self.text, "title" if sentences else "quiet")
        self.follow_button.setEnabled(bool(sentences))
        self.setVisible(len(project.segments) > 1)
