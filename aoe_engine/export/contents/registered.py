"""The exhibits that the register puts in the standard deliverable, because the job calls for them."""

from __future__ import annotations

from collections.abc import Iterator

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.engagement.engagement import Subject
from aoe_engine.engagement.entries import ExhibitEntry
from aoe_engine.engagement.register import REGISTER
from aoe_engine.exhibit.extract import Extract, column_of
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.export.contents.entry import Entry, entry_of, tables_of, trimmed


def called_for(catalogue: Catalogue, index: int | None) -> Iterator[Entry]:
    """Those of the segment at `index`, or with `None` those of the whole project."""
    for entry in REGISTER.values():
        is_in_scope = entry.scope == ("project" if index is None else "segment")
        if entry.has_a_total and len(catalogue.analysis.studies) > 1:
            continue
        is_called_for = is_in_scope and entry.size == "standard" and entry.is_exported(Subject(catalogue, index or 0))
        if is_called_for and (exhibit := catalogue.exhibit(entry.key, index or 0)):
            yield _designed(entry, exhibit)


def _designed(entry: ExhibitEntry, exhibit: Exhibit) -> Entry:
    """One of these exhibits as the standard deliverable prints it, without its working."""
    tables: list[Table] = tables_of(exhibit, *entry.printed) if entry.printed else exhibit.tables
    if exhibit.key == "accounting":
        months = tables[-1]
        excerpts = [column_of(block) for block in months.blocks]
        tables[-1] = Extract(
            exhibit, months.key, months.title, excerpts, corner="Month", lying=len(excerpts[0].cells) <= 13
        )
    elif exhibit.key == "wind_down":
        terms, years, reserve = tables
        by_year = trimmed(years)
        last = max((year for year, part in exhibit.owner.run_off.fixed_by_year.items() if part), default=0)
        del by_year.labels[last:-1]
        tables = [reserve, trimmed(terms, without=())]
        if last:
            tables.append(by_year)
    return entry_of(exhibit, tables)
