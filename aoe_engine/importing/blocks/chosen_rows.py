"""Keeps only some of a table's rows, such as one company's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import Sheet, first_rows
from aoe_engine.importing.guesses import Guess, Guesses, first_few
from aoe_engine.importing.meaning.vocabulary import field_named, words
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import read_label

_MOST_OFFERED = 1000
_MOST_AS_SEGMENTS = 25
"""More companies than this are a database, from which one is wanted."""


def _values(records: Records, column: int) -> list[str]:
    rows = islice(records.view.sheet.every_row(), records.top + 1, None)
    found: dict[str, None] = {}
    for row in rows:
        if column < len(row) and row[column] is not None and len(found) < _MOST_OFFERED:
            found[text_of(row[column])] = None
    return sorted(found)


def with_chosen_rows(sheet: Sheet, records: Sequence[Records], is_long: bool, guesses: Guesses) -> Sheet:
    """Empty the rows that the user did not ask for. Where a long table has several companies, one has to be chosen."""
    wanted = {words(heading): value for heading, value in guesses.choices.where.items()}
    for each in (each for each in records if not each.view.turned):
        tests = {at: wanted[words(heading)] for at, heading in each.headings.items() if words(heading) in wanted}
        companies = [at for at, heading in each.headings.items() if field_named(heading, "other_fields") == "company"]
        columns = list(tests)
        if not tests and companies and is_long:
            columns = [max(companies, key=lambda at: "name" in each.headings[at].lower())]
        # Segments whose origins are only numbered have no years in common, so one is taken at a time.
        is_numbered = is_long and not any(each.mostly(at, read_label) for at in each.named("origin", "accident_date"))
        if is_numbered and not columns:
            columns = each.named("segment")[:1]
        for at in columns:
            heading, values = each.headings[at], _values(each, at)
            chosen = next((value for value in values if value.casefold() == tests.get(at, "\n").casefold()), None)
            is_settled = (
                at in tests
                or len(values) < 2
                or not (is_numbered or _has_lines(each, guesses) or len(values) > _MOST_AS_SEGMENTS)
            )
            if tests.get(at) and chosen is None:
                raise AoeError(
                    f"{sheet.where()}: no row has '{tests[at]}' under '{heading}'. It has: {', '.join(values[:12])}."
                )
            options = {**{value: value for value in values}, "": "All of them"}
            if len(values) > 1:
                guesses.made[f"where.{heading}"] = Guess(f"Only the rows of {heading}", chosen or "", options)
            if not is_settled:
                what = "companies" if at in companies else "segments"
                doubt = f"{sheet.where()} has {len(values):,} {what} under '{heading}': {first_few(values, 6)}."
                raise guesses.ask(
                    f"where.{heading}", doubt, options, f"--where {heading}=NAME, or with no name for their sum"
                )
        if tests := {at: value.casefold() for at, value in tests.items() if value}:
            return _only(sheet, each.top, tests)
    return sheet


def _has_lines(records: Records, guesses: Guesses) -> bool:
    """Whether the table has its own lines of business, or is too large to tell, so that a company must be chosen.

    Without a column of lines, the companies are the segments. With one that the user names, they are added up.
    """
    is_large = records.view.sheet.is_sample
    return is_large or (bool(records.named("segment")) and "segment" not in guesses.choices.columns)


def _only(sheet: Sheet, top: int, tests: dict[int, str]) -> Sheet:
    def every_row() -> Iterator[list[Value]]:
        for number, row in enumerate(sheet.every_row()):
            is_wanted = all(at < len(row) and text_of(row[at]).casefold() == value for at, value in tests.items())
            yield row if number <= top or is_wanted else []

    rows, is_sample = first_rows(every_row())
    return replace(sheet, rows=rows, every_row=every_row, is_sample=is_sample, direct=None)
