"""The diagonal that a review expected some months on, where that is not the one year for which it has a projection.

An origin makes the share of its projected year's movement that the earlier origins made in the same months. The two
reviews' triangles between them show that share. Without such history, what is left falls by the same share each month.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.exposure import with_whole_year
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.project.data import WHOLES_AND_PARTS
from aoe_engine.project.edits import Edit

_CUMULATIVE = ("reported_counts", "closed_counts", "paid_losses", "reported_losses", "paid_dcc", "reported_dcc")
_LEAST_LEFT = 0.01

_Cells = dict[tuple[str, int], float]


def _cells(book: Book, name: str, where: np.ndarray | bool = True) -> _Cells:
    """A triangle's known figures by origin and age, within the mask `where`."""
    block, time = book.triangles[name], book.time
    places = np.argwhere(block.known & block.extent & where).tolist()
    return {(time.origins[row], int(time.ages[column])): float(block.value[row, column]) for row, column in places}


def _moved_in(months: np.ndarray, in_a_year: float, left: float) -> np.ndarray:
    """How much of `left` comes in so many months, if the same share of the rest comes each month.

    The share is that which gives `in_a_year` in twelve months.
    """
    kept = max(1 - in_a_year / left, _LEAST_LEFT) if left else 1.0
    return np.asarray(left * (1 - kept ** (months / 12)))


def _closed_in(months: int, opened: float, in_a_year: float, reports_in_a_year: float, unreported: float) -> float:
    """The closings in so many months, if the same share of the open claims closes each month.

    The share is that which gives the year's projected closings, `in_a_year`.
    """
    ends = np.arange(max(months, 12) + 1)
    reports, kept = np.diff(_moved_in(ends, reports_in_a_year, unreported)), np.linspace(1, 0.01, 400)

    def closed(by: int) -> np.ndarray:
        return np.asarray(opened * (1 - kept**by) + reports[:by] @ (1 - kept ** (by - 0.5 - ends[:by, None])))

    return float(np.interp(in_a_year, closed(12), closed(months)))


class Diagonal:
    """The diagonal that the earlier review (`then`) would have expected at the date of today's (`now`)."""

    def __init__(self, now: Book, then: Book) -> None:
        self._now, self._then, self._months = now, then, now.time.valuation - then.time.valuation
        is_alike = now.time.origin_months == then.time.origin_months
        self.expected = {name: dict(self._expected(name)) if is_alike else {} for name in _CUMULATIVE}
        """The expected figures by triangle and origin, where there is a basis for them."""

    def latest(self, name: str, book: Book) -> dict[str, float]:
        """A triangle's figure for each origin at the book's valuation date."""
        cells = _cells(book, name, book.time.evaluated == book.time.valuation)
        return {origin: value for (origin, _), value in cells.items()}

    def edits(self) -> Iterator[Edit]:
        """The edits that put the expected diagonal in place of today's."""
        now, tables = self._now, {name: self._on_prior_claims(name) for name in self.expected}
        for whole, *parts in WHOLES_AND_PARTS:
            [known] = [part for part in parts if part in tables]
            [balance] = [part for part in parts if part not in tables]
            expected = {**self.expected[whole], **self.expected[known]}
            moved = expected.keys() & tables[whole].keys() & tables[known].keys()
            tables[known] |= {origin: min(tables[known][origin], tables[whole][origin]) for origin in moved}
            tables[balance] = {origin: tables[whole][origin] - tables[known][origin] for origin in moved}
        ages = dict(zip(now.time.origins, now.time.latest_ages.tolist()))
        for name in (name for name in now.segment.filled_triangles if name in tables):
            actual = self.latest(name, now)
            for origin, value in tables[name].items():
                yield ("triangles", name, origin, ages[origin]), value
                for age, part in now.segment.occurred.items():
                    if (own := getattr(part, name).get(origin, {}).get(ages[origin])) and actual.get(origin):
                        yield ("occurred", age, name, origin, ages[origin]), own * value / actual[origin]

    def _on_prior_claims(self, name: str) -> dict[str, float]:
        """Today's diagonal, with the expected figures for the claims that the earlier review covered.

        An origin that was under way departs from today's figure only for its share of claims that had occurred.
        """
        actual, ages, earning = self.latest(name, self._now), self._then.time.latest_ages, self._then.earning
        had_occurred = earning.even_share(ages) / earning.even_share(ages + self._months)
        shares = dict(zip(self._then.time.origins, had_occurred.tolist()))
        return actual | {
            origin: actual[origin] + shares[origin] * (each - actual[origin])
            for origin, each in self.expected[name].items()
        }

    def _expected(self, name: str) -> Iterator[tuple[str, float]]:
        """Each origin's expected figure in one triangle, from the best basis that there is for it."""
        now, then, months = self._now, self._then, self._months
        past = _cells(now, name, now.time.evaluated < now.time.valuation) | _cells(then, name)
        base = _cells(then, "open_counts" if name == "closed_counts" else name)
        (steps, left), arrived = self._projected(name), self.latest(name, now)
        for row, (origin, age) in enumerate(zip(then.time.origins, then.time.latest_ages.tolist())):
            if (origin, age) not in past or origin not in arrived:
                continue
            earlier = [each for each in then.time.origins[:row] if (each, age) in past and (each, age + months) in past]
            earlier = [each for each in earlier if each[4:] == origin[4:]] or earlier  # the same time of year
            a_year = [each for each in earlier if (each, age + 12) in past]
            part, whole = (sum(past[each, age + on] - past[each, age] for each in a_year) for on in (months, 12))
            size = sum(base.get((each, age), math.nan) for each in earlier)
            if whole > 0 and steps[row] >= 0:
                moved = steps[row] * min(max(part / whole, 0), math.ceil(months / 12))
            elif size > 0:
                moved = sum(past[each, age + months] - past[each, age] for each in earlier)
                moved *= base.get((origin, age), math.nan) / size
            elif row in then.earning.rows:
                continue
            elif name == "closed_counts" and 0 < steps[row] < left[row]:
                reports = [float(each[row]) for each in self._projected("reported_counts")]
                moved = _closed_in(months, base.get((origin, age), math.nan), steps[row], *reports)
            else:
                moved = float(_moved_in(np.array(months), steps[row], left[row]))
            if not math.isnan(moved):
                yield origin, max(past[origin, age] + float(moved), 0.0)

    def _projected(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Each origin's projected movement in the next year, and all that is still to come, with its later claims."""
        then, time = self._then, self._then.time
        if (developed := then.developed.get(name)) and not developed.needs:
            now, later = (developed.whole_pattern_at(time.latest_ages[:, None] + on).value[:, 0] for on in (0, 12))
            ultimate = developed.latest.value[:, 0] / now
            return ultimate * (later - now), ultimate * (1 - now)
        whole = with_whole_year(then) if name == "closed_counts" and time.origin_months == 12 else None
        if whole and (run_off := if_possible(lambda: whole.run_off)):
            closings = run_off.closings.value[1:] if time.has_prior else run_off.closings.value
            return closings[:, 0], closings.sum(1)
        unknown = np.full(len(time.origins), np.nan)
        return unknown, unknown
