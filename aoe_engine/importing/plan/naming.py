"""Decides which table each block is, by its words."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, SheetBlock, sheet_titles
from aoe_engine.importing.blocks.ledgers import LEDGER
from aoe_engine.importing.blocks.sums import figures_of, is_sum
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.guesses import TABLES, Guess
from aoe_engine.importing.meaning.vocabulary import field_named, said
from aoe_engine.importing.meaning.words import (
    BY_YEAR,
    NOT_DATA,
    claims_are_amounts,
    claims_are_counts,
    is_kind_of_amount,
    measures_in,
    names_in,
    says_incremental,
    segment_named,
    table_named,
)
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.kinds import KINDS, yearly_title

_USUAL_BY_YEAR = (
    "paid_aoe",
    "paid_losses",
    "incurred_losses",
    "case_reserves",
    "reported_claims",
    "closed_claims",
    "open_claims",
)


def name_tables(rows: Sequence[Row]) -> None:
    """Name the table of each block of one file: by its titles, then by its neighbours, then by the user's choice."""
    pairs = [(row, row.block) for row in rows if row.block]
    as_amounts = claims_are_amounts(title for _, block in pairs for title in block.titles)
    as_counts = claims_are_counts([block.title for _, block in pairs])
    above: tuple[Row, SheetBlock] | None = None
    for row, block in pairs:
        _by_its_titles(row, block, as_amounts)
        if as_counts and not block.table and said(block.title).meanings == {"reported", "claims"}:
            block.table, row.evidence = "reported_counts", block.title
        if above and not block.table and _goes_on_from(above[1], block):
            block.table, row.evidence = above[1].table, above[0].evidence
            block.titles = [*block.titles, *(title for title in above[1].titles[1:] if title not in block.titles)]
        above = (row, block) if not block.beside else above
    of_state = {block.table for _, block in pairs} - {None, NOT_DATA}
    if of_state and of_state <= {"open_counts", "closed_counts"}:
        for row, block in pairs:
            if not block.table and said(block.title).meanings - {"claims", "line"} == {"reported"} and not as_amounts:
                block.table, row.evidence = "reported_counts", block.title
    _by_their_neighbours([block for _, block in pairs])
    for row, block in pairs:
        if row.own.table:
            with row.attempt():
                assign(block, row.own.table)
                row.evidence = ""


def _by_its_titles(row: Row, block: SheetBlock, as_amounts: bool) -> None:
    sheet = block.sheet
    titles = sorted((*block.titles, sheet.name), key=lambda title: segment_named(title) is not None)
    around = [*titles, *sheet_titles(sheet), PurePath(sheet.file).stem]
    if block.table or block.postings:
        row.evidence = block.title
    elif not block.is_marked:
        row.evidence, block.table = _nearest_that_names(titles, around, as_amounts)
    if block.table == "reported_losses" and row.evidence:
        block.table = table_named(row.evidence, True, around) or block.table
    block.segment = block.segment or next(filter(None, map(segment_named, block.titles)), None)


def _nearest_that_names(titles: list[str], around: list[str], as_amounts: bool) -> tuple[str, str | None]:
    """Return the nearest title that names a table, and that table.

    A title further off cannot go against one that is nearer, even if that one is unclear.
    """
    nearer: set[str] = set()
    for title in titles:
        table = table_named(title, as_amounts, [each for each in around if each != title])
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


def _goes_on_from(above: SheetBlock, block: SheetBlock) -> bool:
    """Whether a block is the same table as the one above it.

    Where a table's name stands above a plain name, such as "Auto", it holds for the next table under such a name.
    """

    def is_under_a_name(each: SheetBlock) -> bool:
        own = each.title
        return bool(each.segment or (names_in(own) and not (table_named(own, True) or field_named(own))))

    return (
        (above.sheet, above.layout) == (block.sheet, block.layout) and is_under_a_name(above) and is_under_a_name(block)
    )


def _by_their_neighbours(blocks: list[SheetBlock]) -> None:
    """Correct the tables that others show to be something else: closings beside payments, or losses with IBNR."""
    paying = {(each.sheet, each.segment) for each in blocks if each.table == "payment_counts"}
    with_bulk = {
        (each.sheet, each.area) for each in blocks if each.table == "ibnr" and said(each.titles[0]).any("bulk")
    }
    in_area: dict[tuple[Sheet, Area], list[SheetBlock]] = {}
    for block in blocks:
        in_area.setdefault((block.sheet, block.area), []).append(block)
    for block in blocks:
        own = block.title
        is_in_period = next((says for says in map(says_incremental, block.titles) if says is not None), None)
        is_beside_payments = (block.sheet, block.segment) in paying and is_in_period is not False
        if (
            block.table == "closed_counts"
            and is_beside_payments
            and (block.is_diagonal or is_in_period or said(own).any("closings"))
        ):
            block.table = "closings"
        elif block.table == "reported_losses" and _adds_in_ibnr(block, in_area[block.sheet, block.area]):
            block.table = "incurred_with_ibnr"
        elif block.table == "reported_losses" and (block.sheet, block.area) in with_bulk:
            block.table = block.table if said(own).any("case_basis", "reported") else "incurred_with_ibnr"
        elif block.table == "ibnr" and block.beside and block.beside.table == "reported_losses":
            is_statement = "expected" in own.lower() and not said(block.beside.title).any("case_basis", "reported")
            block.beside.table = "incurred_with_ibnr" if is_statement else block.beside.table


def _adds_in_ibnr(incurred: SheetBlock, columns: list[SheetBlock]) -> bool:
    """Whether its figures are those of paid, case and IBNR together."""
    wanted = ("paid_losses", "case_reserves", "ibnr")
    parts = [figures_of(each) for each in columns if each.table in wanted and each.segment == incurred.segment]
    return len(parts) == len(wanted) and is_sum(figures_of(incurred), parts)


def is_by_year(block: SheetBlock) -> bool:
    return bool(block.yearly) or block.layout.startswith("a row for each year")


def assign(block: SheetBlock, table: str) -> None:
    """Make a block the table that the user named, or refuse if its layout cannot be that."""
    field = table.removeprefix("calendar.")
    is_one_column = is_by_year(block) or block.is_diagonal or block.is_marked
    if block.postings and table in (LEDGER, "calendar"):
        block.table = LEDGER
    elif (
        field in BY_YEAR
        and is_one_column
        and (is_by_year(block) or field != table or table not in TABLES)
        and not (block.is_diagonal and table in KINDS)
    ):
        block.table, block.yearly, block.is_diagonal = "calendar", field, False
    elif table in KINDS and not (is_by_year(block) or block.postings):
        block.table = table
    else:
        raise AoeError(
            f"{block.sheet.where()}, {block.area} cannot be '{table}'. It can be: {', '.join(options_for(block))}."
        )


def options_for(block: SheetBlock) -> dict[str, str]:
    """Return the tables that a block could be, each with its title."""
    if block.postings:
        return {LEDGER: TABLES[LEDGER]}
    fields = dict.fromkeys((*_USUAL_BY_YEAR, *BY_YEAR))
    yearly = {f"calendar.{field}": f"By year: {yearly_title(field)}" for field in fields}
    triangles = {name: kind.title for name, kind in KINDS.items()}
    if is_by_year(block) and not block.is_marked:
        return yearly
    return triangles | yearly if block.is_diagonal or block.is_marked or block.yearly else triangles


def show_table(row: Row, block: SheetBlock) -> None:
    table = None if block.table == NOT_DATA else block.table
    if block.yearly:
        table = f"calendar.{block.yearly}"
    row.guesses.made["table"] = Guess("Table", table, options_for(block))
