"""Which of the tables in a file are meant, and where each goes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import TypeVar

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Block
from aoe_engine.importing.blocks.segment_totals import segment_totals
from aoe_engine.importing.files.cells import Sheet, column_number, text_of
from aoe_engine.importing.guesses import TABLES, Guesses
from aoe_engine.importing.meaning.words import (
    claims_are_amounts,
    could_name,
    field_named,
    segment_named,
    table_named,
    words,
)
from aoe_engine.importing.plan.duplicates import BY_SHEET, without_rivals
from aoe_engine.importing.tables.kinds import Piece
from aoe_engine.importing.values.numbers import is_blank
from aoe_engine.project.model import Project

ALL = "all"

P = TypeVar("P", bound=Piece)


def choose_sheets(sheets: Sequence[Sheet], guesses: Guesses) -> list[Sheet]:
    wanted = guesses.choices.sheet
    if wanted is not None and not sheets[0].name:
        guesses.note(f"{sheets[0].file} has no sheets, so the sheet '{wanted}' is not looked for.")
    if wanted is None or not sheets[0].name:
        return list(sheets)
    named = [sheet for sheet in sheets if sheet.name == wanted] or [
        sheet for sheet in sheets if words(sheet.name) == words(wanted)
    ]
    if not named:
        raise AoeError(
            f"{sheets[0].file} has no sheet '{wanted}'. It has: {', '.join(sheet.name for sheet in sheets)}."
        )
    return named


def choose_tables(found: Sequence[Block], project: Project, guesses: Guesses) -> list[Block]:
    """With a table named, the one that fits it; otherwise all that say what they are."""
    as_amounts = claims_are_amounts(title for each in found for title in each.titles)
    filled = [
        each for each in found if any(not is_blank(text_of(each.sheet.get(*entry.figure))) for entry in each.entries)
    ]
    if not filled:
        raise AoeError(f"{found[0].sheet.where()}, {found[0].area}: the table has its labels, but no figures.")
    named = _under_segment_titles(_under_table_titles([_named(each, as_amounts) for each in filled]))
    places = {each.place: f"{each.place}: {(each.titles or [each.layout])[0][:40]}" for each in named}
    options = {ALL: "All that are recognised", **places}
    if len({each.sheet for each in named}) > 1:
        options[BY_SHEET] = "All, with each sheet as a segment"
    if guesses.choices.at not in (None, ALL, BY_SHEET):
        guesses.choices = guesses.choices.model_copy(update={"at": _place_of(found, str(guesses.choices.at))})
    at = guesses.settle("at", ALL, options=options) if len(places) > 1 else ALL
    if at == BY_SHEET:
        named = [replace(each, segment=each.segment or each.sheet.name) for each in named]
    elif at != ALL:
        named = [each for each in named if each.place == at]
    if not named:
        raise AoeError(f"{found[0].sheet.file}: the table at {at} has its labels, but no figures.")
    sums = segment_totals((each.segment for each in named), [each.name for each in project.segments], guesses)
    named = [each for each in named if each.segment not in sums]
    chosen = _of_table(named, guesses)
    # Beside whole triangles, a column by origin is a summary of them.
    if any(not (each.is_diagonal or each.yearly) for each in chosen):
        chosen = [each for each in chosen if not each.is_diagonal]
    chosen = without_rivals(_of_segment(chosen, guesses), options, guesses)
    used = {(each.place, each.layout) for each in chosen}
    if left := [
        each for each in named if (each.place, each.layout) not in used and guesses.choices.table in (None, "calendar")
    ]:
        listed = dict.fromkeys(f"'{(each.titles or [each.place])[0][:40]}'" for each in left)
        guesses.note(f"Left out, as not needed or not recognised: {', '.join(list(listed)[:8])}.")
    return chosen


def _named(block: Block, as_amounts: bool) -> Block:
    sheet = block.sheet
    segment_last = sorted((*block.titles, sheet.name), key=lambda title: segment_named(title) is not None)
    tables = (table_named(title, as_amounts) for title in segment_last)
    segments = (segment_named(title) for title in block.titles)
    return replace(
        block,
        table=block.table or next(filter(None, tables), None),
        segment=block.segment or next(filter(None, segments), None),
    )


def _under_table_titles(found: list[Block]) -> list[Block]:
    """Where a table's name stands above a plain name, such as "Auto", it holds for the next table under one."""

    def is_under_a_name(block: Block) -> bool:
        own = "".join(block.titles[:1])
        return bool(re.fullmatch(r"\D{1,40}", own)) and not (table_named(own, True) or field_named(own))

    passed = found[:1]
    for each in found[1:]:
        above = passed[-1]
        is_next = (above.sheet, above.layout) == (each.sheet, each.layout) and not each.table
        inherits = is_next and is_under_a_name(above) and is_under_a_name(each)
        passed.append(replace(each, table=above.table) if inherits else each)
    return passed


def _under_segment_titles(found: list[Block]) -> list[Block]:
    """A title such as "Segment: Auto" holds down to the next one."""
    titled = [each for each in found if any(map(segment_named, each.titles))]

    def segment_of(block: Block) -> str | None:
        top, left = block.area.first
        above = [each for each in titled if each.sheet is block.sheet and each.area.first[0] <= top]
        nearest = max(above, key=lambda each: (each.area.first[0], -abs(each.area.first[1] - left)), default=None)
        return nearest.segment if nearest else None

    return [each if each.segment else replace(each, segment=segment_of(each)) for each in found]


def numbered(found: Sequence[Block]) -> dict[str, str]:
    """Each table's number, by its place. Next year a table is lower down its sheet, but has the same number."""
    return {place: f"#{at}" for at, place in enumerate(dict.fromkeys(each.place for each in found), 1)}


def _place_of(found: Sequence[Block], at: str) -> str:
    if exact := [place for place, number in numbered(found).items() if at in (place, number)]:
        return exact[0]
    sheet, _, corner = at.rpartition("!")
    spot = re.match(r"([A-Za-z]{1,3})(\d+)", corner)
    column = column_number(spot[1]) if spot else -1
    there = [
        each
        for each in found
        if spot and sheet in ("", each.sheet.name) and each.area.holds((int(spot[2]) - 1, column))
    ]
    if not there:
        raise AoeError(
            f"{found[0].sheet.file} has no table at {at}. It has them at: "
            f"{', '.join(dict.fromkeys(each.place for each in found))}."
        )
    return there[0].place


def _of_table(found: list[Block], guesses: Guesses) -> list[Block]:
    file, wanted = found[0].sheet.file, guesses.choices.table
    kinds = {(each.place, each.layout, *each.titles[:1]) for each in found}
    if wanted is None:
        known = [each for each in found if each.table in TABLES]
        tables = {each.table for each in known}
        if known:
            guesses.settle(
                "table", tables.pop() if len(tables) == 1 else ALL, options={ALL: "As their titles say", **TABLES}
            )
            return known
        by_name = table_named(PurePath(file).stem) if any(each.table is None for each in found) else None
        doubt = f"{found[0].sheet.where()}: nothing says which table this is."
        wanted = guesses.settle("table", by_name if by_name in TABLES else None, doubt)
    else:
        guesses.settle("table", wanted, options={ALL: "As their titles say", **TABLES})
    chosen = [each for each in found if each.table == wanted]
    by_time = [each for each in found if not each.layout.startswith("a row for each year") and not each.yearly]
    if wanted == "calendar" and not chosen:
        raise AoeError(
            f"{file} has no table with a column of years and a known figure, such as paid_aoe. Name the column "
            "with --column paid_aoe=HEADER."
        )
    if not chosen:
        chosen = [each for each in by_time if each.table is None and could_name("".join(each.titles[:1]), wanted)]
        for each in chosen if len(kinds) > 1 else ():
            guesses.note(f"{file}: '{(each.titles or [each.place])[0][:60]}' is taken as {TABLES[wanted].lower()}.")
    if not chosen and by_time and len(kinds) == 1:
        chosen = by_time
        guesses.note(
            f"{file} calls this '{chosen[0].titles[0][:60] if chosen[0].titles else chosen[0].sheet.name}', but "
            f"it is taken as {TABLES[wanted].lower()}."
        )
    if not chosen:
        listed = dict.fromkeys(f"{(each.titles or [each.layout])[0][:40]} ({each.place})" for each in found)
        raise AoeError(
            f"{file} has no triangle of {TABLES[wanted].lower()}. It has: {'; '.join(list(listed)[:12])}. Choose "
            "one with --at CELL or --column value=HEADER."
        )
    return [replace(each, table=wanted) for each in chosen]


def _of_segment(found: list[Block], guesses: Guesses) -> list[Block]:
    """Of tables that differ only in their sheet or title, the named segment's."""
    name = words(guesses.choices.segment or "")
    titled = [
        each
        for each in found
        if name
        and not each.segment
        and any(f" {name} " in f" {words(text)} " for text in (each.sheet.name, *each.titles))
    ]
    return titled if titled and len({(each.table, each.yearly) for each in found}) < len(found) else found


def choose_segments(pieces: Sequence[P], project: Project, in_view: str | None, guesses: Guesses) -> list[P]:
    """Give every piece a segment. Where the file has its own, a named one picks from them."""
    wanted, own = guesses.choices.segment, list(dict.fromkeys(piece.segment for piece in pieces if piece.segment))
    names = [segment.name for segment in project.segments]
    options = {**({ALL: "As the file says"} if own else {}), **{name: name for name in (*own, *names)}}
    if (
        any(re.search(r"[^\x00-\x7f]{3}|\ufffd|[\x80-\xbf¡-¿×÷]", name) for name in own)
        and (encoding := guesses.made.get("encoding"))
        and encoding.value == "cp1252"
    ):
        guesses.settle(
            "encoding",
            None,
            f"{pieces[0].where}: the file is not UTF-8, and as Windows-1252 its segments read {', '.join(own[:3])}.",
        )
    if wanted and len(own) > 1:
        pieces = [piece for piece in pieces if (piece.segment or "").casefold() == wanted.strip().casefold()]
        if not pieces:
            advice = " To add them all up, use --column segment= with no header." * ("columns.segment" in guesses.made)
            raise AoeError(f"The file has no segment '{wanted}'. It has: {', '.join(own)}.{advice}")
    if not wanted and all(piece.segment for piece in pieces):
        guesses.settle("segment", ALL, options=options)
        if {"gross", "net"} <= set(words(" ".join(own)).split()):
            guesses.note("Gross and net are taken as segments, and segments are added up. Name one as the segment.")
        return list(pieces)
    doubt = f"The project has several segments, and the file names none: {', '.join(names)}."
    name = guesses.settle("segment", in_view or (names[0] if len(names) == 1 else None), doubt, options)
    return [replace(piece, segment=name if wanted else piece.segment or name) for piece in pieces]
