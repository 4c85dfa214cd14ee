"""The development of a part-earned origin. Its claims are older than a whole origin's of the same age, and so have
less of their development left; and the claims that are still to occur are not reserved for."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.data.tables import Data, age_axis
from aoe_engine.development.averages import ByAge
from aoe_engine.development.curves import CURVE, along_curve
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import FACTOR, PERCENT
from aoe_engine.exhibit.functions import first_known, minimum, onward_product, pick, when
from aoe_engine.exhibit.table import Rows


class Occurred(NamedTuple):
    """How much of each origin period has occurred, and how those claims develop."""

    partial: np.ndarray
    """Whether each origin is only part earned."""
    measured: np.ndarray
    """Whether each origin's earned share is measured from a loss run, and not assumed."""
    earned: Expr
    patterns: Expr
    """At each age in step with the valuation date, the share of its own ultimate that the origin has reached."""


def follow_occurred(data: Data, name: str, link: ByAge, factors: Expr, pattern: Block) -> Occurred:
    """Find each part-earned origin's earned share and own pattern: measured if a loss run allows, or else assumed."""
    time, earning, origins = data.time, data.earning, np.arange(len(data.time.origins))[:, None]
    earned, patterns = lift(np.ones(origins.shape)), pattern + np.zeros(origins.shape)
    measured, table = np.zeros(origins.shape, dtype=bool), None
    for row in earning.rows:
        age = int(time.latest_ages[row])
        now, own = time.valuation_ages.tolist().index(age), None
        if earning.by_claim_age:
            table = table or pattern.table.exhibit.rows(
                "occurred", "Pattern of the claims that have occurred", age_axis(time.valuation_ages)
            )
            own = None if earning.typed(row) else _measured(data, name, table, row, link, factors)
        if own:
            measured[row], share = True, pattern[0, now] / own[0, now]
        else:
            # A report year's claims are all known: those still to come have not been made yet.
            all_known = data.origin_basis == "report" and name == "reported_counts" and table and not earning.typed(row)
            share = minimum(1, pattern[0, now]) if all_known else earning.assumed(row)
            own = _assumed(data, table, row, pattern, share) if table else None
        earned, patterns = pick(origins == row, share, earned), pick(origins == row, own or pattern, patterns)
    return Occurred((origins == earning.rows).any(1, keepdims=True), measured, earned, patterns)


def _measured(data: Data, name: str, table: Rows, row: int, link: ByAge, factors: Expr) -> Block | None:
    """Add an origin's own pattern, measured on the same months' claims of earlier origins, if the data allows."""
    time = data.time
    age, origin = int(time.latest_ages[row]), time.origins[row]
    if not (triangle := data.occurred(name, age)):
        return None
    ahead = time.valuation_ages >= age
    part, whole = link.against(_at_next_age(triangle), triangle)
    relative = pick(ahead, part / whole, UNKNOWN)
    link.ratios.rests_on(f"the loss run measures the same ages for {origin}", lambda: relative <= 0)
    if not relative.value[0, ahead][0] > 0:
        return None
    ratios = {"extent": ahead & (part.known & whole.known)[0]}
    about = f"The selected average, on the claims that had occurred by {age} months."
    part = table.add(f"part_{origin}", f"Link ratio of such claims, {origin}", part, FACTOR, about=about, **ratios)
    whole = table.add(
        f"whole_{origin}", f"Link ratio of all claims, {origin}", whole, FACTOR, about="On the same origins.", **ratios
    )
    adjusted = pick(relative.value > 0, factors * part / whole, factors)
    own = table.add(f"factor_{origin}", f"Factor, {origin}", first_known(adjusted, factors), FACTOR, extent=ahead)
    footnote = "1 ÷ the product of the factors from this age on"
    return table.add(
        f"pattern_{origin}",
        f"Share of ultimate, {origin}",
        1 / onward_product(own),
        PERCENT,
        extent=ahead,
        strong=True,
        footnote=footnote,
    )


def _at_next_age(triangle: Expr) -> Expr:
    return triangle.gather(np.arange(triangle.shape[0])[:, None], np.arange(triangle.shape[1]) + 1)


def _assumed(data: Data, table: Rows, row: int, pattern: Block, earned: Expr) -> Block:
    """Add an origin's own pattern, read from the selected pattern at the mean age of its claims that have occurred."""
    time, earning = data.time, data.earning
    age, ages = int(time.latest_ages[row]), time.valuation_ages
    wanted = earning.mean_age(age) + np.maximum(ages - age, 0)
    later = along_curve(pattern / earning.even_share(ages), earning.mean_age(ages), wanted)
    shares = pick(ages == age, minimum(1, pattern / earned), when(earned >= 1, pattern, later))
    footnote = f"today, the selected pattern ÷ the earned share; later, the selected pattern on the curve {CURVE}"
    name = f"Share of ultimate, {time.origins[row]}"
    return table.add(
        f"pattern_{time.origins[row]}",
        name,
        shares,
        PERCENT,
        extent=ages >= age,
        strong=True,
        footnote=footnote,
        about=f"Later: {CURVE}.",
    )
