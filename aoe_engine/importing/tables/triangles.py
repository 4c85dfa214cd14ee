"""From a recognised table to a triangle: its valuation date, what its zeros mean, and whether it is cumulative."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import groupby, pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import Block, footnotes, sheet_titles
from aoe_engine.importing.files.cells import Spot, text_of
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.meaning.words import says_incremental, table_named, words
from aoe_engine.importing.tables.axes import Axes, order_of, place_in_time, read_labels
from aoe_engine.importing.tables.figures import scale_of, scaled
from aoe_engine.importing.tables.kinds import Triangle, Yearly
from aoe_engine.importing.tables.prior_row import read_prior
from aoe_engine.importing.tables.valuation import (
    Cells,
    date_of_lone_diagonal,
    up_to_valuation,
    without_missing_history,
    year_end_of,
)
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import evaluation_dates
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import date_of, month_of, origin_label

Figures = Mapping[Spot, float | None]

_AS_OF = re.compile(
    r"(?i)(?:\b(?:as of|at|valued(?: on)?|valuation date|evaluated(?: on)?|through|thru|stichtag|stand|per|au)[: ]+"
    r"|@ ?)(?=(.{6,24}))"
)
_FALL = 0.85  # a cumulative figure seldom drops below this share of the one before


def read_triangle(block: Block, figures: Figures, project: Project, guesses: Guesses) -> Triangle:
    sheet, table = block.sheet, str(block.table)
    kind, where = TRIANGLES[table], f"{sheet.where()}, {block.area}"
    stated = stated_date([*block.titles, *sheet_titles(sheet), *footnotes(sheet)])
    at = date_of_lone_diagonal(block, stated, project, guesses) if block.is_diagonal else None
    given = guesses.choices.valuation_date
    year_end = year_end_of(block, stated or (month_of(given) if given else None), project)
    axes = place_in_time(block, figures, year_end, guesses, at)
    scale = 1 if kind.is_count else scale_of(block.titles, sheet, project.units, guesses)
    cells, dashes, spots = _collect(block, axes, figures, scale)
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
    basis = re.search(r"\b(policy|underwriting|report) (year|quarter)", words(" ".join(block.titles)))
    if basis and project.origin_basis == "accident":
        guesses.note(f"{sheet.file} is by {basis[0]}, but the project's origin basis is accident. Check that setting.")
    piece = Triangle(table, block.segment, where, axes.origin_months, valuation, cells, holds_prior=bool(with_prior))
    piece.prior = read_prior(block, axes, figures, piece, scale, incremental, guesses)
    return piece


def _collect(
    block: Block, axes: Axes, figures: Figures, scale: float
) -> tuple[Cells, set[tuple[int, int]], dict[tuple[int, int], Spot]]:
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
            raise AoeError(
                f"{sheet.where(entry.figure)}: origin {text_of(sheet.get(*entry.origin))} has a second figure at "
                f"{text_of(sheet.get(*entry.time))}. Remove one, or name the column that tells them apart as the "
                "segment."
            )
        cells[key], spots[key] = cells.get(key, 0.0) + value, entry.figure
        if figures[entry.figure] is None:
            dashes.add(key)
    return cells, dashes, spots


def _rows(cells: Cells) -> list[list[tuple[tuple[int, int], float]]]:
    return [list(row) for _, row in groupby(sorted(cells.items()), lambda item: item[0][0])]


def _is_incremental(block: Block, axes: Axes, cells: Cells, where: str, guesses: Guesses) -> bool:
    nature = TRIANGLES[str(block.table)].nature
    of_sheet = [title for title in sheet_titles(block.sheet) if not table_named(title)]
    titles = (*block.titles, *of_sheet, block.sheet.name)
    said = next((says for says in map(says_incremental, titles) if says is not None), None)
    guess = said if said is not None else nature == "period"
    if said is None and nature == "cumulative":
        latest = max((end for (_, end), value in cells.items() if value), default=0)
        steps = [(a, b) for row in _rows(cells) for (_, a), ((_, end), b) in pairwise(row) if a > 0 and end <= latest]
        falls = sum(b < a * _FALL for a, b in steps)
        doubt = (
            f"{where}: {falls} of the {len(steps)} steps from one age to the next fall, so the figures may be "
            "increments."
        )
        is_release = falls == 1 and len(steps) > 2 and block.table in ("reported_losses", "reported_dcc")
        unclear = None if (falls > 0.3 * len(steps) and not is_release) or (axes.of_periods and falls) else False
        return bool(guesses.settle("incremental", True if falls >= max(3, 0.7 * len(steps)) else unclear, doubt))
    return bool(guesses.settle("incremental", guess))


def stated_date(titles: Iterable[str]) -> int | None:
    """The month-end of a title such as "As of December 31, 2024"."""
    for parts in (text.split() for title in titles for text in _AS_OF.findall(title)):
        for count in (3, 2, 1):
            for date in read_date(" ".join(parts[:count]).rstrip(".,;)")):
                if date and date == date_of(month_of(date)):
                    return month_of(date)
    return None


def _due(cells: Cells, axes: Axes, start: int) -> list[int]:
    """The evaluation dates of an origin, from its first period on, whether or not the table has them."""
    ends = sorted({end for _, end in cells})
    gaps = [b - a for a, b in pairwise(ends)]
    step = min(axes.origin_months, *(gaps[:-1] or [axes.origin_months]))
    cycle = ends[-2] if gaps and gaps[-1] % step else ends[-1]
    return sorted({*range(cycle, start, -step), ends[-1]})


def _added_up(cells: Cells, axes: Axes, where: str, guesses: Guesses) -> Cells:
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
    steps = {}
    for start in {start for start, _ in cells}:
        known = {(start, start): 0.0, **cells}
        for before, end in pairwise([start, *_due(cells, axes, start)]):
            if (start, before) in known and (start, end) in known:
                steps[start, end] = round(known[start, end] - known[start, before], 9)
    return steps


def is_count(field: str) -> bool:
    return field.endswith("claims") or field in ("transactions", "revisions")


def read_yearly(block: Block, figures: Figures, project: Project, guesses: Guesses) -> Yearly:
    sheet, field = block.sheet, block.yearly
    is_told = guesses.choices.table == "calendar" and guesses.choices.incremental is False
    if is_told or re.search(r"[ck]umul", words(block.titles[0])):
        raise AoeError(
            f"{sheet.where()}: '{block.titles[0]}' is cumulative, but a table by year needs each year's own figure."
        )
    if block.prior:
        guesses.note(f"{sheet.where(block.prior[0].origin)}: a table by year has no place for prior years.")
    labels = read_labels(block, {entry.origin for entry in block.entries}, "a year")
    distinct = set(labels.values())
    try:
        ends = evaluation_dates(distinct, order_of(block, distinct, guesses), project.year_end_month, 0)
    except ValueError as error:
        raise AoeError(f"{sheet.where()}, {block.area}: {error}.") from error
    is_amount = not is_count(field) and field != "staff"
    scale = scale_of(block.titles, sheet, project.units, guesses) if is_amount else 1
    values: dict[int, float] = {}
    for entry in block.entries:
        if entry.figure not in figures:
            continue
        label = labels[entry.origin]
        opens = any(date.day == 1 for cell in label.dates[-1:] for date in read_date(cell) if date)
        year = origin_year(date_of(ends[label] + opens), project.year_end_month)
        value = scaled(figures[entry.figure] or 0.0, scale)
        if year in values and block.adds_up:
            value += values[year]
        elif (year in values and (field != "premium" or values[year] != value)) or (
            label.kind == "part" and label.months < 12
        ):
            raise AoeError(
                f"{sheet.where(entry.figure)}: this is not the only figure for {year}, or not a whole year's. "
                "Give one row for each year."
            )
        values[year] = value
    return Yearly(field, block.segment, f"{sheet.where()}, {block.area}", values)
