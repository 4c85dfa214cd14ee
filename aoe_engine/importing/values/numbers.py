"""Reads numbers as people write them. The decimal mark is judged from a whole table, never from one cell."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

Mark = Literal[".", ","]
MARKS: tuple[Mark, Mark] = (".", ",")

_DASHES = "-−–—‐‑‒―"
_NOT_KNOWN = {"", "na", "n/a", "n.a.", "n.a", "#n/a", "nan", "null", "none", "nil", ".", "..", "...", "…", "?", "<na>"}
_NOT_KNOWN |= {"x", "xx", "xxx"}  # as in Schedule P
_CODES = "USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|ZAR|BRL|MXN|SGD|HKD|kr\\.?|Fr\\.?|Rs\\.?|zł|Kč"
_CURRENCY = re.compile(rf"(?:US|CA?|AU?|NZ|HK|R|S)?[$¢£¤¥₠-₿]|{_CODES}", re.IGNORECASE)
_WORD = re.compile(r"[A-Za-z]{5}")
_CENTS = re.compile(r"-?(0|[1-9][0-9]{0,12})\.[0-9][0-9]?")
_SHAPE = re.compile(r"(?P<before>[-+]?)(?P<body>[\d.,' ]*\d[.,]?)(?:[eE](?P<power>[-+]?\d{1,3}))? ?(?P<after>-?)")


class Reading(NamedTuple):
    """A text's value if the decimal mark is a point, and if it is a comma; `None` where it cannot be."""

    with_point: float | None
    with_comma: float | None
    percent: bool = False

    def value(self, mark: Mark) -> float | None:
        return self.with_point if mark == "." else self.with_comma

    @property
    def is_number(self) -> bool:
        return self.with_point is not None or self.with_comma is not None

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma


def tidy(text: str) -> str:
    """Drop invisible characters, and make every kind of space and digit plain. A raised digit stays raised."""
    if not text.isprintable():
        text = re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f]", "", text)
    if not text.isascii():
        plain = (each if each in "⁰¹²³⁴⁵⁶⁷⁸⁹…" else unicodedata.normalize("NFKC", each) for each in text)
        text = "".join(each for each in "".join(plain) if unicodedata.category(each) != "Cf")
        text = unicodedata.normalize("NFC", text)
    return " ".join(text.split())


has_digit = re.compile(r"\d").search


def is_blank(text: str) -> bool:
    """Whether a text is empty, or says that the figure is not known, as "n/a" does."""
    return tidy(text).lower() in _NOT_KNOWN


def is_dash(text: str) -> bool:
    """Whether a text is a lone dash, which is zero to accountants and "none" to other people."""
    bare = _CURRENCY.sub("", tidy(text)).replace(" ", "")
    return 0 < len(bare) <= 3 and not bare.strip(_DASHES)


@lru_cache(maxsize=65536)
def read_number(text: str) -> Reading:
    """Read a text as a number under each decimal mark, allowing for currencies, brackets and percent signs."""
    if len(text) < 16 and text.isascii() and text.isdigit():
        return Reading(float(text), float(text))
    if _CENTS.fullmatch(text):
        return Reading(float(text) + 0.0, None)
    if not has_digit(text) or _WORD.search(text):
        return Reading(None, None)
    bare = tidy(text).removeprefix("'")
    if bare.startswith('="') and bare.endswith('"'):
        bare = bare[2:-1]
    bare = re.sub(f"[{_DASHES}]", "-", _CURRENCY.sub("", bare, count=1)).replace("’", "'").strip()
    bracketed = bool(re.fullmatch(r"\(.*\) ?%?", bare))
    if bracketed:
        bare = bare[1:].replace(")", "", 1).strip()
    percent = bare.endswith("%")
    shape = _SHAPE.fullmatch(re.sub(r"^([-+]) ", r"\1", bare.removesuffix("%").strip())) if len(bare) < 60 else None
    if not shape or not shape["body"].isascii():
        return Reading(None, None)
    if (shape["before"] and shape["after"]) or (bracketed and (shape["before"] or shape["after"])):  # two signs
        return Reading(None, None)
    # A number such as 1.204E+03 has no mark between thousands.
    scientific = shape["power"] and re.fullmatch(r"\d[.,]\d+", shape["body"])
    sign = "-" if bracketed or "-" in (shape["before"], shape["after"]) else ""
    power = int(shape["power"] or 0) - (2 if percent else 0)
    plain = (_digits(shape["body"], mark) if not scientific or mark in shape["body"] else "" for mark in MARKS)
    values = [digits and float(f"{sign}{digits}e{power}") for digits in plain]
    point, comma = (value + 0.0 if isinstance(value, float) and math.isfinite(value) else None for value in values)
    return Reading(point, comma, percent)


def as_csv_text(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would take for a formula."""
    return f"'{text}" if text[:1] in tuple("=+-@") and not read_number(text).is_number else text


def _digits(body: str, mark: Mark) -> str:
    """Return a number without its thousands separators, or an empty text if they are misplaced.

    The groups must be of three digits or, as in India, of two before the last.
    """
    whole, _, fraction = body.partition(mark)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*|[1-9]\d?(,\d\d)+,\d{3}", whole)
    return f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction or 0}" if grouped and re.fullmatch(r"\d*", fraction) else ""


def decimal_marks(texts: Iterable[str]) -> dict[Mark, str]:
    """Find each decimal mark that some text can only be read with, and the first text that proves it."""
    proofs: dict[Mark, str] = {}
    for text in texts:
        reading = read_number(text)
        if (reading.with_point is None) != (reading.with_comma is None):
            proofs.setdefault("." if reading.with_comma is None else ",", text)
    return proofs
