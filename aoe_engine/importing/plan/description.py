"""Describes a plan in words, for the command line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from aoe_engine.importing.plan.plan import Plan
from aoe_engine.importing.plan.rows import Row
from aoe_engine.importing.tables.kinds import Expense, Piece, Triangle
from aoe_engine.project.imports import Tally


def reconciliation(tallies: Sequence[Tally]) -> list[list[str]]:
    """Lay out a loss run's reconciliation as rows of text, under a row of headings."""
    rows = [["Rows", "Count", *tallies[0].amounts]]
    rows += [
        [each.label, f"{each.rows:,}", *(f"{amount:,.2f}" for amount in each.amounts.values())] for each in tallies
    ]
    return rows


def _size(piece: Piece) -> int:
    if isinstance(piece, Triangle):
        return len(piece.cells)
    return len(piece.periods if isinstance(piece, Expense) else piece.values)


def describe_plan(plan: Plan) -> str:
    """Say what was done with each block, what goes into each segment, and what is still open."""
    lines = [line for row in plan.rows for line in _of_row(row)]
    for segment in dict.fromkeys(table.segment for table in plan.tables):
        own = ", ".join(f"{each.title} ({_size(each):,})" for each in plan.tables if each.segment == segment)
        lines.append(f"Into {segment}: {own}.")
    if plan.result:
        lines.append(f"Valuation date: {plan.result.valuation_date}")
    lines += [f"Note: {note}" for each in (*(file.guesses for file in plan.files), plan.guesses) for note in each.notes]
    if plan.problem:
        lines.append(f"Open: {plan.problem}")
    return "\n".join(lines)


def _of_row(row: Row) -> Iterator[str]:
    named = f" '{row.block.titles[0][:60]}'" if row.block and row.block.titles else ""
    if not row.is_taken:
        yield f"{row.number}. Left out: {row.place}{named}. {row.left_out}."
        return
    yield f"{row.number}. Read {row.place}{f': {row.layout}' if row.layout else ''}."
    if row.joined_to:
        yield f"  With block {row.joined_to.number}."
        return
    for key, guess in row.made.items():
        if guess.value not in ("", None):
            source = f", from '{row.evidence[:80]}'" if key == "table" and row.evidence else ""
            yield f"  {guess.label}: {guess.text}{source}"
    if row.replaces:
        yield f"  {row.replaces}."
    if row.run:
        rows = reconciliation(row.run.tallies)
        widths = [max(map(len, column)) for column in zip(*rows)]
        yield from (
            "  " + "  ".join([each[0].ljust(widths[0]), *map(str.rjust, each[1:], widths[1:])]) for each in rows
        )
    yield from (f"  Note: {note}" for note in row.guesses.notes)
    if row.problem:
        yield f"  Open: {row.problem}"
