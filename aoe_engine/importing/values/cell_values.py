"""What one cell can hold, and how that is written as text."""

from __future__ import annotations

import datetime as dt
from typing import NamedTuple


class Unsaved(NamedTuple):
    """A formula whose value was not stored with it."""

    formula: str


Value = str | float | dt.date | Unsaved | None


def text_of(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.15g}" if value % 1 else str(int(value))
    if isinstance(value, Unsaved):
        return value.formula
    return "" if value is None else str(value)
