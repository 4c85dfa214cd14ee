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
_WHOLE = (int, np.integer)
Speller = Callable[[int, int], Term]


def finite(values: ArrayLike) -> Values:
    found = np.array(values, dtype=float)
    found[np.isinf(found)] = np.nan
    return found


def medians(values: Values) -> Values:
    """Of what is known in each column. NumPy would warn of an empty one, and no thread can silence that alone."""
    is_empty = np.isnan(values).all(0)
    return np.where(is_empty, np.nan, np.nanmedian(np.where(is_empty, 0.0, values), axis=0))


def cell_of(values: ArrayLike, row: int, column: int) -> Any:
    """At its place in any shape that the values broadcast to."""
    array = np.array(values, ndmin=2, copy=None)
    rows, columns = array.shape
    return array.item(row if rows > 1 else 0, column if columns > 1 else 0)


@np.errstate(all="ignore")
def _quotient(a: Values, b: Values) -> Values:
    quotient = a / b
    quotient[np.isinf(quotient)] = np.nan
    return quotient


@np.errstate(all="ignore")
def _power(a: Values, b: Values) -> Values:
    return np.where(np.isnan(a + b), np.nan, finite(a**b))


_OPERATIONS: dict[str, Callable[[Values, Values], Values]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": _quotient,
    "^": _power,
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
        return self.value.shape

    @property
    def known(self) -> Mask:
        known: Mask = self.value == self.value  # NaN alone is not itself
        return known

    @property
    def complete(self) -> bool:
        return not np.count_nonzero(np.isnan(self.value))

    @property
    def number(self) -> float:
        """The value of a single cell."""
        return float(self.value.item())

    @property
    def T(self) -> Expr:
        return Expr(self.value.T, lambda row, column: self.term(column, row))

    def __add__(self, other: Operand) -> Expr:
        return _Combined("+", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return _Combined("+", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return _Combined("-", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return _Combined("-", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return _Combined("*", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _Combined("*", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return _Combined("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return _Combined("/", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return _Combined("^", self, other)

    def __le__(self, other: Expr | float) -> Expr:
        return _Combined("<=", self, other)

    def __ge__(self, other: Expr | float) -> Expr:
        return _Combined("<=", other, self)

    def equals(self, other: Operand) -> Expr:
        return _Combined("=", self, other)

    def __getitem__(self, key: tuple[Any, Any]) -> Expr:
        """Rows and columns by number, slice or list of numbers. The result stays two-dimensional."""
        return _Part(self, *key)

    def gather(self, rows: ArrayLike, columns: ArrayLike, outside: float = np.nan) -> Expr:
        """The cell at each pair of indexes, which broadcast together; `outside` where there is none."""
        wanted_row, wanted_column = np.array(rows, ndmin=2), np.array(columns, ndmin=2)
        height, width = self.value.shape
        inside = ((wanted_row >= 0) & (wanted_row < height)) & ((wanted_column >= 0) & (wanted_column < width))
        at_row, at_column = wanted_row * inside, wanted_column * inside
        value = np.where(inside, self.value[at_row, at_column], outside)
        return Expr(
            value, lambda r, c: self.term(at_row.item(r, c), at_column.item(r, c)) if inside[r, c] else Number(outside)
        )

    def sum(self, axis: int | None = None, where: ArrayLike = True) -> Expr:
        """The sum down the rows (axis 0), across the columns (axis 1), or of everything."""
        if where is True:
            return _Sum(self, axis)
        return aggregate("SUM", self, axis, where)

    def sum_into(self, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> Expr:
        """Add each cell to the cell of a new table that `rows` and `columns` name for it; to none if outside."""
        to_row, to_column = np.zeros(self.value.shape, dtype=int) + np.asarray(rows), np.asarray(columns)
        inside = (to_row >= 0) & (to_row < shape[0]) & (to_column >= 0) & (to_column < shape[1])
        target = np.where(inside, to_row * shape[1] + to_column, -1)
        value = np.bincount(target[inside], self.value[inside], shape[0] * shape[1]).astype(float).reshape(shape)
        return Expr(value, lambda r, c: _call("SUM", self, np.argwhere(target == r * shape[1] + c).tolist()))


Operand = Expr | float | NDArray[Any]


def _index(part: Any, at: int, size: int) -> int:
    if type(part) is slice:
        return range(size)[part][at]
    return int(np.arange(size)[part][at])


def lift(operand: Operand) -> Expr:
    """Make a plain number or array a constant. A one-dimensional array becomes a row."""
    if isinstance(operand, Expr):
        return operand
    return _Constant(np.array(operand, dtype=float, ndmin=2))


class _Constant(Expr):
    __slots__ = ()

    def __init__(self, value: Values) -> None:
        self.value = value

    def term(self, row: int, column: int) -> Term:
        rows, columns = self.value.shape
        return Number(float(self.value[row if rows > 1 else 0, column if columns > 1 else 0]))


UNKNOWN = lift(np.nan)


class _Combined(Expr):
    """An analysis has thousands of these, so each is one object, with no closure for the collector to visit."""

    __slots__ = ("_left", "_right", "_symbol")

    def __init__(self, symbol: str, left: Operand, right: Operand) -> None:
        self._left = left = left if isinstance(left, Expr) else lift(left)
        self._right = right = right if isinstance(right, Expr) else lift(right)
        self._symbol, self.value = symbol, _OPERATIONS[symbol](left.value, right.value)

    def term(self, row: int, column: int) -> Term:
        return operation(self._symbol, self._left.term(row, column), self._right.term(row, column))


class _Sum(Expr):
    __slots__ = ("_axis", "_source")

    def __init__(self, source: Expr, axis: int | None) -> None:
        self._source, self._axis, self.value = source, axis, np.add.reduce(source.value, axis, keepdims=True)

    def term(self, row: int, column: int) -> Term:
        height, width = self._source.value.shape
        rows = [row if height > 1 else 0] if self._axis == 1 else range(height)
        columns = [column if width > 1 else 0] if self._axis == 0 else range(width)
        return _call("SUM", self._source, [(r, c) for r in rows for c in columns])


class _Part(Expr):
    __slots__ = ("_columns", "_rows", "_source")

    def __init__(self, source: Expr, rows: Any, columns: Any) -> None:
        self._rows = rows = slice(rows, rows + 1 or None) if isinstance(rows, _WHOLE) else rows
        self._columns = columns = slice(columns, columns + 1 or None) if isinstance(columns, _WHOLE) else columns
        is_plain = type(rows) is slice or type(columns) is slice
        self._source, self.value = (
            source,
            (source.value[rows, columns] if is_plain else source.value[rows][:, columns]).copy(),
        )

    def term(self, row: int, column: int) -> Term:
        (height, width), (rows, columns) = self._source.value.shape, self.value.shape
        row, column = row if rows > 1 else 0, column if columns > 1 else 0
        return self._source.term(_index(self._rows, row, height), _index(self._columns, column, width))


def aggregate(name: str, expr: Expr, axis: int | None, where: ArrayLike = True) -> Expr:
    """SUM, PRODUCT, AVERAGE, GEOMEAN, MIN or MAX of the cells in `where`. Of no cells, only a sum is known."""
    values, members = expr.value, np.asarray(where, dtype=bool)
    if members.ndim and members.shape != values.shape:
        values, members = np.broadcast_arrays(values, members)
    how: dict[str, Any] = {"axis": axis, "where": members, "keepdims": True}
    if name == "SUM":
        value = np.add.reduce(values, **how)
    else:
        count = np.broadcast_to(members, values.shape).sum(axis, keepdims=True)
        with np.errstate(all="ignore"):
            value = np.where(count > 0, finite(_AGGREGATES[name](values, count, how)), np.nan)

    def spell(row: int, column: int) -> Term:
        used = members if members.ndim else np.full(values.shape, members)
        if axis == 0:
            places = [[r, column] for r, is_in in enumerate(used[:, column].tolist()) if is_in]
        elif axis == 1:
            places = [[row, c] for c, is_in in enumerate(used[row].tolist()) if is_in]
        else:
            places = np.argwhere(used).tolist()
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
