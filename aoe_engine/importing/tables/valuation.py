"""Decides a triangle's valuation date, and which of its zeros stand for what is not known."""

from __future__ import annotations

import re
from itertools import pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.guesses import Guesses, dates_offered
from aoe_engine.importing.tables.axes import Axes
from aoe_engine.importing.values.dates import MONTH_OF_NAME
from aoe_engine.importing.values.periods import months_spanned, read_age
from aoe_engine.project.model import Project, usual_valuation
from aoe_engine.project.timeline import date_of, long_date, month_of

Cells = dict[tuple[int, int], float]


def year_end_of(block: SheetBlock, stated: int | None, project: Project) -> int:
    """Return the month in which a table's years end.

    That is the project's, if it has triangles; or the month that a title names; or, for fiscal years, the one that
    makes the ages end at the table's date.
    """
    if _is_set(project):
        return project.year_end_month
    first, said = block.entries[0], " ".join(block.titles).lower()
    named = re.search(r"\byears? end(?:s|ed|ing)? (?:in |on )?(?:\d\d? )?([a-z]+)", said)
    if named and named[1] in MONTH_OF_NAME:
        return MONTH_OF_NAME[named[1]]
    fiscal = re.search(
        r"(?i)fiscal|\bfy|\b\d{4}[-/](1[3-9]|[2-9]\d|\d{4})$", f"{said} {block.sheet.get(*first.origin)}"
    )
    if not (stated and fiscal and project.year_end_month == 12):
        return project.year_end_month
    age = read_age(block.sheet.get(*first.time))
    return date_of(stated - (age.number if age and age.number > 2 else 0)).month


def has_typed_date(project: Project) -> bool:
    """Whether the user typed the valuation date, which is then neither a new project's nor one that an import gave."""
    return project.valuation_date not in (usual_valuation(), *(each.valuation_date for each in project.imports))


def _is_set(project: Project) -> bool:
    """Whether the project has triangles, which fix its dates."""
    return any(segment.filled_triangles for segment in project.segments)


def date_of_lone_diagonal(block: SheetBlock, stated: int | None, project: Project, guesses: Guesses) -> int:
    month = stated or (month_of(project.valuation_date) if _is_set(project) else None)
    doubt = f"{block.sheet.where()}: the table has one figure for each origin, and does not say at what date."
    spans = [months_spanned(block.sheet.get(*entry.origin)) for entry in block.entries]
    newest = max((span[1] for span in spans if span), default=0) + project.year_end_month - 12
    own = month_of(project.valuation_date)
    likely = dates_offered(newest, own if own > newest - 12 else None, newest - 3, newest - 6, newest - 9)
    return month_of(guesses.settle("valuation_date", date_of(month) if month else None, doubt, likely))


def without_missing_history(cells: Cells, file: str, guesses: Guesses) -> Cells:
    """Drop early diagonals of zeros that stand for history which is not known.

    Three or more origins that are all zero up to one date, and then none of them, have no history before it.
    """
    ends = sorted({end for (_, end), value in cells.items() if value})
    first = [value for (_, end), value in cells.items() if end == ends[0]] if len(ends) > 1 else []
    if len(first) < 3 or not all(first) or min(end for _, end in cells) == ends[0]:
        return cells
    guesses.note(f"{file}: zeros before {long_date(date_of(ends[0]))} are taken as history that is not known.")
    return {key: value for key, value in cells.items() if key[1] >= ends[0]}


def _likely_valuation(
    axes: Axes, cells: Cells, filled: int, step: int, stated: int | None, own: int
) -> tuple[int, str]:
    """Return the likely valuation date, or 0 if there is none, and the doubt to raise in that case.

    `filled` is the last date with a figure, and `own` the project's date, or 0 if it has no triangles.
    """
    oldest, newest = min(cells)[0], max(cells)[0]
    widest = max(end - start for start, end in cells)
    is_square = oldest < newest and widest > step and filled == newest + widest
    reach = long_date(date_of(filled))
    if is_square:
        guess = stated if stated and stated <= filled else own
        return guess, "the table is a full square, so it does not show which figures are actual."
    if stated and stated <= filled:
        doubt = f"the table is dated {long_date(date_of(stated))}, but has figures up to {reach}."
        return (stated if stated > filled - step else 0), doubt
    falls_short = any(
        end == filled - step and filled - start <= widest and (start, filled) not in cells for start, end in cells
    )
    is_stray = falls_short and filled > newest + axes.origin_months and filled != own
    return (0 if is_stray else filled), f"some origins have figures up to {reach}, and others stop before that."


def up_to_valuation(
    block: SheetBlock,
    axes: Axes,
    cells: Cells,
    growing: bool,
    stated: int | None,
    project: Project,
    guesses: Guesses,
) -> tuple[int, Cells]:
    """Return the valuation date, and the cells without what lies after it."""
    file, newest = block.sheet.file, max(start for start, _ in cells)
    first_of_newest = min(end for start, end in cells if start == newest)
    filled = max((end for (_, end), value in cells.items() if value), default=first_of_newest)
    own = month_of(project.valuation_date)
    is_set = _is_set(project)
    if not growing:
        filled = max(filled, first_of_newest, own if is_set and any(end == own for _, end in cells) else 0)
    step = axes.step or min((b - a for a, b in pairwise(sorted({end for _, end in cells}))), default=axes.origin_months)
    if stated is None and axes.step and filled - step < own < filled:
        stated = own
    guess, doubt = _likely_valuation(axes, cells, filled, step, stated, own if is_set else 0)
    if stated and stated > filled:
        guesses.note(f"{file} is dated {long_date(date_of(stated))}, but this table has no figures at that date.")
    likely = dates_offered(min(filled, newest + axes.origin_months), stated, filled)
    doubt = f"{block.sheet.where()}: {doubt}"
    valuation = month_of(guesses.settle("valuation_date", date_of(guess) if guess else None, doubt, likely))
    if filled - step < valuation < filled:
        # The table's last column of time has only partly passed.
        every = block.by_age and is_set and project.evaluations == "anniversary" and valuation == own
        cells = {
            (start, end - (filled - valuation) if every or end == filled else end): value
            for (start, end), value in cells.items()
            if end <= filled
        }
        guesses.note(
            f"{file}: the latest diagonal is taken to be at {long_date(date_of(valuation))}, short of a full period."
        )
    elif valuation < filled:
        if not any(end == valuation for _, end in cells):
            raise AoeError(
                f"{block.sheet.where()}: no diagonal falls on the valuation date, {long_date(date_of(valuation))}."
            )
        guesses.note(f"{file}: figures after {long_date(date_of(valuation))} are left out.")
    elif any(end > filled for _, end in cells):
        guesses.note(
            f"{file}: zeros and dashes after {long_date(date_of(filled))} stand for the future, and are left out."
        )
    last = min(valuation, filled)
    kept = {(start, end): value for (start, end), value in cells.items() if start < end <= last}
    return (valuation if guesses.choices.valuation_date else last), kept
