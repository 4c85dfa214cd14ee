"""Records how each file was read, and finds those choices again for a file like it."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, islice, product
from pathlib import PurePath
from typing import Any, NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import titles_above
from aoe_engine.importing.blocks.finding import FoundTables, look_through
from aoe_engine.importing.blocks.marked import grown
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.guesses import Guesses, overlaid
from aoe_engine.importing.meaning.units import units_named
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import NOT_DATA, says_incremental, table_named
from aoe_engine.importing.plan.rows import Job, Row
from aoe_engine.importing.tables.kinds import KINDS
from aoe_engine.importing.values.dates import MONTH_OF_NAME
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.imports import Choices, ImportRecord, Tally
from aoe_engine.project.model import Project

_WORDING = 3
_NO_LABELS: dict[str, Any] = {"first_year": None, "labels": {}}
_OF_ANY_SUCH_FILE = {"columns", "decimal", "dates", "encoding", "separator", "rows", "period", "amounts"}
"""The choices that carry over to a file with the same headings but another name."""
_OF_THE_DAY = ("valuation_date", "skip_rows", "as_is")
_MOST_TRIED = 5
"""Only this many earlier imports are tried, since each means looking through the file again."""
_MOST_TITLES = 16
_NEWLY_KNOWN = re.compile(r"(?i)during|\bthis |\bin (the )?(month|q)")
_LONG_KNOWN = re.compile(r"(?i)(?<![\d,.])000|thousand|million|dollars|\bin 1|\b[kmt]\w{0,3}\b")
_PART = rf"(?:[qh]\d|\d[qh]|{'|'.join(MONTH_OF_NAME)}|\d\d?)"
_DATE = re.compile(
    rf"(?:\b{_PART} ?){{0,2}}(?<!\d)(?:\d{{4}})?(?:19|20)\d\d(?:\d\d){{0,2}}(?!\d)(?: ?{_PART}\b){{0,2}}"
    r"|\b(?:[a-z]y|ye|[qh]\d ?|\d[qh])\d\d\b"
)


def _outline(found: FoundTables) -> tuple[list[str], list[str], list[str]]:
    """Return the headings of a file's records, the layouts of its grids, and all their titles."""
    grids = [each for each in found.grids if not each.beside]
    titles = [title for each in grids for title in each.titles]
    titles += [title for each in found.records for title in titles_above(each.view.sheet, each.area)]
    return [text for each in found.records for text in each.headings.values()], [each.layout for each in grids], titles


def _digest(parts: Iterable[object]) -> str:
    return hashlib.sha256("|".join(str(part) for part in parts if part is not None).encode()).hexdigest()[:16]


def layout_digest(found: FoundTables) -> str:
    """Hash a file's headings and what its titles say: a choice made against one title does not hold against another."""
    headings, layouts, titles = _outline(found)
    readings = (reads(title) for reads in (table_named, says_incremental, units_named) for title in titles)
    return _digest([*map(undated, headings), *layouts, *readings])


def _is_laid_out_as(record: ImportRecord, found: FoundTables) -> bool:
    is_older = record.wording < _WORDING
    return layout_digest(found) == record.layout or (is_older and record.layout in _earlier_digests(found))


def _earlier_digests(found: FoundTables) -> Iterator[str]:
    """Yield the digests that format versions 1 and 2 may have had for this file.

    Their vocabularies were smaller, so a title or two may have named another table, or no units. Version 1 did not read
    an ampersand, and had no table for losses with IBNR.
    """
    headings, layouts, titles = _outline(found)
    now = {title: table_named(title) for title in titles}
    at_first = {title: "reported_losses" if table == "incurred_with_ibnr" else table for title, table in now.items()}
    without_signs = [re.sub(r"(?i)(?<!\ba)&|#", " ", text) for text in headings]
    forms, units = [says_incremental(title) for title in titles], [units_named(title) for title in titles]
    forms_then = [None if _NEWLY_KNOWN.search(title) else form for title, form in zip(titles, forms)]
    units_then = [size if _LONG_KNOWN.search(title) else None for title, size in zip(titles, units)]
    versions = {
        (tuple(map(undated, texts)), tuple(usual.items()), (*form, *size))
        for (texts, usual, form), size in product(
            ((headings, now, forms), (without_signs, at_first, forms), (without_signs, at_first, forms_then)),
            (units, units_then),
        )
    }
    doubtful = [title for title in now if said(title).meanings][:_MOST_TITLES]
    for others in combinations(doubtful, min(2, len(doubtful))):
        for (texts, usual, rest), tables in product(versions, product((None, NOT_DATA, *KINDS), repeat=len(others))):
            then = dict(usual) | dict(zip(others, tables))
            yield _digest([*texts, *layouts, *map(then.get, titles), *rest])


def undated(name: str) -> str:
    """Return a name's words without any date, so that it is the same from one period to the next."""
    return " ".join(_DATE.sub("", words(name)).split())


class Earlier(NamedTuple):
    """A file as it is found with the choices that were made for one like it."""

    guesses: Guesses
    found: FoundTables
    chosen: dict[str, Choices]
    """What was chosen for that file's blocks and lists, by their keys."""


def as_before(source: Source, job: Job, changes: Mapping[str, Any]) -> Earlier | None:
    """Look through a file with the choices made for the last one that, so read, had the same layout, if any had.

    `changes` are the answers that have been given since for the whole file.
    """

    def looked_through(guesses: Guesses) -> FoundTables:
        return look_through(source.sheets(guesses), guesses, source.path is not None, job.progress)

    for record, choices, chosen in islice(_earlier(source, job.project, job.choices), _MOST_TRIED):
        guesses = Guesses(overlaid(choices, changes))
        with suppress(AoeError):
            found = looked_through(guesses)
            # A marked range has no layout to know it by. An answer that was given since may itself change the layout.
            is_known = record.sha256 == source.sha256 or (choices.marked and is_named_like(record, source))
            if is_known or _is_laid_out_as(record, looked_through(Guesses(choices)) if changes else found):
                if choices != job.choices or chosen:
                    guesses.note(f"The choices made for {record.file} are used again.")
                return Earlier(guesses, found, chosen)
    return None


def is_named_like(record: ImportRecord, source: Source) -> bool:
    return source.path is not None and undated(PurePath(record.file).stem) == undated(source.path.stem)


def _earlier(
    source: Source, project: Project, given: Choices
) -> Iterator[tuple[ImportRecord, Choices, dict[str, Choices]]]:
    """Yield the imports that this one may be like, the likeliest first.

    Each comes with the choices that carry over: those for the file, under the ones now given, and those for its parts.
    """
    sheets = source.sheets(Guesses(given)) if project.imports else []
    names = [sheet.name for sheet in sheets]
    for record in sorted(project.imports, key=lambda each: is_named_like(each, source))[::-1]:
        before, chosen = record.choices, record.blocks or {}
        if given.table not in (None, before.table):
            continue
        alike = [name for name in names if undated(name) == undated(before.sheet or "")]
        sheet = alike[0] if len(alike) == 1 else before.sheet
        same_part = given.at is None and given.sheet in (None, sheet) and (sheet is None or sheet in names)
        if is_named_like(record, source) and same_part:
            kept = before.model_dump(exclude=set(_OF_THE_DAY), exclude_defaults=True)
            kept |= {"sheet": sheet} if before.sheet else {}
            if before.marked and record.sha256 != source.sha256:
                # A later file's range is longer, and may start with another year.
                kept = {**kept, **_NO_LABELS, "marked": ()}
                chosen = {key: each.model_copy(update=_NO_LABELS) for key, each in chosen.items()}
                with suppress(AoeError):
                    kept["marked"] = tuple(grown(sheets, place) for place in before.marked)
        else:
            kept = before.model_dump(include=_OF_ANY_SUCH_FILE, exclude_defaults=True)
            chosen = {key: each for key, each in chosen.items() if "|list|" in key}
            if not (before.columns or before.amounts or chosen):
                continue
        yield record, overlaid(Choices(**kept), given.model_dump(exclude_defaults=True)), chosen


def with_records(before: Project, after: Project, rows: Sequence[Row]) -> Project:
    """Add to the project a record of each file that was imported, in place of an earlier one for the same tables."""
    records = list(after.imports)
    for file in dict.fromkeys(row.file for row in rows):
        own = [row for row in rows if row.file is file]
        taken = [row for row in own if row.pieces or row.joined_to]
        if not taken or not (file.source.path or taken[0].run):
            continue
        chosen = {row.key: row.own.model_copy(update=dict.fromkeys(_OF_THE_DAY)) for row in own}
        chosen |= {row.list_key: file.chosen[row.list_key] for row in own if row.records}
        record = ImportRecord(
            file=file.source.name.encode(errors="replace").decode(),
            sha256=file.source.sha256,
            layout=file.layout,
            wording=_WORDING,
            choices=file.choices,
            blocks={key: choices for key, choices in chosen.items() if choices != Choices()},
            valuation_date=after.valuation_date if after.valuation_date != before.valuation_date else None,
            tables=tuple(dict.fromkeys(f"{piece.segment}: {piece.title}" for row in taken for piece in row.pieces)),
            reconciliation=_added([row.run.tallies for row in taken if row.run]),
        )
        alike = [each for each in records if (each.file, each.tables) == (record.file, record.tables)]
        records = [*(each for each in records if each not in alike), record]
    return apply_edits(after, [(("imports",), tuple(records)), *_names_in_the_files(after, rows)])


def _names_in_the_files(project: Project, rows: Sequence[Row]) -> Iterator[Edit]:
    """Yield the edits by which each segment remembers what this import called it."""
    called = {str(piece.segment).strip(): str(piece.segment).strip() for row in rows for piece in row.pieces}
    called |= {old: new for row in rows for old, new in row.renamed.items()}
    for at, segment in enumerate(project.segments):
        names = [old[:120] for old, new in called.items() if new.casefold() == segment.name.casefold()]
        if set(names) - set(segment.imported_as):
            yield ("segments", at, "imported_as"), tuple(dict.fromkeys((*segment.imported_as, *names)))


def _added(reconciliations: Sequence[Sequence[Tally]]) -> tuple[Tally, ...]:
    """Add up the reconciliations of the loss runs in one file."""
    found: dict[str, Tally] = {}
    for tally in (tally for each in reconciliations for tally in each):
        held = found.get(tally.what, Tally(what=tally.what, rows=0))
        amounts = {name: round(held.amounts.get(name, 0.0) + amount, 2) for name, amount in tally.amounts.items()}
        found[tally.what] = Tally(what=tally.what, rows=held.rows + tally.rows, amounts=held.amounts | amounts)
    return tuple(found.values())
