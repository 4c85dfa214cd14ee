"""Decides which of a file's blocks are taken."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.blocks.ledgers import LEDGER
from aoe_engine.importing.files.cells import column_number
from aoe_engine.importing.guesses import TABLES, Refusal
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import NOT_DATA, could_name, measures_in, names_in, table_named
from aoe_engine.importing.plan.naming import assign, is_by_year, options_for
from aoe_engine.importing.plan.rows import ALL, File, Row, taken_blocks
from aoe_engine.importing.tables.kinds import KINDS
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.numbers import is_blank
from aoe_engine.project.data import TRIANGLES

BY_SHEET, BY_TITLE = "sheets-are-segments", "titles-are-segments"
NOT_ASKED_FOR, NO_FIGURES = "Another part of the file was asked for", "It has its labels, but no figures"
UNKNOWN = "Nothing says which table it is"


def select(file: File, rows: list[Row]) -> None:
    """Leave out the rows that are not wanted: by the choices for the whole file, and else by what each block is."""
    marks = [block for _, block in taken_blocks(rows) if block.is_marked]
    for row in rows:
        if row.own.take is False:
            row.leave_out("It was left out by choice")
        elif (
            row.block
            and row.block not in marks
            and any(mark.overlaps(row.block.sheet, row.block.area) for mark in marks)
        ):
            row.leave_out("A range in it is marked by hand")
        elif row.block and _has_no_figures(row.block, len(rows) == 1):
            row.leave_out(NO_FIGURES, even_if_chosen=True)
    _by_place(file, rows)
    is_in_sight = any(row.can_be_taken and row.is_taken and row.sheet and not row.sheet.is_hidden for row in rows)
    for row in (row for row in rows if row.sheet and row.sheet.is_hidden and row.can_be_taken):
        if is_in_sight and not (row.block and row.block.is_marked):
            row.leave_out("Its sheet is hidden")
        if row.is_taken:
            row.guesses.note("Its sheet is hidden.")
    _by_table(file, rows)
    _without_summaries(rows)


def _has_no_figures(block: SheetBlock, is_alone: bool) -> bool:
    cells = [text_of(block.sheet.get(*spot)) for spot in block.figures]
    is_a_remark = len(cells) == 1 and cells[0].replace(" ", "").isalpha() and not is_alone
    return is_a_remark or all(map(is_blank, cells))


def _by_place(file: File, rows: list[Row]) -> None:
    """Keep only the block at the place that the user named, if one was named."""
    at = file.guesses.choices.at
    blocks = [row.block for row in rows if row.block and not row.block.is_marked]
    if at in (None, ALL, BY_SHEET, BY_TITLE) or not blocks:
        return
    place = _place_of(blocks, file, str(at))
    file.guesses.choices = file.guesses.choices.model_copy(update={"at": file.numbers.get(place, place)})
    file.guesses.settle("at", None, options={ALL: "All that are recognised", str(file.guesses.choices.at): place})
    for row in rows:
        if not (row.block and (row.block.place == place or row.block.is_marked)):
            row.leave_out(NOT_ASKED_FOR)


def _place_of(blocks: Sequence[SheetBlock], file: File, at: str) -> str:
    if exact := [place for place, number in file.numbers.items() if at in (place, number)]:
        return exact[0]
    sheet, _, corner = at.rpartition("!")
    spot = re.match(r"([A-Za-z]{1,3})(\d+)", corner)
    cell = (int(spot[2]) - 1, column_number(spot[1])) if spot else (-1, -1)
    if there := [each for each in blocks if sheet in ("", each.sheet.name) and each.area.holds(cell)]:
        return there[0].place
    places = ", ".join(dict.fromkeys(each.place for each in blocks))
    raise AoeError(f"{file.source.name} has no table at {at}. It has them at: {places}.")


def _by_table(file: File, rows: list[Row]) -> None:
    """Keep the blocks of the table that the user named, or else those that are known. Ask about any that is unclear."""
    wanted, pairs = file.guesses.choices.table, taken_blocks(rows)
    free = [(row, block) for row, block in pairs if not row.own.table and not block.is_marked]
    has_others = len(free) < len(pairs) or any(row.listing and row.is_taken for row in rows)
    if wanted is None and free and not has_others and not any(block.table not in (None, NOT_DATA) for _, block in free):
        wanted = table_named(PurePath(file.source.name).stem) if any(each.table is None for _, each in free) else None
        wanted = wanted if wanted in TRIANGLES and not any(block.postings for _, block in free) else None
        if wanted is None:
            for row, block in free:
                if block.table is None or len({each.place for _, each in free}) == len(free) == 1:
                    row.own = row.own.model_copy(update={"take": True})
    for row, block in pairs:
        if block.is_marked and wanted and not row.own.table:
            with row.attempt():
                assign(block, wanted)
    if wanted and free and not (len(free) < len(pairs) and file.guesses.choices.marked):
        chosen = _of_the_table(file, [block for _, block in free], wanted, has_others)
    else:
        chosen = [block for _, block in free if not (wanted and file.guesses.choices.marked)]
    if file.guesses.choices.table:
        file.guesses.settle("table", None, options={ALL: "As their titles say", **TABLES})
        file.guesses.made["only"] = file.guesses.made.pop("table")._replace(label="From this file, only")
    for row, block in pairs:
        if (row, block) in free and block not in chosen:
            row.leave_out(NOT_ASKED_FOR)
        elif (
            block.table in (None, NOT_DATA)
            and not block.is_marked
            and not _is_unclear(block, pairs)
            and not (block.postings and not has_others and len(free) == 1)
        ):
            row.leave_out(
                UNKNOWN
                if block.table is None or is_by_year(block)
                else "It holds ratios, estimates or other figures that no method takes"
            )
        if row.is_taken and block.table in (None, NOT_DATA) and not row.problem:
            doubt = f"{block.sheet.where()}, {block.area}: nothing says which table this is."
            flag = (
                f"--table {LEDGER}, if it is a ledger of AOE"
                if block.postings
                else f"--table TABLE, one of: {', '.join(TABLES)}"
            )
            row.problem = row.guesses.ask("table", doubt, options_for(block), flag)


def _is_unclear(block: SheetBlock, pairs: list[tuple[Row, SheetBlock]]) -> bool:
    """Whether a triangle's title speaks of a table that the file may otherwise lack, but does not settle which."""
    title = block.title
    if block.table or block.is_diagonal or block.postings or is_by_year(block) or said(title).any("dcc", "lae"):
        return False
    lacking = {"paid_losses", "reported_losses", "reported_counts", "open_counts"} - {each.table for _, each in pairs}
    is_a_line = any(said(name).any("line") for name in names_in(title)) and not measures_in(title)
    return is_a_line or any(measure in table for measure in measures_in(title) for table in lacking)


def _of_the_table(file: File, blocks: list[SheetBlock], wanted: str, has_others: bool) -> list[SheetBlock]:
    """Return the blocks that are the wanted table, that give it together, or that can be taken for it."""
    name, note = file.source.name, file.guesses.note
    chosen = [each for each in blocks if each.table == wanted or (wanted == "calendar" and each.table == LEDGER)]
    chosen = chosen or [
        each
        for each in blocks
        if each.table in _GIVEN_BY.get(wanted, ())
        and len({other.table for other in blocks} & set(_GIVEN_BY[wanted])) > 1
    ]
    if wanted == "calendar" and not chosen and not has_others:
        doubt = f"{name} has no table with a column of years and a known figure, such as paid_aoe."
        raise Refusal(doubt, "Name the column with --column paid_aoe=HEADER.")
    if chosen or wanted not in KINDS:
        return chosen
    by_time = [each for each in blocks if not (is_by_year(each) or each.postings or each.beside)]
    kinds = {(each.place, each.layout, *each.titles[:1]) for each in blocks if not each.beside}
    what = KINDS[wanted].title.lower()
    chosen = [each for each in by_time if each.table is None and could_name(each.title, wanted)]
    if len(kinds) > 1:
        for each in chosen:
            note(f"{name}: '{(each.titles or [each.place])[0][:60]}' is taken as {what}.")
    if not chosen and by_time and len(kinds) == 1 and not has_others:
        chosen = by_time
        note(f"{name} calls this '{(chosen[0].titles or [chosen[0].sheet.name])[0][:60]}', but it is taken as {what}.")
    if not chosen and not has_others:
        listed = dict.fromkeys(f"{(each.titles or [each.layout])[0][:40]} ({each.place})" for each in blocks)
        doubt = f"{name} has no triangle of {what}. It has: {'; '.join(list(listed)[:12])}."
        raise Refusal(doubt, "Choose one with --at CELL or --column value=HEADER.")
    for each in chosen:
        each.table = wanted
    return chosen


_GIVEN_BY = {
    "closed_counts": ("closed_with_payment", "closed_without_payment"),
    "transaction_counts": ("payment_counts", "closings"),
    "reported_losses": ("incurred_with_ibnr", "ibnr"),
}


def _without_summaries(rows: list[Row]) -> None:
    """Leave out what the file also has in a better form.

    Its triangles come before its loss run, and both before a column by origin that sums them up.
    """
    pairs = taken_blocks(rows)
    triangles = [block for _, block in pairs if block.table in TRIANGLES and not block.is_diagonal]
    for row in (row for row in rows if row.listing and triangles):
        row.leave_out("The file has triangles too, which are taken instead")
    has_run = any(row.listing and row.is_taken for row in rows)
    tables = {block.table for block in triangles}
    for row, block in pairs:
        if block.is_diagonal and (block.table in tables or has_run) and not block.is_marked:
            row.leave_out("It is a summary of what the file has in full")
        elif has_run and block.yearly not in ("", "paid_aoe", "premium", "staff"):
            row.leave_out("The file's loss run gives this")
        elif block.is_diagonal and block.table == "paid_aoe":
            row.leave_out("AOE by origin does not show what each calendar year paid", even_if_chosen=True)


def without_lone_parts(rows: list[Row]) -> None:
    """Leave out a part of a table where the whole is given too, or the other part is not.

    This is done over all the files, once the segments are known.
    """
    pairs = taken_blocks(rows)
    held = {(block.table, words(block.segment or "")) for _, block in pairs}
    for row, block in pairs:
        for whole, parts in _GIVEN_BY.items():
            segment, lacks = words(block.segment or ""), [part for part in parts if part != block.table]
            if block.table in parts and (whole, segment) in held:
                row.leave_out(f"{KINDS[whole].title} are given as well")
            elif block.table in parts and block.table != "incurred_with_ibnr" and (lacks[0], segment) not in held:
                row.leave_out(
                    f"It gives {KINDS[whole].title.lower()} only with '{KINDS[lacks[0]].title}'", even_if_chosen=True
                )
