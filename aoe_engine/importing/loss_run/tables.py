"""Turns the summed events into the tables that the file supports, and no others."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from aoe_engine.importing.loss_run.counting import EventCounter, Sums
from aoe_engine.importing.tables.kinds import Piece, Triangle, Yearly
from aoe_engine.project.data import OF_OCCURRED
from aoe_engine.project.timeline import Timeline


class Coverage(NamedTuple):
    """For each evaluation date, whether the file tells the figure at it."""

    counts: np.ndarray
    state: np.ndarray
    paid: np.ndarray
    case: np.ndarray
    events: bool
    """Whether it has single payments and changes of reserve."""
    reopenings: bool
    dates_changes: bool
    """Whether it gives the day on which each claim closed, and not only the evaluation by which it had."""


def _triangles(sums: Sums, coverage: Coverage, ends: np.ndarray, scale: float) -> dict[str, np.ndarray]:
    def to_date(name: str, known: np.ndarray | bool = True) -> np.ndarray:
        return np.where(known, sums[name].cumsum(2), np.nan) if name in sums else np.full(sums["reports"].shape, np.nan)

    undated = sums["undated_closings"].any(2, keepdims=True)
    state = coverage.state & coverage.counts & (~undated | ((ends == ends[-1]) & coverage.case[-1:].all()))
    reported = to_date("reports", coverage.counts)
    closed = to_date("closings", state) - to_date("reopenings")
    paid, case = to_date("paid", coverage.paid) * scale, to_date("case", coverage.case) * scale
    incurred = paid + case
    if "incurred" in sums:  # the file has no payments
        incurred = to_date("incurred", coverage.case) * scale
        paid = incurred - case
    dated = state & ~undated
    return {
        "reported_counts": reported,
        "open_counts": reported - closed,
        "closed_counts": closed,
        "transaction_counts": np.where(
            dated & coverage.events, sums["closings"] + sums.get("payments", np.nan), np.nan
        ),
        "reopened_counts": np.where(dated & coverage.reopenings, sums["reopenings"], np.nan),
        "revision_counts": np.where(
            dated & coverage.events & coverage.case.all(), sums.get("revisions", np.nan), np.nan
        ),
        "paid_losses": paid,
        "case_reserves": case,
        "reported_losses": incurred,
        "closed_losses": to_date("closed_paid", state & coverage.paid) * scale,
        "paid_dcc": to_date("dcc", coverage.paid) * scale,
    }


def pieces_of(
    sums: Sums,
    coverage: Coverage,
    time: Timeline,
    counter: EventCounter,
    segments: list[str | None],
    scale: float,
    where: str,
) -> Iterator[Piece]:
    """Yield each segment's triangles, and Ohlsson's groups by year."""
    ends, decimals = counter.ends, 4 - round(np.log10(scale))
    tables = _triangles(sums, coverage, ends, scale)
    reported, closed = tables["reported_counts"], tables["closed_counts"]
    parts = {
        age: _triangles(
            {name: sums[key] for name in sums if (key := f"{name} by {age}") in sums}, coverage, ends, scale
        )
        for age in counter.split_ages
    }

    has_dated_states = coverage.dates_changes and bool((coverage.state & coverage.counts).all())

    # All the tables share these keys, which by month would otherwise take more memory than the figures.
    keys = np.fromiter(product(time.starts.tolist(), ends.tolist()), object).reshape(len(time.starts), len(ends))

    def cells_of(values: np.ndarray, first: int) -> dict[tuple[int, int], float]:
        wanted = (ends > time.starts[:, None]) & ~np.isnan(values)
        wanted[:first] = False
        return dict(zip(keys[wanted].tolist(), (values[wanted].round(decimals) + 0.0).tolist()))

    for index, segment in enumerate(segments):
        in_use = np.flatnonzero(sums["reports"][index].any(1))
        if not len(in_use):
            continue
        first = int(np.searchsorted(time.year_of_origin, time.year_of_origin[in_use[0]]))
        for name, values in tables.items():
            if cells := cells_of(values[index], first):
                piece = Triangle(name, segment, where, time.origin_months, time.valuation, cells, time.age_months)
                if name in OF_OCCURRED:
                    piece.occurred = {age: cells_of(part[name][index], first) for age, part in parts.items()}
                if name == "reported_counts" and "work" in sums and coverage.events:
                    by_month = zip(counter.months.tolist(), sums["work"][index].tolist())
                    piece.work_by_month = {month: work for month, work in by_month if month > time.starts[first]}
                if name == "reported_counts" and "occurring" in sums:
                    by_month = zip(counter.recent[1:].tolist(), sums["occurring"][index, 1:].astype(float).tolist())
                    piece.claims_by_month = {month: count for month, count in by_month if month > time.starts[first]}
                if name == "open_counts" and has_dated_states:
                    *by_part, piece.durations = counter.durations.durations(sums, index)
                    piece.durations_occurred = dict(zip(counter.durations.split_ages, by_part))
                yield piece
        at = np.searchsorted(ends, time.period_ends)
        years = list(enumerate(time.calendar_years))[int(time.year_of_origin[first]) :]
        open_by_year, closed_by_year = (reported - closed)[index].sum(0)[at], closed[index].sum(0)[at]
        for field, values in _groups(sums, index, open_by_year, closed_by_year, coverage.paid[at], scale).items():
            if known := {year: round(float(values[row]), decimals) for row, year in years if not np.isnan(values[row])}:
                yield Yearly(field, segment, where, known)


def _groups(
    sums: Sums, index: int, still_open: np.ndarray, closed: np.ndarray, paid_known: np.ndarray, scale: float
) -> dict[str, np.ndarray]:
    """Return the counts and payments of Ohlsson's four groups for one segment, by calendar period.

    A claim that is reopened counts as open throughout, and against those closed.
    """
    closings = np.diff(closed, prepend=0.0)
    known = np.where(np.isnan(closings), np.nan, 1.0)
    new_open, new_closed = sums["new_claims"][index, :, 1].T * known
    groups = {
        "group1_claims": new_closed,
        "group2_claims": np.maximum(closings - new_closed, 0),
        "group3_claims": new_open,
        "group4_claims": still_open - new_open,
    }
    if "group_paid" in sums:
        both_ends = paid_known & np.concatenate(([True], paid_known[:-1]))
        paid = sums["group_paid"][index] * scale * np.where(both_ends, known, np.nan)[:, None, None]
        groups |= {
            f"group{n}_paid": paid[:, new, is_closed]
            for n, (new, is_closed) in enumerate(((1, 1), (0, 1), (1, 0), (0, 0)), 1)
        }
    return groups
