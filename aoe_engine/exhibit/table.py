"""Exhibits and their tables. One grid widget, one workbook writer and one report template serve them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from aoe_engine.exhibit.block import Axis, Block, Deferred
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.expression import Expr, Operand
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.lazy import stage
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.project.edits import Path, value_at


class Option(NamedTuple):
    """A setting that is not a number in a cell. The window shows a control for it, and the exports its state."""

    label: str
    path: Path
    value: Any
    kind: Literal["switch", "choice", "whole", "text", "paragraph", "date"]
    choices: Mapping[Any, str]
    printed: bool

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "paragraph")

    @property
    def state(self) -> str:
        """The option's value in words, as the exports print it."""
        if self.kind == "switch":
            return "yes" if self.value else "no"
        return str(self.choices.get(self.value, self.value) if self.kind == "choice" else self.value)


def numbers_or(default: str, numbers: Iterable[int]) -> dict[int | None, str]:
    """The choices of an option that is a whole number, or else left to a rule."""
    return dict([(None, default), *((number, str(number)) for number in numbers)])


class Table:
    """Blocks that share an axis, with their options, notes and charts."""

    def __init__(self, exhibit: Exhibit, key: str, title: str) -> None:
        self.exhibit, self.key, self.title = exhibit, key, title
        self.blocks: list[Block] = []
        self.lead: Block | None = None
        """A column that stands before a grid's own, such as the value tried in each of its rows."""
        self.echo: Block | None = None
        """A row of another table that the window repeats below this one, as the selection below its ratios."""
        self.notes: list[str] = []
        self.options: list[Option] = []
        self.charts: list[Chart] = []
        self.hint = ""
        """A sentence that tells the user how to work the table on screen."""

    def __getitem__(self, key: str) -> Block:
        for block in self.blocks:
            if block.key == key:
                return block
        raise KeyError(key)

    @property
    def all_blocks(self) -> list[Block]:
        """The blocks, their totals and the leading column."""
        totals = [block.total for block in self.blocks if block.total]
        return [*self.blocks, *totals, *([self.lead] if self.lead else [])]

    def total_of(self, block: Block) -> Block:
        """The total of a block that is known to have one."""
        assert block.total
        return block.total

    @property
    def total_row(self) -> Block:
        """The row that `add_total_row` put below a grid."""
        return self["total"]

    @property
    def grand_total(self) -> Block:
        return self.total_of(self.total_row)

    @property
    def has_values(self) -> bool:
        return any(block.has_values for block in self.blocks)

    @property
    def holds_data(self) -> bool:
        """Whether any count or amount is typed. A share may be no more than its default."""
        return any(block.typed.any() for block in self.blocks if not block.format.percent)

    def option(
        self, label: str, *path: str, choices: Mapping[Any, str] | range | None = None, printed: bool = True
    ) -> Any:
        """Offer the setting at a path, and return its value."""
        value = value_at(self.exhibit.owner, path)
        if isinstance(choices, range):
            option = Option(label, path, value, "whole", {choices[0]: "", choices[-1]: ""}, printed)
        elif choices:
            option = Option(label, path, value, "choice", choices, printed)
        else:
            option = Option(label, path, value, "switch" if isinstance(value, bool) else "text", {}, printed)
        self.options.append(option)
        return value

    def paragraph_option(self, label: str, *path: str) -> None:
        """Offer the text at a path as a setting that has room for a paragraph."""
        self.options.append(Option(label, path, value_at(self.exhibit.owner, path), "paragraph", {}, True))

    def date_option(self, label: str, *path: str) -> None:
        """Offer the date at a path as a setting. It is not printed."""
        date = value_at(self.exhibit.owner, path)
        self.options.append(Option(label, path, date.isoformat() if date else "", "date", {}, False))


class Rows(Table):
    """Blocks one below another, under shared column headings. With no headings it is a list of single figures."""

    def __init__(self, exhibit: Exhibit, key: str, title: str, columns: Axis | None) -> None:
        super().__init__(exhibit, key, title)
        self.columns = columns

    def add(
        self, key: str, name: str, expr: Operand | None, format: Format, rows: Axis | None = None, **traits: Any
    ) -> Block:
        """Add one row, or one for each label of `rows`. `traits` are those of `Block`."""
        self.blocks.append(block := Block(self, key, name, (rows, self.columns), expr, format, **traits))
        return block

    def defer(
        self, key: str, name: str, make: Callable[[], Expr], format: Format, rows: Axis | None = None, **traits: Any
    ) -> Block:
        """Add rows as `add` does, but work them out only when someone looks at them."""
        self.blocks.append(block := Deferred(self, key, name, (rows, self.columns), make, format, **traits))
        return block

    def total(self, block: Block) -> Block:
        """Add up a block's rows in a last column."""
        block.total = total = block.new_total((block.axes[0], None), block.sum(1))
        return total


class Columns(Table):
    """Numbered columns beside shared row labels."""

    def __init__(self, exhibit: Exhibit, key: str, title: str, rows: Axis) -> None:
        super().__init__(exhibit, key, title)
        self.rows = rows

    def add(
        self, key: str, name: str, expr: Operand | None, format: Format, total: bool = False, **traits: Any
    ) -> Block:
        """Add a column, with its total below it if asked. `traits` are those of `Block`."""
        self.blocks.append(block := Block(self, key, name, (self.rows, None), expr, format, **traits))
        block.is_summed = total
        return block

    def total(self, block: Block, expr: Operand | None = None) -> Block:
        """Return the total below a column. If it has none yet, add `expr` or else the column's sum."""
        total = block.total or block.new_total((None, None), block.sum() if expr is None else expr)
        block.total = total
        return total


T = TypeVar("T", bound=Table)
R = TypeVar("R")


@dataclass(eq=False)
class Exhibit:
    """Tables on one subject. `owner` is the segment or project in which the paths of their inputs start."""

    key: str
    title: str
    owner: Any
    segment: str | None
    own_tables: list[Table] = field(default_factory=list)
    """The tables that were added to it directly, and not through an annex."""
    preface: list[str] = field(default_factory=list)
    """Sentences that print puts ahead of the tables."""
    companions: list[Table] = field(default_factory=list)
    """Tables of other exhibits that the window shows ahead of these."""
    sorts_annexes: bool = False
    """Whether the annexes' tables stand in the order of their keys, and not in that of the annexes."""
    is_being_laid_out: bool = False
    """While this is set, an annex that is needed takes its place among the exhibit's own tables."""
    _annexes: list[Annex[Any]] = field(default_factory=list)
    _whole: Exhibit | None = None
    """For the draft on which an annex is built, the exhibit that it is a part of."""

    def annex(self, build: Callable[[Exhibit], R], first: bool = False) -> Annex[R]:
        """Declare further tables that are worked out only when they, or the whole exhibit, are first wanted.

        They come after those of the other annexes, unless they are to be `first`.
        """
        self._annexes.insert(0 if first else len(self._annexes), annex := Annex(self, build))
        return annex

    @property
    def tables(self) -> list[Table]:
        """All the tables. They are the same whatever has been asked for before."""
        further = [table for annex in self._annexes for table in annex.tables]
        if self.sorts_annexes:
            further.sort(key=lambda table: table.key)
        return [*self.own_tables, *further]

    def table(self, key: str) -> Table:
        key = f"{self.key}.{key}"
        own = next((table for table in self.own_tables if table.key == key), None)
        return own or {table.key: table for table in self.tables}[key]

    def rows(self, key: str, title: str, columns: Axis) -> Rows:
        """Add a table whose blocks are rows under these column headings."""
        return self._add(Rows(self._whole or self, f"{self.key}.{key}", title, columns))

    def figures(self, key: str, title: str) -> Rows:
        """Add a table that is a list of single figures."""
        return self._add(Rows(self._whole or self, f"{self.key}.{key}", title, None))

    def columns(self, key: str, title: str, rows: Axis) -> Columns:
        """Add a table whose blocks are columns beside these row labels."""
        return self._add(Columns(self._whole or self, f"{self.key}.{key}", title, rows))

    def grid(
        self,
        key: str,
        title: str,
        axes: Sequence[Axis],
        expr: Operand | None,
        format: Format,
        name: str = "",
        **traits: Any,
    ) -> Block:
        """Add a table of one block, and return the block. `name` is what formulas call it, if not its title."""
        return self.rows(key, title, axes[1]).add(key, name or title, expr, format, axes[0], **traits)

    def _add(self, table: T) -> T:
        self.own_tables.append(table)
        return table


class Annex(Generic[R]):
    """A part of an exhibit. `build` adds its tables to a draft, and returns the figures that others want of them."""

    def __init__(self, exhibit: Exhibit, build: Callable[[Exhibit], R]) -> None:
        self._exhibit, self._build = exhibit, build

    @stage
    def _built(self) -> tuple[R, list[Table]]:
        whole = self._exhibit
        if whole.is_being_laid_out:
            return self._build(whole), []
        draft = Exhibit(whole.key, whole.title, whole.owner, whole.segment, _whole=whole)
        return self._build(draft), draft.own_tables

    @property
    def result(self) -> R:
        return self._built[0]

    @property
    def tables(self) -> list[Table]:
        """The tables, or none if the data does not allow them."""
        built = if_possible(lambda: self._built)
        return built[1] if built else []


def add_total_row(grid: Block) -> Block:
    """Add up a grid's columns in a row below it."""
    assert isinstance(grid.table, Rows)
    row = grid.table.add("total", "Total", grid.sum(0), grid.format, strong=True)
    row.is_total = True
    return row


def add_totals(grid: Block) -> tuple[Block, Block]:
    """Put totals beside and below a grid, and return them in that order."""
    assert isinstance(grid.table, Rows)
    below = add_total_row(grid)
    grid.table.total(below)
    return grid.table.total(grid), below
