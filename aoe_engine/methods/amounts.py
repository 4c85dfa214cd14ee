"""What the methods on loss amounts share: the classical base, and the split of a reserve by origin and in time."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import PERCENT, RATIO
from aoe_engine.exhibit.functions import first_known, spread
from aoe_engine.exhibit.needs import Need, if_possible, require
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.methods.loss_base import Base
from aoe_engine.methods.method import Calibration, Indication, Splits, Work

AMOUNT_METHOD_RISKS = {
    "growing": "Overstates for a growing book: expense is paid sooner than the losses that it relates to.",
    "shrinking": "Understates for a shrinking book: the year's losses are paid on more claims than it now opens.",
    "long_tail": "Overstates where large claims settle late, as they cost less to handle for each unit of loss.",
    "erratic": "The ratio swings from year to year, so an average says little.",
    "negative_ibnr": "Understates where IBNR is negative: redundant case reserves lower the base, but save no work.",
}
PAID = {"paid_losses": 1.0}
PAID_AND_REPORTED = {"paid_losses": 1.0, "reported_losses": 1.0}


def setting(work: Work, table: Rows, name: str, field: str) -> Block:
    """Add an input for one of the method's own shares to a table."""
    return table.add(field, name, None, PERCENT, inputs=Inputs.at(work.book.segment, work.exhibit.key, field))


def opening_share(work: Work) -> Block:
    share = setting(work, work.exhibit.figures("settings", "Settings"), "Opening share", "opening_share")
    share.about = "The share of a claim's handling cost that is spent when it is opened."
    return share


def select_ratio(calibration: Calibration, paid: Expr, base: Expr) -> tuple[Block, list[Need]]:
    """Select the ratio of paid AOE to a base. Returns it with whatever the selection still lacks."""
    work = calibration.work
    rate = calibration.select("ratio", "Ratio", paid, base, RATIO, work.exhibit.key, "ratio")
    work.ratios.append(rate.selected)
    work.past_ratios = rate.sample.ratios.value[rate.sample.exist & ~rate.sample.struck]
    return rate.selected, calibration.needs(rate)


def classical_reserve(base: Base, ratio: Block, needs: list[Need], opening: Block) -> Indication:
    """Apply the full ratio to pure IBNR, and the part that is not spent at opening to the other unpaid losses."""
    work, money = base.work, base.work.book.money
    table = work.exhibit.figures("reserve", "Reserve")
    work.drivers = {"losses_reported": opening, "losses_paid": 1 - opening}
    if opening.number == 0 and base.lacks_split():
        require(needs, base.lacks_unpaid())
        opening.pinned[...] = True
        return at_ratio(
            work, table, ratio, table.add(base.unpaid.key, base.unpaid.name, base.unpaid, money), base.unpaid_by_origin
        )
    require(needs, base.lacks_split())
    pure, known = (table.add(each.key, each.name, each, money) for each in (base.pure, base.known))
    work.pure_ibnr = work.book.losses.pure_ibnr if opening.number else None
    by_origin = base.pure_by_origin + (1 - opening) * (base.unpaid_by_origin - base.pure_by_origin)
    indication = at_ratio(work, table, ratio, table.add("base", "Base", pure + (1 - opening) * known, money), by_origin)
    return indication._replace(for_reports=ratio * opening * pure)


def at_ratio(work: Work, table: Rows, ratio: Block, base: Block, base_by_origin: Expr) -> Indication:
    """Give the reserve as a ratio times a base, split by origin as the base is."""
    reserve = table.add(
        "reserve", "Reserve", table.add(ratio.key, ratio.name, ratio, ratio.format) * base, work.book.money, strong=True
    )
    return split(work, reserve, lambda: base_by_origin)


def split(work: Work, reserve: Block, base: Callable[[], Expr]) -> Indication:
    """Split a reserve by origin as its base is split, and in time by the typed payout or the paid pattern."""
    return split_later(work, reserve, lambda exhibit: _splits(work, exhibit, reserve, base()))


def split_later(work: Work, reserve: Block, make: Callable[[Exhibit], Splits]) -> Indication:
    """Return an indication whose splits are worked out once, when they or the exhibits are first wanted."""
    splits = work.exhibit.annex(make, first=True)
    return Indication(reserve, lambda: splits.result)


def _splits(work: Work, exhibit: Exhibit, reserve: Block, base: Expr) -> Splits:
    book = work.book
    by_origin = None
    if base.shape[0] == len(book.time.years) and spread(reserve, base).complete:
        table = exhibit.columns("by_origin", "Reserve by origin", book.origin_years)
        shown = table.add("base", "Base", base, book.money, total=True)
        by_origin = table.add("reserve", "Reserve", spread(reserve, shown), book.money, total=True, strong=True)
    else:
        reserve.table.notes.append("The data gives no basis for a split by origin.")
    return by_origin, in_time(work, exhibit, reserve, by_origin)


def in_time(work: Work, exhibit: Exhibit, reserve: Block, by_origin: Block | None) -> Block | None:
    """Split a reserve by future year: by the typed payout, or else by the paid pattern. With neither, return None."""
    book = work.book
    typed = book.typed_payout
    reserve.rests_on("a payout is typed, or is not, as before", lambda: typed.sum(0, typed.known) <= 0)
    if np.nansum(typed.value) > 0:
        last_typed = np.flatnonzero(typed.known)[-1]
        typed_by_year = first_known(typed[: last_typed + 1, 0], 0.0).T
        flows = reserve * typed_by_year / typed.table.total_of(typed)
    elif by_origin and (payout := if_possible(lambda: book.payout)):
        flows = (by_origin * payout).sum(0)
    else:
        reserve.table.notes.append("With no paid pattern and no typed payout, there is no basis for a split in time.")
        return None
    years = book.future(flows.shape[1])
    table = exhibit.rows("by_year", "Reserve by future year", years)
    by_year = table.add("reserve", "Reserve", flows, book.money, strong=True)
    table.total(by_year)
    table.charts.append(Chart("Expense by future year", years, [Series("Expense", by_year)], book.money))
    return by_year
