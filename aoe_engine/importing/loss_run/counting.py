"""Adds up the claims' events by segment, origin and evaluation date."""

from __future__ import annotations

import datetime as dt

import numpy as np

from aoe_engine.importing.loss_run.history import History
from aoe_engine.importing.loss_run.screening import NEVER, day_of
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

        sums = {
            "reports": total(origin + self._end_of[history.report]),
            "closings": total(of_change[history.change_closes]),
            "reopenings": total(of_change[~history.change_closes]),
            "undated_closings": total(origin[history.undated_closings]),
            "rows": np.array([len(rows.claim)], dtype=float),
        }
        on_closing_day = history.state_at(rows.claim, rows.day)[1]
        if history.paid is not None:
            sums["paid"] = total(of_row, history.paid)
            sums["payments"] = total(of_row[(history.paid > 0) & ~on_closing_day & rows.dated])
        if history.dcc is not None:
            sums["dcc"] = total(of_row, history.dcc)
        if history.case_change is not None:
            sums["case"] = total(of_row, history.case_change)
            sums["revisions"] = total(of_row[history.revisions(on_closing_day)])
        return sums | self._groups(history, segment)

    def _groups(self, history: History, segment: np.ndarray) -> Sums:
        """By segment, calendar period, whether the claim was reported in it, and whether it is closed at its end."""
        rows, shape = history.rows, (self.shape[0], self._years, 2, 2)
        report_year = self._year_of[history.report]

        def total(claim: np.ndarray, year: np.ndarray, amounts: np.ndarray | None) -> np.ndarray:
            closed = history.state_at(claim, self._year_end_days[year])[0]
            cells = ((segment[claim] * self._years + year) * 2 + (year <= report_year[claim])) * 2 + closed
            return np.bincount(cells, amounts, int(np.prod(shape))).reshape(shape).astype(float)

        groups = {"new_claims": total(np.arange(len(segment)), report_year, None)}
        if history.paid is not None:
            groups["group_paid"] = total(rows.claim, self._year_of[rows.day], history.paid)
        return groups
