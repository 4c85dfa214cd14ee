"""Points on typed selections that are so far from the data that they may be slips."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import RATIO, WHOLE_PERCENT, uncapitalised
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.ids import id_of_block
from aoe_engine.points.point import Fix, Point, key_of, moved_by, offer, prices_counts
from aoe_engine.project.fields import Average
from aoe_engine.results.study import Study

FAR = 1.5  # times the reserve that the averages give, either way
USUAL_TREND = (-0.02, 0.15)


def _selections(study: Study) -> Iterator[tuple[Block, Values]]:
    """Yield each selection with the values that the data gives for it, if any. A tail is set against no tail."""
    book = study.book
    for developed in book.developed.values():
        yield developed.selected, np.nan_to_num(developed.selected.untyped.value, nan=1.0)
    if prices_counts(study):
        blocks = [book.open_shares.selected, book.closing_shares.selected]
        if book.segment.late_claims.rule == "yearly_share" and book.late_claims.is_measured:
            blocks += [book.late_claims.closing_share, book.late_claims.payment_rate]
        yield from ((block, block.untyped.value) for block in blocks)
    for rate in (each.rate for run, _ in study.relied_on for each in run.work.calibrations):
        if rate and not rate.rule:
            yield rate.selected, rate.sample.average(Average.parse("weighted")).value


def far_from_the_data(study: Study) -> Iterator[Point]:
    """Doubt typed selections that take the reserve far from what the averages give."""
    for block, by_data in _selections(study):
        departure = np.abs(block.value - by_data)
        doubted = block.typed & (departure > 1e-9)
        cells = [Cell(block, *place) for place in np.argwhere(doubted).tolist()]
        values = {key_of(cell): None for cell in cells}
        if values and (without := 1 + moved_by(study, values)) > 0 and not 1 / FAR < without < FAR:
            cell = max(cells, key=lambda each: departure[each.row, each.column])
            text = (
                f"{cell.title} is typed as {block.format.text(cell.value)}, in the "
                f"{uncapitalised(block.table.exhibit.title)}. What is typed there makes the reserve "
                f"{WHOLE_PERCENT.text(1 / without)} of what the averages give."
            )
            id, fix = id_of_block("typed", block), Fix("Follow the averages", values)
            yield Point(id, "check", text, cell, (fix,), (without,))


def unusual_trend(study: Study) -> Iterator[Point]:
    """Doubt a trend outside the usual range, and offer the one that was probably meant."""
    trend = study.book.segment.trend
    if trend is not None and not USUAL_TREND[0] <= trend <= USUAL_TREND[1]:
        text = f"The trend is {RATIO.text(trend)} a year. Handling costs seldom move like that for long."
        if trend < 0:
            meant = -trend
        elif trend < 1:
            meant = trend / 10
        else:
            meant = trend / 100
        fix = Fix(f"Make it {RATIO.text(meant)}", {"trend": round(meant, 6)})
        yield from offer(study, "unusual_trend", text, Cell(study.book.trend), fix)
