"""What an import did, in words."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.importing.guesses import VARIOUS
from aoe_engine.importing.plan.plan import Reading
from aoe_engine.importing.tables.kinds import Triangle
from aoe_engine.project.imports import Tally


def reconciliation(tallies: Sequence[Tally]) -> list[list[str]]:
    """As rows of text, under a row of headings."""
    rows = [["Rows", "Count", *tallies[0].amounts]]
    rows += [
        [each.label, f"{each.rows:,}", *(f"{amount:,.2f}" for amount in each.amounts.values())] for each in tallies
    ]
    return rows


def account(reading: Reading) -> str:
    lines = [
        f"Read {sheet.where()}, {area}: {layout}." if not sheet.is_sample else f"Read {sheet.where()}: {layout}."
        for sheet, area, layout in reading.areas
    ]
    lines += [
        f"  {guess.label}: {guess.text}" for guess in reading.guesses.made.values() if guess.value not in ("", VARIOUS)
    ]
    for segment in dict.fromkeys(piece.segment for piece in reading.pieces):
        own = [piece for piece in reading.pieces if piece.segment == segment]
        sizes = (len(piece.cells if isinstance(piece, Triangle) else piece.values) for piece in own)
        lines.append(
            f"Into {segment}: " + ", ".join(f"{piece.title} ({size:,})" for piece, size in zip(own, sizes)) + "."
        )
    if reading.loss_run:
        rows = reconciliation(reading.loss_run.tallies)
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines += ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    return "\n".join([*lines, *(f"Note: {note}" for note in reading.guesses.notes)])
