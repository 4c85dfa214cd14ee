"""Interpolation of a share between the ages at which it is known."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.functions import exp, join, ln, maximum, minimum, pick, when

CURVE = "1 − exp(−a × x^b) through the neighbouring ages, where x is the mean age of the claims that have occurred"
_NEARLY_ALL = 0.9999  # the curve never reaches 1


def along_line(values: Expr, known_at: Values, wanted: Values) -> Expr:
    """Interpolate in a straight line. Before the first known age and after the last, the value stays level."""
    if len(known_at) < 2:
        return values[0, [0] * len(wanted)]
    upper = np.clip(np.searchsorted(known_at, wanted), 1, len(known_at) - 1)
    into = np.clip((wanted - known_at[upper - 1]) / (known_at[upper] - known_at[upper - 1]), 0, 1)
    return (1 - into) * values[0, upper - 1] + into * values[0, upper]


def at_earliest_ages(pattern: Expr, step: int, into: int) -> Expr:
    """Interpolate a pattern at its two earliest off-cycle ages: `into` and `step` + `into` months.

    The pattern is known every `step` months, and an origin's claims occur evenly over its first step. The result is
    unknown where nothing is left to develop at that age.

    `CURVE` fails this early, where a short wait is all over between two known ages. What the pattern does fix is the
    mean wait that is still ahead of a claim at each of those ages. At first that falls by a month each month, and its
    logarithm is interpolated.
    """
    left = maximum(0, 1 - pattern)
    at_first = step * left.sum(1)
    kept = [maximum(step * left[:, after:].sum(1) / at_first, 1 - _NEARLY_ALL) for after in (1, 2)]
    part = into / step
    soon = at_first * exp((part**2 - part) * step / at_first + part**2 * ln(kept[0]))
    later = at_first * kept[0] ** (1 - part) * kept[1] ** part
    return join([part - (at_first - soon) / step, 1 - (soon - later) / step], 1)


def along_curve(shares: Expr, known_at: Values, wanted: Values) -> Expr:
    """Interpolate a rising share on `CURVE`, which is a straight line in ln(−ln(1 − share)) against ln(x).

    Where the shares are not between 0 and 1 the curve does not exist, and a straight line stands in.
    """
    line = along_line(shares, known_at, wanted)
    if len(known_at) < 2:
        return line
    upper = np.clip(np.searchsorted(known_at, wanted), 1, len(known_at) - 1)
    into = np.log(wanted / known_at[upper - 1]) / np.log(known_at[upper] / known_at[upper - 1])
    before, after = shares[0, upper - 1], shares[0, upper]
    height = (1 - into) * ln(0 - ln(1 - before)) + into * ln(0 - ln(1 - minimum(after, _NEARLY_ALL)))
    curve = when(before >= minimum(after, _NEARLY_ALL), line, when(before <= 0, line, 1 - exp(0 - exp(height))))
    return pick((into < 1 - 1e-9) & (np.abs(into) > 1e-9), curve, line)
