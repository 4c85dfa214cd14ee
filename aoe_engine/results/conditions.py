"""Conditions in a segment's data that bias some of the methods. The thresholds are rules of thumb."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.needs import if_possible

GROWTH = 0.05  # a year
SLOW_PAYMENT = 2.5  # years of payments in unpaid losses
SLOW_CLOSING = 1.5  # open claims for each claim reported in a year
SWING = 0.15  # coefficient of variation
SHIFT = 0.10  # relative move on the latest diagonal


def conditions_shown(book: Book, paid_aoe: Block) -> dict[str, str]:
    """Return the evidence for each condition that the segment's data shows, by the condition's id."""
    with np.errstate(all="ignore"):
        found = {
            **_growth(book),
            "long_tail": _long_tail(book),
            "late_work": _late_work(book),
            "closing_speed": _closing_speed(book),
            "case_shift": _case_shift(book),
        }
    counts = book.developed.get("reported_counts")
    plain = {
        "falling_counts": (bool(counts and (counts.selected.value < 1).any()), "a selected count factor is below 1."),
        "one_year": (paid_aoe.known.sum() == 1, "there is one year of paid AOE."),
        "no_trend": (book.segment.trend is None, "the trend has not been reviewed."),
        "no_transactions": (not book.calendar["transactions"].has_values, "the data has no transaction counts."),
        "negative_ibnr": (book.losses.ibnr.number < 0, "IBNR is negative."),
    }
    measured = {key: text for key, text in found.items() if text}
    return measured | {key: text for key, (holds, text) in plain.items() if holds}


def _growth(book: Book) -> dict[str, str]:
    """Look for growth or decline in the last five complete origins' ultimates or, with none, in paid losses."""
    part_earned = int((book.earning.even_share(book.time.year_ages, 12) < 1).sum())
    first_row = book.time.prior_rows
    complete = slice(first_row, -part_earned if part_earned else None)
    reports = if_possible(lambda: book.reports)
    measures = {
        "ultimate losses": book.losses.ultimate.value,
        "ultimate counts": reports.ultimate.value if reports else np.array([np.nan]),
        "paid losses": book.calendar["paid_losses"].value,
    }
    for name, values in measures.items():
        recent = values.ravel()[complete][-5:]
        places = np.flatnonzero(recent > 0)
        if len(places) >= 3:
            rate = np.exp(np.polyfit(places, np.log(recent[places]), 1)[0]) - 1
            key = "growing" if rate > 0 else "shrinking"
            return {key: f"{name} move by {rate:+.1%} a year."} if abs(rate) > GROWTH else {}
    return {}


def _yearly(book: Book, field: str) -> np.float64:
    """Return a calendar figure of the latest period, scaled to twelve months."""
    return np.float64(book.calendar[field].value[-1, 0] * 12 / book.time.period_months[-1])


def _long_tail(book: Book) -> str:
    years = book.losses.unpaid.number / _yearly(book, "paid_losses")
    if SLOW_PAYMENT < years < np.inf:
        return f"unpaid losses are {years:.1f} times a year's payments."
    years = book.calendar["open_claims"].value[-1, 0] / _yearly(book, "reported_claims")
    return f"open claims are {years:.1f} times a year's reports." if SLOW_CLOSING < years < np.inf else ""


def _late_work(book: Book) -> str:
    """Look for claims that close late being dearer, which suggests that they are harder."""
    first_row = book.time.prior_rows
    paid, closed = (book.steps(name).value[first_row:, -1] for name in ("paid_losses", "closed_counts"))
    if len(paid) < 4:
        return ""
    times = (paid[:-2].sum() / closed[:-2].sum()) / (paid[-2:].sum() / closed[-2:].sum())
    return f"claims over two years old cost {times:.1f} times as much as newer ones." if 2 < times < np.inf else ""


@np.errstate(all="ignore")
def latest_shift(book: Book, above: str, below: str, trend: float = 0.0) -> float:
    """Measure how far the ratio of two triangles has moved on the latest diagonal.

    The result is the share by which `above` exceeds what the previous origin's ratio at the same age implies, with
    trend.
    """
    first_row = book.time.prior_rows
    numerator, denominator = (book.by_period(name).value[first_row:] for name in (above, below))
    if min(numerator.shape) < 2:
        return np.nan
    expected = denominator[1:, -1] * (numerator / denominator)[:-1, -2] * (1 + trend)
    known = np.isfinite(expected) & np.isfinite(numerator[1:, -1])
    return float(numerator[1:, -1][known].sum() / expected[known].sum() - 1)


def _closing_speed(book: Book) -> str:
    shift = latest_shift(book, "open_counts", "reported_counts")
    comparable = SHIFT < abs(shift) < np.inf and not book.time.part_year
    return f"open shares moved by {shift:+.0%} on the latest diagonal." if comparable else ""


def _case_shift(book: Book) -> str:
    shift = latest_shift(book, "case_reserves", "open_counts", book.past_trend.number)
    comparable = SHIFT < abs(shift) < np.inf and not book.time.part_year
    return f"the average case reserve moved by {shift:+.0%} beyond trend on the latest diagonal." if comparable else ""


def erratic(ratios: np.ndarray | None) -> dict[str, str]:
    """Look for swings in a method's own yearly ratios. The other conditions here are the segment's."""
    if ratios is None or len(ratios) < 3 or not ratios.std() > SWING * abs(ratios.mean()):
        return {}
    return {"erratic": f"the yearly ratio runs from {ratios.min():.1%} to {ratios.max():.1%}."}
