"""How much of each calendar year's work is in the triangles, if the book has origins older than their first.

In a steady book the origins that had begun by a year did that share of its work which one origin does up to the same
age. So the selected patterns tell.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr, Operand, lift
from aoe_engine.exhibit.functions import as_share, ln, pick, shifted, total
from aoe_engine.exhibit.needs import if_possible

ENOUGH = 0.95


def share_covered(book: Book, weights: Mapping[str, Operand]) -> Expr | None:
    """The share of each calendar period's work that is in the triangles, or None if no pattern can tell.

    `weights` defines the work, as a weighted sum either of kinds of transaction or of triangles' movements.
    """
    time = book.time
    if "report" in weights:
        if not (work := if_possible(lambda: book.work_by_age)):
            return None
        done, whole = (total(weights[kind] * work[kind][at] for kind in weights if kind in work) for at in (0, 1))
        steps = np.array(time.calendar_years)[:, None] - (time.last_year + 1 - book.ages_measured)
        covered, name = (done / whole).gather(0, steps), "open_counts"
    else:
        ages = time.period_ends[:, None] - time.year_start(time.first_year) - np.arange(0, 12, time.origin_months)
        ready = {name: each for name in weights if (each := book.developed.get(name)) and not each.needs}
        if not ready:
            return None
        done = total(weights[name] * each.whole_pattern_at(ages).sum(1) for name, each in ready.items())
        covered = done * (time.origin_months / 12) / total(weights[name] for name in ready)
        name = "paid_losses"
    is_whole = calendar_totals(book, weights).typed
    if time.has_prior:
        is_whole = is_whole | (book.prior[name] - shifted(book.prior[name], 1)).known.T
    return pick(is_whole, 1.0, as_share(covered))


def calendar_totals(book: Book, weights: Mapping[str, Operand]) -> Block:
    """The column by calendar period in which a typed figure is taken to be that of all the origins."""
    return book.calendar["reported_claims" if "report" in weights else "paid_losses"]


def shows_older_origins(ratios: Expr, covered: Expr) -> Expr:
    """Whether the ratios by year are steadier once each is set against the whole year's work, as `covered` has it.

    They are not if the book began with its first origin. Steps from year to year are compared, so that trend is not.
    """
    usable = np.flatnonzero((ratios.value > 0) & (covered.value > 0))
    if len(usable) < 2:
        return lift(1.0)
    steps, gains = (ln(each[usable[1:], 0] / each[usable[:-1], 0]) for each in (ratios, covered))
    return ((steps + gains) ** 2).sum() <= (steps**2).sum()
