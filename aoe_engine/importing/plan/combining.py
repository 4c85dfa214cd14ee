"""The rules that make one table of each kind for each segment: parts are added up, and dates laid over one another."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from operator import add, sub
from typing import NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.importing.applying.replacing import settle_merging
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.plan.rows import Job, Row, Rows
from aoe_engine.importing.tables.expense import by_calendar_period
from aoe_engine.importing.tables.kinds import GIVEN_BY, PARTS, Expense, Piece, Triangle, Yearly, key_of, title_of
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import date_of

_DCC_IN = {"paid_losses": ["paid_dcc"], "reported_losses": ["reported_dcc", "paid_dcc"]}


class _Read(NamedTuple):
    """A table, with the row that it mainly came from and the notes on how it was made."""

    row: Row
    piece: Piece
    notes: tuple[str, ...] = ()


def merged_or_replacing(rows: Rows, job: Job) -> Iterator[Row]:
    """A table replaces the one that the project has. A diagonal, an older file, or any after a roll is merged in."""
    date = job.choices.valuation_date
    moves_back = bool(date and date < job.project.valuation_date and not job.choices.merge)

    def settle(row: Row, guesses: Guesses) -> Row:
        is_diagonal = bool(row.block and row.block.is_diagonal)
        merges, effect = settle_merging(row.pieces, job.project, guesses, is_diagonal, moves_back)
        return replace(row, pieces=[replace(piece, merges=merges) for piece in row.pieces], replaces=effect)

    yield from (row.tried(partial(settle, row)) for row in rows if row.pieces)


def into_tables(rows: Rows, job: Job) -> Iterator[Row]:
    by_segment: dict[str, dict[str, list[_Read]]] = {}
    for row in rows:
        for piece in row.pieces:
            own = by_segment.setdefault((piece.segment or "").strip().casefold(), {})
            own.setdefault(key_of(piece), []).append(_Read(row, piece))
    made: dict[Row, list[_Read]] = {}
    for groups in by_segment.values():
        found = {kind: _as_one(group) for kind, group in groups.items()}
        for each in list(_from_parts(found, job.project)):
            kind = key_of(each.piece)
            found[kind] = _as_one([found[kind], each]) if kind in found else each
        for kind, each in found.items():
            if kind not in PARTS:
                made.setdefault(each.row, []).append(_without_dcc(each, found))
    for row, tables in made.items():
        yield replace(
            row.noting(*(note for each in tables for note in each.notes)), tables=[each.piece for each in tables]
        )


def _without_dcc(read: _Read, found: dict[str, _Read]) -> _Read:
    """Take DCC off losses that include it, if the import has the DCC for all their cells."""
    row, losses, notes = read
    if not (isinstance(losses, Triangle) and losses.has_dcc):
        return read
    for dcc in (found[name].piece for name in _DCC_IN.get(losses.table, []) if name in found):
        if isinstance(dcc, Triangle) and set(losses.cells) <= set(dcc.cells):
            note = f"These losses include DCC, so '{dcc.title}' is taken off them."
            return _Read(row, _cell_by_cell(losses, dcc, sub, losses.table), (*notes, note))
    return _Read(row, losses, (*notes, "These losses include DCC."))


def _as_one(group: list[_Read]) -> _Read:
    """Merge tables of one segment and kind. Parts are added up; otherwise the later table's figure stands."""

    def order(each: _Read) -> tuple[int, bool, int]:
        return getattr(each.piece, "valuation", each.row.series or 0), bool(each.row.block), each.row.rank

    group = sorted(group, key=order)
    (row, last, notes), pieces = group[-1], [each.piece for each in group]
    if len(group) == 1:
        return group[0]
    if isinstance(last, Expense):
        whole = replace(last, accounts={}, shares={})
        for each in (each for each in pieces if isinstance(each, Expense)):
            whole.shares |= each.shares
            for name, paid in each.accounts.items():
                whole.accounts.setdefault(name, {}).update(paid)
        return _Read(row, whole, notes)
    if not isinstance(last, Triangle):
        values = {key: value for each in pieces for key, value in getattr(each, "values", {}).items()}
        return _Read(row, replace(last, values=values) if isinstance(last, Yearly) else last, notes)
    triangles = [each for each in pieces if isinstance(each, Triangle)]
    if row.is_part:
        return _Read(row, reduce(lambda one, other: _cell_by_cell(one, other, add, one.table), triangles), notes)
    if any(each.row.listing for each in group) and any(each.row.block for each in group):
        notes += (f"A loss run gives {last.title.lower()} too. Where both have a figure, the later table's stands.",)
    alike = [each for each in triangles if each.origin_months == last.origin_months]
    cells = {key: value for each in alike for key, value in each.cells.items()}
    if row.series:  # a claim's state at a date is best told by the run of that date
        cells |= {key: value for each in alike for key, value in each.cells.items() if key[1] == each.valuation}
    prior = {end: value for each in alike for end, value in each.prior.items()}
    return _Read(row, replace(last, cells=cells, prior=prior), notes)


def _cell_by_cell(first: Triangle, second: Triangle, operate: Callable[[float, float], float], table: str) -> Triangle:
    cells = {
        key: round(operate(value, second.cells[key]), 9) for key, value in first.cells.items() if key in second.cells
    }
    if not cells or first.origin_months != second.origin_months:
        raise AoeError(
            f"{first.where} and {second.where} give {title_of(table).lower()} together, but have no cell in common."
        )
    # The annual statement's prior row of bulk reserves is on another footing than that of incurred losses.
    prior = {end: operate(value, second.prior[end]) for end, value in first.prior.items() if end in second.prior}
    return replace(first, table=table, cells=cells, prior=prior, merges=first.merges or second.merges)


def _from_parts(found: dict[str, _Read], project: Project) -> Iterator[_Read]:
    """Yield the tables that a segment's others give, such as closed counts from those with and without payment."""
    parts = {kind: each.piece for kind, each in found.items() if isinstance(each.piece, Triangle)}
    for table, (first, second) in GIVEN_BY.items():
        if first in parts and second in parts:
            word, operate = ("less", sub) if second == "ibnr" else ("plus", add)
            note = f"{title_of(table)} are '{title_of(first)}' {word} '{title_of(second)}'."
            yield _Read(found[first].row, _cell_by_cell(parts[first], parts[second], operate, table), (note,))
    has_bulk_history = "ibnr" in parts and len({end for _, end in parts["ibnr"].cells}) > 1
    if (incurred := parts.get("incurred_with_ibnr")) and not has_bulk_history:
        latest: dict[int, float] = {}
        for (start, end), value in incurred.cells.items():
            year = origin_year(date_of(start + 1), project.year_end_month)
            if end == incurred.valuation:
                latest[year] = latest.get(year, 0.0) + value
        ultimates = Yearly("ultimate_losses", incurred.segment, incurred.where, latest, merges=incurred.merges)
        note = "These incurred losses include IBNR, so their latest diagonal is taken as the ultimate losses."
        yield _Read(found["incurred_with_ibnr"].row, ultimates, (note,))
    if "paid_aoe" in parts:
        note = "Paid AOE by calendar year is the step between diagonals, and lacks any origins older than the table's."
        yield _Read(found["paid_aoe"].row, by_calendar_period(parts["paid_aoe"]), (note,))
