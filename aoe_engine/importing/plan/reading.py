"""Reads the blocks that are taken, and tests each reading against its figures."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby, pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.blocks.finding import too_large
from aoe_engine.importing.blocks.marked import with_labels, with_years
from aoe_engine.importing.guesses import first_few
from aoe_engine.importing.meaning.words import is_count_or_amount
from aoe_engine.importing.plan.naming import options_for
from aoe_engine.importing.plan.rows import Row, taken_blocks
from aoe_engine.importing.plan.selecting import NO_FIGURES
from aoe_engine.importing.tables.expense import read_ledger
from aoe_engine.importing.tables.figures import Figures, mark_shown, read_figures, units_stated, unsaved_formulas
from aoe_engine.importing.tables.kinds import KINDS, Piece, Triangle
from aoe_engine.importing.tables.stated_dates import date_ending
from aoe_engine.importing.tables.triangles import read_triangle
from aoe_engine.importing.tables.yearly import is_count, read_yearly
from aoe_engine.importing.values.numbers import Mark
from aoe_engine.project.model import Project

_SELDOM = 0.3
"""The largest share of a table's counts that may be other than whole numbers."""


def read_blocks(rows: list[Row], project: Project, usual_mark: Mark | None, progress: Callable[[float], None]) -> None:
    pairs = [(row, block) for row, block in taken_blocks(rows) if not row.problem]
    marks = {
        sheet: mark_shown([block for _, block in group]) for sheet, group in groupby(pairs, lambda each: each[1].sheet)
    }
    latest: int | None = None
    # A diagonal with no date of its own takes that of the triangles.
    for done, (row, block) in enumerate(sorted(pairs, key=lambda each: _lacks_a_date(each[1]))):
        progress(done / len(pairs))
        with row.attempt():
            piece = _read(row, block, project, marks[block.sheet], usual_mark, latest)
            row.pieces = [piece]
            if not getattr(piece, "values", True):
                row.leave_out(NO_FIGURES, even_if_chosen=True)
            if isinstance(piece, Triangle) and not _lacks_a_date(block):
                latest = max(latest or 0, piece.valuation)


def _lacks_a_date(block: SheetBlock) -> bool:
    return block.is_diagonal and not date_ending(block.title)


def _read(
    row: Row, block: SheetBlock, project: Project, shown: Mark | None, usual: Mark | None, latest: int | None
) -> Piece:
    """Read one block.

    `shown` is the decimal mark of its sheet, `usual` the user's, and `latest` the triangles' date.
    """
    sheet, guesses = block.sheet, row.guesses
    if sheet.is_sample:
        raise too_large(sheet)
    if block.fault:
        raise AoeError(block.fault + unsaved_formulas([sheet]))
    if block.doubt:
        guesses.settle("as_is", None, block.doubt)
    for note in block.notes:
        guesses.note(note)
    remark_on_hidden_rows(row)
    block = with_labels(block, guesses) if block.is_marked else with_years(block, guesses)
    are_counts = is_count(block.yearly) if block.yearly else not block.postings and KINDS[str(block.table)].is_count
    figures = read_figures(block, are_counts, guesses, shown, usual)
    is_guessed = row.evidence and not guesses.choices.table and not guesses.choices.columns.keys() - {"segment"}
    if is_guessed:
        _check_title_against_figures(row, block, figures, are_counts)
    if block.postings:
        return read_ledger(block, figures, project, guesses)
    if block.yearly:
        return read_yearly(block, figures, project, guesses)
    piece = read_triangle(block, figures, project, guesses, latest)
    is_our_name = row.evidence == piece.title  # as in the data request
    if is_guessed and not is_our_name and KINDS[piece.table].nature == "balance" and _only_rises(piece):
        raise _ask(row, block, "names a balance, but the figures rise at every age, as totals to date do")
    return piece


def _only_rises(piece: Triangle) -> bool:
    steps = [
        (key, piece.cells[key] > piece.cells[before])
        for before, key in pairwise(sorted(piece.cells))
        if before[0] == key[0]
    ]
    return len(steps) > 5 and all(rises for _, rises in steps) and any(end - start >= 48 for (start, end), _ in steps)


def _check_title_against_figures(row: Row, block: SheetBlock, figures: Figures, are_counts: bool) -> None:
    """Ask about a block whose figures do not bear out its title, such as counts with cents."""
    values = [value for value in figures.values() if value]
    has_cents = sum(value % 1 != 0 for value in values) > _SELDOM * len(values)
    if are_counts and has_cents:
        raise _ask(row, block, "names a count, but the figures are not whole numbers")
    if is_count_or_amount(row.evidence) and not has_cents and not units_stated(block.titles, block.sheet):
        raise _ask(row, block, "may be a number of open claims, or their case reserves")


def _ask(row: Row, block: SheetBlock, doubt: str) -> AoeError:
    flag = "--column FIELD=HEADER, such as open_claims or case_reserves" if block.yearly else "--table TABLE"
    text = f"{row.place}: '{row.evidence[:60]}' {doubt}."
    return row.guesses.ask("table", text, options_for(block), f"{flag}, or --block {row.number}:table=TABLE")


def remark_on_hidden_rows(row: Row) -> None:
    assert row.sheet
    (top, _), (bottom, _), unseen = row.areas[0].first, row.areas[0].last, row.sheet.unseen
    hidden = [at + 1 for at in unseen.hidden_rows if top <= at and (at <= bottom or row.sheet.is_sample)]
    if hidden:
        listed = first_few([str(number) for number in hidden], 6)
        how = "hidden by a filter" if unseen.is_filtered else "hidden"
        row.guesses.note(
            f"{len(hidden):,} of its rows {'are' if len(hidden) > 1 else 'is'} {how}, and taken like the others: "
            f"{listed}."
        )
