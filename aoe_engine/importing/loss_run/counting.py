"""Adds up the claims' events by segment, origin and evaluation date."""

from __future__ import annotations

import datetime as dt

import numpy as np

from aoe_engine.importing.loss_run.codes import NEVER, day_of
from aoe_engine.importing.loss_run.history import History
from aoe_engine.importing.loss_run.ordering import starts
from aoe_engine.project.timeline import Timeline, date_of

Sums = dict[str, np.ndarray]


class Counter:
    def __init__(self, time: Timeline, segments: int, origin_date: str) -> None:
        self.ends = np.unique(time.evaluated[time.holds])
        """The evaluation dates."""
        self.shape = (segments, len(time.starts), len(self.ends))
        self._origin_date, self._years = origin_date, len(time.period_ends)
        every_day = np.arange(NEVER + 1)

        def days(months: np.ndarray) -> np.ndarray:
            return np.array([day_of(max(date_of(int(month)), dt.date(1900, 1, 1))) for month in months])

        self.end_days, self._year_end_days = days(self.ends), days(time.period_ends)
        self._origin_of = np.searchsorted(days(time.starts), every_day) - 1
        # What has no day, such as the reserve on a claim's only row, counts at the valuation date.
        self._end_of = np.minimum(np.searchsorted(self.end_days, every_day), len(self.ends) - 1)
        self._year_of = np.minimum(np.searchsorted(self._year_end_days, every_day), self._years - 1)

    def count(self, history: History) -> Sums:
        """What happened in the period up to each evaluation date; and Ohlsson's groups, by calendar period."""
        rows, size = history.rows, int(np.prod(self.shape))
        segment = (
            rows.column("segment")[rows.firsts].astype(int)
            if "segment" in rows.fields
            else np.zeros(len(rows.firsts), dtype=int)
        )
        origin = (segment * self.shape[1] + self._origin_of[rows.earliest(self._origin_date)]) * self.shape[2]
        of_row = origin[rows.claim] + self._end_of[rows.day]
        of_change = origin[history.change_claim] + self._end_of[history.change_day]

        def total(cells: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
            return np.bincount(cells, amounts, size).reshape(self.shape).astype(float)

        reported = history.report < NEVER
        sums = {
            "reports": total((origin + self._end_of[history.report])[reported]),
            "closings": total(of_change[history.change_closes]),
            "reopenings": total(of_change[~history.change_closes]),
            "undated_closings": total(origin[history.undated_closings]),
            "repeats": np.array(len(rows.claim) - len(rows.firsts)),
            "shared_days": np.array(rows.dated.sum() - len(history.day_ends)),
            "unknown_first_closings": np.array(history.unknown_first_closings),
        }
        if history.rules.kind == "evaluations":
            sums["last_seen_open"] = self._last_seen_open(history)
        if history.paid is not None:
            sums["paid"] = total(of_row, history.paid)
            sums["payments"] = total(of_row[(history.paid > 0) & ~history.on_closing_day & rows.dated])
        if history.dcc is not None:
            sums["dcc"] = total(of_row, history.dcc)
        if history.case_change is not None:
            sums["case"] = total(of_row, history.case_change)
            sums["revisions"] = total(of_row[history.revisions()])
        return sums | self._groups(history, segment)

    def _last_seen_open(self, history: History) -> np.ndarray:
        """By day, the claims that are open in their last row."""
        rows = history.rows
        last = np.maximum.reduceat(rows.day * rows.dated, rows.firsts)
        is_open = ~history.closed_at(np.arange(len(last)), np.full(len(last), history.rules.last_day))
        return np.bincount(last[is_open & (last > 0)], minlength=NEVER)

    def _groups(self, history: History, segment: np.ndarray) -> Sums:
        """By segment, calendar period, whether the claim was reported in it, and whether it is closed at its end."""
        rows, shape = history.rows, (self.shape[0], self._years, 2, 2)
        report_year = self._year_of[history.report]

        def total(claim: np.ndarray, year: np.ndarray, amounts: np.ndarray | None) -> np.ndarray:
            closed = history.closed_at(claim, self._year_end_days[year])
            cells = ((segment[claim] * self._years + year) * 2 + (year <= report_year[claim])) * 2 + closed
            return np.bincount(cells, amounts, int(np.prod(shape))).reshape(shape).astype(float)

        reported = np.flatnonzero(history.report < NEVER)
        groups = {"new_claims": total(reported, report_year[reported], None)}
        if history.paid is not None:
            year = self._year_of[rows.day]
            years = np.flatnonzero(rows.first | starts(year))
            groups["group_paid"] = total(rows.claim[years], year[years], np.add.reduceat(history.paid, years))
        return groups
