"""A cell's formula for people: in words, and with its numbers filled in."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.terms import Branch, Call, Cell, Number, Operation, Term, cells_in, needs_brackets


class Piece(NamedTuple):
    """A run of text; with a cell, an operand that can be followed."""

    text: str
    cell: Cell | None = None


@dataclass(frozen=True)
class Explanation:
    title: str
    value: str
    remarks: list[str]
    words: list[Piece]
    numbers: list[Piece]

    @property
    def operands(self) -> list[Cell]:
        return list(dict.fromkeys(piece.cell for piece in self.numbers if piece.cell))


_SIGNS = {"+": "+", "-": "−", "*": "×", "/": "÷", "^": "^", "=": "=", "<=": "≤"}
_LISTS = ("Method", "Transaction", "Segment")  # axes whose neighbours do not follow each other in time
_CHAINS = {"SUM": "+", "PRODUCT": "*"}
_FUNCTIONS = {
    "SUM": "sum of",
    "PRODUCT": "product of",
    "AVERAGE": "average of",
    "GEOMEAN": "geometric mean of",
    "MIN": "lowest of",
    "MAX": "highest of",
    "LN": "ln",
    "EXP": "exp",
    "ROUND": "round",
}


def explain(cell: Cell) -> Explanation:
    block, at = cell.block, (cell.row, cell.column)
    formula = None if block.snapshot else block.formula(*at)
    remarks = [block.flags.get(at, ""), block.about]
    if block.typed[at]:
        remarks.insert(0, "An input: the trail ends here.")
    elif math.isnan(cell.value):
        remarks.insert(0, "No value: an operand is empty, or a divisor is zero." if formula else "Empty: not known.")
    elif isinstance(formula, Number):
        remarks.insert(0, "A fixed value: the default here.")
    if block.struck[at]:
        remarks.append("Struck out: the averages leave it out.")
    return Explanation(
        cell.title,
        figure(cell),
        [remark for remark in remarks if remark],
        in_words(cell, formula) if formula else [],
        _Speller(figure, condense=False).spell(formula) if formula else [],
    )


def figure(cell: Cell) -> str:
    """An operand, with enough decimals to follow the arithmetic."""
    return cell.block.format.text(cell.value, extra=2) or "(empty)"


def in_words(cell: Cell, formula: Term, name: Callable[[Cell, str], str] = lambda _, words: words) -> list[Piece]:
    """A cell's formula with its operands named. `name` gets each operand and the words for it, and may change them."""
    used: dict[Block, set[tuple[int, int]]] = {}
    for operand in [*cells_in(formula), cell]:
        used.setdefault(operand.block, set()).add((operand.row, operand.column))

    def words(operand: Cell) -> str:
        block, rows = operand.block, operand.block.axes[0]
        if block.is_total and block.name in ("Total", "Grand total"):
            return f"{block.table.title}, total"
        if rows and rows.title == "Transaction" and rows != cell.block.axes[0]:
            return f"{rows.labels[operand.row]} {uncapitalised(block.name)}"
        if len(used[block]) <= 3 and any(_in_sequence(operand, other) for other in used[block]):
            return f"previous {uncapitalised(block.name)}"
        return block.name

    return _Speller(lambda operand: name(operand, words(operand)), condense=True).spell(formula)


def _in_sequence(earlier: Cell, later: tuple[int, int]) -> bool:
    step = (later[0] - earlier.row, later[1] - earlier.column)
    axis = earlier.block.axes[step[1] == 1]
    return step in ((0, 1), (1, 0)) and axis is not None and axis.title not in _LISTS


def plain(pieces: Iterable[Piece]) -> str:
    return "".join(piece.text for piece in pieces)


@dataclass(frozen=True)
class _Speller:
    name: Callable[[Cell], str]
    condense: bool
    """Whether like terms of a sum are named once."""

    def spell(self, term: Term) -> list[Piece]:
        match self._shown(term):
            case Cell() as cell:
                return [Piece(self.name(cell), cell)]
            case Number(value):
                return [Piece("(empty)" if math.isnan(value) else f"{value:,.10g}".replace("-", "−"))]
            case Operation(symbol, left, right):
                return [
                    *self._side(left, symbol, False),
                    Piece(f" {_SIGNS[symbol]} "),
                    *self._side(right, symbol, True),
                ]
            case Branch(condition, exception, _, _):
                return [*self.spell(exception), Piece(", since "), *self.spell(condition)]
            case Call(name, arguments) if name in _CHAINS and not self.condense:
                sides = [self._side(argument, _CHAINS[name], False) for argument in arguments]
                return _joined(sides, f" {_SIGNS[_CHAINS[name]]} ")
            case Call("ROUND", (inner, Number(decimals))):
                places = f"to {decimals:g} decimals" if decimals else "to a whole number"
                return [Piece("round("), *self.spell(inner), Piece(f", {places})")]
            case Call(name, arguments):
                parts = [self.spell(argument) for argument in arguments]
                if self.condense:
                    parts = [next(alike) for _, alike in groupby(parts, _pattern)]
                opening = _FUNCTIONS[name] + (" (" if " " in _FUNCTIONS[name] else "(")
                if len(parts) == len(parts[0]) == 1 and name in _CHAINS:
                    return [Piece(opening[:-1]), *parts[0]]
                return [Piece(opening), *_joined(parts, "; "), Piece(")")]

    def _shown(self, term: Term) -> Term:
        """An exception that does not apply is left unsaid."""
        return self._shown(term.usual) if isinstance(term, Branch) and not term.applies else term

    def _side(self, term: Term, symbol: str, on_right: bool) -> list[Piece]:
        term = self._shown(term)
        shape = term
        if isinstance(term, Call) and term.name in _CHAINS and not self.condense:
            shape = Operation(_CHAINS[term.name], term, term)
        negative = isinstance(term, Cell) and term.value < 0 and not self.condense
        if negative or isinstance(term, Branch) or needs_brackets(shape, symbol, on_right):
            return [Piece("("), *self.spell(term), Piece(")")]
        return self.spell(term)


def _pattern(pieces: list[Piece]) -> str:
    return "".join(piece.text for piece in pieces if piece.cell or not piece.text[-1].isdigit())


def _joined(parts: list[list[Piece]], between: str) -> list[Piece]:
    return [piece for index, part in enumerate(parts) for piece in ([Piece(between)] * bool(index) + part)]
