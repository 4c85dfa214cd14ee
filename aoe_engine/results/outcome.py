"""A segment's selected reserve by part, by origin and by future year, and discounted."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import FINE, PERCENT, uncapitalised
from aoe_engine.exhibit.functions import divide, join, pick, resized, rounded, shifted, total
from aoe_engine.exhibit.table import Columns, Exhibit
from aoe_engine.methods.method import Indication
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import long_date, month_of
from aoe_engine.results import wind_down
from aoe_engine.results.accounting_date import AccountingDateReserve, project_to_accounting_date
from aoe_engine.results.study import Study


class Outcome(NamedTuple):
    """A segment's selected reserve with its splits, and its value on the other bases."""

    exhibit: Exhibit
    figures: dict[str, Block]
    """The comparison's figures, `discounted` and, where the project has them, `at_accounting_date` and `run_off`."""
    by_origin: Block | None
    by_year: Block | None
    onward: AccountingDateReserve | None
    """The projection to the accounting date, if that is after the valuation date."""

    @property
    def year_shares(self) -> Block | None:
        return self.by_year.table["share"] if self.by_year else None


def work_out(study: Study, discount: Block, project: Project) -> Outcome:
    """Split a segment's selected reserve as the methods with weight split theirs, and put it on the other bases."""
    book, comparison = study.book, study.comparison
    exhibit = Exhibit("results", "Selected reserve", book.segment, book.segment.name)
    summary = exhibit.figures("summary", "Summary")
    summary.hint = "The selection, range, margin and carried reserve are set in the Method comparison tab."

    def end_of_range(key: str) -> Block:
        return study.with_range.result.figures[key]

    figures = {
        key: summary.defer(key, block.name, partial(end_of_range, key), book.money)
        if key in ("low", "high")
        else summary.add(block.key, block.name, block, book.money, strong=block.strong)
        for key, block in comparison.figures.items()
    }
    selected = figures["selected"]
    if book.segment.selection.amount is None and (names := [method.name for method in study.left_out]):
        selected.flag("weight_left_out", True, f"The weight on {', '.join(names)} is left out, for want of a reserve.")
    relied_on = [
        (row, run.method.name, run.indication)
        for row, run in enumerate(study.runs.values())
        if run.indication and comparison.weights.known[row, 0]
    ]
    weights = comparison.weights
    whole = total(weights[row, 0] * indication.reserve for row, _, indication in relied_on)

    def shares(split_of: Callable[[Indication], Expr | None], what: str) -> Expr | None:
        splits = [(row, name, split_of(indication)) for row, name, indication in relied_on]
        lacking = [(row, name) for row, name, split in splits if split is None]
        if rows := [row for row, _ in lacking]:
            selected.rests_on(f"the same methods with no split {what} have weight", lambda: weights[rows, 0] <= 0)
        if names := [name for row, name in lacking if weights.value[row, 0] > 0]:
            summary.notes.append(f"There is no split {what}: the data gives no basis for one under {', '.join(names)}.")
            return None
        if not (whole.number > 0 or (comparison.weighted.complete and selected.number == 0)):
            summary.notes.append(f"There is no split {what}: no method with a weight gives a reserve to follow.")
            return None
        return divide(total(weights[row, 0] * split for row, _, split in splits if split), whole, 0.0)

    parts: list[tuple[str, Expr]] = []
    for row, name, indication in relied_on:
        if not indication.parts:
            parts.append((name, weights[row, 0] * indication.reserve))
        for part in indication.parts:
            label = f"{name}: {uncapitalised(part.name)}" if len(relied_on) > 1 else part.name
            parts.append((label, weights[row, 0] * part))
    if len(parts) > 1 and whole.number > 0:
        axis = Axis("Part", [name for name, _ in parts])
        part_shares = join([amount for _, amount in parts], 0) / whole
        split_into(exhibit.columns("by_part", "Reserve by part", axis), selected, part_shares, lying=True)

    by_origin = by_year = None
    if (origin_shares := shares(lambda each: each.by_origin, "by origin")) is not None:
        by_origin = split_into(
            exhibit.columns("by_origin", "Reserve by origin", book.origin_years), selected, origin_shares
        )
    count = max((each.by_year.shape[1] for _, _, each in relied_on if each.by_year), default=0)
    discounted = UNKNOWN
    if (year_shares := shares(lambda each: each.by_year and resized(each.by_year, count).T, "in time")) is not None:
        table = exhibit.columns("by_year", "Reserve by future year", book.future(count))
        by_year = split_into(table, selected, year_shares)
        factors = table.add("discount_factor", "Discount factor", discount[:count, 0], FINE)
        factors.idle = discount.idle
        discounted = selected * (table["share"] * factors).sum()
    figures["discounted"] = summary.add("discounted", "Selected reserve, discounted", discounted, book.money)
    figures["discounted"].idle = discount.idle or not figures["discounted"].complete
    figures["margin"].idle = figures["with_margin"].idle = not figures["margin"].number > 0
    figures["carried"].idle = figures["difference"].idle = not figures["carried"].complete
    onward = None
    if project.accounting_date:
        if months := month_of(project.accounting_date) - book.time.valuation:
            onward = project_to_accounting_date(
                study, comparison.selected, by_year.table["share"] if by_year else None, months
            )
        name = f"Reserve at {long_date(project.accounting_date)}"
        figures["at_accounting_date"] = summary.add(
            "at_accounting_date", name, onward.reserve if onward else selected, book.money
        )
        figures["at_accounting_date"].idle = not months
    if any(map(wind_down.is_wanted, project.segments)):
        reserve = study.wind_down.reserve if wind_down.is_wanted(book.segment) else selected
        figures["run_off"] = summary.add("run_off", wind_down.NAME, reserve, book.money)
    return Outcome(exhibit, figures, by_origin, by_year, onward)


def split_into(table: Columns, selected: Block, shares: Expr, lying: bool = False) -> Block:
    """Split the reserve by some shares. The running total is rounded, so that the parts add up as displayed."""
    count, money = len(table.rows.labels), selected.format
    footnote = "the methods' own splits, mixed by their weights in the selection"
    share = table.add("share", "Share", shares, PERCENT, total=True, footnote=footnote)
    is_last = np.arange(count)[:, None] == count - 1
    cumulative_share = share.T.sum(1, np.tri(count, dtype=bool))
    reached = pick(is_last, 1.0, cumulative_share)
    footnote = "the selected reserve × the share, rounded so that the parts add up as displayed"
    running = rounded(selected * reached, money.decimals)
    table.add("running_total", "Running total", running, money).idle = True
    amounts = table.add(
        "reserve", "Reserve", running - shifted(running, 0, 0.0), money, total=True, strong=True, footnote=footnote
    )
    table.charts.append(Chart(table.title, table.rows, [Series("Reserve", amounts)], money, lying))
    return amounts
