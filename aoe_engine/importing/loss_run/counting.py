"""Adds up the claims' events by segment, origin and evaluation date."""

from __future__ import annotations

from functools import cache

import numpy as np

from aoe_engine.claims.volume import YEARS
from aoe_engine.data.expense import REPORT_WEIGHT
from aoe_engine.importing.loss_run.codes import NEVER, days_of
from aoe_engine.importing.loss_run.durations import DurationCounter
from aoe_engine.importing.loss_run.history import ClaimHistories
from aoe_engine.importing.loss_run.ordering import starts
from aoe_engine.project.timeline import Timeline

Sums = dict[str, np.ndarray]


class EventCounter:
    """Adds up one packet of claims at a time, with tables that look up each day's origin and evaluation date."""

    def __init__(self, time: Timeline, segments: int, origin_date: str, occurred: str) -> None:
        self.ends = np.unique(time.evaluated[time.holds])
        """The evaluation dates."""
        self.shape = (segments, len(time.starts), len(self.ends))
        self._origin_date, self._years = origin_date, len(time.period_ends)
        self._occurred = occurred
        """The field that says when a claim occurred; empty if none does."""
        still_earning = list(range(time.elapsed, 24 if origin_date == "policy_date" else 12, 12)) if occurred else []
        self.split_ages = still_earning if time.origin_months == 12 and not time.off_cycle else []
        """The ages of the origin years whose claims have not all occurred."""
        self.months = np.arange(time.starts[0] + 1, time.valuation + 1) if time.elapsed < 12 else np.array([], int)
        """The month-ends by which work is counted as well, in mid-year."""
        self.recent = np.arange(max(time.starts[0], time.valuation - 12 * (YEARS + 1)), time.valuation + 1)
        """The month-ends by which claims are counted as they occurred. The first takes all the earlier claims."""
        self.durations = DurationCounter(time, segments, still_earning)
        every_day = np.arange(NEVER + 1)

        self.end_days, self._year_end_days = days_of(self.ends), days_of(time.period_ends)
        self._split_days = [days_of(time.starts + age) for age in self.split_ages]
        self._month_of = np.minimum(np.searchsorted(days_of(self.months), every_day), len(self.months) - 1)
        self._recent_of = np.minimum(np.searchsorted(days_of(self.recent), every_day), len(self.recent) - 1)
        self._origin_of = np.searchsorted(days_of(time.starts), every_day) - 1
        # What has no day, such as the reserve on a claim's only row, counts at the valuation date.
        self._end_of = np.minimum(np.searchsorted(self.end_days, every_day), len(self.ends) - 1)
        self._year_of = np.minimum(np.searchsorted(self._year_end_days, every_day), self._years - 1)

    def count(self, history: ClaimHistories) -> Sums:
        """Add up what happened in the period to each evaluation date, and Ohlsson's groups by calendar period.

        The events are also given for the claims that had occurred by each of `split_ages`, as "NAME by AGE".
        """
        rows, size = history.rows, int(np.prod(self.shape))
        segment = (
            rows.column("segment")[rows.firsts].astype(int)
            if "segment" in rows.fields
            else np.zeros(len(rows.firsts), dtype=int)
        )
        earliest = cache(rows.earliest)
        period = self._origin_of[earliest(self._origin_date)]
        origin = (segment * self.shape[1] + period) * self.shape[2]
        occurred = earliest(self._occurred or self._origin_date)
        if self.split_ages:
            origin = origin + size * sum(occurred > last_days[period] for last_days in self._split_days)
        of_row = origin.take(rows.claim) + self._end_of.take(rows.day)
        of_change = origin[history.change_claim] + self._end_of[history.change_day]

        def total(cells: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
            by_part = np.bincount(cells, amounts, size * (len(self.split_ages) + 1))
            return by_part.reshape(-1, *self.shape).astype(float).cumsum(0)

        reported = history.report < NEVER
        sums = {
            "reports": total((origin + self._end_of[history.report])[reported]),
            "closings": total(of_change[history.change_closes]),
            "reopenings": total(of_change[~history.change_closes]),
            "undated_closings": total(origin[history.undated_closings]),
        }
        if history.paid is not None:
            is_payment = (history.paid > 0) & ~history.on_closing_day & rows.dated
            sums["paid"], sums["payments"] = total(of_row, history.paid), total(of_row[is_payment])
            at_changes, while_closed = history.paid_on_closed()
            sums["closed_paid"] = total(of_change, at_changes) + total(of_row[while_closed], history.paid[while_closed])
        elif history.incurred is not None:
            sums["incurred"] = total(of_row, history.incurred)
        if history.dcc is not None:
            sums["dcc"] = total(of_row, history.dcc)
        if history.case_change is not None:
            sums["case"] = total(of_row, history.case_change)
            sums["revisions"] = total(of_row[history.revisions()])
        parts = {f"{name} by {age}": each[at] for name, each in sums.items() for at, age in enumerate(self.split_ages)}
        sums = {name: each[-1] for name, each in sums.items()} | parts
        if len(self.months):
            work = [(np.flatnonzero(reported), history.report[reported], REPORT_WEIGHT)]
            work.append((history.change_claim[history.change_closes], history.change_day[history.change_closes], 1))
            if history.paid is not None:
                work.append((rows.claim[is_payment], rows.day[is_payment], 1))
            sums["work"] = np.sum([weight * self._by_month(segment[claim], day) for claim, day, weight in work], 0)
        if self._occurred:
            places = (segment * len(self.recent) + self._recent_of[occurred])[reported]
            occurring = np.bincount(places, minlength=self.shape[0] * len(self.recent))
            sums["occurring"] = occurring.reshape(self.shape[0], -1)
        sums |= {
            "repeats": np.array(len(rows.claim) - len(rows.firsts)),
            "shared_days": np.array(rows.dated.sum() - len(history.day_ends)),
            "unknown_first_closings": np.array(history.unknown_first_closings),
        }
        sums |= self.durations.count(history, segment, earliest(self._origin_date), occurred)
        if history.rules.kind == "evaluations":
            sums["last_seen_open"] = self._last_seen_open(history)
        return sums | self._groups(history, segment)

    def _by_month(self, segment: np.ndarray, day: np.ndarray) -> np.ndarray:
        shape = (self.shape[0], len(self.months))
        return np.bincount(segment * shape[1] + self._month_of[day], minlength=shape[0] * shape[1]).reshape(shape)

    def _last_seen_open(self, history: ClaimHistories) -> np.ndarray:
        """Count the claims that are open in their last row, by the day of that row."""
        rows = history.rows
        last = np.maximum.reduceat(rows.day * rows.dated, rows.firsts)
        is_open = ~history.closed_at(np.arange(len(last)), np.full(len(last), history.rules.last_day))
        return np.bincount(last[is_open & (last > 0)], minlength=NEVER)

    def _groups(self, history: ClaimHistories, segment: np.ndarray) -> Sums:
        """Add up the new claims and the payments of Ohlsson's groups.

        The axes are the segment, the calendar period, whether the claim was reported in it, and whether it is closed at
        its end.
        """
        rows, shape = history.rows, (self.shape[0], self._years, 2, 2)
        report_year = self._year_of[history.report]

        def total(claim: np.ndarray, year: np.ndarray, amounts: np.ndarray | None) -> np.ndarray:
            closed = history.closed_at(claim, self._year_end_days[year])
            cells = ((segment[claim] * self._years + year) * 2 + (year <= report_year[claim])) * 2 + closed
            return np.bincount(cells, amounts, int(np.prod(shape))).reshape(shape).astype(float)

        reported = np.flatnonzero(history.report < NEVER)
        groups = {"new_claims": total(reported, report_year[reported], None)}
        if history.paid is not None:
            year = self._year_of.take(rows.day)
            years = np.flatnonzero(rows.first | starts(year))
            groups["group_paid"] = total(rows.claim[years], year[years], np.add.reduceat(history.paid, years))
        return groups
