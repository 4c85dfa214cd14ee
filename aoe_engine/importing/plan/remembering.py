"""Records how each file was read, and finds those choices again for a file like it."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, product
from pathlib import PurePath

from aoe_engine.importing.blocks.block import titles_above
from aoe_engine.importing.blocks.finding import FoundTables
from aoe_engine.importing.files.sources import Source
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import NOT_DATA, says_incremental, table_named, units_named
from aoe_engine.importing.plan.rows import File, Row
from aoe_engine.importing.values.dates import MONTH_OF_NAME
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.imports import Choices, ImportRecord, Tally
from aoe_engine.project.model import Project

_OF_ANY_SUCH_FILE = {"columns", "decimal", "dates", "encoding", "separator", "rows", "period", "amounts"}
"""The choices that carry over to a file with the same headings but another name."""
_OF_THE_DAY = ("valuation_date", "skip_rows", "as_is")
_MOST_TRIED = 5
"""Only this many earlier imports are tried, since each means looking through the file again."""
_MOST_TITLES = 16
_NEWLY_KNOWN = re.compile(r"(?i)during|\bthis |\bin (the )?(month|q)")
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


def is_laid_out_as(record: ImportRecord, found: FoundTables) -> bool:
    return layout_digest(found) == record.layout or (record.blocks is None and record.layout in _in_version_1(found))


def _in_version_1(found: FoundTables) -> Iterator[str]:
    """Yield the digests that format version 1 may have had for this file.

    Its vocabulary differed, so a title or two may have named another table; and it did not read an ampersand.
    """
    headings, layouts, titles = _outline(found)
    parts = [*(undated(re.sub(r"(?i)(?<!\ba)&|#", " ", text)) for text in headings), *layouts]
    now = {title: table_named(title) for title in titles}
    usual = {title: "reported_losses" if table == "incurred_with_ibnr" else table for title, table in now.items()}
    doubtful = [title for title in now if said(title).meanings][:_MOST_TITLES]
    forms = [says_incremental(title) for title in titles]
    known_then = [None if _NEWLY_KNOWN.search(title) else form for title, form in zip(titles, forms)]
    for others in combinations(doubtful, min(2, len(doubtful))):
        for form, tables in product((forms, known_then), product((None, NOT_DATA, *TRIANGLES), repeat=len(others))):
            then = usual | dict(zip(others, tables))
            yield _digest([*parts, *map(then.get, titles), *form, *map(units_named, titles)])


def undated(name: str) -> str:
    """Return a name's words without any date, so that it is the same from one period to the next."""
    return " ".join(_DATE.sub("", words(name)).split())


def earlier_choices(
    project: Project, source: Source, sheets: Sequence[str], given: Choices
) -> Iterator[tuple[ImportRecord, Choices, bool]]:
    """Yield the imports that this one may be like, the likeliest first.

    Each comes with its choices, overlaid by those now given, and with whether its file had the same name.
    """
    return islice(_earlier(project, source, sheets, given), _MOST_TRIED)


def _earlier(
    project: Project, source: Source, sheets: Sequence[str], given: Choices
) -> Iterator[tuple[ImportRecord, Choices, bool]]:
    def has_same_name(record: ImportRecord) -> bool:
        return source.path is not None and undated(PurePath(record.file).stem) == undated(source.path.stem)

    for record in sorted(project.imports, key=has_same_name)[::-1]:
        before = record.choices
        if given.table not in (None, before.table):
            continue
        alike = [name for name in sheets if undated(name) == undated(before.sheet or "")]
        sheet = alike[0] if len(alike) == 1 else before.sheet
        same_part = given.at is None and given.sheet in (None, sheet) and (sheet is None or sheet in sheets)
        if has_same_name(record) and same_part:
            kept = before.model_dump(exclude=set(_OF_THE_DAY), exclude_defaults=True)
            kept |= {"sheet": sheet} if before.sheet else {}
            # A range that was marked by hand would miss a longer table's new figures.
            if before.marked and record.sha256 != source.sha256:
                kept = {key: value for key, value in kept.items() if key not in ("marked", "table")}
        elif before.columns or before.amounts:
            kept = before.model_dump(include=_OF_ANY_SUCH_FILE, exclude_defaults=True)
        else:
            continue
        now = given.model_dump(exclude_defaults=True)
        tables = {key: kept.get(key, {}) | now.get(key, {}) for key in ("columns", "amounts", "where")}
        yield record, Choices(**{**kept, **now, **tables}), has_same_name(record)


def with_records(before: Project, after: Project, files: Sequence[File], rows: Sequence[Row]) -> Project:
    """Add to the project a record of each file that was imported, in place of an earlier one for the same tables."""
    records = list(after.imports)
    for file in files:
        own = [row for row in rows if row.file is file]
        taken = [row for row in own if row.pieces or row.joined_to]
        if not taken or not (file.source.path or taken[0].run):
            continue
        chosen = {row.key: row.own.model_copy(update=dict.fromkeys(_OF_THE_DAY)) for row in own}
        record = ImportRecord(
            file=file.source.name.encode(errors="replace").decode(),
            sha256=file.source.sha256,
            layout=file.layout,
            choices=file.guesses.choices,
            blocks={key: choices for key, choices in chosen.items() if choices != Choices()},
            valuation_date=after.valuation_date if after.valuation_date != before.valuation_date else None,
            tables=tuple(dict.fromkeys(f"{piece.segment}: {piece.title}" for row in taken for piece in row.pieces)),
            reconciliation=_added([row.run.tallies for row in taken if row.run]),
        )
        alike = [each for each in records if (each.file, each.tables) == (record.file, record.tables)]
        records = [*(each for each in records if each not in alike), record]
    return apply_edits(after, [(("imports",), tuple(records))])


def _added(reconciliations: Sequence[Sequence[Tally]]) -> tuple[Tally, ...]:
    """Add up the reconciliations of the loss runs in one file."""
    found: dict[str, Tally] = {}
    for tally in (tally for each in reconciliations for tally in each):
        held = found.get(tally.what, Tally(what=tally.what, rows=0))
        amounts = {name: round(held.amounts.get(name, 0.0) + amount, 2) for name, amount in tally.amounts.items()}
        found[tally.what] = Tally(what=tally.what, rows=held.rows + tally.rows, amounts=held.amounts | amounts)
    return tuple(found.values())
