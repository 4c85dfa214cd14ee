"""One table with its title, options, notes and charts."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QMargins, QPoint, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QToolButton, QVBoxLayout, QWidget

from aoe_engine.errors import InvalidInputError
from aoe_engine.exhibit.gaps import flagged
from aoe_engine.exhibit.table import Option, Table
from aoe_gui.document import Document
from aoe_gui.tables.chart_view import ChartView
from aoe_gui.tables.grid import Grid
from aoe_gui.widgets.note import Note
from aoe_gui.widgets.options import Options
from aoe_gui.widgets.text import plain_label, sentence, show_text

_ROOM_FOR_A_CHART = 350
_MOST_DOUBTS = 6
_MARGIN = 10


class Card(QFrame):
    def __init__(self, table: Table, document: Document, folded: bool, parent: QWidget) -> None:
        """The card is given its parent and its width from the start, so that it is styled and measured only once."""
        super().__init__(parent)
        margins = layout.contentsMargins() if (layout := parent.layout()) else QMargins()
        self.resize(parent.size().shrunkBy(margins).width(), self.height())
        self.setObjectName("card")
        self._document = document
        self.title, self._body = QToolButton(self), QWidget(self)
        self.title.setCheckable(True)
        self.title.setChecked(not folded)
        self.title.setObjectName("title")
        self.title.toggled.connect(self._fold)
        self.grid = Grid(table, document, self._body, self._room)
        self.options = Options([], self._choose)
        self.charts: list[ChartView] = []
        self.refusal, self.doubts = Note(self), plain_label(role="doubt")
        self._hint, self._notes = plain_label(role="quiet"), plain_label(role="quiet")
        self.grid.refusal.connect(self._show_refusal)

        outer = QVBoxLayout(self)
        outer.setContentsMargins(_MARGIN, 6, _MARGIN, 8)
        outer.setSpacing(2)
        outer.addWidget(self.title)
        outer.addWidget(self._body)
        self._column = QVBoxLayout(self._body)
        self._column.setContentsMargins(0, 0, 0, 2)
        self._beside = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._beside.setSpacing(12)
        at_the_top = QVBoxLayout()
        at_the_top.addWidget(self.grid)
        at_the_top.addStretch()
        self._beside.addLayout(at_the_top)
        self._beside.addStretch()
        for widget in (self._hint, self.options):
            self._column.addWidget(widget)
        self._column.addLayout(self._beside)
        for widget in (self.doubts, self._notes):
            self._column.addWidget(widget)
        self._show_the_rest(table)

    def show_table(self, table: Table) -> None:
        """Show a table as it is now.

        Even the same table may have gained a figure or a flag: some are worked out late.
        """
        self.grid.show_table(table)
        self._show_the_rest(table)

    def _show_the_rest(self, table: Table) -> None:
        self._fold()
        if not self.options.fits(table.options):
            old, self.options = self.options, Options(table.options, self._choose)
            self._column.replaceWidget(old, self.options)
            old.hide()
            old.deleteLater()
        self.options.show_options(table.options)
        self.options.setVisible(bool(table.options))
        while len(self.charts) > len(table.charts):
            self.charts.pop().deleteLater()
        for chart in table.charts[len(self.charts) :]:
            self.charts.append(ChartView(chart))
            self._beside.insertWidget(len(self.charts), self.charts[-1], 100, Qt.AlignmentFlag.AlignTop)
        for view, chart in zip(self.charts, table.charts):
            view.show_chart(chart)
        about = table.blocks[0].about if len(table.blocks) == 1 and not table.blocks[0].snapshot else ""
        shortened = [block for block in table.blocks if self._document.display.shortens(block.format)]
        units = "Amounts are shown in thousands." if shortened else ""
        if any(block.inputs for block in shortened):
            units += " Type them in full, or as 250k."
        show_text(self._hint, " ".join(filter(None, (about, table.hint, units))))
        show_text(
            self._notes,
            "\n".join([*table.notes, *(f"Note on {each.about}: {each.text}" for each in self.grid.remarks)]),
        )
        show_text(self.doubts, "\n".join(f"! {need.text}" for need in flagged(table)[:_MOST_DOUBTS]))
        self.refusal.say("")
        self._arrange()

    def _show_refusal(self, reason: str) -> None:
        grid = self.grid
        index = grid.cells.index(*grid.refused) if grid.refused else grid.currentIndex()
        box = grid.visualRect(index if index.isValid() else grid.currentIndex())
        self.refusal.say(reason, box.translated(grid.viewport().mapTo(self, QPoint())))

    def _fold(self) -> None:
        is_open, title = self.title.isChecked(), self.grid.table.title
        self.title.setText(f"{'▾' if is_open else '▸'}  {title.replace('&', '&&')}")
        self.title.setAccessibleName(f"{'Fold' if is_open else 'Unfold'} {title}")
        self._body.setVisible(is_open)

    def _choose(self, option: Option, value: Any) -> None:
        try:
            self._document.edit([(option.path, value)], option.label, self.grid.table.exhibit.segment is not None)
        except InvalidInputError as error:
            if not option.is_text:
                self.options.show_options(self.grid.table.options)
            self.refusal.say_of(self.options.controls[option.path], f"{option.label}: {sentence(error.reason)}")

    @property
    def _room(self) -> int:
        return self.width() - 2 * _MARGIN - 2

    def _arrange(self) -> None:
        """Put the charts beside the grid if there is room for them, and else below it."""
        self.grid.fit_into(self._room)
        room = self.width() - 3 * _MARGIN - self.grid.sizeHint().width() >= _ROOM_FOR_A_CHART
        direction = QBoxLayout.Direction
        self._beside.setDirection(direction.LeftToRight if room and self.charts else direction.TopToBottom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
