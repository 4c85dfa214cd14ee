"""Finds tables with one row per record under a line of headings, and tells what each of their columns holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, TakenAreas, View, are_column_numbers, titles_above
from aoe_engine.importing.blocks.sums import number_in
from aoe_engine.importing.blocks.upper_headings import full_headings, upper_rows, with_merged_down
from aoe_engine.importing.files.cells import Sheet, column_name
from aoe_engine.importing.guesses import Guess, Guesses, Question
from aoe_engine.importing.meaning.vocabulary import field_named, words
from aoe_engine.importing.meaning.words import is_total, units_named
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.numbers import is_blank, read_number
from aoe_engine.importing.values.periods import is_data, read_label

_SAMPLE = 500
_UNIT = re.compile(r"[(\[]\D+[)\]]|[-=$€£¥]+|USD|EUR|GBP|CHF|CAD|AUD|(?i:date|text|count|[dmy]+([-./][dmy]+){2})")


@dataclass(eq=False)
class Records:
    """A table with one row per record. `top` is the row of its headings, which are kept by column."""

    view: View
    top: int
    headings: dict[int, str]
    rows: list[int]
    """The numbers of the rows that are not empty, down to the next table."""
    _samples: dict[int, list[Value]] = field(default_factory=dict)

    @cached_property
    def area(self) -> Area:
        return self.view.area(max(self.top, 0), min(self.headings), self.rows[-1], max(self.headings))

    @cached_property
    def full(self) -> dict[int, str]:
        """The headings with the words of the lines above them."""
        return full_headings(self.view, self.top, self.headings)

    @cached_property
    def titles(self) -> list[str]:
        if self.view.turned:
            return titles_above(self.view.sheet, self.area)
        (top, left), last = self.area
        return titles_above(self.view.sheet, Area((top - len(upper_rows(self.view, top, left, last[1])), left), last))

    def name(self, column: int) -> str:
        """Return the name that the user knows a column by: its full heading, if no other column has the same."""
        full = self.full[column]
        return full if [*self.full.values()].count(full) == 1 else self.headings[column]

    def sample(self, column: int) -> list[Value]:
        """Return some of a column's cells that are not empty."""
        if column not in self._samples:
            cells = (self.view.get(row, column) for row in self.rows[:: max(1, len(self.rows) // _SAMPLE)])
            self._samples[column] = [cell for cell in cells if not is_blank(text_of(cell))]
        return self._samples[column]

    def mostly(self, column: int, test: Callable[[Value], object]) -> bool:
        """Whether over 60% of a column's sample passes a test."""
        sample = self.sample(column)
        needed = int(0.6 * len(sample)) + 1
        spare = len(sample) - needed
        for cell in sample:
            if needed <= 0 or spare < 0:
                break
            needed, spare = (needed - 1, spare) if test(cell) else (needed, spare - 1)
        return needed <= 0

    def named(self, *fields: str) -> list[int]:
        """Return the columns whose headings name one of the fields."""
        return [
            at
            for at, heading in self.headings.items()
            if (field_named(self.full[at]) or field_named(heading)) in fields
        ]

    def chosen(self, guesses: Guesses) -> dict[str, int | None]:
        """The columns that the user named, by field; `None` where the user said that there is none."""
        by_words = {words(heading): at for each in (self.full, self.headings) for at, heading in reversed(each.items())}
        exact = {heading: column for column, heading in self.headings.items()}
        picked: dict[str, int | None] = {}
        for name, heading in guesses.choices.columns.items():
            picked[name] = exact.get(heading, by_words.get(words(heading))) if heading else None
            if heading and picked[name] is None:
                raise AoeError(
                    f"{self.view.sheet.where()} has no column '{heading}'. It has: {', '.join(self.headings.values())}."
                )
        return picked

    def has_columns(self, guesses: Guesses) -> bool:
        """Whether the table has every column that the user named."""
        own = {words(heading) for heading in (*self.headings.values(), *self.full.values())}
        return all(words(heading) in own for heading in guesses.choices.columns.values() if heading)

    def show(self, guesses: Guesses, fields: Sequence[str], columns: dict[str, int]) -> None:
        """Record which column each field was taken from."""
        options = {"": "(none)", **{self.name(at): self.name(at) for at in self.headings}}
        for name in fields:
            heading = self.name(columns[name]) if name in columns else ""
            guesses.made[f"columns.{name}"] = Guess(f"Column: {name.replace('_', ' ')}", heading, options)

    def ask(self, guesses: Guesses, name: str, doubt: str) -> Question:
        """Return the question of which column holds the field `name`."""
        self.show(guesses, [name], {})
        guesses.made[f"columns.{name}"] = guesses.made[f"columns.{name}"]._replace(value=None)
        listed = ", ".join(self.headings.values())
        return Question(
            f"columns.{name}",
            f"{self.view.sheet.where()}: {doubt} Its columns are: {listed}.",
            f"--column {name}=HEADER",
        )


def is_number(value: Value) -> bool:
    return read_number(value).is_number if isinstance(value, str) else isinstance(value, float)


def find_records(sheet: Sheet, grids: Sequence[Area]) -> list[Records]:
    """Find the tables of records outside the grids. With years across the top, a table is read turned."""
    found: list[Records] = []
    for view in (View(sheet, turned) for turned in (False, True)):
        used = TakenAreas(view, grids)
        for top, row in enumerate(view.rows):
            used.go_to(top)
            if len(row) < 2 or used.holds(top, 0, len(row) - 1) or sum(map(_is_words, row[:40])) < 2:
                continue
            for columns in _heading_runs(view, top, row := with_merged_down(view, top)):
                is_free = not (used.holds(top, columns[0]) or used.holds(top + 1, columns[0]))
                if is_free and (records := _records(view, top, row, columns)):
                    used.add([records.area])
                    found.append(records)
        if found:
            break
    return found


def bare_records(sheet: Sheet) -> list[Records]:
    """Take a file for records if it is nothing but rows of three figures and labels, with no line of headings."""
    rows = [at for at, row in enumerate(sheet.rows) if row]
    if len(rows) < 3 or not all(len(sheet.rows[at]) == 3 and all(map(is_data, sheet.rows[at])) for at in rows):
        return []
    return [Records(View(sheet, False), rows[0] - 1, {at: f"Column {column_name(at)}" for at in range(3)}, rows)]


def _is_words(value: Value) -> bool:
    return isinstance(value, str) and (not is_data(value) or value.lower() == "n")


def _heading_runs(view: View, top: int, row: list[Value]) -> Iterator[list[int]]:
    """Yield the columns of each run of words along a row. A column with figures but no heading does not end a run."""
    below = (view.rows[top + 1 : top + 2] or [[]])[0]
    skips_a_line = are_column_numbers(below, plain=True) or (len(below) == 1 and not is_data(below[0]))
    first = top + 2 if skips_a_line else top + 1
    for in_use, run in groupby(range(len(row)), lambda at: row[at] is not None or view.get(first, at) is not None):
        columns = list(run)
        named = [row[at] for at in columns if row[at] is not None]
        if (
            in_use
            and len(named) > 1
            and len(named) >= len(columns) - 1 - len(columns) // 4
            and all(map(_is_words, named))
        ):
            yield columns


def _are_units(cells: Sequence[Value]) -> bool:
    """Whether a line under the headings only gives units, such as "(date), USD", or is of dashes.

    A line that scales the amounts does not count, so that it is not passed over.
    """
    texts = [text_of(cell) for cell in cells]
    return bool(texts) and all(_UNIT.fullmatch(text) and units_named(text) in (None, 1) for text in texts)


def _records(view: View, top: int, heads: list[Value], columns: list[int]) -> Records | None:
    """Return the table under a run of headings, if it has rows and a column of periods or dates."""
    texts = [text_of(heads[at]) or f"Column {column_name(at)}" for at in columns]
    repeats = Counter(texts)
    headings = {at: f"{text} ({column_name(at)})" if repeats[text] > 1 else text for at, text in zip(columns, texts)}
    below = [cell for cell in (view.rows[top + 1 : top + 2] or [[]])[0] if cell is not None]
    if are_column_numbers(sorted(filter(is_number, below), key=number_in)[:3], plain=True) and len(below) > 6:
        below = [cell for cell in below if not (is_number(cell) and number_in(cell) < 40)]
    if len(below) > 1 and all(map(_is_words, below)) and not _are_units(below) and not view.turned:
        return None  # the headings go on in the next line
    rows: list[int] = []
    gap = False
    for row in range(top + 1, len(view.rows)):
        cells = [cell for cell in view.rows[row][columns[0] : columns[-1] + 1] if cell is not None]
        if not rows and (are_column_numbers(cells, plain=len(cells) > 4) or _are_units(cells)):
            continue
        if cells and not any(map(is_data, reversed(cells))):
            if len(cells) > 1 and (not rows or (gap and cells != [view.get(top, at) for at in columns])):
                break
        elif cells:
            if gap and rows and not any(map(read_label, cells)) and not is_total(text_of(cells[0])):
                break
            rows.append(row)
        gap = not cells or (gap and not any(map(is_data, cells)))
    records = Records(view, top, headings, rows)
    return records if rows and any(records.mostly(at, read_label) for at in columns) else None
