"""Reads a block as a triangle: its valuation date, what its zeros mean, and whether it is cumulative."""

from __future__ import annotations

import datetime as dt
import re
from itertools import groupby, pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import BlockEntry, SheetBlock, footnotes, sheet_titles, with_their_footnotes
from aoe_engine.importing.files.cells import Spot
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.vocabulary import said, words
from aoe_engine.importing.meaning.words import says_incremental, table_named
from aoe_engine.importing.tables.axes import Axes, place_in_time
from aoe_engine.importing.tables.figures import Figures, scale_of, scaled, titles_for_units
from aoe_engine.importing.tables.kinds import KINDS, Triangle, age_step
from aoe_engine.importing.tables.longer_periods import by_longer_periods
from aoe_engine.importing.tables.prior_row import read_prior
from aoe_engine.importing.tables.stated_dates import date_ending, date_in_name, period_named, stated_date, stated_day
from aoe_engine.importing.tables.valuation import (
    Cells,
    date_of_lone_diagonal,
    up_to_valuation,
    without_missing_history,
    year_end_of,
)
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import PERIOD_NAMES, date_of, long_date, month_of, origin_label

_MAY_FALL = ("reported_losses", "reported_dcc", "incurred_with_ibnr")
_FALL = 0.85  # a cumulative figure seldom drops below this share of the one before


def read_triangle(
    block: SheetBlock, figures: Figures, project: Project, guesses: Guesses, others: int | None
) -> Triangle:
    """Read a block into a triangle, in the form in which the project keeps that table.

    `others` is the date of the triangles that came with it, for a diagonal that has none of its own.
    """
    sheet, table = block.sheet, str(block.table)
    kind, where = KINDS[table], f"{sheet.where()}, {block.area}"
    titles = [*with_their_footnotes([*block.titles, *sheet_titles(sheet)], sheet), *footnotes(sheet)]
    stated = stated_date(titles)
    if not stated and not guesses.choices.valuation_date and (day := stated_day(titles)):
        stated = month_of(day - dt.timedelta(days=1))
        guesses.note(f"{sheet.file} is dated {long_date(day)}, which is taken as {long_date(date_of(stated))}.")
    at = None
    if block.is_diagonal:
        stated = date_ending(block.title, project.year_end_month) or stated
        named = (
            period_named([*block.titles, *sheet_titles(sheet), sheet.name], project.year_end_month)
            if kind.nature == "period" or not block.beside
            else None
        )
        in_name = date_in_name(sheet, project.year_end_month if kind.nature == "period" else None)
        at = date_of_lone_diagonal(block, stated or named or others or in_name, project, guesses)
    given = guesses.choices.valuation_date
    year_end = year_end_of(block, stated or (month_of(given) if given else None), project)
    axes = place_in_time(block, figures, year_end, guesses, at)
    scale = 1 if kind.is_count else scale_of(titles_for_units(block), sheet, project.units, guesses)
    cells, dashes, spots = _collect(block, axes, figures, scale, guesses)
    if not cells:
        raise AoeError(f"{where}: the table has no figures.")
    incremental = _is_incremental(block, axes, cells, where, guesses)
    growing = kind.nature == "cumulative" and not incremental
    valuation, cells = up_to_valuation(block, axes, cells, growing, stated, project, guesses)
    if not incremental:
        cells = without_missing_history(cells, sheet.file, guesses)
    if not cells:
        raise AoeError(f"{where}: the table has no figures up to the valuation date.")
    if dashes & set(cells):
        # Before the first diagonal with a figure, a dash can only mean that the history is missing.
        first = min((end for (_, end), value in cells.items() if value), default=0)
        cells = {key: value for key, value in cells.items() if key not in dashes or key[1] >= first}
        if dashes & set(cells):
            guesses.note(f"{sheet.file}: a dash inside the triangle is taken as zero.")
    if (
        sheet.ragged
        and any((start, valuation) not in cells for start, _ in cells)
        and len({end for _, end in cells}) > 1
    ):
        short = min(start for start, _ in cells if (start, valuation) not in cells)
        raise AoeError(
            f"{where}: origin {origin_label(short, axes.origin_months, project.year_end_month)} has too few "
            "figures, and "
            "spaces alone do not show which are missing. Put n/a in the empty cells, or separate them by tabs."
        )
    if incremental != (kind.nature == "period"):
        cells = _added_up(cells, axes, where, guesses) if incremental else _differences(cells, axes)
        if not cells:
            raise AoeError(f"{where}: no origin has figures at two ages in a row, so no period's can be worked out.")
    for key, value in cells.items():
        if value < 0 and kind.is_count:
            place = sheet.where(spots[key]) if key in spots else where
            raise AoeError(f"{place}: this makes a count of {value:g}, and a count cannot be negative.")
    labels = {text_of(sheet.get(*spot)) for spot in {entry.origin for entry in block.entries}}
    if with_prior := sorted(label for label in labels if re.search(r"(?i)prior|earlier", label)):
        guesses.note(f"{sheet.file}: '{with_prior[0]}' is taken as one origin, and its ratios by age are struck out.")
    piece = Triangle(table, block.segment, where, axes.origin_months, valuation, cells, holds_prior=bool(with_prior))
    about_origins = [*block.titles, *(each.value for each in block.columns.values() if isinstance(each.value, str))]
    if basis := re.search(r"\b(policy|underwriting|treaty|report) (year|quarter)", words(" ".join(about_origins))):
        piece.basis = basis[1] if "accident" not in words(" ".join(about_origins)) else ""
    piece.prior = read_prior(block, axes, figures, piece, scale, incremental, guesses)
    meant = said(next(filter(table_named, block.titles), block.title))
    piece.has_dcc = not kind.is_count and (meant.any("with_dcc") or "dcc" in meant.included)
    return piece if axes.takes_period else _by_the_period_chosen(piece, year_end, project, guesses)


def _by_the_period_chosen(piece: Triangle, year_end: int, project: Project, guesses: Guesses) -> Triangle:
    own, wanted = PERIOD_NAMES[piece.origin_months], guesses.choices.period
    if piece.origin_months < 12:
        options = {name: name.capitalize() for months, name in PERIOD_NAMES.items() if months >= piece.origin_months}
        guesses.settle("period", own, options=options)
    months = next(months for months, name in PERIOD_NAMES.items() if name == (wanted or own))
    if months < piece.origin_months:
        guesses.note(f"{piece.where} is by {own}, and cannot be split by {wanted}.")
    elif wanted and (months > piece.origin_months or (age_step(piece) or months) < months):
        return by_longer_periods(piece, months, year_end, project.evaluations == "year_end")
    return piece


def _collect(
    block: SheetBlock, axes: Axes, figures: Figures, scale: float, guesses: Guesses
) -> tuple[Cells, set[tuple[int, int]], dict[tuple[int, int], Spot]]:
    """Return the figures by origin and date, which of them are dashes, and the cell that each came from."""
    sheet = block.sheet
    cells: Cells = {}
    dashes, spots = set(), {}
    for entry, key in axes.times.items():
        if entry.figure not in figures:
            continue
        value = scaled(figures[entry.figure] or 0.0, scale)
        if key[1] <= key[0]:
            if value:
                raise AoeError(f"{sheet.where(entry.figure)}: this figure is dated before its origin begins.")
            continue
        if key in cells and not block.adds_up:
            _add_up_or_refuse(block, entry, guesses)
        cells[key], spots[key] = cells.get(key, 0.0) + value, entry.figure
        if figures[entry.figure] is None:
            dashes.add(key)
    return cells, dashes, spots


def _add_up_or_refuse(block: SheetBlock, entry: BlockEntry, guesses: Guesses) -> None:
    """Deal with a second figure for one cell. In a list of payments such rows add up; elsewhere one is a mistake."""
    sheet = block.sheet
    fault = (
        f"{sheet.where(entry.figure)}: origin {text_of(sheet.get(*entry.origin))} has a second figure at "
        f"{text_of(sheet.get(*entry.time))}. Remove one, or name the column that tells them apart as the segment."
    )
    if not block.columns or guesses.choices.incremental is False:
        raise AoeError(fault)
    if not guesses.choices.incremental:
        raise guesses.ask("incremental", fault, {True: "Each row is a payment or a movement: add them up"})
    guesses.note(f"{sheet.file}: the rows for one origin and age are added up.")


def _rows(cells: Cells) -> list[list[tuple[tuple[int, int], float]]]:
    return [list(row) for _, row in groupby(sorted(cells.items()), lambda item: item[0][0])]


def _is_incremental(block: SheetBlock, axes: Axes, cells: Cells, where: str, guesses: Guesses) -> bool:
    """Decide whether the figures are increments: by the titles, or else by how often they fall with age."""
    nature = KINDS[str(block.table)].nature
    of_sheet = [title for title in sheet_titles(block.sheet) if not table_named(title)]
    titles = (*block.titles, *of_sheet, block.sheet.name)
    said = says_incremental(*titles)
    guess = said if said is not None else nature == "period"
    if said is None and nature == "cumulative":
        latest = max((end for (_, end), value in cells.items() if value), default=0)
        steps = [(a, b) for row in _rows(cells) for (_, a), ((_, end), b) in pairwise(row) if a > 0 and end <= latest]
        falls = sum(b < a * _FALL for a, b in steps)
        never_rises = len(steps) > 2 and all(b < a for a, b in steps) and block.table not in _MAY_FALL
        doubt = (
            f"{where}: {len(steps) if never_rises else falls} of the {len(steps)} steps from one age to the next "
            "fall, so the figures may be "
            "increments."
        )
        is_release = falls == 1 and len(steps) > 2 and block.table in _MAY_FALL
        if falls >= max(3, 0.7 * len(steps)):
            by_figures = True
        elif (falls > 0.3 * len(steps) and not is_release) or (axes.of_periods and falls) or never_rises:
            by_figures = None
        else:
            by_figures = False
        return bool(guesses.settle("incremental", by_figures, doubt))
    return bool(guesses.settle("incremental", guess))


def _due(cells: Cells, axes: Axes, start: int) -> list[int]:
    """The evaluation dates of an origin, from its first period on, whether or not the table has them."""
    ends = sorted({end for _, end in cells})
    gaps = [b - a for a, b in pairwise(ends)]
    step = min(axes.origin_months, *(gaps[:-1] or [axes.origin_months]))
    cycle = ends[-2] if gaps and gaps[-1] % step else ends[-1]
    return sorted({*range(cycle, start, -step), ends[-1]})


def _added_up(cells: Cells, axes: Axes, where: str, guesses: Guesses) -> Cells:
    """Turn increments into totals to date, and ask what a missing increment means."""
    totals: Cells = {}
    for start in sorted({start for start, _ in cells}):
        total = 0.0
        for end in _due(cells, axes, start):
            doubt = (
                f"{where}: an increment is missing at {end - start} months, so the total from there on is not known."
            )
            if (start, end) not in cells and guesses.settle("blanks", None, doubt) == "unknown":
                break
            total = totals[start, end] = round(total + cells.get((start, end), 0.0), 9)
    if not totals:
        raise AoeError(f"{where}: no origin has its increments from the start, so none can be added up.")
    return totals


def _differences(cells: Cells, axes: Axes) -> Cells:
    """Turn totals to date into increments, wherever two in a row are known."""
    steps = {}
    for start in {start for start, _ in cells}:
        known = {(start, start): 0.0, **cells}
        for before, end in pairwise([start, *_due(cells, axes, start)]):
            if (start, before) in known and (start, end) in known:
                steps[start, end] = round(known[start, end] - known[start, before], 9)
    return steps
