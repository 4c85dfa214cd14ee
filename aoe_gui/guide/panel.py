"""The panel that leads from the data to the export, step by step. It never blocks free work."""

from __future__ import annotations

from html import escape
from itertools import groupby

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from aoe_gui.document import Document
from aoe_gui.guide.explain_panel import LinkedText, formula_html
from aoe_gui.guide.path import PlacedStep, path_through
from aoe_gui.guide.steps import GuideStep, example_cell, has_default, is_settled
from aoe_gui.preferences.theme import colours
from aoe_gui.widgets.text import Links, button

_STEPS_IN_SIGHT = 11
_NO_EXAMPLE = "<p>An example appears here once the project has the figures for this step.</p>"


class GuidePanel(QWidget):
    opened = Signal(str, str)
    """A step was opened. The signal gives the key of the view that it is about, and the name of the block to decide."""
    marked = Signal(str, str)
    export_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.path: list[PlacedStep] = []
        self._rows: list[int] = []
        """The row of each step of the path in the list, which has headings too."""
        self._ticks: dict[int, bool] = {}
        self._said = ""
        self._said_of = ""
        """The id of the step whose text is shown."""
        self._at = 0
        self.steps = QListWidget()
        self.steps.setAccessibleName("Steps")
        self.steps.setUniformItemSizes(True)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.setMaximumHeight((self.fontMetrics().height() + 3) * _STEPS_IN_SIGHT)
        self.text = LinkedText("This step")
        self.back_button, self.next_button = button("Back", self.back), button("Next", self.next)
        self.keep_button = button("Keep as it is", self.keep)
        line = QHBoxLayout()
        for each in (self.back_button, self.keep_button, self.next_button):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that a click leaves the keyboard with the tables
            line.addWidget(each)
        line.insertStretch(1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addWidget(self.steps, 2)
        layout.addWidget(self.text, 3)
        layout.addLayout(line)
        self.steps.currentRowChanged.connect(self._choose)
        self.steps.itemActivated.connect(lambda item: self._choose(self.steps.row(item)))
        self.steps.itemClicked.connect(lambda item: self._choose(self.steps.row(item)))
        self.steps.itemChanged.connect(self._tick)
        document.changed.connect(self.refresh)
        document.replaced.connect(self.path.clear)

    @property
    def step(self) -> GuideStep:
        return self.path[self._at].step

    def back(self) -> None:
        self._follow_project()
        self._go(self._at - 1)

    def next(self) -> None:
        """Go on, and tick this step off if what it asks for has been done."""
        self._follow_project()
        if self._at == len(self.path) - 1:
            self.export_wanted.emit()
            return
        if is_settled(self._document, self.step):
            self._set_done(self.path[self._at], True)
        self._go(self._at + 1)

    def keep(self) -> None:
        """Keep the step's default, tick the step off and go on."""
        self._follow_project()
        if has_default(self._document, self.step):
            self._set_done(self.path[self._at], True)
        self._go(self._at + 1)

    def start_at(self, view: str) -> None:
        self._follow_project()
        self._go([stop.step.view for stop in self.path].index(view))

    def tick_export(self) -> None:
        """Tick off the last step after an export, but only if the user is at it: a tick is a change to the project."""
        if self.isVisible() and self._at == len(self.path) - 1:
            self._set_done(self.path[-1], True)

    def _is_done(self, stop: PlacedStep) -> bool:
        return bool(self._document.project.segments[stop.segment or 0].steps_done.get(stop.step.id))

    def _set_done(self, stop: PlacedStep, done: bool) -> None:
        path = ("segments", stop.segment or 0, "steps_done", stop.step.id)
        self._document.edit([(path, done or None)], "Tick off a step", in_segment=False)

    def _follow_project(self) -> None:
        """Stay at the same step, in the segment that is in view. A project just opened resumes after its last tick."""
        document, here = self._document, self.path[self._at] if self.path else None
        if (path := path_through(document.project, document.methods_in_use)) != self.path:
            self.path[:] = path
            self._list_steps()
        if here is None:
            after_last_tick = max((at + 1 for at, each in enumerate(path) if self._is_done(each)), default=0)
            self._at = min(after_last_tick, len(path) - 1)
            here = path[self._at]
        same = (at for at, each in enumerate(path) if each.step == here.step and each.segment in (None, document.index))
        self._at = next(same, min(self._at, len(path) - 1))

    def _list_steps(self) -> None:
        with QSignalBlocker(self.steps):
            self.steps.clear()
            self._rows, self._ticks, bold = [], {}, self.font()
            bold.setBold(True)
            for part, stops in groupby(self.path, lambda stop: stop.part):
                heading = QListWidgetItem(part, self.steps)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setFont(bold)
                heading.setForeground(QColor(colours().quiet))
                for stop in stops:
                    self._rows.append(self.steps.count())
                    QListWidgetItem(stop.step.title, self.steps)

    def _choose(self, row: int) -> None:
        if row in self._rows:
            self._go(self._rows.index(row))

    def _go(self, at: int) -> None:
        self._at = max(0, min(at, len(self.path) - 1))
        if (segment := self.path[self._at].segment) is not None:
            self._document.show_segment(segment)
        self.opened.emit(self.step.view, self.step.decide)
        self.refresh()

    def _tick(self, item: QListWidgetItem) -> None:
        self._ticks.pop(row := self.steps.row(item), None)
        self._set_done(self.path[self._rows.index(row)], item.checkState() == Qt.CheckState.Checked)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.marked.emit("", "")

    def _begin(self) -> None:
        if not self.path:
            self._follow_project()
            self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        if not self.path:  # a project that has just been opened is painted first
            QTimer.singleShot(0, self, self._begin)
            return
        self._follow_project()
        document, step, states = self._document, self.step, Qt.CheckState
        with QSignalBlocker(self.steps):
            for row, stop in zip(self._rows, self.path):
                if (is_done := self._is_done(stop)) != self._ticks.get(row):
                    self.steps.item(row).setCheckState(states.Checked if is_done else states.Unchecked)
                    self._ticks[row] = is_done
            if self.steps.currentRow() != self._rows[self._at]:
                self.steps.setCurrentRow(self._rows[self._at])
                self.steps.scrollToItem(self.steps.currentItem(), QListWidget.ScrollHint.PositionAtCenter)
        is_open = (
            not self._is_done(self.path[self._at]) and has_default(document, step) and not is_settled(document, step)
        )
        self.back_button.setEnabled(self._at > 0)
        self.keep_button.setVisible(is_open)
        self.next_button.setText("Next" if self._at < len(self.path) - 1 else "Export…")
        self.marked.emit(step.view, step.decide)
        if (about := self._about(step)) != self._said:
            position = self.text.verticalScrollBar().value() if self._said_of == step.id else 0
            self.text.setHtml(about)
            self.text.verticalScrollBar().setValue(position)
            self._said, self._said_of = about, step.id

    def _about(self, step: GuideStep) -> str:
        """Return a step's text as HTML, with its worked example from this project's figures."""
        document, links = self._document, Links()
        self.text.links = links
        place = f'<span style="color: {colours().quiet}">({self._at + 1} of {len(self.path)})</span>'
        parts = step.text.split("\n\n")
        if step.enter and is_settled(document, step):
            parts.insert(0, "These figures are in: look them over.")
        if self.keep_button.isVisible():
            parts.append("Keep as it is ticks this step off with its default. Next leaves it open.")
        html = f"<p><b>{escape(step.title)}</b> {place}</p>" + "".join(f"<p>{escape(part)}</p>" for part in parts)
        heading = f'<hr><p style="color: {colours().quiet}; margin: 0">With this project\'s numbers</p>'
        if not step.example:
            return html
        if cell := example_cell(document, step):
            return (
                f'{html}{heading}<p style="margin: 4px 0">{links.link(cell.title, cell)}</p>{formula_html(cell, links)}'
            )
        run = document.study.runs.get(step.id.partition(".")[0])
        needs = run.needs if run and not step.enter else []
        return html + heading + (f"<p>An example needs:</p>{links.needs(needs)}" if needs else _NO_EXAMPLE)
