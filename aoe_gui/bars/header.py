"""The bar that is always in view: the segment chooser and the selected reserve."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QMenu, QPushButton, QSizePolicy, QVBoxLayout

from aoe_engine.exhibit.formats import units_text
from aoe_engine.project.timeline import long_date
from aoe_engine.results.analysis import total_span
from aoe_gui.document import Document
from aoe_gui.points.words import counted, serious
from aoe_gui.preferences.display import localised
from aoe_gui.widgets.text import button, plain_label, set_role, show_text

_WHY_PROVISIONAL = (
    "It is not yet decided how the expense is spent. The span is that of the published patterns and the selection."
)


class HeaderBar(QFrame):
    def __init__(self, document: Document, segment_menu: QMenu, show_points: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("header")
        self._document = document
        self._client, self._basis = plain_label(role="title", wrap=False), plain_label(role="quiet", wrap=False)
        for label in (self._client, self._basis):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.segments = QComboBox(minimumContentsLength=16, maxVisibleItems=25)
        self.segments.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.segments.setAccessibleName("Segment")
        self.segments.currentIndexChanged.connect(document.show_segment)
        manage = self._manage = QPushButton("Segments")
        manage.setMenu(segment_menu)
        self.caption, self.movement = plain_label(role="quiet", wrap=False), plain_label(role="quiet", wrap=False)
        self.reserve = plain_label(role="reserve", wrap=False)
        self.points = button("", show_points)
        self.points.setAccessibleName("Open points")
        self.own = plain_label(role="quiet", wrap=False)
        names, words = QVBoxLayout(), QVBoxLayout()
        for column, labels in (
            (names, (self._client, self._basis)),
            (words, (self.caption, self.movement)),
        ):
            column.setSpacing(0)
            for widget in labels:
                column.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(14, 5, 14, 5)
        layout.addLayout(names, 1)
        layout.addWidget(self.segments)
        layout.addWidget(manage)
        layout.addWidget(self.own)
        layout.addSpacing(8)
        layout.addLayout(words)
        layout.addSpacing(6)
        layout.addWidget(self.reserve)
        layout.addSpacing(6)
        layout.addWidget(self.points)
        self._is_narrow = False
        self._reserve_room()
        for label in (self.caption, self.movement, self.reserve):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        document.changed.connect(self.refresh)
        document.watch.found.connect(self._count_points)
        document.watch.found.connect(self._write_caption)

    def set_narrow(self, is_narrow: bool) -> None:
        self._is_narrow = is_narrow
        self._reserve_room()
        if self.isVisible():
            self.refresh()

    def _reserve_room(self) -> None:
        """Keep room for the longest figures, so that nothing moves when they change."""
        digit = 0 if self._is_narrow else self.fontMetrics().horizontalAdvance("0")
        for widget, digits in ((self.own, 12), (self.caption, 32), (self.reserve, 16), (self.points, 17)):
            widget.setMinimumWidth(digits * digit)
        self.segments.setMinimumContentsLength(8 if self._is_narrow else 16)
        self._manage.setVisible(not self._is_narrow)

    def _count_points(self) -> None:
        watch = self._document.watch
        self.points.setText("Checking…" if watch.is_working else counted(watch.open))
        set_role(self.points, worse[0].level if (worse := serious(watch.open)) else "")

    def _write_caption(self) -> None:
        """Name the reserve. A provisional one shows its span, once the open points have worked that out."""
        analysis = self._document.analysis
        is_provisional = analysis.is_provisional
        caption = "Provisional reserve" if is_provisional else "Selected reserve"
        if len(analysis.studies) > 1:
            caption = "All segments" if self._is_narrow and not is_provisional else f"{caption}, all segments"
        if is_provisional and self._is_narrow:
            caption = "Provisional"
        elif is_provisional and self._document.catalogue.points.is_ready:
            low, high = total_span(analysis.studies)
            if low < high:
                about = "about " if analysis.pool_follows_pattern else ""
                caption = localised(f"Provisional: {about}{analysis.money.text(low)} to {analysis.money.text(high)}")
        self.caption.setText(caption)
        self.caption.setToolTip(_WHY_PROVISIONAL if is_provisional else "")

    def refresh(self) -> None:
        document = self._document
        project, money = document.project, document.analysis.money
        self._client.setText(project.client or "New project")
        status = "Final, locked" if document.is_locked else "Draft"
        self._basis.setText(
            f"{status} · At {long_date(project.valuation_date)}, in {units_text(project.currency, project.units)}"
        )
        names = [segment.name for segment in project.segments]
        with QSignalBlocker(self.segments):
            if names != [self.segments.itemText(row) for row in range(self.segments.count())]:
                self.segments.clear()
                self.segments.addItems(names)
            self.segments.setCurrentIndex(document.index)
        is_one, is_narrow = len(names) == 1, self._is_narrow
        self._client.setVisible(is_one or not is_narrow)
        self._basis.setVisible(is_one or not is_narrow)
        self.segments.setVisible(not (is_one and is_narrow))
        total, own = (
            localised(money.text(each)) for each in (document.analysis.selected_as_displayed, document.study.selected)
        )
        self.reserve.setText(total or "none yet")
        self._write_caption()
        show_text(self.own, "" if is_one else f"This segment\n{own or 'none yet'}")
        moved = localised(money.text(abs(document.movement)))
        arrow = "▲ +" if document.movement > 0 else "▼ −"
        cause = "" if is_narrow else " from the last edit"
        shows_as_zero = not moved.strip("0.,")
        show_text(self.movement, "" if shows_as_zero else f"{arrow}{moved}{cause}")
