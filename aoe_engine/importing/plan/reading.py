"""The rules that read the blocks which are taken, and test each reading against its figures."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.blocks.fee_schedules import FEES
from aoe_engine.importing.blocks.finding import too_large
from aoe_engine.importing.blocks.marked import with_labels, with_years
from aoe_engine.importing.guesses import Guess, Guesses, first_few
from aoe_engine.importing.meaning.units import units_named
from aoe_engine.importing.meaning.words import is_count_or_amount, table_named
from aoe_engine.importing.plan.naming import options_for
from aoe_engine.importing.plan.rows import Job, Row, Rows, grouped, taken_blocks
from aoe_engine.importing.plan.selecting import LIKE_RATIOS, NO_FIGURES
from aoe_engine.importing.tables.expense import read_ledger
from aoe_engine.importing.tables.fees import read_fees
from aoe_engine.importing.tables.figures import (
    Figures,
    mark_shown,
    read_figures,
    titles_for_units,
    units_stated,
    unsaved_formulas,
)
from aoe_engine.importing.tables.kinds import KINDS, Piece, Triangle, figures_in
from aoe_engine.importing.tables.stated_dates import date_ending
from aoe_engine.importing.tables.triangles import read_triangle
from aoe_engine.importing.tables.yearly import is_count, read_yearly
from aoe_engine.importing.values.numbers import Mark

_SELDOM = 0.3
"""The largest share of a table's counts that may be other than whole numbers."""
_LARGEST_FACTOR = 30


def are_counts(block: SheetBlock) -> bool:
    return is_count(block.yearly) if block.yearly else block.table in KINDS and KINDS[str(block.table)].is_count


def names_its_units(block: SheetBlock) -> bool:
    return units_stated(titles_for_units(block), block.sheet) is not None


def units_named_elsewhere(rows: Rows, job: Job) -> Iterator[Row]:
    """Amounts that name no units are asked about if their file's name, or a sheet of notes, names some."""
    for pairs in grouped(taken_blocks(rows), lambda row, _: row.file):
        file = pairs[0][0].file
        with_tables = {row.sheet.name for row in rows if row.file is file and row.sheet and row.can_be_taken}
        lines = [
            cell for sheet in file.sheets if sheet.name not in with_tables for line in sheet.rows[:60] for cell in line
        ]
        remarks = [
            text for text in lines if isinstance(text, str) and re.search(r"(?i)amounts|figures|dollars|units", text)
        ]
        texts = [*remarks, *re.findall(r"(?i)thousands|millions|\$000|000s", PurePath(file.source.name).stem)]
        if said := next((text for text in texts if (units_named(text) or 1) > 1 and not table_named(text)), None):
            for row, block in pairs:
                if not (are_counts(block) or names_its_units(block) or block.table == FEES):
                    doubt = f"{row.place} names no units, but elsewhere the file says '{said[:80]}'."
                    yield row.with_block(doubts=[*block.doubts, ("units", doubt)])


def blocks(rows: Rows, job: Job) -> Iterator[Row]:
    """Each block with a name is read. A diagonal with no date of its own takes that of the triangles."""
    for row in rows:
        if row.block and not (row.is_taken and row.kind and not row.problem):
            yield row.showing("table", Guess("Table", row.kind or None, options_for(row.block)))
    pairs = [(row, block) for row, block in taken_blocks(rows) if block.kind and not row.problem]
    marks = {
        each[0][1].sheet: mark_shown([block for _, block in each])
        for each in grouped(pairs, lambda _, block: block.sheet)
    }
    latest: int | None = None
    for done, (row, block) in enumerate(sorted(pairs, key=lambda each: _lacks_a_date(each[1]))):
        job.progress(done / len(pairs))
        row = row.showing("table", Guess("Table", row.kind, options_for(block)))
        others = latest if block.is_diagonal else None
        circumstances = row.kind, block.segment, row.evidence, row.doubts, row.notes, marks[block.sheet], others
        known_as = row.file, row.key, row.choices.model_dump_json(), job.project.evaluations, *circumstances
        if known_as not in job.cache:
            job.cache[known_as] = row.tried(partial(_read, row, block, job, marks[block.sheet], others))
        read: Row = job.cache[known_as]
        row = replace(row, problem=read.problem, pieces=read.pieces, doubts=read.doubts, notes=read.notes)
        row = replace(row, guesses={**read.guesses, **row.guesses})
        for piece in row.pieces:
            if not figures_in(piece):
                row = row.without(NO_FIGURES, even_if_chosen=True)
            elif isinstance(piece, Triangle) and not (_lacks_a_date(block) or row.doubts):
                latest = max(latest or 0, piece.valuation)
        yield row


def _lacks_a_date(block: SheetBlock) -> bool:
    return block.is_diagonal and not date_ending(block.title)


def _read(row: Row, block: SheetBlock, job: Job, shown: Mark | None, latest: int | None, guesses: Guesses) -> Row:
    """Read one block. `shown` is the decimal mark of its sheet, and `latest` the date of the import's triangles."""
    sheet, project = block.sheet, job.project
    if sheet.is_sample:
        raise too_large(sheet)
    if block.faults:
        raise AoeError(block.faults[0] + unsaved_formulas([sheet]))
    for note in (*block.notes, *hidden_rows(row)):
        guesses.note(note)
    block = (with_labels if block.is_marked else with_years)(block, guesses, project.valuation_date.year)
    figures = read_figures(block, are_counts(block), guesses, shown, job.usual_mark)
    is_guessed = bool(row.evidence) and not row.choices.table and not row.choices.columns.keys() - {"segment"}
    belied = _against_its_title(row, block, figures) if is_guessed else None
    try:
        for key, doubt in block.doubts:
            guesses.settle(key, None, doubt)
        piece = _piece(block, figures, job, latest, guesses)
    except AoeError as error:
        return replace(row, problem=error, doubts=(*row.doubts, *filter(None, [belied])))
    is_our_name = row.evidence == piece.title  # as in the data request
    if is_guessed and not is_our_name and isinstance(piece, Triangle) and _is_a_balance_that_only_rises(piece):
        belied = "names a balance, but the figures rise at every age, as totals to date do"
    return replace(row, pieces=(piece,), doubts=(*row.doubts, *filter(None, [belied])))


def _piece(block: SheetBlock, figures: Figures, job: Job, latest: int | None, guesses: Guesses) -> Piece:
    if block.postings:
        return read_ledger(block, figures, job.project, guesses)
    if block.table == FEES:
        return read_fees(block, figures, job.project, guesses)
    if block.yearly:
        return read_yearly(block, figures, job.project, guesses)
    return read_triangle(block, figures, job.project, guesses, latest)


def _against_its_title(row: Row, block: SheetBlock, figures: Figures) -> str | None:
    """Say how a block's figures fail to bear out its title, if they do."""
    values = [value for value in figures.values() if value]
    has_cents = sum(value % 1 != 0 for value in values) > _SELDOM * len(values)
    if are_counts(block):
        return "names a count, but the figures are not whole numbers" if has_cents else None
    if is_count_or_amount(row.evidence) and not has_cents and not names_its_units(block):
        return "may be a number of open claims, or their case reserves"
    are_shares = all(abs(value) <= 1 for value in values)
    near_one = sum(0.9 < value < 1.5 for value in values)
    are_factors = all(0.7 < value < _LARGEST_FACTOR for value in values) and near_one > max(2, len(values) / 2)
    if has_cents and (are_shares or are_factors) and row.kind != "calendar.staff":
        return LIKE_RATIOS
    return None


def _is_a_balance_that_only_rises(piece: Triangle) -> bool:
    steps = [(before, key) for before, key in pairwise(sorted(piece.cells)) if before[0] == key[0]]
    rises = all(piece.cells[key] > piece.cells[before] for before, key in steps)
    is_telling = len(steps) > 5 and any(end - start >= 48 for _, (start, end) in steps)
    return KINDS[piece.table].nature == "balance" and is_telling and rises


def hidden_rows(row: Row) -> Iterator[str]:
    """Yield a note on the rows of a block or a loss run that are hidden, if any are."""
    assert row.sheet
    (top, _), (bottom, _), unseen = row.areas[0].first, row.areas[0].last, row.sheet.unseen
    if hidden := [str(at + 1) for at in unseen.hidden_rows if top <= at and (at <= bottom or row.sheet.is_sample)]:
        how = f"{'are' if len(hidden) > 1 else 'is'} {'hidden by a filter' if unseen.is_filtered else 'hidden'}"
        yield f"{len(hidden):,} of its rows {how}, and taken like the others: {first_few(hidden, 6)}."
