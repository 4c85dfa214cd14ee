"""The full deliverable: the results, the methods that ran and the data, with every table that they refer to."""

from __future__ import annotations

from collections.abc import Callable

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.contents.entry import Entry, entry_of
from aoe_engine.export.formula_book import FormulaBook


def full(catalogue: Catalogue, formulas: FormulaBook, progress: Callable[[float], None]) -> list[Entry]:
    """The exhibits that are wanted for their own sake, and of the others those that their formulas lead to."""
    candidates: list[tuple[Exhibit, bool]] = []
    for entry, index in catalogue.exported():
        progress(0.0)
        if exhibit := catalogue.exhibit(entry.key, index):
            candidates.append((exhibit, entry.size != "working"))
    included: set[Table] = set()
    for done, (exhibit, wanted) in enumerate(candidates):
        progress(done / len(candidates))
        pending = [table for table in exhibit.tables if wanted or (exhibit.key == "data" and table.holds_data)]
        while pending:
            if (table := pending.pop()) not in included and table.has_values:
                included.add(table)
                blocks = (block for block in table.all_blocks if not block.idle)
                used = {source.table for block in blocks for source in formulas.sources_of(block)}
                pending += used if table.exhibit.key == "data" else [*used, *table.exhibit.tables]
    runs = [run for study in catalogue.analysis.studies for run in study.runs.values()]
    answers = {run.work.exhibit: Cell(run.indication.reserve) for run in runs if run.indication}
    return [
        entry_of(exhibit, (table for table in exhibit.tables if table in included), answers.get(exhibit))
        for exhibit, _ in candidates
    ]
