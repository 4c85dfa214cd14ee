"""Finds the columns of records that say what a figure is for: its origin, age, segment and measure."""

from __future__ import annotations

import re

from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.meaning.vocabulary import field_named, said
from aoe_engine.importing.meaning.words import (
    measures_in,
    table_named,
    yearly_named,
)
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import are_ages, is_data, is_prior, read_age, read_label

LONG_FIELDS = ("origin", "age", "valuation", "value", "segment", "measure")
MOST_SEGMENTS = 200


def label_columns(records: Records, chosen: dict[str, int | None], by_year: bool) -> dict[str, int]:
    """Find the column of each kind of label: by the user's choice, by heading, and then by what the columns hold."""
    columns = {
        "origin" if name == "year" else name: at
        for name, at in chosen.items()
        if at is not None and name in (*LONG_FIELDS, "year")
    }
    columns.pop("value", None)

    def take(name: str, places: list[int]) -> None:
        free = [at for at in places if at not in columns.values() and at not in chosen.values()]
        if free and name not in columns and name not in chosen:
            columns[name] = free[0]

    def labels(places: list[int]) -> list[int]:
        return [at for at in places if records.mostly(at, lambda cell: read_label(cell) or is_prior(cell))]

    unnamed = [
        at
        for at, heading in records.full.items()
        if not (field_named(heading) or table_named(heading) or yearly_named(heading) or is_company(records, at))
    ]
    repeating = [at for at in unnamed if len(set(records.sample(at))) < len(records.sample(at))]
    take("origin", labels(records.suggested("origin", "accident_date") + records.named("year")))
    has_two_dates = len(labels(repeating + records.named("valuation"))) > 1
    if has_two_dates or any(_holds_ages(records, at) for at in repeating + records.named("age")):
        take("origin", sorted(labels(repeating), key=lambda at: _mean_year(records.sample(at))))
    take("origin", labels(records.named("valuation", "transaction_date") + unnamed + records.named("measure")))
    if not by_year and "origin" in columns:
        if "valuation" not in columns:
            take("age", [at for at in records.suggested("age") if records.mostly(at, read_age)])
        if "age" not in columns:
            take("valuation", labels(records.named("valuation", "age", "year", "transaction_date")))
        origins = records.sample(columns["origin"])
        if not {"age", "valuation"} & set(columns) and len(set(origins)) < len(origins):
            take("valuation", labels(repeating))
            take("age", [at for at in repeating if _holds_ages(records, at) and "valuation" not in columns])
    wordy = [at for at in records.headings if records.mostly(at, lambda cell: not is_data(cell))]
    take(
        "measure",
        [at for at in wordy if field_named(records.headings[at]) != "segment" and records.mostly(at, _is_a_measure)],
    )
    take("segment", records.named("segment"))
    if "origin" in columns and has_repeats(records, columns):
        take("segment", [at for at in wordy if 1 < len(set(records.sample(at))) <= MOST_SEGMENTS])
    return columns


def _is_a_measure(cell: Value) -> bool:
    text = text_of(cell)
    return bool(table_named(text) or yearly_named(text) or (measures_in(text) and not said(text).unknown))


def has_repeats(records: Records, columns: dict[str, int]) -> bool:
    """Whether two rows have the same labels in all these columns."""
    keys = [tuple(records.view.get(row, at) for at in columns.values()) for row in records.rows]
    return len(set(keys)) < len(keys)


def _mean_year(cells: list[Value]) -> float:
    years = [
        label.year or int((re.findall(r"\d{4}", text_of(cell)) or [0])[0])
        for cell in cells
        if (label := read_label(cell))
    ]
    return sum(years) / max(1, len(years))


def _holds_ages(records: Records, column: int) -> bool:
    ages = [read_age(cell) for cell in records.sample(column)]
    return all(ages) and len(set(ages)) > 1 and are_ages({age.number for age in ages if age})


def is_company(records: Records, column: int) -> bool:
    return field_named(records.headings[column], "other_fields") == "company"
