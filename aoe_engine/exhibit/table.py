"""Exhibits and their tables. One grid widget, one workbook writer and one report template serve them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from aoe_engine.exhibit.block import Axis, Block, Deferred
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.expression import Expr, Operand
from aoe_engine.exhibit.formats import Format
from aoe_engine.project.edits import Path, value_at


class Option(NamedTuple):
    """A setting that is not a number in a cell. The window shows a control for it, and the exports its state."""

    label: str
    path: Path
    value: Any
    kind: Literal["switch", "choice", "whole", "text", "date"]
    choices: Mapping[Any, str]
    printed: bool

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
        self._totals: dict[str, Block] = {}
        self._to_total: list[Block] = []
        self.lead: Block | None = None
        """A column that stands before a grid's own, such as the value tried in each of its rows."""
        self.echo: Block | None = None
        """A row of another table that the window repeats below this one, as the selection below its ratios."""
        self.notes: list[str] = []
        self.options: list[Option] = []
        self.charts: list[Chart] = []
        self.hint = ""
        """A sentence that tells the user how to work the table on screen."""

    def __getitem__(self, name: str) -> Block:
        for block in reversed(self.all_blocks):
            if block.name == name:
                return block
        raise KeyError(name)

    @property
    def totals(self) -> dict[str, Block]:
        """Each block's total, by the block's name. It stands after the block's rows, or below its column.

        No reserve needs most of the totals, so the plain sums of columns are not made until this is read.
        """
        while self._to_total:
            block = self._to_total.pop(0)
            self._total(block, (None, None), block.sum())
        return self._totals

    @property
    def all_blocks(self) -> list[Block]:
        return [*self.blocks, *self.totals.values(), *([self.lead] if self.lead else [])]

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

    def date_option(self, label: str, *path: str) -> None:
        """Offer the date at a path as a setting. It is not printed."""
        date = value_at(self.exhibit.owner, path)
        self.options.append(Option(label, path, date.isoformat() if date else "", "date", {}, False))

    def _total(self, block: Block, axes: tuple[Axis | None, Axis | None], expr: Operand) -> Block:
        name = "Grand total" if block.is_total else f"{block.name}, total"
        margin = self._totals[block.name] = Block(self, name, axes, expr, block.format, strong=True)
        margin.is_total = True
        return margin


class Rows(Table):
    """Blocks one below another, under shared column headings. With no headings it is a list of single figures."""

    def __init__(self, exhibit: Exhibit, key: str, title: str, columns: Axis | None) -> None:
        super().__init__(exhibit, key, title)
        self.columns = columns

    def add(self, name: str, expr: Operand | None, format: Format, rows: Axis | None = None, **traits: Any) -> Block:
        """Add one row, or one for each label of `rows`. `traits` are those of `Block`."""
        self.blocks.append(block := Block(self, name, (rows, self.columns), expr, format, **traits))
        return block

    def defer(
        self, name: str, make: Callable[[], Expr], format: Format, rows: Axis | None = None, **traits: Any
    ) -> Block:
        """Add rows as `add` does, but work them out only when someone looks at them."""
        self.blocks.append(block := Deferred(self, name, (rows, self.columns), make, format, **traits))
        return block

    def total(self, block: Block) -> Block:
        """Add up a block's rows in a last column."""
        return self._total(block, (block.axes[0], None), block.sum(1))


class Columns(Table):
    """Numbered columns beside shared row labels."""

    def __init__(self, exhibit: Exhibit, key: str, title: str, rows: Axis) -> None:
        super().__init__(exhibit, key, title)
        self.rows = rows

    def add(self, name: str, expr: Operand | None, format: Format, total: bool = False, **traits: Any) -> Block:
        """Add a column, with its total below it if asked. `traits` are those of `Block`."""
        self.blocks.append(block := Block(self, name, (self.rows, None), expr, format, **traits))
        if total:
            self._to_total.append(block)
        return block

    def total(self, block: Block, expr: Operand | None = None) -> Block:
        """Return the total below a column. If it has none yet, add `expr` or else the column's sum."""
        if block.name in self.totals:
            return self.totals[block.name]
        return self._total(block, (None, None), block.sum() if expr is None else expr)


T = TypeVar("T", bound=Table)


@dataclass(eq=False)
class Exhibit:
    """Tables on one subject. `owner` is the segment or project in which the paths of their inputs start."""

    key: str
    title: str
    owner: Any
    segment: str | None
    tables: list[Table] = field(default_factory=list)
    preface: list[str] = field(default_factory=list)
    """Sentences that print puts ahead of the tables."""
    companions: list[Table] = field(default_factory=list)
    """Tables of other exhibits that the window shows ahead of these."""

    def table(self, key: str) -> Table:
        return {table.key: table for table in self.tables}[f"{self.key}.{key}"]

    def rows(self, key: str, title: str, columns: Axis) -> Rows:
        """Add a table whose blocks are rows under these column headings."""
        return self._add(Rows(self, f"{self.key}.{key}", title, columns))

    def figures(self, key: str, title: str) -> Rows:
        """Add a table that is a list of single figures."""
        return self._add(Rows(self, f"{self.key}.{key}", title, None))

    def columns(self, key: str, title: str, rows: Axis) -> Columns:
        """Add a table whose blocks are columns beside these row labels."""
        return self._add(Columns(self, f"{self.key}.{key}", title, rows))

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
        return self.rows(key, title, axes[1]).add(name or title, expr, format, axes[0], **traits)

    def _add(self, table: T) -> T:
        self.tables.append(table)
        return table


def add_total_row(grid: Block) -> Block:
    """Add up a grid's columns in a row below it."""
    assert isinstance(grid.table, Rows)
    row = grid.table.add("Total", grid.sum(0), grid.format, strong=True)
    row.is_total = True
    return row


def add_totals(grid: Block) -> tuple[Block, Block]:
    """Put totals beside and below a grid, and return them in that order."""
    assert isinstance(grid.table, Rows)
    below = add_total_row(grid)
    grid.table.total(below)
    return grid.table.total(grid), below
