"""Functions over expressions.

`when` stays a live choice in the workbook. `pick` and `first_known` choose now, so they are for what a changed
number cannot alter: which cells are filled in, and which options are on.
"""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import accumulate
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.arrays import Values, cell_of, quietly
from aoe_engine.exhibit.expression import Expr, Operand, aggregate, lift
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.terms import Branch, Call, Number, Operation, Term

_VALUE = operator.attrgetter("value")


class _Function(Expr):
    __slots__ = ("_name", "_parts")
    is_finite = True

    def __init__(self, name: str, compute: Callable[..., Values], *operands: Operand) -> None:
        self._name, self._parts = name, tuple(map(lift, operands))
        self.value = quietly(compute, *map(_VALUE, self._parts))

    def term(self, row: int, column: int) -> Term:
        return Call(self._name, tuple([part.term(row, column) for part in self._parts]))


def minimum(a: Operand, b: Operand) -> Expr:
    return _Function("MIN", np.minimum, a, b)


def maximum(a: Operand, b: Operand) -> Expr:
    return _Function("MAX", np.maximum, a, b)


def as_share(a: Operand) -> Expr:
    """Hold a value between 0 and 1."""
    return maximum(0, minimum(1, a))


def ln(a: Operand) -> Expr:
    return _Function("LN", np.log, a)


def exp(a: Operand) -> Expr:
    return _Function("EXP", np.exp, a)


def square_root(a: Operand) -> Expr:
    return _Function("SQRT", np.sqrt, a)


def normal_quantile(probability: Operand) -> Expr:
    """The value under which a standard normal variable stays with this probability."""
    return _Function("NORMSINV", np.vectorize(_quantile, otypes=[float]), probability)


def _quantile(probability: float) -> float:
    return NormalDist().inv_cdf(probability) if 0 < probability < 1 else np.nan


def rounded(a: Operand, decimals: int = 0) -> Expr:
    return _Function("ROUND", lambda value, _: round_half_away(value, decimals), a, decimals)


def when(condition: Expr, exception: Operand, usual: Operand) -> Expr:
    """Take `exception` where the condition holds, and `usual` elsewhere. The workbook keeps both branches."""
    return _Branched(condition, lift(exception), lift(usual))


class _Branched(Expr):
    __slots__ = ("_condition", "_exception", "_usual")

    def __init__(self, condition: Expr, exception: Expr, usual: Expr) -> None:
        self._condition, self._exception, self._usual = condition, exception, usual
        self.value = np.where(condition.value == 1, exception.value, usual.value)
        if not condition.complete:
            self.value = np.where(condition.known, self.value, np.nan)

    def term(self, row: int, column: int) -> Term:
        holds = cell_of(self._condition.value, row, column) == 1
        test = self._condition.term(row, column)
        if isinstance(test, Operation) and isinstance(test.left, Number) and isinstance(test.right, Number):
            return (self._exception if holds else self._usual).term(row, column)
        return Branch(test, self._exception.term(row, column), self._usual.term(row, column), holds)


def divide(numerator: Operand, denominator: Expr, otherwise: Operand) -> Expr:
    """Divide, and take `otherwise` where the divisor is zero."""
    return when(denominator.equals(0), otherwise, numerator / denominator)


def pick(mask: ArrayLike, inside: Operand, outside: Operand) -> Expr:
    """Take `inside` where the mask is true, and `outside` elsewhere. The workbook has only the chosen formula."""
    return _Picked(mask, lift(inside), lift(outside))


class _Picked(Expr):
    __slots__ = ("_inside", "_mask", "_outside", "is_finite")

    def __init__(self, mask: ArrayLike, inside: Expr, outside: Expr) -> None:
        self._mask, self._inside, self._outside = mask, inside, outside
        self.value, self.is_finite = np.where(mask, inside.value, outside.value), inside.is_finite and outside.is_finite

    def term(self, row: int, column: int) -> Term:
        return (self._inside if cell_of(self._mask, row, column) else self._outside).term(row, column)


def first_known(*choices: Operand) -> Expr:
    """For each cell, the first of the choices that has a value."""
    first = lift(choices[0])
    if len(choices) == 1:
        return first
    return _Picked(first.value == first.value, first, first_known(*choices[1:]))


def total(parts: Iterable[Operand]) -> Expr:
    """Add the parts cell by cell."""
    terms = list(parts)
    return lift(reduce(operator.add, terms) if terms else 0.0)


def join(parts: Sequence[Operand], axis: int) -> Expr:
    """Put the parts one below another (axis 0) or side by side (axis 1)."""
    pieces = [lift(part) for part in parts]
    edges = [0, *accumulate(piece.shape[axis] for piece in pieces)]
    across = max(piece.shape[1 - axis] for piece in pieces)
    value = np.empty((across, edges[-1]) if axis else (edges[-1], across))
    for piece, start, end in zip(pieces, edges, edges[1:]):
        if axis:
            value[:, start:end] = piece.value
        else:
            value[start:end] = piece.value

    def spell(row: int, column: int) -> Term:
        index = bisect_right(edges, column if axis else row) - 1
        start = edges[index]
        return pieces[index].term(row, column - start) if axis else pieces[index].term(row - start, column)

    return Expr(value, spell)


def shifted(expr: Expr, axis: int, first: float = np.nan) -> Expr:
    """Give each cell the value of the one before it along an axis. Cells with none before them take `first`."""
    value = np.empty(expr.value.shape)
    if axis:
        value[:, :1], value[:, 1:] = first, expr.value[:, :-1]
    else:
        value[:1], value[1:] = first, expr.value[:-1]

    def spell(row: int, column: int) -> Term:
        if axis:
            return expr.term(row, column - 1) if column else Number(first)
        return expr.term(row - 1, column) if row else Number(first)

    return Expr(value, spell)


def resized(row: Expr, width: int) -> Expr:
    """Cut a row to a width, or pad it to that width with zeros."""
    return row.gather(0, np.arange(width), 0.0)


def onward_product(row: Expr) -> Expr:
    """For each cell of a row, the product of it and all that follow."""
    ages = np.arange(row.shape[1])
    return aggregate("PRODUCT", row, 1, ages[:, None] <= ages).T


def spread(amount: Expr, basis: Expr) -> Expr:
    """Split an amount in proportion to a basis."""
    return divide(amount * basis, basis.sum(), when(amount.equals(0), 0, np.nan))
