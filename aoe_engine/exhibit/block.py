"""A block: one named quantity, such as a triangle or a column, at its place in a table."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.expression import UNKNOWN, Expr, Mask, Operand, Values, finite, lift
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.terms import ZERO, Cell, Number, Term
from aoe_engine.project.edits import Edit, Path, value_at

if TYPE_CHECKING:
    from aoe_engine.exhibit.table import Table


class Axis(NamedTuple):
    title: str
    labels: Sequence[str]
    phrase: str = "{}"
    """How a label reads in a sentence, such as "{} months"."""
    released: Sequence[str] = ()
    """The labels that scripts know, where people are shown others."""


@dataclass(frozen=True)
class Inputs:
    """The values that a project holds for a block (NaN where none), and the path of each cell in the project."""

    values: Values
    path: Callable[[int, int], Path | None]
    first: Sequence[Edit] = ()
    """Edits that go ahead of any to these cells, where the project holds the values in another form."""

    @classmethod
    def at(cls, owner: Any, *path: str | int, default: float = np.nan) -> Inputs:
        """One value."""
        return cls(np.array([[_number(value_at(owner, path), default)]]), lambda _row, _column: path)

    @classmethod
    def down(cls, owner: Any, path: Path, keys: Sequence[str | int]) -> Inputs:
        """A column of the entries under one path."""
        node = value_at(owner, path)
        entries: Mapping[Any, Any] = node if isinstance(node, dict) else node.__dict__
        values = np.array([_number(entries.get(key)) for key in keys] if entries else [np.nan] * len(keys))
        return cls(values[:, None], lambda row, _column: (*path, keys[row]))

    @classmethod
    def across(cls, owner: Any, path: Path, keys: Sequence[str | int]) -> Inputs:
        """A row of the entries under one path."""
        return cls(cls.down(owner, path, keys).values.T, lambda _row, column: (*path, keys[column]))

    @classmethod
    def grid(cls, owner: Any, path: Path, keys: Sequence[Sequence[str]]) -> Inputs:
        """Rows of the entries under one path."""
        values = np.vstack([cls.across(owner, path, row).values for row in keys])
        return cls(values, lambda row, column: (*path, keys[row][column]))


def _number(entry: object, default: float = np.nan) -> float:
    return float(entry) if isinstance(entry, (int, float)) else default


class Action(NamedTuple):
    """What a click on a cell, or the space bar, does to the project."""

    label: str
    edits: Callable[[int, int], list[Edit]]
    for_row: Callable[[int], list[Edit]] | None = None
    on_single_click: bool = False


class Block(Expr):
    """As an operand, a block stands for its cells: a formula that uses it refers to them.

    A cell is typed (an input), calculated, unknown, or void: outside the block's extent, where it counts as zero.
    """

    serious: frozenset[str] = frozenset()
    """The reasons among its flags that could move the reserve."""

    action: Action | None = None
    heat = False
    is_total = False
    is_carried = False
    """Whether its inputs are a prior review's results, with more decimals than anyone typed."""
    snapshot = False
    """Whether the values come from running the whole review again, and so have no formula."""
    idle = False
    """Whether it adds nothing here, as work of weight 0 does not. People are then shown it only to type in it."""
    idle_rows: frozenset[int] = frozenset()

    def __init__(
        self,
        table: Table,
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
        every, none = _uniform(shape)
        self.table, self.name, self.axes, self.format = table, name, axes, format
        self.inputs, self.about, self.strong = inputs, about, strong
        self.footnote = footnote
        """What print says in place of the formula, where that differs from row to row and would fill the page."""
        self.extent = every if extent is True else _mask(extent, shape)
        self.projected = none if projected is False else _mask(projected, shape)
        self.struck = self.chosen = self.typed = none
        self._parts: tuple[tuple[int | None, Expr, Mask], ...] = ()
        if inputs is None and isinstance(expr, Expr) and extent is True and expr.value.shape == shape:
            # Most blocks are of this kind, and an analysis has hundreds.
            self.value, self._parts = finite(expr.value), ((None, expr, every),)
            return
        self.value = np.empty(shape)
        self.value[...] = inputs.values if inputs else np.nan
        if inputs:
            self.typed = self.value == self.value if extent is True else (self.value == self.value) & self.extent
        if extent is not True:
            self.value[~self.extent] = 0.0
        if expr is not None:
            self._fill(lift(expr), None, self.value, np.isnan(self.value) if inputs else self.extent)

    @cached_property
    def flags(self) -> dict[tuple[int, int], str]:
        return {}

    @cached_property
    def pinned(self) -> Mask:
        """Inputs whose present values decide which formulas exist. The workbook warns if they are changed."""
        return np.zeros(self.extent.shape, dtype=bool)

    def term(self, row: int, column: int) -> Term:
        rows, columns = self.value.shape
        row, column = row if rows > 1 else 0, column if columns > 1 else 0
        return Cell(self, row, column) if self.extent.item(row, column) else ZERO

    def fill(self, operand: Operand, column: int | None = None) -> None:
        """Give a formula to the cells that are still unknown, or to those of one column.

        The formula may use cells of this block that are already filled, which is how a recursion is written.
        """
        target = self.value if column is None else self.value[:, column : column + 1]
        self._fill(lift(operand), column, target, np.isnan(target))

    def _fill(self, expr: Expr, column: int | None, target: Values, vacant: Mask) -> None:
        np.copyto(target, expr.value, where=vacant & np.isfinite(expr.value))
        self._parts += ((column, expr, vacant),)

    def formula(self, row: int, column: int) -> Term | None:
        """How a calculated cell gets its value; for an unknown one, how it would."""
        for only, expr, vacant in reversed(self._parts):
            at = column if only is None else 0
            if only in (None, column) and vacant[row, at]:
                found = expr.term(row, at)
                return None if type(found) is Number and math.isnan(found.value) else found
        return None

    def flag(self, mask: ArrayLike, reason: str, serious: bool = False) -> list[Cell]:
        """Mark the cells in the mask with a reason for doubt, and return them. A serious one is more than a note."""
        if not np.count_nonzero(mask):
            return []
        if serious:
            self.serious = self.serious | {reason}
        places = np.argwhere(np.broadcast_to(mask, self.shape) & self.extent).tolist()
        for row, column in places:
            self.flags.setdefault((row, column), reason)
        return [Cell(self, row, column) for row, column in places]

    def path(self, row: int, column: int) -> Path | None:
        """Where a value typed into this cell goes."""
        return self.inputs.path(row, column) if self.inputs and self.extent[row, column] else None

    def place(self, row: int, column: int) -> str:
        """The cell's labels, such as "2008, 12 months"."""
        return ", ".join(axis.phrase.format(axis.labels[at]) for axis, at in zip(self.axes, (row, column)) if axis)

    @property
    def address(self) -> tuple[str | None, str, str]:
        return self.table.exhibit.segment, self.table.key, self.name

    @property
    def untyped(self) -> Expr:
        """What the block's first formula gives, typed over or not."""
        return next((expr for only, expr, _ in self._parts if only is None), UNKNOWN)

    @property
    def has_formula(self) -> bool:
        """Whether a typed cell may stand in place of a calculated one."""
        return self.strong or bool((self.known & self.extent & ~self.typed).any())

    @property
    def has_values(self) -> bool:
        return bool(np.count_nonzero(self.known & self.extent))


class Deferred(Block):
    """A block that is worked out when it is first looked at. A formula can refer to its cells before that."""

    def __init__(
        self,
        table: Table,
        name: str,
        axes: tuple[Axis | None, Axis | None],
        make: Callable[[], Expr],
        format: Format,
        **traits: Any,
    ) -> None:
        super().__init__(table, name, axes, None, format, **traits)
        self._make = make
        del self.value

    def __getattr__(self, name: str) -> Any:
        if name != "value":
            raise AttributeError(name)
        self.value = np.where(self.extent, np.nan, 0.0)
        self.fill(self._make())
        return self.value

    def formula(self, row: int, column: int) -> Term | None:
        _ = self.value  # working the values out is what records the formulas
        return super().formula(row, column)


@cache
def _uniform(shape: tuple[int, int]) -> tuple[Mask, Mask]:
    """All true and all false. They are shared by all blocks of a shape, and so read-only."""
    every, none = np.ones(shape, dtype=bool), np.zeros(shape, dtype=bool)
    every.flags.writeable = none.flags.writeable = False
    return every, none


def _mask(mask: ArrayLike, shape: tuple[int, int]) -> Mask:
    filled = np.empty(shape, dtype=bool)
    filled[...] = mask
    return filled
