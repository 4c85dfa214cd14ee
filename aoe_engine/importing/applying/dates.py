"""Works out the valuation date and the cycle of evaluations that the data calls for."""

from __future__ import annotations

from collections.abc import Sequence

from aoe_engine.errors import AoeError
from aoe_engine.importing.applying.period_lengths import dates_in_use
from aoe_engine.importing.guesses import Guesses, dates_offered
from aoe_engine.importing.tables.kinds import Expense, Piece, Triangle, Yearly, age_step
from aoe_engine.importing.tables.valuation import has_typed_date
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.edits import apply_edits
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import date_of, long_date, month_of


def part_year_end(piece: Piece, year_end: int) -> int | None:
    """Return the month-end of the last period, where figures by whole year end with a part of one."""
    if isinstance(piece, Expense):
        (start, end), lengths = piece.periods[-1], {end - start for start, end in piece.periods}
        is_part = end - start < 12 and (start - year_end) % 12 == 0 and (12 in lengths or end - start not in (1, 3, 6))
        return end if is_part else None
    return getattr(piece, "through", None)


def _valuation(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> int:
    """Return the month-end at which the project is valued after the import."""
    triangles = [piece for piece in pieces if isinstance(piece, Triangle)]
    is_set = any(segment.filled_triangles for segment in project.segments)
    own, given, year_end = month_of(project.valuation_date), guesses.choices.valuation_date, project.year_end_month
    if given:
        # An older file that is merged in adds to the history.
        adds_to_history = is_set and bool(triangles) and all(each.merges for each in triangles)
        return max(month_of(given), own) if adds_to_history else month_of(given)
    if triangles:
        latest = max(piece.valuation for piece in triangles)
        return max(latest, own) if is_set else latest
    ends = [piece.periods[-1][1] for piece in pieces if isinstance(piece, Expense)]
    ends += [each.through or max(each.values) * 12 + year_end for each in pieces if isinstance(each, Yearly)]
    last = next(filter(None, (part_year_end(each, year_end) for each in pieces)), max(ends, default=own))
    return own if any(segment.has_data for segment in project.segments) or has_typed_date(project) else last


def dates_for(project: Project, pieces: Sequence[Piece], guesses: Guesses) -> Project:
    """Return the project without its segments, and with the dates that the tables call for."""
    triangles = [piece for piece in pieces if isinstance(piece, Triangle)]
    is_set = any(segment.filled_triangles for segment in project.segments)
    own, valuation = month_of(project.valuation_date), _valuation(project, pieces, guesses)
    year_end, evaluations, span = project.year_end_month, project.evaluations, project.paid_aoe_span
    guesses.show("valuation_date", date_of(valuation), {})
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
    if triangles and (valuation - year_end) % (step := min(age_step(each) or each.origin_months for each in triangles)):
        held = {
            end
            for each in project.segments
            for name in each.filled_triangles
            for end in dates_in_use(project, each, name)
        }
        earlier = {end for piece in triangles for _, end in piece.cells if end < valuation} or held - {valuation}
        if earlier and (valuation != own or held <= {own}):
            evaluations = "year_end" if all((end - year_end) % step == 0 for end in earlier) else "anniversary"
    if any(part_year_end(piece, year_end) == valuation for piece in pieces):
        span = "year_to_date"
        if not (triangles or is_set):
            evaluations = "year_end"
        guesses.note(f"The last year's figures are for the year to {long_date(date_of(valuation))}.")
    if valuation != own and (any(segment.has_data for segment in project.segments) or has_typed_date(project)):
        guesses.note(
            f"The valuation date moves from {long_date(project.valuation_date)} to {long_date(date_of(valuation))}."
        )
    settings = {
        "valuation_date": date_of(valuation),
        "year_end_month": year_end,
        "evaluations": evaluations,
        "paid_aoe_span": span,
        "origin_basis": _origin_basis(project, triangles, guesses),
        "first_origin_year": origin_year(date_of(valuation), year_end),
    }
    return apply_edits(project, [*(((key,), value) for key, value in settings.items()), (("segments",), None)])


def _origin_basis(project: Project, triangles: Sequence[Triangle], guesses: Guesses) -> str:
    """Return the project's origin basis, which its first triangles set if they are all by report year.

    A policy year does not set it, since to a self-insurer that is an accident year that starts with its cover.
    """
    named = [piece for piece in triangles if piece.basis]
    if not named or project.origin_basis != "accident":
        return project.origin_basis
    if {piece.basis for piece in triangles} == {"report"} and not any(
        each.filled_triangles for each in project.segments
    ):
        guesses.note("The project's origin basis is now report year, as the triangles' is.")
        return "report"
    guesses.note(
        f"{named[0].where} is by {named[0].basis} year, but the project's origin basis is accident. Check that setting."
    )
    return project.origin_basis


def check_move(before: Project, after: Project, triangles: Sequence[Triangle], guesses: Guesses) -> None:
    """Ask before a new valuation date puts figures of the other triangles out of use."""
    replaced = {(str(piece.segment).strip().casefold(), piece.table) for piece in triangles}
    for old, new in zip(before.segments, after.segments):
        for name in old.filled_triangles:
            if (new.name.casefold(), name) in replaced:
                continue
            if dates_in_use(before, old, name) - dates_in_use(after, new, name):
                doubt = (
                    f"The file reaches {long_date(after.valuation_date)}, but the project is valued at "
                    f"{long_date(before.valuation_date)}. At the file's date, some {TRIANGLES[name].title.lower()} of "
                    f"'{old.name}' would not be used."
                )
                likely = dates_offered(month_of(before.valuation_date), month_of(after.valuation_date))
                guesses.settle("valuation_date", None, doubt, likely)
