"""Number formats, which read the same on screen, in the PDF and in Excel."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


def round_half_away(value: ArrayLike, decimals: int = 0) -> NDArray[np.float64]:
    """Round as Excel does: halves away from zero, and 1500 × 1.001 is a half although its float falls short."""
    scaled = np.abs(value) * 10.0**decimals
    return np.asarray(np.copysign(np.floor(scaled + np.minimum(scaled * 1e-15, 1e-3) + 0.5), value) / 10.0**decimals)


class Format(NamedTuple):
    decimals: int
    percent: bool = False
    money: bool = False
    divisor: int = 1
    """Amounts are divided by this for display, to show them in larger units than they are held in."""

    @lru_cache(maxsize=16384)  # noqa: B019 - formats are few; a repaint asks for the same figures again
    def text(self, value: float, extra: int = 0) -> str:
        """The value as displayed, with up to `extra` more decimals where they are not zero."""
        if math.isnan(value):
            return ""
        decimals = self.decimals + extra
        # This repeats `round_half_away`, which takes ten times as long for one number.
        scaled = abs(value * 100 if self.percent else value / self.divisor) * 10.0**decimals
        shown = math.copysign((scaled + min(scaled * 1e-15, 1e-3) + 0.5) // 1, value) / 10.0**decimals + 0.0
        text = f"{shown:,.{decimals}f}"
        if extra:
            text = (text[:-extra] + text[-extra:].rstrip("0")).rstrip(".")
        return text + ("%" if self.percent else "")

    @property
    def excel(self) -> str:
        """The number format code that shows the same in Excel."""
        digits = "#,##0" + ("." + "0" * self.decimals if self.decimals else "")
        thousands = "," * (len(str(self.divisor)) // 3)  # each trailing comma divides by 1,000
        return digits + ("%" if self.percent else thousands)


COUNT = Format(0)
TENTHS = Format(1)
NUMBER = Format(2)
FACTOR = Format(3)
FINE = Format(4)
WHOLE_PERCENT = Format(0, percent=True)
PERCENT = Format(1, percent=True)
RATIO = Format(2, percent=True)


def money_format(units: int) -> Format:
    return Format({1: 0, 1000: 1, 1000000: 3}[units], money=True)


def signed(format: Format, change: float) -> str:
    """Format a change with a plus or a minus sign, unless it shows as zero."""
    text = format.text(abs(change))
    if not text.strip("0.,"):
        return text
    return ("+" if change > 0 else "−") + text


def cost_format(units: int) -> Format:
    """The format for the cost of one transaction or claim."""
    return Format({1: 2, 1000: 4, 1000000: 7}[units])


def units_text(currency: str, units: int) -> str:
    if units == 1:
        return currency or "whole units"
    return {1000: "thousands", 1000000: "millions"}[units] + (f" of {currency}" if currency else "")


def listed(items: Sequence[str]) -> str:
    """Join items as a sentence would: "a, b and c"."""
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalised(name: str) -> str:
    """A name as it reads inside a sentence. "AOE per person" keeps its capitals."""
    return name if name[1:2].isupper() else name[:1].lower() + name[1:]
