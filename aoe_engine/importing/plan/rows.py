"""The plan's files and rows, which never change: a rule that decides something about a row makes a new one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, SheetBlock
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import Sheet, cell_name
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import Guess, Guesses, Question, first_few
from aoe_engine.importing.loss_run.run import LossRun
from aoe_engine.importing.tables.kinds import AOE_KINDS, Piece, title_of
from aoe_engine.importing.values.numbers import Mark
from aoe_engine.project.imports import Choices
from aoe_engine.project.model import Project

Key = TypeVar("Key", bound=Hashable)
_MOST_RANGES = 12


@dataclass(frozen=True)
class Job:
    """What the rules know of an import besides its rows."""

    project: Project
    choices: Choices
    """The choices that hold for all the files."""
    has_several_files: bool
    in_view: str | None
    """The segment for tables that name none."""
    usual_mark: Mark | None
    """The decimal mark of the spreadsheet that pasted text came from."""
    progress: Callable[[float], None]
    cache: dict[Hashable, Any]
    """What has been read already, so that an answer about one row does not read the others again."""


@dataclass(frozen=True, eq=False)
class File:
    """One file of an import, with its sheets and the choices and guesses that hold for all of it."""

    source: Source
    choices: Choices
    made: Mapping[str, Guess]
    notes: Sequence[str]
    sheets: Sequence[Sheet] = ()
    layout: str = ""
    """The digest by which next period's file is known."""
    chosen: Mapping[str, Choices] = field(default_factory=dict)
    """What was chosen for its lists, and for the blocks of an earlier file like it, by their keys."""


@dataclass(frozen=True, eq=False)
class Row:
    """A block of figures, a loss run, a sheet's other numbers, or a file that gives none of these."""

    file: File
    key: str
    """A name that is unique in the row's file, and the same in next period's."""
    choices: Choices
    own: Choices = field(default_factory=Choices)
    """Those of the choices that were made for this row alone."""
    number: int = 0
    sheet: Sheet | None = None
    areas: Sequence[Area] = ()
    block: SheetBlock | None = None
    listing: Records | None = None
    """The records of a loss run, with any that are joined to them."""
    records: Records | None = None
    """The list that the row comes from, whose columns the user can name. `list_key` is that list's key."""
    list_key: str = ""
    evidence: str = ""
    """The words that say what it is."""
    doubts: tuple[str, ...] = ()
    """Why its table is only a suggestion."""
    left_out: str = ""
    """Why the row is left out; empty if it is taken."""
    problem: AoeError | None = None
    guesses: Mapping[str, Guess] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    pieces: Sequence[Piece] = ()
    """What was read from it."""
    tables: Sequence[Piece] = ()
    """What goes into the project, of which this row is the main source."""
    run: LossRun | None = None
    rank: int = 0
    """Where rows of one date give the same figure, the higher one's stands."""
    replaces: str = ""
    """What the row does to the figures that the project has, in words."""
    is_part: bool = False
    """Whether it is added to another row's table, as medical is to indemnity."""
    line: str | None = None
    """The segment that a loss run's title, sheet or file names."""
    series: int | None = None
    """A loss run's month-end, where there is one for each evaluation date."""
    joined_to: int = 0
    """The number of the row with whose loss run this row's is read."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The project's name for each segment that the file calls otherwise."""

    def with_block(self, **changes: Any) -> Row:
        assert self.block
        return replace(self, block=replace(self.block, **changes))

    def without(self, why: str, even_if_chosen: bool = False) -> Row:
        """Return the row left out, unless the user chose to take it."""
        if self.left_out or (self.own.take and not even_if_chosen):
            return self
        return replace(self, left_out=why, problem=None, pieces=())

    def noting(self, *notes: str) -> Row:
        return replace(self, notes=tuple(dict.fromkeys((*self.notes, *notes))))

    def showing(self, key: str, guess: Guess) -> Row:
        return replace(self, guesses={**self.guesses, key: guess})

    def asking(self, key: str, doubt: str, options: Mapping[Any, str], flag: str = "") -> Row:
        return self.tried(lambda guesses: replace(self, problem=guesses.ask(key, doubt, options, flag)))

    def tried(self, work: Callable[[Guesses], Row]) -> Row:
        """Return the row that some work makes, with what it guessed. An error in the work is this row's alone."""
        guesses = Guesses(self.choices, self.made, list(self.notes))
        try:
            row = work(guesses)
        except AoeError as error:
            row = replace(self, problem=error, pieces=())
        return replace(row, guesses=guesses.made, notes=tuple(guesses.notes))

    @property
    def made(self) -> dict[str, Guess]:
        """The guesses that apply to the row: its file's, its block's and its own."""
        return {**self.file.made, **(self.block.columns if self.block else {}), **self.guesses}

    @property
    def is_taken(self) -> bool:
        return not self.left_out

    @property
    def can_be_taken(self) -> bool:
        return bool(self.block or self.listing)

    @property
    def asked(self) -> str:
        """The key of the choice that is wanted, if any is."""
        return self.problem.key if isinstance(self.problem, Question) else ""

    @property
    def place(self) -> str:
        if not self.sheet:
            return self.file.source.name
        ranges = [cell_name(area.first) if area.first == area.last else str(area) for area in self.areas]
        return self.sheet.where() + ("" if self.sheet.is_sample else f", {first_few(ranges, _MOST_RANGES)}")

    @property
    def layout(self) -> str:
        if self.block:
            return self.block.layout
        return "a loss run" if self.listing else ""

    @property
    def heading(self) -> str:
        return self.evidence or (self.block.title if self.block else "")

    @property
    def kind(self) -> str:
        """The name of the row's table; empty if that is not known."""
        if self.block:
            return self.block.kind
        return "loss_run" if self.listing else ""

    @property
    def is_aoe(self) -> bool:
        return self.kind in AOE_KINDS

    @property
    def title(self) -> str:
        return title_of(self.kind)

    @property
    def segments(self) -> list[str]:
        before_reading = self.own.segment or (self.block.segment if self.block else self.line)
        named = [piece.segment for piece in self.pieces] or [before_reading]
        return list(dict.fromkeys(filter(None, named)))


Rows = Sequence[Row]
Rule = Callable[[Rows, Job], Iterable[Row]]
"""A rule looks at the rows, and yields a new one for each that it decides something about."""
Pair = tuple[Row, SheetBlock]


def taken_blocks(rows: Iterable[Row]) -> list[Pair]:
    return [(row, row.block) for row in rows if row.block and row.is_taken]


def grouped(pairs: Iterable[Pair], key: Callable[[Row, SheetBlock], Key]) -> list[list[Pair]]:
    groups: dict[Key, list[Pair]] = {}
    for row, block in pairs:
        groups.setdefault(key(row, block), []).append((row, block))
    return list(groups.values())


def by_file(rule: Rule) -> Rule:
    """Make a rule look at one file's rows at a time."""

    def for_each_file(rows: Rows, job: Job) -> Iterable[Row]:
        for file in dict.fromkeys(row.file for row in rows):
            yield from rule([row for row in rows if row.file is file], job)

    return for_each_file
