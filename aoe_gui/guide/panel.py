"""The panel that leads through a review, or through one method, step by step. It never blocks free work."""

from __future__ import annotations

import math
from html import escape

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method
from aoe_gui.document import Document
from aoe_gui.guide.explain_panel import LinkedText
from aoe_gui.guide.lesson import Lesson, begun
from aoe_gui.guide.review import Review, ReviewOfChanges
from aoe_gui.guide.route import Route, heading
from aoe_gui.guide.steps import GuideStep
from aoe_gui.preferences.theme import colours
from aoe_gui.scheduler import Job, Priority
from aoe_gui.widgets.text import Links, button

_AFTER_THE_PAINT = 0.02  # seconds
_COMMANDS = {"import_files": "Import files…", "finalise": "Mark as final"}


class GuidePanel(QWidget):
    opened = Signal(str, str, str)
    """A page is wanted. The signal gives its key, and those of the table and the block to decide."""
    marked = Signal(str, str)
    command_wanted = Signal(str)
    """Asks for a command of the menus, by its key."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.route: Route = Review(document)
        self.path: list[GuideStep] = []
        self._routes: list[Route] = []
        self._at = 0
        self._is_closer = False
        """Whether a segment's own page was opened in place of the step's."""
        self._said = ("", "")
        """The id of the step whose text is shown, and that text."""
        self._prepared: object = None
        self._job = Job(document.scheduler, Priority.IDLE, self._show_if_prepared)
        self._make_widgets()
        self.routes.activated.connect(lambda row: self._take(self._routes[row]))
        self.steps.currentRowChanged.connect(self._go)
        self.steps.itemActivated.connect(lambda item: self._go(self.steps.row(item)))
        self.steps.itemClicked.connect(lambda item: self._go(self.steps.row(item)))
        self.steps.itemChanged.connect(self._tick)
        document.changed.connect(self.refresh)
        document.replaced.connect(self._start_over)

    def _make_widgets(self) -> None:
        self.routes = QComboBox(minimumContentsLength=12)
        self.routes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.routes.setAccessibleName("Path of the walkthrough")
        self.steps = QListWidget()
        self.steps.setAccessibleName("Steps")
        self.steps.setUniformItemSizes(True)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text = LinkedText("This step")
        self.back_button, self.next_button = button("Back", self.back), button("Next", self.next)
        self.keep_button = button("Keep as it is", self.keep)
        self.keep_button.setObjectName("offer")
        self.closer_button = button("Look closer", self.look_closer)
        self.command_button = button("", lambda: self.command_wanted.emit(self.step.command))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.setSpacing(4)
        layout.addWidget(self.routes)
        layout.addWidget(self.steps, 3)
        layout.addWidget(self.text, 4)
        layout.addLayout(_line(self.closer_button, self.command_button))
        layout.addLayout(moves := _line(self.back_button, self.keep_button, self.next_button))
        moves.insertStretch(1)

    @property
    def step(self) -> GuideStep:
        return self.path[self._at]

    @property
    def is_working(self) -> bool:
        return self._job.is_active

    def back(self) -> None:
        self._follow_project()
        self._go(self._at - 1)

    def next(self) -> None:
        """Go on, and tick this step off if what it asks for has been done."""
        self._follow_project()
        if self.step.key == "report":
            self.command_wanted.emit("export")
            return
        if self.route.is_settled(self.step):
            self._set_done(self.step, True)
        self._go_on()

    def keep(self) -> None:
        """Keep what the step proposes, tick the step off and go on."""
        self._follow_project()
        if self.route.can_keep(self.step):
            self._set_done(self.step, True)
        self._go_on()

    def _go_on(self) -> None:
        if isinstance(self.route, Lesson) and self._at == len(self.path) - 1:
            self._take(self._routes[0])
            return
        if isinstance(self.route, ReviewOfChanges) and self.step.key == "data":
            self._job.finish()  # which decision comes next must be known by now
            self._follow_project()
        self._go(self._at + 1)

    def look_closer(self) -> None:
        """Open the own page of the segment in view, or return from there to the step's."""
        if self._is_closer:
            self._go(self._at)
            return
        self._is_closer = True
        self.opened.emit(self.step.closer, "", "")
        self.refresh()

    def learn(self, method: Method) -> None:
        self._take(Lesson(self._document, method))

    def start(self) -> None:
        self._follow_project()
        self._go(0)

    def start_at(self, key: str) -> None:
        self._follow_project()
        self._go([step.key for step in self.path].index(key))

    def take_in_import(self) -> None:
        """Go on to what has changed, if the user was at the step for the new data and all of that is now in."""
        if self.isVisible() and self.path and self.step.key == "new_data":
            studies = self._document.analysis.studies
            has_expense = all(each.paid_aoe.known[-1, 0] or not each.paid_aoe.has_values for each in studies)
            if has_expense and not math.isnan(self._document.analysis.selected):
                self._set_done(self.step, True)
                self._go(self._at + 1)

    def tick_export(self) -> None:
        """Tick off the last step after an export, but only if the user is at it: a tick is a change to the project."""
        if self.isVisible() and self.path and self.step.key == "report":
            self._set_done(self.step, True)

    def _set_done(self, step: GuideStep, is_done: bool) -> None:
        self._document.edit(self.route.ticking(step, is_done), "Tick off a step", in_segment=False)

    def _start_over(self) -> None:
        """Take up the review of a project just opened, or a lesson if that is all that has been begun."""
        document = self._document
        self._routes = [ReviewOfChanges(document), Review(document)] if document.project.prior else [Review(document)]
        ticks = document.segment.steps_done
        lessons = [Lesson(document, method) for method in METHODS if begun(method) in ticks]
        is_reviewed = any(key.startswith("review.") for key in ticks)
        self.route, self.path = lessons[0] if lessons and not is_reviewed else self._routes[0], []

    def _take(self, route: Route) -> None:
        self.route, self.path = route, []
        self._follow_project()
        self._go(self._at)

    def _follow_project(self) -> None:
        """Stay at the same step as the steps change. A route that is just taken resumes after its last tick."""
        here, path = self.step.id if self.path else None, self.route.steps()
        if [step.title for step in path] != [step.title for step in self.path]:
            with QSignalBlocker(self.steps):
                self.steps.clear()
                for step in path:
                    QListWidgetItem(step.title, self.steps).setCheckState(Qt.CheckState.Unchecked)
            rows = min(len(path), self.route.steps_in_sight)
            self.steps.setMaximumHeight(rows * self.steps.sizeHintForRow(0) + 2 * self.steps.frameWidth())
        self.path = path
        if here is None:
            self._at = max((at + 1 for at, step in enumerate(path) if self.route.is_done(step)), default=0)
        self._at = next((at for at, step in enumerate(path) if step.id == here), min(self._at, len(path) - 1))

    def _go(self, at: int) -> None:
        if at != self._at and self.route.was_decided(self.step):
            self._set_done(self.step, True)
        self._at, self._is_closer = max(0, min(at, len(self.path) - 1)), False
        self.route.arrive(self.step)
        self.opened.emit(self.step.view, self.step.table, self.step.decide)
        self.refresh()

    def _tick(self, item: QListWidgetItem) -> None:
        self._set_done(self.path[self.steps.row(item)], item.checkState() == Qt.CheckState.Checked)

    def showEvent(self, event: QShowEvent) -> None:
        self._job.resume()
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._job.pause()
        self.marked.emit("", "")

    def _begin(self) -> None:
        if not self.path:
            self._follow_project()
            self.refresh()

    def _show_if_prepared(self) -> None:
        if not self._job.is_active:
            self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        if not self.path:  # a project that has just been opened is painted first
            QTimer.singleShot(0, self, self._begin)
            return
        self._follow_project()
        step = self.step
        if self._prepared != (subject := (self.route, step.id, self._document.catalogue)):
            self._prepared = subject
            self._job.start(self.route.prepare(step), delay=_AFTER_THE_PAINT)
        self._show_routes()
        self._show_steps()
        self._show_buttons(step)
        self.marked.emit(step.table, step.decide)
        self._show_text(step)

    def _show_routes(self) -> None:
        methods = list(self._document.methods_in_use)
        if isinstance(self.route, Lesson) and self.route.method not in methods:
            methods.append(self.route.method)
        reviews = [route for route in self._routes if not isinstance(route, Lesson)]
        self._routes = [*reviews, *(Lesson(self._document, method) for method in methods)]
        names = [route.name for route in self._routes]
        if names != [self.routes.itemText(row) for row in range(self.routes.count())]:
            self.routes.clear()
            self.routes.addItems(names)
        self.routes.setCurrentText(self.route.name)

    def _show_steps(self) -> None:
        with QSignalBlocker(self.steps):
            for row, step in enumerate(self.path):
                state = Qt.CheckState.Checked if self.route.is_done(step) else Qt.CheckState.Unchecked
                self.steps.item(row).setCheckState(state)
            if self.steps.currentRow() != self._at:
                self.steps.setCurrentRow(self._at)
                self.steps.scrollToItem(self.steps.currentItem(), QListWidget.ScrollHint.PositionAtCenter)

    def _show_buttons(self, step: GuideStep) -> None:
        route, document = self.route, self._document
        self.back_button.setEnabled(self._at > 0)
        self.keep_button.setVisible(not route.is_done(step) and route.can_keep(step) and not route.is_settled(step))
        last = "To the review" if isinstance(route, Lesson) else "Export…"
        self.next_button.setText("Next" if self._at < len(self.path) - 1 else last)
        self.closer_button.setVisible(bool(step.closer))
        self.closer_button.setText("Back to this step" if self._is_closer else "Look closer")
        self.closer_button.setToolTip(
            f"<p>{escape(document.segment.name)}, or another segment if you choose it above</p>"
        )
        self.command_button.setVisible(bool(step.command) and not document.is_locked)
        self.command_button.setText(_COMMANDS.get(step.command, ""))

    def _show_text(self, step: GuideStep) -> None:
        self.text.links = links = Links()
        place = f'<span style="color: {colours().quiet}">({self._at + 1} of {len(self.path)})</span>'
        html = f'<p style="margin: 0"><b>{escape(step.title)}</b> {place}</p>{self.route.about(step, links)}'
        if self.keep_button.isVisible():
            html += heading("Keep as it is ticks this step off. Next leaves it open.")
        if (step.id, html) != self._said:
            position = self.text.verticalScrollBar().value() if self._said[0] == step.id else 0
            self.text.setHtml(html)
            self.text.verticalScrollBar().setValue(position)
            self._said = (step.id, html)


def _line(*buttons: QPushButton) -> QHBoxLayout:
    line = QHBoxLayout()
    for each in buttons:
        each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that a click leaves the keyboard with the tables
        line.addWidget(each)
    return line
