"""Points on figures that look like something else than what they were entered as.

While one stands, the other doubts about the reserve mostly follow from it, and their fixes would do harm.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.points.expense import work_by_period
from aoe_engine.points.point import Fix, Point, key_of
from aoe_engine.results.study import Study

STEADY = 2.0  # the largest step of a running total ÷ the smallest
LEAST_STEPS = 6  # from one age to the next, before a whole triangle is judged


def _differences(block: Block, cells: list[tuple[int, int]]) -> dict[str, float]:
    """Return the settings that would turn a running total in these cells into each period's own figure."""
    steps = np.diff([block.value[cell] for cell in cells])
    return {key_of(Cell(block, *cell)): round(float(step), 6) for cell, step in zip(cells[1:], steps)}


def _spread(values: np.ndarray) -> float:
    return float(values.max() / values.min()) if values.min() > 0 else np.inf


def _typed_runs(block: Block) -> list[list[tuple[int, int]]]:
    """Return each row's unbroken run of typed cells from its first column, if it has at least two."""
    runs = [np.flatnonzero(np.cumprod(typed)).tolist() for typed in block.typed]
    return [[(row, column) for column in run] for row, run in enumerate(runs) if len(run) > 1]


def counts(study: Study) -> Iterator[Point]:
    """Doubt transaction counts that look cumulative, and open and closed counts that look swapped."""
    book, keys = study.book, ("transaction_counts", "open_counts", "reported_counts")
    moves, opened, reported = (book.triangles[key] for key in keys)
    steps = np.diff(np.where(moves.typed, moves.value, np.nan))
    late = steps[:, steps.shape[1] // 2 :]
    if (steps > 0).sum() >= LEAST_STEPS and not (steps < 0).any() and (late >= 0).any() and _mostly_closed(study):
        values = {key: step for cells in _typed_runs(moves) for key, step in _differences(moves, cells).items()}
        text = "The transaction counts never fall with age, like totals to date. Each should be for its own period."
        fixes = (Fix("Take their differences", values),) if len(values) == moves.typed.sum() - len(steps) else ()
        yield Point("transactions_to_date", "stop", text, moves.table.key, fixes)
    with np.errstate(all="ignore"):
        shares = np.where(reported.extent, opened.value / reported.value, np.nan)
    latest = shares[book.time.evaluated == book.time.valuation]
    latest = latest[np.isfinite(latest)]
    if len(latest) >= 4 and latest[:2].min() > max(0.6, latest[-1] + 0.1):
        text = (
            f"The oldest origin has {PERCENT.text(latest[0])} of its claims open, and the newest "
            f"{PERCENT.text(latest[-1])}.\nCheck that open and closed counts have not changed places."
        )
        tables = book.segment.triangles.model_dump()
        swap = {"triangles.open_counts": tables["closed_counts"], "triangles.closed_counts": tables["open_counts"]}
        place = "data.open_counts" if opened.typed.any() else "data.closed_counts"
        yield Point("open_for_closed", "stop", text, place, (Fix("Swap them", swap),))


def prior_transactions(study: Study) -> Iterator[Point]:
    """Doubt the prior origins' transactions if they look like a total to date."""
    if not study.book.time.has_prior:
        return
    moves = study.book.prior["transaction_counts"]
    cells = [(0, column) for column in np.flatnonzero(moves.typed).tolist()]
    steps = np.diff(moves.value[moves.typed])
    if len(steps) >= 2 and (steps > 0).all() and (np.diff([column for _, column in cells]) == 1).all():
        text = "The prior origins' transactions rise each year, like a total to date. Each should be for its own year."
        fix = Fix("Take their differences", {key_of(Cell(moves, *cells[0])): None, **_differences(moves, cells)})
        yield Point("prior_to_date", "stop", text, Cell(moves, *cells[-1]), (fix,))


def _mostly_closed(study: Study) -> bool:
    """Say whether the oldest origin is known to be mostly closed. Until then its payments may well rise with age."""
    opened, reported = (study.book.triangles[name].value[0, -1] for name in ("open_counts", "reported_counts"))
    return bool(opened < 0.3 * reported)


def yearly_aoe(study: Study) -> Iterator[Point]:
    """Doubt paid AOE by year if it looks like a running total."""
    paid = study.book.calendar["paid_aoe"]
    rows = np.flatnonzero(paid.typed)
    if len(rows) >= 3 and (np.diff(rows) == 1).all():
        values, work = paid.value[rows, 0], work_by_period(study.book, rows)[rows]
        if STEADY < _spread(values / work) < np.inf and _spread(np.diff(values, prepend=0) / work) < 1.5:
            text = (
                "Paid AOE rises by a year's expense each year, like a running total. Each should be for its own year."
            )
            fix = Fix("Take its differences", _differences(paid, [(row, 0) for row in rows.tolist()]))
            yield Point("aoe_to_date", "stop", text, Cell(paid, int(rows[-1])), (fix,))


def _runs_up(values: np.ndarray) -> bool:
    """Say whether figures look like a running total. Months are lumpy, but a long run of them does not always rise."""
    steps = _spread(np.diff(values, prepend=0))
    return steps < STEADY or (len(values) >= 6 and steps < np.inf and _spread(values) > len(values) / 2)


def aoe_within_years(exhibit: Exhibit) -> Iterator[Point]:
    """Doubt paid AOE by month or quarter if it looks like a total for the year to date."""
    for table in (each for each in exhibit.tables if each.key.endswith(("paid_by_quarter", "paid_by_month"))):
        [block], period = table.blocks, table.key.rpartition("_")[2]
        runs = [run for run in _typed_runs(block) if _runs_up(np.array([block.value[cell] for cell in run]))]
        if any(len(run) > 2 for run in runs):
            text = f"Paid AOE rises through the year like a total to date. Each figure should be for its own {period}."
            values = {key: step for run in runs for key, step in _differences(block, run).items()}
            yield Point(f"aoe_to_date:{period}", "stop", text, table.key, (Fix("Take its differences", values),))


def all_of(study: Study) -> list[Point]:
    return [*counts(study), *prior_transactions(study), *yearly_aoe(study), *aoe_within_years(study.book.data)]
