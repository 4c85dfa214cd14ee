"""Decides which segment each block is for: by a column, by its title, its sheet or its file, or by asking."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock, sheet_titles
from aoe_engine.importing.blocks.label_columns import MOST_SEGMENTS
from aoe_engine.importing.blocks.ledgers import LEDGER
from aoe_engine.importing.blocks.segment_totals import segment_totals
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.guesses import Refusal
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import names_in, segment_named
from aoe_engine.importing.plan.rows import ALL, Row, taken_blocks
from aoe_engine.importing.plan.selecting import BY_SHEET, BY_TITLE, NOT_ASKED_FOR
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, is_aoe
from aoe_engine.project.model import Project, Segment


def same_line(one: str, other: str) -> bool:
    """Whether two names are of one line, as "WC", "Work. Comp." and "Workers' Compensation" are."""
    short, long = sorted(
        ([word for word in words(each).split() if word not in ("s", "and")] for each in (one, other)),
        key=lambda each: len("".join(each)),
    )
    is_cut_short = len(short) == len(long) and all(
        b == a or (b.startswith(a) and len(a) > 3) for a, b in zip(short, long)
    )
    return bool(short) and (is_cut_short or (len(long) > 1 and short == ["".join(word[0] for word in long)]))


def _is_aoe(block: SheetBlock) -> bool:
    return block.table in (LEDGER, "paid_aoe") or block.yearly == "paid_aoe"


def _names(titles: Iterable[str]) -> list[str]:
    return [name for title in titles for name in names_in(title) if not said(name).any("company")]


def _outer_titles(sheet: Sheet) -> list[str]:
    return [sheet.name, PurePath(sheet.file).stem]


def line_among(titles: Iterable[str], known: Sequence[str]) -> str | None:
    """The first name that is a segment's, or that the vocabulary has as a line of business."""
    for title in filter(None, titles):
        if exact := [each for each in known if words(each) == words(title)]:
            return exact[0]
        for name in _names([title]):
            if (alike := [each for each in known if same_line(name, each)]) or said(name).any("line"):
                return alike[0] if alike else name
    return None


def is_for_all(block: SheetBlock) -> bool:
    """Whether a block's titles say that it is for the whole company."""
    pieces = [piece for title in (*block.titles, block.sheet.name) for piece in re.split(r"[-–—:,]", title)]
    return any(said(each).any("whole") or words(each) in ("total", "summary", "combined") for each in pieces)


def name_segments(rows: list[Row], project: Project) -> None:
    """Give each block the segment that its words name, before it is read, and leave out totals of segments."""
    pairs = [(row, block) for row, block in taken_blocks(rows) if not row.problem]
    _under_segment_titles([block for _, block in pairs])
    held = [each.name for each in project.segments if each.name != Segment().name]
    known = list(dict.fromkeys([*held, *(block.segment for _, block in pairs if block.segment)]))
    for row, block in pairs:
        if row.own.segment not in (None, ALL):
            block.segment = row.own.segment
        elif row.file.guesses.choices.at == BY_SHEET:
            block.segment = block.segment or block.sheet.name
    open_pairs = [(row, block) for row, block in pairs if not block.segment and not row.file.guesses.choices.segment]
    lines = _lines([block for _, block in open_pairs], known)
    apart = _told_apart([(row, block) for row, block in open_pairs if not is_for_all(block) or block in lines], lines)
    if new := [name for name in dict.fromkeys(apart.values()) if name not in lines.values()]:
        # The tables beside and below one with such a name are that segment's too.
        lines = _lines([block for _, block in open_pairs], [*known, *new])
    lines |= apart
    others = {name for row in rows if row.listing and row.is_taken and (name := row.own.segment)}
    is_several = len({*lines.values(), *others, *known[len(held) :]}) > 1 or len(project.segments) > 1
    for row, block in open_pairs:
        if (line := lines.get(block)) and (is_several or line in known):
            block.segment = line
        elif line and held and project.segments[0].has_data and not _is_aoe(block) and not _is_part_of(line, held[0]):
            doubt = f"{row.place} speaks of '{line}', and the project's segment is '{held[0]}'."
            row.problem = row.guesses.ask("segment", doubt, {held[0]: held[0], line: line})
    _without_totals(rows, project)
    _of_the_segment_named(rows)
    if (count := len({block.segment for _, block in taken_blocks(rows)} - {None})) > MOST_SEGMENTS:
        raise AoeError(f"{rows[0].file.source.name} has {count:,} segments, and the limit is {MOST_SEGMENTS}.")


def _is_part_of(one: str, other: str) -> bool:
    """Whether the line `one` may be the segment `other`: one name is within the other, or `other` names no line."""
    first, second = (set(words(each).split()) for each in (one, other))
    return first <= second or second <= first or not said(other).any("line")


def _nearest_above(block: SheetBlock, titled: dict[SheetBlock, str]) -> str | None:
    (top, left), on_sheet = block.area.first, [each for each in titled if each.sheet is block.sheet]
    above = [each for each in on_sheet if each.area.first[0] <= top]
    nearest = max(
        above,
        key=lambda each: (each.area.first[0], each.area.first[1] <= left, -abs(each.area.first[1] - left)),
        default=None,
    )
    return titled[nearest] if nearest else None


def _under_segment_titles(blocks: list[SheetBlock]) -> None:
    """Give each block the segment of a title such as "Segment: Auto", which holds down to the next one."""
    titled = {each: each.segment for each in blocks if each.segment and any(map(segment_named, each.titles))}
    if titled:
        for block in blocks:
            block.segment = block.segment or _nearest_above(block, titled)


def _lines(blocks: list[SheetBlock], known: list[str]) -> dict[SheetBlock, str]:
    """Find each block's line of business: in its own titles, or else in those above it, its sheet's or its file's."""
    found: dict[SheetBlock, str] = {}
    known = list(known)

    def take(block: SheetBlock, titles: Iterable[str]) -> None:
        if block not in found and (line := line_among(titles, known)):
            found[block] = line
            if line not in known:
                known.append(line)

    for block in blocks:
        take(block, block.titles)
    titled, expenses = dict(found), Counter(block.sheet for block in blocks if _is_aoe(block))
    for block in blocks:
        on_sheet = {line for each, line in titled.items() if each.sheet is block.sheet}
        # One table of AOE under several lines is for them all.
        if not is_for_all(block) and not (_is_aoe(block) and expenses[block.sheet] < len(on_sheet)):
            around = [*sheet_titles(block.sheet), *_outer_titles(block.sheet)]
            if block.table == LEDGER or block.postings:
                around = [*map(_without_general_ledger, around)]
            take(block, [*filter(None, [_nearest_above(block, titled)]), *around])
    return found


def _without_general_ledger(title: str) -> str:
    """Among other words around a ledger, "GL" is the general ledger, and not general liability."""
    rest = re.sub(r"(?i)(?<![a-z])g/?l(?![a-z])", "", title).strip(" _-")
    return rest or title


def _is_own(line: str | None, names: list[str], shared: Counter[str]) -> bool:
    return line is not None and line in names and shared[line] == 1


def _told_apart(pairs: list[tuple[Row, SheetBlock]], lines: dict[SheetBlock, str]) -> dict[SheetBlock, str]:
    """Find the segments that the vocabulary lacks, by the names that tell blocks of one table apart.

    Such names are segments if the same names head another table.
    """
    groups: dict[tuple[str | None, str], list[tuple[Row, SheetBlock]]] = {}
    for row, block in pairs:
        groups.setdefault((block.table, block.yearly), []).append((row, block))
    named: list[tuple[dict[SheetBlock, str], bool]] = []
    for group in (group for group in groups.values() if len(group) > 1):
        names = {block: _names([*block.titles, *_outer_titles(block.sheet)]) for _, block in group}
        shared = Counter(name for each in names.values() for name in set(each))
        own = {block: next((name for name in each if shared[name] == 1), "") for block, each in names.items()}
        if all(own.values()) and not any(said(name).any("version", "part") for name in own.values()):
            own = {
                block: lines[block]
                if same_line(lines.get(block, ""), name) or _is_own(lines.get(block), names[block], shared)
                else name
                for block, name in own.items()
            }
            is_told = any(row.file.guesses.choices.at == BY_TITLE for row, _ in group)
            named.append((own, is_told or sum(bool(said(name).any("line")) for name in own.values()) * 2 >= len(own)))
    times = Counter(frozenset(own.values()) for own, _ in named)
    found = {
        block: name
        for own, is_sure in named
        if is_sure or times[frozenset(own.values())] > 1
        for block, name in own.items()
    }
    known = list(dict.fromkeys(found.values()))
    rest = {
        block: line_among([*block.titles, *_outer_titles(block.sheet)], known)
        for _, block in pairs
        if block not in found and known
    }
    return {block: name for block, name in rest.items() if name in known and name} | found


def _without_totals(rows: list[Row], project: Project) -> None:
    """Leave out the blocks that are named as totals of segments.

    Such AOE is the company's, if no segment has its own.
    """
    pairs = taken_blocks(rows)
    for file in dict.fromkeys(row.file for row in rows):
        own = [(row, block) for row, block in pairs if row.file is file and not row.own.segment]
        sums = segment_totals(
            (block.segment for _, block in own), [each.name for each in project.segments], file.guesses
        )
        for row, block in own:
            if (
                block.segment in sums
                and _is_aoe(block)
                and not any(_is_aoe(other) and other.segment not in (None, *sums) for _, other in own)
            ):
                block.segment = WHOLE_COMPANY
            elif block.segment in sums:
                row.leave_out("It is a total of other segments")
    by_segment = {(block.table, block.yearly) for _, block in pairs if block.segment}
    for row, block in pairs:
        if (
            not block.segment
            and is_for_all(block)
            and by_segment
            and (not _is_aoe(block) or (block.table, block.yearly) in by_segment)
        ):
            row.leave_out("It is a total of other segments")


def _of_the_segment_named(rows: list[Row]) -> None:
    """Of blocks that differ only in their segment, sheet or title, keep those of the segment that the user named."""
    for file in dict.fromkeys(row.file for row in rows if row.file.guesses.choices.segment):
        wanted, pairs = (
            words(file.guesses.choices.segment or ""),
            taken_blocks([row for row in rows if row.file is file]),
        )
        own = list(dict.fromkeys(block.segment for row, block in pairs if block.segment and not row.own.segment))
        chosen = [block for _, block in pairs if words(block.segment or "") == wanted]
        if len(own) > 1 and not chosen:
            raise no_such_segment(
                str(file.guesses.choices.segment), own, any("columns.segment" in block.columns for _, block in pairs)
            )
        if len(own) < 2:
            chosen = [
                block
                for _, block in pairs
                if not block.segment
                and any(f" {wanted} " in f" {words(text)} " for text in (block.sheet.name, *block.titles))
            ]
            chosen = chosen if len({(block.table, block.yearly) for _, block in pairs}) < len(pairs) else []
        for row, block in pairs:
            if chosen and block not in chosen and not row.own.segment:
                row.leave_out(NOT_ASKED_FOR)


def no_such_segment(wanted: str, own: Sequence[str], can_add_up: bool) -> AoeError:
    doubt = f"The file has no segment '{wanted}'. It has: {', '.join(own)}."
    return (
        Refusal(doubt, "To add them all up, use --column segment= with no header.") if can_add_up else AoeError(doubt)
    )


def assign_segments(rows: list[Row], project: Project, in_view: str | None) -> None:
    """Give every table that was read its segment."""
    read = [row for row in rows if row.pieces]
    for row in read:
        with row.attempt():
            _as_chosen(row)
    own = list(dict.fromkeys(name for row in rows if row.is_taken for name in row.segments if name != WHOLE_COMPANY))
    held = [each.name for each in project.segments]
    keeps_held = len(held) > 1 or project.segments[0].has_data or not own
    in_use = list({name.casefold(): name for name in (held + own if keeps_held else own)}.values())
    for row in (row for row in rows if row.is_taken and row.can_be_taken and row.asked != "segment"):
        is_expense = bool(row.block and _is_aoe(row.block))
        names = [WHOLE_COMPANY, *own, *held] if is_expense else [*own, *held]
        options = {name: name for name in names}
        if row.run and len({each.segment for each in row.run.pieces}) > 1:
            options = {ALL: "As the file says"} | options
        guess: str | None
        if row.segments:
            guess = row.segments[0] if len(row.segments) == 1 else ALL
        else:
            guess = _unnamed(row, in_use, own, in_view)
        if guess is None and row.pieces:
            doubt = f"{row.place} names no segment, and there are several: {', '.join(in_use)}."
            row.problem, row.pieces = row.guesses.ask("segment", doubt, options), []
        else:
            row.guesses.show("segment", guess, options)
            row.pieces = [replace(piece, segment=piece.segment or guess) for piece in row.pieces]
    if {"gross", "net"} <= set(words(" ".join(own)).split()) and read:
        read[0].guesses.note("Gross and net are taken as segments, and segments are added up. Name one as the segment.")


def _as_chosen(row: Row) -> None:
    """Put a row's tables in the segment that the user chose; or, if they are for several, keep only that one's."""
    wanted = row.own.segment or row.file.guesses.choices.segment
    own = list(dict.fromkeys(piece.segment for piece in row.pieces if piece.segment))
    encoding = row.file.guesses.made.get("encoding")
    if (
        any(re.search(r"[^\x00-\x7f]{3}|\ufffd|[\x80-\xbf¡-¿×÷]", name) for name in own)
        and encoding
        and encoding.value == "cp1252"
    ):
        doubt = f"{row.place}: the file is not UTF-8, and as Windows-1252 its segments read {', '.join(own[:3])}."
        row.guesses.settle("encoding", None, doubt)
    if wanted in (None, ALL):
        return
    wanted = WHOLE_COMPANY if wanted.strip().casefold() == WHOLE_COMPANY.casefold() else wanted
    if len(own) > 1:
        row.pieces = [piece for piece in row.pieces if (piece.segment or "").casefold() == wanted.strip().casefold()]
        if not row.pieces:
            raise no_such_segment(wanted, own, True)
    if wanted == WHOLE_COMPANY and not all(map(is_aoe, row.pieces)):
        raise AoeError(f"{row.place}: only paid AOE can be for the whole company. Give it a segment.")
    row.pieces = [replace(piece, segment=wanted) for piece in row.pieces]


def _unnamed(row: Row, in_use: list[str], own: list[str], in_view: str | None) -> str | None:
    """Choose the segment of a table that names none; `None` if that has to be asked.

    A ledger's accounts need the pool, and so does AOE that is for several segments.
    """
    if row.block and _is_aoe(row.block):
        has_accounts = any(isinstance(piece, Expense) and set(piece.accounts) != {""} for piece in row.pieces)
        if len(in_use) == 1:
            return WHOLE_COMPANY if has_accounts else in_use[0]
        return WHOLE_COMPANY if len(own) > 1 or has_accounts or is_for_all(row.block) else None
    if len(in_use) == 1:
        return in_use[0]
    return None if own else in_view
