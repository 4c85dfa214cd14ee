"""The one way in, behind the import dialog, paste and `aoe import`: files, then sheets, blocks, a plan, the project."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.importing.applying.anniversaries import MOVED, brings_history, may_move
from aoe_engine.importing.applying.apply import apply
from aoe_engine.importing.applying.replacing import settle_merging
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import TABLES, Guesses, Question
from aoe_engine.importing.plan import duplicates, runs
from aoe_engine.importing.plan.combining import combined
from aoe_engine.importing.plan.cross_checks import cross_check
from aoe_engine.importing.plan.file_rows import Changes, rows_of, with_changes
from aoe_engine.importing.plan.naming import name_tables, show_table
from aoe_engine.importing.plan.reading import read_blocks
from aoe_engine.importing.plan.remembering import with_records
from aoe_engine.importing.plan.rows import File, Row
from aoe_engine.importing.plan.segments import assign_segments, name_segments
from aoe_engine.importing.plan.selecting import NO_FIGURES, select, without_lone_parts
from aoe_engine.importing.tables.kinds import Piece, Triangle
from aoe_engine.importing.values.numbers import Mark
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project
from aoe_engine.project.retiming import on_anniversaries
from aoe_engine.project.timeline import date_of, long_date, month_of

OF_A_FILE = ("encoding", "separator", "sheet", "at", "measure", "only", "where", "columns", "marked")
"""The choices that decide which blocks a file has."""
_ALIKE = ("decimal", "dates", "first_year", "skip_formulas", "blanks")
"""An answer to one of these also settles the file's other blocks that ask it."""


@dataclass
class Plan:
    """What an import would do. `make` fills it in, and each answer gives a new plan to be made."""

    sources: Sequence[Source]
    project: Project
    choices: Choices = field(default_factory=Choices)
    """The choices that hold for all the files."""
    answers: Mapping[tuple[Source, str | None], Changes] = field(default_factory=dict)
    """The choices for one block, by its file and key; or, with no key, for the whole of one file."""
    in_view: str | None = None
    """The segment for tables that name none."""
    usual_mark: Mark | None = None
    """The decimal mark of the spreadsheet that pasted text came from."""
    remembers: bool = True
    """Whether the choices made for a file like this one are used again."""
    cache: runs.Cache = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.files: list[File] = []
        self.rows: list[Row] = []
        self.guesses = Guesses(self.choices)
        """What was guessed and noted about the project as a whole."""
        self.problem: AoeError | None = None
        """A problem that belongs to no one row."""
        self.tables: list[Piece] = []
        self.result: Project | None = None

    def make(self, progress: Callable[[float], None] = lambda _share: None) -> Plan:
        """Fill in the rows and, if nothing stands in the way, the result."""
        try:
            self._make(progress)
        except AoeError as error:
            self.problem = error
        return self

    def applied(self) -> Project:
        """Return the resulting project, or else raise the first thing that stands in its way."""
        if self.result is None:
            raise next((row.problem for row in self.rows if row.problem), self.problem or AoeError("Nothing is taken."))
        return self.result

    def with_answer(self, row: Row | None, key: str, value: Any) -> Plan:
        """Return a plan with one more answer, which is still to be made. With no row, the answer is for the project."""
        if row is None:
            return replace(self, choices=with_changes(self.choices, {key: value}))
        is_of_file = key.partition(".")[0] in OF_A_FILE or not row.can_be_taken
        alike = [
            each for each in self.rows if each.file is row.file and each.asked == key == row.asked and key in _ALIKE
        ]
        places = [(row.file.source, None)] if is_of_file else [(each.file.source, each.key) for each in alike or [row]]
        change = {"table" if key == "only" else key: value}
        if key in ("table", "segment") and value and not row.is_taken and not is_of_file:
            change["take"] = True
        return replace(self, answers={**self.answers, **{at: {**self.answers.get(at, {}), **change} for at in places}})

    @property
    def name(self) -> str:
        return self.sources[0].name if len(self.sources) == 1 else f"{len(self.sources)} files"

    @property
    def notes(self) -> list[str]:
        guesses = [
            *(file.guesses for file in self.files),
            *(row.guesses for row in self.rows if row.is_taken),
            self.guesses,
        ]
        return list(dict.fromkeys(note for each in guesses for note in each.notes))

    @property
    def is_plain(self) -> bool:
        """Whether one triangle, or a segment's figures by year, was taken as it stands, with nothing to remark on."""
        rows = [row for row in self.rows if row.can_be_taken]
        if not rows or len(rows) != len(self.tables) or not self.result or self.notes or rows[0].run:
            return False
        made, (table, *others) = {key: guess.value for key, guess in rows[0].made.items()}, self.tables
        is_one_table = len(rows) == len(self.rows) and all(each.segment == table.segment for each in others)
        if others and (not is_one_table or any(isinstance(each, Triangle) for each in self.tables)):
            return False
        by_nature = not isinstance(table, Triangle) or made.get("incremental") == (
            TRIANGLES[table.table].nature == "period"
        )
        return by_nature and made.get("units", self.project.units) == self.project.units

    def _make(self, progress: Callable[[float], None]) -> None:
        date = self.choices.valuation_date
        if self.choices.table not in (None, *TABLES) and not self.choices.marked:
            raise AoeError(f"There is no table named '{self.choices.table}'. Choose one of: {', '.join(TABLES)}.")
        if date and date != date_of(month_of(date)):
            raise AoeError(f"The valuation date must be the last day of a month, which {long_date(date)} is not.")
        with ThreadPoolExecutor(1) as worker:
            # The listing leaves a core idle, and the reading does not. A folder's files may not be wanted at all.
            worker.submit(lambda: [each.sha256 for each in self.sources if each.is_named and each.is_a_file])
            for source in self.sources:
                self._list(source, progress)
            rows = self.rows
            for number, row in enumerate(rows, 1):
                row.number = number
            hashes = worker.submit(lambda: [file.source.sha256 for file in self.files if file.sheets])
            project = self._read(progress)
        if not any(row.problem for row in rows):
            if not any(row.pieces for row in rows):
                raise _nothing_taken(rows)
            hashes.result()
            self._apply(project)

    def _list(self, source: Source, progress: Callable[[float], None]) -> None:
        """Add one file's rows, name their tables, and select those to take."""
        file = File(source, Guesses(self.choices))
        self.files.append(file)
        answers = {key: changes for (own, key), changes in self.answers.items() if own is source}
        rows: list[Row] = []
        try:
            rows = rows_of(file, self.project if self.remembers else None, answers, len(self.sources) > 1, progress)
            name_tables(rows)
            select(file, rows)
        except AoeError as error:
            for row in rows:
                row.leave_out("See the file's own row", even_if_chosen=True)
            whole = Row(file, "", Guesses(file.guesses.choices), problem=error)
            # Of several files, one that has no such table is passed over. One that the user named and is unreadable is
            # not.
            if len(self.sources) > 1 and not isinstance(error, Question) and (file.sheets or not source.is_named):
                whole.leave_out(getattr(error, "doubt", str(error)).rstrip("."))
            rows.insert(0, whole)
        self.rows += rows

    def _read(self, progress: Callable[[float], None]) -> Project:
        """Read the rows that are taken, and return the project on the cycle of evaluations that they call for."""
        rows = self.rows
        listings = runs.arrange(rows, self.project)
        project = runs.cycle_of(rows, self.project)
        name_segments(rows, project)
        duplicates.choose_by_titles(rows)
        without_lone_parts(rows)
        for row in rows:
            if row.block and row.asked != "table":
                show_table(row, row.block)
        read_blocks(rows, project, self.usual_mark, progress)
        duplicates.choose_by_figures(rows)
        project = self._read_runs(listings, project, progress)
        for row in (row for row in rows if row.pieces):
            is_diagonal, date = bool(row.block and row.block.is_diagonal), self.choices.valuation_date
            moves_back = bool(date and date < project.valuation_date and not self.choices.merge)
            row.replaces = settle_merging(row.pieces, project, row.guesses, is_diagonal, moves_back)
        return project

    def _read_runs(self, listings: runs.Listings, project: Project, progress: Callable[[float], None]) -> Project:
        """Read the loss runs: at anniversaries if the project may move there and they bring its history, or else as it
        is."""
        if may_move(project):
            moved, before = on_anniversaries(project), [(row, copy(row), row.guesses.copy()) for row in self.rows]
            runs.read_runs(listings, moved, self.cache, progress)
            assign_segments(self.rows, moved, self.in_view)
            if brings_history(project, [piece for row in self.rows for piece in row.pieces]):
                self.guesses.note(MOVED)
                return moved
            for row, was, guesses in before:
                row.__dict__.update(was.__dict__, guesses=guesses)
        runs.read_runs(listings, project, self.cache, progress)
        assign_segments(self.rows, project, self.in_view)
        return project

    def _apply(self, project: Project) -> None:
        tables = combined(self.rows, project)
        cross_check(tables)
        if not any(row.problem for row in self.rows):
            self.tables = [table for _, table in tables]
            self.result = with_records(self.project, apply(project, self.tables, self.guesses), self.files, self.rows)


def _nothing_taken(rows: list[Row]) -> AoeError:
    shown = [row for row in rows if row.can_be_taken] or rows
    if len({row.left_out for row in shown}) == 1 and shown[0].left_out == NO_FIGURES:
        return AoeError(f"{shown[0].place}: the table has its labels, but no figures.")
    return AoeError(
        "Nothing is taken. "
        + " ".join(f"{row.place}: {row.left_out[:1].lower()}{row.left_out[1:]}." for row in shown[:4])
    )
