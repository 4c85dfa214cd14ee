"""The exhibits of the main method, in its published order. The other count methods share those of the counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.shares import period_of_age
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import years_that_matter
from aoe_engine.exhibit.extract import Excerpt, Extract, column_of, rows_of
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell, cells_in
from aoe_engine.export.contents.entry import (
    Entry,
    entry_of,
    excerpts_of,
    figures,
    noted,
    rows_shown,
    tables_of,
    trimmed,
    without_far_years,
)
from aoe_engine.methods.method import Run
from aoe_engine.results.study import Study

MAIN = "transaction_count"
_YEAR_ENDS = 3
_WORTH_A_CHART = 0.1  # the gap between the highest closing share and the lowest, above which they are charted
_SHORT = 12  # origin years, whose costs leave room on their page for the cost of a transaction
_MOST_YEARS_AHEAD = 20  # past these, a projection shows only each year's total
_PROJECTED = {
    "ultimate_count": "the latest count, developed by the selected factors, for the claims that have occurred",
    "new_reports": "each year's growth in the reported count, by the selected factors, and never less than 0",
    "open": "the projected reported count × an open share that follows the selected ones",
    "settlement": "each projected payment, closing or other piece of work × its cost in that year",
}
_MID_YEAR = ("interpolated", "occurred")


def exhibits(study: Study, relied_on: Sequence[Run]) -> Iterator[Entry]:
    """A segment's exhibits for the count methods that it relies on, from the claim counts to the future costs."""
    book, ids = study.book, {run.method.id for run in relied_on}
    main = study.runs[MAIN] if MAIN in ids else None

    def new(key: str, title: str) -> Exhibit:
        return Exhibit(key, title, book.segment, book.segment.name)

    yield _counts(book, new("counts", "Claim counts and IBNR"))
    if main:
        yield _unit_costs(book, study.method_exhibits[MAIN], main, new("unit_costs", "Unit costs"))
    yield _open_shares(book, new("open_shares", "Open shares and projected open counts"))
    if ids & {MAIN, "brian", "work_study"}:
        yield _closing_shares(book, new("closing_shares", "Closing shares"))
        yield _projections(book, ids, new("transactions", "Projected closings and transactions"))
    if main and main.indication:
        grids = tables_of(main.work.exhibit, "reporting", "settlement")
        costs = new("costs", "Cost of future transactions")
        levels = cost_levels(main) if len(book.time.years) <= _SHORT else []
        yield entry_of(costs, [*levels, *by_future_year(costs, grids)], Cell(main.indication.reserve))


def by_future_year(exhibit: Exhibit, grids: Sequence[Table]) -> list[Extract]:
    """Prepare tables by origin and future year for print. Those with a long run-off give only their totals by each."""
    counts = [years_that_matter(table.blocks[0].value.sum(0)) for table in grids]
    short = [
        without_far_years(noted(trimmed(table), _PROJECTED), count)
        for table, count in zip(grids, counts)
        if count <= _MOST_YEARS_AHEAD
    ]
    grids, found = [table for table, count in zip(grids, counts) if count > _MOST_YEARS_AHEAD], []
    if not grids:
        return short
    by_year = [rows_of(table.total_row, heading=table.title)[0]._replace(note="over all origins") for table in grids]
    margins = [(table.title, table.blocks[0].total) for table in grids]
    by_origin = [column_of(margin, title, "over all future years") for title, margin in margins if margin]
    for key, title, excerpts in (
        ("years", "Totals by future year", by_year),
        ("origins", "Totals by origin", by_origin),
    ):
        found.append(Extract(exhibit, f"{exhibit.key}.{key}", title, excerpts, lying=True))
    return [*short, without_far_years(found[0], max(counts)), found[1]]


def cost_levels(run: Run) -> list[Extract]:
    """The table of costs in each future year, as far as there is work to price."""
    by_year = run.indication.by_year if run.indication else None
    tables = [*map(trimmed, tables_of(run.work.exhibit, "costs"))]
    if not by_year:
        return tables
    for table in tables:
        count = years_that_matter(by_year.value)
        if count > _MOST_YEARS_AHEAD:
            table.notes.append("The later years follow the same trend.")
            count = _SHORT
        del table.labels[count:]
    return tables


def _counts(book: Book, exhibit: Exhibit) -> Entry:
    """The exhibit of reported counts: link ratios, selected factors, ultimates and the reports still to come."""
    source = book.exhibits["reported_counts"]
    ratios, selection = tables_of(source, "ratios", "selection")
    averages = selection.blocks[0]
    usual = [at for at, kind in enumerate(averages.axes[0].keys if averages.axes[0] else ()) if kind == "weighted"]
    excerpts = [
        *rows_of(ratios.blocks[0]),
        *rows_shown(averages, usual),
        *excerpts_of(selection, without=[averages.key]),
    ]
    labels, corner = _labels(averages, 1), f"{book.origins.title} / Ages"
    title = "Link ratios of reported counts, and the factors selected"
    factors = Extract(exhibit, "counts.factors", title, excerpts, corner=corner, labels=labels, lying=True)
    ultimates = [noted(trimmed(source.table("ultimates"), title="Ultimate and IBNR counts"), _PROJECTED)]
    new_reports = by_future_year(exhibit, tables_of(source, "new_reports"))
    return entry_of(exhibit, [factors, *tables_of(source, *_MID_YEAR), *ultimates, *new_reports])


def _labels(block: Block, axis: int) -> Sequence[str]:
    return found.labels if (found := block.axes[axis]) else [""]


def _unit_costs(book: Book, source: Exhibit, main: Run, exhibit: Exhibit) -> Entry:
    exhibit.preface = source.preface
    [today], [selection] = tables_of(source, "transaction_costs"), tables_of(source, "unit_cost_selection")
    kinds = [label for at, label in enumerate(_labels(book.weights, 0)) if at not in today["weight"].idle_rows]
    excerpts = [column_of(book.weights), column_of(today["cost"], "Cost today")]
    excerpts = [each._replace(cells={kind: each.cells[kind] for kind in kinds}) for each in excerpts]
    return entry_of(
        exhibit,
        [
            *map(trimmed, tables_of(source, "calibration")),
            *([book.relativities.by_age.table] if book.segment.age_relativity else []),
            figures(exhibit, "Selected unit cost and trend", [*selection.blocks, book.trend]),
            Extract(exhibit, today.key, "Weight and cost of each transaction", excerpts, corner="Transaction"),
            *(cost_levels(main) if len(book.time.years) > _SHORT else []),
        ],
    )


def _by_maturity(book: Book, exhibit: Exhibit, source: Exhibit, parts: dict[str, str], title: str) -> Extract:
    """A table of shares by age, with the last few year-ends side by side, and then the averages and the selection.

    `parts` has the keys of the ratios' operands, and their headings.
    """
    [table], [selection] = tables_of(source, "ratios"), tables_of(source, "selection")
    ratios, periods, ages = table.blocks[0], period_of_age(book), _labels(table.blocks[0], 1)
    known = ratios.known & ratios.extent
    ends = sorted(set(periods[known].tolist()), reverse=True)
    excerpts = []
    for end in ends[:_YEAR_ENDS]:
        cells = {ages[age]: Cell(ratios, row, age) for row, age in np.argwhere(known & (periods == end)).tolist()}
        year = book.periods.labels[end]
        for key, heading in parts.items():
            found = {age: own for age, cell in cells.items() if (own := _operand(cell, key))}
            excerpts += [Excerpt(f"{heading}, {year}", next(iter(found.values())).block, found)] if found else []
        excerpts.append(Excerpt(f"Share, {year}", ratios, cells, note=ratios.about))
    averages, *others = selection.blocks
    means = rows_shown(averages) if len(ends) > 1 else []
    excerpts += [each._replace(heading=f"Average: {each.heading.lower()}") for each in means]
    excerpts += [each for block in others for each in rows_of(block)]
    shown = Extract(exhibit, f"{exhibit.key}.shares", title, excerpts, corner="Age in months", labels=ages)
    if len(ends) > _YEAR_ENDS:
        shown.notes.insert(0, f"The last {_YEAR_ENDS} of the {len(ends)} years that have these figures are shown.")
    return shown


def _operand(cell: Cell, key: str) -> Cell | None:
    """The cell that this cell's formula takes from the block with that key."""
    formula = cell.block.formula(cell.row, cell.column)
    return next((each for each in cells_in(formula) if each.block.key == key), None) if formula else None


def _open_shares(book: Book, exhibit: Exhibit) -> Entry:
    source, parts = book.exhibits["open_share"], {"open_counts": "Open", "reported_counts": "Reported"}
    is_gradual = book.segment.late_claims.rule == "yearly_share"
    late = tables_of(book.exhibits.get("late_claims"), "rule") if is_gradual else []
    projected = by_future_year(exhibit, tables_of(book.exhibits["run_off"], "open"))
    if not book.segment.open_share.unadjusted:
        projected[0].notes.append("Each origin starts from its own share, which falls in proportion to the selection.")
    return entry_of(
        exhibit,
        [
            _by_maturity(book, exhibit, source, parts, "Open shares by maturity"),
            *tables_of(source, *_MID_YEAR),
            *map(trimmed, late),
            *projected,
        ],
    )


def _closing_shares(book: Book, exhibit: Exhibit) -> Entry:
    source, parts = book.exhibits["closing_share"], {"closings": "Closings", "transaction_counts": "Transactions"}
    shares = _by_maturity(book, exhibit, source, parts, "Closings as a share of payments and closings, by maturity")
    noted(shares, {"closings": "open at the year's start, plus the claims reported in it, less open at its end"})
    has_room = len(shares.excerpts) < 6 or len(shares.labels) <= _SHORT
    is_varied = np.ptp(book.closing_shares.selected.value) > _WORTH_A_CHART
    shares.charts = list(source.table("selection").charts) if has_room and is_varied else []
    is_by_rate = bool(book.segment.payment_rate.from_age or book.segment.payment_rate.by_age)
    rates = tables_of(book.exhibits.get("payment_rate"), "selection") if is_by_rate else []
    return entry_of(exhibit, [shares, *tables_of(source, *_MID_YEAR), *map(trimmed, rates)])


def _projections(book: Book, ids: set[str], exhibit: Exhibit) -> Entry:
    source = book.exhibits["run_off"]
    others = [each for table in tables_of(source, *book.further_work(ids)) for each in _totals(table)]
    further = Extract(exhibit, "transactions.others", "Other work, over all origins", others, lying=True)
    without_far_years(further, years_that_matter(book.run_off.closings.value.sum(0)))
    return entry_of(exhibit, [*by_future_year(exhibit, tables_of(source, "closings", "transactions")), further])


def _totals(table: Table) -> list[Excerpt]:
    """The row of totals over all origins, for a table of further work such as reopenings."""
    [row] = rows_of(table.total_row, heading=table.blocks[0].name)
    return [row._replace(note=_FURTHER[table.key.partition(".")[2]])]


_FURTHER = {
    "maintenance": "the mean of the claims open at the year's start and at its end",
    "reopening": "closings × the selected rate of reopening",
    "revision": "claim-years open × the selected rate of revision",
}
