"""Combines the rows' tables into one for each segment and kind: parts are added up, and dates laid over one another."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from operator import add, sub

from aoe_engine.errors import AoeError
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.expense import by_calendar_period
from aoe_engine.importing.tables.kinds import KINDS, Expense, Piece, Triangle, Yearly
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import date_of

_WHOLES: dict[str, tuple[str, str, Callable[[float, float], float]]] = {
    "closed_counts": ("closed_with_payment", "closed_without_payment", add),
    "transaction_counts": ("payment_counts", "closings", add),
    "reported_losses": ("incurred_with_ibnr", "ibnr", sub),
}
"""For each triangle that two others can give: those two, and how they are combined."""
Read = tuple[Row, Piece]
"""A table, with the row of the plan that it was read from."""


def combined(rows: list[Row], project: Project) -> list[Read]:
    """Return one table for each segment and kind, each with the row that it mainly came from."""
    groups: dict[tuple[str, type, str], list[Read]] = {}
    for row in rows:
        for piece in row.pieces:
            groups.setdefault(_key(piece), []).append((row, piece))
    found = {key: _as_one(group) for key, group in groups.items()}
    made = [each for segment in dict.fromkeys(key[0] for key in found) for each in _from_parts(found, segment, project)]
    for row, piece in made:
        found[_key(piece)] = _as_one([*filter(None, [found.get(_key(piece))]), (row, piece)])
    found |= {key: _without_dcc(found, key) for key, (_, piece) in found.items() if getattr(piece, "has_dcc", False)}
    return [(row, piece) for row, piece in found.values() if getattr(piece, "table", "") not in _OF_PARTS]


def _without_dcc(found: dict[tuple[str, type, str], Read], key: tuple[str, type, str]) -> Read:
    """Take DCC off losses that include it, if the import has the DCC for all their cells."""
    (row, losses), (segment, _, table) = found[key], key
    assert isinstance(losses, Triangle)
    for name in {"paid_losses": ["paid_dcc"], "reported_losses": ["reported_dcc", "paid_dcc"]}.get(table, []):
        _, dcc = found.get((segment, Triangle, name), (None, None))
        if isinstance(dcc, Triangle) and set(losses.cells) <= set(dcc.cells):
            row.guesses.note(f"These losses include DCC, so '{dcc.title}' is taken off them.")
            return row, _cell_by_cell(losses, dcc, sub, table)
    row.guesses.note("These losses include DCC.")
    return row, losses


_OF_PARTS = {"paid_aoe", *(part for *parts, _ in _WHOLES.values() for part in parts)}


def _key(piece: Piece) -> tuple[str, type, str]:
    return (piece.segment or "").strip().casefold(), type(piece), getattr(piece, "table", getattr(piece, "field", ""))


def _as_one(group: list[Read]) -> Read:
    """Merge tables of one segment and kind. Parts are added up; otherwise the later table's figure stands."""

    def order(each: Read) -> tuple[int, bool, int]:
        return getattr(each[1], "valuation", each[0].series or 0), bool(each[0].block), each[0].rank

    group = sorted(group, key=order)
    row, last = group[-1]
    pieces = [piece for _, piece in group]
    if len(group) == 1:
        return row, last
    if isinstance(last, Yearly):
        return row, replace(
            last,
            values={year: value for each in pieces if isinstance(each, Yearly) for year, value in each.values.items()},
        )
    if isinstance(last, Expense):
        whole = replace(last, accounts={}, shares={})
        for each in (each for each in pieces if isinstance(each, Expense)):
            whole.shares |= each.shares
            for name, paid in each.accounts.items():
                whole.accounts.setdefault(name, {}).update(paid)
        return row, whole
    triangles = [each for each in pieces if isinstance(each, Triangle)]
    if row.is_part:
        return row, reduce(lambda one, other: _cell_by_cell(one, other, add, one.table), triangles)
    if any(each.listing for each, _ in group) and any(each.block for each, _ in group):
        row.guesses.note(
            f"A loss run gives {last.title.lower()} too. Where both have a figure, the later table's stands."
        )
    alike = [each for each in triangles if each.origin_months == last.origin_months]
    cells = {key: value for each in alike for key, value in each.cells.items()}
    if row.series:  # a claim's state at a date is best told by the run of that date
        cells |= {key: value for each in alike for key, value in each.cells.items() if key[1] == each.valuation}
    return row, replace(last, cells=cells, prior={end: value for each in alike for end, value in each.prior.items()})


def _cell_by_cell(first: Triangle, second: Triangle, operate: Callable[[float, float], float], table: str) -> Triangle:
    cells = {
        key: round(operate(value, second.cells[key]), 9) for key, value in first.cells.items() if key in second.cells
    }
    if not cells or first.origin_months != second.origin_months:
        raise AoeError(
            f"{first.where} and {second.where} give {KINDS[table].title.lower()} together, but have no cell in common."
        )
    # The annual statement's prior row of bulk reserves is on another footing than that of incurred losses.
    prior = {end: operate(value, second.prior[end]) for end, value in first.prior.items() if end in second.prior}
    return replace(first, table=table, cells=cells, prior=prior, merges=first.merges or second.merges)


def _from_parts(found: dict[tuple[str, type, str], Read], segment: str, project: Project) -> Iterator[Read]:
    """Yield the tables that a segment's other tables give, such as closed counts from those with and without
    payment."""

    def part(table: str) -> tuple[Row, Triangle] | None:
        row, piece = found.get((segment, Triangle, table), (None, None))
        return (row, piece) if row and isinstance(piece, Triangle) else None

    for table, (*names, operate) in _WHOLES.items():
        first, second = map(part, names)
        if first and second:
            word = "plus" if operate is add else "less"
            first[0].guesses.note(f"{KINDS[table].title} are '{first[1].title}' {word} '{second[1].title}'.")
            yield first[0], _cell_by_cell(first[1], second[1], operate, table)
    incurred, bulk = part("incurred_with_ibnr"), part("ibnr")
    if incurred and not (bulk and len({end for _, end in bulk[1].cells}) > 1):
        row, piece = incurred
        latest: dict[int, float] = {}
        for (start, end), value in piece.cells.items():
            year = origin_year(date_of(start + 1), project.year_end_month)
            if end == piece.valuation:
                latest[year] = latest.get(year, 0.0) + value
        row.guesses.note(
            "These incurred losses include IBNR, so their latest diagonal is taken as the ultimate losses."
        )
        yield row, Yearly("ultimate_losses", piece.segment, piece.where, latest, merges=piece.merges)
    if expense := part("paid_aoe"):
        yield expense[0], by_calendar_period(expense[1], expense[0].guesses)
