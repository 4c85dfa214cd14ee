"""What a sample of whole claims shows about how a file's columns are meant."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.importing.loss_run.columns import CLOSED, OPEN
from aoe_engine.importing.loss_run.history import CENT
from aoe_engine.importing.loss_run.ordering import SortedRows, starts


class StepCounts(NamedTuple):
    """How often an amount, once positive, falls, stays and rises from one row of a claim to the next."""

    falls: int
    stays: int
    rises: int


def steps_of(rows: SortedRows, name: str, by_day: bool = False) -> StepCounts:
    """Count an amount's steps from row to row or, `by_day`, from the sum of one day's rows to that of the next."""
    paid = rows.column(name)
    known = rows.dated & ~np.isnan(paid)
    if by_day:
        paid, known = rows.of_day(np.nan_to_num(paid)), (rows.of_day(known) > 0) & starts(rows.key)
    paid, claim = paid[known], rows.claim[known]
    if "category" in rows.fields and not by_day:
        claim = claim * 2**16 + rows.column("category")[known]
        paid, claim = paid[np.argsort(claim, kind="stable")], np.sort(claim)
    steps = np.diff(paid)[(claim[1:] == claim[:-1]) & (paid[:-1] > 0)]
    return StepCounts(int((steps < 0).sum()), int((steps == 0).sum()), int((steps > 0).sum()))


def status_changes(rows: SortedRows) -> bool:
    """Whether the status is each row's own, rather than today's repeated on every row."""
    if "status" not in rows.fields:
        return False
    is_open, is_closed = (np.logical_or.reduceat(rows.column("status") == each, rows.firsts) for each in (OPEN, CLOSED))
    return bool((is_open & is_closed).any())


def varies(rows: SortedRows, name: str) -> bool:
    """Whether some claim's rows differ in a date."""
    return name in rows.fields and bool((np.diff(rows.column(name)) != 0)[~rows.first[1:]].any())


def share_negative(rows: SortedRows, name: str) -> float | None:
    """Return the share of the amounts other than zero that are negative; `None` if they are too few to tell."""
    amounts = np.nan_to_num(rows.column(name))
    negative, positive = int((amounts < -CENT).sum()), int((amounts > CENT).sum())
    return negative / (negative + positive) if negative > 1 or positive > 20 else None


def fit_of_reserves(case: np.ndarray, rows: SortedRows) -> int:
    """Score one reading of the case reserves. Rightly read, they come to rest at zero, and are never below it."""
    last = np.append(rows.firsts[1:], len(case)) - 1
    return int((np.abs(case[last]) < CENT).sum() - np.logical_or.reduceat(case < -CENT, rows.firsts).sum())
