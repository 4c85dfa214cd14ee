"""Decides whether a table replaces the figures that the project has already, or adds to them."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.importing.applying.expense_edits import held_expense
from aoe_engine.importing.applying.period_lengths import dates_in_use
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.words import BY_YEAR
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, Piece, Triangle, Yearly
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.model import Project, Segment

_GIVES = {
    "closed_with_payment": "closed_counts",
    "payment_counts": "transaction_counts",
    "incurred_with_ibnr": "reported_losses",
}


def path_of(piece: Yearly) -> Path:
    """Return the place in a segment at which a figure by year is kept."""
    paths: dict[str, Path] = {"premium": ("premium",), "ultimates": ("ultimates", "losses")}
    return paths.get(BY_YEAR[piece.field], (BY_YEAR[piece.field], piece.field))


def _held(piece: Piece, segment: Segment | None, project: Project) -> int:
    """Count the figures that the project has already where a table would go."""
    if isinstance(piece, Expense) or piece.segment == WHOLE_COMPANY or getattr(piece, "table", "") == "paid_aoe":
        return held_expense(project, segment, piece.segment == WHOLE_COMPANY)
    if isinstance(piece, Triangle):
        rows = getattr(segment.triangles, _GIVES.get(piece.table, piece.table), {}) if segment else {}
        return sum(map(len, rows.values()))
    figures = value_at(segment, path_of(piece))
    if isinstance(figures, dict):
        return len(figures)
    return 0 if figures is None else 1


def settle_merging(
    pieces: Sequence[Piece], project: Project, guesses: Guesses, is_diagonal: bool, moves_back: bool
) -> str:
    """Decide whether one row's tables replace what is there or add to it, and return that in words.

    `moves_back` says that the user has given the project an earlier date, so that an older table is meant to replace.
    """
    segments = {each.name.casefold(): each for each in project.segments}
    pairs = [(piece, segments.get((piece.segment or "").strip().casefold())) for piece in pieces]
    count = sum(_held(piece, segment, project) for piece, segment in pairs)
    is_older = (
        any(
            isinstance(piece, Triangle)
            and segment
            and piece.table in segment.filled_triangles
            and max(dates_in_use(project, segment, piece.table), default=0) > piece.valuation
            for piece, segment in pairs
        )
        and not moves_back
    )
    if all(isinstance(piece, Expense) for piece in pieces):
        return "Replaces the paid AOE of the same years" if count else ""
    merges = bool(guesses.settle("merge", project.prior is not None or is_diagonal or is_older))
    for piece in pieces:
        piece.merges = merges
    if not count:
        del guesses.made["merge"]
        return ""
    if merges:
        effect = "which stay, being later" if is_older else "and replaces those that it has too"
        return f"Adds to {count:,} figures, {effect}"
    return f"Replaces {count:,} {'figures' if count > 1 else 'figure'}"
