"""The panel that leads through a method, step by step. It never blocks free work."""

from __future__ import annotations

from html import escape

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from aoe_gui.document import Document
from aoe_gui.explain_panel import LinkedText, worked
from aoe_gui.guide.steps import Step, Tour, example_cell, tours
from aoe_gui.theme import colours
from aoe_gui.widgets.text import Links, button

_STEPS_IN_SIGHT = 9
_NO_EXAMPLE = "<p>An example appears here once the project has the figures for this step.</p>"


class GuidePanel(QWidget):
    opened = Signal(str, str)
    """The key of the view that a step is about, and the name of the block to decide."""
    marked = Signal(str, str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.chooser = QComboBox(maxVisibleItems=20, minimumContentsLength=12)
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.chooser.setAccessibleName("Walkthrough")
        self.steps = QListWidget()
        self.steps.setAccessibleName("Steps")
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text = LinkedText("This step")
        self.back_button, self.next_button = button("Back", self.back), button("Next", self.next)
        for each in (self.back_button, self.next_button):  # so that a click leaves the keyboard with the tables
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        line = QHBoxLayout()
        line.addWidget(self.back_button)
        line.addStretch()
        line.addWidget(self.next_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        for widget in (self.chooser, self.steps, self.text):
            layout.addWidget(widget)
        layout.addLayout(line)
        self.chooser.activated.connect(self._choose_tour)
        self.steps.currentRowChanged.connect(self._open)
        self.steps.itemActivated.connect(self._open)
        self.steps.itemClicked.connect(self._open)
        self.steps.itemChanged.connect(self._tick)
        document.changed.connect(self.refresh)
        document.replaced.connect(self._resume)

    @property
    def tour(self) -> Tour:
        return tours()[self.chooser.currentIndex()]

    @property
    def step(self) -> Step:
        return self.tour.steps[self.steps.currentRow()]

    def back(self) -> None:
        self.steps.setCurrentRow(max(0, self.steps.currentRow() - 1))

    def next(self) -> None:
        """Tick this step off, and go on."""
        self._set_done(self.step, True)
        self.steps.setCurrentRow(min(self.steps.count() - 1, self.steps.currentRow() + 1))

    def _resume(self) -> None:
        """Offer the walkthrough of a review rolled forward, or else of the method that the project relies on most."""
        study = self._document.study
        weights = dict(zip(study.runs, study.comparison.weights.value[:, 0]))
        relied_on = max((key for key in weights if weights[key] > 0), key=weights.__getitem__, default=tours()[0].id)
        offered = "next_year" if self._document.project.prior else relied_on
        self.chooser.clear()
        self.chooser.addItems([tour.title for tour in tours()])
        self.chooser.setCurrentIndex([tour.id for tour in tours()].index(offered))
        self._list_steps()

    def _choose_tour(self) -> None:
        self._list_steps()
        self._open()

    def _list_steps(self) -> None:
        done, steps = self._document.segment.steps_done, self.tour.steps
        with QSignalBlocker(self.steps):
            self.steps.clear()
            for step in steps:
                QListWidgetItem(step.title, self.steps).setCheckState(Qt.CheckState.Unchecked)
            self.steps.setCurrentRow(next((row for row, step in enumerate(steps) if not done.get(step.id)), 0))
        self.steps.setFixedHeight(self.steps.sizeHintForRow(0) * min(len(steps), _STEPS_IN_SIGHT) + 4)

    def _open(self) -> None:
        self.opened.emit(self.step.view, self.step.decide)
        self.refresh()

    def _tick(self, item: QListWidgetItem) -> None:
        self._set_done(self.tour.steps[self.steps.row(item)], item.checkState() == Qt.CheckState.Checked)

    def _set_done(self, step: Step, done: bool) -> None:
        self._document.edit([(("steps_done", step.id), done or None)], "Tick off a step")

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.marked.emit("", "")

    def refresh(self) -> None:
        if not self.isVisible():
            return
        document, step, row = self._document, self.step, self.steps.currentRow()
        with QSignalBlocker(self.steps):
            for index, each in enumerate(self.tour.steps):
                done = document.segment.steps_done.get(each.id)
                self.steps.item(index).setCheckState(Qt.CheckState.Checked if done else Qt.CheckState.Unchecked)
        self.back_button.setEnabled(row > 0)
        self.next_button.setText("Next" if row < self.steps.count() - 1 else "Finish")
        self.marked.emit(step.view, step.decide)
        links = self.text.links = Links()
        html = f"<p><b>{escape(step.title)}</b></p>" + "".join(
            f"<p>{escape(part)}</p>" for part in step.text.split("\n\n")
        )
        heading = f'<hr><p style="color: {colours().quiet}; margin: 0">With this project\'s numbers</p>'
        if cell := example_cell(document, step) if step.example else None:
            html += f'{heading}<p style="margin: 4px 0">{links.link(cell.title, cell)}</p>{worked(cell, links)}'
        elif step.example:
            run = document.study.runs.get(self.tour.id)
            wanted = f"<p>An example needs:</p>{links.needs(run.needs)}" if run and run.needs else _NO_EXAMPLE
            html += heading + wanted
        position = self.text.verticalScrollBar().value() if self.text.toPlainText().startswith(step.title) else 0
        self.text.setHtml(html)
        self.text.verticalScrollBar().setValue(position)
