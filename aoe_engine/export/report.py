"""The PDF. The template gets the exhibits as JSON, so that no text of the user's can become markup."""

from __future__ import annotations

import json
import math
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
import typst

from aoe_engine.exhibit.layout import Layout, cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.binder import Binder, Progress, Sheet
from aoe_engine.export.charts import draw
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.palette import LIGHT
from aoe_engine.files import resource

# In points, on a landscape Letter page.
_PAGE_WIDTH = 712
_CHART_WIDTH = 330
_SIZES = (10.0, 9.5, 9.0, 8.5, 8.0, 7.5, 7.0)
# In ems of the report's font.
_DIGIT, _LETTER, _PADDING = 0.47, 0.5, 1.0
_MOST_ROWS_UNBROKEN = 24


def build(binder: Binder, progress: Progress) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sections = []
        for section in binder.sections:
            progress(0.8 * (section.number - 1) / len(binder.sections))
            sheets = [_sheet(binder, sheet, folder) for sheet in section.sheets]
            sections.append(
                {
                    "number": section.number,
                    "title": section.exhibit.title,
                    "scope": binder.scope(section),
                    "sheets": sheets,
                }
            )
        project = binder.project
        content = {
            "client": project.client,
            "description": project.description,
            "basis": binder.basis,
            "selected": binder.analysis.money.text(binder.analysis.selected_as_displayed),
            "colours": LIGHT._asdict(),
            "sections": sections,
        }
        (folder / "content.json").write_text(json.dumps(content), encoding="utf-8")
        (folder / "report.typ").write_bytes(resource("report.typ").read_bytes())
        fonts = [str(Path(matplotlib.get_data_path(), "fonts", "ttf"))]
        return typst.compile(str(folder / "report.typ"), root=str(folder), font_paths=fonts)


def _sheet(binder: Binder, sheet: Sheet, folder: Path) -> dict[str, Any]:
    layout = sheet.layout
    rows = [[_cell(binder, cell) for cell in cells] for cells in layout.cells]
    label_width, widths = _widths(layout, rows)
    size = next((size for size in _SIZES if size * (label_width + sum(widths)) <= _PAGE_WIDTH), _SIZES[-2])
    room = _PAGE_WIDTH - (_CHART_WIDTH + 16 if sheet.table.charts else 0)
    if sheet.table.charts and _SIZES[2] * (label_width + sum(widths)) <= room:
        size = next(size for size in _SIZES if size * (label_width + sum(widths)) <= room)
    if (spare := room / size - label_width - sum(widths)) > 0:
        widths = [width + min(1.2, spare / len(widths) * 0.99) for width in widths]
    parts = []
    for columns in _pages_across(widths, _PAGE_WIDTH / size - label_width):
        filled = [r for r, row in enumerate(rows) if len(columns) == len(widths) or any(row[c][0] for c in columns)]
        parts.append(
            {
                "widths": [label_width, *(widths[column] for column in columns)],
                "headings": [layout.corner, *(layout.headings[column] for column in columns)],
                "rows": [
                    {
                        "label": layout.row_labels[row],
                        "strong": layout.is_strong(row),
                        "rule": row in layout.rules,
                        "cells": [rows[row][column] for column in columns],
                    }
                    for row in filled
                ],
            }
        )
    width = size * (label_width + sum(widths))
    charts = []
    for index, chart in enumerate(sheet.table.charts):
        name = f"chart-{sheet.exhibit}-{sheet.number}-{index}.svg"
        beside = width + _CHART_WIDTH + 16 <= _PAGE_WIDTH
        height = max(1.9, 0.9 + 0.17 * len(chart.axis.labels)) if chart.lying else 2.4 if beside else 1.8
        (folder / name).write_bytes(draw(chart, ((_CHART_WIDTH if beside else 520) / 72, min(height, 6)), LIGHT, "svg"))
        charts.append({"file": name, "title": chart.title, "beside": beside})
    return {
        "label": sheet.label,
        "title": sheet.table.title,
        "size": size,
        "parts": [part for part in parts if part["rows"]],
        "notes_beside": not charts and width < 0.55 * _PAGE_WIDTH,
        "breakable": len(rows) + 10 * sum(not chart["beside"] for chart in charts) > _MOST_ROWS_UNBROKEN,
        "notes": footnotes(binder, sheet),
        "charts": charts,
    }


def _cell(binder: Binder, cell: Cell | None) -> tuple[str, str]:
    """The text, and a letter for each trait that the template shows."""
    if cell is None:
        return "", ""
    block, at = cell.block, (cell.row, cell.column)
    traits = {
        "i": block.typed[at],
        "p": block.projected[at],
        "b": block.strong,
        "s": block.struck[at],
        "u": block.chosen[at],
        "f": at in block.flags,
    }
    text = cell_text(cell) or ("n/a" if at in binder.formulas[block] else "")
    return text, "".join(letter for letter, holds in traits.items() if holds)


def _widths(layout: Layout, rows: list[list[tuple[str, str]]]) -> tuple[float, list[float]]:
    label = min(24.0, _LETTER * max(len(text) for text in (*layout.row_labels, *layout.corner.split(), "Total")))
    widths = []
    for column, heading in enumerate(layout.headings):
        figures = max(len(row[column][0]) + ("f" in row[column][1]) for row in rows) * _DIGIT * 1.05
        words = max([len(word) for word in heading.split()] + [min(len(heading), 30) // 2]) * _LETTER * 1.08
        widths.append(max(figures, min(words, 12.0), 2.4) + _PADDING)
    return max(label, 6.0) + _PADDING, widths


def _pages_across(widths: list[float], room: float) -> list[list[int]]:
    """The columns in groups of about equal width, each of which fits."""
    target = min(room, sum(widths) / math.ceil(sum(widths) / room) + max(widths))
    groups: list[list[int]] = [[]]
    for column, width in enumerate(widths):
        if groups[-1] and sum(widths[each] for each in groups[-1]) + width > target:
            groups.append([])
        groups[-1].append(column)
    return groups
