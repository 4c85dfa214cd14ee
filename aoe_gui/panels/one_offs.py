"""The postings that are far out of line, and the controls that add and remove one-off expense."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QInputDialog, QLineEdit, QPushButton, QVBoxLayout, QWidget

from aoe_engine.data.one_offs import adjustments, months_of
from aoe_engine.data.postings import Posting
from aoe_engine.errors import AoeError
from aoe_engine.importing.values.numbers import read_number
from aoe_engine.project.changes import set_values
from aoe_engine.project.edits import Edit, Path, value_at
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.preferences.display import localised, usual_mark
from aoe_gui.widgets.text import button, plain_label, show_text

_MOST_POSTINGS = 3
_AN_ESTIMATE = "The amount offered is an estimate: look the posting up in the ledger, and type over it."
_ABOUT = "A one-off, such as a severance, leaves the unit costs. It stays in what was paid, and in Schedule P."
_NO_EXPENSE = "There is no paid AOE yet. Import the ledger, or type it under Expense pool or Calendar-year figures."


def _owners(project: Project) -> dict[Path, str]:
    """The names of those that have paid AOE of their own, by the path of their one-offs."""
    found: dict[Path, str] = {("pool", "one_offs"): "Whole company"} if project.pool.years_of_aoe else {}
    for at, segment in enumerate(project.segments):
        if segment.years_of_aoe:
            found["segments", at, "one_offs"] = segment.name
    return found


def _periods(project: Project, path: Path) -> list[str]:
    """The years, quarters and months for which the pool or a segment has paid AOE, the latest first."""
    owner, time = value_at(project, path[:-1]), timeline_of(project)
    labels = set(owner.paid_aoe_by_period)
    if owner is project.pool:
        labels.update(label for each in owner.categories.values() for label in each.paid_by_period)
    labels.update(map(str, owner.years_of_aoe))
    return sorted((label for label in labels if months_of(label, time)), reverse=True)


def _box(name: str, letters: int) -> QComboBox:
    box = QComboBox(minimumContentsLength=letters)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setAccessibleName(name)
    return box


def _offer(box: QComboBox, texts: list[str]) -> None:
    """Give a box these choices, and keep the one that was chosen if it is still among them."""
    if texts != [box.itemText(row) for row in range(box.count())]:
        chosen = box.currentText()
        box.clear()
        box.addItems(texts)
        box.setCurrentText(chosen)


def _line(*widgets: QWidget, stretched: QWidget) -> QWidget:
    holder = QWidget()
    line = QHBoxLayout(holder)
    line.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        line.addWidget(widget, 1 if widget is stretched else 0)
    return holder


class OneOffPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: list[Path] = []
        layout = QVBoxLayout(self)
        self.postings = [plain_label(role="doubt") for _ in range(_MOST_POSTINGS)]
        self.take_buttons: list[QPushButton] = [button("", partial(self._take, at)) for at in range(_MOST_POSTINGS)]
        self._posting_lines = [_line(*pair, stretched=pair[0]) for pair in zip(self.postings, self.take_buttons)]
        self._about = plain_label(role="quiet")
        self.whose, self.period = _box("Whose one-off", 12), _box("Period of the one-off", 8)
        self.whose.activated.connect(lambda: self._offer_periods())
        self.amount, self.reason = QLineEdit(placeholderText="Amount"), QLineEdit(placeholderText="Reason")
        self.amount.setAccessibleName("Amount of the one-off")
        self.amount.setMaximumWidth(14 * self.fontMetrics().horizontalAdvance("0"))
        self.reason.setAccessibleName("Reason for the one-off")
        self.add_button = button("Add a one-off", self._add)
        for line in (self.amount, self.reason):
            line.returnPressed.connect(self._add)
        self._new = _line(self.whose, self.period, self.amount, self.reason, self.add_button, stretched=self.reason)
        self.existing = _box("One-off", 14)
        self.reword_button, self.remove_button = button("Reword…", self._reword), button("Remove", self._remove)
        self._old = _line(self.existing, self.reword_button, self.remove_button, stretched=self.existing)
        for widget in (*self._posting_lines, self._about, self._new, self._old, self.refusal):
            layout.addWidget(widget)

    def refresh(self) -> None:
        project, analysis = self._document.project, self._document.analysis
        for at, line in enumerate(self._posting_lines):
            line.setVisible(at < len(analysis.odd_postings))
        for label, take, posting in zip(self.postings, self.take_buttons, analysis.odd_postings):
            whose = f"{posting.segment}: " if posting.segment and len(project.segments) > 1 else ""
            label.setText(f"! {whose}{posting.in_words(project)} {_AN_ESTIMATE}")
            take.setText(f"Take out {localised(analysis.money.text(posting.excess))}")
        owners = _owners(project)
        self._about.setText(_ABOUT if owners else _NO_EXPENSE)
        self._new.setVisible(bool(owners))
        _offer(self.whose, list(owners.values()))
        self.whose.setVisible(len(owners) > 1)
        self._offer_periods()
        self._offer_existing(project)
        show_text(self.refusal, "")

    def _offer_periods(self) -> None:
        project = self._document.project
        paths = list(_owners(project))
        _offer(self.period, _periods(project, paths[self.whose.currentIndex()]) if paths else [])

    def _offer_existing(self, project: Project) -> None:
        owners: dict[Path, str] = {("pool", "one_offs"): ""}
        for at, segment in enumerate(project.segments):
            owners["segments", at, "one_offs"] = f", {segment.name}" if len(project.segments) > 1 else ""
        texts = {
            (*path, period, reason): f"{period}{whose}: {reason}"
            for path, whose in owners.items()
            for period, reason, _ in adjustments(value_at(project, path))
        }
        self._listed = list(texts)
        _offer(self.existing, list(texts.values()))
        self._old.setVisible(bool(texts))

    def _take(self, at: int) -> None:
        document = self._document
        posting: Posting = document.analysis.odd_postings[at]
        values = posting.adjustment(document.project)
        self.attempt(lambda: document.change(set_values(document.project, values, posting.segment), "Add a one-off"))

    def _edit(self, edits: list[Edit], action: str) -> None:
        self._document.edit(edits, action, in_segment=False)

    def _free_path(self, in_period: Path, reason: str) -> Path:
        """Return the path for a new adjustment, or refuse its reason."""
        if not reason.strip():
            raise AoeError("Give the reason for the one-off. It goes into the log and the report.")
        path = (*in_period, reason.strip())
        if value_at(self._document.project, path) is not None:
            raise AoeError(f"{in_period[-1]} has a one-off with that reason. Type over its amount in the table below.")
        return path

    def _add(self) -> None:
        def add() -> None:
            reading = read_number(self.amount.text())
            amount = reading.value(usual_mark())
            if not amount or reading.percent:
                raise AoeError("Type the amount of the one-off, in the project's units.")
            owner = list(_owners(self._document.project))[self.whose.currentIndex()]
            path = self._free_path((*owner, self.period.currentText()), self.reason.text())
            self._edit([(path, amount)], "Add a one-off")

        if self.attempt(add):
            self.amount.clear()
            self.reason.clear()

    def _remove(self) -> None:
        self.attempt(lambda: self._edit([(self._listed[self.existing.currentIndex()], None)], "Remove a one-off"))

    def _reword(self) -> None:
        old = self._listed[self.existing.currentIndex()]
        prompt = "Why will this expense not recur? The reason goes into the report:"
        reason, is_given = QInputDialog.getText(self, "Reword the one-off", prompt, text=str(old[-1]))

        def reword() -> None:
            amount = value_at(self._document.project, old)
            self._edit([(old, None), (self._free_path(old[:-1], reason), amount)], "Reword a one-off")

        if is_given and reason.strip() != old[-1]:
            self.attempt(reword)
