"""The exhibits that a job calls for beyond its one reserve. A job that calls for none has none."""

from __future__ import annotations

from collections.abc import Iterator

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.exhibit.extract import Extract, column_of
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.export.contents.entry import Entry, entry_of, tables_of, trimmed
from aoe_engine.results import wind_down

_SHOWN = {
    "accounting": ("bridge", "basis", "by_month"),
    "schedule_p": ("statement", "ties", "opening"),
}


def of_the_project(catalogue: Catalogue) -> Iterator[Exhibit]:
    """The further exhibits of the whole project: its change, history, peer review, Schedule P and scenarios."""
    analysis, change = catalogue.analysis, catalogue.change
    keys = ["total_change"] if change and change.has_total else []
    keys += ["history", "peer"]
    if analysis.project.schedule_p.wanted and len(analysis.studies) > 1:
        keys.append("schedule_p_total")
    return filter(None, map(catalogue.exhibit, [*keys, "scenarios"]))


def of_a_segment(catalogue: Catalogue, index: int) -> Iterator[Exhibit]:
    """The further exhibits of one segment: its other bases, its change, hindsight and Schedule P."""
    project = catalogue.analysis.project
    keys = ["accounting"]
    if wind_down.is_wanted(project.segments[index]):
        keys.append("wind_down")
    keys += ["change", "hindsight"]
    if project.schedule_p.wanted:
        keys.append("schedule_p")
    return filter(None, (catalogue.exhibit(key, index) for key in keys))


def designed(exhibit: Exhibit) -> Entry:
    """One of these exhibits as the standard deliverable prints it, without its working."""
    tables: list[Table] = tables_of(exhibit, *_SHOWN[exhibit.key]) if exhibit.key in _SHOWN else exhibit.tables
    if exhibit.key == "accounting":
        months = tables[-1]
        strands = [column_of(block) for block in months.blocks]
        tables[-1] = Extract(
            exhibit, months.key, months.title, strands, corner="Month", lying=len(strands[0].cells) <= 13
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
