"""Points on typed selections that are so far from the data that they may be slips."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import RATIO, Format, uncapitalised
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.point import Fix, Point, key_of, moved_by, offer, prices_counts
from aoe_engine.results.study import Study

FAR = 1.5  # times the reserve that the averages give, either way
USUAL_TREND = (-0.02, 0.15)
_WHOLE_PERCENT = Format(0, percent=True)


def _selections(study: Study) -> Iterator[Block]:
    book = study.book
    yield from (developed.selected for developed in book.developed.values())
    if prices_counts(study):
        yield from (book.open_shares.selected, book.closing_shares.selected)
    yield from (each.rate.selected for run, _ in study.relied_on for each in run.work.calibrations if each.rate)


def far_from_the_data(study: Study) -> Iterator[Point]:
    """Where the data has an average of its own to offer. A tail has none, and is set against no tail."""
    for block in _selections(study):
        departure = np.abs(block.value - np.nan_to_num(block.untyped.value, nan=1.0))
        doubted = block.typed & (departure > 1e-9) & (block.untyped.known | (block.name == "Selected factor"))
        cells = [Cell(block, *place) for place in np.argwhere(doubted).tolist()]
        values = {key_of(cell): None for cell in cells}
        if values and (without := 1 + moved_by(study, values)) > 0 and not 1 / FAR < without < FAR:
            cell = max(cells, key=lambda each: departure[each.row, each.column])
            text = (
                f"{cell.title} is typed as {block.format.text(cell.value)}, in the "
                f"{uncapitalised(block.table.exhibit.title)}. What is typed there makes the reserve "
                f"{_WHOLE_PERCENT.text(1 / without)} of what the averages give."
            )
            id, fix = f"typed:{block.table.key.replace('.', '_')}", Fix("Follow the averages", values)
            yield Point(id, "check", text, cell, (fix,), (without,))


def unusual_trend(study: Study) -> Iterator[Point]:
    trend = study.book.segment.trend
    if trend is not None and not USUAL_TREND[0] <= trend <= USUAL_TREND[1]:
        text = f"The trend is {RATIO.text(trend)} a year. Handling costs seldom move like that for long."
        meant = -trend if trend < 0 else trend / 10 if trend < 1 else trend / 100
        fix = Fix(f"Make it {RATIO.text(meant)}", {"trend": round(meant, 6)})
        yield from offer(study, "unusual_trend", text, Cell(study.book.trend), fix)
