"""One pool of expense, split among the segments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.costs import UNITS_OF_WORK
from aoe_engine.data.expense import Season, by_month, for_whole_periods, set_against_periods
from aoe_engine.data.nearest import nearest_places
from aoe_engine.data.one_offs import take_out
from aoe_engine.data.tables import period_axis
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, NUMBER, PERCENT, listed, money_format
from aoe_engine.exhibit.functions import first_known, join, pick, total, when
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of

_BASES = {"transactions": "Weighted transactions", "paid_losses": "Paid losses", "shares": "Typed shares"}

BORROWED = "The data does not give this for the year, so it is split like the nearest year."


class PoolSplit(NamedTuple):
    """The expense pool by calendar period (`paid`), and each segment's part of it."""

    exhibit: Exhibit
    parts: Sequence[Expr | None]
    """Each segment's part by its own calendar periods, without the one-offs, or None if there is no pool."""
    paid: Block
    """The pool by calendar period."""
    yearly: Block
    """The pool as it was given for each year, which in mid-year may be for other months."""
    by_month: Block
    used: Block
    """The pool by calendar period, less its one-off expense."""
    parts_in_full: Sequence[Expr | None]
    """Each segment's part with the one-offs left in."""


def category_key(name: str) -> str:
    """The key of the column that holds what was paid in a category."""
    return f"paid: {name}"


def split_pool(project: Project, books: Sequence[Book]) -> PoolSplit:
    exhibit, time = Exhibit("pool", "Expense pool", project, None), timeline_of(project)
    years, periods, money = np.array(time.calendar_years), period_axis(time), money_format(project.units)
    yearly = _pool_by_year(project, exhibit, periods, time.calendar_years)
    stated = yearly.known
    months = by_month(exhibit, time, ("pool", "paid_aoe_by_period"), money, _ledger(project, exhibit))
    if months.has_values:
        whole = for_whole_periods(months, time)
        yearly.fill(pick(whole.known, whole, UNKNOWN))
    pool = set_against_periods(
        exhibit, yearly, stated, months if months.has_values else None, time, lambda: _season(books, years)
    )
    used = pool
    if project.pool.one_offs:
        table = exhibit.columns("used", "The pool without its one-offs", periods)
        whole = table.add("pool_of_aoe", "Pool of AOE", pool, money)
        used = table.add(
            "used", "Pool used", take_out(exhibit, ("pool", "one_offs"), table, whole, time), money, strong=True
        )
    if not pool.has_values:
        return PoolSplit(exhibit, [None] * len(books), pool, yearly, months, used, [None] * len(books))

    segments = Axis("Segment", [segment.name for segment in project.segments], kind="list")
    key, basis = _keys(project, exhibit, segments), project.pool.basis
    takes_part = np.hstack([~_at(years, book, book.paid_aoe).known & _in_business(book, years) for book in books])
    measures = join([_at(years, book, _measure(project, book, years[pool.known[:, 0]])) for book in books], 1)
    axes, extent = (periods, segments), takes_part & pool.known
    drivers = exhibit.grid(
        "drivers", "Basis of the split", axes, measures * key.T, NUMBER if basis == "shares" else COUNT, extent=extent
    )
    drivers.table.notes.append("A segment with its own paid AOE typed for a year takes no part of that year's pool.")
    if project.pool.fill_years:
        _from_nearest_year(drivers, measures * key.T)
        if len(books) == 1 and not drivers.value[extent].sum() > 0:  # a lone segment takes all, whatever the basis
            drivers.forget(True)
            drivers.fill(1.0)
    lacking = f"Without this segment's {_BASES[basis].lower()}, the year's pool cannot be split."
    drivers.flag(f"lacks_{basis}", ~drivers.known, lacking, serious=True)
    drivers.flag(
        "negative_basis",
        drivers.value < 0,
        "A negative basis cannot take a share, so the year's pool is not split.",
        True,
    )
    pool.flag(
        "pool_not_taken",
        pool.known & (drivers.sum(1).value == 0),
        "Not used: no segment takes a part of this year's pool.",
        True,
    )
    rows = [np.array(book.time.calendar_years)[:, None] - years[0] for book in books]

    def split(key: str, title: str, amounts: Block) -> list[Expr]:
        grid = exhibit.grid(key, title, axes, _shared_out(amounts, drivers), money, extent=extent)
        taken = pick(extent, grid, UNKNOWN)
        return [taken.gather(each, index) for index, each in enumerate(rows)]

    parts = split("parts", "Paid AOE by segment", used)
    if used is pool:
        return PoolSplit(exhibit, parts, pool, yearly, months, used, parts)
    exhibit.table("parts").notes.append("One-off expense is taken out before the pool is split.")
    in_full = split("parts_in_full", "Paid AOE by segment, with the one-offs", pool)
    return PoolSplit(exhibit, parts, pool, yearly, months, used, in_full)


def why_not_split(project: Project, pool: PoolSplit) -> str:
    """Say which segments lack the basis, if that keeps every year of the pool from being split."""
    drivers = next((table.blocks[0] for table in pool.exhibit.tables if table.key == "pool.drivers"), None)
    if drivers is None or not drivers.extent.any() or (drivers.known.all(1) & drivers.extent.any(1)).any():
        return ""
    lacks = (drivers.extent & ~drivers.known)[drivers.extent.any(1)][-1]
    names = [segment.name for segment, is_lacking in zip(project.segments, lacks) if is_lacking]
    if len(names) == len(project.segments):
        return ""  # their data is still to come
    return f"The pool cannot be split by {_BASES[project.pool.basis].lower()}: the data has none for {listed(names)}."


def _shared_out(pool: Expr, drivers: Expr) -> Expr:
    """Share each year's pool in proportion to the drivers. A year with a negative or unknown driver is not split."""
    return pick((drivers.value >= 0).all(1, keepdims=True), pool * drivers / drivers.sum(1), UNKNOWN)


def _keys(project: Project, exhibit: Exhibit, segments: Axis) -> Block:
    """Add the options of the split, and return the column of each segment's typed share or relativity."""
    keys = exhibit.columns("keys", "How the pool is split", segments)
    by_shares = keys.option("Split by", "pool", "basis", choices=_BASES) == "shares"
    if project.pool.basis == "transactions":
        keys.option("Count only the proportions of each segment's weights", "pool", "scale_weights", printed=False)
    if not by_shares:
        keys.option("A year that lacks the basis takes the nearest year's shares", "pool", "fill_years", printed=False)
    field = "pool_share" if by_shares else "pool_relativity"
    values = np.array([[getattr(segment, field)] for segment in project.segments], dtype=float)
    typed = Inputs(values, lambda row, _: ("segments", row, field))
    name, format = ("Share", PERCENT) if by_shares else ("Relativity", NUMBER)
    return keys.add(field, name, None, format, inputs=typed, about="Only the proportions matter.")


def _from_nearest_year(drivers: Block, measures: Expr) -> None:
    """Give a year in which a segment lacks its basis the whole row of the nearest year that has them all."""
    rows, sources = np.arange(drivers.shape[0]), np.arange(drivers.shape[0])
    for row in np.flatnonzero(~drivers.known.all(1)):
        wanted = measures.value[:, drivers.extent[row]]
        if (usable := (wanted >= 0).all(1) & (wanted.sum(1) > 0)).any():
            sources[row] = nearest_places(usable)[row]
    borrowed = (sources != rows)[:, None] & drivers.extent
    drivers.forget(borrowed)
    drivers.fill(pick(borrowed, measures[sources, :], UNKNOWN))
    drivers.flag("borrowed_basis", borrowed, BORROWED)


def _at(years: np.ndarray, book: Book, column: Expr, outside: float = np.nan) -> Expr:
    """Line up a column by a segment's calendar periods with the project's `years`."""
    return column.gather(years[:, None] - book.time.first_calendar_year, 0, outside)


def _season(books: Sequence[Book], years: np.ndarray) -> Season | None:
    """Add up the segments' seasons, if every segment has one."""
    if not all(book.season for book in books):
        return None
    early = total(_at(years, book, book.season.early, 0.0) for book in books if book.season)
    late = total(_at(years, book, book.season.late, 0.0) for book in books if book.season)
    return Season(early, late)


def _pool_by_year(project: Project, exhibit: Exhibit, periods: Axis, years: Sequence[int]) -> Block:
    """Add the pool by calendar year, which is typed or else made up of the categories' shares that are AOE."""
    money, names = money_format(project.units), list(project.pool.categories)
    table = exhibit.columns("paid", "Expense pool by calendar year", periods)
    table.hint = "For expense that is not recorded by segment. Type the pool, or list the categories that make it up."
    derived = None
    if names:
        categories = exhibit.columns("categories", "Expense categories", Axis("Category", names))
        values = np.array([[category.aoe_share] for category in project.pool.categories.values()])
        inputs = Inputs(values, lambda row, _: ("pool", "categories", names[row], "aoe_share"))
        shares = categories.add("share_that_is_aoe", "Share that is AOE", None, PERCENT, inputs=inputs)
        yearly = [name for name, each in project.pool.categories.items() if each.paid or not each.paid_by_period]
        paid = [
            table.add(
                category_key(name),
                f"Paid: {name}",
                None,
                money,
                inputs=Inputs.down(project, ("pool", "categories", name, "paid"), years),
            )
            for name in yearly
        ]
        derived = total(shares[names.index(name), 0] * column for name, column in zip(yearly, paid)) if paid else None
        begun = np.any([column.known for column in paid], axis=0)
        for column in paid:
            column.flag(
                "empty_category",
                begun & ~column.known,
                "Empty, so the year's pool is unknown. Type 0 if nothing was paid.",
                True,
            )
    return table.add(
        "pool_of_aoe",
        "Pool of AOE",
        derived,
        money,
        inputs=Inputs.down(project, ("pool", "paid_aoe"), years),
        strong=True,
    )


def _ledger(project: Project, exhibit: Exhibit) -> Block | None:
    """Add up the AOE of each quarter or month for which the categories have figures."""
    categories = project.pool.categories
    labels = sorted({label for each in categories.values() for label in each.paid_by_period})
    if not labels:
        return None
    table, money = exhibit.columns("ledger", "The ledger", Axis("Period", labels)), money_format(project.units)
    table.notes.append("An empty cell counts as nothing paid.")
    shares, parts = exhibit.table("categories").blocks[0], []
    for row, name in enumerate(categories):
        if categories[name].paid_by_period:
            paid = table.add(
                category_key(name),
                f"Paid: {name}",
                None,
                money,
                inputs=Inputs.down(project, ("pool", "categories", name, "paid_by_period"), labels),
            )
            parts.append(shares[row, 0] * first_known(paid, 0.0))
    return table.add(
        "aoe", "AOE", total(parts), money, strong=True, footnote="each category × its share that is AOE, added up"
    )


def _in_business(book: Book, years: np.ndarray) -> np.ndarray:
    return years[:, None] >= (book.segment.first_origin_year or 0)


def _measure(project: Project, book: Book, pool_years: np.ndarray) -> Expr:
    """Return a segment's basis for the split, by its own calendar periods."""
    if project.pool.basis == "paid_losses":
        return book.calendar["paid_losses"]
    if project.pool.basis == "shares":
        return lift(np.ones((len(book.time.calendar_years), 1)))
    weights = book.weights_in_use(pool_years - book.time.first_calendar_year)
    work = total(weight * book.history.counts[kind] for kind, weight in weights.items())
    if not project.pool.scale_weights:
        return work
    unit = lift(1.0)
    for kind in reversed(UNITS_OF_WORK):
        unit = when(weights[kind] <= 0, unit, weights[kind]) if kind in weights else unit
    return work / unit
