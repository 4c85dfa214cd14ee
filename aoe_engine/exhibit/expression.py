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


@np.errstate(all="ignore")
def _quotient(a: Values, b: Values) -> Values:
    return finite(a / b)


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
        return self.value.shape[0], self.value.shape[1]

    @property
    def known(self) -> Mask:
        return np.asarray(self.value == self.value)  # NaN alone is not itself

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
        parts = [slice(part, part + 1 or None) if isinstance(part, (int, np.integer)) else part for part in key]

        def spell(row: int, column: int) -> Term:
            rows, columns = (np.arange(size)[part] for size, part in zip(self.value.shape, parts))
            return self.term(int(rows[row]), int(columns[column]))

        return Expr(self.value[parts[0]][:, parts[1]].copy(), spell)

    def gather(self, rows: ArrayLike, columns: ArrayLike, outside: float = np.nan) -> Expr:
        """The cell at each pair of indexes, which broadcast together; `outside` where there is none."""
        wanted_row, wanted_column = np.array(rows, ndmin=2), np.array(columns, ndmin=2)
        height, width = self.value.shape
        inside = ((wanted_row >= 0) & (wanted_row < height)) & ((wanted_column >= 0) & (wanted_column < width))
        at_row, at_column = wanted_row * inside, wanted_column * inside
        value = np.where(inside, self.value[at_row, at_column], outside)
        return Expr(
            value, lambda r, c: self.term(int(at_row[r, c]), int(at_column[r, c])) if inside[r, c] else Number(outside)
        )

    def sum(self, axis: int | None = None, where: ArrayLike = True) -> Expr:
        """The sum down the rows (axis 0), across the columns (axis 1), or of everything."""
        return aggregate("SUM", self, axis, where)

    def sum_into(self, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> Expr:
        """Add each cell to the cell of a new table that `rows` and `columns` name for it; to none if outside."""
        to_row, to_column = np.zeros(self.value.shape, dtype=int) + np.asarray(rows), np.asarray(columns)
        inside = (to_row >= 0) & (to_row < shape[0]) & (to_column >= 0) & (to_column < shape[1])
        target = np.where(inside, to_row * shape[1] + to_column, -1)
        value = np.bincount(target[inside], self.value[inside], shape[0] * shape[1]).astype(float).reshape(shape)
        return Expr(value, lambda r, c: _call("SUM", self, np.argwhere(target == r * shape[1] + c).tolist()))


Operand = Expr | float | NDArray[Any]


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
        self._symbol, self._left, self._right = symbol, lift(left), lift(right)
        self.value = _OPERATIONS[symbol](self._left.value, self._right.value)

    def term(self, row: int, column: int) -> Term:
        return operation(self._symbol, self._left.term(row, column), self._right.term(row, column))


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
        used = np.broadcast_to(members, values.shape)
        if axis == 0:
            places = [[int(r), column] for r in np.flatnonzero(used[:, column])]
        elif axis == 1:
            places = [[row, int(c)] for c in np.flatnonzero(used[row])]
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
