"""How a loss run's cells are held as numbers."""

from __future__ import annotations

import datetime as dt

import numpy as np

from aoe_engine.project.timeline import date_of

Rows = dict[str, np.ndarray]
"""Columns of rows, by field. A date is the days from `EPOCH`, a name its place in a list, and an empty amount NaN."""

EPOCH = dt.date(1900, 1, 1)
LAST_DAY = (dt.date(2199, 12, 31) - EPOCH).days
NEVER = LAST_DAY + 1
"""The day of a row that has no transaction up to the valuation date."""
EMPTY, UNREADABLE = -1, -2
"""The codes for a date or a name that is empty, or cannot be read. An unreadable amount is infinite."""
LARGEST_AMOUNT = 1e14
"""A larger amount is a stand-in or a stray number, and would swamp the cents of every sum that it entered."""


def day_of(date: dt.date) -> int:
    return (date - EPOCH).days


def days_of(months: np.ndarray) -> np.ndarray:
    """Return the day of each month-end."""
    return np.array([day_of(max(date_of(int(month)), EPOCH)) for month in months])


def date_on(day: int) -> dt.date:
    return EPOCH + dt.timedelta(days=int(day))
