"""The edits that put a triangle, and what came with it, into a segment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from aoe_engine.importing.tables.kinds import Triangle
from aoe_engine.project.assumptions import Developments
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import Edit, Path, value_at
from aoe_engine.project.model import Project, Segment, origin_year
from aoe_engine.project.timeline import date_of, origin_label, timeline_of

_BY_AGE: dict[str, Path] = {
    **{name: ("development", name) for name in Developments.model_fields},
    "open_counts": ("open_share",),
    "closed_counts": ("open_share",),
    "transaction_counts": ("closing_share",),
}
_BY_MONTH = ("work_by_month", "claims_by_month")
_Rows = dict[str, dict[int, float]]


def triangle_edits(piece: Triangle, segment: Segment, dates: Project) -> tuple[list[Edit], list[Edit]]:
    """Return the edits that clear the old triangle, and then those that put the new one in.

    `dates` has the valuation date and the cycle that the data calls for.
    """
    name, year_end = piece.table, dates.year_end_month

    def label(start: int) -> str:
        return origin_label(start, piece.origin_months, year_end)

    def cells(path: Path, figures: Mapping[tuple[int, int], float]) -> list[Edit]:
        by_start: dict[int, dict[int, float]] = defaultdict(dict)
        for (start, end), value in sorted(figures.items()):
            by_start[start][end - start] = value
        rows = {label(start): row for start, row in by_start.items()}
        if held := value_at(segment, path) if piece.merges else None:
            # An older file adds what is missing, and does not undo what a later one has restated.
            is_older = any(age > piece.valuation - start for start in by_start for age in held.get(label(start), ()))
            rows = _merged(rows, held) if is_older else _merged(held, rows)
        return [(path, rows)] if rows else []

    replaced: list[Path] = [("triangles", name), ("prior_origins", name)]
    replaced += [("occurred", age, name) for age in segment.occurred]
    if name == "reported_counts":
        replaced += [(field,) for field in _BY_MONTH]
    if name in ("open_counts", "closed_counts") and name in segment.filled_triangles:
        replaced += [("durations",), ("durations_occurred",)]
    edits = cells(("triangles", name), piece.cells)
    edits += [edit for age, part in piece.occurred.items() for edit in cells(("occurred", age, name), part)]
    edits += [
        ((field, origin_label(month - 1, 1, year_end)), count)
        for field in _BY_MONTH
        for month, count in getattr(piece, field).items()
    ]
    edits += [(("prior_origins", name, year), value) for year, value in _prior_by_year(piece, dates).items()]
    if piece.durations:
        edits += [(("durations",), piece.durations), (("durations_occurred",), piece.durations_occurred)]
    if piece.holds_prior:
        edits += _exclude_from_ratios(piece, label(min(piece.cells)[0]))
    return [] if piece.merges else [(path, None) for path in replaced], edits


def _merged(under: _Rows, over: _Rows) -> _Rows:
    """Return the figures of two triangles in order, with those of `over` where both have one."""
    rows = {origin: under.get(origin, {}) | over.get(origin, {}) for origin in sorted({*under, *over})}
    return {origin: dict(sorted(row.items())) for origin, row in rows.items()}


def _prior_by_year(piece: Triangle, dates: Project) -> dict[int, float]:
    """Return the row "Prior" as at the end of each calendar period or, for a table of events, within it."""
    time, by_year = timeline_of(dates), dict[int, float]()
    in_step = dates.year_end_month if time.at_year_ends else time.valuation
    for month, value in sorted(piece.prior.items()):
        end = min(month + (in_step - month) % 12, time.valuation)
        year = origin_year(date_of(end), dates.year_end_month)
        if TRIANGLES[piece.table].nature == "period":
            by_year[year] = by_year.get(year, 0.0) + value
        elif month == end:
            by_year[year] = value
    return by_year


def _exclude_from_ratios(piece: Triangle, origin: str) -> Iterator[Edit]:
    """Yield the edits that strike an origin "and prior" out of the ratios by age.

    Such an origin holds claims of all ages, and leaves no work outside the triangles.
    """
    yield ("complete_history",), True
    first, path = min(piece.cells)[0], _BY_AGE.get(piece.table)
    if path and (path[0] == "development" or piece.origin_months == 12):
        yield from (((*path, "excluded", origin, end - start), True) for start, end in piece.cells if start == first)
