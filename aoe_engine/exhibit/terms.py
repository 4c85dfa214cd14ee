"""The formula of one cell, as a tree. The explanation and the Excel formula are two spellings of it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from aoe_engine.exhibit.block import Block


class Cell(NamedTuple):
    """One cell of a block. In a formula, it is a reference to that cell."""

    block: Block
    row: int = 0
    column: int = 0

    @property
    def value(self) -> float:
        return self.block.value.item(self.row, self.column)

    @property
    def known(self) -> bool:
        return not math.isnan(self.block.value.item(self.row, self.column))

    @property
    def is_idle(self) -> bool:
        return self.block.idle or self.row in self.block.idle_rows

    @property
    def title(self) -> str:
        place = self.block.place(self.row, self.column)
        return f"{self.block.name} ({place})" if place else self.block.name

    @property
    def address(self) -> Address:
        return (*self.block.address, self.row, self.column)


Address = tuple[str | None, str, str, int, int]
"""A cell's segment, the keys of its table and block, its row and column.

Unlike a `Cell`, it outlasts a recalculation.
"""


class Number(NamedTuple):
    """A constant; NaN stands for unknown."""

    value: float


class Operation(NamedTuple):
    symbol: str
    left: Term
    right: Term


class Call(NamedTuple):
    """A function that Excel 2016 and LibreOffice both have under this name."""

    name: str
    arguments: tuple[Term, ...]


class Branch(NamedTuple):
    """An exception to the usual formula. `applies` says whether the condition holds today."""

    condition: Term
    exception: Term
    usual: Term
    applies: bool


Term = Cell | Number | Operation | Call | Branch

make = tuple.__new__
"""`make(Cell, (block, row, column))` takes half the time of `Cell(block, row, column)`."""

ZERO = Number(0.0)
ONE = Number(1.0)

_PRECEDENCE = {"=": 0, "<=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


def operation(symbol: str, left: Term, right: Term) -> Term:
    """Make an operation, leaving out the constant zeros and ones that a person would not write."""
    if type(left) is not Number and type(right) is not Number:
        return make(Operation, (symbol, left, right))
    if (symbol in "+-" and right == ZERO) or (symbol in "*/^" and right == ONE):
        return left
    if (symbol == "+" and left == ZERO) or (symbol == "*" and left == ONE):
        return right
    if symbol == "*" and ZERO in (left, right):
        return ZERO
    if symbol == "^" and right == ZERO:
        return ONE
    return Operation(symbol, left, right)


def without_idle(term: Term) -> Term:
    """Simplify a formula for people: drop from its sums the products that have an idle factor."""
    if type(term) is not Operation:
        return term
    symbol, left, right = term
    if symbol == "+" and _is_idle(right):
        return without_idle(left)
    if symbol == "+" and _is_idle(left):
        return without_idle(right)
    return Operation(symbol, without_idle(left), without_idle(right))


def _is_idle(term: Term) -> bool:
    return type(term) is Operation and _is_product(term) and any(cell.is_idle for cell in cells_in(term))


def _is_product(term: Term) -> bool:
    if type(term) is Operation:
        return term.symbol == "*" and _is_product(term.left) and _is_product(term.right)
    return type(term) in (Cell, Number)


def needs_brackets(inner: Term, symbol: str, on_right: bool) -> bool:
    """Whether `inner` needs brackets as the left or right operand of the operation `symbol`."""
    if isinstance(inner, Number):
        return inner.value < 0
    if not isinstance(inner, Operation):
        return False
    gap = _PRECEDENCE[inner.symbol] - _PRECEDENCE[symbol]
    return gap < 0 or (gap == 0 and (on_right or symbol == "^"))


def cells_in(*terms: Term) -> list[Cell]:
    """Every cell that formulas refer to, in either branch."""
    found: list[Cell] = []
    _gather(terms, found)
    return found


def _gather(terms: Iterable[Any], found: list[Cell]) -> None:
    for term in terms:
        if type(term) is Cell:
            found.append(term)
        elif type(term) is Operation or type(term) is Branch:
            _gather(term, found)
        elif type(term) is Call:
            _gather(term.arguments, found)
