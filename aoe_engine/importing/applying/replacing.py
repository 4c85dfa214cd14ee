"""Decides whether a table replaces the figures that the project has already, or adds to them."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.importing.applying.expense_edits import held_expense
from aoe_engine.importing.applying.period_lengths import dates_in_use
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.words import BY_YEAR
from aoe_engine.importing.tables.kinds import (
    GIVEN_BY,
    WHOLE_COMPANY,
    Expense,
    FeeTerms,
    Piece,
    Triangle,
    Yearly,
    key_of,
)
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.model import Project, Segment

_GIVES = {parts[0]: whole for whole, parts in GIVEN_BY.items()}


def path_of(piece: Yearly) -> Path:
    """Return the place in a segment at which a figure by year is kept."""
    paths: dict[str, Path] = {"premium": ("premium",), "ultimates": ("ultimates", "losses")}
    return paths.get(BY_YEAR[piece.field], (BY_YEAR[piece.field], piece.field))


def _held(piece: Piece, segment: Segment | None, project: Project) -> int:
    """Count the figures that the project has already where a table would go."""
    if isinstance(piece, FeeTerms):
        fees = project.fees if piece.segment == WHOLE_COMPANY else getattr(segment, "fees", None)
        return sum(getattr(fees, name, None) is not None for name in piece.values if name != "covered_years")
    if isinstance(piece, Expense) or piece.segment == WHOLE_COMPANY or key_of(piece) == "paid_aoe":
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
) -> tuple[bool, str]:
    """Decide whether one row's tables add to what is there, rather than replace it, and say that in words too.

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
        return True, "Replaces the paid AOE of the same years" if count else ""
    merges = bool(guesses.settle("merge", project.prior is not None or is_diagonal or is_older))
    if not count:
        del guesses.made["merge"]
        return merges, ""
    if merges:
        effect = "which stay, being later" if is_older else "and replaces those that it has too"
        return True, f"Adds to {count:,} figures, {effect}"
    return False, f"Replaces {count:,} {'figures' if count > 1 else 'figure'}"
