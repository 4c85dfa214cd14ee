"""Puts together listings that are one loss run only when they are joined, stacked or filled in."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import View
from aoe_engine.importing.blocks.records import Records, is_number
from aoe_engine.importing.files.cells import first_rows
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import field_named
from aoe_engine.importing.meaning.words import is_total, measure_of
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import is_data

_MOST_CLAIMS = 2_000_000
_OFTEN = 0.2
"""The share of the rows above which something is the file's habit, and not a slip."""


def _cell(row: list[Value], at: int) -> Value:
    return row[at] if at < len(row) else None


def _body(records: Records) -> Iterator[list[Value]]:
    return islice(records.view.sheet.every_row(), records.top + 1, None)


def _with_body(records: Records, headings: dict[int, str], body: Callable[[], Iterator[list[Value]]]) -> Records:
    """Return records in the same place on the sheet, with other headings and rows."""
    sheet, top = records.view.sheet, records.top
    heads: list[Value] = [headings.get(at) for at in range(max(headings) + 1)]

    def every_row() -> Iterator[list[Value]]:
        yield from (*sheet.rows[:top], heads)
        yield from body()

    rows, is_sample = first_rows(every_row())
    whole = replace(sheet, rows=rows, every_row=every_row, is_sample=is_sample, direct=None, ragged=False)
    made = Records(View(whole, False), top, headings, [at for at in range(top + 1, len(rows)) if rows[at]])
    made.full = headings | records.full
    return made


def claim_numbers(records: Records) -> set[str]:
    """Return the claim numbers in the rows that are held, which for a large file are only a sample."""
    places = records.suggested("claim_id")[:1]
    return {text_of(records.view.get(row, at)) for at in places for row in records.rows} - {""}


def _of_the_claim(records: Records) -> list[int]:
    """The columns that describe a claim, and not one of its transactions or amounts."""
    return [
        at
        for at, heading in records.full.items()
        if not measure_of(heading) and field_named(heading) not in ("transaction_date", "valuation", "value", "type")
        if field_named(heading) or not records.mostly(at, is_number)
    ]


def _is_orphan(row: list[Value], keys: Sequence[int]) -> bool:
    """Whether a row has an amount, but is empty in the columns that identify a claim, and is no total."""
    is_empty = all(_cell(row, at) is None for at in keys)
    return is_empty and any(map(is_number, row)) and not any(is_total(cell) for cell in row if isinstance(cell, str))


def ask_about_orphans(records: Records, accident_date: int, guesses: Guesses) -> None:
    """Ask before many rows with amounts are set aside for having no accident date."""
    rows = [row for row in records.rows if _is_orphan(records.view.rows[row], [accident_date])]
    if len(rows) > max(2, _OFTEN * len(records.rows)):
        doubt = (
            f"{records.view.sheet.where()}: {len(rows):,} of {len(records.rows):,} rows, such as row "
            f"{rows[0] + 1}, have "
            "amounts but no accident date, and would be set aside."
        )
        guesses.settle("skip_rows", None, doubt)


def with_claims_repeated(records: Records, guesses: Guesses) -> Records:
    """Repeat a claim's cells on each of its rows, where they are merged down or stand on the first row only."""
    claims = records.suggested("claim_id")
    sheet, keys = records.view.sheet, [*claims, *records.suggested("accident_date")]
    dated = records.named("transaction_date", "valuation")
    labels = dated or [at for at in records.headings if at not in keys and not records.mostly(at, is_data)]

    def carries_on(row: list[Value]) -> bool:
        return any(_cell(row, at) is not None for at in labels) and _is_orphan(row, keys)

    if not claims:
        return records
    share = sum(carries_on(sheet.rows[row]) for row in records.rows) / len(records.rows)
    is_merged = any(first[1] in keys and last[0] > first[0] > records.top for first, last in sheet.unseen.merged)
    if not (share > _OFTEN or (share and is_merged)):
        return records
    columns = _of_the_claim(records)

    def body() -> Iterator[list[Value]]:
        above: list[Value] = []
        for row in _body(records):
            if carries_on(row):
                width = range(max(len(row), len(above)))
                row = [_cell(above, at) if at in columns and _cell(row, at) is None else _cell(row, at) for at in width]
            above = row if any(_cell(row, at) is not None for at in keys) else above
            yield row

    guesses.note("A row with no claim number and no accident date is taken to be for the claim above it.")
    return _with_body(records, records.headings, body)


def joined(transactions: Records, claims: Records, guesses: Guesses) -> Records:
    """Give each transaction its claim's dates and status, and add a row for each claim that has no transaction."""
    own, theirs = (each.suggested("claim_id")[0] for each in (transactions, claims))
    had = {field_named(heading) or heading for heading in transactions.full.values()}
    columns = [at for at in _of_the_claim(claims) if (field_named(claims.full[at]) or claims.full[at]) not in had]
    width, details = max(transactions.headings) + 1, dict[str, list[Value]]()
    accidents = claims.suggested("accident_date")
    for number, row in enumerate(_body(claims), claims.top + 1):
        if (key := text_of(_cell(row, theirs))) and any(_cell(row, at) is not None for at in accidents):
            cells = [_cell(row, at) for at in columns]
            if details.setdefault(key, cells) != cells:
                where = claims.view.sheet.where((number, theirs))
                raise AoeError(f"{where}: this claim is listed twice, so its transactions cannot be joined to it.")
        if len(details) > _MOST_CLAIMS:
            raise AoeError(
                f"{claims.view.sheet.where()} has over {_MOST_CLAIMS:,} claims, which is the limit for a join."
            )

    def body() -> Iterator[list[Value]]:
        seen = set()
        for row in _body(transactions):
            seen.add(key := text_of(_cell(row, own)))
            yield [*(_cell(row, at) for at in range(width)), *details[key]] if key in details else row
        for key in (key for key in details if key not in seen):
            yield [*(key if at == own else None for at in range(width)), *details[key]]

    unknown = claim_numbers(transactions) - set(details)
    if len(unknown) > _OFTEN * len(claim_numbers(transactions)):
        doubt = (
            f"{transactions.view.sheet.where()}: {len(unknown):,} of its claim numbers are not in "
            f"{claims.view.sheet.where()}, so their rows would be set aside."
        )
        guesses.settle("skip_rows", None, doubt)
    return _with_body(
        transactions, transactions.headings | {width + n: claims.full[at] for n, at in enumerate(columns)}, body
    )


def stacked(parts: Sequence[Records]) -> Records:
    """Put listings with the same headings one under another."""
    return _with_body(parts[0], parts[0].headings, lambda: (row for each in parts for row in _body(each)))
