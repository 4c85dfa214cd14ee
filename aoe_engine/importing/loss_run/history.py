"""The claims of one packet, day by day: what was paid, what was reserved, and when each closed and reopened."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from aoe_engine.errors import AoeError
from aoe_engine.importing.loss_run.columns import CLOSED, OPEN
from aoe_engine.importing.loss_run.screening import NEVER

_DAY_BITS, _ROW_BITS = 17, 23
CENT = 0.005
"""Amounts that differ by less are the same."""


@dataclass(frozen=True)
class Rules:
    """How a file's rows are to be understood."""

    one_row: bool
    """Each claim has one row, so that its reserve and status are those of the day of the extract."""
    to_date: bool
    closed_by: Literal["status", "date", "reserve", "nothing"]
    last_day: int


def carried(values: np.ndarray, known: np.ndarray, first: np.ndarray) -> np.ndarray:
    """Each row's value or, where it has none, the claim's last known one; 0 before there is any."""
    if known.all():
        return values
    return np.asarray(
        np.where(known, values, 0)[np.maximum.accumulate(np.where(known | first, np.arange(len(values)), 0))]
    )


def previous(values: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The value in the claim's row before; 0 for its first."""
    before = np.empty_like(values)
    before[1:] = values[:-1]
    before[first] = 0
    return before


def _starts(keys: np.ndarray) -> np.ndarray:
    return np.concatenate(([True], keys[1:] != keys[:-1]))


class Sorted:
    """A packet's rows by claim and day. Within a day they keep the order of the file."""

    def __init__(self, packet: np.ndarray, newest_first: bool) -> None:
        if len(packet) >> _ROW_BITS:
            raise AoeError("Millions of rows have the same claim number. Check which column holds it.")
        packet = packet[::-1] if newest_first else packet
        self.fields = set(packet.dtype.names or ())
        ids = np.ascontiguousarray(packet["claim_id"])
        by_id = np.argsort(ids)
        days = (
            np.ascontiguousarray(packet["transaction_date"]).take(by_id) if "transaction_date" in self.fields else NEVER
        )
        keys = np.sort((((np.cumsum(_starts(ids.take(by_id))) - 1) << _DAY_BITS | days) << _ROW_BITS) | by_id)
        self.rows = packet.take(keys & (2**_ROW_BITS - 1))
        self.key = keys >> _ROW_BITS
        self.claim, self.day = self.key >> _DAY_BITS, self.key & (2**_DAY_BITS - 1)
        self.first = _starts(self.claim)
        self.firsts = np.flatnonzero(self.first)
        self.dated = self.day < NEVER

    def column(self, name: str) -> np.ndarray:
        return np.ascontiguousarray(self.rows[name])

    def earliest(self, name: str) -> np.ndarray:
        """By claim; `NEVER` where no row has the date."""
        days = self.column(name)
        return np.minimum.reduceat(np.where(days < 0, NEVER, days), self.firsts)

    def latest(self, name: str) -> np.ndarray:
        days = np.maximum.reduceat(self.column(name), self.firsts)
        return np.where(days < 0, NEVER, days)

    @property
    def status_changes(self) -> bool:
        """Whether the status is each row's own, rather than today's repeated on every row."""
        if "status" not in self.fields:
            return False
        status = self.column("status")
        has = [np.logical_or.reduceat(status == each, self.firsts) for each in (OPEN, CLOSED)]
        return bool((has[0] & has[1]).any())

    def paid_steps(self) -> tuple[int, int, int]:
        """How often a paid amount falls, stays and rises from one row of a claim to the next."""
        paid = self.column("paid")
        known = self.dated & ~np.isnan(paid)
        paid, claim = paid[known], self.claim[known]
        steps = np.diff(paid)[(claim[1:] == claim[:-1]) & (paid[:-1] > 0)]
        return int((steps < 0).sum()), int((steps == 0).sum()), int((steps > 0).sum())


class History:
    def __init__(self, rows: Sorted, rules: Rules) -> None:
        self.rows, self.rules = rows, rules
        fields = rows.fields
        first_row = rows.day[rows.firsts]
        stated = rows.earliest("report_date") if "report_date" in fields else first_row
        self.report = np.where(stated < NEVER, stated, first_row)
        self.ends_day = np.append(rows.key[1:] != rows.key[:-1], True) & rows.dated
        self.paid, self.dcc = (
            self._movement(name, rules.to_date) if name in fields else None for name in ("paid", "paid_dcc")
        )
        self.case_change: np.ndarray | None = None
        if "case_reserve" in fields or "case_change" in fields:
            self.case_change = self._movement(
                *(("case_reserve", True) if "case_reserve" in fields else ("case_change", False))
            )
        elif "incurred" in fields and self.paid is not None:
            self.case_change = self._movement("incurred", rules.to_date) - self.paid
        self.undated_closings = np.zeros(len(self.report), dtype=bool)
        """The claims that are closed, with nothing to say since when."""
        self.change_key, self.change_closes = self._changes_of_state()

    def _movement(self, name: str, is_balance: bool) -> np.ndarray:
        rows, values = self.rows, self.rows.column(name)
        known = ~np.isnan(values) & (
            rows.dated | (self.rules.one_row and (is_balance or "transaction_date" not in rows.fields))
        )
        if self.rules.one_row or not is_balance:
            return np.where(known, values, 0.0)
        balance = carried(values, known, rows.first)
        return np.asarray(balance - previous(balance, rows.first))

    @cached_property
    def case(self) -> np.ndarray:
        """The reserve after each row."""
        assert self.case_change is not None
        return self._running(self.case_change)

    def _running(self, steps: np.ndarray) -> np.ndarray:
        """Totals within each claim. They are added in whole hundredths of a cent, so that no error builds up."""
        whole = np.rint(steps * 1e4).astype(np.int64)
        totals = np.cumsum(whole)
        return np.asarray((totals - (totals - whole)[self.rows.firsts][self.rows.claim]) / 1e4)

    def _changes_of_state(self) -> tuple[np.ndarray, np.ndarray]:
        """The claim and day of each closing and reopening up to the valuation date, in order; and which it is."""
        rows, rules = self.rows, self.rules
        if rules.closed_by in ("status", "reserve") and not rules.one_row:
            if rules.closed_by == "status":
                status = rows.column("status")
                closed = carried(status, status >= 0, rows.first) == CLOSED
            else:
                told = rows.column("case_reserve") if "case_reserve" in rows.fields else self.case
                closed = carried(np.abs(self.case) < CENT, ~np.isnan(told), rows.first).astype(bool)
            closed, key = closed[self.ends_day], rows.key[self.ends_day]
            changed = closed != previous(closed, _starts(key >> _DAY_BITS)[: len(key)])
            claim, day = key[changed] >> _DAY_BITS, key[changed] & (2**_DAY_BITS - 1)
            return claim << _DAY_BITS | np.maximum(day, self.report[claim]), closed[changed]
        close, reopen = self._closing_dates()
        days = np.column_stack((close, np.where(reopen > close, reopen, NEVER)))
        happened = days <= rules.last_day
        keys = np.arange(len(close))[:, None] << _DAY_BITS | days
        return keys[happened], np.broadcast_to([True, False], days.shape)[happened]

    def _closing_dates(self) -> tuple[np.ndarray, np.ndarray]:
        """By claim, where the file gives one state for the claim as a whole."""
        rows, rules = self.rows, self.rules
        never = np.full(len(self.report), NEVER)
        close, reopen = (rows.latest(name) if name in rows.fields else never for name in ("close_date", "reopen_date"))
        if rules.closed_by == "reserve" and self.case_change is not None:
            is_closed = np.abs(np.add.reduceat(self.case_change, rows.firsts)) < CENT
        elif "status" in rows.fields:
            status = rows.column("status")
            is_open = np.logical_or.reduceat(status == OPEN, rows.firsts)
            is_closed = np.logical_or.reduceat(status == CLOSED, rows.firsts) & ~is_open
            close = np.where(is_open & ~((reopen > close) & (reopen < NEVER)), NEVER, close)
        else:
            return close, reopen
        undated = is_closed & (close == NEVER)
        if rules.one_row:
            self.undated_closings = undated
            return np.where(undated, rules.last_day, close), reopen
        # It closed with its last transaction, which may lie after the valuation date.
        last = np.maximum.reduceat(np.where(rows.dated | rows.column("late"), rows.day, 0), rows.firsts)
        return np.where(undated, np.maximum(last, self.report), close), reopen

    @property
    def change_claim(self) -> np.ndarray:
        return np.asarray(self.change_key >> _DAY_BITS)

    @property
    def change_day(self) -> np.ndarray:
        return np.asarray(self.change_key & (2**_DAY_BITS - 1))

    def state_at(self, claim: np.ndarray, day: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Whether each claim is closed at the end of a day, and whether it closed on that very day."""
        keys, closes = np.concatenate(([-1], self.change_key)), np.concatenate(([False], self.change_closes))
        wanted = claim << _DAY_BITS | day
        at = np.searchsorted(keys, wanted, side="right") - 1
        found = keys[at]
        closed = closes[at] & (found >> _DAY_BITS == claim)
        return closed, closed & (found == wanted)

    def revisions(self, on_closing_day: np.ndarray) -> np.ndarray:
        """The rows that end a day on which the reserve changed, other than first, on closing, or by what was paid."""
        ends = np.flatnonzero(self.ends_day)
        first = _starts(self.rows.claim[ends])[: len(ends)]
        case = self.case[ends]
        before = previous(case, first)
        fall = before - case
        changed = np.abs(fall) > CENT
        count = np.cumsum(changed)
        is_first = count - np.maximum.accumulate(np.where(first, count - changed, 0)) == 1
        offset, paid = np.zeros(len(ends), dtype=bool), np.zeros(len(ends))
        for steps in (self.paid, self.dcc):
            if steps is not None:
                so_far = self._running(steps)[ends]
                paid = paid + so_far - previous(so_far, first)
                offset |= (np.abs(fall - paid) < CENT) | ((np.abs(case) < CENT) & (paid > before) & (before > 0))
        return np.asarray(ends[changed & ~is_first & ~offset & ~on_closing_day[ends]])
