"""The published patterns of how the expense is spent, each with its reserve and a button that chooses it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout

from aoe_engine.engagement.interview import has_minutes, weights_from_minutes
from aoe_engine.project.edits import Edit
from aoe_engine.results.company_pattern import under_patterns
from aoe_engine.results.patterns import PUBLISHED, choosing, copying
from aoe_engine.results.study import Study
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.preferences.display import localised
from aoe_gui.widgets.text import button, plain_label, show_text

_POOL_MOVES = (
    "These are on today's split of the pool. That follows the weights, so the reserve will differ once you choose."
)


class CostPatternPanel(Panel):
    """Says how the reserve takes the expense to be spent, and offers the ways to decide that for every segment."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.state, self.sentence = plain_label(role="title"), plain_label()
        self.buttons = {key: button(each.name, partial(self._choose, key)) for key, each in PUBLISHED.items()}
        self.reserves = {key: plain_label(wrap=False) for key in PUBLISHED}
        patterns = QGridLayout()
        patterns.setHorizontalSpacing(14)
        patterns.setVerticalSpacing(3)
        patterns.setColumnStretch(2, 1)
        for row, (key, pattern) in enumerate(PUBLISHED.items()):
            patterns.addWidget(self.buttons[key], row, 0)
            patterns.addWidget(self.reserves[key], row, 1, Qt.AlignmentFlag.AlignRight)
            patterns.addWidget(plain_label(pattern.meaning, role="quiet"), row, 2)
        self.pool_note = plain_label(role="quiet")
        self.minutes_button = button("Take the interview's minutes", self._take_minutes)
        self.copy_button = button("Give this segment's pattern to all", self._copy)
        others = QHBoxLayout()
        others.addWidget(self.minutes_button)
        others.addWidget(self.copy_button)
        others.addStretch(1)
        layout = QVBoxLayout(self)
        layout.addWidget(self.state)
        layout.addWidget(self.sentence)
        layout.addLayout(patterns)
        layout.addWidget(self.pool_note)
        layout.addLayout(others)
        layout.addWidget(self.refusal)
        document.watch.found.connect(self._refresh_if_shown)

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def _for_every_segment(self, edits_of: Callable[[Study], list[Edit]], text: str) -> None:
        studies = enumerate(self._document.analysis.studies)
        edits = [(("segments", index, *path), value) for index, study in studies for path, value in edits_of(study)]
        self.attempt(lambda: self._document.edit(edits, text, in_segment=False))

    def _choose(self, key: str) -> None:
        pattern = PUBLISHED[key]
        self._for_every_segment(
            lambda study: choosing(pattern, study.drivers, study.comparison), f"Choose the pattern {pattern.name}"
        )

    def _take_minutes(self) -> None:
        self._for_every_segment(
            lambda study: weights_from_minutes(study.book.segment) if has_minutes(study.book.segment) else [],
            "Use the worksheet's weights",
        )

    def _copy(self) -> None:
        segment = self._document.segment
        self._for_every_segment(lambda _study: copying(segment), f"Give every segment the pattern of {segment.name}")

    def refresh(self) -> None:
        document = self._document
        analysis, is_one = document.analysis, len(document.project.segments) == 1
        is_open = analysis.is_provisional or not any(study.relied_on for study in analysis.studies)
        self.state.setText(
            "Pick a published pattern, or type the client's own shares or weights below."
            if is_open
            else "It is decided how the expense is spent."
        )
        words = document.study.drivers.in_words()
        show_text(self.sentence, localised(words if is_one or not words else f"{document.segment.name}: {words}"))
        is_ready = document.is_ready("cost_pattern") or not document.watch.is_working
        totals = under_patterns(analysis) if is_ready else {}
        for key, label in self.reserves.items():
            unknown = "needs data" if is_ready else "…"
            label.setText(localised(analysis.money.text(totals[key])) if key in totals else unknown)
            self.buttons[key].setEnabled(key in totals or not is_ready)
        pool = document.project.pool
        follows_weights = not is_one and pool.holds_amounts and pool.basis == "transactions"
        show_text(self.pool_note, _POOL_MOVES if follows_weights else "")
        self.minutes_button.setVisible(any(map(has_minutes, document.project.segments)))
        self.copy_button.setVisible(not is_one)
