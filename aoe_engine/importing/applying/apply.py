"""Puts tables that have been read into a project, and fits the project's dates and segments to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.importing.applying.dates import check_move, dates_for, part_year_end
from aoe_engine.importing.applying.expense_edits import as_expense, pool_edits, segment_edits
from aoe_engine.importing.applying.period_lengths import dates_in_use, fit_period_lengths
from aoe_engine.importing.applying.replacing import path_of
from aoe_engine.importing.applying.triangle_edits import triangle_edits
from aoe_engine.importing.guesses import Guesses, first_few
from aoe_engine.importing.tables.kinds import WHOLE_COMPANY, Expense, FeeTerms, Piece, Triangle, Yearly, is_aoe
from aoe_engine.project.edits import Edit, apply_edits, validated, value_at
from aoe_engine.project.model import Pool, Project, Segment
from aoe_engine.project.timeline import Timeline, date_of, long_date, month_of, origin_label, timeline_of

M = TypeVar("M", Segment, Pool, Project)


def apply(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> Project:
    """Return the project with the tables in it. Every table must name its segment."""
    try:
        return _apply(project, pieces, guesses)
    except InvalidInputError as error:
        raise AoeError(f"{pieces[0].where}: {error.reason}.") from error


def _apply(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> Project:
    project = _with_segments(project, [str(each.segment) for each in pieces if each.segment != WHOLE_COMPANY], guesses)
    dates = dates_for(project, pieces, guesses)
    pieces = [_without_stray_part_year(piece, dates, guesses) for piece in pieces]
    places = {segment.name.casefold(): index for index, segment in enumerate(project.segments)}
    own: dict[int, list[Piece]] = {}
    for piece in (piece for piece in pieces if piece.segment != WHOLE_COMPANY):
        own.setdefault(places[str(piece.segment).strip().casefold()], []).append(piece)
    segments = [
        _filled(project, each, own[at], dates, guesses) if at in own else each
        for at, each in enumerate(project.segments)
    ]
    for piece in (piece for piece in pieces if piece.segment == WHOLE_COMPANY and not isinstance(piece, Triangle)):
        if isinstance(piece, FeeTerms):
            dates = _edited(dates, piece, [], _fee_edits(piece))
            continue
        expense = as_expense(piece, dates.year_end_month) if isinstance(piece, Yearly) else piece
        pool = _edited(dates.pool, piece, *pool_edits(expense, dates.pool, dates.year_end_month, guesses))
        dates = apply_edits(dates, [(("pool",), pool)])
        if len(segments) == 1:  # its own figures would keep it from the pool
            segments = [apply_edits(segments[0], segment_edits(expense, segments[0], dates.year_end_month)[0])]
    placed = _with_first_years(project, segments, dates, set(own))
    for index, tables in own.items():
        for piece in (each for each in tables if isinstance(each, Triangle)):
            _check_fit(placed, placed.segments[index], piece, guesses)
    if placed.valuation_date != project.valuation_date:
        check_move(project, placed, [each for each in pieces if isinstance(each, Triangle)], guesses)
    return placed


def _edited(model: M, piece: Piece, cleared: list[Edit], edits: list[Edit]) -> M:
    """Clear and then fill a segment or the pool, and name the table if a figure is refused."""
    try:
        return apply_edits(apply_edits(model, cleared), edits)
    except InvalidInputError as error:
        at = ", ".join(str(key) for key in error.path if str(key)[0].isdigit())
        raise AoeError(f"{piece.where}: {piece.title}{f' at {at}' if at else ''}: {error.reason}.") from error


def _filled(project: Project, segment: Segment, pieces: Sequence[Piece], dates: Project, guesses: Guesses) -> Segment:
    """Return the segment with its tables in it. `dates` is a bare project with the new valuation date."""
    segment = fit_period_lengths(project, segment, [piece for piece in pieces if isinstance(piece, Triangle)])
    for piece in pieces:
        if isinstance(piece, Triangle):
            edits = triangle_edits(piece, segment, dates)
        elif isinstance(piece, Expense):
            edits = segment_edits(piece, segment, dates.year_end_month)
            _remark_on_gaps(piece, dates, guesses)
        elif isinstance(piece, FeeTerms):
            edits = [], _fee_edits(piece)
        else:
            edits = _yearly_edits(piece, dates, guesses)
        segment = _edited(segment, piece, *edits)
    return _from_first_origin(segment)


def _with_segments(project: Project, names: Sequence[str], guesses: Guesses) -> Project:
    """Add the segments that the project lacks. A new project's one empty segment takes the first new name."""
    held, first = [segment.name for segment in project.segments], project.segments[0]
    known = {name.casefold() for name in held}
    first_spellings = {name.strip().casefold(): name for name in reversed(names)}
    new = sorted((name for key, name in first_spellings.items() if key not in known), key=names.index)
    if not new:
        return project
    if any(segment.has_data for segment in project.segments):
        guesses.note(
            f"New segments are added: {', '.join(map(repr, new))}. The project already has: {', '.join(held)}."
        )
    segments = list(project.segments)
    if held == [Segment().name] and not first.has_data and first.name not in names:
        segments = [apply_edits(first, [(("name",), new.pop(0))])]
    return apply_edits(project, [(("segments",), (*segments, *(validated(Segment, {"name": name}) for name in new)))])


def _without_stray_part_year(piece: Piece, dates: Project, guesses: Guesses) -> Piece:
    """Drop a last part year that does not fit the valuation date, since it would pass for the whole."""
    end, valuation = part_year_end(piece, dates.year_end_month), month_of(dates.valuation_date)
    if end == valuation and not is_aoe(piece) and dates.evaluations != "year_end":
        guesses.note(
            f"{piece.title} is by calendar year, but the periods of the triangles are twelve months to the "
            "valuation date. Its last year is left out."
        )
    elif end in (None, valuation):
        return piece
    else:
        guesses.note(
            f"{piece.title}: the part year to {long_date(date_of(end or 0))} is left out, since the valuation "
            "date is another."
        )
    if isinstance(piece, Expense):
        return replace(
            piece,
            accounts={name: {key: paid[key] for key in paid if key[1] != end} for name, paid in piece.accounts.items()},
        )
    assert isinstance(piece, Yearly)
    return replace(
        piece, values={year: value for year, value in piece.values.items() if year < max(piece.values)}, through=None
    )


def _remark_on_gaps(piece: Expense, dates: Project, guesses: Guesses) -> None:
    gaps = [end for (_, end), (start, _) in pairwise(piece.periods) if start > end]
    if gaps:
        guesses.note(
            f"{piece.where} lacks the period after {long_date(date_of(gaps[0]))}, so that year's paid AOE is not known."
        )


def _yearly_edits(piece: Yearly, dates: Project, guesses: Guesses) -> tuple[list[Edit], list[Edit]]:
    """Return the edits that clear a figure by year, and then those that put it in."""
    path, last = path_of(piece), dates.first_origin_year
    if max(piece.values, default=0) > last:
        guesses.note(f"{piece.title}: the years after {last} are kept, but not used at this valuation date.")
    if path[0] == "balances":
        if last not in piece.values:
            guesses.note(f"{piece.title} is left out: only the figure for {last} could be used, and there is none.")
        return [], [(path, piece.values[last])] if last in piece.values else []
    cleared: list[Edit] = [] if piece.merges else [(path, None)]
    return cleared, [((*path, year), value) for year, value in sorted(piece.values.items())]


def _fee_edits(piece: FeeTerms) -> list[Edit]:
    return [(("fees", name), value) for name, value in piece.values.items()]


def _from_first_origin(segment: Segment) -> Segment:
    """Start a segment at its first origin: triangles by quarter, say, need not begin with a first quarter."""
    first = min((origin for _, cells in segment.triangles for origin in cells), default="")
    return apply_edits(segment, [(("months_skipped",), (int(first[6:] or 1) - 1) * segment.origin_months)])


def _with_first_years(project: Project, segments: Sequence[Segment], dates: Project, touched: set[int]) -> Project:
    """Start the project with its earliest origin, and a segment whose data starts later with its own."""
    firsts: dict[int, int] = {}
    for index, segment in enumerate(segments):
        years = [int(origin[:4]) for _, cells in segment.triangles for origin in cells]
        before = project.segments[index]
        if before.filled_triangles and index not in touched:
            firsts[index] = before.first_origin_year or project.first_origin_year
        elif years:
            firsts[index] = min(years)
    by_year = [year for segment in segments for _, values in segment.calendar for year in values]
    by_year += [*dates.pool.years_of_aoe, *(year for each in segments for year in each.years_of_aoe)]
    earliest = min(firsts.values() or by_year, default=project.first_origin_year)
    first = min(earliest, dates.first_origin_year)
    fitted = []
    for index, segment in enumerate(segments):
        own = min(firsts.get(index, segment.first_origin_year or first), dates.first_origin_year)
        wanted = None if own == first else own
        fitted.append(
            segment if wanted == segment.first_origin_year else apply_edits(segment, [(("first_origin_year",), wanted)])
        )
    return apply_edits(dates, [(("first_origin_year",), first), (("segments",), tuple(fitted))])


@lru_cache(maxsize=1)
def _room(time: Timeline) -> frozenset[tuple[int, int]]:
    """Return the cells that a timeline has room for, keyed as a triangle's are."""
    return frozenset(zip(time.starts[time.holds.nonzero()[0]].tolist(), time.evaluated[time.holds].tolist()))


def _check_fit(project: Project, segment: Segment, piece: Triangle, guesses: Guesses) -> None:
    """Refuse a triangle with a figure off the project's evaluation dates, and note the cells that it leaves empty."""
    time = timeline_of(project, segment)
    room = _room(time)
    if strays := sorted(set(piece.cells) - room):
        start, end = strays[0]
        raise AoeError(
            f"{piece.where}: origin {origin_label(start, piece.origin_months, time.year_end_month)} has a figure at "
            f"{long_date(date_of(end))}, which is not one of the project's evaluation dates up to "
            f"{long_date(project.valuation_date)}. Check the valuation date."
        )
    if len(piece.cells) == len(room):  # it is full
        return
    starts, ends = (set(each) for each in zip(*piece.cells))
    latest = max(ends)
    held = value_at(segment, ("triangles", piece.table))
    if latest < time.valuation and not (piece.merges and time.valuation in dates_in_use(project, segment, piece.table)):
        guesses.note(f"{piece.title} ends at {long_date(date_of(latest))}, before the valuation date.")
    empty = [
        (origin_label(start, piece.origin_months, time.year_end_month), end - start)
        for start, end in sorted(room - piece.cells.keys())
        if start in starts and end in ends
    ]
    if holes := [f"{origin} at {age}" for origin, age in empty if age not in held[origin]]:
        guesses.note(f"{piece.title}: empty cells stay unknown: {first_few(holes, 4)}.")
    if missing := [origin for origin in time.origins if origin not in held]:
        guesses.note(f"{piece.title} has no figures for {first_few(missing, 6)}: they stay unknown.")
