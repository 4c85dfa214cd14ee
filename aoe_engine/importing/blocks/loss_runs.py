"""Tells a loss run from other tables of records, by its claim numbers and its columns of dates."""

from __future__ import annotations

import datetime as dt
import re

from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import field_named
from aoe_engine.importing.meaning.words import measure_of
from aoe_engine.importing.values.cell_values import Value
from aoe_engine.importing.values.dates import read_date

DATES = ("accident_date", "report_date", "close_date", "reopen_date", "transaction_date", "policy_date")
"""The fields of a loss run that hold dates."""


def is_date(value: Value) -> bool:
    return any(read_date(value))


def date_columns(records: Records) -> list[int]:
    """Return the columns that hold dates. A column of plain numbers is one of them only if its heading says so."""
    return [
        at
        for at, heading in records.headings.items()
        if records.mostly(at, is_date)
        and (
            not records.mostly(at, is_number)
            or field_named(heading) in (*DATES, "valuation")
            or (re.search("dat|dt", heading.lower()) and not measure_of(heading))
        )
    ]


def is_loss_run(records: Records, guesses: Guesses) -> bool:
    """Whether records are a loss run: they have claims, or dates that do not mark the edges of periods."""
    if guesses.choices.table == "calendar" or {"origin", "age", "valuation", "value", "year"} & set(
        guesses.choices.columns
    ):
        return False
    if set(guesses.choices.columns) & {"claim_id", *DATES}:
        return True
    dated = date_columns(records)
    days = (read_date(cell) for at in dated for cell in records.sample(at))
    mid_month = any(
        not any(1 in (day.day, (day + dt.timedelta(days=1)).day) for day in pair if day) for pair in days if any(pair)
    )
    return bool(dated) and bool(records.named("claim_id", "report_date") or (mid_month and len(dated) > 1))
