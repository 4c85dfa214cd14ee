"""Panels above the tables of some pages: a method's description, the pool's categories and the scenarios."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLineEdit, QVBoxLayout

from aoe_engine.exhibit.needs import Need
from aoe_engine.methods.method import Method
from aoe_engine.project.changes import remove_scenario, save_scenario, under_scenario
from aoe_engine.project.model import Category, Project
from aoe_gui.document import Document
from aoe_gui.tabs.page import Lead
from aoe_gui.theme import colours
from aoe_gui.widgets.text import NeedsList, button, plain_label, show_text

_MOST_FINDINGS = 100


class MethodLead(Lead):
    """What a method assumes and when it misleads, with the conditions that this segment's data shows."""

    def __init__(self, document: Document, method: Method) -> None:
        super().__init__()
        self._document, self._method = document, method
        self.text = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        QVBoxLayout(self).addWidget(self.text)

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


class FindingsLead(Lead):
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


class _NamedThings(Lead):
    """A line to add something by name, and a line to act on one that is there."""

    def __init__(self, about: str, kind: str, add_text: str, actions: dict[str, Callable[[str], None]]) -> None:
        super().__init__()
        self.name = QLineEdit(placeholderText=f"Name of a new {kind}")
        self.name.setAccessibleName(f"Name of a new {kind}")
        self.existing = QComboBox(minimumContentsLength=14)
        self.existing.setAccessibleName(kind.title())
        self.add_button = button(add_text, self._add_named)
        self.name.returnPressed.connect(self._add_named)
        self.buttons = {text: button(text, self._on_chosen(act)) for text, act in actions.items()}
        line = QHBoxLayout()
        line.addWidget(self.name, 1)
        line.addWidget(self.add_button)
        line.addSpacing(20)
        for widget in (self.existing, *self.buttons.values()):
            line.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(about, "quiet"))
        layout.addLayout(line)
        layout.addWidget(self.refusal)

    def names(self) -> list[str]:
        raise NotImplementedError

    def add(self, name: str) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        chosen, names = self.existing.currentText(), self.names()
        self.existing.clear()
        self.existing.addItems(names)
        self.existing.setCurrentText(chosen)
        for widget in (self.existing, *self.buttons.values()):
            widget.setEnabled(bool(names))
        show_text(self.refusal, "")

    def _on_chosen(self, act: Callable[[str], None]) -> Callable[[], object]:
        return lambda: self.attempt(lambda: act(self.existing.currentText()))

    def _add_named(self) -> None:
        name = self.name.text().strip()
        if name in self.names():
            show_text(self.refusal, f"'{name}' is there already. Choose another name.")
        elif self.attempt(lambda: self.add(name)):
            self.name.clear()


class PoolLead(_NamedThings):
    def __init__(self, document: Document) -> None:
        about = "Optional. List the expense categories that make up the pool, each with the share of it that is AOE."
        super().__init__(about, "category", "Add", {"Remove": lambda name: self._set(name, None, "Remove")})
        self._document = document

    def names(self) -> list[str]:
        return list(self._document.project.pool.categories)

    def add(self, name: str) -> None:
        self._set(name, Category(), "Add")

    def _set(self, name: str, category: Category | None, verb: str) -> None:
        self._document.edit([(("pool", "categories", name), category)], f"{verb} category", in_segment=False)


class ScenarioLead(_NamedThings):
    def __init__(self, document: Document) -> None:
        def step(change: Callable[[Project, str], Project], text: str) -> Callable[[str], None]:
            return lambda name: document.change(change(document.project, name), text)

        super().__init__(
            "A scenario is a named copy of all selections, for every segment. It is worked out on today's data.",
            "scenario",
            "Save today's selections",
            {"Use": step(under_scenario, "Use scenario"), "Remove": step(remove_scenario, "Remove scenario")},
        )
        self._document = document

    def names(self) -> list[str]:
        return list(self._document.project.scenarios)

    def add(self, name: str) -> None:
        self._document.change(save_scenario(self._document.project, name), "Save scenario")
