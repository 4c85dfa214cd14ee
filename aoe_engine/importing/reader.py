"""The one reader behind the import dialog, paste and `aoe import`."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.candidates import Area, Candidate
from aoe_engine.importing.cells import MOST_CELLS, Sheet
from aoe_engine.importing.choosing import choose_segments, choose_sheets, choose_tables
from aoe_engine.importing.figures import read_figures
from aoe_engine.importing.guesses import TABLES, Guesses
from aoe_engine.importing.long import is_long, long_tables
from aoe_engine.importing.loss_run.columns import is_loss_run
from aoe_engine.importing.loss_run.run import LossRun, read_loss_run
from aoe_engine.importing.numbers import Mark
from aoe_engine.importing.pieces import Piece, Triangle
from aoe_engine.importing.placing import place
from aoe_engine.importing.records import Records, find_records
from aoe_engine.importing.sources import Source
from aoe_engine.importing.triangles import is_count, read_triangle, read_yearly
from aoe_engine.importing.wide import find_grids
from aoe_engine.importing.words import words
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.imports import Choices, ImportRecord
from aoe_engine.project.model import Project

_OF_ANY_SUCH_FILE = {"columns", "decimal", "dates", "encoding", "separator", "rows", "period"}
"""The choices that carry over to a file with the same headings but another name."""


@dataclass
class Reading:
    """One attempt to read a source into a project. After a failed `run` it shows how far that came."""

    source: Source
    project: Project
    choices: Choices
    in_view: str | None = None
    """The segment for tables that name none."""
    usual_mark: Mark | None = None
    """For pasted text: the decimal mark of the spreadsheet that it came from."""
    progress: Callable[[float], None] = lambda _share: None

    def __post_init__(self) -> None:
        self.guesses = Guesses(self.choices)
        self.sheets: list[Sheet] = []
        self.areas: list[tuple[Sheet, Area, str]] = []
        """The tables that were taken, each with its layout in words."""
        self.pieces: list[Piece] = []
        self.loss_run: LossRun | None = None

    @property
    def is_plain(self) -> bool:
        """Whether one table was taken just as it stands, with nothing to remark on."""
        made = {key: guess.value for key, guess in self.guesses.made.items()}
        unchanged = made.get("units", self.project.units) == self.project.units and not self.loss_run
        by_nature = all(
            made.get("incremental") == (TRIANGLES[each.table].nature == "period")
            for each in self.pieces
            if isinstance(each, Triangle)
        )
        return len(self.pieces) == 1 and unchanged and by_nature and not self.guesses.notes

    def run(self) -> Project:
        """The project with the source's tables in it."""
        if self.choices.table not in (None, *TABLES):
            raise AoeError(f"There is no table named '{self.choices.table}'. Choose one of: {', '.join(TABLES)}.")
        grids, records = self._recognise()
        layout = _digest(grids, records)
        if remembered := _remembered(self.project, self.source, layout, self.choices):
            self.guesses = Guesses(remembered[1])
            self.guesses.note(f"The choices made for {remembered[0]} are used again.")
            grids, records = self._recognise()
        guesses, choices = self.guesses, self.guesses.choices
        records = [each for each in records if each.has_columns(guesses)] or records[:1]
        runs = [each for each in records if choices.table == "loss_run" or is_loss_run(each, guesses)]
        with ThreadPoolExecutor(1) as worker:
            digest = worker.submit(lambda: self.source.sha256)
            pieces = (
                self._from_loss_run(runs)
                if runs and (not grids or choices.table == "loss_run")
                else self._from_tables(grids, records)
            )
        self.pieces = choose_segments(pieces, self.project, self.in_view, guesses)
        project = place(self.project, self.pieces, guesses)
        if self.source.path is None and self.loss_run is None:
            return project
        record = ImportRecord(
            file=self.source.name.encode(errors="replace").decode(),
            sha256=digest.result(),
            layout=layout,
            choices=choices,
            tables=tuple(dict.fromkeys(f"{piece.segment}: {piece.title}" for piece in self.pieces)),
            reconciliation=self.loss_run.tallies if self.loss_run else (),
        )
        others = [each for each in project.imports if (each.file, each.tables) != (record.file, record.tables)]
        return apply_edits(project, [(("imports",), (*others, record))])

    def _recognise(self) -> tuple[list[Candidate], list[Records]]:
        self.sheets = self.source.sheets(self.guesses)
        grids: list[Candidate] = []
        records: list[Records] = []
        for sheet in choose_sheets(self.sheets, self.guesses):
            self.progress(0.0)
            # A row of dates among records could pass for the head of a grid, so records are looked for first.
            plain = find_records(sheet, [])
            runs = [each.area for each in plain if is_loss_run(each, self.guesses) or is_long(each)]
            found = find_grids(sheet, runs) if self.guesses.choices.table not in ("loss_run", "calendar") else []
            grids += found
            records += find_records(sheet, [each.area for each in found]) if found else plain
        return grids, records

    def _from_loss_run(self, runs: Sequence[Records]) -> list[Piece]:
        names = {each.view.sheet.name: each for each in reversed(runs)}
        if len(names) > 1:
            doubt = f"{self.source.name} has a loss run on each of the sheets {', '.join(reversed(names))}."
            self.guesses.settle("sheet", None, doubt, {name: name for name in reversed(names)})
        run = runs[0]
        self.areas = [(run.view.sheet, run.area, "a loss run")]
        if self.guesses.choices.table not in TRIANGLES:
            self.guesses.settle("table", "loss_run")
        self.loss_run = read_loss_run(run, self.project, self.guesses, self.progress)
        wanted = self.guesses.choices.table
        pieces = [
            each for each in self.loss_run.pieces if wanted in (None, "loss_run", getattr(each, "table", "calendar"))
        ]
        if not pieces:
            raise AoeError(f"{self.source.name} is a loss run that does not give {TABLES[str(wanted)].lower()}.")
        return pieces

    def _from_tables(self, grids: list[Candidate], records: Sequence[Records]) -> list[Piece]:
        guesses = self.guesses
        found = grids + [table for each in records for table in long_tables(each, guesses)]
        if not found:
            raise AoeError(
                f"{self.source.name}: no table was recognised. A triangle needs its origins along one edge and its "
                "ages or dates along the other; any other table needs a line of headings above rows of data."
            )
        self.areas = [(each.sheet, each.area, each.layout) for each in found]
        chosen = choose_tables(found, guesses)
        self.areas = list(dict.fromkeys((each.sheet, each.area, each.layout) for each in chosen))
        pieces: list[Piece] = []
        for sheet, group in groupby(chosen, lambda each: each.sheet):
            if sheet.is_sample:
                raise AoeError(
                    f"{sheet.where()} is past the limit for anything but a loss run: {MOST_CELLS:,} cells, or 4 "
                    "MB of text."
                )
            tables = list(group)
            for each in tables:
                if each.fault:
                    raise AoeError(each.fault)
                guesses.notes += [note for note in each.notes if note not in guesses.notes]
            whole = all(
                is_count(each.yearly) if each.yearly else TRIANGLES[str(each.table)].is_count for each in tables
            )
            figures = read_figures(tables, whole, guesses, self.usual_mark)
            for each in tables:
                self.progress(len(pieces) / len(chosen))
                pieces.append((read_yearly if each.yearly else read_triangle)(each, figures, self.project, guesses))
        if not (pieces := [piece for piece in pieces if getattr(piece, "values", True)]):
            raise AoeError(f"{self.source.name}: the table has no figures.")
        return pieces


def _digest(grids: Sequence[Candidate], records: Sequence[Records]) -> str:
    headings = [text for each in records for text in each.headings.values()] + [each.layout for each in grids]
    return hashlib.sha256("|".join(words(text) for text in headings).encode()).hexdigest()[:16]


def _undated(name: str) -> str:
    return re.sub(r"\d{4,}( \d\d?){0,2}( ?[qh]\d)?|(?<=[a-z]y)\d\d|(?<=ye)\d\d", "", words(PurePath(name).stem)).strip()


def _remembered(project: Project, source: Source, layout: str, given: Choices) -> tuple[str, Choices] | None:
    """The file like this one that was imported last, and its choices under the ones now given."""
    alike = [
        each
        for each in reversed(project.imports)
        if each.layout == layout and given.table in (None, each.choices.table)
    ]
    same = [each for each in alike if source.path and _undated(each.file) == _undated(source.name)]
    record = next(iter(same or [each for each in alike if each.choices.columns]), None)
    if record is None:
        return None
    kept = record.choices.model_dump(
        include=None if same else _OF_ANY_SUCH_FILE, exclude={"valuation_date"}, exclude_defaults=True
    )
    now = given.model_dump(exclude_defaults=True)
    merged = Choices(**{**kept, **now, "columns": {**kept.get("columns", {}), **given.columns}})
    return (record.file, merged) if merged != given else None
