"""The plan's files and rows."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, SheetBlock
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import Sheet, cell_name
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import TABLES, Guess, Guesses, Question
from aoe_engine.importing.loss_run.run import LossRun
from aoe_engine.importing.tables.kinds import KINDS, Piece, yearly_title
from aoe_engine.project.imports import Choices

ALL = "all"
"""The choice that means "whatever the file says", and so undoes any other."""


@dataclass(eq=False)
class File:
    """One file of an import, with its sheets and the choices that hold for all of it."""

    source: Source
    guesses: Guesses
    sheets: list[Sheet] = field(default_factory=list)
    layout: str = ""
    remembered: dict[str, Choices] = field(default_factory=dict)
    """What was chosen for the blocks of a file like this one, by their keys."""
    numbers: dict[str, str] = field(default_factory=dict)
    """Each block's number in the file, by its place."""


@dataclass(eq=False)
class Row:
    """A block of figures, a listing, a sheet's other numbers, or a file that gives none of these."""

    file: File
    key: str
    """A name that is unique in the row's file, and the same in next period's."""
    guesses: Guesses
    own: Choices = field(default_factory=Choices)
    """What was chosen for this row alone."""
    sheet: Sheet | None = None
    areas: list[Area] = field(default_factory=list)
    block: SheetBlock | None = None
    listing: Records | None = None
    number: int = 0
    evidence: str = ""
    """The words that say what it is."""
    left_out: str = ""
    """Why the row is left out; empty if it is taken."""
    problem: AoeError | None = None
    pieces: list[Piece] = field(default_factory=list)
    run: LossRun | None = None
    rank: int = 0
    """Where rows of one date give the same figure, the higher one's stands."""
    replaces: str = ""
    """What the row does to the figures that the project has, in words."""
    is_part: bool = False
    """Whether it is added to another row's table, as medical is to indemnity."""
    line: str | None = None
    """The segment that a listing's title, sheet or file names."""
    series: int | None = None
    """A listing's month-end, where there is one listing for each evaluation date."""
    joined_to: Row | None = None
    """The row with whose listing this row's is read."""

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

    def leave_out(self, why: str, even_if_chosen: bool = False) -> None:
        """Leave the row out, unless the user chose to take it."""
        if self.is_taken and (even_if_chosen or not self.own.take):
            self.left_out, self.problem, self.pieces = why, None, []

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Make an error raised within into this row's problem, so that it stops no other row."""
        try:
            yield
        except AoeError as error:
            self.problem, self.pieces = error, []

    @property
    def made(self) -> dict[str, Guess]:
        """The guesses that apply to the row: its file's, its block's and its own."""
        return {**self.file.guesses.made, **(self.block.columns if self.block else {}), **self.guesses.made}

    @property
    def place(self) -> str:
        if not self.sheet:
            return self.file.source.name
        named = (cell_name(area.first) if area.first == area.last else str(area) for area in self.areas[:_MOST_RANGES])
        ranges = ", ".join(named) + (" and more" if len(self.areas) > _MOST_RANGES else "")
        return self.sheet.where() + (f", {ranges}" if ranges and not self.sheet.is_sample else "")

    @property
    def layout(self) -> str:
        if self.block:
            return self.block.layout
        return "a loss run" if self.listing else ""

    @property
    def title(self) -> str:
        """The title of the row's table; empty if that is not known."""
        if self.listing:
            return TABLES["loss_run"]
        if not self.block:
            return ""
        if self.block.yearly:
            return yearly_title(self.block.yearly)
        table = str(self.block.table)
        return KINDS[table].title if table in KINDS else TABLES.get(table, "")

    @property
    def segments(self) -> list[str]:
        before_reading = self.own.segment or (self.block.segment if self.block else self.line)
        named = [piece.segment for piece in self.pieces] or [before_reading]
        return list(dict.fromkeys(filter(None, named)))


_MOST_RANGES = 12


def taken_blocks(rows: list[Row]) -> list[tuple[Row, SheetBlock]]:
    return [(row, row.block) for row in rows if row.block and row.is_taken]
