"""How a file like this one was read before."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from aoe_engine.importing.blocks.block import Block
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.meaning.words import says_incremental, table_named, units_named, words
from aoe_engine.importing.values.dates import MONTH_OF_NAME
from aoe_engine.project.imports import Choices, ImportRecord
from aoe_engine.project.model import Project

_OF_ANY_SUCH_FILE = {"columns", "decimal", "dates", "encoding", "separator", "rows", "period"}
"""The choices that carry over to a file with the same headings but another name."""
_PART = rf"(?:[qh]\d|\d[qh]|{'|'.join(MONTH_OF_NAME)}|\d\d?)"
_DATE = re.compile(
    rf"(?:\b{_PART} ?){{0,2}}(?<!\d)(?:\d{{4}})?(?:19|20)\d\d(?:\d\d){{0,2}}(?!\d)(?: ?{_PART}\b){{0,2}}"
    r"|\b(?:[a-z]y|ye|[qh]\d ?|\d[qh])\d\d\b"
)


def layout_digest(grids: Sequence[Block], records: Sequence[Records]) -> str:
    """Of the headings, and of what the titles say: a choice made against one title does not hold against another."""
    parts = [_undated(text) for each in records for text in each.headings.values()] + [each.layout for each in grids]
    titles = [title for each in grids for title in each.titles] + [title for each in records for title in each.titles]
    for reads in (table_named, says_incremental, units_named):
        parts += [str(said) for title in titles if (said := reads(title)) is not None]
    return hashlib.sha256("|".join(parts).encode()).hexdigest()[:16]


def _undated(name: str) -> str:
    return " ".join(_DATE.sub("", words(name)).split())


def earlier_choices(
    project: Project, file: str | None, sheets: Sequence[str], given: Choices
) -> Iterator[tuple[ImportRecord, Choices]]:
    """The imports that this one may be like, the likeliest first, each with its choices under the ones now given."""

    def has_same_name(record: ImportRecord) -> bool:
        return file is not None and _undated(PurePath(record.file).stem) == _undated(PurePath(file).stem)

    by_likeness = sorted(project.imports, key=has_same_name)
    for record in reversed(by_likeness):
        before = record.choices
        if given.table not in (None, before.table):
            continue
        alike = [name for name in sheets if _undated(name) == _undated(before.sheet or "")]
        sheet = alike[0] if len(alike) == 1 else before.sheet
        same_part = given.at is None and given.sheet in (None, sheet) and (sheet is None or sheet in sheets)
        if has_same_name(record) and same_part:
            kept = before.model_dump(exclude={"valuation_date", "skip_rows"}, exclude_defaults=True)
            kept |= {"sheet": sheet} if before.sheet else {}
        elif before.columns:
            kept = before.model_dump(include=_OF_ANY_SUCH_FILE, exclude_defaults=True)
        else:
            continue
        now = given.model_dump(exclude_defaults=True)
        yield record, Choices(**{**kept, **now, "columns": {**before.columns, **given.columns}})
