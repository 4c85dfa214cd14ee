"""A segment's origins, ages and calendar periods.

Time is counted in month-ends (year × 12 + month), so an age is an evaluation date less an origin's start.
"""

from __future__ import annotations

import calendar
import datetime as dt
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from aoe_engine.project.model import Project, Segment, origin_year

Integers = NDArray[np.int64]

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
PERIOD_NAMES = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}


def month_of(date: dt.date) -> int:
    return date.year * 12 + date.month


def date_of(month: int) -> dt.date:
    year, index = divmod(month - 1, 12)
    return dt.date(year, index + 1, calendar.monthrange(year, index + 1)[1])


def long_date(date: dt.date) -> str:
    """In English, whatever the machine's locale."""
    return f"{date.day} {MONTH_NAMES[date.month - 1]} {date.year}"


def month_name(month: int) -> str:
    return f"{MONTH_NAMES[(month - 1) % 12]} {(month - 1) // 12}"


def origin_label(start: int, origin_months: int, year_end_month: int) -> str:
    """The name of the origin period that begins just after the month-end `start`."""
    year, into = divmod(start - year_end_month + 12, 12)
    number = into // origin_months + 1
    return f"{year}" + {12: "", 6: f" H{number}", 3: f" Q{number}", 1: f" M{number:02}"}[origin_months]


@dataclass(frozen=True)
class Timeline:
    valuation: int
    year_end_month: int
    first_year: int
    last_year: int
    first_calendar_year: int
    origin_months: int
    age_months: int
    at_year_ends: bool
    months_skipped: int
    has_prior: bool
    """Whether there is a row for the origins before the first."""
    paid_aoe_span: str | None

    @property
    def prior_rows(self) -> int:
        """How many rows stand ahead of the first origin year in a table by origin year: one for "Prior", or none."""
        return 1 if self.has_prior else 0

    def year_start(self, year: int) -> int:
        return (year - 1) * 12 + self.year_end_month

    @property
    def elapsed(self) -> int:
        """The months of the newest origin year that have passed."""
        return self.valuation - self.year_start(self.last_year)

    @property
    def part_year(self) -> bool:
        """Whether the latest calendar period is shorter than twelve months."""
        return self.at_year_ends and self.elapsed < 12

    @property
    def off_cycle(self) -> bool:
        """Whether the latest diagonal falls between the ages of the earlier ones."""
        return self.at_year_ends and self.elapsed % self.age_months != 0

    @property
    def aoe_to_date(self) -> bool:
        """Whether the latest year's paid AOE is for less than twelve months."""
        return self.elapsed < 12 and self.paid_aoe_span == "year_to_date" if self.paid_aoe_span else self.part_year

    @cached_property
    def years(self) -> tuple[int, ...]:
        """The rows of a table by origin year. "Prior" stands as the year before the first."""
        return tuple(range(self.first_year - self.prior_rows, self.last_year + 1))

    @cached_property
    def is_prior(self) -> NDArray[np.bool_]:
        """A column by origin year, which is true in the row "Prior"."""
        return np.less(self.years, self.first_year)[:, None]

    @cached_property
    def year_ages(self) -> Integers:
        """By origin year, its age at the valuation date."""
        return np.array([self.valuation - self.year_start(year) for year in self.years])

    @cached_property
    def starts(self) -> Integers:
        every = np.arange(self.year_start(self.first_year), self.valuation, self.origin_months)
        return every[min(self.months_skipped // self.origin_months, len(every) - 1) :]

    @cached_property
    def origins(self) -> tuple[str, ...]:
        return tuple(origin_label(int(start), self.origin_months, self.year_end_month) for start in self.starts)

    @cached_property
    def year_of_origin(self) -> Integers:
        """For each origin period, its place in `years`."""
        return np.asarray((self.starts - self.year_start(self.years[0])) // 12)

    @cached_property
    def latest_ages(self) -> Integers:
        return self.valuation - self.starts

    @cached_property
    def valuation_ages(self) -> Integers:
        """The ages in step with the latest diagonal."""
        return np.arange(self.latest_ages[0], 0, -self.age_months)[::-1]

    @cached_property
    def cycle_ages(self) -> Integers:
        """The ages in step with the earlier diagonals, between which link ratios are taken."""
        if not self.off_cycle:
            return self.valuation_ages
        return self.age_months * np.arange(1, len(self.valuation_ages) + 1)

    @cached_property
    def ages(self) -> Integers:
        """The columns of a data triangle."""
        # Not np.union1d, which would load numpy.ma during the launch.
        return np.array(sorted({*self.cycle_ages[self.cycle_ages <= self.latest_ages[0]], *self.valuation_ages}))

    @cached_property
    def evaluated(self) -> Integers:
        """The evaluation date of each cell of a data triangle."""
        return self.starts[:, None] + self.ages

    @cached_property
    def holds(self) -> NDArray[np.bool_]:
        """The cells of a data triangle that can hold a figure."""
        earlier = (self.evaluated < self.valuation) & np.isin(self.ages, self.cycle_ages)
        return np.asarray(earlier | (self.evaluated == self.valuation))

    @cached_property
    def places(self) -> dict[str, dict[int, int]]:
        """By origin and age, the place of each such cell, counting row after row."""
        ages = self.ages.tolist()
        return {
            origin: {ages[at]: row * len(ages) + at for at in np.flatnonzero(self.holds[row]).tolist()}
            for row, origin in enumerate(self.origins)
        }

    @cached_property
    def period_of_cell(self) -> Integers:
        return np.searchsorted(self.period_ends, self.evaluated)

    @cached_property
    def ends_a_period(self) -> NDArray[np.bool_]:
        """Whether each cell of a data triangle is evaluated at the end of a calendar period."""
        return np.isin(self.evaluated, self.period_ends)

    @cached_property
    def calendar_years(self) -> tuple[int, ...]:
        return tuple(range(self.first_calendar_year, self.last_year + 1))

    @cached_property
    def period_ends(self) -> Integers:
        into = 12 if self.at_year_ends else self.elapsed
        return np.minimum([self.year_start(year) + into for year in self.calendar_years], self.valuation)

    @cached_property
    def period_months(self) -> Integers:
        return np.diff(self.period_ends, prepend=self.period_ends[0] - (self.elapsed if self._lone_stub else 12))

    @property
    def _lone_stub(self) -> bool:
        return self.part_year and len(self.calendar_years) == 1

    @cached_property
    def period_labels(self) -> tuple[str, ...]:
        if self.elapsed == 12:
            return tuple(map(str, self.calendar_years))
        if self.part_year:
            return (*map(str, self.calendar_years[:-1]), f"{self.last_year} ({self.elapsed} months)")
        return tuple(self._year_to(int(end)) for end in self.period_ends)

    def period_in_words(self, period: int = -1) -> str:
        label = self.period_labels[period]
        return f"the year {label}" if self.elapsed < 12 and not self.part_year else label

    def future_labels(self, count: int) -> tuple[str, ...]:
        """The names of the first twelve-month steps after the valuation date."""
        if self.elapsed == 12:
            return tuple(str(self.last_year + k) for k in range(1, count + 1))
        return tuple(self._year_to(self.valuation + 12 * k) for k in range(1, count + 1))

    @staticmethod
    def _year_to(month: int) -> str:
        return f"to {month_name(month)}"

    def years_to_latest(self) -> NDArray[np.float64]:
        """The years from the middle of each calendar period to the middle of the latest."""
        middles = self.period_ends - self.period_months / 2
        return np.asarray((middles[-1] - middles) / 12)

    def years_from_latest(self, count: int) -> NDArray[np.float64]:
        """The years from the middle of the latest calendar period to the middle of each future year."""
        return np.asarray(np.arange(1, count + 1) - 0.5 + self.period_months[-1] / 24)


_shared = lru_cache(maxsize=64)(Timeline)


def timeline_of(project: Project, segment: Segment | None = None) -> Timeline:
    """The segment's timeline; with no segment, the project's own in whole years."""
    first = (segment and segment.first_origin_year) or project.first_origin_year
    pool = project.pool
    typed = [pool.years_of_aoe, *((segment.years_of_aoe, *segment.calendar.__dict__.values()) if segment else ())]
    return _shared(
        month_of(project.valuation_date),
        project.year_end_month,
        first,
        origin_year(project.valuation_date, project.year_end_month),
        min([first, *(min(each) for each in typed if each)]),
        segment.origin_months if segment else 12,
        segment.age_months if segment else 12,
        project.evaluations == "year_end",
        segment.months_skipped if segment else 0,
        bool(segment and any(segment.prior_origins.__dict__.values())),
        project.paid_aoe_span,
    )
