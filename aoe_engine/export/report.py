"""The PDF report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from aoe_engine.engagement.disclosure import disclosed, headline
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.binder import Binder, Progress, Section, Sheet, homes
from aoe_engine.export.fitting import Fitted, fit, fit_pair, text_height
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.front_matter import cover, narrative
from aoe_engine.export.typesetting import Typesetter, typesetter

Cells = list[list[tuple[str, str]]]


def build(binder: Binder, progress: Progress) -> bytes:
    with typesetter() as setter:
        return setter.pdf("report.typ", _content(binder, binder.sections, True, setter, progress))


def preview(binder: Binder, section: Section | None, pixels_per_inch: float) -> list[bytes]:
    """The pages of one exhibit, or of what comes before them all, as PNG pictures."""
    with typesetter() as setter:
        content = _content(binder, [section] if section else [], section is None, setter, lambda _share: None)
        return setter.pages("report.typ", content, pixels_per_inch)


def _content(
    binder: Binder, sections: Sequence[Section], front: bool, setter: Typesetter, progress: Progress
) -> dict[str, Any]:
    set_out, cited = [], homes(binder.sections)
    for done, section in enumerate(sections):
        progress(0.6 * done / len(sections))
        set_out.append(_section(binder, section, setter, cited))
    points = disclosed(binder.catalogue, binder.indexes) if front else []
    return {
        **cover(binder.project, setter),
        "paper": binder.options.paper,
        "basis": binder.basis,
        "front": front,
        "designed": binder.options.size != "full",
        "memo": binder.options.size == "brief",
        "narrative": narrative(binder, setter) if front and binder.options.narrative else None,
        "points": [each._asdict() for each in points],
        "headline": headline(points),
        "sections": set_out,
    }


def _answer(cell: Cell | None) -> str:
    return cell.block.format.text(cell.value) if cell else ""


def _section(binder: Binder, section: Section, setter: Typesetter, cited: Mapping[Block, Sheet]) -> dict[str, Any]:
    return {
        "number": section.number,
        "title": section.exhibit.title,
        "scope": binder.scope(section),
        "preface": section.exhibit.preface,
        "height": 30 + text_height(section.exhibit.preface, 140),
        "answer": _answer(section.answer),
        "bands": [[_sheet(binder, *each, setter, cited) for each in band] for band in _bands(binder, section.sheets)],
    }


def _bands(binder: Binder, sheets: Sequence[Sheet]) -> Iterator[list[tuple[Sheet, Cells, Fitted]]]:
    """What stands across the page: one sheet or, in a designed exhibit, two that are narrow."""
    cells = [[[_cell(binder, cell) for cell in row] for row in sheet.layout.cells] for sheet in sheets]
    texts = [[[text + "!" * ("f" in traits) for text, traits in row] for row in each] for each in cells]
    at = 0
    while at < len(sheets):
        may_pair = binder.options.size != "full" and at + 1 < len(sheets)
        pair = fit_pair([each.layout for each in sheets[at : at + 2]], texts[at : at + 2]) if may_pair else None
        fitted = pair or [fit(sheets[at].layout, texts[at])]
        yield list(zip(sheets[at:], cells[at:], fitted))
        at += len(fitted)


def _sheet(
    binder: Binder, sheet: Sheet, cells: Cells, fitted: Fitted, setter: Typesetter, cited: Mapping[Block, Sheet]
) -> dict[str, Any]:
    layout = sheet.layout
    headings, notes = layout.headings, footnotes(binder, sheet, cited)
    parts = [
        {
            "height": fitted.height([layout.row_labels[row] for row in rows], notes, sheet.table.charts),
            "widths": [fitted.label_width, *(fitted.widths[column] for column in columns)],
            "headings": [layout.corner.replace(" / ", " /\n"), *(headings[column] for column in columns)],
            "rows": [
                {
                    "label": layout.row_labels[row],
                    "strong": layout.is_strong(row),
                    "rule": row in layout.rules,
                    "cells": [cells[row][column] for column in columns],
                }
                for row in rows
            ],
        }
        for rows, columns in fitted.parts
    ]
    charts = [setter.chart(binder.displayed(chart), fitted.chart_size(chart)) for chart in sheet.table.charts]
    return {
        "label": sheet.label,
        "title": sheet.table.title,
        "size": fitted.size,
        "parts": parts,
        "narrow": fitted.narrow,
        "notes": notes,
        "charts": charts,
    }


def _cell(binder: Binder, cell: Cell | None) -> tuple[str, str]:
    """The text, and a letter for each trait that the template shows."""
    if cell is None:
        return "", ""
    block, at = cell.block, (cell.row, cell.column)
    traits = {
        "i": binder.is_input(cell),
        "p": block.projected[at],
        "b": block.strong,
        "s": block.struck[at],
        "u": block.chosen[at],
        "f": at in block.flags,
    }
    text = cell_text(cell) or ("n/a" if at in binder.formulas[block] else "")
    return text, "".join(letter for letter, holds in traits.items() if holds)
