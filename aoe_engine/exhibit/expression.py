"""Arithmetic on whole tables. Each operation computes its values at once and can spell out any one cell later.

Values are two-dimensional and broadcast as in NumPy. NaN is unknown, and spreads: no sum skips it unless told to.
No array of values is ever changed in place, so expressions and blocks share them freely.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aoe_engine.exhibit.arrays import Mask, Values, any_of, finite, quietly, spread_over, uniform, within
from aoe_engine.exhibit.terms import ZERO, Call, Number, Term, operation

_INTEGER_TYPES = {int, *(np.dtype(code).type for code in np.typecodes["AllInteger"])}
_new = object.__new__
"""Makes the commonest expressions without calling their class, which would take a third longer."""
Speller = Callable[[int, int], Term]
"""A function that gives the formula of the cell at a row and column."""


def _where_known(compute: Callable[[Values, Values], Any], a: Values, b: Values) -> Values:
    """Apply `compute`, and make the result unknown wherever either operand is."""
    return np.where(np.isnan(a + b), np.nan, compute(a, b))


def _operator(symbol: str, compute: Callable[[Values, Values], Values]) -> Callable[[Expr, Operand], Expr]:
    """Make the method of `Expr` for one binary operator."""
    is_finite = symbol not in "+-*"

    def combine(left: Expr, other: Operand) -> Expr:
        made = _new(_Combined)
        made.right = right = other if isinstance(other, Expr) else lift(other)
        made.left, made.symbol, made.is_finite = left, symbol, is_finite
        made.value = compute(left.value, right.value)
        return made

    return combine


class Expr:
    """A table of values, with the means to give each one's formula.

    The common operations are classes of their own: one object each, with no closure for the collector to visit.
    """

    __slots__ = ("_spell", "value")
    __array_ufunc__ = None  # so that `array * expr` is ours to compute, not NumPy's
    is_finite = False
    """Whether it is certain that no value is infinite, so that a block need not look."""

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
        """Whether every value is known."""
        value = self.value
        return not (math.isnan(value.item()) if value.size == 1 else any_of(np.isnan(value)))

    @property
    def number(self) -> float:
        """The value of a single cell."""
        return float(self.value.item())

    @property
    def T(self) -> Expr:
        return Expr(self.value.T, lambda row, column: self.term(column, row))

    __add__ = _operator("+", np.add)
    __sub__ = _operator("-", np.subtract)
    __mul__ = _operator("*", np.multiply)
    __truediv__ = _operator("/", partial(quietly, np.divide))
    __pow__ = _operator("^", partial(quietly, _where_known, np.power))
    __le__ = _operator("<=", partial(_where_known, np.less_equal))
    equals = _operator("=", partial(_where_known, np.equal))

    def __radd__(self, other: Operand) -> Expr:
        return lift(other) + self

    def __rsub__(self, other: Operand) -> Expr:
        return lift(other) - self

    def __rmul__(self, other: Operand) -> Expr:
        return lift(other) * self

    def __rtruediv__(self, other: Operand) -> Expr:
        return lift(other) / self

    def __ge__(self, other: Expr | float) -> Expr:
        return lift(other).__le__(self)

    def __getitem__(self, key: tuple[Any, Any]) -> Expr:
        """Select rows and columns by number, slice or list of numbers. The result stays two-dimensional."""
        made, (rows, columns) = _new(_Part), key
        made.source, made.key, made.is_finite = self, key, self.is_finite
        if type(columns) in _INTEGER_TYPES:
            columns = slice(columns, columns + 1 or None)
        if type(rows) in _INTEGER_TYPES:
            rows = slice(rows, rows + 1 or None)
        is_plain = type(rows) is slice or type(columns) is slice
        made.value = self.value[rows, columns] if is_plain else self.value[rows][:, columns]
        if type(key[1]) in _INTEGER_TYPES:
            # A view would keep the whole array alive, and a recursion by column makes a new one at each step.
            made.value = made.value.copy()
        return made

    def gather(self, rows: ArrayLike, columns: ArrayLike, outside: float = np.nan) -> Expr:
        """Take the cell at each pair of indexes, which broadcast together. A pair out of range gives `outside`."""
        wanted_row, wanted_column = np.array(rows, ndmin=2), np.array(columns, ndmin=2)
        height, width = self.value.shape
        inside = within(wanted_row, height) & within(wanted_column, width)
        places = wanted_row * width + wanted_column
        value = np.where(inside, self.value.take(places, mode="clip"), outside)

        def spell(row: int, column: int) -> Term:
            if not inside[row, column]:
                return Number(outside)
            return self.term(*divmod(places.item(row, column), width))

        return Expr(value, spell)

    def sum(self, axis: int | None = None, where: ArrayLike = True) -> Expr:
        """The sum down the rows (axis 0), across the columns (axis 1), or of everything."""
        return _Aggregate("SUM", self, axis, where)

    def sum_into(self, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> Expr:
        """Add each cell to the cell of a new table that `rows` and `columns` name for it; to none if outside."""
        to_row, to_column, size = np.asarray(rows), np.asarray(columns), shape[0] * shape[1]
        inside = within(to_row, shape[0]) & within(to_column, shape[1])
        target = spread_over(np.where(inside, to_row * shape[1] + to_column, size), self.value.shape, int)
        value = np.bincount(target.ravel(), self.value.ravel(), size + 1)[:size].reshape(shape).astype(float)

        def spell(row: int, column: int) -> Term:
            members = (target == row * shape[1] + column).ravel().nonzero()[0].tolist()
            return _call("SUM", self, [divmod(each, target.shape[1]) for each in members])

        return Expr(value, spell)


Operand = Expr | float | NDArray[Any]


def _index(part: Any, at: int, size: int) -> int:
    """The index in the source of the item `at` of a selection, which is a slice, a number or a list."""
    if type(part) is slice:
        return range(size)[part][at]
    if type(part) in _INTEGER_TYPES:
        return range(size)[int(part)]
    return int(np.arange(size)[part][at])


def lift(operand: Operand) -> Expr:
    """Make a plain number or array a constant. A one-dimensional array becomes a row."""
    if isinstance(operand, Expr):
        return operand
    if type(operand) in (int, float) and (common := _COMMON.get(operand)):
        return common
    return _Constant(np.array(operand, dtype=float, ndmin=2))


class _Constant(Expr):
    __slots__ = ()

    def __init__(self, value: Values) -> None:
        self.value = value

    def term(self, row: int, column: int) -> Term:
        rows, columns = self.value.shape
        return Number(float(self.value[row if rows > 1 else 0, column if columns > 1 else 0]))


class _SharedConstant(_Constant):
    """One of the few constants that most formulas use, made once and shared."""

    __slots__ = ()
    is_finite = True

    def __init__(self, number: float) -> None:
        self.value = np.array([[number]])


_COMMON: dict[Any, Expr] = {each: _SharedConstant(each) for each in (0.0, 1.0, 2.0)}
UNKNOWN: Expr = _SharedConstant(np.nan)


class _Combined(Expr):
    """Two expressions joined by a binary operator."""

    __slots__ = ("is_finite", "left", "right", "symbol")
    left: Expr
    right: Expr
    symbol: str

    def term(self, row: int, column: int) -> Term:
        return operation(self.symbol, self.left.term(row, column), self.right.term(row, column))


class _Part(Expr):
    """Some rows and columns of another expression."""

    __slots__ = ("is_finite", "key", "source")
    key: tuple[Any, Any]
    source: Expr

    def term(self, row: int, column: int) -> Term:
        (height, width), (rows, columns) = self.source.value.shape, self.value.shape
        row, column = row if rows > 1 else 0, column if columns > 1 else 0
        return self.source.term(_index(self.key[0], row, height), _index(self.key[1], column, width))


def aggregate(name: str, expr: Expr, axis: int | None, where: ArrayLike = True) -> Expr:
    """Take the SUM, PRODUCT, AVERAGE, GEOMEAN, MIN or MAX of the cells in `where`, along an axis or over all.

    A sum of no cells is 0. Any other function of no cells is unknown.
    """
    return _Aggregate(name, expr, axis, where)


class _Aggregate(Expr):
    __slots__ = ("_axis", "_members", "_name", "_source")

    def __init__(self, name: str, source: Expr, axis: int | None, where: ArrayLike) -> None:
        self._name, self._source, self._axis, values = name, source, axis, source.value
        self._members = members = None if where is True else np.asarray(where, bool)
        if members is not None and members.shape != values.shape:
            shape = np.broadcast(values, members).shape
            values = spread_over(values, shape, float)
            self._members = spread_over(members, shape, bool)
        if name == "SUM":
            self.value = np.add.reduce(values, axis, keepdims=True, where=True if members is None else self._members)
        else:
            count = np.add.reduce(self._used, axis, keepdims=True)
            how = {"axis": axis, "where": self._used, "keepdims": True}
            self.value = np.where(count > 0, quietly(_AGGREGATES[name], values, count, how), np.nan)

    @property
    def _used(self) -> Mask:
        return uniform(self._source.value.shape).every if self._members is None else self._members

    def term(self, row: int, column: int) -> Term:
        height, width = self.value.shape
        row, column = row if height > 1 else 0, column if width > 1 else 0
        if self._axis == 0:
            places = [[r, column] for r, is_in in enumerate(self._used[:, column].tolist()) if is_in]
        elif self._axis == 1:
            places = [[row, c] for c, is_in in enumerate(self._used[row].tolist()) if is_in]
        else:
            places = np.argwhere(self._used).tolist()
        return _call(self._name, self._source, places)


_AGGREGATES: dict[str, Callable[[Values, Any, dict[str, Any]], Any]] = {
    "PRODUCT": lambda values, _, how: np.multiply.reduce(values, **how),
    "AVERAGE": lambda values, count, how: np.add.reduce(values, **how) / count,
    "GEOMEAN": lambda values, count, how: np.exp(np.add.reduce(finite(np.log(values)), **how) / count),
    "MIN": lambda values, _, how: np.minimum.reduce(values, initial=np.inf, **how),
    "MAX": lambda values, _, how: np.maximum.reduce(values, initial=-np.inf, **how),
}


def _call(name: str, expr: Expr, places: Sequence[Sequence[int]]) -> Term:
    """The formula that applies a function to some cells. A sum drops its zeros, and a lone argument stands alone."""
    terms = [expr.term(row, column) for row, column in places]
    if name == "SUM":
        terms = [term for term in terms if term != ZERO] or [ZERO]
    if not terms:
        return Number(np.nan)
    return terms[0] if len(terms) == 1 else Call(name, tuple(terms))
