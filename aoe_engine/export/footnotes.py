"""The notes under a printed table: where each column comes from, the options in force, and any doubts."""

from __future__ import annotations

from collections import Counter

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.explain import in_words, plain
from aoe_engine.exhibit.formats import uncapitalised
from aoe_engine.exhibit.needs import flagged
from aoe_engine.exhibit.terms import Cell, Number, Term
from aoe_engine.export.binder import Binder, Sheet

_SAMPLE = 6  # cells of a row whose formulas stand for the row
_MOST_CASES = 13


def footnotes(binder: Binder, sheet: Sheet) -> list[str]:
    table = sheet.table
    sources = [_source(binder, sheet, block) for block in sheet.layout.blocks if not block.is_total]
    options = [f"{option.label}: {option.state}" for option in table.options if option.printed and option.state]
    struck = ["Ratios that are struck through are left out of the averages."] * any(
        b.struck.any() for b in table.blocks
    )
    chosen = ["Underlined figures are the ones selected."] * any(block.chosen.any() for block in table.blocks)
    doubts = [f"! {need.text}" for need in flagged(table)]
    notes = [*filter(None, sources), *options, *struck, *chosen, *table.notes, *doubts]
    return [note if note.endswith((".", "?", "!")) else f"{note}." for note in dict.fromkeys(notes)]


def _source(binder: Binder, sheet: Sheet, block: Block) -> str:
    if block.snapshot:
        return block.about
    name = sheet.layout.numbers.get(block.name, block.name)
    if block.footnote:
        return f"{name}: {block.footnote}"
    by_row: dict[int, list[tuple[Cell, Term]]] = {}
    for (row, column), formula in binder.formulas[block].items():
        by_row.setdefault(row, []).append((Cell(block, row, column), formula))
    wordings = {}
    for row, cells in by_row.items():
        cells = [each for each in cells if block.projected[row, each[0].column]] or cells
        cells = [each for each in cells if not isinstance(each[1], Number)] or cells
        sample = [_wording(binder, sheet, *each) for each in cells[:_SAMPLE]]
        [(wording, count)] = Counter(sample).most_common(1)
        if count == 1 and len(sample) > 2 and block.axes[1]:
            wording += f" for {block.axes[1].labels[cells[0][0].column]}, and likewise for the others"
        wordings[row] = wording
    if not wordings:
        return " ".join(filter(None, [f"{name}: input.", block.about]))
    if block.about and all(isinstance(formula, Number) for formula in binder.formulas[block].values()):
        return f"{name}: {uncapitalised(block.about)}"
    usual, count = Counter(wordings.values()).most_common(1)[0]
    labels = block.axes[0].labels if block.axes[0] else []
    if count * 2 > len(wordings) or len(wordings) > _MOST_CASES or (block.shape[1] > 1 and block.projected.any()):
        text = f"{name} = {usual}"
        others = {row: wording for row, wording in wordings.items() if wording != usual}
        if block.shape[1] == 1 and len(others) == 1:
            text += "".join(f"; for {labels[row]}, {wording}" for row, wording in others.items())
    else:
        cases: dict[str, list[str]] = {}
        for row, wording in wordings.items():
            cases.setdefault(wording, []).append(labels[row])
        text = f"{name}: " + "; ".join(f"{' and '.join(rows)} = {wording}" for wording, rows in cases.items())
    typed = ", except where typed" if block.typed.any() else ""
    return " ".join(filter(None, [f"{text}{typed}.", block.about]))


def _wording(binder: Binder, sheet: Sheet, cell: Cell, formula: Term) -> str:
    def name(operand: Cell, words: str) -> str:
        block = operand.block
        home = binder.sheet_of.get(block.table)
        if home is sheet and (number := sheet.layout.numbers.get(block.name)):
            return f"previous {number}" if words.startswith("previous ") else number
        if home is None or home is sheet:
            return words
        return f"{words}, from {home.label}" if formula == operand else f"{words} [{home.exhibit}.{home.number}]"

    return plain(in_words(cell, formula, name))
