"""The pages on which the claims to come, their closing and the losses are reviewed for all the segments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from aoe_engine.claims.late import LATE_RULES
from aoe_engine.engagement.decisions.side_by_side import (
    add_count,
    add_ratio,
    add_reserves,
    by_segment,
    company_average,
    company_option,
    of_each,
    with_every_method,
)
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, FACTOR, NUMBER, PERCENT
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.assumptions import SelectionByAge
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.study import Study

_ORIGINS_SHOWN = 6
_OWN = "Ages with a selection of their own, and ratios that are struck out, on the segment's own page."


def _own_choices(*selections: SelectionByAge) -> int:
    return sum(len(each.by_age) + sum(map(len, each.excluded.values())) for each in selections)


def _add_first_age(
    exhibit: Exhibit, title: str, studies: Sequence[Study], ratios_of: Callable[[Study], tuple[Block, Block]]
) -> None:
    """Add the evidence at the age that counts most: the latest origins' ratios, beside the selection.

    `ratios_of` gives a segment's triangle of ratios, and its row of selections.
    """
    found = [if_possible(partial(ratios_of, study)) for study in studies]
    if not (first := next(filter(None, found), None)):
        return
    cells: list[dict[str, Cell]] = []
    for each in found:
        origins = each[0].axes[0].labels if each and each[0].axes[0] else []
        cells.append(
            {label: Cell(each[0], row) for row, label in enumerate(origins) if each and each[0].extent[row, 0]}
        )
    table = by_segment(exhibit, "first_age", title)
    for label in list(cells[found.index(first)])[-_ORIGINS_SHOWN:]:
        own = [each.get(label) for each in cells]
        column = table.add(
            label, label, join([cell.block[cell.row, 0] if cell else UNKNOWN for cell in own], 0), first[0].format
        )
        column.struck = np.array([[bool(cell and cell.block.struck[cell.row, 0])] for cell in own])
    selected = join([each[1][0, 0] if each else UNKNOWN for each in found], 0)
    table.add("selected", "Selected", selected, first[1].format, strong=True)


def _link_ratios(study: Study) -> tuple[Block, Block]:
    developed = study.book.development("reported_counts")
    return developed.link_ratios, developed.selected


def _open_shares(study: Study) -> tuple[Block, Block]:
    return study.book.open_shares.ratios, study.book.open_shares.selected


def claims_to_come(analysis: Analysis) -> Staged[Exhibit]:
    studies = yield from with_every_method(analysis)
    exhibit = Exhibit("to_come", "Claims to come", analysis.project, None)
    table = by_segment(exhibit, "claims", "Claims still to be reported")
    company_average(table, "Average of the link ratios", "development", "reported_counts", "rule")

    latest_year = of_each(studies, lambda study: study.book.calendar["reported_claims"][-1, 0])
    table.add("reported", "Reported in the latest period", latest_year, COUNT, total=True)
    table.add("tail", "Tail factor", of_each(studies, lambda study: _link_ratios(study)[1][0, -1]), FACTOR)
    own = [_own_choices(study.book.segment.development.reported_counts) for study in studies]
    add_count(table, "own", "Choices by age", own, _OWN)
    to_come = of_each(studies, lambda study: study.book.reports.total_ibnr)
    unreported = table.add("to_come", "Still to be reported", to_come, COUNT, total=True, strong=True)
    add_ratio(table, "against_latest", "÷ the latest period's", unreported, table["reported"], PERCENT)
    add_reserves(table, analysis)
    yield
    _add_first_age(exhibit, "The first link ratio of the latest origins", studies, _link_ratios)
    return exhibit


def _years_open(study: Study) -> Expr:
    run_off = study.book.run_off
    return ((run_off.open_at_start + run_off.open_at_end) / 2).sum()


def _open_at_the_last_age(study: Study) -> Expr:
    opened = study.book.by_period("open_counts")[:, -1]
    return opened.sum(0, np.arange(opened.shape[0])[:, None] <= study.book.time.prior_rows)


def how_they_close(analysis: Analysis) -> Staged[Exhibit]:
    studies = yield from with_every_method(analysis)
    exhibit = Exhibit("closing", "How the claims close", analysis.project, None)
    table = by_segment(exhibit, "claims", "Claims still to be closed")
    company_average(table, "Average of the open shares", "open_share", "rule")
    if any(study.book.segment.triangles.transaction_counts for study in studies):
        company_average(table, "Average of the closing shares", "closing_share", "rule")
    company_option(table, "Claims open at the last age", ("late_claims", "rule"), LATE_RULES)
    table.add("open", "Open now", of_each(studies, lambda each: each.book.run_off.open_now.sum()), COUNT, total=True)
    table.add("oldest", "Of those, at the last age", of_each(studies, _open_at_the_last_age), COUNT, total=True)
    closings = of_each(studies, lambda study: study.book.run_off.closings.sum())
    to_close = table.add("closings", "Closings to come", closings, COUNT, total=True)
    years = table.add("years_open", "Claim-years open to come", of_each(studies, _years_open), COUNT, total=True)
    add_ratio(table, "years_left", "Mean years left", years, to_close, NUMBER)
    own = [_own_choices(study.book.segment.open_share, study.book.segment.closing_share) for study in studies]
    add_count(table, "own", "Choices by age", own, _OWN)
    add_reserves(table, analysis)
    yield
    _add_first_age(exhibit, "The share open at the first age, in the latest origins", studies, _open_shares)
    return exhibit


def losses_left(analysis: Analysis) -> Staged[Exhibit]:
    studies, money = (yield from with_every_method(analysis)), analysis.money
    exhibit = Exhibit("losses", "Losses", analysis.project, None)
    table = by_segment(exhibit, "unpaid", "Losses still to be paid")
    company_average(table, "Average for paid losses", "development", "paid_losses", "rule")
    company_average(table, "Average for reported losses", "development", "reported_losses", "rule")
    table.add("case", "Case reserves", of_each(studies, lambda study: study.book.losses.case), money, total=True)
    table.add("ibnr", "IBNR", of_each(studies, lambda study: study.book.losses.ibnr), money, total=True)
    pure = of_each(studies, lambda study: study.book.losses.pure_ibnr)
    table.add("pure_ibnr", "Of that, pure IBNR", pure, money, total=True)
    unpaid = table.add(
        "unpaid", "Unpaid losses", of_each(studies, lambda study: study.book.losses.unpaid), money, total=True
    )
    typed = [len(study.book.segment.ultimates.losses) for study in studies]
    add_count(table, "typed", "Ultimates given", typed, "Origins whose ultimate is typed or imported, not developed.")
    add_ratio(table, "share", "Reserve ÷ unpaid", add_reserves(table, analysis), unpaid, PERCENT)
    return exhibit
