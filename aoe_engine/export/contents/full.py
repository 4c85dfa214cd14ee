"""The full deliverable: the results, the methods that ran and the data, with every table that they refer to."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.contents import bases
from aoe_engine.export.contents.entry import Entry, entry_of
from aoe_engine.export.formula_book import FormulaBook

# These exhibits follow the methods' own. They run from the answer back to the data, as exhibits are read.
_LAST = (
    *("assumptions", "run_off", "late_claims", "payment_rate", "closing_share", "open_share", "coverage"),
    *("age_relativity", "activity", "payout", "ultimates"),
)


def full(catalogue: Catalogue, formulas: FormulaBook, progress: Callable[[float], None]) -> list[Entry]:
    """The exhibits that are wanted for their own sake, and of the others those that their formulas lead to."""
    candidates: list[tuple[Exhibit, bool]] = []
    for exhibit, wanted in _candidates(catalogue):
        progress(0.0)
        candidates += [(exhibit, wanted)] if exhibit else []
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


def _candidates(catalogue: Catalogue) -> Iterator[tuple[Exhibit | None, bool]]:
    """Every exhibit in order, and whether it is wanted for its own sake."""
    analysis, made = catalogue.analysis, catalogue.exhibit
    if len(analysis.studies) > 1:
        yield made("totals"), True
    yield from ((exhibit, True) for exhibit in bases.of_the_project(catalogue))
    for index, study in enumerate(analysis.studies):
        book, exhibits = study.book, {exhibit.key: exhibit for exhibit in study.exhibits}
        ran = [run.work for run in study.runs.values() if run.indication or run.work.factor]
        yield analysis.outcome(index).exhibit, True
        yield study.comparison.exhibit, True
        yield from ((exhibit, True) for exhibit in bases.of_a_segment(catalogue, index))
        yield from ((appendix, True) for work in ran for appendix in work.appendices)
        yield made("tornado", index), True
        yield from ((work.exhibit, True) for work in ran)
        yield from ((exhibits[key], False) for key in _LAST if key in exhibits)
        yield from ((developed.exhibit, True) for developed in book.developed.values())
        yield made("minutes", index), True
        yield study.expense, False
        yield book.data, False
        yield study.checks.exhibit, bool(book.segment.filled_triangles)
    yield analysis.pool.exhibit, True
    yield analysis.discount.table.exhibit, False
    yield made("sources"), True
