"""Tells a loss run from other tables of records, by its claim numbers and its columns of dates."""

from __future__ import annotations

import datetime as dt
import re

from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import field_suggested, said
from aoe_engine.importing.meaning.words import measure_of
from aoe_engine.importing.values.cell_values import Value
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import read_label

DATES = ("accident_date", "report_date", "close_date", "reopen_date", "transaction_date", "policy_date")
"""The fields of a loss run that hold dates."""


def is_date(value: Value) -> bool:
    return any(read_date(value))


def year_in(value: Value) -> int | None:
    label = read_label(value)
    return label.year if label and label.kind == "part" and label.months == 12 else None


def date_columns(records: Records) -> list[int]:
    """Return the columns that hold dates. A column of plain numbers is one of them only if its heading says so."""
    return [
        at
        for at, heading in records.headings.items()
        if records.mostly(at, is_date)
        and (
            not records.mostly(at, is_number)
            or field_suggested(heading) in (*DATES, "valuation")
            or (re.search("dat|dt", heading.lower()) and not measure_of(heading))
        )
    ]


def is_loss_run(records: Records, guesses: Guesses) -> bool:
    """Whether records are a loss run: they have claims, or dates that do not mark the edges of periods."""
    chosen = set(guesses.choices.columns)
    if guesses.choices.table == "calendar" or chosen & {"origin", "age", "valuation", "value", "year"}:
        return False
    if chosen & {"claim_id", "status", *DATES}:
        return True
    has_claims = any(said(records.full[at]).any("claims") for at in records.suggested("claim_id"))
    if not (dated := date_columns(records)):
        return (has_claims or bool(records.suggested("status"))) and _lists_by_year(records)
    days = (read_date(cell) for at in dated for cell in records.sample(at))
    mid_month = any(
        not any(1 in (day.day, (day + dt.timedelta(days=1)).day) for day in pair if day) for pair in days if any(pair)
    )
    has_accidents = has_claims or bool(records.suggested("accident_date"))
    return bool(records.named("claim_id", "report_date")) or (mid_month and (len(dated) > 1 or has_accidents))


def _lists_by_year(records: Records) -> bool:
    """Whether there is one column of years, in which they repeat, and no ages that would make it a triangle."""
    years = [records.sample(at) for at in records.headings if records.mostly(at, year_in)]
    has_ages = bool(records.suggested("age"))
    return len(years) == 1 and len(set(years[0])) < len(years[0]) and not has_ages
