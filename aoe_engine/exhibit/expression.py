"""Arithmetic on whole tables. Each operation computes its values at once and can spell out any one cell later.

Values are two-dimensional and broadcast as in NumPy. NaN is unknown, and spreads: no sum skips it unless told to.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aoe_engine.exhibit.terms import ZERO, Call, Number, Term, operation

Values = NDArray[np.float64]
Mask = NDArray[np.bool_]
Speller = Callable[[int, int], Term]


def finite(values: ArrayLike) -> Values:
    return np.where(np.isfinite(values), values, np.nan)


_OPERATIONS: dict[str, Callable[[Values, Values], Values]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: finite(a / b),
    "^": lambda a, b: np.where(np.isnan(a + b), np.nan, finite(a**b)),
    "=": lambda a, b: np.where(np.isnan(a + b), np.nan, a == b),
    "<=": lambda a, b: np.where(np.isnan(a + b), np.nan, a <= b),
}


class Expr:
    """A table of values, with the means to give each one's formula."""

    __slots__ = ("_spell", "value")
    __array_ufunc__ = None  # so that `array * expr` is ours to compute, not NumPy's

    def __init__(self, value: Values, spell: Speller) -> None:
        self.value = value
        self._spell = spell

    def term(self, row: int, column: int) -> Term:
        """The formula of one cell, at its place in any shape that this broadcasts to."""
        rows, columns = self.value.shape
        return self._spell(row if rows > 1 else 0, column if columns > 1 else 0)

    @property
    def shape(self) -> tuple[int, int]:
        return self.value.shape[0], self.value.shape[1]

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.value)

    @property
    def complete(self) -> bool:
        return not np.isnan(self.value).any()

    @property
    def number(self) -> float:
        """The value of a single cell."""
        return float(self.value.item())

    @property
    def T(self) -> Expr:
        return Expr(self.value.T, lambda row, column: self.term(column, row))

    def __add__(self, other: Operand) -> Expr:
        return combine("+", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return combine("+", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return combine("-", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return combine("-", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return combine("*", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return combine("*", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return combine("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return combine("/", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return combine("^", self, other)

    def __le__(self, other: Expr | float) -> Expr:
        return combine("<=", self, other)

    def __ge__(self, other: Expr | float) -> Expr:
        return combine("<=", other, self)

    def equals(self, other: Operand) -> Expr:
        return combine("=", self, other)

    def __getitem__(self, key: tuple[Any, Any]) -> Expr:
        """Rows and columns by number, slice or list of numbers. The result stays two-dimensional."""
        parts = [slice(part, part + 1 or None) if isinstance(part, int | np.integer) else part for part in key]

        def spell(row: int, column: int) -> Term:
            rows, columns = (np.arange(size)[part] for size, part in zip(self.value.shape, parts))
            return self.term(int(rows[row]), int(columns[column]))

        return Expr(self.value[parts[0]][:, parts[1]].copy(), spell)

    def gather(self, rows: ArrayLike, columns: ArrayLike, outside: float = np.nan) -> Expr:
        """The cell at each pair of indexes, which broadcast together; `outside` where there is none."""
        at_row, at_column = np.broadcast_arrays(np.atleast_2d(rows), np.atleast_2d(columns))
        height, width = self.value.shape
        inside = (at_row >= 0) & (at_row < height) & (at_column >= 0) & (at_column < width)
        value = np.where(inside, self.value[at_row * inside, at_column * inside], outside)
        return Expr(
            value, lambda r, c: self.term(int(at_row[r, c]), int(at_column[r, c])) if inside[r, c] else Number(outside)
        )

    def sum(self, axis: int | None = None, where: ArrayLike = True) -> Expr:
        """The sum down the rows (axis 0), across the columns (axis 1), or of everything."""
        return aggregate("SUM", self, axis, where)

    def sum_into(self, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> Expr:
        """Add each cell to the cell of a new table that `rows` and `columns` name for it; to none if outside."""
        to_row, to_column, _ = np.broadcast_arrays(np.atleast_2d(rows), np.atleast_2d(columns), self.value)
        inside = (to_row >= 0) & (to_row < shape[0]) & (to_column >= 0) & (to_column < shape[1])
        target = np.where(inside, to_row * shape[1] + to_column, -1)
        value = np.bincount(target[inside], self.value[inside], shape[0] * shape[1]).astype(float).reshape(shape)
        return Expr(value, lambda r, c: _call("SUM", self, np.argwhere(target == r * shape[1] + c).tolist()))


Operand = Expr | float | NDArray[Any]


def lift(operand: Operand) -> Expr:
    """Make a plain number or array a constant. A one-dimensional array becomes a row."""
    if isinstance(operand, Expr):
        return operand
    value = np.array(operand, dtype=float, ndmin=2)
    return Expr(value, lambda row, column: Number(float(value[row, column])))


UNKNOWN = lift(np.nan)


def combine(symbol: str, left: Operand, right: Operand) -> Expr:
    a, b = lift(left), lift(right)
    with np.errstate(all="ignore"):
        value = _OPERATIONS[symbol](a.value, b.value)
    return Expr(value, lambda row, column: operation(symbol, a.term(row, column), b.term(row, column)))


def aggregate(name: str, expr: Expr, axis: int | None, where: ArrayLike = True) -> Expr:
    """SUM, PRODUCT, AVERAGE, GEOMEAN, MIN or MAX of the cells in `where`. Of no cells, only a sum is known."""
    values, members = np.broadcast_arrays(expr.value, np.asarray(where, dtype=bool))
    how: dict[str, Any] = {"axis": axis, "where": members, "keepdims": True}
    with np.errstate(all="ignore"):
        if name == "SUM":
            value = np.add.reduce(values, **how)
        else:
            count = members.sum(axis, keepdims=True)
            value = np.where(count > 0, finite(_AGGREGATES[name](values, count, how)), np.nan)

    def spell(row: int, column: int) -> Term:
        if axis == 0:
            places = [[int(r), column] for r in np.flatnonzero(members[:, column])]
        elif axis == 1:
            places = [[row, int(c)] for c in np.flatnonzero(members[row])]
        else:
            places = np.argwhere(members).tolist()
        return _call(name, expr, places)

    return Expr(value, spell)


_AGGREGATES: dict[str, Callable[[Values, Any, dict[str, Any]], Any]] = {
    "PRODUCT": lambda values, _, how: np.multiply.reduce(values, **how),
    "AVERAGE": lambda values, count, how: np.add.reduce(values, **how) / count,
    "GEOMEAN": lambda values, count, how: np.exp(np.add.reduce(finite(np.log(values)), **how) / count),
    "MIN": lambda values, _, how: np.minimum.reduce(values, initial=np.inf, **how),
    "MAX": lambda values, _, how: np.maximum.reduce(values, initial=-np.inf, **how),
}


def _call(name: str, expr: Expr, places: Sequence[Sequence[int]]) -> Term:
    terms = [expr.term(row, column) for row, column in places]
    if name == "SUM":
        terms = [term for term in terms if term != ZERO] or [ZERO]
    if not terms:
        return Number(np.nan)
    return terms[0] if len(terms) == 1 else Call(name, tuple(terms))
