"""The open and closed counts that the settlement pattern projects."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.claims.shares import Shares
from aoe_engine.data.tables import Data
from aoe_engine.development.counts import Reports
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr, Operand, lift
from aoe_engine.exhibit.formats import COUNT, PERCENT
from aoe_engine.exhibit.functions import divide, minimum, pick, shifted, when
from aoe_engine.exhibit.gaps import lacking
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Exhibit, add_total_row, add_totals


class RunOff(NamedTuple):
    """The projected open counts and closings, by origin year and future year."""

    exhibit: Exhibit
    open_now: Expr
    open_at_start: Expr
    open_at_end: Expr
    closings: Block


def needs_for_run_off(data: Data) -> list[Need]:
    """What stops the projection: impossible counts, and gaps in the latest open counts."""
    opened = data.triangles["open_counts"]
    latest = data.time.evaluated == data.time.valuation
    gaps = lacking(opened, "Open counts on the latest diagonal", latest) if opened.has_values else []
    return [*data.impossible_counts, *gaps]


def _run_off(share: Block, opened: Block, reports: Reports, selected: Expr, unadjusted: bool, late: Operand) -> None:
    """Fill both blocks from today's open counts. Past the last share, `late` of the open claims close each year."""
    reported, shape = reports.reported, divide(selected, shifted(selected, 1), 0.0)
    share.fill(divide(opened[:, 0], reported[:, 0], selected[:, 0]), 0)
    none_reported, staying = reported.equals(0), 1 - lift(late)
    by_then = reported[:, 0]
    for year in range(1, opened.shape[1]):
        before, follows, reported_before, by_then = opened[:, year - 1], selected[:, year], by_then, reported[:, year]
        if not unadjusted:
            follows = when(none_reported[:, year - 1], follows, before / reported_before * shape[:, year])
        share.fill(follows, year)
        by_share = minimum(share[:, year] * by_then, before + reports.new[:, year - 1])
        opened.fill(pick(share.extent[:, year : year + 1], by_share, before * staying), year)


def project_run_off(data: Data, reports: Reports, shares: Shares, late_closing: Block | None) -> RunOff:
    """Add the projected open shares, open counts and closings of each origin year."""
    exhibit, count = data.new_exhibit("run_off", "Projected claim counts"), len(reports.years.labels)
    ends = Axis(
        "Year-end", [data.time.period_labels[-1] if data.time.elapsed == 12 else "Latest", *reports.years.labels]
    )
    steps, later = data.age_steps(count), np.arange(count + 1) > 0

    def grid(key: str, title: str, name: str, ages: int) -> Block:
        axes, format = (data.origin_years, ends), PERCENT if key == "shares" else COUNT
        return exhibit.grid(key, title, axes, None, format, name, extent=(steps < ages) | ~later, projected=later)

    share = grid("shares", "Projected open shares", "Open share", data.ages_selected)
    opened = grid("open", "Projected open counts", "Open", data.ages_followed)
    opened.fill(data.by_period("open_counts")[:, -1], 0)
    unadjusted = data.segment.open_share.unadjusted
    _run_off(share, opened, reports, shares.ahead(steps, 0.0), unadjusted, late_closing or 1.0)
    if not unadjusted:
        share.about = share.footnote = "The origin's own share a year before × the selected share ÷ the one before it."
    _note_special_cases(reports, shares, share, opened)
    if late_closing:
        opened.table.notes.append("Past the last age, the same share of the open claims closes each year.")
    total_open = add_total_row(opened)
    opened.table.charts.append(Chart("Open claims", ends, [Series("Open", total_open)], COUNT))

    at_start, at_end = opened[:, :-1], opened[:, 1:]
    closings = projection(data, reports, exhibit, "closings", "Closings", at_start + reports.new - at_end)
    return RunOff(exhibit, opened[:, 0], at_start, at_end, closings)


def _note_special_cases(reports: Reports, shares: Shares, share: Block, opened: Block) -> None:
    """Add a note for each special case that the projection has met."""
    if (share.value * reports.reported.value > opened.value + 1e-9)[:, 1:].any():
        opened.table.notes.append(
            "Some open counts are capped at the previous count plus new reports; the next share follows the capped one."
        )
    if (reports.reported.value[:, 0] == 0).any():
        share.table.notes.append("An origin with no reported claims takes the selected shares as they are.")
    if (shares.at_valuation.value[:, :-1] == 0).any():
        share.table.notes.append("Once a selected share is 0%, every claim closes in the year.")


def projection(data: Data, reports: Reports, exhibit: Exhibit, key: str, name: str, counts: Expr) -> Block:
    """Add a table of counts by origin year and future year, with its totals."""
    axes, title = (data.origin_years, reports.years), f"Projected {name.lower()}"
    block = exhibit.grid(key, title, axes, counts, COUNT, name, extent=reports.running, projected=True)
    add_totals(block)
    return block
