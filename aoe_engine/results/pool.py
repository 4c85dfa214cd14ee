"""One pool of expense, split among the segments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.data import period_axis
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, NUMBER, PERCENT, money_format
from aoe_engine.exhibit.functions import join, pick, total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of

_BASES = {"transactions": "Weighted transactions", "paid_losses": "Paid losses", "shares": "Typed shares"}


class Pool(NamedTuple):
    exhibit: Exhibit
    parts: Sequence[Expr | None]
    """For each segment, its part by its own calendar periods; none if there is no pool."""


def split_pool(project: Project, books: Sequence[Book]) -> Pool:
    exhibit, time = Exhibit("pool", "Expense pool", project, None), timeline_of(project)
    years, periods, money = np.array(time.calendar_years), period_axis(time), money_format(project.units)
    pool = _pool_by_year(project, exhibit, periods, time.calendar_years)
    if not pool.has_values:
        return Pool(exhibit, [None] * len(books))

    segments = Axis("Segment", [segment.name for segment in project.segments])
    keys = exhibit.columns("keys", "How the pool is split", segments)
    basis = keys.option("Split by", "pool", "basis", choices=_BASES)
    field = "pool_share" if basis == "shares" else "pool_relativity"
    values = np.array([[getattr(segment, field)] for segment in project.segments], dtype=float)
    typed = Inputs(values, lambda row, _: ("segments", row, field))
    key = keys.add(
        "Share" if basis == "shares" else "Relativity", None, PERCENT if basis == "shares" else NUMBER, inputs=typed
    )
    key.about = "Only the proportions matter."

    def at_pool_years(book: Book, column: Expr) -> Expr:
        return column.gather(years[:, None] - book.time.first_calendar_year, 0)

    takes_part = np.hstack(
        [~at_pool_years(book, book.calendar["paid_aoe"]).known & _in_business(book, years) for book in books]
    )
    measures = join([at_pool_years(book, _measure(book, basis, years[pool.known[:, 0]])) for book in books], 1)
    axes, extent = (periods, segments), takes_part & pool.known
    drivers = exhibit.grid(
        "drivers", "Basis of the split", axes, measures * key.T, NUMBER if basis == "shares" else COUNT, extent=extent
    )
    drivers.table.notes.append("A segment with its own paid AOE typed for a year takes no part of that year's pool.")
    drivers.flag(~drivers.known, f"Without this segment's {_BASES[basis].lower()}, the year's pool cannot be split.")
    drivers.flag(drivers.value < 0, "A negative basis cannot take a share, so the year's pool is not split.")
    pool.flag(pool.known & (drivers.sum(1).value == 0), "Not used: no segment takes a part of this year's pool.")
    shares = pick((drivers.value >= 0).all(1, keepdims=True), pool * drivers / drivers.sum(1), UNKNOWN)
    parts = exhibit.grid("parts", "Paid AOE by segment", axes, shares, money, extent=extent)
    taken = pick(extent, parts, UNKNOWN)
    rows = [np.array(book.time.calendar_years)[:, None] - years[0] for book in books]
    return Pool(exhibit, [taken.gather(each, index) for index, each in enumerate(rows)])


def _pool_by_year(project: Project, exhibit: Exhibit, periods: Axis, years: Sequence[int]) -> Block:
    money, names = money_format(project.units), list(project.pool.categories)
    table = exhibit.columns("paid", "Expense pool by calendar year", periods)
    table.hint = "For expense that is not recorded by segment. Type the pool, or list the categories that make it up."
    derived = None
    if names:
        categories = exhibit.columns("categories", "Expense categories", Axis("Category", names))
        values = np.array([[category.aoe_share] for category in project.pool.categories.values()])
        inputs = Inputs(values, lambda row, _: ("pool", "categories", names[row], "aoe_share"))
        shares = categories.add("Share that is AOE", None, PERCENT, inputs=inputs)
        paid = [
            table.add(
                f"Paid: {name}", None, money, inputs=Inputs.down(project, ("pool", "categories", name, "paid"), years)
            )
            for name in names
        ]
        derived = total(shares[row, 0] * column for row, column in enumerate(paid))
        begun = np.any([column.known for column in paid], axis=0)
        for column in paid:
            column.flag(begun & ~column.known, "Empty, so the year's pool is unknown. Type 0 if nothing was paid.")
    return table.add(
        "Pool of AOE", derived, money, inputs=Inputs.down(project, ("pool", "paid_aoe"), years), strong=True
    )


def _in_business(book: Book, years: np.ndarray) -> np.ndarray:
    return years[:, None] >= (book.segment.first_origin_year or 0)


def _measure(book: Book, basis: str, pool_years: np.ndarray) -> Expr:
    if basis == "paid_losses":
        return book.calendar["paid_losses"]
    if basis == "shares":
        return lift(np.ones((len(book.time.calendar_years), 1)))
    weights = book.weights_in_use(pool_years - book.time.first_calendar_year)
    return total(weight * book.history.counts[kind] for kind, weight in weights.items())
