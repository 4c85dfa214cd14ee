"""A cell's formula in Excel's spelling, with only what Excel 2016 and LibreOffice both have."""

from __future__ import annotations

import functools
import math
import operator
import re
import statistics
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from aoe_engine.exhibit.formats import round_half_away
from aoe_engine.exhibit.terms import Branch, Call, Cell, Number, Operation, Term, needs_brackets

OVER_RANGES = {"SUM", "PRODUCT", "AVERAGE", "GEOMEAN", "MIN", "MAX"}
CORNER = re.compile("\x01([A-Z]+)\x02(\\d+)")
"""A spelled formula has a mark before the column and the row of each corner, until it is known which need a $."""


class Place(NamedTuple):
    """Where a cell stands in the workbook. Rows and columns count from 0."""

    worksheet: str
    row: int
    column: int


def written(spelled: str, anchor: str = "$") -> str:
    """Finish a spelled formula, by putting `anchor` before the column and the row of every reference."""
    return spelled.replace("\x01", anchor).replace("\x02", anchor)


class Speller:
    """Spells formulas that stand on one worksheet. An unknown operand becomes NA(), so that it cannot pass for 0."""

    def __init__(self, worksheet: str, places: Mapping[Cell, Place]) -> None:
        self.worksheet, self._places = worksheet, places
        self._cells: dict[Cell, str] = {}
        self._parts: dict[int, tuple[Term, str]] = {}
        """The terms spelled so far, by `id`, since a formula that is broken into steps is spelled again at each."""

    def spell(self, term: Term) -> str:
        if type(term) is Cell:
            if (text := self._cells.get(term)) is None:
                text = self._cells[term] = self.area(self._places[term]) if term.known else "NA()"
            return text
        if known := self._parts.get(id(term)):
            return known[1]
        if type(term) is Operation:
            symbol, left, right = term
            first, second = self.spell(left), self.spell(right)
            if type(left) is not Cell and needs_brackets(left, symbol, False):
                first = f"({first})"
            if type(right) is not Cell and needs_brackets(right, symbol, True):
                second = f"({second})"
            text = first + symbol + second
        elif type(term) is Number:
            text = "NA()" if math.isnan(term.value) else repr(term.value).removesuffix(".0").upper()
        elif type(term) is Branch:
            text = f"IF({self.spell(term.condition)},{self.spell(term.exception)},{self.spell(term.usual)})"
        else:
            assert type(term) is Call
            text = self._call(term)
        self._parts[id(term)] = term, text
        return text

    def forget_parts(self) -> None:
        self._parts.clear()

    def _call(self, term: Call) -> str:
        if term.name in OVER_RANGES:
            return self._sum_product(term) or self._over_ranges(*term)
        return f"{term.name}({','.join(map(self.spell, term.arguments))})"

    def area(self, first: Place, last: Place | None = None) -> str:
        """Spell a reference to one cell, or to the range from `first` to `last`."""
        prefix = "" if first.worksheet == self.worksheet else "'" + first.worksheet.replace("'", "''") + "'!"
        return prefix + _corner(first) + (f":{_corner(last)}" if last and last != first else "")

    def _over_ranges(self, name: str, arguments: Sequence[Term]) -> str:
        """Spell a function such as SUM, with its neighbouring cells joined into ranges."""
        runs = self._runs(arguments)
        parts = [self.area(run[0], run[-1]) for run in runs] if runs else [self.spell(each) for each in arguments]
        listed = ",".join(parts)
        if name == "GEOMEAN":  # with a zero among them, Excel and the engine give no value, but LibreOffice gives 0
            return f"IF(MIN({listed})>0,GEOMEAN({listed}),NA())"
        return f"{name}({listed})"

    def _sum_product(self, call: Call) -> str:
        """Spell a sum of products of two ranges as SUMPRODUCT. Return an empty text if the call is not one."""
        products = [each for each in call.arguments if isinstance(each, Operation) and each.symbol == "*"]
        if call.name != "SUM" or len(products) < len(call.arguments):
            return ""
        left, right = self._runs([each.left for each in products]), self._runs([each.right for each in products])
        if len(left) != 1 or len(right) != 1 or _direction(*left[0][:2]) != _direction(*right[0][:2]):
            return ""
        return f"SUMPRODUCT({self.area(left[0][0], left[0][-1])},{self.area(right[0][0], right[0][-1])})"

    def _runs(self, terms: Sequence[Term]) -> list[list[Place]]:
        """Group the terms into runs of neighbouring cells. There are no runs unless all the terms are known cells."""
        runs: list[list[Place]] = []
        way = None
        for term in terms:
            if type(term) is not Cell or not term.known:
                return []
            place = self._places[term]
            if runs and (step := _direction(runs[-1][-1], place)) and way in (None, step):
                runs[-1].append(place)
                way = step
            else:
                runs.append([place])
                way = None
        return runs


_column = functools.cache(xl_col_to_name)


def _corner(place: Place) -> str:
    return f"\x01{_column(place.column)}\x02{place.row + 1}"


def _direction(first: Place, second: Place) -> tuple[int, int] | None:
    """The step from one place to the other, if that is the next cell to the right or below."""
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
    "SQRT": lambda values: math.sqrt(values[0]),
    "NORMSINV": lambda values: statistics.NormalDist().inv_cdf(values[0]),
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
