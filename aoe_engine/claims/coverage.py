"""How much of each calendar year's work is in the triangles, if the book has origins older than their first.

In a steady book the origins that had begun by a year did that share of its work which one origin does up to the same
age. So the selected patterns tell.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr, Operand
from aoe_engine.exhibit.formats import FACTOR
from aoe_engine.exhibit.functions import as_share, divide, pick, shifted, total
from aoe_engine.exhibit.needs import if_possible

if TYPE_CHECKING:
    from aoe_engine.claims.book import Book

ENOUGH = 0.95


def work_by_age(book: Book) -> dict[str, tuple[Block, Block]]:
    """By kind, for one claim in the end: the work done up to each yearly age, and in all."""
    time, open_shares, closing_shares = book.time, book.open_shares.selected, book.closing_shares.selected
    count, axis = time.last_year - time.first_year + 1, open_shares.axes[1]
    assert axis
    ages = time.period_ends[-count:] - time.year_start(time.first_year)
    developed = book.development("reported_counts")
    reported = developed.whole_pattern_at(ages[:, None] - np.arange(0, 12, time.origin_months)).sum(1).T
    reported = reported * (time.origin_months / 12)
    opened = reported * open_shares[0, :count]
    closings = reported - opened - shifted(reported - opened, 1, 0.0)
    left, share, rate = opened[0, -1], *book.late_rates
    years_left = left * divide(1 - share / 2, share, book.ages_followed - count)
    work = {
        "report": ("Reports", reported - shifted(reported, 1, 0.0), 1 - reported[0, -1]),
        "payment": ("Interim payments", closings / closing_shares[0, :count] - closings, rate * years_left),
        "closing": ("Closings", closings, 1 - reported[0, -1] + left),
        "maintenance": ("Claim-years open", (shifted(opened, 1, 0.0) + opened) / 2, years_left),
    }
    exhibit = book.exhibit("coverage", "Work covered by the triangles")
    so_far = exhibit.rows("by_age", "Work done on one claim, up to each age", axis._replace(labels=axis.labels[:count]))
    in_all = exhibit.figures("in_all", "Work done on one claim in all")
    found = {}
    for kind, (name, yearly, beyond) in work.items():
        footnote = "added up along the selected reporting pattern, open shares and closing shares"
        done = so_far.add(name, yearly.sum(1, np.tri(count, dtype=bool)).T, FACTOR, footnote=footnote)
        footnote = "that up to the last age, and what the tail and the claims then open add"
        found[kind] = done, in_all.add(f"{name} in all", done[0, -1] + beyond, FACTOR, footnote=footnote)
    return found


def share_covered(book: Book, weights: Mapping[str, Operand]) -> Expr | None:
    """By calendar period, for work that is a weighted sum of kinds of transaction, or of triangles' movements."""
    time = book.time
    if "report" in weights:
        if not (work := if_possible(lambda: book.work_by_age)):
            return None
        done, whole = (total(weights[kind] * work[kind][at] for kind in weights if kind in work) for at in (0, 1))
        steps = np.array(time.calendar_years)[:, None] - time.first_year
        covered, field, name = (done / whole).gather(0, steps), "reported_claims", "open_counts"
    else:
        ages = time.period_ends[:, None] - time.year_start(time.first_year) - np.arange(0, 12, time.origin_months)
        ready = {name: each for name in weights if (each := book.developed.get(name)) and not each.needs}
        if not ready:
            return None
        done = total(weights[name] * each.whole_pattern_at(ages).sum(1) for name, each in ready.items())
        covered = done * (time.origin_months / 12) / total(weights[name] for name in ready)
        field = name = "paid_losses"
    is_whole = book.calendar[field].typed
    if time.has_prior:
        is_whole = is_whole | (book.prior[name] - shifted(book.prior[name], 1)).known.T
    return pick(is_whole, 1.0, as_share(covered))


def shows_older_origins(ratios: np.ndarray, covered: np.ndarray) -> bool:
    """Whether the ratios by year are steadier once each is set against the whole year's work, as `covered` has it.

    They are not if the book began with its first origin. Steps from year to year are compared, so that trend is not.
    """
    usable = (ratios > 0) & (covered > 0)
    if usable.sum() < 2:
        return True
    steps, gains = np.diff(np.log(ratios[usable])), np.diff(np.log(covered[usable]))
    return bool(((steps + gains) ** 2).sum() <= (steps**2).sum())
