"""A cell's formula for people: in words, and with its numbers filled in."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.terms import Branch, Call, Cell, Number, Operation, Term, cells_in, needs_brackets, without_idle


class FormulaPiece(NamedTuple):
    """A run of text in a written formula. If it has a cell, it is an operand that the user can follow."""

    text: str
    cell: Cell | None = None


class Explanation(NamedTuple):
    """All that the user is told about one cell: its value, remarks, and its formula in words and in numbers."""

    title: str
    value: str
    remarks: list[str]
    words: list[FormulaPiece]
    numbers: list[FormulaPiece]

    @property
    def operands(self) -> list[Cell]:
        return list(dict.fromkeys(piece.cell for piece in self.numbers if piece.cell))


_SIGNS = {"+": "+", "-": "−", "*": "×", "/": "÷", "^": "^", "=": "=", "<=": "≤"}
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
    "SQRT": "√",
    "NORMSINV": "normal quantile of",
    "ROUND": "round",
}


def explain(cell: Cell) -> Explanation:
    block, at = cell.block, (cell.row, cell.column)
    formula = None if block.snapshot else block.formula(*at)
    formula = formula and without_idle(formula)
    remarks = [block.flags[at].text if at in block.flags else "", block.about]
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
        in_words(cell, formula, with_source=True) if formula else [],
        _Speller(figure, condense=False).spell(formula) if formula else [],
    )


def figure(cell: Cell) -> str:
    """Format a cell's value with enough decimals to follow the arithmetic."""
    return cell.block.format.text(cell.value, extra=2) or "(empty)"


def in_words(
    cell: Cell, formula: Term, name: Callable[[Cell, str], str] = lambda _, words: words, with_source: bool = False
) -> list[FormulaPiece]:
    """Write a cell's formula with its operands named.

    `name` gets each operand and the words for it, and may change them. With `with_source`, a formula that only copies a
    figure says which table it is from.
    """
    used: dict[Block, set[tuple[int, int]]] = {}
    for operand in [*cells_in(formula), cell]:
        used.setdefault(operand.block, set()).add((operand.row, operand.column))
    summed = {operand.block for operand in _summed(formula)}
    earlier = set(_earlier_of_pairs(formula))
    paired = {operand.block for operand in earlier}

    def words(operand: Cell) -> str:
        block, rows = operand.block, operand.block.axes[0]
        if block.is_total and block.key in ("total", "total_total"):
            return f"{block.table.title}, total"
        if rows and rows.kind == "transactions" and rows != cell.block.axes[0]:
            return f"{rows.labels[operand.row]} {uncapitalised(block.name)}"
        if rows and rows.kind == "averages":
            return f"{block.name} ({uncapitalised(rows.labels[operand.row])})"
        return f"previous {uncapitalised(block.name)}" if is_previous(operand) else block.name

    def is_previous(operand: Cell) -> bool:
        """Whether the operand is from an earlier age or year, and so is called "previous"."""
        others = used[operand.block]
        if operand.block in paired or operand.block in summed:
            return operand in earlier
        if len(others) == 1:
            return _one_row_up(operand, cell)
        return len(others) <= 3 and any(_in_sequence(operand, other) for other in others)

    def words_or_source(operand: Cell) -> str:
        """A figure that is only brought in from elsewhere says from where."""
        is_copy = operand is formula and operand.block.name == cell.block.name and operand.block is not cell.block
        source = operand.block.table.exhibit if operand.block.table.title == operand.block.name else operand.block.table
        return f"{words(operand)} (in “{source.title}”)" if is_copy and with_source else words(operand)

    return _Speller(lambda operand: name(operand, words_or_source(operand)), condense=True).spell(formula)


def shape_of(term: Term, first: dict[Block, Cell], most: int | None = None) -> object:
    """Return a key that is equal for formulas that read the same.

    Each cell is placed relative to the first cell met in its block, which `first` records. Only the first `most` of a
    function's arguments are looked at.
    """
    if type(term) is Cell:
        block, row, column = term
        origin, rows = first.setdefault(block, term), block.axes[0]
        is_named = rows is not None and rows.kind in ("transactions", "averages")
        return block, row if is_named else row - origin.row, column - origin.column
    if type(term) is Operation:
        return term.symbol, shape_of(term.left, first, most), shape_of(term.right, first, most)
    if type(term) is Call:
        return term.name, *[shape_of(each, first, most) for each in term.arguments[:most]]
    if type(term) is Branch:
        if term.applies:
            return shape_of(term.exception, first, most), shape_of(term.condition, first, most)
        return shape_of(term.usual, first, most)
    return term


def _summed(term: Term) -> list[Cell]:
    """The cells in sums, products and means. Neighbours there are fellow terms, and neither is "previous"."""
    match term:
        case Call("SUM" | "PRODUCT" | "AVERAGE" | "GEOMEAN", _):
            return list(cells_in(term))
        case Call(_, arguments):
            return [cell for argument in arguments for cell in _summed(argument)]
        case Operation(_, first, second) | Branch(_, first, second, _):
            return [*_summed(first), *_summed(second)]
    return []


def _earlier_of_pairs(term: Term) -> list[Cell]:
    """The second cell of each step or ratio within one block, such as paid at 24 months less paid at 12."""
    match term:
        case Operation("-" | "/", Cell() as later, Cell() as earlier):
            is_pair = earlier.block is later.block and _in_sequence(earlier, (later.row, later.column))
            return [earlier] if is_pair else []
        case Call(_, arguments):
            return [cell for argument in arguments for cell in _earlier_of_pairs(argument)]
        case Operation(_, first, second) | Branch(_, first, second, _):
            return [*_earlier_of_pairs(first), *_earlier_of_pairs(second)]
    return []


def _in_sequence(earlier: Cell, later: tuple[int, int]) -> bool:
    """Whether a cell comes just before the place `later` in its block, along an axis of time."""
    step = (later[0] - earlier.row, later[1] - earlier.column)
    axis = earlier.block.axes[1 if step[1] > 0 else 0]
    # A step of two columns counts too: where the latest diagonal is off the cycle, its ages stand between the others.
    return step in ((0, 1), (0, 2), (1, 0)) and axis is not None and axis.kind in ("sequence", "averages")


def _one_row_up(operand: Cell, cell: Cell) -> bool:
    """Whether the operand is in the row before the cell's, in another column of the same table."""
    beside = operand.block.table is cell.block.table and operand.block.axes == cell.block.axes
    return beside and operand.block.shape[1] == 1 and _in_sequence(operand, (cell.row, cell.column))


def plain(pieces: Iterable[FormulaPiece]) -> str:
    """Join the pieces of a written formula as text without links."""
    return "".join(piece.text for piece in pieces)


class _Speller(NamedTuple):
    """Writes a formula out as text. `name` gives the text for each cell: its name, or its value."""

    name: Callable[[Cell], str]
    condense: bool
    """Whether like terms of a sum are named once."""

    def spell(self, term: Term) -> list[FormulaPiece]:
        match self._shown(term):
            case Cell() as cell:
                return [FormulaPiece(self.name(cell), cell)]
            case Number(value):
                shown = round(value, 4) if self.condense and abs(value) > 0.01 else value
                return [FormulaPiece("(empty)" if math.isnan(value) else f"{shown:,.10g}".replace("-", "−"))]
            case Operation(symbol, left, right):
                first, second = self._side(left, symbol, False), self._side(right, symbol, True)
                if self.condense and (earlier := _same_but_earlier(first, second)):
                    second = [FormulaPiece("the same at the evaluation before", earlier)]
                return [*first, FormulaPiece(f" {_SIGNS[symbol]} "), *second]
            case Branch(condition, exception, _, _):
                return [*self.spell(exception), FormulaPiece(", since "), *self.spell(condition)]
            case Call(name, arguments) if name in _CHAINS and not self.condense:
                sides = [self._side(argument, _CHAINS[name], False) for argument in arguments]
                return _joined(sides, f" {_SIGNS[_CHAINS[name]]} ")
            case Call("ROUND", (inner, Number(decimals))):
                places = f"to {decimals:g} decimals" if decimals else "to a whole number"
                return [FormulaPiece("round("), *self.spell(inner), FormulaPiece(f", {places})")]
            case Call(name, arguments):
                parts = [self.spell(argument) for argument in arguments]
                if self.condense:
                    parts = [next(alike) for _, alike in groupby(parts, _pattern)]
                opening = _FUNCTIONS[name] + (" (" if " " in _FUNCTIONS[name] else "(")
                if len(parts) == len(parts[0]) == 1 and name in _CHAINS:
                    return [FormulaPiece(opening[:-1]), *parts[0]]
                return [FormulaPiece(opening), *_joined(parts, "; "), FormulaPiece(")")]

    def _shown(self, term: Term) -> Term:
        """Return the part of a term that is written out. An exception that does not apply is left unsaid."""
        return self._shown(term.usual) if isinstance(term, Branch) and not term.applies else term

    def _side(self, term: Term, symbol: str, on_right: bool) -> list[FormulaPiece]:
        """Write one operand of the operation `symbol`, in brackets if it needs them."""
        term = self._shown(term)
        shape = term
        if isinstance(term, Call) and term.name in _CHAINS and not self.condense:
            shape = Operation(_CHAINS[term.name], term, term)
        negative = isinstance(term, Cell) and term.value < 0 and not self.condense
        if negative or isinstance(term, Branch) or needs_brackets(shape, symbol, on_right):
            return [FormulaPiece("("), *self.spell(term), FormulaPiece(")")]
        return self.spell(term)


def _same_but_earlier(first: list[FormulaPiece], second: list[FormulaPiece]) -> Cell | None:
    """If two sides would read alike, as in "Paid − Paid", and the second is the earlier, return its cell."""
    now, before = ([piece.cell for piece in side if piece.cell] for side in (first, second))
    if len(now) != 1 or len(before) != 1 or now[0].block is not before[0].block:
        return None
    alike = plain(first).removeprefix("sum of ") == plain(second).removeprefix("sum of ")
    return before[0] if alike and _in_sequence(before[0], (now[0].row, now[0].column)) else None


def _pattern(pieces: list[FormulaPiece]) -> str:
    """The text of a term without its constants, by which like terms of a sum are recognised."""
    return "".join(piece.text for piece in pieces if piece.cell or not piece.text[-1].isdigit())


def _joined(parts: list[list[FormulaPiece]], between: str) -> list[FormulaPiece]:
    joined: list[FormulaPiece] = []
    for index, part in enumerate(parts):
        if index:
            joined.append(FormulaPiece(between))
        joined += part
    return joined
