"""The interview's pages: the questions for one role, and the worksheet of minutes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout

from aoe_engine.engagement.interview import Role, is_in_use, weights_from_minutes
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.panels.locked import LockedNotice
from aoe_gui.widgets.long_text import LongText
from aoe_gui.widgets.text import button, plain_label


class InterviewPanel(Panel):
    """The questions for one role. The controls are made when the panel is first shown, to keep the start quick."""

    def __init__(self, document: Document, role: Role, reveal: Callable[[str], None]) -> None:
        super().__init__()
        self._document, self._role, self._reveal = document, role, reveal
        self.answers: dict[str, LongText] = {}

    def _build(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 12)
        layout.addWidget(plain_label(f"Interview: {self._role.title}", "heading"))
        about = "Answers are saved with the project. To print the questions, choose Meeting sheet in the Review menu."
        self.locked = LockedNotice()
        for part in (plain_label(about, "quiet"), self.locked, self.refusal):
            layout.addWidget(part)
        for question in self._role.questions:
            link = f'Bears on: <a href="{question.view}">{escape(question.bears_on)}</a>'
            bears_on = QLabel(link, textFormat=Qt.TextFormat.RichText)
            bears_on.setObjectName("quiet")
            bears_on.setTextInteractionFlags(Qt.TextInteractionFlag.LinksAccessibleByMouse)
            bears_on.linkActivated.connect(self._reveal)
            answer = self.answers[question.id] = LongText(question.text)
            answer.entered.connect(partial(self._answer, question.id))
            layout.addSpacing(6)
            for widget in (plain_label(question.text, "title"), bears_on, answer):
                layout.addWidget(widget)

    def refresh(self) -> None:
        if not self.answers:
            self._build()
        self.locked.setVisible(self._document.is_locked)
        for key, box in self.answers.items():
            box.show_text(self._document.project.review.answers.get(key, ""), self._document.is_locked)

    def _answer(self, key: str, text: str) -> None:
        self.attempt(
            lambda: self._document.edit(
                [(("review", "answers", key), text.strip() or None)], "Answer a question", in_segment=False
            )
        )


class MinutesPanel(Panel):
    """Says whether the worksheet's weights are in use, and has the button that puts them to use."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.state, self.use_button = plain_label(role="quiet"), button("Use these weights", self._use)
        line = QHBoxLayout()
        line.addWidget(self.state, 1)
        line.addWidget(self.use_button)
        layout = QVBoxLayout(self)
        layout.addLayout(line)
        layout.addWidget(self.refusal)

    def _use(self) -> None:
        document = self._document
        self.attempt(lambda: document.edit(weights_from_minutes(document.segment), "Use the worksheet's weights"))

    def refresh(self) -> None:
        self.state.setText(
            "These weights are in use."
            if is_in_use(self._document.segment)
            else "The minutes change nothing until you use them. They then replace this segment's weights, and the "
            "hours of its work study."
        )
