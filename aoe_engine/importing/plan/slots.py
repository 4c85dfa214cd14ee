"""Sets what an import brings against what a review needs: for each segment, a slot for each table."""

from __future__ import annotations

from typing import NamedTuple

from aoe_engine.importing.applying.expense_edits import held_expense
from aoe_engine.importing.plan.naming import options_for
from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.kinds import (
    AOE_KINDS,
    GIVEN_BY,
    WHOLE_COMPANY,
    Expense,
    FeeTerms,
    Piece,
    Triangle,
    Yearly,
    key_of,
    title_of,
)
from aoe_engine.project.data import WHOLES_AND_PARTS
from aoe_engine.project.timeline import date_of, long_date

AOE = "calendar.paid_aoe"
NEEDED = (*WHOLES_AND_PARTS[0], "transaction_counts", "paid_losses", "reported_losses", "case_reserves", AOE)


class Slot(NamedTuple):
    """One table of one segment.

    Its `state` is "read", "asked", "held" (by the project), "follows" (from the others), "pooled", "not needed" or
    "missing".
    """

    segment: str
    kind: str
    state: str
    row: Row | None = None
    total: float | None = None
    """The figure to tie out, which `total_is` describes."""
    total_is: str = ""

    @property
    def title(self) -> str:
        return title_of(self.kind)


def _latest_total(piece: Piece) -> tuple[float | None, str]:
    if isinstance(piece, Triangle):
        last = max(end for _, end in piece.cells)
        total = sum(value for (_, end), value in piece.cells.items() if end == last)
        return total, f"the diagonal at {long_date(date_of(last))}"
    if isinstance(piece, Expense):
        last = piece.periods[-1][1]
        latest = {period: paid for period, paid in piece.totals.items() if period[0] >= last - 12}
        return sum(
            latest.values()
        ), f"the {sum(end - start for start, end in latest)} months to {long_date(date_of(last))}"
    if isinstance(piece, FeeTerms):
        return piece.values.get(
            "report", piece.values.get("flat")
        ), "a year" if "flat" in piece.values else "a new claim"
    assert isinstance(piece, Yearly)
    if piece.field == "ultimate_losses":
        return sum(piece.values.values()), "all origins"
    return piece.values[max(piece.values)], str(max(piece.values))


def _slot_kind(kind: str) -> str:
    return AOE if kind in AOE_KINDS else next((whole for whole, parts in GIVEN_BY.items() if kind in parts), kind)


def slots_of(plan: Plan) -> list[Slot]:
    """Return a slot for each segment and each table that is needed or brought, segment by segment."""
    project = plan.project
    held = {each.name: each for each in project.segments if each.has_data or len(project.segments) > 1}
    spelt = {name.casefold(): name for name in held}
    found: dict[tuple[str, str], Slot] = {}
    for row in plan.rows:
        for piece in row.tables:
            name = spelt.setdefault(str(piece.segment).strip().casefold(), str(piece.segment).strip())
            kind = _slot_kind(key_of(piece))
            if row.block or kind in (*NEEDED, "paid_dcc"):  # a loss run gives a dozen lesser tables too
                found[name, kind] = Slot(name, kind, "read", row, *_latest_total(piece))
    only = next(iter(spelt.values())) if len(spelt) == 1 else project.segments[0].name
    for row in (row for row in plan.rows if row.problem and row.block and row.kind):
        name = (row.segments or [WHOLE_COMPANY if row.is_aoe and len(spelt) > 1 else only])[0]
        name = spelt.setdefault(name.casefold(), name)
        found[name, _slot_kind(row.kind)] = Slot(name, _slot_kind(row.kind), "asked", row)
    names = sorted(spelt.values(), key=lambda name: name == WHOLE_COMPANY) or [only]
    has_pool = (WHOLE_COMPANY, AOE) in found or project.pool.holds_amounts

    def state(name: str, kind: str) -> str:
        segment = held.get(name)
        own = set(segment.filled_triangles) if segment else set()
        if kind in own or (kind == AOE and held_expense(project, segment, name == WHOLE_COMPANY)):
            return "held"
        own |= {each for owner, each in found if owner == name}
        if kind == AOE and (has_pool or "fees" in own):
            return "pooled" if has_pool else "not needed"
        is_given = any(kind in three and len(own.intersection(three)) > 1 for three in WHOLES_AND_PARTS)
        return "follows" if is_given else "missing"

    kinds = dict.fromkeys((*NEEDED, *(kind for _, kind in found)))
    return [
        found.get((name, kind)) or Slot(name, kind, state(name, kind))
        for name in names
        for kind in kinds
        if (name, kind) in found or (kind in NEEDED and name != WHOLE_COMPANY)
    ]


def _table_for(slot: Slot, row: Row) -> str | None:
    """Return the table that a row's block would have to be to fill a slot, if it can be that."""
    options = options_for(row.block) if row.block else {}
    return next((kind for kind in (AOE_KINDS if slot.kind == AOE else [slot.kind]) if kind in options), None)


def could_fill(plan: Plan, slot: Slot) -> list[Row]:
    """Return the blocks that are left out and could fill a slot, those that are named for its table first."""
    rows = [row for row in plan.rows if not row.is_taken and _table_for(slot, row)]
    return sorted(rows, key=lambda row: (row.kind != slot.kind, bool(row.block and row.block.is_diagonal)))


def with_slot_filled(plan: Plan, slot: Slot, row: Row) -> Plan:
    """Return the plan with a block taken for a slot, still to be made."""
    return plan.with_answer(row, "table", _table_for(slot, row)).with_answer(row, "segment", slot.segment)
