"""The rules that say which table each block is, by its words, and whether they are enough to be sure of it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock, sheet_titles
from aoe_engine.importing.blocks.fee_schedules import FEES
from aoe_engine.importing.blocks.ledgers import LEDGER
from aoe_engine.importing.blocks.sums import figures_of, is_sum
from aoe_engine.importing.guesses import TABLES
from aoe_engine.importing.meaning.vocabulary import field_named, said
from aoe_engine.importing.meaning.words import (
    BY_YEAR,
    NOT_DATA,
    claims_are_amounts,
    is_kind_of_amount,
    measures_in,
    names_in,
    says_incremental,
    segment_named,
    table_named,
    unexplained_words,
)
from aoe_engine.importing.plan.rows import Job, Row, Rows, grouped, taken_blocks
from aoe_engine.importing.tables.kinds import KINDS, title_of

_USUAL_BY_YEAR = ("paid_aoe", "paid_losses", "incurred_losses", "case_reserves", "reported_claims", "closed_claims")


def by_their_titles(rows: Rows, job: Job) -> Iterator[Row]:
    """A block is the table that its nearest title names. Its sheet's name, and a label in its margin, come last."""
    pairs = [(row, row.block) for row in rows if row.block]
    as_amounts = claims_are_amounts(title for _, block in pairs for title in block.titles)
    firsts = {block.sheet: block.area for _, block in reversed(pairs)}
    titles_of = {sheet: sheet_titles(sheet) for sheet in firsts}
    for row, block in pairs:
        sheet, table, evidence = block.sheet, block.table, block.title
        own = [title for title in block.titles if title not in block.margin]
        of_sheet, is_first = titles_of[sheet], firsts[sheet] == block.area
        titles = [*own, *(of_sheet if is_first and block.margin else []), *block.margin, sheet.name]
        titles.sort(key=lambda title: segment_named(title) is not None)
        around = [*titles, *of_sheet, PurePath(sheet.file).stem]
        if not (table or block.postings):
            evidence, table = ("", None) if block.is_marked else _nearest_that_names(titles, around, as_amounts)
        if table == "reported_losses":
            table = table_named(evidence, True, around) or table
        segment = block.segment or next(filter(None, map(segment_named, block.titles)), None)
        yield replace(row.with_block(table=table, segment=segment), evidence=evidence)


def _nearest_that_names(titles: list[str], around: list[str], as_amounts: bool) -> tuple[str, str | None]:
    """Return the nearest title that names a table, and that table.

    A title further off cannot go against one that is nearer, even if that one is unclear.
    """
    nearer: set[str] = set()
    for title in titles:
        table = table_named(title, as_amounts, [each for each in around if each != title])
        if said(title).any("result") and (table or not said(title).unknown):
            return title, NOT_DATA
        is_of_amounts = table not in (None, NOT_DATA) and not said(title).any("count", "aoe")
        if is_of_amounts and is_kind_of_amount(titles[0]) and len(measures := measures_in(title)) == 1:
            title = f"{titles[0]}, {measures.pop()}"
            table = table_named(title, True, around)
        if table and nearer and nearer.isdisjoint(measures_in(title)) and table != NOT_DATA:
            break
        if table:
            return title, table
        nearer = nearer or measures_in(title)
    return "", None


def reported_claims_beside_open_ones(rows: Rows, job: Job) -> Iterator[Row]:
    """Beside open or closed claims, "reported claims" are counted too, unless claims are amounts in this file."""
    pairs = [(row, row.block) for row in rows if row.block]
    tables = {block.table for _, block in pairs} - {None, NOT_DATA}
    meant = [said(block.title) for _, block in pairs]
    are_counted = any(each.any("open", "closed") and each.any("claims") and not each.any("count") for each in meant)
    only_states = bool(tables) and tables <= {"open_counts", "closed_counts"}
    if not claims_are_amounts(title for _, block in pairs for title in block.titles):
        for (row, block), each in zip(pairs, meant):
            is_reported = each.meanings - {"claims", "line"} == {"reported"}
            if not block.table and is_reported and (only_states or (are_counted and each.any("claims"))):
                yield replace(row.with_block(table="reported_counts"), evidence=block.title)


def by_the_table_above(rows: Rows, job: Job) -> Iterator[Row]:
    """Where a table's name stands above a plain name, such as "Auto", it holds for the next table under such a name."""

    def is_under_a_name(each: SheetBlock) -> bool:
        own = each.title
        return bool(each.segment or (names_in(own) and not (table_named(own, True) or field_named(own))))

    above, evidence = None, ""
    for row, block in ((row, row.block) for row in rows if row.block and not row.block.beside):
        follows = above and (above.sheet, above.layout) == (block.sheet, block.layout) and is_under_a_name(above)
        if above and follows and not block.table and is_under_a_name(block):
            titles = [*block.titles, *(title for title in above.titles[1:] if title not in block.titles)]
            above = replace(block, table=above.table, titles=titles)
            yield replace(row, block=above, evidence=evidence)
        else:
            above, evidence = block, row.evidence


def by_their_neighbours(rows: Rows, job: Job) -> Iterator[Row]:
    """Closed claims beside payments are a period's closings, and incurred losses beside IBNR may include it."""
    pairs = [(row, row.block) for row in rows if row.block]
    paying = {(each.sheet, each.segment) for _, each in pairs if each.table == "payment_counts"}
    of_ibnr = [each for _, each in pairs if each.table == "ibnr"]
    with_bulk = {each.place for each in of_ibnr if said(each.titles[0]).any("bulk")}
    with_bulk |= {each.beside.place for each in of_ibnr if each.beside and "expected" in each.title.lower()}
    for row, block in pairs:
        in_period, meant = says_incremental(*block.titles), said(block.title)
        if block.table == "closed_counts" and (block.sheet, block.segment) in paying and in_period is not False:
            if block.is_diagonal or in_period or meant.any("closings"):
                yield row.with_block(table="closings")
        elif block.table == "reported_losses":
            columns = [each for _, each in pairs if each.segment == block.segment and each.place == block.place]
            is_statement = block.place in with_bulk and not meant.any("case_basis", "reported")
            if is_statement or _adds_in_ibnr(block, columns):
                yield row.with_block(table="incurred_with_ibnr")


def _adds_in_ibnr(incurred: SheetBlock, columns: list[SheetBlock]) -> bool:
    """Whether its figures are those of paid, case and IBNR together."""
    wanted = ("paid_losses", "case_reserves", "ibnr")
    parts = [figures_of(each) for each in columns if each.table in wanted]
    return len(parts) == len(wanted) and is_sum(figures_of(incurred), parts)


def results_are_not_data(rows: Rows, job: Job) -> Iterator[Row]:
    """A column that a method heads is its result. So, among results, is a mere "reserve" or "ultimate"."""
    for columns in grouped(taken_blocks(rows), lambda _, block: block.place):
        meanings = [said(text) for _, block in columns for text in (*block.titles, block.sheet.name)]
        has_method = any(each.any("method", "result") for each in meanings)
        has_estimates = has_method or any(each.any("ultimate", "derived") for each in meanings)
        for row, block in columns:
            meant = said(row.evidence)
            if meant.any("ultimate"):
                is_worked_out = has_method and not re.search(r"(?i)select|booked|carried|final", " ".join(block.titles))
            else:
                is_any_reserve = meant.any("case") and not re.search(r"(?i)case|outstanding|\bo/?s\b", row.evidence)
                is_worked_out = meant.any("method") or (has_estimates and is_any_reserve)
            is_result = meant.any("result") or (is_worked_out and (block.is_diagonal or block.is_by_year))
            if is_result and not (row.is_aoe or block.table == FEES or _is_named_by_the_user(row, block)):
                yield row.with_block(table=NOT_DATA, yearly="")


def _is_named_by_the_user(row: Row, block: SheetBlock) -> bool:
    return bool({"value", block.table, block.yearly} & set(row.choices.columns))


def unexplained_words_only_suggest(rows: Rows, job: Job) -> Iterator[Row]:
    """A table is only suggested by a title that has a word which is neither known nor part of a name."""
    held = [job.project.client, *(each.name for each in job.project.segments)]
    for row, block in taken_blocks(rows):
        if block.kind and not (block.postings or block.table == FEES or _is_named_by_the_user(row, block)):
            firms = [title for title in (*block.titles, *sheet_titles(block.sheet)) if title != row.evidence]
            names = [*held, block.segment or "", *(title for title in firms if said(title).any("company"))]
            if unknown := unexplained_words(row.evidence, names):
                listed = " and ".join(f"'{word}'" for word in unknown[:3])
                yield replace(row, doubts=(f"has {listed} in it, which the reader does not know",))


def as_the_user_says(rows: Rows, job: Job) -> Iterator[Row]:
    """The user's choice of a block's table stands, if its layout can be that table's."""
    for row in rows:
        if row.block and (table := row.own.table or (row.choices.table if row.block.is_marked else None)):
            yield replace(as_table(row, row.block, table), evidence="", doubts=())


def as_table(row: Row, block: SheetBlock, table: str) -> Row:
    field = table.removeprefix("calendar.")
    is_a_year_s = block.is_by_year or ((block.is_diagonal or block.is_marked) and table not in TABLES)
    if block.postings and table in (LEDGER, "calendar"):
        return row.with_block(table=LEDGER)
    if field in BY_YEAR and is_a_year_s and not (block.is_diagonal and table in KINDS):
        return row.with_block(table="calendar", yearly=field, is_diagonal=False)
    if table in options_for(block):
        return row.with_block(table=table)
    listed = ", ".join(options_for(block))
    return replace(row, problem=AoeError(f"{row.place} cannot be '{table}'. It can be: {listed}."))


def options_for(block: SheetBlock) -> dict[str, str]:
    """Return the tables that a block could be, each with its title."""
    if block.postings or block.table == FEES:
        only = LEDGER if block.postings else FEES
        return {only: title_of(only)}
    yearly = {f"calendar.{field}": f"By year: {title_of(f'calendar.{field}')}" for field in (*_USUAL_BY_YEAR, *BY_YEAR)}
    triangles = {name: kind.title for name, kind in KINDS.items()}
    if block.is_by_year and not block.is_marked:
        return yearly
    return triangles | yearly if block.is_diagonal or block.is_marked else triangles
