"""The two sides of the import dialog: the source with its tables marked, and what they become."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from aoe_engine.exhibit.formats import Format
from aoe_engine.importing.files.cells import Sheet, column_name, text_of
from aoe_engine.importing.loss_run.run import LossRun
from aoe_engine.importing.plan.account import reconciliation
from aoe_engine.importing.plan.plan import Reading
from aoe_engine.importing.tables.kinds import Piece, Triangle
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import origin_label
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.importing.text_table import TextTable
from aoe_gui.widgets.text import plain_label

_MOST_ROWS = 1000
_FIGURE = Format(0)


class _Side(QWidget):
    """A table, and a list of the things that it can show."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.chooser, self.table = QComboBox(maxVisibleItems=25), TextTable(title)
        self.chooser.setAccessibleName(f"{title} to show")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.caption = plain_label(role="quiet")
        self._views: list[Callable[[], None]] = []
        self.chooser.currentIndexChanged.connect(lambda index: self._views[index]())
        line = QHBoxLayout()
        line.addWidget(plain_label(title, "title", wrap=False))
        line.addWidget(self.chooser, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(line)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.caption)

    def offer(self, views: Sequence[tuple[str, Callable[[], None]]], first: int = 0) -> None:
        self._views = [view for _, view in views]
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            self.chooser.addItems([name for name, _ in views])
            self.chooser.setCurrentIndex(first)
        self.chooser.setEnabled(len(views) > 1)
        self.table.show_rows([], [])
        self.caption.setText("")
        if views:
            self._views[first]()


class SourceSide(_Side):
    def __init__(self) -> None:
        super().__init__("Source")

    def show_reading(self, reading: Reading) -> None:
        def view(sheet: Sheet) -> Callable[[], None]:
            return lambda: self._show_sheet(reading, sheet)

        first = [sheet.name for sheet in reading.sheets].index(reading.areas[0][0].name) if reading.areas else 0
        self.offer([(sheet.name or sheet.file, view(sheet)) for sheet in reading.sheets], first)

    def _show_sheet(self, reading: Reading, sheet: Sheet) -> None:
        rows = [[text_of(cell) for cell in row] for row in sheet.rows[:_MOST_ROWS]]
        areas = {area: layout for each, area, layout in reading.areas if each.name == sheet.name}
        headings = [column_name(column) for column in range(max(map(len, rows), default=0))]
        labels = [str(row) for row in range(1, len(rows) + 1)]
        self.table.show_rows(
            rows, headings, labels, lambda *spot: any(area.holds(spot) for area in areas), widest=18, spills=True
        )
        if areas:
            self.table.scrollTo(self.table.shown.index(*next(iter(areas)).first))
        places = [
            layout if sheet.is_sample else f"{area}: {layout.partition(', column')[0]}"
            for area, layout in areas.items()
        ]
        cut = f" The first {_MOST_ROWS:,} rows are shown." * (len(sheet.rows) > _MOST_ROWS)
        self.caption.setText(
            (
                f"Marked: {'; '.join(places[:3])}{' and more' * (len(places) > 3)}."
                if areas
                else "Nothing is taken from here."
            )
            + cut
        )


class ResultSide(_Side):
    def __init__(self) -> None:
        super().__init__("Result")

    def show_result(self, reading: Reading, project: Project | None) -> None:
        def view(piece: Piece, project: Project) -> Callable[[], None]:
            return lambda: self._show_piece(piece, project)

        views = (
            [(f"{piece.segment}: {piece.title}", view(piece, project)) for piece in reading.pieces] if project else []
        )
        if project and (run := reading.loss_run):
            views[:0] = [
                ("Reconciliation", lambda: self._show_tallies(run)),
                ("Rows set aside", lambda: self._show_set_aside(run)),
            ]
        self.offer(views)
        if not views:
            self.caption.setText("There is no result until the matter above is settled.")

    def _show_piece(self, piece: Piece, project: Project) -> None:
        def text(value: float | None) -> str:
            return "" if value is None else _FIGURE.text(value, extra=3)

        if isinstance(piece, Triangle):
            starts, ages = (
                sorted({start for start, _ in piece.cells}),
                sorted({end - start for start, end in piece.cells}),
            )
            rows = [[text(piece.cells.get((start, start + age))) for age in ages] for start in starts]
            labels = [origin_label(start, piece.origin_months, project.year_end_month) for start in starts]
            self.table.show_rows(rows, [str(age) for age in ages], labels)
            self.caption.setText(f"By origin, and by age in months. From {piece.where}.")
        else:
            years = sorted(piece.values)
            self.table.show_rows(
                [[text(piece.values[year])] for year in years], [piece.title], [str(year) for year in years]
            )
            self.caption.setText(f"By year. From {piece.where}.")

    def _show_tallies(self, run: LossRun) -> None:
        headings, *rows = reconciliation(run.tallies)
        self.table.show_rows(rows, headings, widest=50)
        self.caption.setText("The rows read are those used plus those set aside. The list above has the tables made.")

    def _show_set_aside(self, run: LossRun) -> None:
        try:
            rows = run_with_progress(
                self, "Finding the rows…", lambda progress: list(islice(run.set_aside(progress), _MOST_ROWS))
            )
        except Cancelled:
            rows = []
        self.table.show_rows(rows, run.headings, widest=44)
        self.caption.setText(f"{len(rows):,} of the {run.tallies[0].rows - run.tallies[1].rows:,} rows set aside.")
