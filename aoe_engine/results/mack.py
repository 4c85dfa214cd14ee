"""Mack's standard error of a chain-ladder estimate, for all origins together (ASTIN Bulletin 23, 1993).

His sums over origins are gathered by age here, so that the whole working is a few rows.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.development.factors import Developed
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr, aggregate
from aoe_engine.exhibit.formats import COUNT, FACTOR, NUMBER, uncapitalised
from aoe_engine.exhibit.functions import divide, maximum, minimum, pick, square_root
from aoe_engine.exhibit.table import Exhibit


class Errors(NamedTuple):
    """The standard errors of the total ultimate: from chance in what is to come, and from estimating the factors."""

    process: Block
    parameter: Block


def add_mack_errors(exhibit: Exhibit, developed: Developed) -> Errors | None:
    """Add the working of the errors. A triangle in which no age has two link ratios has no scatter to measure."""
    time, ratios = developed.data.time, developed.link_ratios
    triangle = developed.data.triangles[developed.exhibit.key]
    earlier, later = developed.sample.denominator, developed.sample.numerator
    used = ratios.known & ratios.extent & ~ratios.struck & (earlier.value > 0)
    count = used.sum(0, keepdims=True)
    if count.max() < 2 or not ratios.axes[1]:
        return None
    what, key = uncapitalised(triangle.name), developed.exhibit.key
    table = exhibit.rows(f"mack_{key}", f"Mack's working on {what}", ratios.axes[1])
    words = "the sum of the link ratios' divisors"
    volume = table.add("volume", "Volume", earlier.sum(0, used), triangle.format, footnote=words)
    volume.rests_on("the link ratios' divisors are above 0", lambda: aggregate("MIN", earlier, None, used) <= 0)
    mean = table.add("mean", "Weighted link ratio", divide(later.sum(0, used), volume, 1.0), FACTOR)
    mean.footnote = "the sum of the link ratios' numerators ÷ the volume"
    variance = table.add("variance", "Variance", None, NUMBER)
    variance.footnote = (
        "the sum of each divisor × the square of its link ratio's distance from the mean, ÷ (the ratios − 1); with "
        "one ratio, Mack's extrapolation from the two ages before"
    )
    measured = (earlier * (ratios - mean) ** 2).sum(0, used) / np.maximum(count - 1, 1)
    variance.fill(pick(count == 1, np.nan, measured))
    for age in np.flatnonzero(count == 1).tolist():
        variance.fill(_extrapolated(variance, age), age)

    # An origin that is between two ages, as on a diagonal off the cycle, has that part of the step ahead of it.
    ahead = np.clip((time.cycle_ages + time.age_months - time.latest_ages[:, None]) / time.age_months, 0, 1)
    ultimates = pick(ahead == 1, developed.ultimate, developed.ultimate * ahead)
    words = "the ultimates of the origins that have this step ahead of them"
    exposed = table.add(
        "exposed", "Ultimates ahead", maximum(0, ultimates.sum(0, ahead > 0)), triangle.format, footnote=words
    )
    relative = divide(variance, mean**2, 0.0)
    process = table.add("process", "Process variance", relative * exposed / developed.cycle_pattern, COUNT)
    parameter = table.add("parameter", "Parameter variance", divide(relative * exposed**2, volume, 0.0), COUNT)
    errors = exhibit.figures(f"mack_{key}_errors", f"Mack's standard errors on {what}")
    return Errors(
        errors.add("process_error", "Process error", square_root(process.sum()), triangle.format),
        errors.add("parameter_error", "Parameter error", square_root(parameter.sum()), triangle.format),
    )


def _extrapolated(variance: Block, age: int) -> Expr | float:
    if age < 2:
        return variance[0, 0] if age else 0.0
    before, last = variance[0, age - 2], variance[0, age - 1]
    return minimum(divide(last**2, before, 0.0), minimum(before, last))
