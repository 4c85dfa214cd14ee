"""Reads a column of figures by year into a table."""

from __future__ import annotations

import re

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock, footnotes, sheet_titles
from aoe_engine.importing.guesses import Guesses, dates_offered
from aoe_engine.importing.meaning.vocabulary import words
from aoe_engine.importing.tables.axes import order_of, read_labels
from aoe_engine.importing.tables.figures import Figures, scale_of, scaled, titles_for_units
from aoe_engine.importing.tables.kinds import Yearly
from aoe_engine.importing.tables.stated_dates import stated_date
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.dates import read_date
from aoe_engine.importing.values.periods import evaluation_dates, months_to_date
from aoe_engine.project.model import Project, origin_year
from aoe_engine.project.timeline import date_of, month_of


def is_count(field: str) -> bool:
    return field.endswith("claims") or field in ("transactions", "revisions")


def read_yearly(block: SheetBlock, figures: Figures, project: Project, guesses: Guesses) -> Yearly:
    sheet, field, heading = block.sheet, block.yearly, block.title
    is_told = guesses.choices.table == "calendar" and guesses.choices.incremental is False
    if is_told or (re.search(r"[ck]umul", words(heading)) and not block.is_marked):
        raise AoeError(f"{sheet.where()}: '{heading}' is cumulative, but a table by year needs each year's own figure.")
    if block.prior:
        guesses.note(f"{sheet.where(block.prior[0].origin)}: a table by year has no place for prior years.")
    labels = read_labels(block, {entry.origin for entry in block.entries}, "a year")
    distinct = set(labels.values())
    try:
        ends = evaluation_dates(distinct, order_of(block, distinct, guesses), project.year_end_month, 0)
    except ValueError as error:
        raise AoeError(f"{sheet.where()}, {block.area}: {error}.") from error
    is_amount = not is_count(field) and field != "staff"
    scale = scale_of(titles_for_units(block), sheet, project.units, guesses) if is_amount else 1
    piece = Yearly(field, block.segment, f"{sheet.where()}, {block.area}", {})
    for entry in (each for each in block.entries if each.figure in figures):
        label, values = labels[entry.origin], piece.values
        opens = any(date.day == 1 for cell in label.dates[-1:] for date in read_date(cell) if date)
        year = origin_year(date_of(ends[label] + 1 if opens else ends[label]), project.year_end_month)
        value = scaled(figures[entry.figure] or 0.0, scale)
        if year in values and block.adds_up:
            value += values[year]
        elif (year in values and (field != "premium" or values[year] != value)) or (
            label.kind == "part" and label.months < 12
        ):
            where = sheet.where(entry.figure)
            raise AoeError(
                f"{where}: this is not the only figure for {year}, or not a whole year's. Give one row for each year."
            )
        values[year] = value
        if months_to_date(sheet.get(*entry.origin)) is not None and year >= max(values):
            piece.through = end_of_part_year(block, text_of(sheet.get(*entry.origin)), year, project, guesses)
    if words(heading).startswith("less ") and all(value <= 0 for value in piece.values.values()):
        piece.values = {year: abs(value) for year, value in piece.values.items()}
        guesses.note(f"'{heading}' is printed as a deduction, and is taken without its sign.")
    return piece


def end_of_part_year(block: SheetBlock, label: str, year: int, project: Project, guesses: Guesses) -> int | None:
    """Return the month-end to which a label such as "2024 (9 months)" or "2024 YTD" runs.

    That is `None` if it turns out to be the whole year.
    """
    start, sheet = (year - 1) * 12 + project.year_end_month, block.sheet
    months, given = months_to_date(label), guesses.choices.valuation_date
    stated = stated_date(
        [
            f"{label} {year}".replace(")", ""),
            label.replace(")", f"/{year}"),
            *block.titles,
            *sheet_titles(sheet),
            *footnotes(sheet),
        ]
    )
    known = (
        start + months if months else None,
        stated,
        month_of(given) if given else None,
        month_of(project.valuation_date),
    )
    end = next((each for each in known if each and start < each <= start + 12), None)
    if end is None:
        doubt = f"{sheet.where()}: '{label}' is a part of a year, and nothing says to which month."
        end = month_of(guesses.settle("valuation_date", None, doubt, dates_offered(*range(start + 1, start + 13))))
    return end if end < start + 12 else None
