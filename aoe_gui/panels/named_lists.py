"""Panels that add to and remove from a list of names: the pool's categories and the scenarios."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout

from aoe_engine.project.changes import remove_scenario, save_scenario, under_scenario
from aoe_engine.project.model import Category, Project
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.widgets.text import button, plain_label, show_text


class _NamedListPanel(Panel):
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


class PoolPanel(_NamedListPanel):
    def __init__(self, document: Document) -> None:
        about = (
            "Optional. List the expense categories that make up the pool. Their shares are under Which expense is AOE."
        )
        super().__init__(about, "category", "Add", {"Remove": lambda name: self._set(name, None, "Remove")})
        self._document = document

    def names(self) -> list[str]:
        return list(self._document.project.pool.categories)

    def add(self, name: str) -> None:
        self._set(name, Category(), "Add")

    def _set(self, name: str, category: Category | None, verb: str) -> None:
        self._document.edit([(("pool", "categories", name), category)], f"{verb} category", in_segment=False)


class ScenarioPanel(_NamedListPanel):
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
