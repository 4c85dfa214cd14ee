"""The one way in, behind the import dialog, paste and `aoe import`: files, then sheets, blocks, a plan, the project."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.importing.applying.anniversaries import MOVED, brings_history, may_move
from aoe_engine.importing.applying.apply import apply
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import TABLES, Guesses, Question, overlaid
from aoe_engine.importing.plan.file_rows import Answers, ranges_to_mark, rows_of
from aoe_engine.importing.plan.mapping import as_choices
from aoe_engine.importing.plan.remembering import with_records
from aoe_engine.importing.plan.rows import File, Job, Row
from aoe_engine.importing.plan.rules import WHAT_EACH_IS, WHERE_EACH_GOES, WHICH_ARE_TAKEN, decided
from aoe_engine.importing.plan.runs import on_their_cycle
from aoe_engine.importing.plan.selecting import NO_FIGURES
from aoe_engine.importing.tables.kinds import Piece, Triangle
from aoe_engine.importing.values.numbers import Mark
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project
from aoe_engine.project.retiming import on_anniversaries
from aoe_engine.project.timeline import date_of, long_date, month_of

_OF_A_FILE = ("encoding", "separator", "sheet", "at", "measure", "only", "where", "marked", "lists")
"""The choices that decide which blocks a file has."""
_OF_A_LIST = ("columns", "amounts", "holds", "list_of", "years")
_ALIKE = ("decimal", "dates", "first_year", "skip_formulas", "blanks", "units", "valuation_date")
"""An answer to one of these also settles the file's other blocks that ask it."""


@dataclass(frozen=True)
class Plan:
    """What an import would do. `make` gives the plan with its rows, and each answer gives a new one to be made."""

    sources: Sequence[Source]
    project: Project
    choices: Choices = field(default_factory=Choices)
    """The choices that hold for all the files."""
    answers: Mapping[Source, Answers] = field(default_factory=dict)
    in_view: str | None = None
    usual_mark: Mark | None = None
    remembers: bool = True
    """Whether the choices made for a file like this one are used again."""
    numbers: Mapping[tuple[Source, str], int] = field(default_factory=dict)
    """The number of each row, by its file and key. A row keeps its number through all answers."""
    cache: dict[Hashable, Any] = field(default_factory=dict)
    rows: Sequence[Row] = ()
    remarks: Sequence[str] = ()
    """The notes on the project as a whole."""
    problem: AoeError | None = None
    """A problem that belongs to no one row."""
    result: Project | None = None

    def make(self, progress: Callable[[float], None] = lambda _share: None) -> Plan:
        """Return the plan with its rows and, if nothing stands in the way, its result."""
        job = Job(
            self.project, self.choices, len(self.sources) > 1, self.in_view, self.usual_mark, progress, self.cache
        )
        numbers, guesses, rows = dict(self.numbers), Guesses(self.choices), tuple[Row, ...]()
        problem = result = None
        try:
            self._check_choices()
            with ThreadPoolExecutor(1) as worker:
                # The listing leaves a core idle, and the reading does not. A folder's files may not be wanted at all.
                worker.submit(lambda: [each.sha256 for each in self.sources if each.is_named and each.is_a_file])
                for source in self.sources:
                    for row in rows_of(source, job, self.answers.get(source, {}), self.remembers):
                        rows += (replace(row, number=numbers.setdefault((source, row.key), len(numbers) + 1)),)
                rows = decided(rows, WHAT_EACH_IS, job)
                job = replace(job, project=on_their_cycle(rows, job.project))
                rows = decided(rows, WHICH_ARE_TAKEN, job)
                rows, project = _placed(rows, job, guesses)
            if not any(row.problem for row in rows):
                tables = [table for row in rows for table in row.tables]
                if not tables:
                    raise _nothing_taken(rows)
                result = with_records(self.project, apply(project, tables, guesses), rows)
        except AoeError as error:
            problem = error
        return replace(self, numbers=numbers, rows=rows, remarks=guesses.notes, problem=problem, result=result)

    def _check_choices(self) -> None:
        table, date = self.choices.table, self.choices.valuation_date
        if table not in (None, *TABLES) and not self.choices.marked:
            raise AoeError(f"There is no table named '{table}'. Choose one of: {', '.join(TABLES)}.")
        if date and date != date_of(month_of(date)):
            raise AoeError(f"The valuation date must be the last day of a month, which {long_date(date)} is not.")

    def applied(self) -> Project:
        """Return the resulting project, or else raise the first thing that stands in its way."""
        if self.result is None:
            raise self.problem or next(row.problem for row in self.rows if row.problem)
        return self.result

    def with_answer(self, row: Row | None, key: str, value: Any) -> Plan:
        """Return a plan with one more answer, which is still to be made. With no row, the answer is for the project."""
        if row is None:
            return replace(self, choices=overlaid(self.choices, {key: value}))
        topic, change = key.partition(".")[0], as_choices(row, key, value)
        if key in ("marked", "lists"):
            change = {key: (*getattr(row.file.choices, key), value)}
        overlaid(Choices(), change)  # refuses a choice that there is not
        if key in ("table", "segment") and value and row.can_be_taken and not row.is_taken:
            change["take"] = True
        answers = {source: dict(own) for source, own in self.answers.items()}
        for each in [each for each in self.rows if each.asked == key == row.asked and _ask_alike(each, row)] or [row]:
            place: str | None = each.key
            if topic in _OF_A_LIST and each.records:
                place = each.list_key
            elif topic in (*_OF_A_FILE, "columns") or not each.can_be_taken:
                place = None
            own = answers.setdefault(each.file.source, {})
            own[place] = {**own.get(place, {}), **change}
        return replace(self, answers=answers)

    def row(self, number: int) -> Row | None:
        return next((row for row in self.rows if row.number == number), None)

    @property
    def name(self) -> str:
        return self.sources[0].name if len(self.sources) == 1 else f"{len(self.sources)} files"

    @property
    def files(self) -> list[File]:
        return list(dict.fromkeys(row.file for row in self.rows))

    @property
    def tables(self) -> list[Piece]:
        return [table for row in self.rows for table in row.tables]

    @property
    def notes(self) -> list[str]:
        of_rows = (note for row in self.rows if row.is_taken for note in row.notes)
        return list(dict.fromkeys([*(note for file in self.files for note in file.notes), *of_rows, *self.remarks]))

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
        if isinstance(table, Triangle) and made.get("incremental") != (TRIANGLES[table.table].nature == "period"):
            return False
        return bool(made.get("units", self.project.units) == self.project.units)


def _placed(rows: tuple[Row, ...], job: Job, guesses: Guesses) -> tuple[tuple[Row, ...], Project]:
    """Finish the rows: at anniversaries, if the project may move there and they bring its history; or else as it is."""
    if may_move(job.project):
        moved = on_anniversaries(job.project)
        placed = decided(rows, WHERE_EACH_GOES, replace(job, project=moved))
        if brings_history(job.project, [piece for row in placed for piece in row.pieces]):
            guesses.note(MOVED)
            return placed, moved
    return decided(rows, WHERE_EACH_GOES, job), job.project


def _ask_alike(one: Row, other: Row) -> bool:
    """Whether one answer settles two rows that ask for the same choice."""
    if one is other or (one.block and other.block and one.file is other.file and one.asked in _ALIKE):
        return True
    if not (one.records and other.records and one.records.full == other.records.full):
        return False
    is_one_column = one.asked == "table" and one.records is other.records and one.heading == other.heading
    return is_one_column or one.asked.partition(".")[0] in (*_OF_A_LIST, "incremental", "rows", "dates", "decimal")


def _nothing_taken(rows: Sequence[Row]) -> AoeError:
    shown = [row for row in rows if row.can_be_taken] or rows
    if {row.left_out for row in shown} == {NO_FIGURES}:
        return AoeError(f"{shown[0].place}: the table has its labels, but no figures.")
    reasons = " ".join(f"{row.place}: {row.left_out[:1].lower()}{row.left_out[1:]}." for row in shown[:4])
    doubt, answers = f"Nothing is taken. {reasons} Say what a block is, or mark a range by hand.", ranges_to_mark(rows)
    return (
        Question("marked", doubt, "--block NUMBER:table=TABLE or --range B5:F9", answers)
        if answers
        else AoeError(doubt)
    )
