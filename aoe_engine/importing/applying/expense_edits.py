"""The edits that put paid AOE into a segment or the pool. They replace the years that it covers, and no others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from aoe_engine.errors import AoeError
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.tables.kinds import Expense, Yearly
from aoe_engine.project.edits import Edit, Path
from aoe_engine.project.model import Pool, Project, Segment, origin_year
from aoe_engine.project.timeline import date_of, long_date, origin_label

Period = tuple[int, int]


def held_expense(project: Project, segment: Segment | None, is_pool: bool) -> int:
    """Count the entries of paid AOE that the segment, or the pool, has already."""
    own = [segment] if segment else []
    if not segment and is_pool and len(project.segments) == 1:
        own = [project.segments[0]]
    count = sum(len(each.calendar.paid_aoe) + len(each.paid_aoe_by_period) for each in own)
    if is_pool:
        pool = project.pool
        count += len(pool.paid_aoe) + len(pool.paid_aoe_by_period) + len(pool.categories)
    return count


def as_expense(piece: Yearly, year_end: int) -> Expense:
    """Turn paid AOE by year into an expense by period, with no accounts."""
    ends = {year: year * 12 + year_end for year in piece.values}
    paid = {
        (end - 12, piece.through if piece.through and year == max(ends) else end): piece.values[year]
        for year, end in ends.items()
    }
    return Expense(piece.segment, piece.where, {"": paid})


def _keyed(paid: Mapping[Period, float], piece: Expense, year_end: int) -> tuple[dict[int, float], dict[str, float]]:
    """Sort the amounts into those of whole years, by year, and those of quarters or months, by their labels."""
    years: dict[int, float] = {}
    parts: dict[str, float] = {}
    for (start, end), amount in paid.items():
        length = end - start
        # A short last period that opens a year, after whole years, is that year's figure so far.
        is_last_to_date = (start - year_end) % 12 == 0 and end == max(paid)[1]
        is_part_year = is_last_to_date and any(last - first == 12 for first, last in paid)
        if length not in (1, 3, 6) or is_part_year:
            years[origin_year(date_of(end), year_end)] = amount
        elif (start - year_end) % min(length, 3):
            raise AoeError(
                f"{piece.where}: its quarters do not line up with the project's year, which ends in month {year_end}."
            )
        else:
            starts = range(start, end, min(length, 3))
            parts |= {origin_label(each, min(length, 3), year_end): amount / len(starts) for each in starts}
    return years, parts


def _quarter_of(label: str) -> str:
    """Return the label of the quarter in which a month or a quarter lies."""
    return label if "Q" in label else f"{label[:4]} Q{(int(label[6:]) + 2) // 3}"


def _cleared(
    by_year: tuple[Path, Iterable[int]],
    by_part: tuple[Path, Iterable[str]],
    years: dict[int, float],
    parts: dict[str, float],
) -> Iterator[Edit]:
    """Yield the edits that clear what the new figures replace.

    A year's figure gives way to its parts, and parts to the year's. Other months of the same year stay.
    """
    touched = {int(label[:4]) for label in parts}
    quarters = set(map(_quarter_of, parts))
    yield from (((*by_year[0], year), None) for year in by_year[1] if year in years or year in touched)
    for label in by_part[1]:
        quarter = _quarter_of(label)
        if (
            int(label[:4]) in years
            or label in parts
            or (quarter in quarters and (quarter == label or quarter in parts))
        ):
            yield (*by_part[0], label), None


def _put(by_year: Path, by_part: Path, years: dict[int, float], parts: dict[str, float]) -> list[Edit]:
    return [
        *(((*by_year, year), paid) for year, paid in years.items()),
        *(((*by_part, label), paid) for label, paid in parts.items()),
    ]


def _totals(piece: Expense, year_end: int) -> tuple[dict[int, float], dict[str, float]]:
    """Return the expense of all accounts together, by year and by part of a year."""
    for (_, end), amount in piece.totals.items():
        if amount < 0 and not set(piece.accounts) - {""}:
            raise AoeError(
                f"{piece.where}: paid AOE up to {long_date(date_of(end))} is negative. Check its sign, or add it "
                "to the period before."
            )
    return _keyed(piece.totals, piece, year_end)


def segment_edits(piece: Expense, segment: Segment, year_end: int) -> tuple[list[Edit], list[Edit]]:
    """Return the edits that clear a segment's paid AOE for the same periods, and then those that put it in."""
    years, parts = _totals(piece, year_end)
    paths: tuple[Path, Path] = ("calendar", "paid_aoe"), ("paid_aoe_by_period",)
    cleared = list(
        _cleared((paths[0], segment.calendar.paid_aoe), (paths[1], segment.paid_aoe_by_period), years, parts)
    )
    return cleared, _put(*paths, years, parts)


def pool_edits(piece: Expense, pool: Pool, year_end: int, guesses: Guesses) -> tuple[list[Edit], list[Edit]]:
    """Return the edits that clear the pool's paid AOE for the same periods, and then those that put it in.

    An account that the pool has already keeps its share.
    """
    years, parts = _totals(piece, year_end)
    paths: tuple[Path, Path] = ("paid_aoe",), ("paid_aoe_by_period",)
    cleared = list(_cleared((paths[0], pool.paid_aoe), (paths[1], pool.paid_aoe_by_period), years, parts))
    for name, category in pool.categories.items():
        own: tuple[Path, Path] = ("categories", name, "paid"), ("categories", name, "paid_by_period")
        cleared += _cleared((own[0], category.paid), (own[1], category.paid_by_period), years, parts)
    if set(piece.accounts) == {""}:
        return cleared, _put(*paths, years, parts)
    spelt = {name.casefold(): name for name in pool.categories}
    accounts = {spelt.get(name.casefold(), name or "No account"): name for name in piece.accounts}
    kept = {year for each in pool.categories.values() for year in each.paid} - {int(label[:4]) for label in parts}
    edits: list[Edit] = []
    for name in dict.fromkeys((*pool.categories, *accounts)):
        paid = {period: piece.accounts.get(accounts.get(name, "\n"), {}).get(period, 0.0) for period in piece.periods}
        by_year, by_part = _keyed(paid, piece, year_end)
        if name in pool.categories:
            edits += _put(("categories", name, "paid"), ("categories", name, "paid_by_period"), by_year, by_part)
        else:
            fields: dict[str, Any] = {"paid": dict.fromkeys(kept, 0.0) | by_year, "paid_by_period": by_part}
            edits.append((("categories", name), fields | {"aoe_share": piece.shares.get(accounts[name], 1.0)}))
    if any(name in pool.categories for name in accounts):
        guesses.note("The accounts that the pool has already keep their shares.")
    return cleared, edits
