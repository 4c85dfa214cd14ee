"""The description above the tables of a method."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel

from aoe_engine.methods.method import Method
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.preferences.theme import colours
from aoe_gui.widgets.text import button


class MethodPanel(Panel):
    """What a method assumes and when it misleads, with the conditions that this segment's data shows."""

    def __init__(self, document: Document, method: Method, learn: Callable[[Method], object]) -> None:
        super().__init__()
        self._document, self._method = document, method
        self.text = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.learn_button = button("Learn this method", lambda: learn(method))
        line = QHBoxLayout(self)
        line.addWidget(self.text, 1)
        line.addWidget(self.learn_button, 0, Qt.AlignmentFlag.AlignTop)

    def refresh(self) -> None:
        method, study = self._method, self._document.study
        shown = study.evidence(method)
        doubts = [
            f'<span style="color: {colours().warning}"><b>!</b> {escape(text)} <b>Here:</b> {escape(shown[key])}</span>'
            for key, text in method.misleads.items()
            if key in shown
        ]
        others = " ".join(text for key, text in method.misleads.items() if key not in shown)
        lines = [
            f"<b>{escape(method.name)}.</b> {escape(method.summary)}",
            f"<b>It assumes:</b> {escape(method.assumes)}",
        ]
        lines += [f"<b>When it misleads:</b> {escape(others)}", *doubts]
        self.text.setText("".join(f'<p style="margin: 3px">{line}</p>' for line in lines))
