"""The notes under a printed table: where each column comes from, the options in force, and any doubts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.explain import in_words, plain
from aoe_engine.exhibit.formats import listed, uncapitalised
from aoe_engine.exhibit.needs import flagged
from aoe_engine.exhibit.notes import notes_on
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell, Number, Term, cells_in
from aoe_engine.export.binder import Binder, Sheet

_SAMPLE = 6  # cells of a row whose formulas stand for the row
_LONGEST_CASES = 700  # characters; past this one row's formula stands for all
_SYMBOL = re.compile(r"^(\w{1,2}): .*")  # a name such as "q: fixed share of the expense"


class _Wording(NamedTuple):
    text: str
    is_copy: bool
    """Whether the figure is only brought in from elsewhere. Then `text` says from where."""

    @property
    def after_name(self) -> str:
        return f": {self.text}" if self.is_copy else f" = {self.text}"


def footnotes(binder: Binder, sheet: Sheet) -> list[str]:
    table = sheet.table
    struck = any(block.struck.any() for block in table.blocks)
    chosen = any(block.chosen.any() for block in table.blocks)
    notes = [
        *_sources(binder, sheet),
        *_options(table),
        *["Ratios that are struck through are left out of the averages."] * struck,
        *["Underlined figures are the ones selected."] * chosen,
        *table.notes,
        *_remarks(table),
        *(f"! {need.text}" for need in flagged(table)),
    ]
    return [_sentence(note) for note in dict.fromkeys(notes) if note]


def _remarks(table: Table) -> list[str]:
    """A note that stands on several cells is given once."""
    subjects: dict[str, dict[str, None]] = {}
    for remark in notes_on(table):
        subjects.setdefault(remark.text, {})[uncapitalised(remark.about)] = None
    return [f"Note on {listed(list(about))}: {text}" for text, about in subjects.items()]


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def _options(table: Table) -> list[str]:
    """The settings share a line, and a switch that is off goes unsaid. What the actuary wrote stands alone."""
    shown = [option for option in table.options if option.printed and option.state and option.value is not False]
    settings = [f"{each.label}: {uncapitalised(each.state)}" for each in shown if each.kind != "text"]
    line = "; ".join([*settings[:1], *map(uncapitalised, settings[1:])])
    return [line, *(f"{option.label}: {option.state}" for option in shown if option.kind == "text")]


def _sources(binder: Binder, sheet: Sheet) -> list[str]:
    """Neighbouring columns with the same source share a note."""
    blocks = [block for block in sheet.layout.blocks if not block.is_total]
    notes = [block.about for block in blocks if block.snapshot]
    for source, alike in groupby((b for b in blocks if not b.snapshot), lambda block: _source(binder, sheet, block)):
        names = [sheet.layout.numbers.get(block.name, block.name) for block in alike]
        if source:
            ranged = len(names) > 2 and sheet.layout.numbers
            notes.append((f"{names[0]} to {names[-1]}" if ranged else ", ".join(names)) + source)
    return notes


def _source(binder: Binder, sheet: Sheet, block: Block) -> str:
    """What follows the block's name or number in its note."""
    if block.footnote:
        return f": {uncapitalised(block.footnote)}"
    formulas = {Cell(block, *at): formula for at, formula in binder.formulas[block].items()}
    if all(binder.is_input(cell) for cell in formulas):
        source = ": input, at its default where not typed." if formulas and block.typed.any() else ": input."
        return f"{source} {block.about}".rstrip()
    if all(isinstance(formula, Number) for formula in formulas.values()):
        return f": {uncapitalised(block.about)}" if block.about else ""
    typed = ", except where typed" if block.typed.any() else ""
    return f"{_formula(binder, sheet, block, formulas)}{typed}. {block.about}".rstrip()


def _formula(binder: Binder, sheet: Sheet, block: Block, formulas: dict[Cell, Term]) -> str:
    rows: dict[int, list[Cell]] = {}
    for cell in formulas:
        rows.setdefault(cell.row, []).append(cell)
    by_row = {row: _row_wording(binder, sheet, cells, formulas) for row, cells in rows.items()}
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
    """Near the edge of a triangle a formula lacks an earlier period, or has one term where the others have a sum."""
    own, other = list(cells_in(formula)), list(cells_in(model))
    return len(own) < len(other) and {cell.block for cell in own} <= {cell.block for cell in other}


def _listed(labels: Sequence[str], rows: list[int]) -> str:
    names = [labels[row] for row in rows]
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1 and names[0][:1].isdigit():
        return f"{names[0]} to {names[-1]}"
    return listed(names)


def _row_wording(binder: Binder, sheet: Sheet, cells: list[Cell], formulas: dict[Cell, Term]) -> _Wording:
    block = cells[0].block
    cells = [cell for cell in cells if block.projected[cell.row, cell.column]] or cells
    cells = [cell for cell in cells if not isinstance(formulas[cell], Number)] or cells
    cells = cells[:_SAMPLE]
    if len(cells) > 1 and _is_short_form(formulas[cells[0]], formulas[cells[1]]):
        cells = cells[1:]
    sample = [_wording(binder, sheet, cell, formulas[cell]) for cell in cells]
    [(wording, count)] = Counter(sample).most_common(1)
    if count == 1 and len(sample) > 2 - wording.is_copy and block.axes[1]:
        label = block.axes[1].labels[cells[0].column]
        return wording._replace(text=f"{wording.text} for {label}, and likewise for the other columns")
    return wording


def _wording(binder: Binder, sheet: Sheet, cell: Cell, formula: Term) -> _Wording:
    if isinstance(formula, Cell) and (home := binder.sheet_of.get(formula.block.table)) and home is not sheet:
        words = plain(in_words(cell, formula))
        what = "" if words in (cell.block.name, home.table.title) else f"{uncapitalised(words)}, "
        return _Wording(f"{what}from {home.label}", True)

    def name(operand: Cell, words: str) -> str:
        home = binder.sheet_of.get(operand.block.table)
        if home is sheet and (number := sheet.layout.numbers.get(operand.block.name)):
            return f"previous {number}" if words.startswith("previous ") else number
        words = _SYMBOL.sub(r"\1", words)
        return words if home is None or home is sheet else f"{words} [{home.exhibit}.{home.number}]"

    return _Wording(plain(in_words(cell, formula, name)), False)
