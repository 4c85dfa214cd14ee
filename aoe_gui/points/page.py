"""The list of open points, each with the way to its place, its fix, and a way to accept it."""

from __future__ import annotations

import math
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QInputDialog, QLabel, QPushButton, QVBoxLayout, QWidget

from aoe_engine.exhibit.formats import signed
from aoe_engine.points.listing import action_of, with_acceptance
from aoe_engine.points.point import LEVELS, Fix, Point
from aoe_engine.project.changes import set_values
from aoe_gui.document import Document
from aoe_gui.points.words import counted, serious, text_of
from aoe_gui.tabs.page import Lead
from aoe_gui.widgets.text import button, plain_label

_AT_A_TIME = 20  # rows
_ABOUT = (
    "Whatever should make you doubt the reserve, over all segments, worst first. A fix is undone like any edit. The "
    "report discloses what you accept, with your reason, and what is still open above a note."
)


class Row(QFrame):
    def __init__(self, page: PointsPage, point: Point, text: str, reason: str | None, is_locked: bool) -> None:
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
        for control in (self.accept, *(apply for _, apply, _ in self.fixes)):
            control.setEnabled(not is_locked)


class PointsPage(Lead):
    place_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: list[Row] = []
        self._batches: list[QWidget] = []
        self._shown: object = None
        self._unpriced: list[tuple[Point, Fix, QLabel]] = []
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._price_next)
        self.heading, self.more, self._list = plain_label(role="heading"), button("", self._add_rows), QVBoxLayout()
        self._list.setSpacing(0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 12)
        for widget in (self.heading, plain_label(_ABOUT, "quiet"), self.refusal):
            layout.addWidget(widget)
        layout.addLayout(self._list)
        layout.addWidget(self.more, 0, Qt.AlignmentFlag.AlignLeft)
        self.more.hide()
        document.watch.found.connect(lambda: self.refresh() if self.isVisible() else None)

    def refresh(self) -> None:
        document, watch = self._document, self._document.watch
        for part in (*self._batches, self.more):
            part.setEnabled(not watch.is_working)  # a fix that was made for the project of before must not be applied
        if watch.is_working:
            self.heading.setText(self.heading.text() or "Looking for open points…")
            return
        if self._shown is document.catalogue:
            return
        self._shown = document.catalogue
        notes = len(watch.open) - len(serious(watch.open))
        also = f", and {notes} {'notes' if notes > 1 else 'note'}" if 0 < notes < len(watch.open) else ""
        self.heading.setText(counted(watch.open) + also)
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        for batch in self._batches:
            batch.hide()
            batch.deleteLater()
        self.rows, self._batches, self._unpriced = [], [], []
        self._add_rows(had_focus)

    def _add_rows(self, take_focus: bool = True) -> None:
        """They are put together out of sight: in sight, each would have the whole page laid out again."""
        document, batch = self._document, QWidget(self)
        points = [*document.watch.open, *document.watch.accepted][len(self.rows) :]
        reason_for, column = document.catalogue.points.reason_for, QVBoxLayout(batch)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        rows = [
            Row(self, point, text_of(document.project, point), reason_for(point), document.is_locked)
            for point in points[:_AT_A_TIME]
        ]
        for row in rows:
            column.addWidget(row)
        self._list.addWidget(batch)
        batch.show()
        self._batches.append(batch)
        self.rows += rows
        if take_focus and rows:
            rows[0].show_place.setFocus()
        self.more.setText(f"Show more ({len(points) - len(rows):,} left)")
        self.more.setVisible(len(points) > len(rows))
        self._unpriced += [(row.point, fix, worth) for row in rows for fix, _, worth in row.fixes]
        self._timer.start()

    @property
    def is_pricing(self) -> bool:
        return self._timer.isActive()

    def _price_next(self) -> None:
        """One fix at a time, since each runs the review again."""
        if self._unpriced and self._shown is self._document.catalogue:
            point, fix, label = self._unpriced.pop(0)
            effect, money = self._document.catalogue.points.effect(point, fix), self._document.analysis.money
            moves = money.text(effect).strip("-0.,")
            total = "total " * (len(self._document.project.segments) > 1)
            worth = f"{signed(money, effect)} on the {total}reserve" if moves else "Leaves the reserve as it is"
            label.setText("" if math.isnan(effect) else worth)
            self._timer.start()

    def apply(self, point: Point, fix: Fix) -> None:
        document = self._document
        self.attempt(lambda: document.change(set_values(document.project, fix.values, point.segment), fix.label))

    def accept(self, point: Point) -> None:
        prompt = "Why may this stand? The reason goes into the log and the report:"
        reason, is_given = QInputDialog.getText(self, "Accept the open point", prompt)
        if is_given:
            self._set_reason(point, reason)

    def reopen(self, point: Point) -> None:
        self._set_reason(point, None)

    def _set_reason(self, point: Point, reason: str | None) -> None:
        document = self._document
        self.attempt(
            lambda: document.change(with_acceptance(document.project, point, reason), action_of(point, reason))
        )
