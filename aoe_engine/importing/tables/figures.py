"""Reads the figures of the chosen tables with one decimal mark, and brings them to the project's units."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping, Sequence

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import SheetBlock, footnotes, lines_under, sheet_titles, with_their_footnotes
from aoe_engine.importing.files.cells import Sheet, Spot, cell_name
from aoe_engine.importing.guesses import RARE_UNITS, UNITS, Guesses
from aoe_engine.importing.meaning.units import has_unclear_units, units_named
from aoe_engine.importing.values.cell_values import Unsaved, text_of
from aoe_engine.importing.values.numbers import Mark, decimal_marks, is_blank, is_dash, read_number

Figures = Mapping[Spot, float | None]

_CONTINENTAL = re.compile(
    r"(?i)jahr|schaden|schäden|monate|zahlung|stichtag|année|annee|sinistre|survenance|año|siniestro|€"
)
_FOOTNOTE = re.compile(r"(?<=[\d)]) ?(\*+|[†‡¹²³⁴⁵⁶⁷⁸⁹]+|\([a-z]\)|\[\w\])$")


def settle_mark(
    texts: Mapping[str, str],
    sheet: Sheet,
    guesses: Guesses,
    whole: bool = False,
    likely: Mark | None = None,
    shown: Mark | None = None,
) -> Mark:
    """Decide the decimal mark of a table's numbers, and ask if it matters and nothing shows which.

    `texts` gives each text's place. `whole` says that the figures are counts, so that 1.234 has no decimals. `shown` is
    the mark of the sheet's other tables, and `likely` the user's own.
    """
    proofs = decimal_marks(texts)
    if len(proofs) > 1 and not guesses.choices.decimal:
        point, comma = proofs["."], proofs[","]
        raise AoeError(
            f"{texts[point]}: '{point}' has a decimal point, but '{comma}' "
            f"({texts[comma].removeprefix(sheet.file + ', ')}) "
            "a decimal comma. Write all numbers alike."
        )
    ambiguous = [text for text in texts if read_number(text).is_ambiguous]
    if not (proofs or ambiguous):
        return "."
    guess = next(iter(proofs), None) or shown or _likely_mark(ambiguous, list(texts), sheet, whole) or likely
    doubt = ""
    if guess is None:
        point, comma = (f"{value:,g}" for value in read_number(ambiguous[0])[:2])
        doubt = (
            f"{texts[ambiguous[0]]}: '{ambiguous[0]}' is ambiguous: {point} with a decimal point, {comma} with a "
            "decimal comma."
        )
    mark: Mark = guesses.settle("decimal", guess, doubt)
    return mark


def _likely_mark(ambiguous: Sequence[str], texts: Sequence[str], sheet: Sheet, whole: bool) -> Mark | None:
    points, commas = (any(mark in text for text in ambiguous) for mark in ".,")
    if points and commas:
        return None
    if commas:
        words = " ".join(text_of(cell) for row in sheet.rows[:12] for cell in row)
        return "." if whole or not (sheet.separator == "semicolon" or _CONTINENTAL.search(words)) else None
    # A file that commas separate has no decimal commas, and so no points between thousands.
    if sheet.separator == "comma":
        return None if whole else "."
    return "," if whole else None


def mark_shown(blocks: Sequence[SheetBlock]) -> Mark | None:
    """The decimal mark that some figure of these tables can only be read with."""
    cells = (block.sheet.get(*spot) for block in blocks for spot in block.figures)
    proofs = decimal_marks(cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return next(iter(proofs)) if len(proofs) == 1 else None


def read_figures(block: SheetBlock, whole: bool, guesses: Guesses, shown: Mark | None, likely: Mark | None) -> Figures:
    """Read a block's numbers, by their cells. An empty cell has no figure, and a dash has `None`.

    `shown` is the decimal mark of the sheet's other tables.
    """
    sheet = block.sheet
    cells = {spot: sheet.get(*spot) for spot in block.figures}
    texts = {spot: _FOOTNOTE.sub("", cell) for spot, cell in cells.items() if isinstance(cell, str)}
    marked = {text: spot for spot, text in reversed(texts.items()) if "." in text or "," in text}
    mark = settle_mark(
        {text: sheet.where(marked[text]) for text in reversed(marked)}, sheet, guesses, whole, likely, shown
    )
    shares = [spot for spot, text in texts.items() if read_number(text).percent]
    figures: dict[Spot, float | None] = {}
    for spot, cell in cells.items():
        if isinstance(cell, Unsaved):
            accept_unsaved(sheet, spot, cell, guesses)
        elif isinstance(cell, dt.date):
            raise AoeError(f"{sheet.where(spot)}: {cell} is a date, where a number belongs. Check the cell's format.")
        elif isinstance(cell, float):
            figures[spot] = cell
        elif cell is not None and is_dash(cell):
            figures[spot] = None
        elif cell is not None and not is_blank(cell):
            figures[spot] = read_number(texts[spot]).value(mark)
            if figures[spot] is None:
                raise AoeError(f"{sheet.where(spot)}: '{cell[:40]}' is not a number. Correct it, or empty the cell.")
        elif cell is not None and not block.postings:
            guesses.note(f"{sheet.file}: cells that say '{cell}' are taken as unknown.")
    if shares and any(value for spot, value in figures.items() if spot not in shares):
        raise AoeError(f"{sheet.where(shares[0])}: '{texts[shares[0]]}' is a percentage, among counts or amounts.")
    if shares:
        guesses.note(f"{sheet.file}: the figures are percentages, and are taken as fractions.")
    return figures


def accept_unsaved(sheet: Sheet, spot: Spot, cell: Unsaved, guesses: Guesses) -> None:
    """Ask about a formula with no stored value, unless the user has said that such a cell is unknown."""
    doubt = (
        f"{sheet.where(spot)}: the formula {cell.formula[:60]} has no stored value. Open the workbook in Excel and "
        "save it, or take such cells as unknown."
    )
    guesses.settle("skip_formulas", None, doubt)


def unsaved_formulas(sheets: Sequence[Sheet]) -> str:
    """Return a sentence on the first formula with no stored value, if there is one.

    It is added to a refusal, since labels that are such formulas cannot be recognised.
    """
    for sheet in sheets:
        for at, row in enumerate(sheet.rows):
            for column, cell in enumerate(row):
                if isinstance(cell, Unsaved):
                    place = f"{sheet.name}!{cell_name((at, column))}"
                    return f" The formula in {place} has no stored value: open the workbook in Excel, and save it."
    return ""


def scale_of(titles: Sequence[str], sheet: Sheet, units: int, guesses: Guesses) -> float:
    """Return the factor from a table's units to the project's `units`. A table that names none is in the project's."""
    stated, doubt = units_stated(titles, sheet), ""
    texts = [*titles, *sheet_titles(sheet), *footnotes(sheet)]
    if not stated and (unclear := next(filter(has_unclear_units, texts), None)):
        doubt = f"{sheet.where()}: '{unclear[:60]}' may give the units, in words that are not known."
    options = UNITS | {size: name for size, name in RARE_UNITS.items() if size in (stated, guesses.choices.units)}
    return int(guesses.settle("units", None if doubt else stated or units, doubt, options)) / units


def titles_for_units(block: SheetBlock) -> list[str]:
    """Return the words around a block that could give its units, the nearest first."""
    return [*block.titles, *lines_under(block.sheet, block.area)]


def units_stated(titles: Sequence[str], sheet: Sheet) -> int | None:
    of_sheet = [*with_their_footnotes(sheet_titles(sheet), sheet), *footnotes(sheet), sheet.name]
    return next(filter(None, map(units_named, (*with_their_footnotes(titles, sheet), *of_sheet))), None)


def scaled(value: float, scale: float) -> float:
    return value if scale == 1 else float(f"{value * scale:.15g}")
