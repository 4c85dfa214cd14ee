"""The PDF. The template gets the exhibits as JSON, so that no text of the user's can become markup."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
import typst

from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.binder import Binder, Progress, Section, Sheet
from aoe_engine.export.charts import draw
from aoe_engine.export.fitting import fit, text_height
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.palette import LIGHT
from aoe_engine.files import resource


def build(binder: Binder, progress: Progress) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sections = []
        for section in binder.sections:
            progress(0.6 * (section.number - 1) / len(binder.sections))
            sections.append(_section(binder, section, folder))
        content = {
            "client": binder.project.client,
            "description": binder.project.description,
            "basis": binder.basis,
            "selected": _answer(binder.answer),
            "colours": LIGHT._asdict(),
            "sections": sections,
        }
        (folder / "content.json").write_text(json.dumps(content), encoding="utf-8")
        (folder / "report.typ").write_bytes(resource("report.typ").read_bytes())
        fonts = [str(Path(matplotlib.get_data_path(), "fonts", "ttf"))]
        # A tag for each cell of each triangle would make the file several times larger, and slow to open.
        return typst.compile(str(folder / "report.typ"), root=str(folder), font_paths=fonts, pdf_tags=False)


def _answer(cell: Cell | None) -> str:
    return cell.block.format.text(cell.value) if cell else ""


def _section(binder: Binder, section: Section, folder: Path) -> dict[str, Any]:
    return {
        "number": section.number,
        "title": section.exhibit.title,
        "scope": binder.scope(section),
        "preface": section.exhibit.preface,
        "height": 30 + text_height(section.exhibit.preface, 140),
        "answer": _answer(section.answer),
        "sheets": [_sheet(binder, sheet, folder) for sheet in section.sheets],
    }


def _sheet(binder: Binder, sheet: Sheet, folder: Path) -> dict[str, Any]:
    layout = sheet.layout
    cells = [[_cell(binder, cell) for cell in row] for row in layout.cells]
    fitted = fit(layout, [[text + "!" * ("f" in traits) for text, traits in row] for row in cells])
    headings, notes = layout.headings, footnotes(binder, sheet)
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
    charts = []
    for index, chart in enumerate(sheet.table.charts):
        name = f"chart-{sheet.exhibit}-{sheet.number}-{index}.svg"
        width, height = fitted.chart_size(chart)
        (folder / name).write_bytes(draw(chart, (width / 72, height / 72), LIGHT, "svg"))
        charts.append({"file": name, "title": chart.title})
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
