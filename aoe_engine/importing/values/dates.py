"""Reads dates in the usual spellings. Whether the day or the month comes first is judged from a whole column."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.values.cell_values import Value, text_of

_MONTHS = (
    "january januar janvier janv enero ene gennaio gen",
    "february februar fevrier fevr fev febrero febbraio",
    "march marz maerz mrz mars marzo",
    "april avril avr abril abr aprile",
    "may mai mayo maggio mag",
    "june juni juin junio giugno giu",
    "july juli juillet juil julio luglio lug",
    "august aout agosto ago",
    "september sept septembre septiembre settembre set",
    "october oktober okt octobre octubre ottobre ott",
    "november novembre noviembre",
    "december dezember dez decembre diciembre dic dicembre",
)
MONTH_OF_NAME = {name: at for at, names in enumerate(_MONTHS, 1) for name in (*names.split(), names[:3])}
_TIME = re.compile(r"[ t,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_SERIALS = (10_000, 80_000)  # 1927 to 2119; years and ages lie below


class Dates(NamedTuple):
    """A cell's date if the day comes first, and if the month does; `None` where it cannot be."""

    day_first: dt.date | None
    month_first: dt.date | None

    def under(self, order: str) -> dt.date | None:
        return self.day_first if order == "day-first" else self.month_first


def plain_letters(text: str) -> str:
    """Put a text in lower case and take off its accents."""
    if text.isascii():
        return text.lower()
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))


def full_year(digits: str) -> int:
    """Read a year. Two digits stand for the latest such year that is at most ten years ahead."""
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if 2000 + year <= dt.date.today().year + 10 else 1900)


@lru_cache(maxsize=65536)
def read_date(value: Value) -> Dates:
    """Read a cell as a date both ways: with the day first, and with the month first."""
    if isinstance(value, dt.date):
        return Dates(value, value)
    text = _WEEKDAY.sub("", _TIME.sub("", plain_letters(text_of(value)).removeprefix("'")))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) or re.fullmatch(rf"\d{{6,}}e-{len(text.partition('e')[0]) - 5}", text):
        serial = int(text[:5])
        date = _EXCEL_EPOCH + dt.timedelta(days=serial) if _SERIALS[0] <= serial <= _SERIALS[1] else None
        return Dates(date, date)
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0+)?", text):
        date = _date(*compact.groups()[:3])
        if date:
            return Dates(date, date)
        return Dates(_date(text[4:8], text[2:4], text[:2]), _date(text[4:8], text[:2], text[2:4]))
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b| de | of |[年月日]", " ", text)
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) != 3 or not re.fullmatch(r"[a-z\d][-a-z\d./, ]*", text):
        return Dates(None, None)
    first, second, third = (str(MONTH_OF_NAME.get(part, part)) for part in parts)
    if len(first) == 4:
        date = _date(first, second, third)
    elif parts[0].isalpha():
        date = _date(third, first, second)
    elif parts[1].isalpha():
        date = _date(third, second, first)
    else:
        return Dates(_date(third, second, first), _date(third, first, second))
    return Dates(date, date)


def _date(year: str, month: str, day: str) -> dt.date | None:
    try:
        date = dt.date(full_year(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if len(year) in (2, 4) and 1900 < date.year < 2200 else None


def typed_date(text: str) -> dt.date:
    """Read one date that the user typed, and refuse it if it could be two.

    A month's last day reads only one way, whether the day or the month comes first.
    """
    dates = set(filter(None, read_date(text.strip())))
    if len(dates) != 1 or (text.strip().isdigit() and len(text.strip()) < 8):
        raise InvalidInputError((), f"'{text}' was not taken. Write the year, the month and the day, as in 2024-12-31")
    return dates.pop()


def date_order(values: Iterable[Value]) -> tuple[str | None, str]:
    """Return the order of day and month that the dates show, if any, and the first ambiguous date, if any.

    A date that reads only one way proves the order, and points between the parts suggest that the day is first. Raises
    if some dates prove one order and some the other.
    """
    proofs, ambiguous = {}, ""
    for value in values:
        day_first, month_first = read_date(value)
        if day_first != month_first:
            if day_first and month_first:
                ambiguous = ambiguous or text_of(value)
            else:
                proofs["day-first" if day_first else "month-first"] = text_of(value)
    if len(proofs) > 1:
        raise AoeError(
            f"'{proofs['day-first']}' has the day first and '{proofs['month-first']}' the month. Write all dates alike."
        )
    return next(iter(proofs), "day-first" if "." in ambiguous[:3] else None), ambiguous


def settle_order(values: Iterable[Value], where: str, guesses: Guesses, likely: str | None = None) -> str:
    """Decide whether the day or the month comes first, and ask if it matters and nothing shows which."""
    try:
        order, ambiguous = date_order(values)
    except AoeError as error:
        raise AoeError(f"{where}: {error}") from error
    if not (order or ambiguous):
        return "day-first"
    doubt = f"{where}: '{ambiguous}' is ambiguous, and no other date shows whether the day or the month comes first."
    return str(guesses.settle("dates", order or likely, doubt))
