"""The notes under a printed table: where each column comes from, the options in force, and any doubts."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.arrays import any_of
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.explain import in_words, plain, shape_of
from aoe_engine.exhibit.extract import Extract
from aoe_engine.exhibit.formats import listed, uncapitalised
from aoe_engine.exhibit.gaps import flagged
from aoe_engine.exhibit.notes import notes_on
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell, Number, Term, cells_in, without_idle
from aoe_engine.export.binder import Binder, ExhibitSheet
from aoe_engine.export.formula_book import places_by_row, spread_over

_SAMPLE = 6  # cells of a row whose formulas stand for the row
_ROWS = 3  # rows of a grid whose formulas stand for the grid
_LONGEST_CASES = 700  # characters; past this one row's formula stands for all
_SYMBOL = re.compile(r"^(\w{1,2}): .*")  # a name such as "q: fixed share of the expense"


class _Wording(NamedTuple):
    """A formula in words, as a footnote gives it."""

    text: str
    is_copy: bool
    """Whether the figure is only brought in from elsewhere. Then `text` says from where."""

    @property
    def after_name(self) -> str:
        return f": {self.text}" if self.is_copy else f" = {self.text}"


class _Page(NamedTuple):
    """The sheet whose footnotes are being written, with all that they may refer to."""

    binder: Binder
    sheet: ExhibitSheet
    homes: Mapping[Block, ExhibitSheet]
    """The sheets that can be cited."""
    own: Collection[Block]
    """The blocks of this sheet and of its table."""
    wordings: dict[object, _Wording]
    """The wordings made so far, by the block and the shape of the formula."""

    def elsewhere(self, block: Block) -> ExhibitSheet | None:
        """The other sheet to cite for a block, or `None` if the block is on this sheet or is not printed."""
        home = None if block in self.own else self.homes.get(block)
        return None if home is self.sheet else home

    def shows(self, block: Block) -> bool:
        return block in self.homes


def footnotes(binder: Binder, sheet: ExhibitSheet, homes: Mapping[Block, ExhibitSheet]) -> list[str]:
    """All the notes under one sheet, in order. `homes` gives the sheet to cite for each block that is printed."""
    table, cells = sheet.table, sheet.layout.places()
    own = {*sheet.layout.blocks, *(block for block in table.all_blocks if block.table is table)}
    page = _Page(binder, sheet, homes, own, {})
    marked = {each for each in own if any_of(each.struck) or any_of(each.chosen)}
    struck = any(cell.block.struck[cell.row, cell.column] for cell in cells if cell.block in marked)
    chosen = any(cell.block.chosen[cell.row, cell.column] for cell in cells if cell.block in marked)
    notes = [
        *_sources(page),
        *_options(table),
        "Ratios that are struck through are left out of the averages." if struck else "",
        "Underlined figures are the ones selected." if chosen else "",
        *table.notes,
        *_remarks(table),
        *(f"! {each.text}" for each in flagged(table) if each.cells[0].block in {cell.block for cell in cells}),
    ]
    return [_sentence(note) for note in dict.fromkeys(notes) if note]


def _remarks(table: Table) -> list[str]:
    """The actuary's notes on the table's cells. A note that stands on several cells is given once."""
    subjects: dict[str, dict[str, None]] = {}
    for remark in notes_on(table):
        subjects.setdefault(remark.text, {})[uncapitalised(remark.about)] = None
    return [f"Note on {listed(list(about))}: {text}" for text, about in subjects.items()]


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def _options(table: Table) -> list[str]:
    """The options in force.

    The settings share a line, a switch that is off goes unsaid, and each text that the actuary wrote stands alone.
    """
    shown = [option for option in table.options if option.printed and option.state and option.value not in (False, 0)]
    settings = [f"{each.label}: {uncapitalised(each.state)}" for each in shown if not each.is_text]
    line = "; ".join([*settings[:1], *map(uncapitalised, settings[1:])])
    return [line, *(f"{option.label}: {option.state}" for option in shown if option.is_text)]


def _sources(page: _Page) -> list[str]:
    """The notes that say where each column comes from. Neighbouring columns with the same source share a note."""
    layout = page.sheet.layout
    blocks = [block for block in layout.blocks if not block.is_total or block in layout.numbers]
    notes = [block.about for block in blocks if block.snapshot]
    for source, alike in groupby((b for b in blocks if not b.snapshot), lambda block: _source(page, block)):
        names = [name for block in alike for name in layout.numbers.get(block, [block.name])]
        numbers = [int(name[1:-1]) for name in names] if layout.numbers else []
        is_run = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1))
        if source:
            subject = f"{names[0]} to {names[-1]}" if is_run else ", ".join(names)
            notes.append(subject + source)
    return notes


def _source(page: _Page, block: Block) -> str:
    """Where a block's figures come from, as the text that follows its name or number in its note."""
    excerpts = page.sheet.table.excerpts if isinstance(page.sheet.table, Extract) else []
    if note := next((each.note for each in excerpts if each.block is block and each.note), block.footnote):
        return f": {uncapitalised(note)}"
    formulas = dict(_sampled(page, block))
    if all(page.binder.is_input(cell) for cell in formulas):
        source = ": input, at its default where not typed." if formulas and block.typed.any() else ": input."
        return f"{source} {block.about}".rstrip()
    if all(isinstance(formula, Number) for formula in formulas.values()):
        return f": {uncapitalised(block.about)}" if block.about else ""
    typed = ", except where typed" if block.typed.any() else ""
    return f"{_formula(page, block, formulas)}{typed}. {block.about}".rstrip()


def _sampled(page: _Page, block: Block) -> Iterator[tuple[Cell, Term]]:
    """The cells that stand for a block, with their formulas.

    A column gives every cell. A grid gives the first few cells of a few rows: those that are projected, if there are
    any.
    """
    book = page.binder.formulas
    places = book.calculated(block) & (block.known | (block.shape[1] == 1) | ~block.known.any())
    by_row = places_by_row(places) | places_by_row(places & block.projected)
    for row in by_row if block.shape[1] == 1 else spread_over(list(by_row), _ROWS):
        count = 0
        for column in by_row[row]:
            if count < _SAMPLE and (formula := book.of(cell := Cell(block, row, column))):
                if not isinstance(formula, Number):
                    count += 1
                yield cell, without_idle(formula)


def _formula(page: _Page, block: Block, formulas: dict[Cell, Term]) -> str:
    """Put a block's formula into words: that of most rows, and then those of the rows that differ."""
    rows: dict[int, list[Cell]] = {}
    for cell in formulas:
        rows.setdefault(cell.row, []).append(cell)
    by_row = {row: _row_wording(page, cells, formulas) for row, cells in rows.items()}
    labels = block.axes[0].labels if block.axes[0] else [""]
    cases: dict[_Wording, list[int]] = {}
    for row, wording in by_row.items():
        cases.setdefault(wording, []).append(row)
    usual = max(cases, key=lambda wording: (len(cases[wording]), len(wording.text)))
    if block.shape[1] > 1:
        return usual.after_name
    model = formulas[rows[cases[usual][-1]][0]]
    others = {
        wording: at
        for wording, at in cases.items()
        if wording != usual and not all(_is_short_form(formulas[rows[row][0]], model) for row in at)
    }
    if len(others) <= 1 and not (others and usual.is_copy and len(cases[usual]) == 1):
        return usual.after_name + "".join(f"; for {_listed(labels, at)}, {each.text}" for each, at in others.items())
    cases = {usual: cases[usual], **others} if len(cases[usual]) > 1 else cases
    if all(wording.is_copy for wording in cases):
        return ": " + "; ".join(f"{_listed(labels, at)} {wording.text}" for wording, at in cases.items())
    text = ": " + "; ".join(f"for {_listed(labels, at)}, {wording.text}" for wording, at in cases.items())
    if len(text) <= _LONGEST_CASES and len(cases) <= _SAMPLE:
        return text
    return f"{usual.after_name} for {_listed(labels, cases[usual])}, and likewise for the other rows"


def _is_short_form(formula: Term, model: Term) -> bool:
    """Whether a formula is only the model with fewer operands.

    Near the edge of a triangle a formula lacks an earlier period, or has one term where the others have a sum.
    """
    own, other = list(cells_in(formula)), list(cells_in(model))
    return len(own) < len(other) and {cell.block for cell in own} <= {cell.block for cell in other}


def _listed(labels: Sequence[str], rows: list[int]) -> str:
    """Name these rows: as a span, such as "2019 to 2023", if they are a run of years or ages."""
    names = [labels[row] for row in rows]
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1 and names[0][:1].isdigit():
        return f"{names[0]} to {names[-1]}"
    return listed(names)


def _row_wording(page: _Page, cells: list[Cell], formulas: dict[Cell, Term]) -> _Wording:
    """The wording that most of a row's sampled cells share."""
    block = cells[0].block
    cells = [cell for cell in cells if not isinstance(formulas[cell], Number)] or cells
    if len(cells) > 1 and _is_short_form(formulas[cells[0]], formulas[cells[1]]):
        cells = cells[1:]
    sample = []
    for cell in cells:
        formula = formulas[cell]
        # A figure that is brought in is explained by its own formula, which may differ from row to row.
        shape = (
            formula
            if type(formula) is Cell and not page.shows(formula.block)
            else shape_of(formula, {block: cell}, _SAMPLE)
        )
        if (shape := (block, shape)) not in page.wordings:
            page.wordings[shape] = _wording(page, cell, formula)
        sample.append(page.wordings[shape])
    wording = max(sample, key=sample.count)
    is_enough = len(sample) > (1 if wording.is_copy else 2)
    if sample.count(wording) == 1 and is_enough and block.axes[1]:
        label = block.axes[1].labels[cells[0].column]
        return wording._replace(text=f"{wording.text} for {label}, and likewise for the other columns")
    return wording


def _is_copy(one: Block, other: Block) -> bool:
    return one.key == other.key and np.array_equal(one.value, other.value, equal_nan=True)


def _wording(page: _Page, cell: Cell, formula: Term) -> _Wording:
    """Put one cell's formula into words.

    A figure that is brought in from a table which is not printed is explained as it is there.
    """
    while isinstance(formula, Cell) and not page.shows(formula.block):
        own = page.binder.formulas.of(formula)
        if own is None or isinstance(own, Number):
            return _Wording(uncapitalised(formula.block.about.rstrip(".")) if formula.block.snapshot else "input", True)
        if formula.block.footnote:
            return _Wording(uncapitalised(formula.block.footnote.rstrip(".")), True)
        cell, formula = formula, without_idle(own)
    if isinstance(formula, Cell) and (home := page.elsewhere(formula.block)):
        words = plain(in_words(cell, formula))
        what = "" if words in (cell.block.name, home.table.title) else f"{uncapitalised(words)}, "
        return _Wording(f"{what}from {home.label}", True)

    def name(operand: Cell, words: str) -> str:
        # An extract has a figure once, although its tables may each have had a copy.
        shown = page.sheet.layout.numbers if isinstance(page.sheet.table, Extract) else {}
        alike = (own for block, own in shown.items() if block is not cell.block and _is_copy(block, operand.block))
        if len(numbers := page.sheet.layout.numbers.get(operand.block) or next(alike, [])) == 1:
            return f"previous {numbers[0]}" if words.startswith("previous ") else numbers[0]
        if symbol := _SYMBOL.match(words):
            words = symbol[1]
        home = page.elsewhere(operand.block)
        return f"{words} {home.tag}" if home else words

    return _Wording(plain(in_words(cell, formula, name)), False)
