"""The open project: its state, its undo stack and its analysis."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication, QUndoCommand, QUndoGroup, QUndoStack
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QWidget

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.record import logged, without_ticks
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Address, Cell
from aoe_engine.methods.method import Method
from aoe_engine.points.point import Point
from aoe_engine.project.changes import edit_project, edit_segment
from aoe_engine.project.company import with_emptied_following
from aoe_engine.project.edits import Edit
from aoe_engine.project.job import is_totals_only
from aoe_engine.project.model import Project, Segment, new_project
from aoe_engine.results.analysis import Analysis, books_kept
from aoe_engine.results.study import Study
from aoe_gui.background import run_with_progress
from aoe_gui.points.watch import PointsWatch
from aoe_gui.preferences.display import ZOOMS, Display
from aoe_gui.preferences.firm import remember_firm
from aoe_gui.scheduler import Scheduler
from aoe_gui.views import TOTALS, as_shown, totals_tables

_FEW_SEGMENTS = 8


@contextmanager
def busy() -> Iterator[None]:
    """Show the wait cursor meanwhile."""
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()


def with_reserves(project: Project, progress: Callable[[float], None]) -> Analysis:
    """Make a new analysis with each segment's reserve worked out. It shares nothing, so another thread may make it."""
    analysis = Analysis(project)
    for done, study in enumerate(analysis.studies):
        progress(done / len(analysis.studies))
        _ = study.selected
    return analysis


class Document(QObject):
    """The open project, with its analysis, its undo stack and the segment in view. Every edit goes through it."""

    changed = Signal()
    """The project changed, or the segment in view did."""
    replaced = Signal()
    """Another project took this one's place."""
    worked_out = Signal()
    """An exhibit that took a while is ready."""
    revisited = Signal(object)
    """An edit was undone or redone. The signal gives the address of the cell at which it was made."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_group = QUndoGroup(self)
        """The group has no active stack while the review is final, so that Undo cannot reopen one."""
        self.undo_group.addStack(self.undo_stack)
        self.catalogue = Catalogue(Analysis(new_project()))
        self.scheduler = Scheduler(self)
        self.watch = PointsWatch(self, self.scheduler)
        self.display = Display(next((each for each in ZOOMS if str(each) == str(QSettings().value("zoom"))), 1.0))
        self.path: Path | None = None
        self._other: Project | None = None
        """A project that this one is compared with, and does not hold."""
        self.index = 0
        """The position of the segment in view."""
        self.movement = 0.0
        """How far the last edit moved the selected reserve."""
        self.takes_paste: Callable[[str, str], bool] = lambda _table, _text: False
        """Is given a table's key and the text pasted into it, and returns whether it took the text as an import."""
        self.imports_again: Callable[[Project, str], object] = lambda _project, _action: None
        """Is given the project with other dates or periods, and the step's name, and imports its files into it."""
        self.changed.connect(lambda: self.undo_stack.setActive(not self.is_locked))

    @property
    def analysis(self) -> Analysis:
        return self.catalogue.analysis

    @property
    def is_locked(self) -> bool:
        return self.project.review.status == "final"

    @property
    def project(self) -> Project:
        return self.analysis.project

    @property
    def segment(self) -> Segment:
        return self.project.segments[self.index]

    @property
    def study(self) -> Study:
        return self.analysis.studies[self.index]

    @property
    def methods_in_use(self) -> list[Method]:
        return self.analysis.methods_in_use

    @property
    def triangles_in_use(self) -> set[str]:
        """The names of the triangles that the methods in use draw on. A job of a few totals has none."""
        methods = [] if is_totals_only(self.project) else self.methods_in_use
        return {name for method in methods for name in method.triangles}

    @property
    def points_in_view(self) -> list[Point]:
        """The open points of the project as a whole and of the segment in view."""
        return [point for point in self.watch.open if point.segment in (None, self.segment.name)]

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def replace(self, project: Project | Analysis, path: Path | None = None) -> None:
        """Open another project in place of this one, with nothing to undo."""
        self.catalogue = Catalogue(project if isinstance(project, Analysis) else Analysis(project))
        self.path, self.index, self.movement, self._other = path, 0, 0.0, None
        self.undo_stack.clear()
        self.watch.follow(self.catalogue, afresh=True)
        self.replaced.emit()
        self.changed.emit()

    def change(self, project: Project, text: str, index: int | None = None, at: Address | None = None) -> None:
        """Make one step that can be undone, and show the segment at `index` after it."""
        if project != self.project:
            # Analysed first, so that a project that cannot be analysed never becomes the open one.
            analysis = self.analysed(project)
            analysis.project = logged(self.analysis, analysis, text)
            remember_firm(self.project, project)
            self.undo_stack.push(_UndoStep(self, analysis, self.index if index is None else index, text, at))

    def analysed(self, project: Project) -> Analysis:
        """Analyse an edited project, keeping all that the edit did not touch.

        Ticking off a step of the walkthrough changes no figure, so it works nothing out again.
        """
        previous, window = self.analysis, self.parent()
        if without_ticks(project) == without_ticks(previous.project):
            analysis = copy.copy(previous)
            analysis.project = project
            return analysis
        is_long = books_kept(project, previous).count(None) > _FEW_SEGMENTS
        if is_long and isinstance(window, QWidget):
            is_typing = isinstance(QApplication.focusWidget(), QLineEdit | QPlainTextEdit)
            work = partial(with_reserves, project)
            return run_with_progress(window, "Working out every segment…", work, can_stop=False, is_typing=is_typing)
        return Analysis(project, previous)

    def edit(self, edits: Iterable[Edit], text: str, in_segment: bool = True, at: Address | None = None) -> None:
        """Apply edits whose paths start in the segment in view, or else in the project."""
        if in_segment:
            edited = edit_segment(self.project, self.index, edits)
        else:
            edits = list(edits)
            edited = with_emptied_following(edit_project(self.project, edits), edits)
        self.change(edited, text, at=at)

    def show_segment(self, index: int) -> None:
        if index != self.index:
            self.index = index
            self.changed.emit()

    def adopt(self, analysis: Analysis, index: int) -> None:
        """Make an analysis the current one and show the segment at `index`, without adding a step to undo."""
        self.movement = analysis.selected_as_displayed - self.analysis.selected_as_displayed
        self.catalogue, self.index = Catalogue(analysis, self.catalogue, self._other), index
        self.watch.follow(self.catalogue)
        self.changed.emit()

    def compare_with(self, other: Project | None) -> None:
        """Compare the project with another, or with none.

        This is no edit, so that a final review can be compared too.
        """
        self._other, movement = other, self.movement
        self.adopt(self.analysis, self.index)
        self.movement = movement

    def is_ready(self, key: str) -> bool:
        return self.catalogue.is_ready(key, self.index)

    def tables(self, key: str) -> list[Table]:
        """What the window shows of the exhibit or the table with this key.

        An exhibit that runs the review again has none until its page has had it worked out.
        """
        if key == TOTALS:
            return totals_tables(self.study)
        return as_shown(self.whole_tables(key), self.study, self.methods_in_use)

    def whole_tables(self, key: str) -> list[Table]:
        """Return the exhibit's tables, or the one table with this key, as the engine has them and with nothing left
        out.
        """
        name = key.partition(".")[0]
        exhibit = self.catalogue.exhibit(name, self.index) if self.is_ready(name) else None
        if exhibit and key == exhibit.key:
            return [*exhibit.companions, *exhibit.tables]
        return [table for table in exhibit.tables if table.key == key] if exhibit else []

    def cell(self, address: Address) -> Cell | None:
        """Today's cell at an address in the project or the segment in view, if there still is one."""
        segment, key, block_key, row, column = address
        if segment not in (None, self.segment.name):
            return None
        for table in [*self.tables(key), *self.whole_tables(key)]:
            for block in table.all_blocks:
                is_inside = row < block.shape[0] and column < block.shape[1] and block.extent[row, column]
                if (block.table.key, block.key) == (key, block_key) and is_inside:
                    return Cell(block, row, column)
        return None


class _UndoStep(QUndoCommand):
    """One edit on the undo stack. It keeps the projects before and after, and the analysis only until its first use."""

    def __init__(self, document: Document, analysis: Analysis, index: int, text: str, at: Address | None) -> None:
        super().__init__(text.replace("&", "&&"))
        self._document, self._at = document, at
        self._before, self._after = (document.project, document.index), (analysis.project, index)
        self._ready: Analysis | None = analysis

    def redo(self) -> None:
        ready, self._ready = self._ready, None
        self._go(*self._after, ready)

    def undo(self) -> None:
        self._go(*self._before, None)

    def _go(self, project: Project, index: int, ready: Analysis | None) -> None:
        self._document.adopt(ready or self._document.analysed(project), index)
        if self._at and not ready:
            self._document.revisited.emit(self._at)
