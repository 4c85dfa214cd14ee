"""The published patterns of how the expense is spent, each with its reserve and a button that chooses it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout

from aoe_engine.engagement.interview import has_minutes, weights_from_minutes
from aoe_engine.project.edits import Edit
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.company_pattern import choosing_for_all, common_weights, under_patterns
from aoe_engine.results.patterns import PUBLISHED
from aoe_engine.results.study import Study
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.panels.departures import Departures
from aoe_gui.preferences.display import localised
from aoe_gui.scheduler import Job, Priority
from aoe_gui.widgets.text import button, plain_label, show_text

_UNNOTICED = 0.04  # seconds: reserves that are worked out by then are shown at once
_FEW_SEGMENTS = 3  # with more, they never are


def _is_open_on_amounts(study: Study) -> bool:
    return study.is_provisional and not study.drivers.main


class CostPatternPanel(Panel):
    """Says how the reserve takes the expense to be spent, and offers the ways to decide that for every segment."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._priced: list[Study] = []
        self._totals: dict[str, float] | None = None
        """The reserve that each pattern would give the studies in `_priced`, once that is worked out."""
        self._job = Job(document.scheduler, Priority.CALCULATING, self._show_reserves)
        self.state, self.sentence = plain_label(role="title"), plain_label()
        self.buttons = {key: button(each.name, partial(self._choose, key)) for key, each in PUBLISHED.items()}
        self.reserves = {key: plain_label(wrap=False) for key in PUBLISHED}
        patterns = QGridLayout()
        patterns.setHorizontalSpacing(14)
        patterns.setVerticalSpacing(2)
        patterns.setColumnMinimumWidth(1, self.fontMetrics().horizontalAdvance("000,000,000"))
        patterns.setColumnStretch(2, 1)
        for row, (key, pattern) in enumerate(PUBLISHED.items()):
            patterns.addWidget(self.buttons[key], row, 0)
            patterns.addWidget(self.reserves[key], row, 1, Qt.AlignmentFlag.AlignRight)
            patterns.addWidget(plain_label(pattern.meaning, role="quiet"), row, 2)
        self.minutes_button = button("Take the interview's minutes", self._take_minutes)
        self.common_button = button("The same costs in every line", self._give_common_weights)
        self.keep_button = button("Keep the opening share", self._keep_opening_shares)
        self.departures = Departures(document, {"pattern": "pattern", "evidence": "evidence"})
        heading = QHBoxLayout()
        heading.addWidget(self.state, 1)
        for each in (self.minutes_button, self.common_button, self.keep_button):
            heading.addWidget(each)
        heading.addStrut(self.keep_button.sizeHint().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 4, 10, 4)
        layout.setSpacing(3)
        layout.addLayout(heading)
        layout.addWidget(self.sentence)
        layout.addLayout(patterns)
        layout.addWidget(self.departures)
        layout.addWidget(self.refusal)

    def _for_every_segment(self, edits_of: Callable[[Study], list[Edit]], text: str) -> None:
        studies = enumerate(self._document.analysis.studies)
        edits = [(("segments", index, *path), value) for index, study in studies for path, value in edits_of(study)]
        self.attempt(lambda: self._document.edit(edits, text, in_segment=False))

    def _choose(self, key: str) -> None:
        pattern = PUBLISHED[key]
        edits = choosing_for_all(self._document.analysis, pattern)
        self.attempt(lambda: self._document.edit(edits, f"Choose the pattern {pattern.name}", in_segment=False))

    def _take_minutes(self) -> None:
        self._for_every_segment(
            lambda study: weights_from_minutes(study.book.segment) if has_minutes(study.book.segment) else [],
            "Use the worksheet's weights",
        )

    def _give_common_weights(self) -> None:
        edits = common_weights(self._document.analysis)
        self.attempt(lambda: self._document.edit(edits, self.common_button.text(), in_segment=False))

    def _keep_opening_shares(self) -> None:
        """Decide for the leading method's own pattern, in each segment that has no counts."""
        self._for_every_segment(
            lambda study: [
                (("selection", "weights", run.method.id), 1.0)
                for run, _ in study.relied_on
                if _is_open_on_amounts(study)
            ],
            self.keep_button.text(),
        )

    def refresh(self) -> None:
        document = self._document
        analysis, is_one = document.analysis, len(document.project.segments) == 1
        is_open = analysis.is_provisional or not any(study.relied_on for study in analysis.studies)
        self.state.setText(
            "Pick a published pattern, or type the client's own below."
            if is_open
            else "It is decided how the expense is spent."
        )
        words = document.study.drivers.in_words()
        if words and not document.study.takes_weights:
            words = f"The methods that have weight now assume that {words}"
        show_text(self.sentence, localised(words if is_one or not words else f"{document.segment.name}: {words}"))
        if analysis.studies is not self._priced:
            self._priced, self._totals = analysis.studies, None
            self._job.start(self._price(analysis))
            if len(analysis.studies) <= _FEW_SEGMENTS:
                self._job.run_for(_UNNOTICED)
        self._show_reserves()
        self.minutes_button.setVisible(any(map(has_minutes, document.project.segments)))
        is_ready = document.is_ready("cost_pattern")
        self.common_button.setVisible(is_ready and bool(common_weights(analysis)))
        self.keep_button.setVisible(is_ready and any(map(_is_open_on_amounts, analysis.studies)))
        self.departures.refresh()
        self.departures.setVisible(self.departures.follow_button.isEnabled())  # this page has no room to spare

    @property
    def is_pricing(self) -> bool:
        return self._job.is_active

    def _price(self, analysis: Analysis) -> Iterator[None]:
        self._totals = yield from under_patterns(analysis)

    def _show_reserves(self) -> None:
        totals, money = self._totals, self._document.analysis.money
        for key, label in self.reserves.items():
            if totals is None:
                label.setText("…")
            else:
                label.setText(localised(money.text(totals.get(key, math.nan))) or "needs data")
            self.buttons[key].setEnabled(totals is None or key in totals)

    def showEvent(self, event: QShowEvent) -> None:
        self._job.resume()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # a window that is only minimised goes on
            self._job.pause()
