"""The formula of one cell, as a tree. The explanation and the Excel formula are two spellings of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from aoe_engine.exhibit.block import Block


@dataclass(frozen=True, slots=True)
class Cell:
    block: Block
    row: int = 0
    column: int = 0

    @property
    def value(self) -> float:
        return float(self.block.value[self.row, self.column])

    @property
    def known(self) -> bool:
        return not math.isnan(self.value)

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
"""A cell's segment, table, block, row and column. Unlike a `Cell`, it outlasts a recalculation."""


@dataclass(frozen=True, slots=True)
class Number:
    """A constant; NaN stands for unknown."""

    value: float


@dataclass(frozen=True, slots=True)
class Operation:
    symbol: str
    left: Term
    right: Term


@dataclass(frozen=True, slots=True)
class Call:
    """A function that Excel 2016 and LibreOffice both have under this name."""

    name: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Branch:
    """An exception to the usual formula. `applies` says whether the condition holds today."""

    condition: Term
    exception: Term
    usual: Term
    applies: bool


Term = Cell | Number | Operation | Call | Branch

ZERO = Number(0.0)
ONE = Number(1.0)

_PRECEDENCE = {"=": 0, "<=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


def operation(symbol: str, left: Term, right: Term) -> Term:
    """An operation, less the constant zeros and ones that a person would not write."""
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
    """For people: a sum lacks the products that have an idle factor."""

    def is_idle(part: Term) -> bool:
        is_product = isinstance(part, Operation) and part.symbol == "*"
        return is_product and any(cell.is_idle for cell in cells_in(part)) and not has_sum(part)

    def has_sum(part: Term) -> bool:
        if isinstance(part, Operation):
            return part.symbol != "*" or has_sum(part.left) or has_sum(part.right)
        return not isinstance(part, Cell | Number)

    match term:
        case Operation("+", left, right) if is_idle(right) or is_idle(left):
            return without_idle(left if is_idle(right) else right)
        case Operation(symbol, left, right):
            return Operation(symbol, without_idle(left), without_idle(right))
    return term


def needs_brackets(inner: Term, symbol: str, on_right: bool) -> bool:
    if isinstance(inner, Number):
        return inner.value < 0
    if not isinstance(inner, Operation):
        return False
    gap = _PRECEDENCE[inner.symbol] - _PRECEDENCE[symbol]
    return gap < 0 or (gap == 0 and (on_right or symbol == "^"))


def cells_in(term: Term) -> Iterator[Cell]:
    """Every cell that the formula refers to, in either branch."""
    match term:
        case Cell():
            yield term
        case Operation(_, left, right):
            yield from (cell for part in (left, right) for cell in cells_in(part))
        case Call(_, arguments):
            yield from (cell for part in arguments for cell in cells_in(part))
        case Branch(condition, exception, usual, _):
            yield from (cell for part in (condition, exception, usual) for cell in cells_in(part))
