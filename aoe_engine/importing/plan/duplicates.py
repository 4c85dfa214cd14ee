"""Chooses among several blocks that could each be the same table, such as gross and net paid losses."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations
from typing import Any

from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.blocks.sums import is_sum
from aoe_engine.importing.files.cells import cell_name
from aoe_engine.importing.guesses import Question
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import says_incremental
from aoe_engine.importing.plan.rows import ALL, Row, taken_blocks
from aoe_engine.importing.plan.selecting import BY_SHEET, BY_TITLE
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, Piece, Triangle, is_aoe

Group = list[tuple[Row, SheetBlock]]


def _groups(rows: list[Row]) -> list[Group]:
    """Group the blocks that are taken by their table and segment."""
    groups: dict[tuple[str | None, ...], Group] = {}
    for row, block in taken_blocks(rows):
        if block.table:
            key = (
                ("paid_aoe",)
                if block.postings or "paid_aoe" in (block.table, block.yearly)
                else (block.table, block.yearly)
            )
            groups.setdefault((*key, (block.segment or "").casefold()), []).append((row, block))
    return list(groups.values())


def _keep(group: Group, kept: list[SheetBlock], why: str) -> Group:
    """Leave out the blocks of a group that are not `kept`, unless none is, and return those still taken."""
    if kept:
        for row, block in group:
            if block not in kept:
                row.leave_out(why)
    return [(row, block) for row, block in group if row.is_taken]


def _title(row: Row, block: SheetBlock) -> str:
    return row.evidence or block.title


def choose_by_titles(rows: list[Row]) -> None:
    """Of several blocks that could be one table, keep those that their titles favour.

    This is done before they are read.
    """
    groups = _groups(rows)
    contested = {(group[0][1].table, group[0][1].yearly) for group in groups if len(group) > 1}
    for group in groups:
        (row, first), guesses = group[0], group[0][0].file.guesses
        measure = words(guesses.choices.measure or "").split()
        if (
            len(group) == 1
            and (first.table, first.yearly) in contested
            and not set(measure) <= set(words(_title(row, first)).split())
        ):
            guesses.note(
                f"{first.segment or first.place} has no '{guesses.choices.measure}', so '{_title(row, first)}' is "
                "taken."
            )
        group = _keep(group, [block for row, block in group if row.own.take], "Another block was chosen for this table")
        wanted = bool(guesses.choices.incremental)
        in_form = [
            block
            for _, block in group
            if next((says for says in map(says_incremental, block.titles) if says is not None), False) == wanted
        ]
        if not first.yearly and not first.postings and len({block.sheet for _, block in group}) == 1:
            group = _keep(group, in_form, "The sheet has the same table in another form")
        if len(group) > 1 and measure:
            titles = {block: words(" ".join([_title(row, block), *block.titles[:1]])).split() for row, block in group}
            named = [block for row, block in group if words(_title(row, block)).split() == measure]
            named = named or [block for block, title in titles.items() if set(measure) <= set(title)]
            guesses.show("measure", guesses.choices.measure, _measures(group))
            group = _keep(group, named, f"It is not '{guesses.choices.measure}'")
        if len(group) > 1:
            group = _keep(
                group,
                [block for row, block in group if not said(_title(row, block)).any("with_dcc")],
                "The losses are given without DCC too",
            )
        if len(group) > 1:
            gross = [block for row, block in group if "recovery" not in said(_title(row, block)).excluded]
            group = _keep(group, gross, "The losses are given gross of recoveries too")
            parts = [block for row, block in group if len(_parts(row, block)) == 1]
            group = _keep(
                group,
                parts if _are_benefits([each for each in group if each[1] in parts]) else [],
                "Its parts are given, and are added up",
            )
        totals = [block for row, block in group if said(block.title).any("total")]
        if len(totals) == 1 and first.yearly == "paid_aoe" and len({block.place for _, block in group}) == 1:
            group = _keep(group, totals, "Its total is given too")
        if len(group) > 1 and first.yearly == "premium":
            for row, _ in group:
                row.leave_out("There are several premiums, and nothing says which goes with the losses")
    for file in dict.fromkeys(row.file for row in rows):
        if (chosen := file.guesses.choices.measure) and "measure" not in file.guesses.made:
            file.guesses.note(f"{file.source.name} gives each table only once, so '{chosen}' is not looked for.")


def _parts(row: Row, block: SheetBlock) -> frozenset[str]:
    """Return the kinds of benefit that a block's title names."""
    return said(_title(row, block)).meanings & {"indemnity", "medical", "rehabilitation"}


def _are_benefits(group: Group) -> bool:
    """Whether the blocks are indemnity and medical, each once, and perhaps rehabilitation."""
    kinds = [kind for each in group for kind in _parts(*each)]
    return len(set(kinds)) == len(kinds) == len(group) and {"indemnity", "medical"} <= set(kinds)


def _measures(group: Group) -> dict[str, str]:
    """Map the words that tell the titles apart to the titles.

    Such a word, say "gross", then chooses for other tables too.
    """
    titles = [_title(row, block) for row, block in group]
    each = [words(title).split() for title in titles]
    own = [" ".join(word for word in mine if not all(word in other for other in each)) for mine in each]
    return {mine or " ".join(whole): title for mine, whole, title in zip(own, each, titles)}


def _keys(piece: Piece) -> set[tuple[int, int]] | set[int]:
    if isinstance(piece, Expense):
        return {month for start, end in piece.periods for month in range(start, end)}
    return set(piece.cells) if isinstance(piece, Triangle) else set(piece.values)


def _are_for_other_dates(group: Group) -> bool:
    """Whether the blocks are one table for different dates, with nothing else to tell them apart."""
    pieces = [piece for row, _ in group for piece in row.pieces]
    meanings = {said(_title(row, block)).meanings - {"line"} for row, block in group}
    if len(pieces) < len(group) or len({type(piece) for piece in pieces}) > 1 or len(meanings) > 1:
        return False
    if all(isinstance(piece, Triangle) for piece in pieces):
        return len({piece.valuation for piece in pieces if isinstance(piece, Triangle)}) == len(pieces)
    return not any(set(_keys(one)) & set(_keys(other)) for one, other in combinations(pieces, 2))


def _are_ledgers_with_a_problem(group: Group) -> bool:
    """Whether the blocks are ledgers of which one has a problem.

    Ledgers on several sheets are likely to be for several years, so what is wrong with one comes first.
    """
    return all(block.postings for _, block in group) and any(row.problem for row, _ in group)


def _figures(row: Row) -> dict[Any, float]:
    piece = next(iter(row.pieces), None)
    return getattr(piece, "cells", None) or getattr(piece, "values", None) or getattr(piece, "totals", {})


def _without_sums_of_segments(rows: list[Row]) -> None:
    """Leave out a segment whose figures are the total of the others, whatever it is called.

    Its AOE is the company's.
    """
    tables: dict[tuple[str | None, str], list[Row]] = {}
    for row, block in taken_blocks(rows):
        same_table = tables.setdefault((block.table, block.yearly), [])
        if row.pieces:
            same_table.append(row)
    sums = set()
    for own in (own for own in tables.values() if len({row.pieces[0].segment for row in own}) == len(own) > 2):
        largest = max(own, key=lambda row: sum(_figures(row).values()))
        parts = [_figures(row) for row in own if row is not largest]
        if not (largest.own.segment or largest.own.take) and is_sum(_figures(largest), parts):
            sums.add(largest.pieces[0].segment)
            largest.leave_out("Its figures are the total of the other segments")
    for row, block in taken_blocks(rows):
        if block.segment in sums - {None} and any(map(is_aoe, row.pieces)):
            row.pieces = [replace(piece, segment=WHOLE_COMPANY) for piece in row.pieces]
        elif block.segment in sums - {None}:
            row.leave_out("It is for a total of other segments")


def choose_by_figures(rows: list[Row]) -> None:
    """Once the blocks are read, leave out copies and totals, and ask about those that are still rivals."""
    _without_sums_of_segments(rows)
    for group in (group for group in _groups(rows) if len(group) > 1):
        first = group[0][0]
        if first.pieces and all(_figures(row) == _figures(first) for row, _ in group):
            group = _keep(group, [group[0][1]], "Another block has the same figures")
        if _are_benefits(group) and not group[0][1].yearly:
            for row, _ in group:
                row.is_part = True
                row.guesses.note(
                    "Indemnity and medical are added up." if len(group) == 2 else "The benefits are added up."
                )
        elif len(group) > 1 and not _are_for_other_dates(group) and not _are_ledgers_with_a_problem(group):
            for row, _ in group:
                row.problem = _question(row, group)
            for row, _ in group:
                row.pieces = []


def _question(row: Row, group: Group) -> Question:
    """Return the question of which block of a group to take."""
    first, what = group[0][1], group[0][0].title.lower().replace("aoe", "AOE").replace("dcc", "DCC")
    files = list(dict.fromkeys(each.file.source.name for each, _ in group))
    if len(files) == 1 and len({block.place for _, block in group}) == 1:
        titles = [_title(*each) for each in group]
        listed, field = ", ".join(f"'{title}'" for title in titles), first.yearly or "value"
        then = ""
        if "measure" in row.file.guesses.made:
            then = " To choose another way for each table, take one table at a time."
        flag = "--measure WORDS"
        if all("column '" in block.layout for _, block in group):
            flag += f", or --column {field}=HEADER"
        return row.guesses.ask(
            "measure", f"{first.sheet.where()}: {listed} could each be {what}.{then}", _measures(group), flag
        )

    def corner(row: Row, block: SheetBlock) -> str:
        file = f"{row.file.source.name}, " if len(files) > 1 else ""
        sheet = f"{block.sheet.name}!" if block.sheet.name else ""
        return file + sheet + cell_name(block.area.first)

    places = ", ".join(corner(*each) for each in group[:8])
    ways = {ALL: "One segment", BY_TITLE: "A segment for each title"}
    if len({block.sheet for _, block in group}) > 1:
        ways[BY_SHEET] = "A segment for each sheet"
    row.guesses.show("at", ALL, ways, "These blocks are for")
    doubt = (
        f"{files[0] if len(files) == 1 else 'The import'} has {len(group)} tables that could be {what}, at "
        f"{places}. Take one, or give each its segment."
    )
    flag = f"--sheet NAME, --at CELL or --block NUMBER:take=yes; or --at {' or --at '.join(list(ways)[1:])}"
    return row.guesses.ask("take", doubt, {True: "The one to take", False: "Left out"}, flag)
