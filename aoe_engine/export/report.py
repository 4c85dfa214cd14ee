"""The PDF report."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from aoe_engine.engagement.disclosure import disclosed, headline
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.binder import Binder, ExhibitSheet, NumberedExhibit, Progress, homes
from aoe_engine.export.fitting import Fitted, fit, fit_pair, text_height
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.front_matter import cover, narrative
from aoe_engine.export.pdf_joining import Batch, joined
from aoe_engine.export.typesetting import Content, pdf, pdfs, picture_of, pictures

Cells = list[list[tuple[str, str]]]


_BATCH = 9000  # cells or their like: about 50 pages, which Typst sets in some 200 MB
_OF_A_SHEET, _OF_A_CHART = 40, 100  # the cells that each counts as


def build(binder: Binder, progress: Progress) -> bytes:
    """Make the PDF. The exhibits are typeset first, in batches, so that the table of contents can give their pages."""
    done, names = 0.0, list[tuple[NumberedExhibit, bool]]()
    common, front = _common(binder), Content()

    def batches() -> Iterator[Content]:
        nonlocal done
        cited, batch, size = homes(binder.sections), list[Content](), 0
        for at, section in enumerate(binder.sections):
            progress(done := 0.85 * at / len(binder.sections))
            for piece, weight in _pieces(binder, section, cited):
                starts_a_page = not batch or piece["continued"] or piece["scope"] != batch[-1]["scope"]
                if batch and size + weight > (_BATCH / 2 if starts_a_page else _BATCH):
                    yield {**common, "sections": batch, "footer": False}
                    batch, size = [], 0
                batch.append(piece)
                names.append((section, piece["continued"]))
                size += weight
        if batch:
            yield {**common, "sections": batch, "footer": False}
        front.update(_front(binder))

    made = [Batch(each) for each in pdfs("pages.typ", batches(), lambda: progress(done))]
    firsts = accumulate((batch.length for batch in made), initial=0)
    starts = [first + start for first, batch in zip(firsts, made) for start in batch.starts]
    sections = [
        {**_name(binder, section), "page": page}
        for (section, continued), page in zip(names, starts, strict=True)
        if not continued
    ]
    content = {**common, **front, "sections": sections, "pages": sum(batch.length for batch in made)}
    return joined(pdf("report.typ", content, lambda: progress(0.9)), made)


def preview(binder: Binder, section: NumberedExhibit | None, pixels_per_inch: float) -> list[bytes]:
    """The first pages of one exhibit as PNG pictures. With no `section`, the pages that come before the exhibits."""
    if section is None:
        return pictures(
            "report.typ", {**_common(binder), **_front(binder), "sections": [], "pages": 0}, pixels_per_inch
        )
    piece, _ = next(_pieces(binder, section, homes(binder.sections)))
    return pictures("pages.typ", {**_common(binder), "sections": [piece]}, pixels_per_inch)


def _common(binder: Binder) -> Content:
    """The content that the front matter and every batch of exhibits need alike."""
    size = binder.options.size
    setting = {
        "paper": binder.options.paper,
        "basis": binder.basis,
        "designed": size != "full",
        "memo": size == "brief",
    }
    return {**cover(binder.project), **setting}


def _front(binder: Binder) -> Content:
    """The content that only the front matter needs: the narrative and the open points."""
    points = disclosed(binder.catalogue, binder.indexes)
    return {
        "narrative": narrative(binder) if binder.options.narrative else None,
        "points": [each._asdict() for each in points],
        "headline": headline(points),
    }


def _answer(cell: Cell | None) -> str:
    return cell.block.format.text(cell.value) if cell else ""


def _name(binder: Binder, section: NumberedExhibit) -> Content:
    return {"number": section.number, "title": section.exhibit.title, "scope": binder.scope(section)}


def _pieces(
    binder: Binder, section: NumberedExhibit, cited: Mapping[Block, ExhibitSheet]
) -> Iterator[tuple[Content, int]]:
    """An exhibit's content with its weight. An exhibit that is more than a batch comes in several pieces."""
    preface = section.exhibit.preface
    opening = {"preface": preface, "height": 30 + text_height(preface, 140), "answer": _answer(section.answer)}
    piece, size = {**_name(binder, section), **opening, "continued": False}, 0
    bands: list[list[Content]] = []
    for band in _bands(binder, section.sheets):
        sheets = [_sheet(binder, *each, cited) for each in band]
        split = [sheets] if len(sheets) > 1 else [[each] for each in _within_a_batch(sheets[0])]
        for own in split:
            if bands and size + sum(map(_weight, own)) > _BATCH:
                yield {**piece, "bands": bands}, size
                piece, bands, size = {**piece, "preface": [], "height": 30, "answer": "", "continued": True}, [], 0
            bands.append(own)
            size += sum(map(_weight, own))
    yield {**piece, "bands": bands}, size


def _weight(sheet: Content) -> int:
    """How much of a batch a sheet takes up, counted in cells."""
    cells = sum(len(part["rows"]) * len(part["headings"]) for part in sheet["parts"])
    return cells + _OF_A_SHEET + _OF_A_CHART * len(sheet["charts"])


def _within_a_batch(sheet: Content) -> Iterator[Content]:
    """Share out a sheet's parts so that each share fits in a batch. The notes and charts go with the last."""
    parts, count = sheet["parts"], math.ceil(_weight(sheet) / _BATCH)
    step = math.ceil(len(parts) / count) or 1
    for start in range(0, len(parts), step):
        ends: Content = {} if start + step >= len(parts) else {"notes": [], "charts": []}
        yield {
            **sheet,
            **ends,
            "parts": parts[start : start + step],
            "title": f"{sheet['title']} (continued)" if start else sheet["title"],
        }


def _bands(binder: Binder, sheets: Sequence[ExhibitSheet]) -> Iterator[list[tuple[ExhibitSheet, Cells, Fitted]]]:
    """Group the sheets by what stands across the page: one or, outside the full report, two that are narrow."""
    cells = [[[_cell(binder, cell) for cell in row] for row in sheet.layout.cells] for sheet in sheets]
    texts = [[[f"{text}!" if "f" in traits else text for text, traits in row] for row in each] for each in cells]
    at = 0
    while at < len(sheets):
        may_pair = binder.options.size != "full" and at + 1 < len(sheets)
        pair = fit_pair([each.layout for each in sheets[at : at + 2]], texts[at : at + 2]) if may_pair else None
        fitted = pair or [fit(sheets[at].layout, texts[at])]
        yield list(zip(sheets[at:], cells[at:], fitted))
        at += len(fitted)


def _sheet(
    binder: Binder, sheet: ExhibitSheet, cells: Cells, fitted: Fitted, cited: Mapping[Block, ExhibitSheet]
) -> dict[str, Any]:
    """One sheet's content, as the template reads it."""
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
    charts = [picture_of(binder.displayed(chart), fitted.chart_size(chart)) for chart in sheet.table.charts]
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
    """A cell's text, and a letter for each trait that the template shows."""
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
    text = cell_text(cell) or ("n/a" if binder.formulas.of(cell) else "")
    return text, "".join(letter for letter, holds in traits.items() if holds)
