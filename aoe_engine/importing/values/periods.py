"""Reads a triangle's labels: origins, evaluation dates and ages. Time is counted in month-ends, as in the timeline."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from aoe_engine.importing.values.cell_values import Unsaved, Value, text_of
from aoe_engine.importing.values.dates import MONTH_OF_NAME, full_year, plain_letters, read_date
from aoe_engine.importing.values.numbers import has_digit, read_number
from aoe_engine.project.timeline import month_of

_PREFIX = re.compile(
    r"^(?:(?:accident|acc|policy|underwriting|report|fiscal|calendar|origin|loss|year|yr|quarter|qtr|jahr|schadenjahr"
    r"|[apurcfs]y|uwy|a[qh]|f?ye|ytd|as|of|at|end(?:ed|ing)?|valued|eval(?:uated|uation)?|x)(?![a-z])[-_ .:/']*)+"
)
_FOOTNOTE = re.compile(
    r"(\s*(\*+|[†‡¹²³⁴⁵⁶⁷⁸⁹]+|\(\w\)|\[\w\]|\(\d+ m\w*\)|\(ytd\)|ytd|(&|and|\+) (prior|earlier)"
    r"|(?<=\d)a|actuals?|\(?unaudited\)?|\( ?(thr(u|ough)|to|as of|ytd) [^)]*\)|\.{2,}|(\. ){2,}\.?|…+))+$"
)
_ROW_NUMBER = re.compile(
    r"^(\d\d?(\.\s|\.?\s{2,}|\)\s?)|\d\d?\.(?=pr)|\(\d\d?\)\s?)\s*(?=(19|20)\d\d\b[^-./]*$|prior|total)"
)
_YEAR = r"(?P<year>(?:19|20|21)\d\d)"
_SHORT = r"'?(?P<year>(?:19|20|21)?\d\d)"
_PARTS = (
    rf"{_YEAR}[-_ ./]*(?P<kind>[qhmst])(?P<number>\d\d?)",
    rf"{_YEAR}[-_ ./]+(?P<number>\d)(?P<kind>[qh])",
    rf"(?P<kind>[qhst])(?P<number>\d)[-_ ./]*{_SHORT}",
    rf"(?P<number>\d)(?P<kind>[qh])[-_ ./]*{_SHORT}",
    r"(?P<year>\d\d)[- ]?(?P<kind>[qh])(?P<number>\d)",
    rf"{_YEAR}[-./ ]?(?P<number>\d\d)",
    rf"{_YEAR}[-./ ]?(?P<number>[1-9])",
    rf"(?P<number>\d\d?)[-./]{_YEAR}",
    r"(?P<number>0?[1-9]|1[0-2])/(?P<year>\d\d)",
    rf"(?P<name>[a-z]{{3,10}})[-./ ]*{_SHORT}",
    rf"{_YEAR}[-./ ]*(?P<name>[a-z]{{3,10}})",
)
_LIST = re.compile(r"\d,[^\W\d]")
_LONGEST = 60  # characters of a label
_MONTHS_IN = {"q": 3, "t": 3, "h": 6, "s": 6, "m": 1}


class Label(NamedTuple):
    """A period or a date, as one cell names it.

    A `part` is the `number`th period of so many `months` in its year, so a whole year is the first part of 12. A
    `numbered` one, such as 2024-1, does not say how long it is. A `month` is a calendar month, and `dates` are days.
    """

    kind: Literal["part", "numbered", "month", "dates"]
    year: int = 0
    number: int = 1
    months: int = 12
    dates: tuple[Value, ...] = ()
    """One date, or the first and last of a range."""


@lru_cache(maxsize=65536)
def read_label(value: Value) -> Label | None:
    """Read a cell as a year, a part of a year, a date or a range of dates; `None` if it is none of these."""
    if isinstance(value, dt.date):
        return Label("dates", dates=(value,))
    if value is None or isinstance(value, Unsaved) or len(text_of(value)) > _LONGEST:
        return None
    if not re.search(r"\d\d", text_of(value)):
        return None
    whole = _ROW_NUMBER.sub("", _FOOTNOTE.sub("", plain_letters(text_of(value))))
    text = _PREFIX.sub("", whole).lstrip("@ ")
    if "end" in whole and re.fullmatch(r"(\d\d?/|[a-z]+\.? )3[01],?", text):  # "Year ended 12/31" names no year
        return None
    number = read_number(text)
    for reading in number[:2]:
        if reading and reading % 1 == 0 and 1900 < reading < 2200:
            return Label("part", int(reading))
    if text != whole and re.fullmatch(r"\d\d", text) and re.match(r"[a-z]y|ye(?!a)|year.?end", whole):
        return Label("part", full_year(text))
    if re.fullmatch(r"['’]\d\d", whole):
        return Label("part", full_year(whole[1:]))
    # 2019/20 is the year that ends in 2020; 2011/12 could also be December, which its column has to tell.
    span = re.fullmatch(rf"{_YEAR} ?[-/–] ?(\d\d|\d{{4}})", text)
    if span and int(span[2]) % 100 == (int(span[1]) + 1) % 100 and not 1 <= int(span[2]) <= 12:
        return Label("part", int(span[1]) + 1)
    for pattern in _PARTS:
        if (match := re.fullmatch(pattern, text)) and (label := _part(match.groupdict())):
            return label
    if any(read_date(text)):
        return Label("dates", dates=(text,))
    # 7/1/21-22 is the twelve months from that date.
    if (short := re.fullmatch(r"(\d\d?[./]\d\d?[./]\d{2,4}) ?[-–] ?\d{2,4}", text)) and any(read_date(short[1])):
        return Label("dates", dates=(short[1],))
    for gap in re.finditer(r" ?(?:[-–—]|to|bis|through|\.\.) ?", text):
        ends = text[: gap.start()], text[gap.end() :]
        if all(any(read_date(end)) or ((label := read_label(end)) and label.kind == "month") for end in ends):
            return Label("dates", dates=ends)
    return None


def months_to_date(value: Value) -> int | None:
    """Return how many months a part year covers: 9 for "2024 (9 months)".

    That is 0 where the label does not say, as in "2024 YTD", and `None` for a whole year.
    """
    text = plain_letters(text_of(value))
    if counted := re.search(r"\b(\d\d?) ?m(o|os|ths?|onths?)?\b", text):
        return int(counted[1]) if 0 < int(counted[1]) < 12 else None
    return 0 if re.search(r"ytd|\b(thr(u|ough)|to|as of) ", text) else None


def part_of_a_year(cell: Value, may_be_a_number: bool = False) -> str:
    """Spell a month or a quarter that lacks its year as a label would; empty if the cell is neither."""
    text = text_of(cell).lower().rstrip(".")
    if quarter := re.fullmatch(r"q(?:tr|uarter)?\.? ?([1-4])|([1-4])(?:q|(?:st|nd|rd|th) (?:q|qtr|quarter))", text):
        return f"Q{quarter[1] or quarter[2]}"
    if may_be_a_number and text.isdigit() and 0 < int(text) < 13:
        return f"M{text}"
    return text if text in MONTH_OF_NAME else ""


def is_prior(value: Value) -> bool:
    """Whether a label stands for all the origins before the first, and for no origin of its own."""
    pattern = (
        r"(all )?(prior|earlier|older|vorjahre)( (accident |policy |report )?(years?|yrs?|origins?|periods?|ays?))?"
    )
    before = rf"(prior to|before|pre|<)[- ]?{_YEAR}"
    text = _FOOTNOTE.sub("", plain_letters(value)) if isinstance(value, str) else ""
    return bool(re.fullmatch(rf"(\d\d?\.? )?({pattern}|{before})\.?", text))


def _part(found: dict[str, str]) -> Label | None:
    year, digits = full_year(found["year"]), found.get("number", "")
    number, months = int(digits or MONTH_OF_NAME.get(found["name"], 0)), _MONTHS_IN.get(found.get("kind", "m"), 1)
    if not 1 <= number <= 12 // months:
        return None
    if "kind" in found:
        return Label("part", year, number, months)
    return Label("numbered" if len(digits) == 1 else "month", year, number, months)


def _resolved(labels: Collection[Label]) -> dict[Label, Label]:
    """Map each label to what it means beside the others of its column.

    2024-1 and 2024-2 are halves, and 2010/11 beside 2012/13 is a year.
    """
    numbered = [label for label in labels if label.kind == "numbered"]
    months = [label for label in labels if label.kind == "month"]
    meant = {label: label for label in labels}
    if numbered:
        highest = max(label.number for label in numbered + months)
        in_a_row = {label.number for label in numbered} >= {1, 2} and len({label.year for label in numbered}) > 1
        if highest == 2 and in_a_row:
            length = 6
        elif highest <= 4 and len(numbered) > 1:
            length = 3
        else:
            length = 1
        meant |= {label: label._replace(kind="month" if length == 1 else "part", months=length) for label in numbered}
    if len(labels) > 1 and all(label.number == (label.year + 1) % 100 for label in months):
        meant |= {label: Label("part", label.year + 1) for label in months}
    return meant


def _month(value: Value, order: str) -> tuple[int, dt.date | None]:
    """Return the month-end of a date or of a month's label, and the date if it is one."""
    date, label = read_date(value).under(order), read_label(value)
    if date:
        return month_of(date), date
    if not label or label.kind != "month":
        raise ValueError(f"'{text_of(value)}' is not a date with the {order.replace('-', ' ')}")
    return label.year * 12 + label.number, None


def _step(months: Collection[int]) -> int:
    """Return the longest cycle, of a year or a divisor of one, on which all the month-ends fall."""
    return math.gcd(12, *(month - min(months) for month in months))


def origin_starts(labels: Collection[Label], order: str, year_end: int) -> tuple[dict[Label, int], int]:
    """Return the month-end just before each origin, and the origins' length in months.

    Raises `ValueError` if the labels are a mixture of kinds or lengths.
    """
    meant = _resolved(labels)
    if all(label.kind == "part" for label in meant.values()):
        if len(lengths := {label.months for label in meant.values()}) > 1:
            raise ValueError("the origins are periods of different lengths")
        return {key: _end(label, year_end) - label.months for key, label in meant.items()}, lengths.pop()
    if any(label.kind == "part" for label in meant.values()):
        raise ValueError("some origins are dates, and some are not")
    firsts = {
        key: _month(label.dates[0], order) if label.dates else (label.year * 12 + label.number, None)
        for key, label in meant.items()
    }
    months = [month for month, _ in firsts.values()]
    length = _step(months)
    ranges = [label for label in labels if len(label.dates) == 2]
    if len(labels) == 1 and ranges:
        length = math.gcd(12, _month(ranges[0].dates[1], order)[0] - months[0] + 1)
    if length not in (1, 3, 6, 12):
        length = 1
    date = next(iter(firsts.values()))[1]
    is_end = not ranges and (date.day > 15 if date else length > 1 and (months[0] - year_end) % length == 0)
    return {key: month - (length if is_end else 1) for key, (month, _) in firsts.items()}, length


def _end(label: Label, year_end: int) -> int:
    return (label.year - 1) * 12 + year_end + label.number * label.months


def evaluation_dates(labels: Collection[Label], order: str, year_end: int, first_start: int) -> dict[Label, int]:
    """Return the month-end of each label. A period stands for its end, even if it is named by its start."""
    meant, ends, opening = _resolved(labels), {}, set()
    for key, label in meant.items():
        if label.kind == "part":
            ends[key] = _end(label, year_end)
            continue
        ends[key], date = _month(label.dates[-1], order) if label.dates else (label.year * 12 + label.number, None)
        if date is None or date.day == 1:
            opening.add((key, date is not None))
    step = _step(ends.values())
    if len(opening) == len(ends):
        dated = any(is_date for _, is_date in opening)
        if dated:
            starts_periods = min(ends.values()) == first_start + 1
        else:
            starts_periods = step > 1 and (min(ends.values()) - 1 - year_end) % step == 0
        if starts_periods:
            return {key: end + step - 1 for key, end in ends.items()}
        if dated:  # the first of a month stands for the end of the month before
            return {key: end - 1 for key, end in ends.items()}
    return ends


@lru_cache(maxsize=65536)
def months_spanned(value: Value) -> tuple[int, int] | None:
    """Return the first and the last month that a label could stand for, before its column is known."""
    if not (label := read_label(value)):
        return None
    if not label.dates:
        length = 12 if label.kind == "numbered" else label.months
        last = label.year * 12 + (12 if label.kind == "numbered" else label.number * length)
        return last - length + 1, last
    months = [month_of(date) for each in label.dates for date in read_date(each) if date]
    months = months or [month for each in label.dates for month in months_spanned(each) or ()]
    return min(months), max(months)


class Age(NamedTuple):
    """An age or a lag, as one heading gives it."""

    number: int
    unit: int | None
    """The months in one unit of `number`, where the heading names its unit."""


_AGE_WORD = r"(?:development|dev|devel|lag|age|maturity|period|delay|duration|dy|dq|ej|aj|entwicklungsjahr|at|[xvdtlp])"
_UNITS = {1: r"m|mo|mos|mth|mths|months?|monate?|mois|meses", 3: r"q|qtrs?|quarters?", 12: r"y|yrs?|years?|jahre?|ans?"}
_UNIT = "|".join(_UNITS.values())
_AGE = re.compile(
    rf"(?:{_AGE_WORD}[-_ .:+]*)*(?:(?P<before>{_UNIT})[-_ .]*)?(?P<number>[\d.,e+]+?)(?:st|nd|rd"
    rf"|th)?[-_ .]*(?P<after>{_UNIT})?\.?"
)

_NUMBERS = (  # noqa: SIM905
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen twenty"
).split()
_YEARS_LATER = re.compile(
    rf"[-– ]*(?:(?:at )?(?:the )?end of (?:the )?(?:accident|underwriting|reporting|loss|first) year"
    rf"|(?P<years>\d\d?|{'|'.join(_NUMBERS)}) years? later):?"
)


@lru_cache(maxsize=65536)
def read_age(value: Value) -> Age | None:
    """Read a heading such as 12, "24 months" or "Lag 3"; `None` if it is no age."""
    text = _FOOTNOTE.sub("", plain_letters(text_of(value))).lstrip("@ ") if isinstance(value, str | float) else ""
    if re.fullmatch(r"\d\d?\.", text):  # the number of a line
        return None
    if later := re.fullmatch(r"n(?: ?\+ ?(\d\d?))?", text):  # as French triangles count their years
        return Age(int(later[1] or 0), 12)
    if in_words := _YEARS_LATER.fullmatch(text):
        later_by = in_words["years"] or "0"
        return Age(1 + (int(later_by) if later_by.isdigit() else _NUMBERS.index(later_by)), 12)
    match = _AGE.fullmatch(re.sub(r"(?<=\d) ?\+(?!\d)| (and|&) (over|later|up)$", "", text))
    number = next((each for each in read_number(match["number"])[:2] if each is not None), None) if match else None
    if not match or number is None or number % 1 or not 0 <= number <= 1800:
        return None
    word = match["before"] or match["after"] or ""
    return Age(int(number), next((unit for unit, words in _UNITS.items() if re.fullmatch(words, word)), None))


def read_span(value: Value) -> tuple[int, int] | None:
    """Read the two ages of a heading such as 12–24."""
    match = re.fullmatch(rf"(\d{{1,3}}) ?(?:[-–:]|to) ?(\d{{1,3}}) ?(?:{_UNITS[1]})?", plain_letters(text_of(value)))
    return (int(match[1]), int(match[2])) if match else None


def are_ages(numbers: Collection[int]) -> bool:
    """Whether distinct numbers are regular enough to be the ages of a triangle."""
    ordered = sorted(numbers)
    steps = {later - earlier for earlier, later in pairwise(ordered)}
    if len(ordered) < 2 or 0 in steps:
        return len(ordered) == 1
    if steps == {1} or all(step % 3 == 0 for step in steps):
        return min(steps) <= 12
    # The last case is of lags with a column missing.
    return is_off_cycle(ordered) or (ordered[0] <= 1 and steps == {1, 2})


def is_off_cycle(numbers: Collection[int]) -> bool:
    """Whether the numbers are the months of whole quarters, halves or years, with a last diagonal's in between."""
    ages = set(numbers)
    for step in (3, 6, 12):
        whole = set(range(step, max(ages) + 1, step))
        if whole and whole < ages and len({age % step for age in ages - whole} - {0}) == 1 and 0 not in ages:
            return len(ages) > 3 or step == 12
    return False


def is_data(value: Value) -> bool:
    """Whether a cell is a number, a date or a label of a triangle, rather than words."""
    if not isinstance(value, str):
        return value is not None
    if not has_digit(value):
        return value in ("n", "N") or (value.endswith(("ater", "ear")) and bool(read_age(value)))
    if read_number(value).is_number:
        return True
    return (
        len(value) <= _LONGEST
        and not _LIST.search(value)
        and bool(read_label(value) or read_age(value) or read_span(value))
    )
