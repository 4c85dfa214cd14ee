"""A cell's formula in Excel's spelling, with only what Excel 2016 and LibreOffice both have."""

from __future__ import annotations

import math
import operator
import re
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.terms import Branch, Call, Cell, Number, Operation, Term, needs_brackets

OVER_RANGES = {"SUM", "PRODUCT", "AVERAGE", "GEOMEAN", "MIN", "MAX"}
CORNER = re.compile("\x01(\\d+),(\\d+)\x02")
"""A spelled formula has the row and the column of each corner in this form, until it is known which need a $."""


class Place(NamedTuple):
    worksheet: str
    row: int
    column: int


def written(spelled: str, anchors: Iterable[tuple[bool, bool]] = repeat((True, True))) -> str:
    """With, for each corner in turn, a $ before its row and its column or not."""
    each = iter(anchors)
    return CORNER.sub(lambda corner: xl_rowcol_to_cell(int(corner[1]), int(corner[2]), *next(each)), spelled)


class Speller:
    """Spells formulas that stand on one worksheet. An unknown operand becomes NA(), so that it cannot pass for 0."""

    def __init__(self, worksheet: str, places: Mapping[Cell, Place]) -> None:
        self.worksheet, self._places = worksheet, places

    def spell(self, term: Term) -> str:
        match term:
            case Cell():
                return self.area(self._places[term]) if term.known else "NA()"
            case Number(value):
                return "NA()" if math.isnan(value) else repr(value).removesuffix(".0").upper()
            case Operation(symbol, left, right):
                return self._side(left, symbol, False) + symbol + self._side(right, symbol, True)
            case Branch(condition, exception, usual, _):
                return f"IF({self.spell(condition)},{self.spell(exception)},{self.spell(usual)})"
            case Call(name, arguments) if name in OVER_RANGES:
                return self._sum_product(term) or self._over_ranges(name, arguments)
            case Call(name, arguments):
                return f"{name}({','.join(map(self.spell, arguments))})"

    def area(self, first: Place, last: Place | None = None) -> str:
        prefix = "" if first.worksheet == self.worksheet else "'" + first.worksheet.replace("'", "''") + "'!"
        return prefix + ":".join(f"\x01{at.row},{at.column}\x02" for at in dict.fromkeys((first, last or first)))

    def _side(self, term: Term, symbol: str, on_right: bool) -> str:
        text = self.spell(term)
        return f"({text})" if needs_brackets(term, symbol, on_right) else text

    def _over_ranges(self, name: str, arguments: Sequence[Term]) -> str:
        runs = self._runs(arguments)
        parts = [self.area(run[0], run[-1]) for run in runs] if runs else [self.spell(each) for each in arguments]
        listed = ",".join(parts)
        if name == "GEOMEAN":  # with a zero among them, Excel and the engine give no value, but LibreOffice gives 0
            return f"IF(MIN({listed})>0,GEOMEAN({listed}),NA())"
        return f"{name}({listed})"

    def _sum_product(self, call: Call) -> str:
        products = [each for each in call.arguments if isinstance(each, Operation) and each.symbol == "*"]
        if call.name != "SUM" or len(products) < len(call.arguments):
            return ""
        left, right = self._runs([each.left for each in products]), self._runs([each.right for each in products])
        if len(left) != 1 or len(right) != 1 or _direction(*left[0][:2]) != _direction(*right[0][:2]):
            return ""
        return f"SUMPRODUCT({self.area(left[0][0], left[0][-1])},{self.area(right[0][0], right[0][-1])})"

    def _runs(self, terms: Sequence[Term]) -> list[list[Place]]:
        """The terms as runs of neighbouring cells; none unless all are known cells."""
        runs: list[list[Place]] = []
        for term in terms:
            if not (isinstance(term, Cell) and term.known):
                return []
            place, run = self._places[term], runs[-1] if runs else []
            step = _direction(run[-1], place) if run else None
            if step and (len(run) == 1 or step == _direction(*run[:2])):
                run.append(place)
            else:
                runs.append([place])
        return runs


def _direction(first: Place, second: Place) -> tuple[int, int] | None:
    step = (second.row - first.row, second.column - first.column)
    return step if first.worksheet == second.worksheet and step in ((0, 1), (1, 0)) else None


_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "=": operator.eq,
    "<=": operator.le,
}
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM": sum,
    "PRODUCT": math.prod,
    "AVERAGE": statistics.fmean,
    "GEOMEAN": statistics.geometric_mean,
    "MIN": min,
    "MAX": max,
    "LN": lambda values: math.log(values[0]),
    "EXP": lambda values: math.exp(values[0]),
    "ROUND": lambda values: float(round_half_away(values[0], int(values[1]))),
}


def value_of(term: Term) -> float:
    """The value to store with a part of a formula that stands in a cell of its own; NaN if it has none."""
    try:
        match term:
            case Cell() | Number():
                return term.value
            case Operation(symbol, left, right):
                return _OPERATORS[symbol](value_of(left), value_of(right))
            case Branch(_, exception, usual, applies):
                return value_of(exception if applies else usual)
            case Call(name, arguments):
                return _FUNCTIONS[name]([value_of(argument) for argument in arguments])
    except (ArithmeticError, ValueError):
        return math.nan
