"""The claims of one packet, day by day: what was paid, what was reserved, and when each closed and reopened."""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Literal, NamedTuple

import numpy as np

from aoe_engine.importing.loss_run.codes import NEVER
from aoe_engine.importing.loss_run.columns import CLOSED, OPEN
from aoe_engine.importing.loss_run.ordering import DAY_BITS, DAY_MASK, SortedRows, carried, previous, starts

CENT = 0.005
"""Amounts that differ by less are the same."""

ClosedBy = Literal["status", "each date", "date", "reserve", "nothing"]
"""What shows that a claim is closed.

"status" is each row's status, "each date" each row's close date, "date" the claim's one close date or status, and
"reserve" a case reserve of zero.
"""


class Rules(NamedTuple):
    """How a file's rows are to be understood."""

    kind: str
    balances: frozenset[str]
    """The amounts that are totals to date, not movements."""
    closed_by: ClosedBy
    last_day: int
    incurred_has_dcc: bool = False

    @property
    def one_row(self) -> bool:
        """Whether each claim has one row, so that its reserve and status are those of the day of the extract."""
        return self.kind == "claims"


class ClaimHistories:
    """The payments and changes of reserve of some claims, by row, and their closings and reopenings."""

    def __init__(self, rows: SortedRows, rules: Rules) -> None:
        self.rows, self.rules = rows, rules
        fields = rows.fields
        first_row = rows.day[rows.firsts]
        stated = rows.earliest("report_date") if "report_date" in fields else first_row
        self.report = np.where(stated < NEVER, stated, first_row)
        """Each claim's report day; `NEVER` for one that is first heard of after the valuation date."""
        self._balances: dict[str, np.ndarray] = {}
        self.paid, self.dcc, self.incurred = (
            self._movement(name) if name in fields else None for name in ("paid", "paid_dcc", "incurred")
        )
        self.case_change = self._case_change()
        self.day_ends = np.flatnonzero(np.append(rows.key[1:] != rows.key[:-1], True) & rows.dated)
        """The last row of each of a claim's days."""
        self._first_days = starts(rows.claim[self.day_ends])
        self.undated_closings = np.zeros(len(self.report), dtype=bool)
        """The claims that are closed, with nothing to say since when."""
        self.unknown_first_closings = 0
        """How many claims were reopened, with nothing to say when they had closed."""
        by_row = rules.closed_by in ("status", "each date", "reserve") and not rules.one_row
        keys, closes = self._changes_by_row() if by_row else self._changes_by_claim()
        self.change_claim, self.change_day, self.change_closes = keys >> DAY_BITS, keys & DAY_MASK, closes
        """Each closing and reopening up to the valuation date, in order."""
        self._change_key = keys

    def _case_change(self) -> np.ndarray | None:
        for name in ("case_reserve", "case_change"):
            if name in self.rows.fields:
                return self._movement(name)
        if self.incurred is None or self.paid is None:
            return None
        dcc = self.dcc if self.dcc is not None and self.rules.incurred_has_dcc else 0.0
        return np.asarray(self.incurred - self.paid - dcc)

    def _movement(self, name: str) -> np.ndarray:
        """Return how much an amount moves in each row, whether the file gives movements or balances."""
        rows, values = self.rows, self.rows.column(name)
        # The date on a claim's only row is that of its payment. Its reserve needs none.
        needs_date = not self.rules.one_row or (name.startswith("paid") and "transaction_date" in rows.fields)
        known = ~np.isnan(values) & rows.dated if needs_date else ~np.isnan(values)
        if self.rules.one_row or name not in self.rules.balances:
            return np.where(known, values, 0.0)
        parts = [known]
        if "category" in rows.fields:  # each has a balance of its own
            parts = [known & (rows.column("category") == each) for each in np.unique(rows.column("category"))]
        balance = self._balances[name] = reduce(np.add, (self._balance(values, each) for each in parts))
        return np.asarray(balance - previous(balance, rows.first))

    def _balance(self, values: np.ndarray, known: np.ndarray) -> np.ndarray:
        """Return the balance after each row. Several rows at one evaluation are claimants or features, and add up."""
        if self.rules.kind == "evaluations":
            values, known = self.rows.of_day(np.where(known, values, 0.0)), self.rows.of_day(known) > 0
        return carried(values, known, self.rows.first)

    @cached_property
    def case(self) -> np.ndarray:
        """The reserve after each row. Movements are added in whole hundredths of a cent, so no error builds up."""
        if "case_reserve" in self._balances:
            return self._balances["case_reserve"]
        assert self.case_change is not None
        whole = np.rint(self.case_change * 1e4).astype(np.int64)
        totals = np.cumsum(whole)
        return np.asarray((totals - (totals - whole).take(self.rows.firsts).take(self.rows.claim)) / 1e4)

    def _changes_by_row(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the key (claim and day) of each change of state that the rows show, and whether it is a closing."""
        closed = self._closed_after_rows()
        if self.rules.kind == "evaluations":  # a claim is open while any of its claimants is
            closed = self.rows.of_day(~closed) == 0
        closed = closed[self.day_ends]
        changed = np.flatnonzero(closed != previous(closed, self._first_days))
        at = self.day_ends[changed]
        claim = self.rows.claim[at]
        return claim << DAY_BITS | np.maximum(self.rows.day[at], self.report[claim]), closed[changed]

    def _closed_after_rows(self) -> np.ndarray:
        rows = self.rows
        if self.rules.closed_by == "status":
            status = rows.column("status")
            return np.asarray(carried(status, status >= 0, rows.first) == CLOSED)
        if self.rules.closed_by == "each date":
            close = rows.column("close_date")
            reopen = rows.column("reopen_date") if "reopen_date" in rows.fields else close
            return np.asarray((close >= 0) & (close <= rows.day) & ~((reopen > close) & (reopen <= rows.day)))
        is_zero = np.abs(self.case) < CENT
        if "case_reserve" not in self._balances:
            return np.asarray(is_zero)
        return carried(is_zero, ~np.isnan(rows.column("case_reserve")), rows.first)

    def _changes_by_claim(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the same from a claim's own dates: at most a closing, a reopening and a second closing."""
        close, reopen = self._closing_dates()
        close = np.maximum(close, self.report)
        reopen = np.where(reopen < self.report, NEVER, reopen)
        # Where the file has only the last close date, the earlier closing is put on the day of the reopening.
        overwritten = (reopen <= close) & (reopen < NEVER)
        self.unknown_first_closings = int(overwritten.sum())
        days = np.column_stack((np.minimum(close, reopen), reopen, np.where(overwritten, close, NEVER)))
        happened = days <= self.rules.last_day
        keys = np.arange(len(close))[:, None] << DAY_BITS | days
        return keys[happened], np.broadcast_to([True, False, True], days.shape)[happened]

    def _closing_dates(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each claim's close day and reopen day, where the file gives one state for the claim as a whole."""
        rows, rules = self.rows, self.rules
        never = np.full(len(self.report), NEVER)
        close, reopen = (rows.latest(name) if name in rows.fields else never for name in ("close_date", "reopen_date"))
        if rules.closed_by == "reserve" and self.case_change is not None:
            is_closed = np.abs(np.add.reduceat(self.case_change, rows.firsts)) < CENT
        elif "status" in rows.fields:
            status = rows.column("status")
            is_open = np.logical_or.reduceat(status == OPEN, rows.firsts)
            is_closed = np.logical_or.reduceat(status == CLOSED, rows.firsts) & ~is_open
            reopened_since = (reopen > close) & (reopen < NEVER)
            close = np.where(is_open & ~reopened_since, NEVER, close)
            close = np.where(is_closed & reopened_since, NEVER, close)
        else:
            return close, reopen
        undated = is_closed & (close == NEVER) & (self.report < NEVER)
        if rules.one_row:
            self.undated_closings = undated
            return np.where(undated, np.where(reopen < NEVER, reopen, 0).clip(rules.last_day), close), reopen
        # It closed with its last transaction, which may lie after the valuation date.
        last = np.maximum.reduceat(np.where(rows.dated | rows.column("late"), rows.day, 0), rows.firsts)
        return np.where(undated, np.maximum(last, np.where(reopen < NEVER, reopen, 0)), close), reopen

    @cached_property
    def on_closing_day(self) -> np.ndarray:
        """Whether each row falls on a day on which its claim closes."""
        keys = np.append(self._change_key[self.change_closes], -1)
        # There are fewer closings than rows, so the closings are looked up, and each marks the rest of its day.
        at = np.searchsorted(self.rows.key, keys).clip(max=len(self.rows.key) - 1)
        marked = np.zeros(len(self.rows.key), dtype=bool)
        marked[at[self.rows.key[at] == keys]] = True
        return carried(marked, starts(self.rows.key), self.rows.first)

    def closed_at(self, claim: np.ndarray, day: np.ndarray) -> np.ndarray:
        """Whether each claim is closed at the end of a day."""
        at = np.searchsorted(self._change_key, claim << DAY_BITS | day, side="right")
        closed_claims = np.concatenate(([-1], np.where(self.change_closes, self.change_claim, -1)))
        return np.asarray(closed_claims[at] == claim)

    def paid_on_closed(self) -> tuple[np.ndarray, np.ndarray]:
        """Return what moves the payments on closed claims.

        First comes what each closing adds to them, or each reopening takes away; then the rows that are paid while
        their claim is closed.
        """
        assert self.paid is not None
        rows, closes = self.rows, self.change_closes
        so_far = np.concatenate(([0.0], np.cumsum(self.paid)))
        # A closing takes in its own day's rows, and a reopening does not.
        upto = np.searchsorted(rows.key, self._change_key + closes)
        ends = np.append(rows.firsts[1:], len(rows.key))[self.change_claim]
        paid = so_far[upto] - so_far[rows.firsts[self.change_claim]]
        has_later = np.zeros(len(rows.firsts), dtype=bool)
        has_later[self.change_claim[closes & (upto < ends)]] = True
        later = np.flatnonzero(has_later[rows.claim] & (self.paid != 0) & ~self.on_closing_day)
        return np.where(closes, paid, -paid), later[self.closed_at(rows.claim[later], rows.day[later])]

    def revisions(self) -> np.ndarray:
        """The rows that end a day on which the reserve changed, other than first, on closing, or by what was paid."""
        ends, first = self.day_ends, self._first_days
        case = self.case[ends]
        before = previous(case, first)
        fall = before - case
        changed = np.flatnonzero(np.abs(fall) > CENT)
        later = changed[~starts(self.rows.claim[ends[changed]]) & ~self.on_closing_day[ends[changed]]]
        case, before, fall = case[later], before[later], fall[later]
        offset, paid = np.zeros(len(later), dtype=bool), np.zeros(len(later))
        for steps in (self.paid, self.dcc):
            if steps is not None and len(later):
                # What lies between one day's end and the next is that day's rows, and undated ones that paid nothing.
                begins, last = np.append(0, ends[:-1] + 1).take(later), ends.take(later)
                of_day = steps.take(last)
                several = np.flatnonzero(begins < last)
                edges = np.column_stack((begins[several], last[several])).ravel()
                of_day[several] += np.add.reduceat(steps, edges)[::2]
                paid = paid + of_day
                offset |= (np.abs(fall - paid) < CENT) | ((np.abs(case) < CENT) & (paid > before) & (before > 0))
        return np.asarray(ends[later[~offset]])
