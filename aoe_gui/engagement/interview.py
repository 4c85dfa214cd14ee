"""The interview's pages: the questions for one role, and the worksheet of minutes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout

from aoe_engine.engagement.interview import Role, weights_from_minutes
from aoe_gui.document import Document
from aoe_gui.tabs.base import Lead
from aoe_gui.widgets.long_text import LongText
from aoe_gui.widgets.text import button, plain_label


class InterviewLead(Lead):
    """Its controls are made when it is first shown, to keep the start quick."""

    def __init__(self, document: Document, role: Role, reveal: Callable[[str], None]) -> None:
        super().__init__()
        self._document, self._role, self._reveal = document, role, reveal
        self.answers: dict[str, LongText] = {}

    def _build(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 12)
        layout.addWidget(plain_label(f"Questions for: {self._role.title.lower()}", "heading"))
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
        layout.addWidget(self.refusal)

    def refresh(self) -> None:
        if not self.answers:
            self._build()
        for key, box in self.answers.items():
            box.show_text(self._document.project.review.answers.get(key, ""), self._document.is_locked)

    def _answer(self, key: str, text: str) -> None:
        self.attempt(
            lambda: self._document.edit(
                [(("review", "answers", key), text.strip() or None)], "Answer a question", in_segment=False
            )
        )


class MinutesLead(Lead):
    def __init__(self, document: Document) -> None:
        super().__init__()

        def use() -> None:
            self.attempt(lambda: document.edit(weights_from_minutes(document.segment), "Use the worksheet's weights"))

        self.use_button = button("Use these weights", use)
        line = QHBoxLayout()
        line.addWidget(plain_label("This sets the segment's weights, and the hours of its work study.", "quiet"), 1)
        line.addWidget(self.use_button)
        layout = QVBoxLayout(self)
        layout.addLayout(line)
        layout.addWidget(self.refusal)
