"""The rules that say which of the project's segments each table goes to, once it has been read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from aoe_engine.errors import AoeError
from aoe_engine.importing.guesses import ALL, Guess, Guesses
from aoe_engine.importing.meaning.vocabulary import words
from aoe_engine.importing.plan.remembering import is_named_like
from aoe_engine.importing.plan.rows import Job, Row, Rows
from aoe_engine.importing.plan.segments import is_for_all, no_such_segment, same_line
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, FeeTerms, Triangle, is_aoe
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.timeline import month_of, origin_label

_GARBLED = re.compile(r"[^\x00-\x7f]{3}|\ufffd|[\x80-\xbf¡-¿×÷]")
_AGREEING = 0.8
"""The share of the cells in common that must be the same for a triangle to be a later one of a segment's own."""


def _names(rows: Rows) -> list[str]:
    """Return the segments that the import has claims or expense for."""
    named = (name for row in rows if row.is_taken and row.kind != "fees" for name in row.segments)
    return list(dict.fromkeys(name for name in named if name != WHOLE_COMPANY))


def as_chosen(rows: Rows, job: Job) -> Iterator[Row]:
    """A row's tables go to the segment that the user chose. If they are for several, only that one's are kept."""

    def place(row: Row, guesses: Guesses) -> Row:
        wanted, own = row.choices.segment, list(dict.fromkeys(piece.segment for piece in row.pieces if piece.segment))
        if any(map(_GARBLED.search, own)) and getattr(row.file.made.get("encoding"), "value", "") == "cp1252":
            doubt = f"{row.place}: the file is not UTF-8, and as Windows-1252 its segments read {', '.join(own[:3])}."
            guesses.settle("encoding", None, doubt)
        if wanted is None or (own == [WHOLE_COMPANY] and row.kind == "fees"):
            return row
        wanted = WHOLE_COMPANY if wanted.strip().casefold() == WHOLE_COMPANY.casefold() else wanted
        kept = [
            each for each in row.pieces if len(own) < 2 or str(each.segment).casefold() == wanted.strip().casefold()
        ]
        if not kept:
            raise no_such_segment(wanted, own, True)
        if wanted == WHOLE_COMPANY and not all(map(is_aoe, kept)):
            raise AoeError(f"{row.place}: only paid AOE can be for the whole company. Give it a segment.")
        return replace(row, pieces=[replace(piece, segment=wanted) for piece in kept])

    yield from (row.tried(partial(place, row)) for row in rows if row.pieces)


def renamed_since(rows: Rows, job: Job) -> Iterator[Row]:
    """A name that the project lacks is a segment's if files had that name for it before, or if its history is there."""
    held = {each.name.casefold() for each in job.project.segments}
    names = list(dict.fromkeys(name for row in rows if row.pieces for name in row.segments))
    free = [each for each in job.project.segments if each.name.casefold() not in map(str.casefold, names)]
    renamed = {}
    for name in (name for name in names if name.casefold() not in held and name != job.choices.segment):
        alike = [
            each for each in free if name.casefold() in map(str.casefold, (*each.imported_as, each.prior_name or ""))
        ]
        alike = alike or [each for each in free if any(_carries_on(row, name, each, job.project) for row in rows)]
        if len(alike) == 1:
            renamed[name] = alike[0].name
            free.remove(alike[0])
    for row in rows:
        if own := {name: renamed[name] for name in row.segments if name in renamed and row.pieces}:
            pieces = [replace(each, segment=own.get(str(each.segment), each.segment)) for each in row.pieces]
            notes = (f"The file's '{old}' is the project's '{new}'." for old, new in own.items())
            yield replace(row.noting(*notes), pieces=pieces, renamed=own)


def _carries_on(row: Row, name: str, segment: Segment, project: Project) -> bool:
    """Whether a row has, under `name`, a triangle whose history is the segment's."""
    was_imported = any(table.startswith(f"{name}: ") for each in project.imports for table in each.tables)
    is_next_file = any(is_named_like(each, row.file.source) for each in project.imports)
    for piece in (each for each in row.pieces if isinstance(each, Triangle) and each.segment == name):
        held = getattr(segment.triangles, piece.table, {})
        origins = {
            start: held.get(origin_label(start, piece.origin_months, project.year_end_month), {})
            for start, _ in piece.cells
        }
        same = [
            origins[start][end - start] == value
            for (start, end), value in piece.cells.items()
            if value and end - start in origins[start]
        ]
        is_later = piece.valuation > month_of((project.prior or project).valuation_date)
        if (was_imported or (is_next_file and is_later)) and len(same) > 2 and sum(same) >= _AGREEING * len(same):
            return True
    return False


def for_those_that_name_none(rows: Rows, job: Job) -> Iterator[Row]:
    """A table that names no segment is for the only one. AOE for several is the pool's, and all else is asked about."""
    own, held = _names(rows), [each.name for each in job.project.segments]
    keeps_held = len(held) > 1 or job.project.segments[0].has_data or not own
    in_use = list({name.casefold(): name for name in (held + own if keeps_held else own)}.values())
    for row in (row for row in rows if row.is_taken and row.can_be_taken and row.asked != "segment"):
        options = {name: name for name in ([WHOLE_COMPANY, *own, *held] if row.is_aoe else [*own, *held])}
        if row.run and len({each.segment for each in row.run.pieces}) > 1:
            options = {ALL: "As the file says"} | options
        guess = _unnamed(row, in_use, own, job.in_view)
        if row.segments:
            guess = row.segments[0] if len(row.segments) == 1 else ALL
        if guess is None and row.pieces:
            doubt = f"{row.place} names no segment, and there are several: {', '.join(in_use)}."
            yield replace(row.asking("segment", doubt, options), pieces=())
            continue
        if {"gross", "net"} <= set(words(" ".join(own)).split()):
            row = row.noting("Gross and net are taken as segments, and segments are added up. Name one as the segment.")
        pieces = [replace(piece, segment=piece.segment or guess) for piece in row.pieces]
        yield replace(row.showing("segment", Guess("Segment", guess, options)), pieces=pieces)


def _unnamed(row: Row, in_use: list[str], own: list[str], in_view: str | None) -> str | None:
    """Choose the segment of a table that names none; `None` if that has to be asked."""
    if row.block and row.is_aoe:
        has_accounts = any(isinstance(piece, Expense) and set(piece.accounts) != {""} for piece in row.pieces)
        if has_accounts or (len(in_use) > 1 and (len(own) > 1 or is_for_all(row.block))):
            return WHOLE_COMPANY
        return in_use[0] if len(in_use) == 1 else None
    if len(in_use) == 1:
        return in_use[0]
    return None if own else in_view


def fees_to_their_claims(rows: Rows, job: Job) -> Iterator[Row]:
    """A fee is for the segment of that name. One for a name that no claims have is asked about."""
    names = list(dict.fromkeys([*_names(rows), *(each.name for each in job.project.segments if each.has_data)]))
    for row in (row for row in rows if names and not row.own.segment and not any(each.problem for each in rows)):
        for piece in (each for each in row.pieces if isinstance(each, FeeTerms) and each.segment != WHOLE_COMPANY):
            if len(alike := [name for name in names if same_line(name, str(piece.segment))]) == 1:
                yield replace(row, pieces=[replace(piece, segment=alike[0])])
            elif piece.segment not in names:
                doubt = f"{row.place} has the fees for '{piece.segment}', and there are no claims of that name."
                yield row.asking("segment", doubt, {name: name for name in names})
