"""The list of open points: a row for each doubt, with the way to its place, its fix, and a way to accept it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QInputDialog, QLabel, QPushButton, QVBoxLayout, QWidget

from aoe_engine.exhibit.formats import capitalised, signed, uncapitalised
from aoe_engine.points.accepting import acceptance_in_words, action_of, last_reason, with_acceptance
from aoe_engine.points.joining import Doubt, Remedy, joined
from aoe_engine.points.point import LEVELS
from aoe_engine.points.wording import in_full, label_of, remarks, what_it_does
from aoe_engine.project.model import Project
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.points.words import counted
from aoe_gui.scheduler import Job, Priority
from aoe_gui.widgets.text import button, plain_label

_AT_A_TIME = 20  # rows
_ABOUT = (
    "Whatever should make you doubt the reserve, worst first, and once for all the segments that share it. A fix is "
    "undone like any edit. The report discloses what you accept, with your reason, and what is still open above a "
    "note."
)


class PointRow(QFrame):
    """One doubt in the list: its level, its text, what is known of its acceptance, and its buttons."""

    def __init__(self, page: PointsPanel, document: Document, doubt: Doubt, is_open: bool) -> None:
        super().__init__()
        self.setObjectName("point")
        project = document.project
        self.doubt, self.text = doubt, plain_label(in_full(project, doubt))
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remark = plain_label(remarks(project, doubt, partial(acceptance_in_words, project)), "quiet")
        level = plain_label(LEVELS[doubt.level] if is_open else "Accepted", wrap=False)
        level.setObjectName(doubt.level if is_open and doubt.level != "note" else "quiet")
        self.show_place = button("Show", partial(page.show_place, doubt))
        act = page.accept if is_open else page.reopen
        self.accept = button("Accept…" if is_open else "Open again", partial(act, doubt))
        self.fixes: list[tuple[Remedy, QPushButton, QLabel]] = []
        body, first = QVBoxLayout(self), QHBoxLayout()
        body.setContentsMargins(0, 6, 0, 6)
        body.setSpacing(3)
        first.addWidget(level, 0, Qt.AlignmentFlag.AlignVCenter)
        if len(doubt.points) > 1:
            first.addWidget(plain_label(f"in {len(doubt.points)} segments", "quiet", wrap=False))
        first.addStretch()
        first.addWidget(self.show_place)
        first.addWidget(self.accept)
        body.addLayout(first)
        body.addWidget(self.text)
        if self.remark.text():
            body.addWidget(self.remark)
        for remedy in doubt.remedies if is_open else ():
            label, clause = label_of(remedy), what_it_does(project, doubt, remedy)
            apply = button(label.replace("&", "&&"), partial(page.apply, doubt, remedy))
            self.fixes.append((remedy, apply, plain_label(role="quiet")))
            last = QHBoxLayout()
            last.addWidget(apply)
            last.addWidget(self.fixes[-1][2], 1)
            body.addLayout(last)
            if clause != uncapitalised(label):
                body.addWidget(plain_label(f"{capitalised(clause)}.", "quiet"))
        self.buttons = [self.show_place, self.accept, *(apply for _, apply, _ in self.fixes)]
        for control in self.buttons[1:]:
            control.setEnabled(not document.is_locked)


class PointsPanel(Panel):
    """The list of open and accepted points, which is built a batch of rows at a time."""

    place_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: list[PointRow] = []
        self._doubts: list[tuple[Doubt, bool]] = []
        """All that the list holds, each with whether it is open."""
        self._batches: list[QWidget] = []
        self._shown: object = None
        self._wanted = _AT_A_TIME
        """How many rows the user has asked to see. After an edit they come back a batch at a time."""
        self._resume_at: int | None = None
        """The place in the list at which the user made that edit."""
        self._unpriced: list[tuple[Remedy, QLabel]] = []
        """The fixes whose effect on the reserve is still to be worked out, each with the label that will say it."""
        self._filling = Job(document.scheduler, Priority.DRAWING)
        self._pricing = Job(document.scheduler, Priority.IDLE)
        self.heading, self.more, self._list = plain_label(role="heading"), button("", self._show_more), QVBoxLayout()
        self._list.setSpacing(0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 12)
        for widget in (self.heading, plain_label(_ABOUT, "quiet"), self.refusal):
            layout.addWidget(widget)
        layout.addLayout(self._list)
        layout.addWidget(self.more, 0, Qt.AlignmentFlag.AlignLeft)
        self.more.hide()
        document.watch.found.connect(lambda: self.refresh() if self.isVisible() else None)
        document.replaced.connect(self._start_over)
        document.changed.connect(self._stop_if_out_of_date)

    def _stop_if_out_of_date(self) -> None:
        if self._shown is not self._document.catalogue:
            self._filling.cancel()
            self._pricing.cancel()

    def _start_over(self) -> None:
        self._wanted, self._resume_at = _AT_A_TIME, None

    def refresh(self) -> None:
        document, watch = self._document, self._document.watch
        for part in (*self._batches, self.more):
            part.setEnabled(not watch.is_working)  # a fix made for the project before the edit must not be applied
        if watch.is_working:
            self.heading.setText(self.heading.text() or "Looking for open points…")
            return
        if self._shown is document.catalogue:
            return
        self._shown = document.catalogue
        still_open = joined(watch.open)
        self._doubts = [*((each, True) for each in still_open), *((each, False) for each in joined(watch.accepted))]
        notes = sum(doubt.level == "note" for doubt in still_open)
        also = f", and {notes} {'notes' if notes > 1 else 'note'}" if 0 < notes < len(still_open) else ""
        self.heading.setText(counted(watch.open) + also)
        if self._resume_at is None and self.isAncestorOf(self.window().focusWidget() or self.window()):
            self._resume_at = 0
        self.setMinimumHeight(self.height())  # until the rows are back, or the page would scroll to its top
        for batch in self._batches:
            batch.hide()
            batch.deleteLater()
        self.rows, self._batches, self._unpriced = [], [], []
        self._fill()

    def _show_more(self) -> None:
        self._resume_at, self._wanted = len(self.rows), len(self.rows) + _AT_A_TIME
        self._fill()

    def _fill(self) -> None:
        """Add a batch of rows now. Further batches follow, and then the effects of the fixes."""
        self._add_rows()
        self._filling.start(self._add_other_rows())
        self._pricing.start(self._price_fixes())
        self._stop_if_out_of_date()

    @property
    def _is_filling(self) -> bool:
        return len(self.rows) < self._wanted and not self.more.isHidden()

    def _add_rows(self) -> None:
        """Add the next batch. It is put together out of sight, or each row would have the page laid out again."""
        doubts, batch = self._doubts[len(self.rows) :], QWidget(self)
        column = QVBoxLayout(batch)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        rows = [PointRow(self, self._document, doubt, is_open) for doubt, is_open in doubts[:_AT_A_TIME]]
        for row in rows:
            column.addWidget(row)
        self._list.addWidget(batch)
        batch.show()
        self._batches.append(batch)
        stops = [*(self.rows[-1].buttons if self.rows else ()), *(each for row in rows for each in row.buttons)]
        self.rows += rows
        self.more.setText(f"Show more ({len(doubts) - len(rows):,} left)")
        self.more.setVisible(len(doubts) > len(rows))
        if stops and len(self.rows) == len(rows):
            QWidget.setTabOrder(self.more, stops[0])
        for earlier, later in pairwise([*stops, self.more]):
            QWidget.setTabOrder(earlier, later)
        if not self._is_filling:
            self.setMinimumHeight(0)
            if self._resume_at is not None and self.rows and self.isVisible():
                self.rows[min(self._resume_at, len(self.rows) - 1)].show_place.setFocus()
            self._resume_at = None
        self._unpriced += [(remedy, label) for row in rows for remedy, _, label in row.fixes]

    @property
    def is_pricing(self) -> bool:
        """Whether rows, or the effects of their fixes, are still to come."""
        return self._filling.is_active or self._pricing.is_active

    def _add_other_rows(self) -> Iterator[None]:
        while self._is_filling:
            self._add_rows()
            yield

    def _price_fixes(self) -> Iterator[None]:
        """Each fix runs the review again, and so takes several steps."""
        while self._unpriced:
            yield from self._price(*self._unpriced[0])
            del self._unpriced[0]
            yield

    def _price(self, remedy: Remedy, label: QLabel) -> Iterator[None]:
        document = self._document
        effect, money = (yield from document.catalogue.points.pricing(remedy)), document.analysis.money
        if math.isnan(effect):
            label.setText("")
        elif money.text(effect).strip("-0.,"):  # it is not zero as displayed
            reserve = "total reserve" if len(document.project.segments) > 1 else "reserve"
            label.setText(f"{signed(money, effect)} on the {reserve}")
        else:
            label.setText("Leaves the reserve as it is")

    def show_place(self, doubt: Doubt) -> None:
        self.place_wanted.emit(doubt.nearest(self._document.segment.name))

    def apply(self, doubt: Doubt, remedy: Remedy) -> None:
        self._change(doubt, lambda: remedy.applied_to(self._document.project), label_of(remedy))

    def accept(self, doubt: Doubt) -> None:
        project = self._document.project
        where = f" in {len(doubt.points)} segments" if len(doubt.points) > 1 else ""
        prompt = f"Why may this stand{where}? The reason goes into the log and the report:"
        reason, is_given = QInputDialog.getText(self, "Accept the open point", prompt, text=last_reason(project, doubt))
        if is_given:
            self._set_reason(doubt, reason)

    def reopen(self, doubt: Doubt) -> None:
        self._set_reason(doubt, None)

    def _set_reason(self, doubt: Doubt, reason: str | None) -> None:
        project = self._document.project
        self._change(doubt, lambda: with_acceptance(project, doubt, reason), action_of(project, doubt, reason))

    def _change(self, doubt: Doubt, changed: Callable[[], Project], action: str) -> None:
        """Change the project on behalf of a doubt, and note where in the list the keyboard is to return."""
        self._resume_at = next((at for at, row in enumerate(self.rows) if row.doubt is doubt), 0)
        self.attempt(lambda: self._document.change(changed(), action))
        if self._shown is self._document.catalogue:  # it was refused
            self._resume_at = None
