"""Sorts a packet's rows by claim and day, and steps along each claim's rows."""

from __future__ import annotations

import numpy as np

from aoe_engine.errors import AoeError
from aoe_engine.importing.loss_run.codes import NEVER

DAY_BITS, _ROW_BITS = 17, 23
DAY_MASK = 2**DAY_BITS - 1


def carried(values: np.ndarray, known: np.ndarray, first: np.ndarray) -> np.ndarray:
    """Each row's value or, where it has none, the claim's last known one; 0 before there is any."""
    if known.all():
        return values
    sources = np.maximum.accumulate(np.arange(len(values)) * (known | first))
    return np.asarray(np.where(known, values, values.dtype.type(0)).take(sources))


def previous(values: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The value in the claim's row before; 0 for its first."""
    before = np.empty_like(values)
    before[1:] = values[:-1]
    np.putmask(before, first, 0)
    return before


def starts(keys: np.ndarray) -> np.ndarray:
    """Mark where each run of equal keys begins."""
    begins = np.ones(len(keys), dtype=bool)
    np.not_equal(keys[1:], keys[:-1], out=begins[1:])
    return begins


def taken(records: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Pick records by position. They are copied as plain bytes, which NumPy does several times faster."""
    return np.asarray(
        records.view(np.uint8).reshape(-1, records.itemsize).take(places, axis=0).view(records.dtype)[:, 0]
    )


def _grouped(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An order that brings equal ids together, and where in it each id begins.

    To sort their low bits with the row's number attached takes a third of the time of finding their own order.
    """
    keys = np.sort(ids << np.uint64(_ROW_BITS) | np.arange(len(ids), dtype=np.uint64))
    order = (keys & np.uint64(2**_ROW_BITS - 1)).view(np.int64)
    first = starts(ids.take(order))
    if np.count_nonzero(first) > np.count_nonzero(starts(keys >> np.uint64(_ROW_BITS))):  # two ids share those bits
        order = np.argsort(ids)
        first = starts(ids.take(order))
    return order, first


class SortedRows:
    """A packet's rows in order of claim and day.

    Within a day, rows keep the order of the file, or reverse it where that is newest first. `first` marks each claim's
    first row, `firsts` lists those rows, and `key` holds a row's claim and day in one number.
    """

    def __init__(self, packet: np.ndarray, newest_first: bool) -> None:
        if len(packet) >> _ROW_BITS:
            raise AoeError("Millions of rows have the same claim number. Check which column holds it.")
        packet = packet[::-1].copy() if newest_first else packet
        self.fields = set(packet.dtype.names or ())
        ids = np.ascontiguousarray(packet["claim_id"])
        by_id, self.first = _grouped(ids)
        self.firsts = np.flatnonzero(self.first)
        self.claim = np.cumsum(self.first.astype(int)) - 1
        days = packet["transaction_date"].take(by_id) if "transaction_date" in self.fields else NEVER
        keys = (self.claim << DAY_BITS | days) << _ROW_BITS | by_id
        keys.sort()
        self._rows = taken(packet, keys & (2**_ROW_BITS - 1))
        self._columns: dict[str, np.ndarray] = {}
        self.key = keys >> _ROW_BITS
        self.day = self.key & DAY_MASK
        self.dated = self.day < NEVER

    def column(self, name: str) -> np.ndarray:
        if name not in self._columns:
            self._columns[name] = np.ascontiguousarray(self._rows[name])
        return self._columns[name]

    def of_day(self, values: np.ndarray) -> np.ndarray:
        """Give each row the sum of the values in all its claim's rows of that day."""
        begins = starts(self.key)
        return np.asarray(np.add.reduceat(values, np.flatnonzero(begins)).take(np.cumsum(begins) - 1))

    def varies(self, name: str) -> bool:
        """Whether some claim's rows differ in a column."""
        values = self.column(name)
        return bool(((values[1:] != values[:-1]) & ~self.first[1:]).any())

    def earliest(self, name: str) -> np.ndarray:
        """Return each claim's earliest day in a column of dates; `NEVER` where no row has one.

        The days are read without a sign, which makes the code for an empty date very large.
        """
        days = self.column(name).view(np.uint32)
        by_claim = np.minimum.reduceat(days, self.firsts) if self.varies(name) else days.take(self.firsts)
        return np.minimum(by_claim, NEVER).astype(int)

    def latest(self, name: str) -> np.ndarray:
        """Return each claim's latest day in a column of dates; `NEVER` where no row has one."""
        days = np.maximum.reduceat(self.column(name), self.firsts)
        return np.where(days < 0, NEVER, days)
