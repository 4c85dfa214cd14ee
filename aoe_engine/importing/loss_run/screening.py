"""Sets aside the rows that cannot be used, with the reason, and deals the others into packets by claim."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from aoe_engine.importing.blocks.loss_runs import DATES
from aoe_engine.importing.loss_run.amounts import MEASURES, PARTS
from aoe_engine.importing.loss_run.codes import EMPTY, EPOCH, LARGEST_AMOUNT, NEVER, UNREADABLE, Rows, day_of
from aoe_engine.importing.loss_run.columns import AMOUNTS, KINDS, kind_of, part_of, status_of
from aoe_engine.importing.loss_run.load import CHUNK, LoadedRows
from aoe_engine.importing.loss_run.packets import Packets

T = TypeVar("T")

USED = "Used"
REASONS = (
    USED,
    "Empty",
    "The cells do not match the headings",
    "No accident date",
    "A date cannot be read",
    "An amount cannot be read",
    "No claim number",
    "No report date",
    "No policy date",
    "No segment",
    "The status is not known",
    "The kind of transaction is not known",
    "Reported before the accident",
    "Closed before it was reported",
    "Transaction before the accident",
    "Occurred or reported after the valuation date",
    # From here on, the row still tells of its claim: only its transaction is set aside.
    "Transaction after the valuation date",
    "A payment with no date",
    "A recovery, or a reserve for expense",
    "A recovery, AOE, or a total",
)
UNREAD = [at for at, reason in enumerate(REASONS) if re.search("cannot be read|not known|do not match", reason)]
"""The reasons that may be the reader's fault, and not the row's."""
_OF_TRANSACTION = REASONS.index("Transaction after the valuation date")

_THREADS = 2
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_MONTH_ENDS = np.zeros(NEVER + 1, dtype=bool)
_MONTH_ENDS[(np.arange("1900-02", "2200-02", dtype="datetime64[M]") - np.datetime64(EPOCH)).astype(int) - 1] = True


def in_threads(work: Callable[[int], T], items: Sequence[int]) -> Iterator[T]:
    """Do the work on several threads, and yield the results in order, with only a few held at a time."""
    # Once it has freed a block this large, Linux's allocator keeps memory from one item to the next. Otherwise a
    # fifth of the time goes on giving pages back and asking for them again.
    np.empty(31 * 2**20, dtype=np.uint8)
    with ThreadPoolExecutor(_THREADS) as pool:
        pending = [pool.submit(work, item) for item in items[:_THREADS]]
        for item in items[_THREADS:]:
            pending.append(pool.submit(work, item))
            yield pending.pop(0).result()
        while pending:
            yield pending.pop(0).result()


def _by_reason(amounts: np.ndarray, reasons: np.ndarray, aside: np.ndarray) -> np.ndarray:
    """Add up a column of amounts by each row's reason. `aside` lists the rows that are not used."""
    amounts = np.where(np.abs(amounts) <= LARGEST_AMOUNT, amounts, 0)
    sums = np.bincount(reasons[aside], amounts[aside], len(REASONS)).astype(float)
    amounts[aside] = 0
    sums[0] = amounts.sum()
    return sums


def _split_by_part(rows: Rows, has_dcc: bool) -> None:
    """Split the amounts by each row's category: a row for expense pays DCC, and its reserve is not one for losses."""
    part = rows.pop("part")
    if has_dcc and "paid" in rows:
        rows["paid_dcc"] = np.where(part == KINDS.index("paid_dcc"), rows["paid"], rows.get("paid_dcc", 0.0))
    for name in set(MEASURES) & set(rows):
        rows[name] = np.where(part == KINDS.index("paid"), rows[name], 0.0)


def _steps(day: np.ndarray, claim: np.ndarray) -> np.ndarray:
    """Count the rows dated before the row above, and those dated after it.

    In a file that keeps each claim's rows together, only the steps within a claim show its order.
    """
    same = claim[1:] == claim[:-1]
    counted = same if np.count_nonzero(same) > 0.1 * len(same) else True
    return np.array([np.count_nonzero(step & counted) for step in (day[1:] < day[:-1], day[1:] > day[:-1])])


@dataclass
class _Chunk:
    """What screening found in one chunk of rows."""

    reasons: np.ndarray
    amounts: dict[str, np.ndarray]
    first_day: int
    first_row: int
    days: np.ndarray
    """Whether any transaction falls on each day."""
    steps: np.ndarray
    """How many rows are dated before the row above, and how many after it."""


class ScreenedRows:
    """A loss run after screening: each row's reason, the totals by reason, and the usable rows in packets."""

    def __init__(
        self, table: LoadedRows, folder: Path, valuation: dt.date, origin_date: str, progress: Callable[[float], None]
    ) -> None:
        self._table, self._last, self._origin_date = table, day_of(valuation), origin_date
        self.packets = Packets(folder / "packets", table.count)
        self.segments: list[str] = []
        folded: dict[str, int] = {}
        for name in table.names.get("segment", []):
            if name.casefold() not in folded:
                folded[name.casefold()] = len(self.segments)
                self.segments.append(name)
        meanings = {
            "segment": lambda name: folded[name.casefold()],
            "status": lambda name: UNREADABLE if status_of(name) is None else status_of(name),
            "type": lambda name: KINDS.index(kind) if (kind := kind_of(name)) else UNREADABLE,
            "part": lambda name: KINDS.index(kind) if (kind := part_of(name)) else UNREADABLE,
        }
        # The last two places serve the codes for unreadable and empty.
        self._codes = {
            field: np.array([*map(meanings[field], names), UNREADABLE, EMPTY], dtype=np.int16)
            for field, names in table.names.items()
        }
        self.reasons = np.zeros(table.count, dtype=np.uint8)
        self.counts = np.zeros(len(REASONS), dtype=int)
        self.amounts: dict[str, np.ndarray] = {}
        """Each column's total, by reason."""
        self.first_day, self.days = NEVER, np.zeros(NEVER + 1, dtype=bool)
        self.first_row = 0
        """The place of a row that has the earliest origin date, which is `first_day`."""
        steps, starts = np.zeros(2, dtype=int), range(0, table.count, CHUNK)
        for start, chunk in zip(starts, in_threads(self._screen, starts)):
            progress(start / table.count)
            self.reasons[start : start + CHUNK] = chunk.reasons
            self.counts += np.bincount(chunk.reasons, minlength=len(REASONS))
            self.amounts = {name: self.amounts.get(name, 0.0) + sums for name, sums in chunk.amounts.items()}
            if chunk.first_day < self.first_day:
                self.first_day, self.first_row = chunk.first_day, chunk.first_row
            steps += chunk.steps
            self.days |= chunk.days
        self.days[NEVER] = False
        self.newest_first = bool(steps[0] > steps[1])
        self.in_order = bool(steps.min() <= 0.1 * steps.max())

    @property
    def at_month_ends(self) -> bool:
        return bool(self.days.any() and not (self.days & ~_MONTH_ENDS).any())

    def _screen(self, start: int) -> _Chunk:
        rows = self._table.fetch(start)
        count = len(rows["accident_date"])
        if "part" in rows:
            rows["category"] = rows["part"].astype(np.int16)
        for field, codes in self._codes.items():
            rows[field] = codes[rows[field]]
        reasons = np.zeros(count, dtype=np.uint8)
        for reason, holds in reversed(list(self._faults(rows))):
            if holds.any():
                reasons[holds] = REASONS.index(reason)
        aside = np.flatnonzero(reasons)
        amounts = {name: _by_reason(rows[name], reasons, aside) for name in AMOUNTS if name in rows}
        for name in [name for name in rows if name in PARTS]:
            whole, sign = PARTS[name]
            part, other = sign * rows.pop(name), rows.get(whole, np.nan)
            rows[whole] = np.where(np.isnan(part), other, part + np.where(np.isnan(other), 0, other))
        kept = (reasons == 0) | (reasons >= _OF_TRANSACTION)
        steps = np.zeros(2, dtype=int)
        if "transaction_date" in rows:
            day = rows["transaction_date"]
            steps = _steps(day, rows.get("claim_id", day))
            rows["late"] = day > self._last
            rows["transaction_date"] = np.where((reasons == 0) & (day >= 0), day, NEVER)
        if "amount" in rows:
            amount, kind = rows.pop("amount"), rows.pop("type", np.zeros(count))
            rows |= {
                name: np.where(kind == code, amount, 0.0)
                for code, name in enumerate(KINDS[:-1])
                if code in self._codes.get("type", [0]) and name not in rows
            }
        if "part" in rows:
            _split_by_part(rows, KINDS.index("paid_dcc") in self._codes["part"])
        claim = rows.get("claim_id", np.arange(start, start + count, dtype=np.uint64) * _MIXER)
        if "transaction_date" not in rows:  # in a list of claims, one number for two accidents is two claims
            claim = claim + (rows["accident_date"].astype(np.uint64) << np.uint64(20)) * _MIXER
        rows["claim_id"] = claim + rows["segment"].astype(np.uint64) * _MIXER if "segment" in rows else claim
        rows.pop("shifted", None)
        self.packets.deal(start, rows, kept)
        days = np.zeros(NEVER + 1, dtype=bool)
        days[rows.get("transaction_date", NEVER)] = True
        first = int(rows[self._origin_date].min(initial=NEVER, where=kept))
        first_row = start + int(np.argmax(kept & (rows[self._origin_date] == first)))
        return _Chunk(reasons, amounts, first, first_row, days, steps)

    def _faults(self, rows: Rows) -> Iterator[tuple[str, np.ndarray]]:
        """Yield each reason with the rows that it holds for, in the order of `REASONS`. A row's reason is its first."""
        accident, last = rows["accident_date"], self._last
        dates, amounts = ([rows[name] for name in names if name in rows] for names in (DATES, AMOUNTS))
        report, day, close = (
            rows.get(name, np.array([EMPTY])) for name in ("report_date", "transaction_date", "close_date")
        )
        if (undated := accident == EMPTY).any():
            blank = [
                *(each == EMPTY for each in dates),
                *map(np.isnan, amounts),
                rows.get("claim_id", undated * 0) == 0,
            ]
            yield "Empty", np.logical_and.reduce(blank)
        if "shifted" in rows:
            yield "The cells do not match the headings", rows["shifted"]
        yield "No accident date", undated
        yield from (("A date cannot be read", each == UNREADABLE) for each in dates)
        yield from (("An amount cannot be read", np.abs(each) > LARGEST_AMOUNT) for each in amounts)
        if "claim_id" in rows:
            yield "No claim number", rows["claim_id"] == 0
        yield "No report date", (report < 0) & ((day < 0) | (self._origin_date == "report_date"))
        if self._origin_date == "policy_date":
            yield "No policy date", (rows["policy_date"] < 0) | (rows["policy_date"] > accident)
        if "segment" in rows:
            yield "No segment", rows["segment"] < 0
        if "status" in rows and "close_date" not in rows:
            yield "The status is not known", rows["status"] == UNREADABLE
        if "type" in rows:
            yield "The kind of transaction is not known", (rows["type"] < 0) & (np.nan_to_num(rows["amount"]) != 0)
        if "part" in rows:
            has_amounts = np.logical_or.reduce([np.nan_to_num(each) != 0 for each in amounts])
            yield "The kind of transaction is not known", (rows["part"] < 0) & has_amounts
        yield "Reported before the accident", (report >= 0) & (report < accident)
        yield "Closed before it was reported", (close >= 0) & (close < np.maximum(report, accident))
        yield "Transaction before the accident", (day >= 0) & (day < accident)
        yield "Occurred or reported after the valuation date", np.maximum(accident, report) > last
        if "transaction_date" in rows:
            yield "Transaction after the valuation date", day > last
            moving = [
                name for name in rows if PARTS.get(name, (name,))[0] in ("paid", "paid_dcc", "amount", "case_change")
            ]
            if (day < 0).any():
                for name in moving:
                    yield "A payment with no date", (day < 0) & (np.nan_to_num(rows[name]) != 0)
        if "type" in rows:
            yield "A recovery, or a reserve for expense", rows["type"] == KINDS.index("ignored")
        if "part" in rows:
            yield "A recovery, AOE, or a total", rows["part"] == KINDS.index("ignored")
