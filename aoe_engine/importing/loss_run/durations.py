"""Measures how long claims stay open: the claim-years, and the anniversaries of their reports that they pass."""

from __future__ import annotations

import numpy as np

from aoe_engine.importing.loss_run.codes import NEVER, days_of
from aoe_engine.importing.loss_run.history import ClaimHistories
from aoe_engine.project.data import Durations
from aoe_engine.project.timeline import Timeline

_DAYS_A_YEAR = 365.25
MOST_COVERED = 5  # years: the anniversaries are told apart up to this one


class DurationCounter:
    """Adds up one packet of claims at a time, by origin year and by twelve months to the valuation date.

    The axes of its sums are the part, the segment, the origin year and the twelve months. A claim's part is the first
    of `split_ages` by which it had occurred, or the last part if there is none.
    """

    def __init__(self, time: Timeline, segments: int, split_ages: list[int]) -> None:
        count = time.last_year - time.first_year + 1
        starts = time.year_start(time.first_year) + 12 * np.arange(count)
        self.split_ages, self._elapsed = split_ages, time.elapsed
        self._shape = (len(split_ages) + 1, segments, count, count)
        self._year_of_origin = time.year_of_origin
        self._ends = days_of(starts + time.elapsed)
        self._lengths = np.diff(self._ends, prepend=self._ends[0] - 365)
        self._split_days = [days_of(starts + age) for age in split_ages]
        self._year_of = np.clip(np.searchsorted(days_of(starts), np.arange(NEVER + 1)) - 1, 0, count - 1)
        self._period_of = np.minimum(np.searchsorted(self._ends, np.arange(NEVER + 1)), count - 1)

    def count(
        self, history: ClaimHistories, segment: np.ndarray, origin_day: np.ndarray, occurred: np.ndarray
    ) -> dict[str, np.ndarray]:
        _, segments, years, _ = self._shape
        year = self._year_of[origin_day]
        part = sum((occurred > last_days[year] for last_days in self._split_days), np.zeros(len(year), dtype=int))
        row = ((part * segments + segment) * years + year) * years

        def total(claim: np.ndarray, day: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
            cells = row[claim] + self._period_of[day]
            return np.bincount(cells, amounts, int(np.prod(self._shape))).reshape(self._shape).astype(float)

        reported = np.flatnonzero(history.report <= self._ends[-1])
        claim = np.concatenate([reported, history.change_claim])
        day = np.concatenate([history.report[reported], history.change_day])
        opens = np.concatenate([np.ones(len(reported)), np.where(history.change_closes, -1.0, 1.0)])
        last_change = np.zeros(len(row), dtype=int)
        last_change[history.change_claim] = np.where(history.change_closes, history.change_day, NEVER)
        closed_for_good = np.where(last_change > 0, last_change, NEVER)
        passed, left = np.zeros((MOST_COVERED, *self._shape)), reported
        for number in range(1, years + 1):
            due = history.report[left] + round(number * _DAYS_A_YEAR)
            may_be_open = (due <= self._ends[-1]) & (due < closed_for_good[left])
            left, due = left[may_be_open], due[may_be_open]
            is_open = ~history.closed_at(left, due)
            passed[:number] += total(left[is_open], due[is_open])
        return {
            "opened": total(claim, day, opens),
            "days_open": total(claim, day, opens * (self._ends[self._period_of[day]] - day)),
            "anniversaries": passed,
        }

    def durations(self, sums: dict[str, np.ndarray], segment: int) -> list[Durations]:
        """Those of the claims that had occurred by each of `split_ages`, and last those of all the claims.

        An origin year in which a closing has no date is left out, since that claim would seem never to close.
        """
        undated = np.bincount(self._year_of_origin, sums["undated_closings"][segment].sum(1), self._shape[2])
        is_dated = undated[:, None] == 0
        moved, days = (np.where(is_dated, sums[name][:, segment].cumsum(0), 0) for name in ("opened", "days_open"))
        at_end = moved.cumsum(2)
        at_start, passed = at_end - moved, np.where(is_dated, sums["anniversaries"][:, :, segment].cumsum(1), 0)
        years_open, mean = at_start + days / self._lengths, (at_start + at_end) / 2
        found = []
        for part in range(len(moved)):
            proportions, rates = {}, {}
            for step in range(self._shape[2]):
                age = self._elapsed + 12 * step
                if (held := np.trace(mean[part], step)) > 0:
                    proportions[age] = round(max(float(np.trace(years_open[part], step) / held), 0.0), 4)
                if (held := np.trace(at_start[part], step)) > 0:
                    counts = np.trace(passed[:, part], step, 1, 2)
                    rates[age] = {number: round(float(each / held), 4) for number, each in enumerate(counts, 1)}
            found.append(Durations(years_open=proportions, anniversaries=rates))
        return found
