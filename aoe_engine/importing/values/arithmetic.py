"""Works out what Excel's users type in place of a number: =1200+35, or 1.5m."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable

from aoe_engine.importing.values.numbers import Mark, decimal_marks, read_number, tidy

_SIZES = {"k": 1e3, "m": 1e6, "mm": 1e6, "b": 1e9, "bn": 1e9}
_FIGURE = re.compile(r"(?P<digits>[$£€]?[\d.,]*\d\.?(?:e[-+]?\d{1,3})?%?) ?(?P<size>mm|bn|[kmb])?", re.IGNORECASE)
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LONGEST = 200


def worked_out(text: str, usual_mark: Mark, units: int = 1) -> float | None:
    """Return the value of a sum or of a figure with a size, or `None` if the text is neither.

    1.5m is so many whole units, whatever the `units` of the cell. Only a text that starts with = or + is a sum, so that
    2024-12 is never taken for one.
    """
    text = tidy(text).replace("−", "-").replace("×", "*").replace("÷", "/")
    if len(text) > _LONGEST or not (text.startswith(("=", "+")) or _FIGURE.fullmatch(text.removeprefix("-"))):
        return None
    proofs = decimal_marks(found["digits"] for found in _FIGURE.finditer(text))

    def plain(found: re.Match[str]) -> str:
        value = read_number(found["digits"]).value(next(iter(proofs), usual_mark))
        size = _SIZES[found["size"].lower()] / units if found["size"] else 1
        return "?" if value is None else f" {value * size!r} "

    try:
        value = _value(ast.parse(_FIGURE.sub(plain, text.removeprefix("=")).strip(), mode="eval").body)
    except (SyntaxError, ValueError, ZeroDivisionError):
        return None
    return float(f"{value:.15g}") + 0.0 if math.isfinite(value) else None


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(float(value)):
            return value
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return -_value(operand) if isinstance(sign, ast.USub) else _value(operand)
        case ast.BinOp(left, symbol, right) if type(symbol) in _OPERATORS:
            return _OPERATORS[type(symbol)](_value(left), _value(right))
    raise ValueError
