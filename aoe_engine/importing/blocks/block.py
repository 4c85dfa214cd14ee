"""A table that was recognised on a sheet, before anything is decided about its figures."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, permutations, product, takewhile, zip_longest
from typing import NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.importing.files.cells import Sheet, Spot, cell_name
from aoe_engine.importing.guesses import Guess
from aoe_engine.importing.meaning.units import units_named
from aoe_engine.importing.meaning.vocabulary import field_suggested, said
from aoe_engine.importing.meaning.words import NOT_DATA, is_total, table_named
from aoe_engine.importing.values.cell_values import Unsaved, Value, text_of
from aoe_engine.importing.values.numbers import read_number
from aoe_engine.importing.values.periods import is_data, read_label


class Area(NamedTuple):
    """A rectangle of cells, from its top left to its bottom right."""

    first: Spot
    last: Spot

    def holds(self, spot: Spot) -> bool:
        return all(low <= at <= high for low, at, high in zip(self.first, spot, self.last))

    def meets(self, other: Area) -> bool:
        return all(self.first[at] <= other.last[at] and other.first[at] <= self.last[at] for at in (0, 1))

    def __str__(self) -> str:
        return f"{cell_name(self.first)}:{cell_name(self.last)}"

    def on(self, sheet: Sheet) -> str:
        """Name the range with its sheet, as in Data!B5:F9."""
        return f"{sheet.name}!{self}" if sheet.name else str(self)

    @property
    def spots(self) -> list[Spot]:
        return list(product(range(self.first[0], self.last[0] + 1), range(self.first[1], self.last[1] + 1)))

    def with_area(self, other: Area) -> Area:
        """Return the smallest area that covers both."""
        rows, columns = zip(*self, *other)
        return Area((min(rows), min(columns)), (max(rows), max(columns)))


MOST_TABLES = 3000


class TakenAreas:
    """The areas of a view that are in a table, for a search that goes down its rows."""

    def __init__(self, view: View, areas: Iterable[Area]) -> None:
        self._view, self._count = view, 0
        self._axis = 1 if view.turned else 0
        self._waiting = sorted(areas, key=lambda area: area.first[self._axis], reverse=True)
        self._near: list[Area] = []

    def go_to(self, row: int) -> None:
        """Move the search down to a row, and keep at hand only the areas that reach it or the next."""
        axis = self._axis
        while self._waiting and self._waiting[-1].first[axis] <= row + 1:
            self._near.append(self._waiting.pop())
        self._near = [area for area in self._near if area.last[axis] >= row]

    def add(self, areas: Iterable[Area]) -> None:
        new = set(areas)
        self._near += new
        self._count += len(new)
        if self._count > MOST_TABLES:
            raise AoeError(f"{self._view.sheet.where()} has over {MOST_TABLES:,} tables, which is the limit.")

    def holds(self, row: int, *columns: int) -> bool:
        """Whether a row's cells in these columns all lie in one area."""
        return any(all(area.holds(self._view.spot(row, at)) for at in columns) for area in self._near)


class BlockEntry(NamedTuple):
    """Where a figure stands, and its labels. In a table by year, `origin` and `time` are both the year."""

    origin: Spot
    time: Spot
    figure: Spot


class Posting(NamedTuple):
    """One amount of a ledger, with its period and its account."""

    period: Value
    label: Spot
    """The cell that names the period."""
    figure: Spot
    account: str
    department: str
    sign: int
    share: Spot | None
    """The cell in which the ledger says how much of the amount is AOE."""
    is_total: bool = False
    is_dated: bool = False
    """Whether its date is that of a posting, rather than the name of a period."""


@dataclass(eq=False, frozen=True)
class SheetBlock:
    """One table's figures and labels, as places on a sheet. A ledger has `postings`, and any other has `entries`."""

    sheet: Sheet
    area: Area
    layout: str
    """How the table is laid out, in words for the user."""
    titles: list[str]
    """The titles and headings around the table, the nearest first."""
    entries: list[BlockEntry] = field(default_factory=list)
    prior: list[BlockEntry] = field(default_factory=list)
    """The figures of a row "Prior", which is no origin."""
    by_age: bool = True
    """Whether the figures are labelled by age, rather than by evaluation date."""
    table: str | None = None
    yearly: str = ""
    """The field that this column holds, if it is part of a table by year."""
    segment: str | None = None
    is_diagonal: bool = False
    """Whether it has one figure for each origin, all at a date that the table does not give."""
    adds_up: bool = False
    """Whether several entries for one cell are parts of it, rather than a mistake."""
    faults: list[str] = field(default_factory=list)
    """Why it cannot be imported. That matters only if it is chosen."""
    doubts: list[tuple[str, str]] = field(default_factory=list)
    """Why it may be misread, each with the key of the choice that settles it."""
    margin: list[str] = field(default_factory=list)
    """Those of its titles that stand beside its rows, and so count for less than any above it."""
    notes: list[str] = field(default_factory=list)
    postings: list[Posting] = field(default_factory=list)
    columns: dict[str, Guess] = field(default_factory=dict)
    """The column that each kind of label was taken from, if the block comes from records."""
    beside: SheetBlock | None = None
    """The triangle at the end of whose rows it stands."""
    is_marked: bool = False

    @property
    def title(self) -> str:
        """The nearest title that speaks of more than the layout."""
        telling = (
            each
            for each in self.titles
            if said(each).meanings - {"statement"}
            or (said(each).unknown and field_suggested(each) not in ("origin", "age"))
        )
        return next(telling, "".join(self.titles[:1]))

    @property
    def kind(self) -> str:
        """The name of its table, such as "paid_losses" or "calendar.premium"; empty if it is not known to be data."""
        if self.table in (None, NOT_DATA):
            return ""
        return f"calendar.{self.yearly}" if self.yearly else str(self.table)

    @property
    def is_by_year(self) -> bool:
        return bool(self.yearly) or self.layout.startswith("a row for each year")

    @property
    def place(self) -> str:
        """The block's sheet and range, as the user names them."""
        return self.area.on(self.sheet)

    @property
    def figures(self) -> list[Spot]:
        return [each.figure for each in (*self.entries, *self.prior)] + [each.figure for each in self.postings]

    @property
    def spots(self) -> set[Spot]:
        """The cells of the block's figures and of their labels."""
        of_entries = {spot for entry in (*self.entries, *self.prior) for spot in entry}
        return of_entries | {spot for each in self.postings for spot in (each.label, each.figure, each.share) if spot}

    def overlaps(self, sheet: Sheet, area: Area) -> bool:
        return self.sheet.name == sheet.name and self.area.meets(area)


def is_figure(value: Value, zero: bool = True) -> bool:
    """Whether a cell is a number, or a formula with no stored value. Without `zero`, a zero does not count."""
    if isinstance(value, str):
        reading = read_number(value)
        return reading.is_number and (zero or any(reading[:2]))
    return isinstance(value, Unsaved) or (isinstance(value, float) and (zero or value != 0))


class View:
    """A sheet as it is, or turned so that its columns are rows."""

    def __init__(self, sheet: Sheet, turned: bool) -> None:
        self.sheet, self.turned = sheet, turned
        self.rows = [list(row) for row in zip_longest(*sheet.rows[:_MOST_TURNED])] if turned else sheet.rows

    @cached_property
    def in_use(self) -> set[int]:
        """The columns that hold more than a currency's sign."""
        return {at for row in self.rows[:_MOST_TURNED] for at, cell in enumerate(row) if cell not in (None, "$")}

    def get(self, row: int, column: int) -> Value:
        return self.sheet.get(*self.spot(row, column))

    def spot(self, row: int, column: int) -> Spot:
        return (column, row) if self.turned else (row, column)

    def area(self, top: int, left: int, bottom: int, right: int) -> Area:
        return Area(self.spot(top, left), self.spot(bottom, right))


_MOST_TURNED = 3000
_TITLE_ROWS = 8


def are_column_numbers(cells: Sequence[Value], plain: bool = False) -> bool:
    """Whether cells are the (1) (2) (3) by an exhibit's headings.

    A spreadsheet may have made them −1, −2, −3. With `plain`, a bare 1, 2, 3 counts too.
    """
    pattern = r"\((\d\d?)\)( ?[-+=/x×*].*)?|-(\d\d?)" + (r"|(\d\d?)" if plain else "")
    found = [re.fullmatch(pattern, text_of(cell)) for cell in cells if cell is not None]
    found = [match for match in found if not (match and match[2] and "=" not in match[2])]  # "(3)+(4)" is a formula
    numbers = [int(match[1] or match[3] or match[4]) for match in found if match]
    return len(found) == len(numbers) > 1 and all(later == earlier + 1 for earlier, later in pairwise(numbers))


def titles_above(sheet: Sheet, area: Area, shares_rows: bool = False) -> list[str]:
    """Return the words above a table, up to the table before it.

    A table that shares its rows with others is also under the titles to its left.
    """
    (top, left), right = area.first, area.last[1]
    found: list[str] = []
    for row in range(top - 1, max(-1, top - 1 - _TITLE_ROWS), -1):
        # A title may start one column to the left of its table, but that may also be the next table's.
        near = sheet.rows[row][left : right + 1] + sheet.rows[row][max(0, left - 1) : left]
        cells = [cell for cell in near if cell is not None]
        if not cells:
            before = [(at, cell) for at, cell in enumerate(sheet.rows[row][:left]) if cell is not None][-1:]
            cells = [cell for at, cell in before if shares_rows or sheet.merged.get((row, at), (0, 0))[1] >= left]
        if len(cells) > 2:  # "Valued:", a date, "Printed:", another
            pairs = [(name, value) for name, value in pairwise(cells) if str(name).endswith(":") and is_data(value)]
            cells = [f"{name} {text_of(value)}" for name, value in pairs] or cells
        if are_column_numbers(list(filter(is_data, cells)), plain=True):
            cells = [cell for cell in cells if not is_data(cell)]
        if sum(is_data(cell) for cell in cells) > 1:
            break
        if len(cells) == 2:
            for name, value in permutations(cells):
                if str(name).lower().endswith((":", " of", " at", " date")):
                    cells = [f"{name} {text_of(value)}"]
        found += [cell for cell in cells if isinstance(cell, str) and (not is_data(cell) or read_label(cell))]
    return found


def footnotes(sheet: Sheet) -> list[str]:
    """The lines at the foot of a sheet that speak of all its figures."""
    last = [row for row in sheet.rows[-6:] if sum(cell is not None for cell in row) == 1]
    texts = [cell for row in last for cell in row if isinstance(cell, str) and _is_about_all(cell)]
    if not any(re.match(r"[(\[]\w[)\]]|[*†‡]", text) for text in texts):
        return texts
    marks = {mark for row in sheet.rows[:_MOST_TURNED] for cell in row[:30] for mark in _marks_in(cell)}
    return [text for text in texts if not any(text.startswith(mark) for mark in marks)]


def _is_about_all(text: str) -> bool:
    is_remark = re.search(r"(?i)amounts|figures|values|note|data|source|^\W*(as (of|at)|valued|evaluated|in )", text)
    return bool(is_remark or (units_named(text) and not table_named(text)))


def lines_under(sheet: Sheet, area: Area) -> list[str]:
    """Return the remarks just under a table: its lines of text, but for those that head the next table."""
    found: list[str] = []
    for at in range(area.last[0] + 1, min(len(sheet.rows), area.last[0] + _TITLE_ROWS)):
        cells = [cell for cell in sheet.rows[at][: area.last[1] + 1] if cell is not None]
        if len(cells) > 1 and not is_total(text_of(cells[0])):
            heads = takewhile(bool, reversed(sheet.rows[area.last[0] + 1 : at]))
            return found[: max(0, len(found) - len(list(heads)))]
        if len(cells) == 1 and table_named(text_of(cells[0])):
            break
        found += [text_of(cell) for cell in cells if len(cells) == 1]
    return [text for text in found if not re.match(r"[(\[]\w[)\]]|[*†‡]", text)]


def _marks_in(cell: Value) -> list[str]:
    """Return the footnote marks in a cell, such as (a) or *."""
    return re.findall(r"(?<=.)(?:\([a-h1-9]\)|\[[a-h1-9]\]|(?<!\*)\*+|[†‡])", cell) if isinstance(cell, str) else []


def with_their_footnotes(titles: Sequence[str], sheet: Sheet) -> list[str]:
    """Return each title, and after it the lines that a mark in it, such as (a), points to."""
    if not any(map(_marks_in, titles)):
        return list(titles)
    lines = [" ".join(filter(None, map(text_of, row))) for row in sheet.rows[-_MOST_TURNED:] if 0 < len(row) < 5]
    found = []
    for title in titles:
        starts = [re.compile(rf"{re.escape(mark)} ?[A-Za-z$]") for mark in _marks_in(title)]
        found += [title, *(line for line in lines if any(start.match(line) for start in starts))]
    return found


def sheet_titles(sheet: Sheet) -> list[str]:
    """The words above a sheet's first table, which speak for all its tables about units and dates."""
    first = next((at for at, row in enumerate(sheet.rows) if sum(map(is_data, row)) > 1), 0)
    # A line of headings is no title: "($000)" in one of them says nothing of the next.
    above = [cell for cell in sheet.rows[first - 1] if isinstance(cell, str)] if first else []
    if len(above) > 1 and any(map(field_suggested, above)):
        first -= 1
    return titles_above(sheet, Area((first, 0), (first, 50)))
