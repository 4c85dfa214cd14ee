"""Reads the date that a title, a sheet's name or a file's name gives."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable
from pathlib import PurePath

from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.meaning.vocabulary import without_foreign_words
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import read_label
from aoe_engine.project.timeline import date_of, month_of

_AS_OF = re.compile(
    r"(?i)(?:\b(?:as of|as of date|at|valued(?: on)?|e?valuation(?: date)?|eval date|evaluated(?: on)?|through|"
    r"thru|stichtag|stand|per|au)[: ]+"
    r"|@ ?)(?=(.{4,24}))"
)
_IN_A_YEAR = re.compile(
    r"(?i)\b(?:during|in|for|calendar|cy) ?(?:the )?(?:calendar )?(?:year )?((?:19|20)\d\d)\b(?! ?[-–/] ?\d)|"
    r"\byear[- ]end ((?:19|20)\d\d)\b"
)
_ENDED = re.compile(r"(?i)\b(?:year|months|period) end(?:ed|ing)[: ]+(?=(.{6,24}))")


def _days(text: str) -> list[dt.date]:
    """Return the readings of the date at the start of a text."""
    starts = (" ".join(text.split()[:count]).strip(".,;)'\"") for count in (3, 2, 1))
    return [date for start in starts if not re.fullmatch(r"\d{1,5}", start) for date in read_date(start) if date]


def _month_end(text: str) -> int | None:
    """Read the date at the start of a text, if it is the last day of a month."""
    return next((month_of(date) for date in _days(text) if date == date_of(month_of(date))), None)


def stated_date(titles: Iterable[str]) -> int | None:
    """The month-end of a title such as "As of December 31, 2024"."""
    return next(filter(None, (_month_end(text) for title in titles for text in _AS_OF.findall(title))), None)


def stated_day(titles: Iterable[str]) -> dt.date | None:
    """The day of a title such as "As of 9/24/2024", where it can be read in only one way."""
    readings = (set(_days(text)) for title in titles for text in _AS_OF.findall(title))
    return next((days.pop() for days in readings if len(days) == 1), None)


def date_ending(heading: str, year_end: int = 12) -> int | None:
    """The month-end of a heading such as "Open claims 12/31/2024", or "Open claims as of YE24"."""
    heading = " ".join(part for part in heading.split() if without_foreign_words(part) or part == "@")
    parts = heading.strip("()").split()
    if dated := next(filter(None, (_month_end(" ".join(parts[-count:]).strip("(")) for count in (1, 3))), None):
        return dated
    period = re.search(r"(?i)(?:\b(?:as of|at) |@|(?=\bf?ye ?\d))(.{4,16})$", heading.strip("()"))
    label = read_label(period[1]) if period else None
    if label and label.kind == "month":
        return label.year * 12 + label.number
    return (label.year - 1) * 12 + year_end + label.number * label.months if label and label.kind == "part" else None


def period_named(titles: Iterable[str], year_end: int) -> int | None:
    """The end of the year in a title such as "Payments during 2025"."""
    for title in titles:
        if ended := next(filter(None, map(_month_end, _ENDED.findall(title))), None):
            return ended
        if match := _IN_A_YEAR.search(title):
            return int(match[1] or match[2]) * 12 + year_end
    return None


def date_in_name(sheet: Sheet, year_end: int | None = None) -> int | None:
    """Return the month-end in a sheet's name or its file's. With a `year_end`, a bare year stands for its end."""
    for name in (sheet.name, PurePath(sheet.file).stem):
        spaced = re.sub(r"(?<=\d)[_ ](?=\d)", "-", name).replace("_", " ")
        parts = re.findall(
            r"(?i)(?:[a-z]{3,9}[ .-]*\d\d?,?[ -]*\d{4})|(?<![\d.-])\d[\d.-]{5,9}\d|(?<![\d.-])\d{6}(?!\d)", spaced
        )
        spelt = [*parts, *(re.sub(r"^(\d\d)(\d\d)(\d\d|\d{4})$", r"\1/\2/\3", part) for part in parts)]
        if date := next(filter(None, map(_month_end, spelt)), None):
            return date
        words = re.findall(r"(?i)(?:[a-z]{2,9}|q\d|\dq)[ -]?\d{2,4}\b|\b\d{4}(?:[ -]?q\d|-\d\d)?\b", spaced)
        for label in filter(None, map(read_label, [*words, *re.findall(r"(?<!\d)\d{4}(?!\d)", spaced)])):
            if label.kind == "month":
                return label.year * 12 + label.number
            if label.kind == "part" and year_end:
                return (label.year - 1) * 12 + year_end + label.number * label.months
    return None
