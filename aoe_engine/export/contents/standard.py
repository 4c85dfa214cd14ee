"""The standard deliverable and the brief one: the selection, and the argument of each method that it relies on."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from aoe_engine.engagement.catalogue import Catalogue
from aoe_engine.exhibit.chart import years_that_matter
from aoe_engine.exhibit.extract import TOTAL, Extract, column_of
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.export.contents import counts, data, methods, registered
from aoe_engine.export.contents.entry import Entry, entry_of, figures, noted, tables_of, trimmed, without_far_years
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.comparison import RANGES
from aoe_engine.results.selection_table import choice_table
from aoe_engine.results.study import Study

_MOST_ACROSS = 8  # segments, side by side
_MOST_METHODS = 6  # whose shares of the cost are set side by side
_MOST_YEARS = 10  # in the brief exhibit
_OF_THE_CHOICE = {
    "reserve": "the reserve that each method indicates",
    "years_of_aoe": "the reserve, in years of the latest paid AOE",
    "per_claim": "the reserve ÷ the claims that are open or still to be reported",
}
_QUOTIENTS = ("years_of_aoe", "share_of_unpaid")
"""The columns whose names lack their subject, the reserve, on the screen."""
_BESIDE = {
    "discounted": "the sum of each future year's payments × its discount factor",
    "at_accounting_date": "the selected reserve, less payments until then, plus what is unpaid on new claims",
    "run_off": "with any overhead that would not fall with the work, and any cost of closing",
}
_OF_THE_SPLITS = {
    "reserve": "the selected reserve, split as the methods with weight split theirs, and rounded so that it adds up",
    "discount_factor": "for a payment in the middle of the year, at the selected rates",
}


def standard(catalogue: Catalogue, progress: Callable[[float], None]) -> list[Entry]:
    analysis = catalogue.analysis
    entries = [_totals(analysis, with_splits=True)] if len(analysis.studies) > 1 else []
    entries += registered.called_for(catalogue, None)
    for index in range(len(analysis.studies)):
        progress(index / len(analysis.studies))
        entries += _of_a_segment(catalogue, index)
    return [*entries, data.pool(analysis)]


def brief(catalogue: Catalogue, is_whole: bool) -> list[Entry]:
    """The memo's exhibits: the totals for a whole project of several segments, or else one for each segment."""
    analysis = catalogue.analysis
    if len(analysis.studies) > 1 and is_whole:
        return [_totals(analysis, with_splits=False)]
    return [_in_short(analysis, index) for index in range(len(analysis.studies))]


def _totals(analysis: Analysis, with_splits: bool) -> Entry:
    """The exhibit of all the segments' reserves, with their splits if asked and if the segments fit side by side."""
    first, *splits = analysis.totals.tables
    shown = splits if with_splits and len(analysis.studies) <= _MOST_ACROSS else []
    shown = [_of_all_segments(table) for table in shown]
    summary = trimmed(first, charts=[] if shown else first.charts)
    noted(summary, dict.fromkeys((each.key for each in first.blocks), "each segment's own"))
    if first["margin"].idle:
        _without_margin(summary)
    carried = analysis.carried.tables if analysis.project.carried_total is not None else []
    return entry_of(analysis.totals, [summary, *carried, *shown])


def _of_all_segments(table: Table) -> Table:
    """Prepare a split of all the segments' reserves for print, without the far years that hold too little."""
    grid, shown = table.blocks[0], trimmed(table, charts=table.charts)
    if table.key.endswith("by_year") and (count := years_that_matter(grid.value.sum(1))) < grid.shape[0]:
        assert grid.axes[0]
        shown.notes.append(
            f"The years after {grid.axes[0].labels[count - 1]} hold too little to show, and are in the totals."
        )
        del shown.excerpts[count:-1]
    return noted(shown, {grid.key: "each segment's own split"})


def _of_a_segment(catalogue: Catalogue, index: int) -> Iterator[Entry]:
    analysis, made = catalogue.analysis, catalogue.exhibit
    study = analysis.studies[index]
    relied_on = [run for run, _ in study.relied_on]
    exhibit = Exhibit("selection", "Selected reserve", study.book.segment, study.book.segment.name)
    yield entry_of(
        exhibit, [*_selection(analysis, index, exhibit), *_splits(analysis, index, exhibit), *_drivers(study)]
    )
    yield from registered.called_for(catalogue, index)
    if any(run.method.prices_counts for run in relied_on):
        yield from counts.exhibits(study, relied_on)
    yield from (methods.exhibit(study, run) for run in relied_on if run.method.id != counts.MAIN)
    yield methods.unpaid_losses(study, relied_on)
    yield methods.sensitivity(study, made("tornado", index))
    yield data.exhibit(study, relied_on)


def _selection(analysis: Analysis, index: int, exhibit: Exhibit) -> list[Table]:
    """Two tables: the methods' indications with the selection, and the range with the figures related to it."""
    study, outcome = analysis.studies[index], analysis.outcome(index)
    ran = [each for each in analysis.methods_in_use if study.run(each).indication or each in study.left_out]
    choice, chosen = choice_table(study, ran), study.with_range.result.figures
    shown = [chosen.get(key, block) for key, block in outcome.figures.items() if key != "selected" and not block.idle]
    around = figures(exhibit, "Range and related figures", shown)
    around.options = [each for each in around.options if each.path == ("selection", "range_basis")]
    noted(choice, _OF_THE_CHOICE)
    choice.excerpts = [
        each._replace(heading=f"Reserve {each.heading}") if each.block.key in _QUOTIENTS else each
        for each in choice.excerpts
    ]
    spanned = RANGES[study.range_kind].lower()
    ends = [key for key in ("low", "high") if not chosen[key].typed.any()]
    noted(around, dict.fromkeys(ends, f"the lowest and the highest of {spanned}") | _BESIDE)
    choice.options = [each for each in choice.options if each.path == ("selection", "rationale")]
    around.notes = []
    if outcome.figures["margin"].idle:
        _without_margin(around)
        noted(around, {"difference": "the carried reserve less the selected one"})
    return [choice, around]


def _without_margin(table: Extract) -> None:
    """Keep a margin that is not there out of the heading of the difference from the carried reserve."""
    table.excerpts = [
        each._replace(heading="Carried less selected") if each.block.key == "difference" else each
        for each in table.excerpts
    ]


def _splits(analysis: Analysis, index: int, exhibit: Exhibit) -> list[Table]:
    """The tables that split a segment's selected reserve by origin and by future year."""
    outcome = analysis.outcome(index)
    found: list[Table] = []
    for split in filter(None, (outcome.by_origin, outcome.by_year)):
        excerpts = [column_of(block) for block in split.table.blocks if block.key != "share"]
        corner = split.axes[0].title if split.axes[0] else ""
        shown = Extract(exhibit, split.table.key, split.table.title, excerpts, corner=corner, lying=True)
        count = years_that_matter(split.value) if split is outcome.by_year else len(shown.labels)
        found.append(without_far_years(noted(shown, _OF_THE_SPLITS), count))
    return found


def _drivers(study: Study) -> list[Table]:
    """The tables that say how the selection takes the expense to be spent, and why other methods differ."""
    if not (study.drivers.shares and study.drivers.shares.complete):
        return []
    drivers, *by_method = (trimmed(table) for table in tables_of(study.drivers.exhibit, "drivers", "methods"))
    if by_method and len(by_method[0].labels) > _MOST_METHODS:  # the full export has their shares
        drivers.notes += study.drivers.set_aside()
        return [drivers]
    return [drivers, *by_method]


def _in_short(analysis: Analysis, index: int) -> Entry:
    """The memo's one exhibit for a segment: the selection, with its basis or else its splits."""
    study = analysis.studies[index]
    exhibit = Exhibit("selection", "The reserve", study.book.segment, study.book.segment.name)
    choice, _ = _selection(analysis, index, exhibit)
    choice.charts = []
    return entry_of(exhibit, [choice, *(_basis(study) or _splits(analysis, index, exhibit))])


def _basis(study: Study) -> list[Table]:
    """The tables that lead to the reserve, if one method gives it. A calibration of many years is left out."""
    if len(study.relied_on) != 1:
        return []
    exhibit = study.method_exhibits[study.relied_on[0][0].method.id]
    years = [trimmed(each) for each in tables_of(exhibit, "calibration")]
    short = [each for each in years if len({*each.labels} - {TOTAL}) <= _MOST_YEARS]
    return [*short, methods.steps_to_the_reserve(exhibit)]
