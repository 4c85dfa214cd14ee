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

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.expression import Expr, Operand, Values, aggregate, finite, lift
from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.terms import Branch, Call, Number, Operation, Term


def _function(name: str, compute: Callable[..., Values], *operands: Operand) -> Expr:
    parts = [lift(operand) for operand in operands]
    with np.errstate(all="ignore"):
        value = finite(compute(*(part.value for part in parts)))
    return Expr(value, lambda row, column: Call(name, tuple(part.term(row, column) for part in parts)))


def minimum(a: Operand, b: Operand) -> Expr:
    return _function("MIN", np.minimum, a, b)


def maximum(a: Operand, b: Operand) -> Expr:
    return _function("MAX", np.maximum, a, b)


def as_share(a: Operand) -> Expr:
    """Held between 0 and 1."""
    return maximum(0, minimum(1, a))


def ln(a: Operand) -> Expr:
    return _function("LN", np.log, a)


def exp(a: Operand) -> Expr:
    return _function("EXP", np.exp, a)


def rounded(a: Operand, decimals: int = 0) -> Expr:
    return _function("ROUND", lambda value, _: round_half_away(value, decimals), a, decimals)


def when(condition: Expr, exception: Operand, usual: Operand) -> Expr:
    """`exception` where the condition holds, and `usual` elsewhere."""
    special, normal = lift(exception), lift(usual)
    value = np.where(condition.known, np.where(condition.value == 1, special.value, normal.value), np.nan)

    def spell(row: int, column: int) -> Term:
        holds = np.broadcast_to(condition.value, value.shape)[row, column] == 1
        test = condition.term(row, column)
        if isinstance(test, Operation) and isinstance(test.left, Number) and isinstance(test.right, Number):
            return (special if holds else normal).term(row, column)
        return Branch(test, special.term(row, column), normal.term(row, column), bool(holds))

    return Expr(value, spell)


def divide(numerator: Operand, denominator: Expr, otherwise: Operand) -> Expr:
    """A quotient, or `otherwise` where the divisor is zero."""
    return when(denominator.equals(0), otherwise, numerator / denominator)


def pick(mask: ArrayLike, inside: Operand, outside: Operand) -> Expr:
    """`inside` where the mask is true, and `outside` elsewhere."""
    a, b = lift(inside), lift(outside)
    value = np.where(mask, a.value, b.value)
    return Expr(value, lambda r, c: (a if np.broadcast_to(mask, value.shape)[r, c] else b).term(r, c))


def first_known(*choices: Operand) -> Expr:
    """For each cell, the first of the choices that has a value."""
    first, *rest = (lift(choice) for choice in choices)
    return pick(first.known, first, first_known(*rest)) if rest else first


def total(parts: Iterable[Operand]) -> Expr:
    """The parts added cell by cell."""
    return lift(reduce(operator.add, parts, 0.0))


def join(parts: Sequence[Operand], axis: int) -> Expr:
    """The parts one below another (axis 0) or side by side (axis 1)."""
    pieces = [lift(part) for part in parts]
    edges = [0, *accumulate(piece.shape[axis] for piece in pieces)]
    across = max(piece.shape[1 - axis] for piece in pieces)
    value = np.empty((across, edges[-1]) if axis else (edges[-1], across))
    for piece, start, end in zip(pieces, edges, edges[1:]):
        (value[:, start:end] if axis else value[start:end])[...] = piece.value

    def spell(row: int, column: int) -> Term:
        index = bisect_right(edges, column if axis else row) - 1
        start = edges[index]
        return pieces[index].term(row, column - start) if axis else pieces[index].term(row - start, column)

    return Expr(value, spell)


def shifted(expr: Expr, axis: int, first: float = np.nan) -> Expr:
    """Each cell's predecessor along an axis; `first` for those that have none."""
    rows, columns = np.arange(expr.shape[0])[:, None], np.arange(expr.shape[1])
    return expr.gather(rows - (axis == 0), columns - (axis == 1), first)


def resized(row: Expr, width: int) -> Expr:
    """A row cut to a width, or filled up to it with zeros."""
    return row.gather(0, np.arange(width), 0.0)


def onward_product(row: Expr) -> Expr:
    """For each cell of a row, the product of it and all that follow."""
    return aggregate("PRODUCT", row, 1, np.triu(np.ones((row.shape[1],) * 2, dtype=bool))).T


def spread(amount: Expr, basis: Expr) -> Expr:
    """An amount split in proportion to a basis."""
    return divide(amount * basis, basis.sum(), when(amount.equals(0), 0, np.nan))
