"""The two sides of the import dialog: the source with its tables marked, and what they become."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from aoe_engine.exhibit.formats import Format
from aoe_engine.importing.blocks.block import Area
from aoe_engine.importing.files.cells import Sheet, column_name
from aoe_engine.importing.loss_run.run import LossRun
from aoe_engine.importing.plan.description import reconciliation
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.kinds import Expense, FeeTerms, Piece, Triangle
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import date_of, long_date, origin_label
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.widgets.text import button, plain_label
from aoe_gui.widgets.text_table import TextTable

_MOST_ROWS = 1000
_FIGURE = Format(0)
_FEES = {
    "report": "Fee for a new claim",
    "annual": "Annual fee",
    "covered_years": "Years that the first fee covers",
    "takeover": "Takeover fee",
    "flat": "Flat yearly fee",
}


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
        line = self.line = QHBoxLayout()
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
    marked = Signal(str, str)
    """Gives the choice that takes a range, as figures or as a list, and the range's place."""

    def __init__(self) -> None:
        super().__init__("Source")
        self._sheet: Sheet | None = None
        self.mark = button("Take as figures", lambda: self._mark("marked"))
        self.mark.setToolTip("Select the figures alone, without their labels, and then say what they are.")
        self.mark_list = button("Take as a list", lambda: self._mark("lists"))
        self.mark_list.setToolTip("Select a list's headings and first rows, and then say what each column holds.")
        self.line.addWidget(self.mark)
        self.line.addWidget(self.mark_list)

    def show_row(self, row: Row | None) -> None:
        def view(sheet: Sheet) -> Callable[[], None]:
            return lambda: self._show_sheet(row, sheet)

        sheets, self._sheet = row.file.sheets if row else [], None
        first = [sheet.name for sheet in sheets].index(row.sheet.name) if row and row.sheet else 0
        self.offer(
            [((sheet.name or sheet.file) + (" (hidden)" if sheet.is_hidden else ""), view(sheet)) for sheet in sheets],
            first,
        )
        self._follow_the_selection()

    def _show_sheet(self, row: Row | None, sheet: Sheet) -> None:
        self._sheet, is_own = sheet, row and row.sheet and row.sheet.name == sheet.name
        areas, block = row.areas if row and is_own else [], row.block if row and is_own else None
        spots = block.spots if block and "column '" in block.layout else None
        last = max([_MOST_ROWS, *(area.first[0] + 100 for area in areas)])
        rows = [[text_of(cell) for cell in cells] for cells in sheet.rows[:last]]
        headings = [column_name(column) for column in range(max(map(len, rows), default=0))]

        def is_marked(*spot: int) -> bool:
            return spot in spots if spots else any(area.holds((spot[0], spot[1])) for area in areas)

        self.table.show_rows(
            rows, headings, [str(at + 1) for at in range(len(rows))], is_marked, widest=18, spills=True
        )
        if areas:
            figure = block.figures[0][1] if block and spots else areas[0].first[1]
            QTimer.singleShot(0, self.table, lambda: self._scroll_to(areas[0].first[0] - 2, areas[0].first[1], figure))
        said = ""
        if areas:
            said = f"{areas[0]}: {row.layout}." if row and row.layout else "The numbers left out are marked."
        if len(sheet.rows) > last or sheet.is_sample:
            said += f" The first {last:,} rows are shown."
        self.caption.setText(said)
        self._follow_the_selection()

    def _scroll_to(self, row: int, *columns: int) -> None:
        for column in columns:
            self.table.scrollTo(self.table.shown.index(max(0, row), column), QTableView.ScrollHint.PositionAtTop)

    def _follow_the_selection(self) -> None:
        selection = self.table.selectionModel()

        def enable() -> None:
            for each in (self.mark, self.mark_list):
                each.setEnabled(len(selection.selectedIndexes()) > 1)

        selection.selectionChanged.connect(enable)
        enable()

    def _mark(self, key: str) -> None:
        cells = self.table.selectionModel().selectedIndexes()
        if cells and self._sheet:
            rows, columns = [each.row() for each in cells], [each.column() for each in cells]
            self.marked.emit(key, Area((min(rows), min(columns)), (max(rows), max(columns))).on(self._sheet))


class ResultSide(_Side):
    def __init__(self) -> None:
        super().__init__("Result")

    def show_row(self, row: Row | None, project: Project, first: str = "") -> None:
        """Show what a row gives. `first` names the table to start with, by its segment and title."""

        def view(piece: Piece) -> Callable[[], None]:
            return lambda: self._show_piece(piece, project.year_end_month)

        views = [(f"{piece.segment}: {piece.title}", view(piece)) for piece in row.pieces] if row else []
        if row and (run := row.run):
            views[:0] = [
                ("Reconciliation", lambda: self._show_tallies(run)),
                ("Rows set aside", lambda: self._show_set_aside(run)),
            ]
        self.offer(views, next((at for at, (name, _) in enumerate(views) if name == first), 0))
        if row and not views:
            self.caption.setText(
                f"{row.left_out}." if row.left_out else "There is no result until its question is settled."
            )

    def _show_piece(self, piece: Piece, year_end: int) -> None:
        def text(value: float | None) -> str:
            return "" if value is None else _FIGURE.text(value, extra=3)

        if isinstance(piece, Triangle):
            starts = sorted({start for start, _ in piece.cells})
            ages = sorted({end - start for start, end in piece.cells})
            rows = [[text(piece.cells.get((start, start + age))) for age in ages] for start in starts]
            self.table.show_rows(
                rows, [*map(str, ages)], [origin_label(each, piece.origin_months, year_end) for each in starts]
            )
            self.caption.setText(
                "By origin, and by age in months." + (" Its Prior row is kept too." if piece.prior else "")
            )
        elif isinstance(piece, Expense):
            names = [name for name in piece.accounts if name]
            headings = [f"{name} ({piece.shares.get(name, 1):.0%})" for name in names]
            rows = [
                [text(paid), *(text(piece.accounts[name].get(key)) for name in names)]
                for key, paid in piece.totals.items()
            ]
            self.table.show_rows(
                rows, ["Paid AOE", *headings], [f"To {long_date(date_of(end))}" for _, end in piece.periods]
            )
            self.caption.setText("By period." + (" Each account has its share that is AOE." if names else ""))
        elif isinstance(piece, FeeTerms):
            self.table.show_rows(
                [[text(value)] for value in piece.values.values()],
                [piece.title],
                [_FEES[name] for name in piece.values],
            )
            self.caption.setText("The terms of the contract.")
        else:
            years = sorted(piece.values)
            self.table.show_rows([[text(piece.values[year])] for year in years], [piece.title], [*map(str, years)])
            self.caption.setText("By year.")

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
