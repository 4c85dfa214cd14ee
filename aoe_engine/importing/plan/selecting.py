"""The rules that say which blocks are left out, and which of those in doubt are worth a question."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.blocks.ledgers import LEDGER
from aoe_engine.importing.blocks.sums import figures_of
from aoe_engine.importing.guesses import ALL, TABLES, TOPICS, Guess, Question, Refusal
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import NOT_DATA, could_name, measures_in, names_in, table_named
from aoe_engine.importing.plan.file_rows import NOT_ASKED_FOR
from aoe_engine.importing.plan.naming import options_for
from aoe_engine.importing.plan.rows import Job, Pair, Row, Rows, grouped, taken_blocks
from aoe_engine.importing.tables.kinds import GIVEN_BY, KINDS, title_of
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.numbers import is_blank
from aoe_engine.project.data import TRIANGLES

NO_FIGURES = "It has its labels, but no figures"
LIKE_RATIOS = "names an amount, but the figures look like ratios"
NOT_NEEDED = ("calendar.premium", "calendar.ultimate_losses", "calendar.staff", "calendar.ibnr", "ibnr")
"""The tables that a review can do without, and that therefore never hold an import up with a fault or a rival."""
_MAIN = ("paid_losses", "reported_losses", "reported_counts", "open_counts", "closed_counts", "case_reserves")
_HINTS = {"inc": "reported_losses", "incurred": "reported_losses", "count": "counts"}
_FEWEST_FIGURES = 9
_MOST_UNKNOWN = 3
"""No more than this many of a file's blocks are asked about for want of any name."""


def not_wanted_or_empty(rows: Rows, job: Job) -> Iterator[Row]:
    marks = [block for _, block in taken_blocks(rows) if block.is_marked]
    for row in rows:
        block = row.block
        if row.own.take is False:
            yield row.without("It was left out by choice")
        elif block and not block.is_marked and any(mark.overlaps(block.sheet, block.area) for mark in marks):
            yield row.without("A range in it is marked by hand")
        elif block:
            cells = [text_of(block.sheet.get(*spot)) for spot in block.figures]
            is_a_remark = len(cells) == 1 and cells[0].replace(" ", "").isalpha() and len(rows) > 1
            if is_a_remark or all(map(is_blank, cells)):
                yield row.without(NO_FIGURES, even_if_chosen=True)


def hidden_sheets(rows: Rows, job: Job) -> Iterator[Row]:
    """A hidden sheet is left out if a visible one has tables."""
    found = [row for row in rows if row.can_be_taken and row.is_taken]
    hidden = [row for row in found if row.sheet and row.sheet.is_hidden]
    for row in hidden:
        is_passed_over = len(hidden) < len(found) and not (row.block and row.block.is_marked)
        yield (row.without("Its sheet is hidden") if is_passed_over else row).noting("Its sheet is hidden.")


def the_table_asked_for(rows: Rows, job: Job) -> Iterator[Row]:
    """Only the table that the user named is taken. A file's name stands in for the user where nothing else is known."""
    file, pairs = rows[0].file, taken_blocks(rows)
    free = [(row, block) for row, block in pairs if not row.own.table and not block.is_marked]
    has_others = len(free) < len(pairs) or any(row.listing and row.is_taken for row in rows)
    wanted, name = file.choices.table, PurePath(file.source.name).stem
    if not (wanted or has_others or any(block.kind or block.postings for _, block in free)):
        is_named = table_named(name) in TRIANGLES and any(block.table is None for _, block in free)
        wanted = table_named(name) if is_named else None
    if not wanted or not free:
        return
    chosen = [] if file.choices.marked else _of_the_table(free, wanted, has_others)
    if not (chosen or has_others or job.has_several_files):
        if wanted == "calendar":
            doubt = f"{file.source.name} has no table with a column of years and a known figure, such as paid_aoe."
            raise Refusal(doubt, "Name the column with --column paid_aoe=HEADER.")
        if wanted in KINDS:
            listed = dict.fromkeys(f"{(each.titles or [each.layout])[0][:40]} ({each.place})" for _, each in free)
            doubt = f"{file.source.name} has no triangle of {title_of(wanted).lower()}."
            doubt += f" It has: {'; '.join([*listed][:12])}."
            raise Refusal(doubt, "Choose one with --at CELL or --column value=HEADER.")
    only = Guess("From this file, only", wanted, {ALL: "As their titles say", **TABLES})
    for row in (
        {row.number: row.without(NOT_ASKED_FOR) for row, _ in free} | {row.number: row for row in chosen}
    ).values():
        yield row.showing("only", only) if file.choices.table else row


def _of_the_table(pairs: list[Pair], wanted: str, has_others: bool) -> list[Row]:
    """Return the rows that are the wanted table, that give it together, or that can be taken for it."""
    tables, parts = {block.table for _, block in pairs}, set(GIVEN_BY.get(wanted, ()))
    named = {wanted, LEDGER} if wanted == "calendar" else {wanted}
    if tables & named or (parts and parts <= tables) or wanted not in KINDS:
        return [row for row, block in pairs if block.table in (named if tables & named else parts)]
    by_time = [(row, block) for row, block in pairs if not (block.is_by_year or block.postings or block.beside)]
    is_one = len({(block.place, block.layout, *block.titles[:1]) for _, block in pairs if not block.beside}) == 1
    unnamed = [(row, block) for row, block in by_time if block.table is None and could_name(block.title, wanted)]
    found = []
    for row, block in unnamed or (by_time if is_one and not has_others else []):
        name, title = row.file.source.name, (block.titles or [block.sheet.name or block.place])[0][:60]
        row = row.with_block(table=wanted)
        if not unnamed:
            row = row.noting(f"{name} calls this '{title}', but it is taken as {title_of(wanted).lower()}.")
        elif not is_one:
            row = row.noting(f"{name}: '{title}' is taken as {title_of(wanted).lower()}.")
        found.append(row)
    return found


def summaries(rows: Rows, job: Job) -> Iterator[Row]:
    """A file's triangles come before its loss run, and both before a column by origin that sums them up."""
    pairs = taken_blocks(rows)
    full = [(row, block) for row, block in pairs if block.table in KINDS and not block.is_diagonal]
    has_triangles = any(block.table in TRIANGLES and not row.doubts for row, block in full)
    runs = [
        row.without("The file has triangles too, which are taken instead") if has_triangles else row
        for row in rows
        if row.listing
    ]
    yield from runs
    in_full = {block.table for _, block in full}
    with_aoe = {block.place for row, block in pairs if row.is_aoe}
    has_run = any(row.is_taken for row in runs)
    for row, block in pairs:
        is_in_full = block.table in in_full
        if block.is_diagonal and block.kind and (is_in_full or has_run) and not block.is_marked:
            yield row.without("It is a summary of what the file has in full")
        elif has_run and block.yearly not in ("", "paid_aoe", "premium", "staff"):
            yield row.without("The file's loss run gives this")
        elif has_triangles and block.place not in with_aoe and _is_by_any_year(row, block):
            yield row.without("The file has triangles, and nothing says that these are calendar years")
        elif block.is_diagonal and block.table == "paid_aoe":
            yield row.without("AOE by origin does not show what each calendar year paid", even_if_chosen=True)


def _is_by_any_year(row: Row, block: SheetBlock) -> bool:
    """Whether a column would overrule what the triangles give, on no better word than "Year"."""
    heading = block.columns.get("columns.year")
    is_said = row.choices.years or re.search(
        r"(?i)calendar|\b[cf]y|end|fiscal", f"{heading and heading.value} {block.titles}"
    )
    return block.yearly not in ("", "premium", "ultimate_losses", "staff") and not (is_said or row.choices.table)


def lone_parts(rows: Rows, job: Job) -> Iterator[Row]:
    """A part of a table is left out where the whole is given too, or the other part is not."""
    pairs = taken_blocks(rows)
    held = {(block.table, words(block.segment or "")) for _, block in pairs}
    for row, block in (each for each in pairs if not each[0].problem):
        for whole, parts in GIVEN_BY.items():
            segment, other = words(block.segment or ""), parts[1] if block.table == parts[0] else parts[0]
            if block.table in parts and (whole, segment) in held:
                yield row.without(f"{title_of(whole)} are given as well")
            elif block.table in parts and block.table != "incurred_with_ibnr" and (other, segment) not in held:
                why = f"It gives {title_of(whole).lower()} only with '{title_of(other)}'"
                yield row.without(why, even_if_chosen=True)


def ratios(rows: Rows, job: Job) -> Iterator[Row]:
    """Figures that look like ratios are left out, whatever they are called, unless they are all that there is."""
    pairs = taken_blocks(rows)
    if len(pairs) > 1:
        yield from (row.without("Its figures look like ratios") for row, _ in pairs if LIKE_RATIOS in row.doubts)


def faults_in_what_is_not_needed(rows: Rows, job: Job) -> Iterator[Row]:
    """A table that cannot be read is left out if the review can do without it, or if it was only suggested."""
    has_others = sum(row.is_taken and bool(row.kind) for row in rows) > 1
    for row, _ in taken_blocks(rows):
        is_spare = row.kind in NOT_NEEDED or (row.doubts and not row.choices.table)
        if row.problem and not isinstance(row.problem, Question) and is_spare and has_others:
            yield row.without(f"It cannot be read as {row.title.lower()}. {row.problem}".rstrip("."))


def suggestions(rows: Rows, job: Job) -> Iterator[Row]:
    """A table that is only suggested is asked about. One whose words and figures are both in doubt is not even that."""
    for row, block in taken_blocks(rows):
        if row.doubts and not (row.choices.table or row.own.take):
            if len(row.doubts) > 1:
                yield row.with_block(table=NOT_DATA, yearly="")
            else:
                yield _ask_which_table(row, block, f"'{row.evidence[:60]}' {row.doubts[0]}. Is it {_in_words(row)}?")


def _in_words(row: Row) -> str:
    return row.title.lower().replace("aoe", "AOE").replace("dcc", "DCC").replace("ibnr", "IBNR")


def lists_of_events(rows: Rows, job: Job) -> Iterator[Row]:
    """A list with many rows for each year holds claims or postings. If its file has no more, it is asked about."""
    by_year = [
        (row, block) for row, block in taken_blocks(rows) if row.records and (block.is_by_year or block.is_diagonal)
    ]
    for columns in grouped(by_year, lambda row, _: row.records):
        first, blocks = columns[0][0], [block for _, block in columns]
        years = {block.sheet.get(*entry.origin) for block in blocks for entry in block.entries}
        repeats = any(len(figures_of(block)) < len(block.entries) and not block.adds_up for block in blocks)
        is_long = first.records and len(first.records.rows) >= 2 * len(years)
        if repeats and is_long and not (first.choices.list_of or any(row.own.table for row, _ in columns)):
            yield from (row.without("It is a column of a list whose kind is not known") for row, _ in columns)
            if len(columns) == sum(row.can_be_taken and row.is_taken for row in rows):
                options = {key: title for key, title in TOPICS["list_of"].options.items() if key != "figures"}
                doubt = f"{first.place} has many rows for each year, and nothing says what this list is."
                yield first.with_block(table=NOT_DATA, yearly="").asking("list_of", doubt, options)


def what_is_not_known(rows: Rows, job: Job) -> Iterator[Row]:
    """A block with no name is left out, unless its file gives nothing else or it may be a table that the file lacks."""
    pairs = taken_blocks(rows)
    unknown = [(row, block) for row, block in pairs if not block.kind and not row.problem]
    lacking = set(_MAIN[:4]) - {block.table for _, block in pairs}
    worth_asking = [each for each in unknown if _may_be_one_of(lacking, each[1])]
    if not any(row.is_taken and (row.problem or row.kind not in ("", *NOT_NEEDED)) for row in rows):
        understood = {row.block.place for row in rows if row.block and row.kind}
        unnamed = [each for each in unknown if each[1].table is None and each[1].place not in understood]
        triangles = [each for each in unknown if not (each[1].is_by_year or each[1].is_diagonal or understood)]
        worth_asking = unnamed or (unknown if len(pairs) == 1 else triangles[:1])
    worth_asking.sort(key=lambda each: len(each[1].figures) < _FEWEST_FIGURES)
    asked = [row for row, _ in worth_asking[: 1 if len(worth_asking) > _MOST_UNKNOWN else None]]
    for row, block in unknown:
        if row.own.take or block.is_marked or row in asked:
            yield _ask_which_table(row, block, "nothing says which table this is.")
        elif block.table is None or block.is_by_year:
            yield row.without("Nothing says which table it is")
        else:
            yield row.without("It holds ratios, estimates or other figures that no method takes")


def _may_be_one_of(lacking: set[str], block: SheetBlock) -> bool:
    """Whether a triangle's title speaks of one of some tables, or of a line of business, but does not settle which."""
    title = _own_title(block)
    if block.table or block.is_diagonal or block.postings or block.is_by_year or said(title).any("dcc", "lae"):
        return False
    is_a_line = any(said(name).any("line") for name in names_in(title)) and not measures_in(title)
    return is_a_line or any(word in table for word in _hints(title) for table in lacking)


def _own_title(block: SheetBlock) -> str:
    """Return a block's title or, if that only speaks of its layout, its sheet's name."""
    return block.title if said(block.title).meanings else f"{block.title} {block.sheet.name}"


def _hints(title: str) -> set[str]:
    """Return the words of tables' names that a title has a word for."""
    meanings = said(title).meanings
    return measures_in(title) | {word for meaning, word in _HINTS.items() if meaning in meanings}


def _ask_which_table(row: Row, block: SheetBlock, doubt: str) -> Row:
    """Ask which table a block is, with the likely ones as answers. Any other can still be named."""
    options, measures = options_for(block), _hints(_own_title(block))
    are_whole = all(value % 1 == 0 for value in figures_of(block).values())
    usual = [
        kind for kind in options if kind in _MAIN and (are_whole or "counts" in measures or not KINDS[kind].is_count)
    ] or [*options][:6]
    likely = sorted(usual, key=lambda kind: not any(measure in kind for measure in measures))
    if row.kind:
        is_in_doubt_as_a_count = "case_reserves" in row.kind or "open_" in row.kind
        likely = [row.kind, *(kind for kind in usual if is_in_doubt_as_a_count and ("open_" in kind or "case" in kind))]
    flag = (
        f"--table {LEDGER}, if it is a ledger of AOE"
        if block.postings
        else f"--table TABLE, one of: {', '.join(TABLES)}"
    )
    if block.is_by_year:
        flag = "--column FIELD=HEADER, such as paid_aoe or open_claims"
    asking = row.asking("table", f"{row.place}: {doubt}", {kind: options[kind] for kind in likely}, flag)
    return replace(asking.showing("table", Guess("Table", None, options)), pieces=())
