"""A block: one named quantity, such as a triangle or a column, at its place in a table."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.arrays import Mask, Values, any_of, finite, spread_over, uniform
from aoe_engine.exhibit.expression import UNKNOWN, Expr, Operand, lift
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.functions import pick
from aoe_engine.exhibit.lazy import stage
from aoe_engine.exhibit.terms import ZERO, Cell, Number, Term, make
from aoe_engine.project.edits import Edit, Path, value_at

if TYPE_CHECKING:
    from aoe_engine.exhibit.table import Table


RERUN = "From running the review again with this change, and so a figure with no formula."
_LEAST_SQUARED_DIFFERENCE = 1e-12  # below it, two ways to one figure differ only by rounding


class Axis(NamedTuple):
    """The title and labels of a block's rows, or of its columns."""

    title: str
    labels: Sequence[str]
    phrase: str = "{}"
    """How a label reads in a sentence, such as "{} months"."""
    released: Sequence[str] = ()
    """The labels that scripts know, where people are shown others."""
    kind: Literal["sequence", "list", "transactions", "averages"] = "sequence"
    """Whether its places follow each other, as years do, or are a list: of anything, of kinds of work, or of
    averages."""
    keys: Sequence[str] = ()
    """What its places are known by, where the code has to tell them apart."""


class Flag(NamedTuple):
    """A reason to doubt a cell."""

    key: str
    """What it is known by, whatever its text. It is a part of the id of an open point, and so of saved files."""
    text: str
    serious: bool
    """Whether it could move the reserve."""


class Inputs(NamedTuple):
    """The values that a project holds for a block (NaN where none), and the path of each cell in the project."""

    values: Values
    path: Callable[[int, int], Path | None]
    first: Sequence[Edit] = ()
    """Edits that go ahead of any to these cells, where the project holds the values in another form."""

    @classmethod
    def at(cls, owner: Any, *path: str | int, default: float = np.nan) -> Inputs:
        """Read the single value at a path."""
        number = _number(value_at(owner, path), default)
        values = uniform((1, 1)).unknown if math.isnan(number) else np.array(number, ndmin=2)
        return cls(values, lambda _row, _column: path)

    @classmethod
    def down(cls, owner: Any, path: Path, keys: Sequence[str | int]) -> Inputs:
        """Read the entries under a path as a column, with a row for each key."""
        return cls(_entries(owner, path, keys, (len(keys), 1)), lambda row, _column: (*path, keys[row]))

    @classmethod
    def across(cls, owner: Any, path: Path, keys: Sequence[str | int]) -> Inputs:
        """Read the entries under a path as a row, with a column for each key."""
        return cls(_entries(owner, path, keys, (1, len(keys))), lambda _row, column: (*path, keys[column]))

    @classmethod
    def grid(cls, owner: Any, path: Path, keys: Sequence[Sequence[str]]) -> Inputs:
        """Read the entries under a path as a grid, laid out as `keys` is."""
        values = np.vstack([cls.across(owner, path, row).values for row in keys])
        return cls(values, lambda row, column: (*path, keys[row][column]))


def _entries(owner: Any, path: Path, keys: Sequence[str | int], shape: tuple[int, int]) -> Values:
    node = value_at(owner, path)
    entries: Mapping[Any, Any] = node if isinstance(node, dict) else node.__dict__
    return np.array([_number(entries.get(key)) for key in keys]).reshape(shape) if entries else uniform(shape).unknown


def _number(entry: object, default: float = np.nan) -> float:
    return float(entry) if isinstance(entry, (int, float)) else default


class Action(NamedTuple):
    """What a click on a cell, or the space bar, does to the project."""

    label: str
    edits: Callable[[int, int], list[Edit]]
    for_row: Callable[[int], list[Edit]] | None = None
    """The edits that apply the action to a whole row, if it can be."""
    on_single_click: bool = False


class Block(Expr):
    """A named quantity in a table. A formula that has a block as an operand refers to the block's cells.

    A cell is typed (an input), calculated, unknown, or void: outside the block's extent, where it counts as zero.
    The code knows a block by its `key`, which is unique in its table. Its `name` is for people alone.
    """

    is_finite = True
    action: Action | None = None
    heat = False
    """Whether cells are tinted by how high or low they are for their column."""
    is_total = False
    is_summed = False
    """Whether the sum of its cells is its `total`."""
    is_carried = False
    """Whether its inputs are a prior review's results, with more decimals than anyone typed."""
    snapshot = False
    """Whether the values come from running the whole review again, and so have no formula."""
    idle = False
    """Whether the block adds nothing, as with work of weight 0. People are then shown it only to type in it."""
    idle_rows: frozenset[int] = frozenset()
    """The rows that add nothing, in the same sense as `idle`."""
    stands_for: Sequence[Cell] = ()
    """For each row of a column, the input of another table that it repeats and takes typing for."""
    _first: Expr | None = None
    _fills: tuple[tuple[int | None, Expr, Mask], ...] = ()

    def __init__(
        self,
        table: Table,
        key: str,
        name: str,
        axes: tuple[Axis | None, Axis | None],
        expr: Operand | None,
        format: Format,
        *,
        inputs: Inputs | None = None,
        extent: ArrayLike = True,
        projected: ArrayLike = False,
        about: str = "",
        footnote: str = "",
        strong: bool = False,
    ) -> None:
        rows, columns = axes
        shape = (len(rows.labels) if rows else 1, len(columns.labels) if columns else 1)
        every, none, unknown = uniform(shape)
        self.table, self.key, self.name, self.axes, self.format = table, key, name, axes, format
        self.inputs, self.about, self.strong = inputs, about, strong
        self.footnote = footnote
        """What print says in place of the formula, where that differs from row to row and would fill the page."""
        self.extent = every if extent is True else spread_over(extent, shape, bool)
        self.projected = none if projected is False else spread_over(projected, shape, bool)
        self.struck = self.chosen = self.typed = none
        value, vacant = unknown, self.extent
        if inputs and inputs.values is not unknown:
            value = spread_over(inputs.values, shape, float)
            self.typed, vacant = value == value, value != value
            if extent is not True:
                self.typed, vacant = self.typed & self.extent, vacant & self.extent
        if expr is not None:
            self._first = expr = expr if isinstance(expr, Expr) else lift(expr)
            self._vacant = vacant
            derived = expr.value if expr.value.shape == shape else spread_over(expr.value, shape, float)
            derived = derived if expr.is_finite else finite(derived)
            value = derived if value is unknown else np.where(vacant, derived, value)
        self.value = value if extent is True else np.where(self.extent, value, 0.0)

    @stage
    def flags(self) -> dict[tuple[int, int], Flag]:
        """The reason to doubt each flagged cell, by row and column."""
        return {}

    @stage
    def pinned(self) -> Mask:
        """Inputs whose present values decide which formulas exist. The workbook warns if they are changed."""
        return np.zeros(self.extent.shape, dtype=bool)

    @stage
    def total(self) -> Block | None:
        """What stands after the block's rows, or below its column. No reserve needs most sums, so they wait."""
        return self.new_total((None, None), self.sum()) if self.is_summed else None

    @stage
    def choices(self) -> dict[str, Callable[[], Expr]]:
        """The comparisons that decided which formulas the block has, by their words. See `rests_on`."""
        return {}

    def rests_on(self, words: str, comparison: Callable[[], Expr]) -> None:
        """Say that the block's formulas were chosen by how a comparison of figures came out, in each known cell.

        A workbook that holds the block warns when any comes out otherwise. `words` say what it takes to be so still.
        """
        self.choices[words] = comparison

    @property
    def is_typed_over(self) -> Expr:
        """Whether a cell differs from its formula. That is never so here, but in a workbook it can be typed over."""
        is_calculated = self.known & ~self.typed
        by_formula = Expr(
            np.where(is_calculated, self.value, np.nan), lambda row, column: self.formula(row, column) or ZERO
        )
        return (self - by_formula) ** 2 >= _LEAST_SQUARED_DIFFERENCE

    def keep_calculated(self, where: ArrayLike = True) -> None:
        """Say that a figure typed over one of these cells would need other formulas elsewhere."""
        if self.inputs:
            self.rests_on("no formula is typed over", lambda: pick(where, self.is_typed_over, UNKNOWN))

    def new_total(self, axes: tuple[Axis | None, Axis | None], expr: Operand) -> Block:
        """Make the block that holds this one's total."""
        name = "Grand total" if self.is_total else f"{self.name}, total"
        total = Block(self.table, f"{self.key}_total", name, axes, expr, self.format, strong=True)
        total.is_total = True
        return total

    def term(self, row: int, column: int) -> Term:
        rows, columns = self.extent.shape
        row, column = row if rows > 1 else 0, column if columns > 1 else 0
        return make(Cell, (self, row, column)) if self.extent.item(row, column) else ZERO

    def fill(self, operand: Operand, column: int | None = None) -> None:
        """Give a formula to the cells that are still unknown, or to those of one column.

        The formula may use cells of this block that are already filled, which is how a recursion is written.
        """
        expr, value = lift(operand), self.value.copy()
        target = value if column is None else value[:, column : column + 1]
        vacant = np.isnan(target)
        np.copyto(target, expr.value if expr.is_finite else finite(expr.value), where=vacant)
        self.value = value
        self._fills += ((column, expr, vacant),)

    @property
    def _parts(self) -> tuple[tuple[int | None, Expr, Mask], ...]:
        """The block's formulas in the order given, each with its column (None for all) and the cells that it filled."""
        return ((None, self._first, self._vacant), *self._fills) if self._first else self._fills

    def forget(self, mask: ArrayLike) -> None:
        """Make cells unknown, so that they can be filled anew."""
        self.value = np.where(mask, np.nan, self.value)

    def formula(self, row: int, column: int) -> Term | None:
        """The formula that gives a calculated cell its value, or that would give an unknown cell one."""
        for only, expr, vacant in reversed(self._parts):
            at = column if only is None else 0
            if only in (None, column) and vacant[row, at]:
                found = expr.term(row, at)
                return None if type(found) is Number and math.isnan(found.value) else found
        return None

    def flag(self, key: str, mask: ArrayLike, reason: str, serious: bool = False) -> list[Cell]:
        """Mark the cells in the mask with a reason for doubt, and return them. A serious one is more than a note."""
        if not any_of(np.asarray(mask, bool)):
            return []
        places = np.argwhere(np.broadcast_to(mask, self.shape) & self.extent).tolist()
        for row, column in places:
            self.flags.setdefault((row, column), Flag(key, reason, serious))
        return [Cell(self, row, column) for row, column in places]

    def path(self, row: int, column: int) -> Path | None:
        """Where a value typed into this cell goes."""
        return self.inputs.path(row, column) if self.inputs and self.extent[row, column] else None

    def is_entered(self, row: int, column: int) -> bool:
        """Whether a cell is typed, or stands for one that is."""
        block, *at = self.stands_for[row] if self.stands_for else (self, row, column)
        return bool(block.typed.item(*at))

    def place(self, row: int, column: int) -> str:
        """The cell's labels, such as "2008, 12 months"."""
        return ", ".join(axis.phrase.format(axis.labels[at]) for axis, at in zip(self.axes, (row, column)) if axis)

    @property
    def address(self) -> tuple[str | None, str, str]:
        """The block's segment, its table's key and its own, which identify it after a recalculation."""
        return self.table.exhibit.segment, self.table.key, self.key

    @property
    def untyped(self) -> Expr:
        """The values that the block's first formula gives, even in cells that are typed over."""
        return next((expr for only, expr, _ in self._parts if only is None), UNKNOWN)

    @property
    def has_formula(self) -> bool:
        """Whether a typed cell may stand in place of a calculated one."""
        return self.strong or any_of(self.known & self.extent & ~self.typed)

    @property
    def has_values(self) -> bool:
        first = self.value.item(0) if self.value.size and self.extent.item(0) else math.nan
        return not math.isnan(first) or any_of((self.value == self.value) & self.extent)


class Deferred(Block):
    """A block that is worked out when it is first looked at. A formula can refer to its cells before that."""

    def __init__(
        self,
        table: Table,
        key: str,
        name: str,
        axes: tuple[Axis | None, Axis | None],
        work_out: Callable[[], Expr],
        format: Format,
        **traits: Any,
    ) -> None:
        super().__init__(table, key, name, axes, None, format, **traits)
        self._work_out = work_out
        del self.value

    @stage
    def value(self) -> Values:
        self.value = np.where(self.extent, np.nan, 0.0)
        self.fill(self._work_out())
        return self.value

    def formula(self, row: int, column: int) -> Term | None:
        _ = self.value  # working the values out is what records the formulas
        return super().formula(row, column)
