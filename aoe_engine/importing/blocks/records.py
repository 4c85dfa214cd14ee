"""Finds tables with one row per record under a line of headings, and tells what each of their columns holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Area, TakenAreas, View, are_column_numbers, titles_above
from aoe_engine.importing.blocks.sums import number_in
from aoe_engine.importing.blocks.upper_headings import full_headings, upper_rows, with_merged_down
from aoe_engine.importing.files.cells import Sheet, column_name
from aoe_engine.importing.guesses import Guess, Guesses, Question
from aoe_engine.importing.meaning.units import units_named
from aoe_engine.importing.meaning.vocabulary import field_named, field_suggested, words
from aoe_engine.importing.meaning.words import is_total
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.numbers import is_blank, read_number
from aoe_engine.importing.values.periods import is_data, read_label

_SAMPLE = 500
_FIRST_ROWS = 30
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

    def suggested(self, *fields: str) -> list[int]:
        """Return the columns whose headings name one of the fields or, if there are none, suggest one."""
        return self.named(*fields) or [at for at, heading in self.full.items() if field_suggested(heading) in fields]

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

    def ask(self, guesses: Guesses, name: str, doubt: str, options: Mapping[str, str] | None = None) -> Question:
        """Return the question of which column holds the field `name`: one of the `options`, or else any."""
        self.show(guesses, [name], {})
        options = options or {self.name(at): self.name(at) for at in self.headings}
        doubt = f"{self.view.sheet.where()}: {doubt}"
        return guesses.ask(f"columns.{name}", doubt, options, f"--column {name}=HEADER")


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
            row = _over_their_cells(view, top, with_merged_down(view, top))
            for columns in _heading_runs(view, top, row):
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


def _filled(view: View, top: int, column: int) -> list[int]:
    """Return those of the first rows under `top` in which a column has something."""
    return [row for row in range(top + 1, top + _FIRST_ROWS) if view.get(row, column) is not None]


def _over_their_cells(view: View, top: int, row: list[Value]) -> list[Value]:
    """Move each heading of an empty column to the next, if that has cells and no heading, as in a printed report."""
    moved = [*row, None]
    for at, (heading, beside) in enumerate(pairwise([*row, None])):
        if heading and beside is None and not _filled(view, top, at) and len(_filled(view, top, at + 1)) > 1:
            moved[at], moved[at + 1] = None, heading
    return moved


def _heading_runs(view: View, top: int, row: list[Value]) -> Iterator[list[int]]:
    """Yield the columns of each table that a row of words could head. A column with figures may lack its heading."""
    below = (view.rows[top + 1 : top + 2] or [[]])[0]
    skips_a_line = are_column_numbers(below, plain=True) or (len(below) == 1 and not is_data(below[0]))
    first = top + 2 if skips_a_line else top + 1
    tables: list[list[int]] = []
    for in_use, run in groupby(range(len(row) - 1), lambda at: (row[at], view.get(first, at)) != (None, None)):
        columns = list(run)
        if in_use and tables and _goes_on(view, top, row, tables[-1], columns):
            tables[-1] += columns
        elif in_use:
            tables.append(columns)
    for columns in tables:
        named = [row[at] for at in columns if row[at] is not None]
        if len(named) > 1 and len(named) >= len(columns) - 1 - len(columns) // 4 and all(map(_is_words, named)):
            yield columns


def _goes_on(view: View, top: int, row: list[Value], before: list[int], columns: list[int]) -> bool:
    """Whether columns belong to the table before the empty ones on their left.

    They do if they are as long, and neither start with years of their own nor repeat one of its headings.
    """
    old, new = ([row[at] for at in each if row[at] is not None] for each in (before, columns))
    if view.turned or not (old and new and all(map(_is_words, old + new))) or set(old) & set(new):
        return False
    rows, own_rows = ({row for at in each for row in _filled(view, top, at)} for each in (before, columns))

    def has_years(column: int) -> bool:
        labels = [read_label(view.get(at, column)) for at in _filled(view, top, column)[:3]]
        return bool(labels) and all(label and not label.dates for label in labels)

    starts_anew = len(columns) > 1 and has_years(columns[0]) and any(map(has_years, before))
    is_a_field = len(columns) == 1 and bool(field_suggested(text_of(new[0])) or len(own_rows) > 1)
    return len(rows) > 1 and not starts_anew and (is_a_field or len(rows & own_rows) > 0.6 * len(rows | own_rows))


def _are_units(cells: Sequence[Value]) -> bool:
    """Whether a line under the headings only gives units, such as "(date), USD", or is of dashes.

    A line that scales the amounts does not count, so that it is not passed over.
    """
    texts = [text_of(cell) for cell in cells]
    return bool(texts) and all(_UNIT.fullmatch(text) and units_named(text) in (None, 1) for text in texts)


def headings_of(heads: Sequence[Value], columns: Sequence[int]) -> dict[int, str]:
    """Give each column a heading that no other has."""
    texts = [text_of(heads[at] if at < len(heads) else None) or f"Column {column_name(at)}" for at in columns]
    repeats = Counter(texts)
    return {at: f"{text} ({column_name(at)})" if repeats[text] > 1 else text for at, text in zip(columns, texts)}


def _records(view: View, top: int, heads: list[Value], columns: list[int]) -> Records | None:
    """Return the table under a run of headings, if it has rows and a column of periods or dates."""
    below = [cell for cell in (view.rows[top + 1 : top + 2] or [[]])[0] if cell is not None]
    if are_column_numbers(sorted(filter(is_number, below), key=number_in)[:3], plain=True) and len(below) > 6:
        below = [cell for cell in below if not (is_number(cell) and number_in(cell) < 40)]
    if len(below) > 1 and all(map(_is_words, below)) and not _are_units(below) and not view.turned:
        return None  # the headings go on in the next line
    rows: list[int] = []
    gap, own_headings = False, [cell for cell in view.rows[top][columns[0] : columns[-1] + 1] if cell is not None]
    for row in range(top + 1, len(view.rows)):
        cells = [cell for cell in view.rows[row][columns[0] : columns[-1] + 1] if cell is not None]
        if not rows and (are_column_numbers(cells, plain=len(cells) > 4) or _are_units(cells)):
            continue
        if cells and not any(map(is_data, reversed(cells))):
            if len(cells) > 1 and (not rows or (gap and cells != own_headings)):
                break
        elif cells:
            if gap and rows and not any(map(read_label, cells)) and not is_total(text_of(cells[0])):
                break
            rows.append(row)
        gap = not cells or (gap and not any(map(is_data, cells)) and cells != own_headings)
    records = Records(view, top, headings_of(heads, columns), rows)
    is_by_origin_and_age = records.named("origin") and records.named("age")
    return records if rows and (is_by_origin_and_age or any(records.mostly(at, read_label) for at in columns)) else None
