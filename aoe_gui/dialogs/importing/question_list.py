"""The plan's questions, all at once, each with its answers to pick from."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from aoe_engine.importing.plan.questions import OpenQuestion
from aoe_gui.widgets.text import button, plain_label

_MOST_LISTED = 30
_LINES = 6
"""The list is at most this many lines high, and then scrolls."""


class QuestionList(QScrollArea):
    answered = Signal(object, object)
    """Gives a question and its answer."""
    looked_at = Signal(object)
    """Gives the row that a question is about."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Questions")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.questions: list[OpenQuestion] = []
        self.boxes: list[QComboBox] = []

    def show_questions(self, questions: list[OpenQuestion], width: int) -> None:
        self.questions, self.boxes = questions[:_MOST_LISTED], []
        if old := self.takeWidget():
            old.deleteLater()
        inside = QWidget()
        inside.setObjectName("notice")
        grid = QGridLayout(inside)
        grid.setContentsMargins(8, 6, 8, 6)
        grid.setColumnStretch(0, 1)
        for at, question in enumerate(self.questions):
            grid.addWidget(plain_label(question.text), at, 0)
            box = QComboBox(placeholderText="Choose an answer", minimumContentsLength=26, maxVisibleItems=20)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setAccessibleName(question.text)
            box.addItems([answer.label for answer in question.answers])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
            box.activated.connect(partial(self._answer, question))
            grid.addWidget(box, at, 1)
            box.setVisible(bool(question.answers))
            self.boxes.append(box)
            if question.row and len(questions) > 1:
                grid.addWidget(button("Show", partial(self.looked_at.emit, question.row)), at, 2)
        self.setWidget(inside)
        self.setFixedHeight(min(grid.heightForWidth(width) + 2, _LINES * (self.fontMetrics().height() + 4)))
        self.setVisible(bool(questions))

    def _answer(self, question: OpenQuestion, place: int) -> None:
        self.answered.emit(question, question.answers[place])
