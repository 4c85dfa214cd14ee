"""Puts tables that have been read into a project, and fits the project's dates and segments to them."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.errors import AoeError, InvalidInputError
from aoe_engine.importing.applying.grain import age_step, dates_in_use, fit_grain
from aoe_engine.importing.applying.triangle_edits import triangle_edits
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.words import BY_YEAR
from aoe_engine.importing.tables.kinds import Piece, Triangle, Yearly
from aoe_engine.project.changes import add_segment
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import Edit, apply_edits, value_at
from aoe_engine.project.model import Project, Segment, origin_year, segment_index
from aoe_engine.project.timeline import date_of, long_date, month_of, origin_label, timeline_of


def place(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> Project:
    """Every piece must name its segment."""
    try:
        return _place(project, pieces, guesses)
    except InvalidInputError as error:
        raise AoeError(f"{pieces[0].where}: {error.reason}.") from error


def _place(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> Project:
    merge = guesses.settle("merge", project.prior is not None)  # a new diagonal adds to the history
    held = [segment.name for segment in project.segments]
    project = _with_segments(project, [str(piece.segment) for piece in pieces])
    if len(project.segments) > len(held) and any(segment.has_data for segment in project.segments):
        new = ", ".join(f"'{segment.name}'" for segment in project.segments[len(held) :])
        guesses.note(f"New segments are added: {new}. The project already has: {', '.join(held)}.")
    triangles = [piece for piece in pieces if isinstance(piece, Triangle)]
    dates = _dates(project, pieces, guesses)
    segments = list(project.segments)
    for index, segment in enumerate(segments):
        own = [piece for piece in pieces if segment_index(project, piece.segment) == index]
        segment = fit_grain(project, segment, [piece for piece in own if isinstance(piece, Triangle)], merge)
        for piece in own:
            edits = (
                triangle_edits(piece, segment, dates, merge)
                if isinstance(piece, Triangle)
                else _yearly_edits(piece, dates, merge, guesses)
            )
            try:
                segment = apply_edits(apply_edits(segment, edits[0]), edits[1])
            except InvalidInputError as error:
                at = ", ".join(str(key) for key in error.path if str(key)[0].isdigit())
                raise AoeError(f"{piece.where}: {piece.title}{f' at {at}' if at else ''}: {error.reason}.") from error
        segments[index] = _from_first_origin(segment) if own else segment
    placed = _with_first_years(project, segments, dates, {segment_index(project, piece.segment) for piece in pieces})
    for piece in triangles:
        _check_fit(placed, piece, guesses)
    if placed.valuation_date != project.valuation_date:
        _check_move(project, placed, triangles, guesses)
    return placed


def _check_move(before: Project, after: Project, triangles: Sequence[Triangle], guesses: Guesses) -> None:
    """Ask before a new valuation date puts figures of the other triangles out of use."""
    replaced = {(segment_index(after, piece.segment), piece.table) for piece in triangles}
    for index, (old, new) in enumerate(zip(before.segments, after.segments)):
        for name in old.filled_triangles:
            if (index, name) not in replaced and dates_in_use(before, old, name) - dates_in_use(after, new, name):
                doubt = (
                    f"The file reaches {long_date(after.valuation_date)}, but the project is valued at "
                    f"{long_date(before.valuation_date)}. At the file's date, some {TRIANGLES[name].title.lower()} of "
                    f"'{old.name}' would not be used."
                )
                guesses.settle("valuation_date", None, doubt)


def _with_segments(project: Project, names: Sequence[str]) -> Project:
    """A new project's one empty segment takes the first name that comes."""
    for name in dict.fromkeys(names):
        known = [segment.name.casefold() for segment in project.segments]
        if name.strip().casefold() in known:
            continue
        first = project.segments[0]
        unused = known == [Segment().name.casefold()] and not first.has_data and first.name not in names
        project = apply_edits(project, [(("segments", 0, "name"), name)]) if unused else add_segment(project, name)
    return project


def _dates(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> Project:
    """A bare project with the valuation date and cycle that the data calls for."""
    triangles = [piece for piece in pieces if isinstance(piece, Triangle)]
    is_set = any(segment.filled_triangles for segment in project.segments)
    own, given = month_of(project.valuation_date), guesses.choices.valuation_date
    year_end, evaluations = project.year_end_month, project.evaluations
    if given:
        valuation = month_of(given)
    elif triangles:
        valuation = max(*(piece.valuation for piece in triangles), own * is_set)
    else:
        last = max(year for piece in pieces if isinstance(piece, Yearly) for year in piece.values)
        keep = any(segment.has_data for segment in project.segments) or last == origin_year(
            project.valuation_date, year_end
        )
        valuation = month_of(guesses.settle("valuation_date", date_of(own if keep else last * 12 + year_end)))
    for piece in triangles:
        start = min(piece.cells)[0]
        if (start - year_end) % piece.origin_months:
            if is_set:
                raise AoeError(
                    f"{piece.where}: the origins do not line up with the project's year, which ends in month "
                    f"{year_end}."
                )
            year_end = (start - 1) % 12 + 1
            guesses.note(f"The project's year now ends in month {year_end}, as the origins do.")
    held = {
        end
        for segment in project.segments
        for name in segment.filled_triangles
        for end in dates_in_use(project, segment, name)
    }
    if triangles and (valuation != own or held <= {own}):
        step = min(age_step(piece) or piece.origin_months for piece in triangles)
        earlier = {end for piece in triangles for _, end in piece.cells if end < valuation} or held - {valuation}
        if earlier and (valuation - year_end) % step:
            evaluations = "year_end" if all((end - year_end) % step == 0 for end in earlier) else "anniversary"
    if valuation != own and any(segment.has_data for segment in project.segments):
        guesses.note(
            f"The valuation date moves from {long_date(project.valuation_date)} to {long_date(date_of(valuation))}."
        )
    first = origin_year(date_of(valuation), year_end)
    settings = {
        "valuation_date": date_of(valuation),
        "year_end_month": year_end,
        "evaluations": evaluations,
        "first_origin_year": first,
    }
    return apply_edits(project, [*(((key,), value) for key, value in settings.items()), (("segments",), None)])


def _yearly_edits(piece: Yearly, dates: Project, merge: bool, guesses: Guesses) -> tuple[list[Edit], list[Edit]]:
    part, last = BY_YEAR[piece.field], dates.first_origin_year
    if max(piece.values) > last:
        guesses.note(f"{piece.title}: the years after {last} are kept, but not used at this valuation date.")
    if part == "balances":
        if last not in piece.values:
            guesses.note(f"{piece.title} is left out: only the figure for {last} could be used, and there is none.")
        return [], [(("balances", piece.field), piece.values[last])] if last in piece.values else []
    path = {"calendar": ("calendar", piece.field), "premium": ("premium",), "ultimates": ("ultimates", "losses")}[part]
    return [] if merge else [(path, None)], [((*path, year), value) for year, value in sorted(piece.values.items())]


def _from_first_origin(segment: Segment) -> Segment:
    """Triangles by quarter, say, need not begin with a first quarter."""
    first = min((origin for _, cells in segment.triangles for origin in cells), default="")
    return apply_edits(segment, [(("months_skipped",), (int(first[6:] or 1) - 1) * segment.origin_months)])


def _with_first_years(project: Project, segments: Sequence[Segment], dates: Project, touched: set[int]) -> Project:
    """The project starts with its earliest origin, and a segment whose data starts later starts there."""
    firsts: dict[int, int] = {}
    for index, segment in enumerate(segments):
        years = [int(origin[:4]) for _, cells in segment.triangles for origin in cells]
        before = project.segments[index]
        if before.filled_triangles and index not in touched:
            firsts[index] = before.first_origin_year or project.first_origin_year
        elif years:
            firsts[index] = min(years)
    by_year = [year for segment in segments for _, values in segment.calendar for year in values]
    first = min(min(firsts.values(), default=min(by_year, default=project.first_origin_year)), dates.first_origin_year)
    fitted = []
    for index, segment in enumerate(segments):
        own = min(firsts.get(index, segment.first_origin_year or first), dates.first_origin_year)
        wanted = None if own == first else own
        fitted.append(
            segment if wanted == segment.first_origin_year else apply_edits(segment, [(("first_origin_year",), wanted)])
        )
    return apply_edits(dates, [(("first_origin_year",), first), (("segments",), tuple(fitted))])


def _check_fit(project: Project, piece: Triangle, guesses: Guesses) -> None:
    segment = project.segments[segment_index(project, piece.segment)]
    time = timeline_of(project, segment)
    room = {(int(time.starts[row]), int(time.evaluated[row, column])) for row, column in zip(*time.holds.nonzero())}
    if strays := sorted(set(piece.cells) - room):
        start, end = strays[0]
        raise AoeError(
            f"{piece.where}: origin {origin_label(start, piece.origin_months, time.year_end_month)} has a figure at "
            f"{long_date(date_of(end))}, which is not one of the project's evaluation dates up to "
            f"{long_date(project.valuation_date)}. Check the valuation date."
        )
    latest = max(end for _, end in piece.cells)
    if latest < time.valuation:
        guesses.note(f"{piece.title} ends at {long_date(date_of(latest))}, before the valuation date.")
    held = value_at(segment, ("triangles", piece.table))
    starts, ends = (set(each) for each in zip(*piece.cells))
    due = [
        (origin_label(start, piece.origin_months, time.year_end_month), end - start)
        for start, end in sorted(room)
        if start in starts and end in ends
    ]
    if holes := [f"{origin} at {age}" for origin, age in due if age not in held[origin]]:
        guesses.note(
            f"{piece.title}: empty cells stay unknown: {', '.join(holes[:4])}{' and more' * (len(holes) > 4)}."
        )
    if missing := [origin for origin in time.origins if origin not in held]:
        guesses.note(
            f"{piece.title} has no figures for {', '.join(missing[:6])}{' and more' * (len(missing) > 6)}: they "
            "stay unknown."
        )
