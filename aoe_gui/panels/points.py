"""The list of open points, each with the way to its place, its fix, and a way to accept it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QInputDialog, QLabel, QPushButton, QVBoxLayout, QWidget

from aoe_engine.exhibit.formats import signed
from aoe_engine.points.listing import action_of, with_acceptance
from aoe_engine.points.point import LEVELS, Fix, Point
from aoe_engine.project.changes import set_values
from aoe_engine.project.model import Project
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.points.words import counted, serious, text_of
from aoe_gui.scheduler import Job, Priority
from aoe_gui.widgets.text import button, plain_label

_AT_A_TIME = 20  # rows
_ABOUT = (
    "Whatever should make you doubt the reserve, over all segments, worst first. A fix is undone like any edit. The "
    "report discloses what you accept, with your reason, and what is still open above a note."
)


class PointRow(QFrame):
    """One point in the list: its level, its text, and its buttons. `reason` is why it was accepted, if it was."""

    def __init__(self, page: PointsPanel, point: Point, text: str, reason: str | None, is_locked: bool) -> None:
        super().__init__()
        self.setObjectName("point")
        self.point, self.text = point, plain_label(text)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        level = plain_label(LEVELS[point.level] if reason is None else "Accepted", wrap=False)
        level.setObjectName("quiet" if reason is not None or point.level == "note" else point.level)
        self.show_place = button("Show", partial(page.place_wanted.emit, point))
        act = page.accept if reason is None else page.reopen
        self.accept = button("Accept…" if reason is None else "Open again", partial(act, point))
        self.fixes: list[tuple[Fix, QPushButton, QLabel]] = []
        body, first = QVBoxLayout(self), QHBoxLayout()
        body.setContentsMargins(0, 6, 0, 6)
        body.setSpacing(3)
        first.addWidget(level, 0, Qt.AlignmentFlag.AlignVCenter)
        first.addStretch()
        first.addWidget(self.show_place)
        first.addWidget(self.accept)
        body.addLayout(first)
        body.addWidget(self.text)
        if reason is not None:
            body.addWidget(plain_label(f"Reason: {reason}", "quiet"))
        for fix in point.fixes if reason is None else ():
            apply = button(fix.label.replace("&", "&&"), partial(page.apply, point, fix))
            self.fixes.append((fix, apply, plain_label(role="quiet")))
            last = QHBoxLayout()
            last.addWidget(apply)
            last.addWidget(self.fixes[-1][2], 1)
            body.addLayout(last)
        self.buttons = [self.show_place, self.accept, *(apply for _, apply, _ in self.fixes)]
        for control in self.buttons[1:]:
            control.setEnabled(not is_locked)


class PointsPanel(Panel):
    """The list of open and accepted points, which is built a batch of rows at a time."""

    place_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: list[PointRow] = []
        self._batches: list[QWidget] = []
        self._shown: object = None
        self._wanted = _AT_A_TIME
        """How many rows the user has asked to see. After an edit they come back a batch at a time."""
        self._resume_at: int | None = None
        """The place in the list at which the user made that edit."""
        self._unpriced: list[tuple[Point, Fix, QLabel]] = []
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
        notes = len(watch.open) - len(serious(watch.open))
        also = f", and {notes} {'notes' if notes > 1 else 'note'}" if 0 < notes < len(watch.open) else ""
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
        document, batch = self._document, QWidget(self)
        points = [*document.watch.open, *document.watch.accepted][len(self.rows) :]
        reason_for, column = document.catalogue.points.reason_for, QVBoxLayout(batch)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        rows = [
            PointRow(self, point, text_of(document.project, point), reason_for(point), document.is_locked)
            for point in points[:_AT_A_TIME]
        ]
        for row in rows:
            column.addWidget(row)
        self._list.addWidget(batch)
        batch.show()
        self._batches.append(batch)
        stops = [*(self.rows[-1].buttons if self.rows else ()), *(each for row in rows for each in row.buttons)]
        self.rows += rows
        self.more.setText(f"Show more ({len(points) - len(rows):,} left)")
        self.more.setVisible(len(points) > len(rows))
        if stops and len(self.rows) == len(rows):
            QWidget.setTabOrder(self.more, stops[0])
        for earlier, later in pairwise([*stops, self.more]):
            QWidget.setTabOrder(earlier, later)
        if not self._is_filling:
            self.setMinimumHeight(0)
            if self._resume_at is not None and self.rows and self.isVisible():
                self.rows[min(self._resume_at, len(self.rows) - 1)].show_place.setFocus()
            self._resume_at = None
        self._unpriced += [(row.point, fix, label) for row in rows for fix, _, label in row.fixes]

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

    def _price(self, point: Point, fix: Fix, label: QLabel) -> Iterator[None]:
        document = self._document
        effect, money = (yield from document.catalogue.points.pricing(point, fix)), document.analysis.money
        if math.isnan(effect):
            label.setText("")
        elif money.text(effect).strip("-0.,"):  # it is not zero as displayed
            reserve = "total reserve" if len(document.project.segments) > 1 else "reserve"
            label.setText(f"{signed(money, effect)} on the {reserve}")
        else:
            label.setText("Leaves the reserve as it is")

    def apply(self, point: Point, fix: Fix) -> None:
        self._change(point, lambda: set_values(self._document.project, fix.values, point.segment), fix.label)

    def accept(self, point: Point) -> None:
        prompt = "Why may this stand? The reason goes into the log and the report:"
        reason, is_given = QInputDialog.getText(self, "Accept the open point", prompt)
        if is_given:
            self._set_reason(point, reason)

    def reopen(self, point: Point) -> None:
        self._set_reason(point, None)

    def _set_reason(self, point: Point, reason: str | None) -> None:
        self._change(point, lambda: with_acceptance(self._document.project, point, reason), action_of(point, reason))

    def _change(self, point: Point, changed: Callable[[], Project], action: str) -> None:
        """Change the project on behalf of a point, and note where in the list the keyboard is to return."""
        self._resume_at = next((at for at, row in enumerate(self.rows) if row.point is point), 0)
        self.attempt(lambda: self._document.change(changed(), action))
        if self._shown is self._document.catalogue:  # it was refused
            self._resume_at = None
