"""The rules that say which segment each block is for: by a column, by its title, its sheet or its file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock, sheet_titles
from aoe_engine.importing.blocks.fee_schedules import FEES
from aoe_engine.importing.blocks.label_columns import MOST_SEGMENTS
from aoe_engine.importing.blocks.segment_totals import segment_totals
from aoe_engine.importing.blocks.sums import is_sum
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.guesses import Guesses, Refusal
from aoe_engine.importing.meaning.vocabulary import said, without_foreign_words, words
from aoe_engine.importing.meaning.words import names_in, segment_named
from aoe_engine.importing.plan.file_rows import BY_SHEET, BY_TITLE, NOT_ASKED_FOR
from aoe_engine.importing.plan.rows import Job, Pair, Row, Rows, grouped, taken_blocks
from aoe_engine.importing.tables.kinds import AOE_KINDS, WHOLE_COMPANY, figures_in
from aoe_engine.project.model import Segment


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


def _named_blocks(rows: Rows) -> list[Pair]:
    return [(row, block) for row, block in taken_blocks(rows) if block.kind and block.table != FEES and not row.problem]


def as_chosen_or_titled(rows: Rows, job: Job) -> Iterator[Row]:
    """A block is for the segment that the user chose. A title such as "Segment: Auto" holds down to the next one."""
    pairs = _named_blocks(rows)
    titled = {each: each.segment for _, each in pairs if each.segment and any(map(segment_named, each.titles))}
    for on_sheet in grouped(pairs, lambda _, block: block.sheet):
        names = {block.segment for _, block in on_sheet} - {None}
        for row, block in on_sheet:
            segment = block.segment or _nearest_above(block, titled)
            if row.choices.at == BY_SHEET and not (segment and (len(names) > 1 or block in titled or block.columns)):
                segment = block.sheet.name
            yield row.with_block(segment=row.own.segment or segment)


def by_lines_and_names(rows: Rows, job: Job) -> Iterator[Row]:
    """Where there are several segments, a block is for the line of business that its titles, sheet or file name."""
    pairs, project = _named_blocks(rows), job.project
    held = [each.name for each in project.segments if each.name != Segment().name]
    known = list(dict.fromkeys([*held, *(block.segment for _, block in pairs if block.segment)]))
    unnamed = [(row, block) for row, block in pairs if not block.segment and not row.choices.segment]
    lines = _lines([block for _, block in unnamed], known)
    apart = _told_apart([(row, block) for row, block in unnamed if not is_for_all(block) or block in lines], lines)
    if new := [name for name in dict.fromkeys(apart.values()) if name not in lines.values()]:
        # The tables beside and below one with such a name are that segment's too.
        lines = _lines([block for _, block in unnamed], [*known, *new])
    lines |= apart
    others = {name for row in rows if row.listing and row.is_taken and (name := row.own.segment)}
    is_several = len({*lines.values(), *others, *known[len(held) :]}) > 1 or len(project.segments) > 1
    for row, block in unnamed:
        if (line := lines.get(block)) and (is_several or line in known):
            yield row.with_block(segment=line)
        elif line and held and project.segments[0].has_data and not row.is_aoe:
            if line in project.segments[0].imported_as or _is_part_of(line, held[0]):
                continue
            doubt = f"{row.place} speaks of '{line}', and the project's segment is '{held[0]}'."
            yield row.asking("segment", doubt, {held[0]: held[0], line: line})


def but_for_a_word(name: str, others: Iterable[str | None]) -> str | None:
    """Return the other name that this one is, but for one foreign word."""
    own = set(words(name).split())
    shorter = [own - {word} for word in own - set(without_foreign_words(name).split())]
    return next((other for other in others if shorter and other and set(words(other).split()) in shorter), None)


def ask_if_one_segment(row: Row, name: str, other: str) -> Row:
    doubt = f"{row.place} is for '{name}', which may be the segment '{other}'."
    return row.asking("segment", doubt, {other: other, name: f"{name}, a segment of its own"})


def nearly_the_same_name(rows: Rows, job: Job) -> Iterator[Row]:
    """A new name is asked about if it is nearly another segment's, unless both have triangles of one kind."""
    pairs, held = _named_blocks(rows), [each.name for each in job.project.segments if each.has_data]
    for group in grouped(pairs, lambda _, block: block.segment):
        name = group[0][1].segment
        if name and name not in held and (other := but_for_a_word(name, [*held, *(each.segment for _, each in pairs)])):
            theirs = {row.kind for row, block in pairs if block.segment == other and not row.is_aoe}
            if theirs.isdisjoint(row.kind for row, _ in group):
                yield from (ask_if_one_segment(row, name, other) for row, _ in group if not row.choices.segment)


def within_the_limit(rows: Rows, job: Job) -> Iterable[Row]:
    if (count := len({block.segment for _, block in _named_blocks(rows)} - {None})) > MOST_SEGMENTS:
        raise AoeError(f"{rows[0].file.source.name} has {count:,} segments, and the limit is {MOST_SEGMENTS}.")
    return ()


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
        take(block, map(_without_general_ledger, block.titles) if block.postings else block.titles)
    titled, expenses = dict(found), Counter(block.sheet for block in blocks if block.kind in AOE_KINDS)
    for block in blocks:
        on_sheet = {line for each, line in titled.items() if each.sheet is block.sheet}
        # One table of AOE under several lines is for them all.
        if not is_for_all(block) and not (block.kind in AOE_KINDS and expenses[block.sheet] < len(on_sheet)):
            around = [*sheet_titles(block.sheet), *_outer_titles(block.sheet)]
            if block.postings:
                around = [*map(_without_general_ledger, around)]
            take(block, [*filter(None, [_nearest_above(block, titled)]), *around])
    return found


def _without_general_ledger(title: str) -> str:
    """Among other words around a ledger, "GL" is the general ledger, and not general liability."""
    rest = re.sub(r"(?i)(?<![a-z])g/?l(?![a-z])", "", title).strip(" _-")
    return rest or title


def _is_own(line: str | None, names: list[str], shared: Counter[str]) -> bool:
    return line is not None and line in names and shared[line] == 1


def _told_apart(pairs: list[Pair], lines: dict[SheetBlock, str]) -> dict[SheetBlock, str]:
    """Find the segments that the vocabulary lacks, by the names that tell blocks of one table apart.

    Such names are segments if the same names head another table.
    """
    named: list[tuple[dict[SheetBlock, str], bool]] = []
    for group in (group for group in grouped(pairs, lambda row, _: row.kind) if len(group) > 1):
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
            is_told = any(row.choices.at == BY_TITLE for row, _ in group)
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


def totals_by_name(rows: Rows, job: Job) -> Iterator[Row]:
    """A block that is named as a total of segments is left out. Such AOE is the pool's, if no segment has any."""
    pairs, guesses = [each for each in _named_blocks(rows) if not each[0].own.segment], Guesses(rows[0].file.choices)
    sums = segment_totals((block.segment for _, block in pairs), [each.name for each in job.project.segments], guesses)
    by_segment = {row.kind for row, block in pairs if block.segment and block.segment not in sums}
    for row, block in pairs:
        is_total = block.segment in sums or (not block.segment and bool(by_segment) and is_for_all(block))
        if is_total and (not row.is_aoe or by_segment.intersection(AOE_KINDS)):
            yield row.without("It is a total of other segments")
        else:
            yield (row.with_block(segment=WHOLE_COMPANY) if block.segment in sums else row).noting(*guesses.notes)


def totals_by_figures(rows: Rows, job: Job) -> Iterator[Row]:
    """A segment whose figures are the total of the others is left out, whatever its name. Its AOE is the pool's."""
    sums = set()
    for group in grouped((each for each in _named_blocks(rows) if each[0].pieces), lambda row, _: row.kind):
        figures = {row: figures_in(row.pieces[0]) for row, _ in group}
        largest = max(figures, key=lambda row: sum(figures[row].values()))
        is_one_each = len({block.segment for _, block in group}) == len(group) > 2
        is_chosen = largest.own.segment or largest.own.take
        if is_one_each and not is_chosen and is_sum(figures.pop(largest), list(figures.values())):
            sums.add(largest.pieces[0].segment)
            yield largest.without("Its figures are the total of the other segments")
            rows = [row for row in rows if row is not largest]
    for row, block in taken_blocks(rows):
        if block.segment and block.segment in sums:
            pooled = [replace(piece, segment=WHOLE_COMPANY) for piece in row.pieces]
            yield replace(row, pieces=pooled) if row.is_aoe else row.without("It is for a total of other segments")


def the_segment_asked_for(rows: Rows, job: Job) -> Iterator[Row]:
    """Of blocks that differ only in their segment, sheet or title, those of the segment asked for are kept."""
    if not (asked := rows[0].file.choices.segment):
        return
    wanted, pairs = words(asked), [each for each in taken_blocks(rows) if each[1].kind]
    own = list(dict.fromkeys(block.segment for row, block in pairs if block.segment and not row.own.segment))
    chosen = [row for row, block in pairs if words(block.segment or "") == wanted]
    if len(own) > 1 and not chosen:
        raise no_such_segment(asked, own, any("columns.segment" in block.columns for _, block in pairs))
    if len(own) < 2:
        has_rivals = len({row.kind for row, _ in pairs}) < len(pairs)
        titles = {row: (block.sheet.name, *block.titles) for row, block in pairs if has_rivals and not block.segment}
        chosen = [row for row, texts in titles.items() if any(f" {wanted} " in f" {words(text)} " for text in texts)]
    yield from (row.without(NOT_ASKED_FOR) for row, _ in pairs if chosen and row not in chosen and not row.own.segment)


def no_such_segment(wanted: str, own: Sequence[str], can_add_up: bool) -> AoeError:
    doubt = f"The file has no segment '{wanted}'. It has: {', '.join(own)}."
    return (
        Refusal(doubt, "To add them all up, use --column segment= with no header.") if can_add_up else AoeError(doubt)
    )
