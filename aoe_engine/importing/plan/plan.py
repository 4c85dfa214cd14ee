"""The one reader behind the import dialog, paste and `aoe import`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, islice

from aoe_engine.errors import AoeError
from aoe_engine.importing.applying.apply import place
from aoe_engine.importing.blocks.block import Area, Block
from aoe_engine.importing.blocks.grids import find_grids
from aoe_engine.importing.blocks.labels import with_whole_labels
from aoe_engine.importing.blocks.long import check_fields, is_long, long_tables
from aoe_engine.importing.blocks.panels import joined
from aoe_engine.importing.blocks.records import Records, bare_records, find_records
from aoe_engine.importing.files.cells import MOST_CELLS, Sheet
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import TABLES, Guesses
from aoe_engine.importing.loss_run.columns import is_loss_run
from aoe_engine.importing.loss_run.run import LossRun, read_loss_run
from aoe_engine.importing.plan.remembering import earlier_choices, layout_digest
from aoe_engine.importing.plan.selecting import choose_segments, choose_sheets, choose_tables, numbered
from aoe_engine.importing.tables.figures import read_figures, unsaved_formulas
from aoe_engine.importing.tables.kinds import Piece, Triangle
from aoe_engine.importing.tables.triangles import is_count, read_triangle, read_yearly
from aoe_engine.importing.values.numbers import Mark
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.imports import Choices, ImportRecord
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import date_of, month_of

_MOST_TRIED = 5  # earlier imports, since each means looking through the file again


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
    remembers: bool = True
    """Whether the choices made for a file like this one are used again."""

    def __post_init__(self) -> None:
        self.guesses = Guesses(self.choices)
        self.sheets: list[Sheet] = []
        self.areas: list[tuple[Sheet, Area, str]] = []
        """The tables that were taken, each with its layout in words."""
        self.pieces: list[Piece] = []
        self.loss_run: LossRun | None = None
        self._numbers: dict[str, str] = {}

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
        grids, records = self._recognise_as_before() or self._recognise()
        layout = layout_digest(grids, records)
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
            choices=choices.model_copy(update={"at": self._numbers.get(guesses.choices.at or "", choices.at)}),
            tables=tuple(dict.fromkeys(f"{piece.segment}: {piece.title}" for piece in self.pieces)),
            reconciliation=self.loss_run.tallies if self.loss_run else (),
        )
        others = [each for each in project.imports if (each.file, each.tables) != (record.file, record.tables)]
        return apply_edits(project, [(("imports",), (*others, record))])

    def _recognise_as_before(self) -> tuple[list[Block], list[Records]] | None:
        """With the choices made for the last file that, so read, had this one's layout."""
        if not (self.remembers and self.project.imports):
            return None
        self.sheets = self.source.sheets(self.guesses)
        file, names = self.source.name if self.source.path else None, [sheet.name for sheet in self.sheets]
        for record, choices in islice(earlier_choices(self.project, file, names, self.choices), _MOST_TRIED):
            self.guesses = Guesses(choices)
            with suppress(AoeError):
                found = self._recognise()
                if layout_digest(*found) == record.layout:
                    if choices != self.choices:
                        self.guesses.note(f"The choices made for {record.file} are used again.")
                    return found
        self.guesses = Guesses(self.choices)
        return None

    def _recognise(self) -> tuple[list[Block], list[Records]]:
        self.sheets = self.source.sheets(self.guesses)
        grids: list[Block] = []
        records: list[Records] = []
        for sheet in choose_sheets(self.sheets, self.guesses):
            self.progress(0.0)
            # A row of dates among records could pass for the head of a grid, so records are looked for first.
            plain = find_records(sheet, [])
            if not sheet.is_sample and not any(is_loss_run(each, self.guesses) for each in plain):
                whole = with_whole_labels(sheet)
                sheet, plain = whole, plain if whole is sheet else find_records(whole, [])
            runs = [each.area for each in plain if is_loss_run(each, self.guesses) or is_long(each)]
            found = find_grids(sheet, runs) if self.guesses.choices.table not in ("loss_run", "calendar") else []
            grids += joined(found)
            records += find_records(sheet, [each.area for each in found]) if found else plain
            records += bare_records(sheet) if self.source.path and not (found or plain) else []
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

    def _from_tables(self, grids: list[Block], records: Sequence[Records]) -> list[Piece]:
        guesses = self.guesses
        check_fields(guesses)
        found = grids + [table for each in records for table in long_tables(each, guesses)]
        if not found:
            raise AoeError(
                f"{self.source.name}: no table was recognised. A triangle needs its origins along one edge and its "
                "ages or dates along the other; any other table needs a line of headings above rows of data."
                + unsaved_formulas(self.sheets)
            )
        if guesses.choices.columns and not records:
            guesses.note(f"{self.source.name} is a grid of origins and ages, so the columns named are not looked for.")
        self.areas = [(each.sheet, each.area, each.layout) for each in found]
        self._numbers = numbered(found)
        chosen = choose_tables(found, self.project, guesses)
        if (date := guesses.choices.valuation_date) and date != date_of(month_of(date)):
            raise AoeError(f"The valuation date must be the last day of a month, and {date} is not.")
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
                    raise AoeError(each.fault + unsaved_formulas([sheet]))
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
