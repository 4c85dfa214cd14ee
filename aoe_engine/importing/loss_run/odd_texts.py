"""Reads the texts that the database could not convert, column by column, by the same rules as any other table's."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from aoe_engine.importing.blocks.loss_runs import DATES, year_in
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.codes import EMPTY, UNREADABLE, day_of
from aoe_engine.importing.loss_run.columns import AMOUNTS, NAMES, OPEN, period_end, status_of
from aoe_engine.importing.loss_run.spellings import NO_CLAIM
from aoe_engine.importing.tables.figures import settle_mark
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.dates import read_date, settle_order
from aoe_engine.importing.values.numbers import is_blank, is_dash, read_number, tidy
from aoe_engine.project.timeline import date_of

_NO_DATE = re.compile(r"(9999|2999|1899|1900|0001|0000)\D?\d\d\D?\d\d.*|\d\d?\D\d\d?\D(9999|2999|1899|1900|000\d).*|0")


def says_nothing(name: str, cell: Value) -> bool:
    """Whether a cell of the field `name` is as good as empty, as "n/a" or the date 9999-12-31 is."""
    text = text_of(cell)
    if name == "claim_id":
        return text.lower() in NO_CLAIM
    # "NA" may well be North America.
    if name == "segment" and text == "NA":
        return False
    if name == "close_date" and status_of(text) == OPEN:
        return True
    return is_blank(text) or (name not in AMOUNTS and is_dash(text)) or bool(name in DATES and _NO_DATE.fullmatch(text))


def read_odd_texts(
    texts: Mapping[str, Sequence[str]],
    records: Records,
    columns: Mapping[str, int],
    names: dict[str, list[str]],
    year_end: int,
    guesses: Guesses,
) -> dict[str, np.ndarray]:
    """Return each text's code, by field. Names not met before are added to `names`.

    A year in place of a date stands for the first day of that origin year, which ends in the month `year_end`.
    """
    sheet = records.view.sheet

    def spelt(name: str) -> list[str]:
        sample = (cell for cell in records.sample(columns[name]) if isinstance(cell, str))
        return [*sample, *map(tidy, texts.get(name, ()))]

    dates = [text for name in DATES if name in columns for text in spelt(name)]
    order = settle_order(dates, sheet.where(), guesses)
    places = {name: f"{sheet.where()}, column '{records.headings[at]}'" for name, at in columns.items()}
    amounts = {text: places[name] for name in AMOUNTS if name in columns for text in spelt(name)}
    mark = settle_mark(amounts, sheet, guesses)

    def year_start(value: Value) -> dt.date | None:
        year = year_in(value)
        return date_of((year - 1) * 12 + year_end) + dt.timedelta(days=1) if year else None

    readers = dict.fromkeys(("accident_date", "report_date", "policy_date"), year_start) | {
        "transaction_date": period_end
    }
    periods = {name: read for name, read in readers.items() if name in columns and records.mostly(columns[name], read)}

    def meaning(name: str, text: str) -> float:
        if says_nothing(name, text):
            return math.nan if name in AMOUNTS else EMPTY
        if name in NAMES:
            if text not in names[name]:
                names[name].append(text)
            return names[name].index(text)
        if name in DATES:
            date = read_date(text).under(order) or (periods[name](text) if name in periods else None)
            return day_of(date) if date else UNREADABLE
        value = 0.0 if is_dash(text) else read_number(text).value(mark)
        return math.inf if value is None else value

    return {name: np.array([meaning(name, tidy(text)) for text in odd]) for name, odd in texts.items()}
