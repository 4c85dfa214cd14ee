"""Writes SQL for the spellings that a sample of a loss run proves. What it is not sure of, it leaves unread."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping, Sequence

from aoe_engine.importing.blocks.loss_runs import DATES
from aoe_engine.importing.files.cells import DirectFile
from aoe_engine.importing.loss_run.codes import EMPTY, EPOCH, UNREADABLE
from aoe_engine.importing.loss_run.columns import AMOUNTS, NAMES
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.numbers import decimal_marks
from aoe_engine.project.imports import Choices

NO_CLAIM = ("", "-", "--", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none")
_FIRST, _LAST = dt.date(1901, 1, 1), dt.date(2199, 12, 31)
_LISTED_NAMES = 40


class Spellings:
    """How a sample of a loss run writes its dates, amounts and names."""

    def __init__(self, samples: Mapping[str, Sequence[Value]], choices: Choices) -> None:
        self._samples = samples
        self._texts = {name: [cell for cell in cells if isinstance(cell, str)] for name, cells in samples.items()}
        self.names = {
            name: list(dict.fromkeys(map(text_of, samples[name])))[:_LISTED_NAMES] for name in NAMES if name in samples
        }
        dates, amounts = ([text for name in kind for text in self._texts.get(name, ())] for kind in (DATES, AMOUNTS))
        self._mark = choices.decimal or next(iter(decimal_marks(amounts)), None)
        self.date_format = _date_format(dates, choices.dates)
        """The format of the dates for the database; empty where the year comes first."""

    def sure_type(self, name: str, source: DirectFile) -> str | None:
        """The type that the database can give a column as it reads it, which is quicker than converting text."""
        if source.delimiter is None:
            kind, stored = ("DATE", dt.date) if name in DATES else ("DOUBLE", float)
            cells = self._samples[name]
            return kind if name not in NAMES and cells and all(isinstance(cell, stored) for cell in cells) else None
        if name in DATES:
            shape = r"\d\d?\D\d\d?\D\d{4}" if self.date_format else r"\d{4}-\d\d-\d\d"
            texts = set(self._texts[name])
            return "DATE" if all(re.fullmatch(shape, text) and any(read_date(text)) for text in texts) else None
        return "DOUBLE" if name in AMOUNTS and self._is_plain(name) else None

    def _is_plain(self, name: str) -> bool:
        return self._mark == "." and all(re.fullmatch(r"-?\d*\.?\d+", text) for text in self._texts[name])

    def parsed(self, name: str, text: str) -> str:
        """Return the SQL for a text's value, which is NULL if the text is spelt in another way."""
        if name in NAMES:
            return f"list_position(${name}::VARCHAR[], {text}) - 1"
        if name in DATES:
            return f"try_strptime({text}, '{self.date_format}')::DATE" if self.date_format else _cast(text, "DATE")
        if self._is_plain(name):
            return _cast(text, "DOUBLE")
        if self._mark is None:
            return f"if(contains({text}, '.'), NULL, {_cast(text, 'DOUBLE')})"
        mark, group = self._mark, "," if self._mark == "." else "."
        grouped = "|".join(rf"[1-9]\d{{0,2}}([{each}]\d{{3}})+" for each in (group, " ", "''"))
        currency = "[$€£]|USD|EUR|GBP|CHF"
        figure = rf"({currency})? ?(\d+|{grouped})([{mark}]\d+)?( ?({currency}))?"
        digits = f"translate({text}, '({mark}{group})$€£USDERGBPCHF ''', '-.')"
        return rf"if(regexp_full_match({text}, ' *(-?{figure}|\({figure}\)) *'), {_cast(digits, 'DOUBLE')}, NULL)"


def _cast(text: str, kind: str) -> str:
    return f"TRY_CAST({text} AS {kind})"


def _date_format(texts: Sequence[str], chosen: str | None) -> str:
    """Return the dates' format, but only if the order of day and month is chosen or proved.

    An order that is merely likely may be disproved further down the file.
    """
    readings = set(map(read_date, texts))
    proved = {"day-first" if each.day_first else "month-first" for each in readings if any(each) and not all(each)}
    order = chosen or (proved.pop() if len(proved) == 1 else None)
    shape = re.fullmatch(r"\d\d?([-/.])\d\d?\1\d{4}", texts[0]) if texts and order else None
    return shape[1].join(("%d", "%m", "%Y") if order == "day-first" else ("%m", "%d", "%Y")) if shape else ""


def coded(name: str, cell: str, value: str, is_sure: bool = False) -> str:
    """Return the SQL for a cell's number, as `codes.py` describes it.

    Where the cell's text was not kept, a date out of range must end the attempt.
    """
    if name in AMOUNTS:
        return f"if({cell} IS NULL, 'nan'::DOUBLE, coalesce({value}, 'inf'::DOUBLE))"
    if name in NAMES:
        return f"if({cell} IS NULL, {EMPTY}, coalesce({value}, {UNREADABLE}))::SMALLINT"
    otherwise = "error('a date is out of range')" if is_sure else UNREADABLE
    return (
        f"CASE WHEN {value} BETWEEN DATE '{_FIRST}' AND DATE '{_LAST}' THEN ({value} - DATE '{EPOCH}')::INTEGER "
        f"WHEN {cell} IS NULL THEN {EMPTY} ELSE {otherwise} END"
    )


def is_unread(name: str) -> str:
    """Return the SQL that tests whether a field's cell could not be converted."""
    return f"isinf({name})" if name in AMOUNTS else f"{name} = {UNREADABLE}"


def trimmed(text: str) -> str:
    """Return the SQL that trims a text only where it needs it, since trimming is slow and seldom needed."""
    return f"if({text} < '!' OR ends_with({text}, ' '), trim({text}, ' ' || chr(9)), {text})"


def claim_key(text: str) -> str:
    """A 64-bit stand-in for a claim number; 0 for none.

    The database hashes text eight bytes at a time, and a change in the last byte of one eight can cancel a change in
    the last of the next: CLM-2020-0000001 and its neighbours often collide. A second hash, out of step, prevents it.
    """
    return (
        f"CASE WHEN strlen({text}) > 12 THEN hash({text}, concat('....', {text})) WHEN strlen({text}) > 4 THEN "
        f"hash({text}) WHEN lower({text}) NOT IN {NO_CLAIM} THEN hash({text}) ELSE 0::UBIGINT END"
    )
